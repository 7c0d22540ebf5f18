//! The values that hold a resource, and those that tell whether there is one.

use gosift_engine::prelude::*;
use gosift_passes::internal::origins::settled;
use gosift_passes::ssa::{Op, Timing, Value};
use rustc_hash::FxHashSet;

use super::Duty;
use crate::shared::calls::real_users;
use crate::shared::resources::{MAX_ALIASES, Use, loads, use_by};

/// What may hold a resource, and the instructions that matter to it.
#[derive(Default)]
pub(super) struct Holders<'f, 'a> {
    pub(super) values: FxHashSet<Value<'f, 'a>>,
    /// They do the duty for good, or let other code get at the resource.
    pub(super) releases: FxHashSet<Value<'f, 'a>>,
    /// The calls of `Next`.
    pub(super) advances: FxHashSet<Value<'f, 'a>>,
    /// The calls of `Err`.
    pub(super) error_checks: FxHashSet<Value<'f, 'a>>,
}

fn can_close(ty: Type<'_>) -> bool {
    ty.method("Close").is_some()
}

impl<'f, 'a> Holders<'f, 'a> {
    /// `None` if the resource cannot be followed.
    pub(super) fn of(call: Value<'f, 'a>, resource: Value<'f, 'a>, duty: Duty) -> Option<Self> {
        let (mut found, mut pending) = (Self::default(), vec![resource]);
        while let Some(holder) = pending.pop() {
            if found.values.len() > MAX_ALIASES {
                return None;
            }
            if !found.values.insert(holder) {
                continue;
            }
            for user in real_users(holder) {
                match use_by(holder, user) {
                    Use::Method { method, timing, .. } => {
                        found.add_call(user, method.name(), timing, duty);
                    }
                    Use::Select(field) if !field.ty().pointee().is_some_and(can_close) => {}
                    Use::Select(address) | Use::Variable(address) => {
                        pending.extend(loads(address));
                        found.add_sharers(call, address)?;
                    }
                    Use::Merge(phi) => pending.push(phi),
                    // Whoever gets a body as an `io.Reader` is not meant to close it.
                    Use::Convert(reader) if is_only_passed_as_reader(reader) => {}
                    Use::Convert(converted) => pending.push(converted),
                    _ if matches!(user.op(), Op::Binary { .. }) => {}
                    _ => _ = found.releases.insert(user),
                }
            }
        }
        Some(found)
    }

    fn add_call(&mut self, call: Value<'f, 'a>, method: &str, timing: Timing, duty: Duty) {
        let set = match (duty, method) {
            (Duty::Close(methods), _) if methods.contains(&method) => &mut self.releases,
            (Duty::CheckErr, "Err") if timing != Timing::Now => &mut self.releases,
            (_, "Err") => &mut self.error_checks,
            (_, "Next" | "NextResultSet") => &mut self.advances,
            _ => return,
        };
        set.insert(call);
    }

    /// Notes who else gets an address that holds the resource. One who had it before the call, such
    /// as a deferred literal, may release the resource at any time.
    fn add_sharers(&mut self, call: Value<'f, 'a>, address: Value<'f, 'a>) -> Option<()> {
        for user in real_users(address) {
            match user.op() {
                Op::Load { .. } => {}
                Op::Store { value, .. } if value != address => {}
                _ if call.dominates(user) => _ = self.releases.insert(user),
                _ => return None,
            }
        }
        Some(())
    }
}

fn is_only_passed_as_reader(value: Value<'_, '_>) -> bool {
    value.ty().is_named("io", "Reader")
        && real_users(value).all(|user| matches!(user.op(), Op::Call { timing: Timing::Now, .. }))
}

/// What depends on whether the call that gives a resource succeeded.
#[derive(Default)]
pub(super) struct Status<'f, 'a> {
    /// While one of these is not nil, there may be nothing to release.
    pub(super) errors: FxHashSet<Value<'f, 'a>>,
    /// Those, the call's other results, and all that is computed from them.
    pub(super) derived: FxHashSet<Value<'f, 'a>>,
}

impl<'f, 'a> Status<'f, 'a> {
    /// `None` if they cannot be followed.
    pub(super) fn of(
        results: impl Iterator<Item = Value<'f, 'a>>,
        holders: &Holders<'f, 'a>,
    ) -> Option<Self> {
        let mut found = Self::default();
        let mut pending = Vec::from_iter(results.chain(holders.error_checks.iter().copied()));
        while let Some(value) = pending.pop() {
            if found.derived.len() > MAX_ALIASES {
                return None;
            }
            if !found.derived.insert(value) {
                continue;
            }
            if value.ty().is_error() {
                found.errors.insert(value);
            }
            for user in value.users() {
                let Op::Store { address, .. } = user.op() else {
                    pending.push(user);
                    continue;
                };
                if !matches!(address.op(), Op::Alloc { .. } | Op::FreeVar { .. }) {
                    return None;
                }
                let may_read_it = |&load: &Value<'f, 'a>| {
                    let source = settled(load);
                    source == load || source == settled(value)
                };
                pending.extend(loads(address).filter(may_read_it));
            }
        }
        Some(found)
    }
}
