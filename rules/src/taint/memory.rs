//! The SSA of a declaration with all its function literals, indexed by what is written where.
//!
//! A pointer, slice, map or channel stands for what it refers to. Each address belongs to a root,
//! and to the field of that root through which it was reached. The order of writes is not kept.

use std::rc::Rc;

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Function, Op, Value};
use rustc_hash::FxHashMap;

/// A function or interface value with more possible origins is taken to be unknown.
const MOST_HELD: usize = 32;

/// The declaration's own function, and then those of its literals, outer ones first.
pub(super) fn functions<'a>(pass: &mut Pass<'a>, root: Node<'a>) -> Vec<Rc<Function<'a>>> {
    let nodes = root.descendants().filter(|&node| node == root || node.kind() == NodeKind::FuncLit);
    nodes.map(|node| pass.result::<Function>(node)).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Address<'f, 'a> {
    pub(super) root: Value<'f, 'a>,
    pub(super) field: Option<usize>,
    /// The last field on the way from the root: the type that has it, and its index.
    pub(super) innermost: Option<(Type<'a>, usize)>,
    /// Whether it is the root, or one field or element of it, in the root's own function.
    pub(super) is_near: bool,
}

/// An instruction that may change what lies at an address.
#[derive(Clone, Copy)]
pub(super) struct Write<'f, 'a> {
    pub(super) address: Address<'f, 'a>,
    pub(super) instruction: Value<'f, 'a>,
    /// For a call, the position of the address among the [`inputs`].
    pub(super) position: usize,
}

#[derive(Default)]
pub(super) struct Memory<'f, 'a> {
    addresses: FxHashMap<Value<'f, 'a>, Address<'f, 'a>>,
    writes: FxHashMap<Value<'f, 'a>, Vec<Write<'f, 'a>>>,
    globals: FxHashMap<Object<'a>, Value<'f, 'a>>,
    literals: FxHashMap<Node<'a>, &'f Function<'a>>,
    anchors: FxHashMap<Value<'f, 'a>, &'f Function<'a>>,
    /// The literal that each variable holds, of those that hold one.
    held: FxHashMap<Value<'f, 'a>, Node<'a>>,
    /// For each literal, the calls of it and the calls that are given it.
    calls: FxHashMap<Node<'a>, Vec<Value<'f, 'a>>>,
    /// The calls of function values that are no known literal, by the underlying type.
    dynamic_calls: FxHashMap<Type<'a>, Vec<Value<'f, 'a>>>,
    /// The position of each parameter, and its function's node.
    parameters: FxHashMap<Value<'f, 'a>, (usize, Node<'a>)>,
}

impl<'f, 'a> Memory<'f, 'a> {
    pub(super) fn new(functions: &'f [Rc<Function<'a>>]) -> Self {
        let literals = functions.iter().map(|function| (function.node(), &**function)).collect();
        let mut memory = Self { literals, ..Self::default() };
        for function in functions {
            memory.anchors.extend(anchor(function).map(|value| (value, &**function)));
            for (position, parameter) in parameters(function).enumerate() {
                memory.parameters.insert(parameter, (position, function.node()));
            }
            for value in function.values() {
                memory.place(value);
                memory.record_writes(value);
            }
        }
        for call in functions.iter().flat_map(|function| function.values()) {
            if let Op::Call { callee, .. } = call.op() {
                if call.callee().is_none() && memory.literal(callee).is_none() {
                    memory.dynamic_calls.entry(callee.ty().underlying()).or_default().push(call);
                }
                let literals = Vec::from_iter(call.operands().filter_map(|it| memory.literal(it)));
                for literal in literals {
                    memory.calls.entry(literal.node()).or_default().push(call);
                }
            }
        }
        memory
    }

    fn place(&mut self, value: Value<'f, 'a>) {
        let address = match value.op() {
            Op::FieldAddr { base, index, .. } | Op::Field { base, index, .. } => {
                let Address { root, field, is_near, .. } = self.address(base);
                let innermost = Some((base.ty(), index));
                Address {
                    root,
                    field: field.or(Some(index)),
                    innermost,
                    is_near: is_near && root == base,
                }
            }
            Op::IndexAddr { base, .. } | Op::Slice { base, .. } => self.address(base),
            Op::Load { address: base, .. }
            | Op::Lookup { map: base, .. }
            | Op::Retype { value: base, .. }
            | Op::MakeInterface { value: base, .. } => {
                Address { is_near: false, ..self.address(base) }
            }
            Op::Global { variable, .. } => {
                let root = *self.globals.entry(variable).or_insert(value);
                Address { root, field: None, innermost: None, is_near: false }
            }
            Op::Closure { bindings, .. } => {
                let Some(&inner) = self.literals.get(&value.node()) else { return };
                let free = inner.values().filter(|it| matches!(it.op(), Op::FreeVar { .. }));
                for (variable, binding) in free.zip(bindings) {
                    let address = Address { is_near: false, ..self.address(binding) };
                    self.addresses.insert(variable, address);
                }
                return;
            }
            _ => return,
        };
        self.addresses.insert(value, address);
    }

    fn record_writes(&mut self, instruction: Value<'f, 'a>) {
        let targets = match instruction.op() {
            Op::Store { address, value, .. } => {
                if let Some(literal) = self.literal(value) {
                    self.held.insert(self.address(address).root, literal.node());
                }
                vec![address]
            }
            Op::MapUpdate { map: target, .. }
            | Op::Send { channel: target, .. }
            | Op::Case { channel: target, send: Some(_), .. } => vec![target],
            Op::Builtin { builtin: Builtin::Copy, args, .. } => args.take(1).collect(),
            Op::Call { .. } => inputs(instruction),
            _ => return,
        };
        for (position, target) in targets.into_iter().enumerate() {
            if target.ty().has_nil() && target.constant().is_none() {
                let address = self.address(target);
                let write = Write { address, instruction, position };
                self.writes.entry(address.root).or_default().push(write);
            }
        }
    }

    pub(super) fn address(&self, value: Value<'f, 'a>) -> Address<'f, 'a> {
        let own = Address { root: value, field: None, innermost: None, is_near: true };
        self.addresses.get(&value).copied().unwrap_or(own)
    }

    pub(super) fn writes(&self, root: Value<'f, 'a>) -> &[Write<'f, 'a>] {
        self.writes.get(&root).map_or(&[], Vec::as_slice)
    }

    pub(super) fn global(&self, variable: Object<'a>) -> Option<Value<'f, 'a>> {
        self.globals.get(&variable).copied()
    }

    /// The function literal that a value is, directly or through a variable.
    pub(super) fn literal(&self, value: Value<'f, 'a>) -> Option<&'f Function<'a>> {
        let Address { root, field: None, .. } = self.address(value) else { return None };
        let node = match root.op() {
            Op::Closure { .. } => root.node(),
            _ => *self.held.get(&root).filter(|_| value.ty().as_signature().is_some())?,
        };
        self.literals.get(&node).copied()
    }

    /// The instructions that may have made a function or interface value, through branches,
    /// conversions and local variables.
    pub(super) fn held_by(&self, value: Value<'f, 'a>) -> Vec<Value<'f, 'a>> {
        let (mut met, mut next, mut found) = (vec![value], 0, Vec::new());
        while let Some(&current) = met.get(next) {
            next += 1;
            let earlier = match current.op() {
                Op::Phi { .. } | Op::Retype { .. } => {
                    Some(Vec::from_iter(current.operands().take(MOST_HELD)))
                }
                Op::Load { address, .. } => self.stored_in(address),
                Op::Const { .. } => Some(Vec::new()),
                _ => None,
            };
            found.extend(earlier.is_none().then_some(current));
            for earlier in earlier.into_iter().flatten() {
                if !met.contains(&earlier) {
                    met.push(earlier);
                }
            }
            if met.len() >= MOST_HELD {
                return vec![value];
            }
        }
        if found.is_empty() { vec![value] } else { found }
    }

    /// All that is assigned to a local variable, unless something else may change it.
    fn stored_in(&self, address: Value<'f, 'a>) -> Option<Vec<Value<'f, 'a>>> {
        let root = self.address(address).root;
        let is_variable =
            |it: Value<'f, 'a>| matches!(it.op(), Op::Alloc { .. } | Op::FreeVar { .. });
        let writes = self.writes(root);
        if !is_variable(address) || !is_variable(root) || writes.len() > MOST_HELD {
            return None;
        }
        let mut stored = Vec::new();
        for write in writes {
            match write.instruction.op() {
                Op::Store { value, .. } => stored.push(value),
                _ if inputs(write.instruction).into_iter().any(is_variable) => return None,
                _ => {}
            }
        }
        Some(stored)
    }

    pub(super) fn first_dynamic_call(&self, function: Type<'a>) -> Option<Value<'f, 'a>> {
        self.dynamic_calls.get(&function)?.first().copied()
    }

    pub(super) fn dynamic_calls_like(&self, call: Value<'f, 'a>) -> &[Value<'f, 'a>] {
        let ty = call.operands().next().map(|callee| callee.ty().underlying());
        ty.and_then(|ty| self.dynamic_calls.get(&ty)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn anchored_at(&self, value: Value<'f, 'a>) -> Option<&'f Function<'a>> {
        self.anchors.get(&value).copied()
    }

    pub(super) fn calls_with(&self, literal: Node<'a>) -> &[Value<'f, 'a>] {
        self.calls.get(&literal).map_or(&[], Vec::as_slice)
    }

    pub(super) fn parameter(&self, value: Value<'f, 'a>) -> Option<(usize, Node<'a>)> {
        self.parameters.get(&value).copied()
    }
}

/// A value that stands for a function where no instruction does.
pub(super) fn anchor<'f, 'a>(function: &'f Function<'a>) -> Option<Value<'f, 'a>> {
    Some(function.blocks().next()?.terminator())
}

pub(super) fn parameters<'f, 'a>(
    function: &'f Function<'a>,
) -> impl Iterator<Item = Value<'f, 'a>> {
    let entry = function.blocks().take(1).flat_map(|block| block.values());
    entry.filter(|value| matches!(value.op(), Op::Param { .. }))
}

/// The receiver of a call, if it has one, and then its arguments.
pub(super) fn inputs<'f, 'a>(call: Value<'f, 'a>) -> Vec<Value<'f, 'a>> {
    match call.op() {
        Op::Call { receiver, args, .. } => receiver.into_iter().chain(args).collect(),
        _ => Vec::new(),
    }
}

/// What each `return` of a function gives as the result at this position.
pub(super) fn results<'f, 'a>(
    function: &'f Function<'a>,
    position: usize,
) -> impl Iterator<Item = Value<'f, 'a>> {
    function.blocks().filter_map(move |block| match block.terminator().op() {
        Op::Return { results, .. } => results.get(position),
        _ => None,
    })
}
