//! Functions, blocks and values: arenas, and the handles that read them.
//!
//! Blocks are in reverse postorder, and values in the order of their blocks. So every block can be
//! reached, and apart from the edges of a phi an operand precedes its users.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use super::dominators::Dominators;
use super::op::Code;
use super::{Const, Op};

pub(super) type Id = u32;
pub(super) type BlockId = u32;
pub(super) type Edges = SmallVec<[BlockId; 4]>;

/// A run of [`Function::lists`]. No two instructions share one.
#[derive(Clone, Copy, Debug)]
pub(super) struct List {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl List {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    pub(super) code: Code,
    pub(super) ty: Type<'a>,
    pub(super) node: Node<'a>,
    pub(super) block: BlockId,
}

#[derive(Clone, Default)]
pub(super) struct BlockData {
    pub(super) values: Range<Id>,
    pub(super) predecessors: Edges,
    pub(super) successors: Edges,
}

/// A function in SSA form: `pass.result::<Function>(node)`. It prints as a readable listing.
///
/// It has no blocks if it has no body, or if its declaration has errors.
#[derive(Clone)]
pub struct Function<'a> {
    pub(super) node: Node<'a>,
    pub(super) instructions: Vec<Instruction<'a>>,
    pub(super) blocks: Vec<BlockData>,
    pub(super) lists: Vec<Id>,
    pub(super) objects: Vec<Object<'a>>,
    pub(super) types: Vec<Type<'a>>,
    pub(super) constants: Vec<Const<'a>>,
    /// The users of value `n` are `users[first_user[n]..first_user[n + 1]]`.
    pub(super) users: Vec<Id>,
    pub(super) first_user: Vec<u32>,
    /// The values of expressions, by the index of the node.
    pub(super) sources: Vec<(u32, Id)>,
    /// The expressions, by index, whose values are phis that nothing needed.
    pub(super) dropped: Vec<u32>,
    pub(super) dominators: Dominators,
    /// For each block, the least index of a value that can run after it is left.
    pub(super) horizons: Vec<usize>,
}

impl<'a> Function<'a> {
    pub(super) fn empty(node: Node<'a>) -> Self {
        Self {
            node,
            instructions: Vec::new(),
            blocks: Vec::new(),
            lists: Vec::new(),
            objects: Vec::new(),
            types: Vec::new(),
            constants: Vec::new(),
            users: Vec::new(),
            first_user: Vec::new(),
            sources: Vec::new(),
            dropped: Vec::new(),
            dominators: Dominators::default(),
            horizons: Vec::new(),
        }
    }

    /// The node that it was built from.
    pub fn node(&self) -> Node<'a> {
        self.node
    }

    /// The blocks in reverse postorder, so the entry comes first. Unreachable code has none.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Block<'_, 'a>> + ExactSizeIterator {
        (0..self.blocks.len() as BlockId).map(|id| self.block(id))
    }

    /// The blocks in preorder of the dominator tree: each is followed by all that it dominates.
    pub fn blocks_by_dominance(&self) -> impl ExactSizeIterator<Item = Block<'_, 'a>> {
        self.dominators.preorder().iter().map(|&id| self.block(id))
    }

    /// All values, block by block.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = Value<'_, 'a>> + ExactSizeIterator {
        (0..self.instructions.len() as Id).map(|id| self.value(id))
    }

    /// What an expression of this function evaluates to, before any implicit conversion; for the
    /// target of an assignment, what it is given. `None` if no such value is computed.
    pub fn value_of(&self, expression: Node<'a>) -> Option<Value<'_, 'a>> {
        let index = self.node.contains(expression).then(|| expression.unparen().index() as u32)?;
        let after = self.sources.partition_point(|&(node, _)| node <= index);
        let &(node, id) = self.sources[..after].last()?;
        (node == index).then(|| self.value(id))
    }

    pub(super) fn value(&self, id: Id) -> Value<'_, 'a> {
        Value { function: self, id }
    }

    pub(super) fn block(&self, id: BlockId) -> Block<'_, 'a> {
        Block { function: self, id }
    }

    pub(super) fn list<'f>(&'f self, ids: &'f [Id]) -> Values<'f, 'a> {
        Values { function: self, ids: ids.iter() }
    }
}

/// Instructions that run one after the other: any phis first, and last one that leaves the block.
#[derive(Clone, Copy)]
pub struct Block<'f, 'a> {
    function: &'f Function<'a>,
    id: BlockId,
}

impl<'f, 'a> Block<'f, 'a> {
    fn data(self) -> &'f BlockData {
        &self.function.blocks[self.index()]
    }

    /// Its position in [`Function::blocks`], for tables.
    pub fn index(self) -> usize {
        self.id as usize
    }

    /// Its instructions.
    pub fn values(self) -> impl DoubleEndedIterator<Item = Value<'f, 'a>> + ExactSizeIterator {
        self.data().values.clone().map(move |id| self.function.value(id))
    }

    /// Its last instruction.
    pub fn terminator(self) -> Value<'f, 'a> {
        self.function.value(self.data().values.end - 1)
    }

    /// The blocks that lead here, in the order of the edges of its phis.
    pub fn predecessors(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.data().predecessors.iter().map(move |&id| Self { id, ..self })
    }

    /// The blocks that its terminator chooses from.
    pub fn successors(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.data().successors.iter().map(move |&id| Self { id, ..self })
    }

    /// If the only way here is one side of an [`If`](Op::If): the condition, and what it was.
    pub fn guard(self) -> Option<(Value<'f, 'a>, bool)> {
        let &[id] = &self.data().predecessors[..] else { return None };
        let from = Self { id, ..self };
        let Op::If { condition } = from.terminator().op() else { return None };
        Some((condition, from.successors().next() == Some(self)))
    }

    /// The nearest other block that every way here passes; `None` for the entry.
    pub fn dominator(self) -> Option<Self> {
        Some(Self { id: self.function.dominators.parent(self.id)?, ..self })
    }

    /// Whether every way to `other` passes this block, as it does if they are the same.
    pub fn dominates(self, other: Self) -> bool {
        self.function.dominators.dominates(self.id, other.id)
    }
}

/// An instruction, and the value that it computes. It prints as its name in the listing.
#[derive(Clone, Copy)]
pub struct Value<'f, 'a> {
    pub(super) function: &'f Function<'a>,
    id: Id,
}

impl<'f, 'a> Value<'f, 'a> {
    fn data(self) -> &'f Instruction<'a> {
        &self.function.instructions[self.index()]
    }

    /// Its position in [`Function::values`], for tables.
    pub fn index(self) -> usize {
        self.id as usize
    }

    /// What it does.
    #[inline]
    pub fn op(self) -> Op<'f, 'a> {
        self.data().code.view(self.function)
    }

    /// Its type, which is never untyped; the empty tuple if it has only an effect.
    pub fn ty(self) -> Type<'a> {
        self.data().ty
    }

    /// The expression or statement that it comes from. That of a phi declares the variable.
    pub fn node(self) -> Node<'a> {
        self.data().node
    }

    /// The block that it stands in.
    pub fn block(self) -> Block<'f, 'a> {
        self.function.block(self.data().block)
    }

    /// The values that it uses.
    pub fn operands(self) -> impl ExactSizeIterator<Item = Self> {
        let mut ids = SmallVec::<[Id; 4]>::new();
        self.data().code.each_operand(&self.function.lists, |&id| ids.push(id));
        ids.into_iter().map(move |id| Self { id, ..self })
    }

    /// The instructions that use it, in order, and once for each use.
    pub fn users(self) -> Values<'f, 'a> {
        let (function, first) = (self.function, &self.function.first_user[self.index()..]);
        function.list(&function.users[first[0] as usize..first[1] as usize])
    }

    /// Whether it has run whenever `other` runs, or is `other`.
    pub fn dominates(self, other: Self) -> bool {
        self.id <= other.id && self.block().dominates(other.block())
    }

    /// The constant that it is.
    pub fn constant(self) -> Option<Const<'a>> {
        if let Op::Const { value } = self.op() { Some(value) } else { None }
    }

    /// The declared function or method that it calls. That of an interface
    /// [is abstract](Object::is_abstract).
    pub fn callee(self) -> Option<Object<'a>> {
        let Op::Call { callee, .. } = self.op() else { return None };
        if let Op::Function { function } = callee.op() { Some(function) } else { None }
    }
}

/// Some values of one function.
#[derive(Clone)]
pub struct Values<'f, 'a> {
    function: &'f Function<'a>,
    ids: std::slice::Iter<'f, Id>,
}

impl<'f, 'a> Values<'f, 'a> {
    /// The one at this position.
    pub fn get(&self, position: usize) -> Option<Value<'f, 'a>> {
        self.ids.as_slice().get(position).map(|&id| self.function.value(id))
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ids.len() == 0
    }
}

impl<'f, 'a> Iterator for Values<'f, 'a> {
    type Item = Value<'f, 'a>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ids.next().map(|&id| self.function.value(id))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ids.size_hint()
    }
}

impl DoubleEndedIterator for Values<'_, '_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.ids.next_back().map(|&id| self.function.value(id))
    }
}

impl ExactSizeIterator for Values<'_, '_> {}

macro_rules! by_id {
    ($($handle:ident),*) => {$(
        impl PartialEq for $handle<'_, '_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && std::ptr::eq(self.function, other.function)
            }
        }

        impl Eq for $handle<'_, '_> {}

        impl Hash for $handle<'_, '_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }
    )*};
}

by_id!(Block, Value);
