#![doc = include_str!("doc.md")]

mod capacity;
mod exits;

use gosift_engine::prelude::*;
use gosift_passes::internal::effects::has_own_effect;
use gosift_passes::internal::expressions::{
    called_builtin, converted, end_index, is_in_range_clause,
};
use gosift_passes::internal::locals::near_nodes;
use rustc_hash::{FxHashMap, FxHashSet};

use capacity::{Capacity, Count};
use exits::Exits;

static SIMPLE: Flag<bool> =
    Flag::new("simple", "true", "Leave out slices whose appends a return or a jump may skip.");
static RANGE_LOOPS: Flag<bool> = Flag::new("range-loops", "true", "Count appends in range loops.");
static FOR_LOOPS: Flag<bool> =
    Flag::new("for-loops", "false", "Count appends in loops with three clauses.");

/// How many values the bound of a loop is traced through.
const MAX_VALUES: usize = 64;

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("prealloc", include_str!("doc.md"))
        .in_group("performance")
        .with_severity(Severity::Info)
        .with_flag(&SIMPLE)
        .with_flag(&RANGE_LOOPS)
        .with_flag(&FOR_LOOPS)
        .on_declaration(run)
}

/// A slice that starts without spare capacity.
struct Slice<'a> {
    variable: Object<'a>,
    /// The statement or spec that starts it, and the block or clause around that.
    start: Node<'a>,
    block: Node<'a>,
    capacity: Capacity,
    last_append: Option<Node<'a>>,
    /// The result of an append went elsewhere, and would share the array with later ones.
    is_shared: bool,
    is_predictable: bool,
}

struct Search<'p, 'a> {
    pass: &'p Pass<'a>,
    /// `None` if returns and jumps do not matter.
    exits: Option<Exits<'a>>,
    slices: Vec<Slice<'a>>,
    /// For each variable, the indices of its slices whose blocks may still be open.
    open: FxHashMap<Object<'a>, Vec<usize>>,
    /// For each variable, the values that statements have given it so far.
    assigned: FxHashMap<Object<'a>, Vec<Node<'a>>>,
    /// The index at which the blocks of all slices so far are over.
    all_closed: usize,
    /// The loops that start while a slice is open. golangci-lint distrusts the variables of these,
    /// even for a slice that starts inside them.
    loops: FxHashSet<Node<'a>>,
}

fn as_append(node: Node<'_>) -> Option<CallExpr<'_>> {
    node.cast().filter(|_| called_builtin(node) == Some(Builtin::Append))
}

fn run<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) {
    let root = declaration.node();
    if !root.descendants().any(|node| node.builtin() == Some(Builtin::Append)) {
        return;
    }
    let is_simple = *pass.flag(&SIMPLE);
    let exits = is_simple.then(|| Exits::of(root));
    let (slices, open, assigned, loops) = Default::default();
    let mut search = Search { pass, exits, slices, open, assigned, all_closed: 0, loops };
    // golangci-lint skips the operands of loops and, with `simple` off, what is returned.
    for node in root.walk(|node| is_simple || node.kind() != NodeKind::ReturnStmt) {
        match Shape::of(node) {
            Shape::VarSpec(spec) if node != root => search.declare(spec),
            Shape::AssignStmt(statement) => search.assign(statement),
            Shape::RangeStmt(_) | Shape::ForStmt(_) if node.index() < search.all_closed => {
                search.loops.insert(node);
            }
            _ if is_in_range_clause(node) => {}
            _ => _ = as_append(node).and_then(|call| search.append(call)),
        }
    }
    for slice in search.slices {
        if slice.is_predictable && slice.last_append.is_some() {
            let advice = slice.capacity.text().map(|it| format!(" with capacity {it}"));
            let message = format!(
                "`{}` could be preallocated{}",
                slice.variable.name(),
                advice.unwrap_or_default()
            );
            pass.report(slice.start, message);
        }
    }
}

fn is_block(node: Node<'_>) -> bool {
    matches!(node.kind(), NodeKind::BlockStmt | NodeKind::CaseClause | NodeKind::CommClause)
}

fn is_slice(ty: Type<'_>) -> bool {
    matches!(ty.underlying().kind(), TypeKind::Slice(_))
}

/// The length of a new slice that has no spare capacity.
fn initial_length(value: Node<'_>) -> Option<Count> {
    value.ty().filter(|&ty| is_slice(ty))?;
    match Shape::of(value) {
        Shape::CompositeLit(_) => Some(Count::length_of(value)),
        Shape::CallExpr(call) if called_builtin(value) == Some(Builtin::Make) => {
            call.args().nth(1).filter(|_| call.args().count() == 2).map(Count::value_of)
        }
        _ => converted(value).filter(|operand| operand.is_nil()).map(|_| Count::Known(0)),
    }
}

impl<'a> Search<'_, 'a> {
    /// The slice that a name holds where it stands.
    fn current(&mut self, name: Node<'a>) -> Option<usize> {
        let open = self.open.get_mut(&name.identifier().and(name.object())?)?;
        while open.pop_if(|index| !self.slices[*index].block.contains(name)).is_some() {}
        open.last().copied()
    }

    fn begin(&mut self, name: Node<'a>, start: Node<'a>, length: Count) {
        let variable = name.object().filter(|it| it.ty().is_some_and(is_slice));
        let block = start.ancestors().find(|&node| is_block(node));
        let (Some(variable), Some(block)) = (variable, block) else { return };
        let mut capacity = Capacity::default();
        capacity.add(vec![length]);
        self.all_closed = self.all_closed.max(end_index(block));
        self.open.entry(variable).or_default().push(self.slices.len());
        self.slices.push(Slice {
            variable,
            start,
            block,
            capacity,
            last_append: None,
            is_shared: false,
            is_predictable: true,
        });
    }

    fn declare(&mut self, spec: VarSpec<'a>) {
        let has_values = spec.values().next().is_some();
        let mut values = spec.values();
        for name in spec.names() {
            let length = match values.next() {
                Some(value) if !value.is_nil() => initial_length(value),
                None if has_values => None,
                _ => Some(Count::Known(0)),
            };
            if let Some(length) = length {
                self.begin(*name, *spec, length);
            }
        }
    }

    fn assign(&mut self, statement: AssignStmt<'a>) {
        // A single value may be for all targets.
        let values = Vec::from_iter(statement.values());
        for (target, &value) in statement.targets().zip(values.iter().cycle()) {
            if let Some(variable) = target.identifier().and(target.object()) {
                self.assigned.entry(variable).or_default().push(value);
            }
        }
        if statement.targets().count() != values.len() {
            return;
        }
        for (target, value) in statement.targets().zip(statement.values()) {
            if target.identifier().is_none() {
                continue;
            }
            let grown = as_append(value).and_then(|call| call.args().next()?.used_object());
            match (initial_length(value), self.current(target)) {
                (Some(length), _) => self.begin(target, *statement, length),
                (_, Some(_)) if value.is_nil() => self.begin(target, *statement, Count::Known(0)),
                (_, Some(index)) if grown != target.object() => {
                    self.slices[index].is_predictable = false;
                }
                _ => {}
            }
        }
    }

    fn append(&mut self, call: CallExpr<'a>) -> Option<()> {
        let index = self.current(call.args().next()?)?;
        let factors = self.growth(&self.slices[index], call);
        let slice = &mut self.slices[index];
        match factors {
            Some(factors) if factors.contains(&Count::Known(0)) => {}
            Some(factors) => {
                slice.capacity.add(factors);
                slice.last_append = Some(*call);
            }
            None => slice.is_predictable = false,
        }
        let statement = call.parent().and_then(|parent| parent.cast::<AssignStmt>());
        let mut targets = statement.into_iter().flat_map(|statement| statement.targets());
        slice.is_shared |= targets.all(|target| target.object() != Some(slice.variable));
        Some(())
    }

    /// The numbers whose product an append adds to the length, if they are settled beforehand.
    fn growth(&self, slice: &Slice<'a>, call: CallExpr<'a>) -> Option<Vec<Count>> {
        let may_be_skipped =
            |exits: &Exits<'a>| exits.may_skip(*call, slice.last_append, slice.block);
        if slice.is_shared || self.exits.as_ref().is_some_and(may_be_skipped) {
            return None;
        }
        let is_settled = |bound: Node<'a>| {
            let mut objects = near_nodes(bound).filter_map(Node::used_object);
            objects.all(|object| object != slice.variable) && !self.depends_on_counter(bound, call)
        };
        let mut factors = vec![match call.args().nth(1).filter(|_| call.operator().is_some()) {
            Some(spread) if has_evident_length(spread) && !is_settled(spread) => return None,
            Some(spread) => Count::length_of(spread),
            None => Count::Known(call.args().count() as i128 - 1),
        }];
        let blocks = call.ancestors().filter(|&node| is_block(node));
        for block in blocks.take_while(|&block| block != slice.block) {
            let repeated = block.parent()?;
            let (count, bounds) = self.turns(repeated)?;
            let is_cut_short = |exits: &Exits<'a>| exits.may_cut_short(repeated);
            if !bounds.into_iter().all(is_settled) || self.exits.as_ref().is_some_and(is_cut_short)
            {
                return None;
            }
            factors.push(count);
        }
        Some(factors)
    }

    /// Whether an expression uses the variable of a loop that repeats an append, itself or through
    /// the variables that it was assigned to.
    fn depends_on_counter(&self, bound: Node<'a>, call: CallExpr<'a>) -> bool {
        let repeats =
            |statement: Node<'a>| self.loops.contains(&statement) && statement.contains(*call);
        let (mut pending, mut seen) = (vec![bound], FxHashSet::default());
        for _ in 0..MAX_VALUES {
            let Some(next) = pending.pop() else { break };
            let locals = near_nodes(next).filter_map(Node::used_object);
            for local in locals.filter(|&it| it.scope_node().is_some() && seen.insert(it)) {
                if loop_of(local).is_some_and(repeats) {
                    return true;
                }
                let values = self.assigned.get(&local).into_iter().flatten();
                pending.extend(values.rev().take(MAX_VALUES));
            }
        }
        false
    }

    /// How often a loop runs, and the expressions that decide it.
    fn turns(&self, repeated: Node<'a>) -> Option<(Count, Vec<Node<'a>>)> {
        match Shape::of(repeated) {
            Shape::RangeStmt(statement) if *self.pass.flag(&RANGE_LOOPS) => {
                let operand = statement.operand();
                let count = match operand.ty()?.core()?.kind() {
                    TypeKind::Chan(..) | TypeKind::Func(_) => return None,
                    TypeKind::Basic(basic) if basic.is_integer() => Count::value_of(operand),
                    _ => Count::length_of(operand),
                };
                Some((count, vec![operand]))
            }
            Shape::ForStmt(statement) if *self.pass.flag(&FOR_LOOPS) => {
                statement.post().filter(|step| step.operator() != Some(TokenKind::Assign))?;
                let init = statement.init()?.cast::<AssignStmt>()?;
                let counter = init.targets().next()?.object();
                let names =
                    near_nodes(statement.condition()?).filter(|it| it.identifier().is_some());
                let bounds = names.filter(|name| name.object() != counter).chain(init.values());
                Some((Count::turns_of(statement).unwrap_or(Count::Unknown), bounds.collect()))
            }
            _ => None,
        }
    }
}

/// Whether `len` of an expression could be written out beforehand. A method without arguments is
/// taken for a getter; a literal has its length whatever it holds.
fn has_evident_length(spread: Node<'_>) -> bool {
    let computes = |node: Node<'_>| {
        has_own_effect(node)
            && node.cast::<CallExpr>().is_none_or(|call| call.args().next().is_some())
    };
    spread.kind() != NodeKind::CompositeLit && !near_nodes(spread).any(computes)
}

/// The loop whose clause declares a variable.
fn loop_of(variable: Object<'_>) -> Option<Node<'_>> {
    let statement = variable.definition()?.parent()?;
    match statement.kind() {
        NodeKind::RangeStmt => Some(statement),
        _ => statement.parent().filter(|it| it.kind() == NodeKind::ForStmt),
    }
}
