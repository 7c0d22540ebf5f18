//! From a checked function to SSA.
//!
//! One walk of the syntax emits instructions into draft blocks, with reads and writes of *slots*
//! in place of local variables. [`lift`] then drops what cannot be reached and turns the slots
//! into phis. The slot of a variable that lives in memory holds its address.

mod assignments;
mod calls;
mod expressions;
pub(super) mod lift;
mod literals;
mod loops;
mod places;
mod statements;
mod switches;
mod variables;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use super::ir::{BlockId, Edges, Id, Instruction, List};
use super::op::Code;
use super::{Const, Function};
use places::Place;
use statements::Target;
use variables::Storage;
pub(super) use variables::Variables;

type SlotId = u32;
type Ids = smallvec::SmallVec<[Id; 4]>;

#[derive(Clone, Copy)]
struct Slot<'a> {
    ty: Type<'a>,
    node: Node<'a>,
    /// Where it is declared. That block dominates all its reads and writes.
    home: BlockId,
}

#[derive(Clone, Copy)]
enum Step {
    Run(Id),
    /// The id is a placeholder for whatever the slot holds.
    Read(SlotId, Id),
    Write(SlotId, Id),
}

#[derive(Default)]
struct Draft {
    steps: Vec<Step>,
    successors: Edges,
}

struct Builder<'p, 'a> {
    pass: &'p Pass<'a>,
    variables: &'p Variables<'a>,
    types: Types<'a>,
    function: Function<'a>,
    drafts: Vec<Draft>,
    current: BlockId,
    slots: Vec<Slot<'a>>,
    locals: FxHashMap<Object<'a>, (SlotId, Storage)>,
    /// The result variables, named or not.
    results: Vec<(Object<'a>, Node<'a>)>,
    has_defer: bool,
    labels: FxHashMap<&'a str, BlockId>,
    /// The enclosing statements that `break` can leave.
    targets: Vec<Target<'a>>,
}

#[derive(Clone, Copy)]
struct Types<'a> {
    void: Type<'a>,
    unknown: Type<'a>,
    bool: Type<'a>,
    int: Type<'a>,
}

pub(super) fn function<'a>(pass: &mut Pass<'a>, node: Node<'a>) -> Function<'a> {
    let has_code = match Shape::of(node) {
        Shape::FuncDecl(declaration) => declaration.body().is_some(),
        Shape::FuncLit(_) => true,
        Shape::VarSpec(spec) => node.parent().is_none() && spec.values().next().is_some(),
        _ => false,
    };
    if !has_code || node.declaration().has_errors() {
        return Function::empty(node);
    }
    let variables = pass.result::<Variables>(node.declaration().node());
    let types = pass.types();
    let mut builder = Builder {
        pass,
        variables: &variables,
        types: Types {
            void: types.tuple(&[]),
            unknown: types.unknown(),
            bool: types.basic(Basic::Bool),
            int: types.basic(Basic::Int),
        },
        function: Function::empty(node),
        drafts: vec![Draft::default()],
        current: 0,
        slots: Vec::new(),
        locals: FxHashMap::default(),
        results: Vec::new(),
        has_defer: variables.has_defer(node),
        labels: FxHashMap::default(),
        targets: Vec::new(),
    };
    builder.whole(node);
    lift::finish(builder.function, builder.drafts, &builder.slots)
}

/// Runs `work` with stack to spare, since chains of operators are as deep as they are long.
fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// The variables of a receiver, parameter or result list, with the nodes that declare them.
fn declared_in<'a>(list: Option<FieldList<'a>>) -> impl Iterator<Item = (Object<'a>, Node<'a>)> {
    list.into_iter().flat_map(|list| list.fields()).flat_map(|field| {
        let named = field.names().filter_map(|name| Some((name.defined_object()?, *name)));
        named.chain(field.implicit_object().map(|object| (object, *field)))
    })
}

impl<'a> Builder<'_, 'a> {
    fn whole(&mut self, node: Node<'a>) {
        let (receiver, signature, body) = match Shape::of(node) {
            Shape::FuncDecl(function) => {
                (function.receiver(), function.signature(), function.body())
            }
            Shape::FuncLit(function) => (None, function.signature(), Some(function.body())),
            _ => {
                self.var_spec(node);
                return self.leave(&[], node);
            }
        };
        for (variable, name) in declared_in(receiver).chain(declared_in(Some(signature.params()))) {
            let code = Code::Param { variable: self.object(variable) };
            let value = self.emit(code, self.type_of_object(variable), name);
            self.declare(variable, name, Some(value));
        }
        for &variable in self.variables.captured_by(node) {
            let code = Code::FreeVar { variable: self.object(variable) };
            let address = self.emit(code, self.type_of_object(variable).pointer_to(), node);
            self.bind(variable, node, address, Storage::Escaping);
        }
        self.results = declared_in(signature.results()).collect();
        for (variable, name) in self.results.clone() {
            if name.kind() == NodeKind::Ident {
                self.declare(variable, name, None);
            }
        }
        if self.has_defer {
            let [start, recovered] = self.new_blocks();
            self.terminate(Code::MayRecover, &[start, recovered], node);
            self.current = recovered;
            self.leave_with_result_variables(node);
            self.current = start;
        }
        body.into_iter().for_each(|body| self.statement(*body));
        if self.results.is_empty() {
            self.return_statement(node);
        } else {
            self.terminate(Code::Unreachable, &[], node);
        }
    }

    fn placeholder(&mut self, code: Code, ty: Type<'a>, node: Node<'a>) -> Id {
        self.function.instructions.push(Instruction { code, ty, node, block: self.current });
        self.function.instructions.len() as Id - 1
    }

    fn step(&mut self, step: Step) {
        self.drafts[self.current as usize].steps.push(step);
    }

    fn emit(&mut self, code: Code, ty: Type<'a>, node: Node<'a>) -> Id {
        let id = self.placeholder(code, ty, node);
        self.step(Step::Run(id));
        id
    }

    fn effect(&mut self, code: Code, node: Node<'a>) -> Id {
        self.emit(code, self.types.void, node)
    }

    fn constant(&mut self, value: Const<'a>, ty: Type<'a>, node: Node<'a>) -> Id {
        let code = Code::Const { value: self.function.constants.len() as u32 };
        self.function.constants.push(value);
        self.emit(code, ty, node)
    }

    fn zero(&mut self, ty: Type<'a>, node: Node<'a>) -> Id {
        self.constant(Const::zero(ty), ty, node)
    }

    fn list(&mut self, ids: &[Id]) -> List {
        let start = self.function.lists.len() as u32;
        self.function.lists.extend_from_slice(ids);
        List { start, end: self.function.lists.len() as u32 }
    }

    fn object(&mut self, object: Object<'a>) -> u32 {
        self.function.objects.push(object);
        self.function.objects.len() as u32 - 1
    }

    /// Remembers `value` for [`Function::value_of`].
    fn record(&mut self, node: Node<'a>, value: Id) {
        self.function.sources.push((node.unparen().index() as u32, value));
    }

    fn ty(&self, value: Id) -> Type<'a> {
        self.function.instructions[value as usize].ty
    }

    fn known(&self, ty: Option<Type<'a>>) -> Type<'a> {
        ty.unwrap_or(self.types.unknown)
    }

    fn type_of(&self, node: Node<'a>) -> Type<'a> {
        self.known(node.ty()).defaulted()
    }

    fn type_of_object(&self, object: Object<'a>) -> Type<'a> {
        self.known(object.ty())
    }

    fn new_block(&mut self) -> BlockId {
        self.drafts.push(Draft::default());
        self.drafts.len() as BlockId - 1
    }

    fn new_blocks<const N: usize>(&mut self) -> [BlockId; N] {
        std::array::from_fn(|_| self.new_block())
    }

    /// Ends the current block. Until another is entered, code goes to one that nothing leads to.
    fn terminate(&mut self, code: Code, successors: &[BlockId], node: Node<'a>) {
        self.effect(code, node);
        self.drafts[self.current as usize].successors = successors.into();
        self.current = self.new_block();
    }

    fn jump(&mut self, to: BlockId, node: Node<'a>) {
        self.terminate(Code::Jump, &[to], node);
    }

    /// Jumps to `block` and goes on there.
    fn fall_into(&mut self, block: BlockId, node: Node<'a>) {
        self.effect(Code::Jump, node);
        self.drafts[self.current as usize].successors.push(block);
        self.current = block;
    }

    fn new_slot(&mut self, ty: Type<'a>, node: Node<'a>) -> SlotId {
        self.slots.push(Slot { ty, node, home: self.current });
        self.slots.len() as SlotId - 1
    }

    fn read(&mut self, slot: SlotId) -> Id {
        let Slot { ty, node, .. } = self.slots[slot as usize];
        let id = self.placeholder(Code::Unreachable, ty, node);
        self.step(Step::Read(slot, id));
        id
    }

    fn write(&mut self, slot: SlotId, value: Id) {
        self.step(Step::Write(slot, value));
    }

    fn bind(&mut self, variable: Object<'a>, node: Node<'a>, value: Id, storage: Storage) {
        let slot = self.new_slot(self.ty(value), node);
        self.write(slot, value);
        self.locals.insert(variable, (slot, storage));
    }

    /// Creates a local variable. It holds `value`, which has its type, or else zero.
    fn declare(&mut self, variable: Object<'a>, node: Node<'a>, value: Option<Id>) {
        let ty = self.type_of_object(variable);
        // A recovered panic returns whatever the results hold at that moment.
        let outlives_panic = self.has_defer && variable.kind() == ObjectKind::Result;
        let storage =
            if outlives_panic { Storage::Escaping } else { self.variables.storage(variable) };
        if storage == Storage::Lifted {
            let value = value.unwrap_or_else(|| self.zero(ty, node));
            return self.bind(variable, node, value, storage);
        }
        let address = self.allocate(ty, value, storage == Storage::Escaping, node);
        self.bind(variable, node, address, storage);
    }

    fn allocate(&mut self, ty: Type<'a>, value: Option<Id>, escapes: bool, node: Node<'a>) -> Id {
        let address = self.emit(Code::Alloc { escapes }, ty.pointer_to(), node);
        if let Some(value) = value {
            self.effect(Code::Store { address, value }, node);
        }
        address
    }
}
