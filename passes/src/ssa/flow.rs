//! Dataflow: what can run after what, and which values are never used.
//!
//! Each question costs bounded time, and gives the answer that proves nothing when that runs out.

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::{Block, Function, Op, Value};

/// How many uses of one variable, and how many blocks, a question looks at.
const MAX_STEPS: usize = 256;

impl<'a> Function<'a> {
    /// Whether an expression is evaluated, and nothing uses its value.
    pub(crate) fn is_unused(&self, expression: Node<'a>) -> bool {
        match self.value_of(expression) {
            Some(value) => value.users().is_empty(),
            None => self.dropped.binary_search(&(expression.unparen().index() as u32)).is_ok(),
        }
    }

    pub(super) fn find_horizons(&self) -> Vec<usize> {
        let mut earliest = vec![usize::MAX; self.blocks().len()];
        let mut pending = Vec::new();
        for target in self.blocks() {
            let first = target.values().next().map_or(0, Value::index);
            pending.extend(target.predecessors());
            while let Some(block) = pending.pop() {
                if earliest[block.index()] == usize::MAX {
                    earliest[block.index()] = first;
                    pending.extend(block.predecessors());
                }
            }
        }
        earliest
    }
}

impl<'f, 'a> Value<'f, 'a> {
    /// No value with a lower index can run after this one. It is less than its own only in a loop.
    pub(crate) fn horizon(self) -> usize {
        self.function.horizons[self.block().index()].min(self.index())
    }

    /// Whether this stores to a local variable that nothing can read before it is overwritten.
    pub(crate) fn is_dead_store(self) -> bool {
        let Op::Store { address, .. } = self.op() else { return false };
        if !address.is_private_until(self) {
            return false;
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![(self.block(), self.index() + 1)];
        while let Some((block, from)) = pending.pop() {
            match address.users().find(|user| user.block() == block && user.index() >= from) {
                Some(user) if user.stores_to(address) => {}
                None if seen.len() < MAX_STEPS => pending.extend(
                    block.successors().filter(|&next| seen.insert(next)).map(|next| (next, 0)),
                ),
                _ => return false,
            }
        }
        true
    }

    /// Whether this is an `If` whose two sides meet again with nothing done on either.
    pub(crate) fn is_idle_branch(self) -> bool {
        let Op::If { .. } = self.op() else { return false };
        let way = |side: usize| {
            let past_empty = |block: &Block<'f, 'a>| {
                let is_empty = block.values().len() == 1 && block.successors().len() == 1;
                block.successors().next().filter(|_| is_empty)
            };
            std::iter::successors(self.block().successors().nth(side), past_empty).take(8)
        };
        let meeting = way(0).find(|&block| way(1).any(|other| other == block));
        meeting
            .and_then(|block| block.values().next())
            .is_some_and(|first| !matches!(first.op(), Op::Phi { .. }))
    }

    /// Whether a block for which `is_wanted` holds can run after this value's own is left.
    pub(crate) fn may_lead_to(self, is_wanted: impl Fn(Block<'f, 'a>) -> bool) -> bool {
        let (mut pending, mut seen) =
            (Vec::from_iter(self.block().successors()), FxHashSet::default());
        while let Some(block) = pending.pop() {
            if is_wanted(block) || seen.len() > MAX_STEPS {
                return true;
            }
            pending.extend(block.successors().filter(|&next| seen.insert(next)));
        }
        false
    }

    /// Whether this is an `Alloc` that is only loaded and stored until `point` has run.
    fn is_private_until(self, point: Self) -> bool {
        let is_private = |user: Self| matches!(user.op(), Op::Load { .. }) || user.stores_to(self);
        matches!(self.op(), Op::Alloc { .. })
            && self.users().len() <= MAX_STEPS
            && self.users().all(|user| is_private(user) || user.horizon() > point.index())
    }

    fn stores_to(self, variable: Self) -> bool {
        matches!(self.op(), Op::Store { address, value } if address == variable && value != variable)
    }
}
