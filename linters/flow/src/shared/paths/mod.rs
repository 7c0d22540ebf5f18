//! Looking for a path from the call that gives a resource to a return that leaves it unreleased.
//!
//! A path is given up wherever it is in doubt: where other code gets hold of the resource, and at a
//! branch that may depend on the call's success or on an earlier branch.

mod branches;
mod holders;

use gosift_engine::prelude::*;
use gosift_passes::internal::origins::settled;
use gosift_passes::ssa::{Block, Function, Op, Value};
use rustc_hash::FxHashSet;

use super::calls::{result_of, result_types};
use super::errors::{is_nil, nil_test};
use branches::Correlated;
use holders::{Holders, Status};

pub(crate) use branches::analyzer;

/// How many blocks are searched for one resource, which keeps the time linear.
const MAX_BLOCKS: usize = 512;

/// What must happen to a resource before its function returns.
#[derive(Clone, Copy)]
pub(crate) enum Duty {
    /// A call of one of these methods, on it or on a field. Rows also close when `Next` is false.
    Close(&'static [&'static str]),
    /// A call of `Err` after `Next` was false, unless the function fails anyway.
    CheckErr,
}

/// A return that can be reached without doing the `duty` for the resource that `call` gives.
pub(crate) fn leaking_return<'f, 'a>(
    pass: &mut Pass<'a>,
    function: &'f Function<'a>,
    call: Value<'f, 'a>,
    duty: Duty,
) -> Option<Location> {
    // A function that cannot fail, or that is given such a resource, may only be lending one. A
    // further result, such as a connection, may own it.
    let &[ty, failure] = &result_types(call.ty())[..] else { return None };
    if !failure.is_error() || call.operands().any(|operand| operand.ty() == ty) {
        return None;
    }
    let resource = result_of(call, 0)?;
    let holders = Holders::of(call, resource, duty)?;
    let status = Status::of(call.users().filter(|&it| it != resource), &holders)?;
    let correlated = pass.result::<Correlated>(function.node());
    let exit = Search { call, duty, holders, status, correlated: &correlated }.run()?.node();
    Some(match exit.kind() {
        NodeKind::ReturnStmt => exit.into(),
        _ => function.node().child(Role::Body)?.closing(),
    })
}

struct Search<'s, 'f, 'a> {
    call: Value<'f, 'a>,
    duty: Duty,
    holders: Holders<'f, 'a>,
    status: Status<'f, 'a>,
    correlated: &'s Correlated,
}

/// A block, and whether the duty is outstanding when it is entered.
type Step<'f, 'a> = (Block<'f, 'a>, bool);

impl<'f, 'a> Search<'_, 'f, 'a> {
    fn run(&self) -> Option<Value<'f, 'a>> {
        let start = self.call.block();
        let mut pending = vec![(start, matches!(self.duty, Duty::Close(_)))];
        let mut seen = FxHashSet::default();
        while let Some((block, is_owed)) = pending.pop().filter(|_| seen.len() < MAX_BLOCKS) {
            let Some(is_owed) = self.cross(block, is_owed) else { continue };
            let end = block.terminator();
            if is_owed && self.is_leak(end) {
                return Some(end);
            }
            // Back at the call, the values stand for the next resource.
            let steps = self.steps_from(block, is_owed).into_iter().rev();
            pending
                .extend(steps.filter(|&(to, owed)| to != start && seen.insert((to.index(), owed))));
        }
        None
    }

    /// Whether the duty is outstanding at the end of a block. `None` if it never will be again.
    fn cross(&self, block: Block<'f, 'a>, is_owed: bool) -> Option<bool> {
        let mut is_owed = is_owed;
        for value in block.values().rev().take_while(|&value| value != self.call) {
            if self.holders.releases.contains(&value) {
                return None;
            }
            is_owed &= !self.holders.error_checks.contains(&value);
        }
        Some(is_owed)
    }

    fn is_leak(&self, end: Value<'f, 'a>) -> bool {
        let Op::Return { mut results, .. } = end.op() else { return false };
        let may_be_failure =
            |result: Value<'_, '_>| result.ty().is_error() && !is_nil(settled(result));
        matches!(self.duty, Duty::Close(_)) || !results.any(may_be_failure)
    }

    fn steps_from(&self, block: Block<'f, 'a>, is_owed: bool) -> Vec<Step<'f, 'a>> {
        let all = Vec::from_iter(block.successors().map(|next| (next, is_owed)));
        let (Op::If { condition, .. }, &[if_true, if_false]) = (block.terminator().op(), &all[..])
        else {
            return all;
        };
        if self.holders.advances.contains(&condition) {
            return match self.duty {
                Duty::Close(_) => vec![if_true],
                Duty::CheckErr => vec![if_true, (if_false.0, true)],
            };
        }
        if let Some((subject, says_nil)) = nil_test(condition) {
            let (if_nil, otherwise) =
                if says_nil { (if_true, if_false) } else { (if_false, if_true) };
            if self.holders.values.contains(&subject) {
                return vec![otherwise];
            }
            // After any failure the rows' own error no longer matters.
            let is_moot = matches!(self.duty, Duty::CheckErr) && subject.ty().is_error();
            if is_moot || self.status.errors.contains(&subject) {
                return vec![if_nil];
            }
        }
        let is_doubtful = self.status.derived.contains(&condition) || self.correlated.has(block);
        if is_doubtful { Vec::new() } else { all }
    }
}
