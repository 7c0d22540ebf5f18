//! Keeping facts in salsa, which must never see a cycle of them.
//!
//! Salsa would run a whole cycle again in each round, and copy the dependencies of all members into
//! each. So a read that would close a cycle is refused, and the [`Search`] settles the cycle:
//!
//! - A fact that salsa refuses is derived *in place*, inside the query of its reader.
//! - A query that ends while its fact is open leaves a void memo, which only carries dependencies.
//!   The fact gets a new key, so no memo ever holds a value that is not final.
//! - One memo has the values of the whole cycle, and depends on all that any of its derivations read.
//!   Each member's own memo copies its value from there, which stops a change of the others.
//! - When that memo is out of date, the first member to be asked solves the cycle under a new key.
//!
//! Which key holds what depends on the entry and on threads. The values do not.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use gosift_syntax::internal::with_stack;
use gosift_types::{internal, query};
use rustc_hash::{FxHashMap, FxHashSet};

use super::keys::FactKeys;
use super::search::{Component, Search, Step};
use super::{FactId, derive, never_settles};
use crate::analysis::FactOutcome;
use crate::run::EngineDb;
use crate::run::keys::Key;

/// The derivations under way on one handle of the database.
#[derive(Default)]
pub(crate) struct Derivations(RefCell<State>);

impl Clone for Derivations {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Default)]
struct State {
    search: Search,
    /// The node of the innermost derivation.
    running: Option<usize>,
    /// A failure that the innermost derivation has read.
    failure: Option<String>,
    /// What the innermost query has settled in place. No other query depends on the reads behind it.
    settled: FxHashMap<FactId, FactOutcome>,
    /// The cycles that are being solved again. Their members are derived in place, and keep their keys.
    outdated_cycles: FxHashSet<Key>,
    /// The new key under which a cycle is about to be solved.
    solver: Option<Key>,
}

fn state(db: &dyn EngineDb) -> std::cell::RefMut<'_, State> {
    db.derivations().0.borrow_mut()
}

/// Runs its function when it is dropped, as it is by cancellation too.
struct OnExit<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnExit<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

/// For any other query that a derivation can cause to run, and that reads facts. While the guard
/// lives, reads get final values only.
#[must_use]
pub(in crate::run) fn outside_derivations(db: &dyn EngineDb) -> impl Sized {
    let mut outer = std::mem::take(&mut *state(db));
    OnExit(move || *state(db) = std::mem::take(&mut outer))
}

pub(super) enum Value {
    Final(FactOutcome),
    /// Only a derivation in the same cycle gets this.
    Provisional(FactOutcome),
}

pub(super) fn read(db: &dyn EngineDb, id: FactId) -> Value {
    let value = find(db, id);
    if let Value::Final(Err(why)) | Value::Provisional(Err(why)) = &value {
        state(db).failure = Some(why.clone());
    }
    value
}

fn find(db: &dyn EngineDb, id: FactId) -> Value {
    let keys = FactKeys::of(db, id);
    loop {
        if let Some(value) = read_without_query(db, id) {
            return value;
        }
        let is_in_place = keys.cycle().is_some_and(|key| is_outdated(db, key));
        let memo = if is_in_place { None } else { fetch(db, id, keys.current()) };
        let outcome = match memo {
            Some(memo) => memo.outcome_of(id),
            None => with_stack(|| derive_in_place(db, id)),
        };
        // Otherwise the fact is now open here, or another thread has given it a new key.
        if let Some(outcome) = outcome {
            return Value::Final(outcome);
        }
    }
}

fn read_without_query(db: &dyn EngineDb, id: FactId) -> Option<Value> {
    let mut state = state(db);
    let reader = state.running?;
    let node = state.search.find(id);
    let value = match node {
        Some(node) => Value::Provisional(state.search.read(reader, node)),
        None => Value::Final(state.settled.get(&id)?.clone()),
    };
    let unread_memo = node.and_then(|node| state.search.unread_memo(node).take());
    drop(state);
    internal::note(db, id.question());
    // If salsa made the memo while it verified another, no query depends on it yet.
    if let Some(key) = unread_memo {
        fetch(db, id, key);
    }
    Some(value)
}

fn is_outdated(db: &dyn EngineDb, cycle: Key) -> bool {
    state(db).outdated_cycles.contains(&cycle)
}

enum Memo {
    One(FactOutcome),
    Cycle(FxHashMap<FactId, FactOutcome>),
    Void,
}

impl Memo {
    fn outcome_of(&self, id: FactId) -> Option<FactOutcome> {
        match self {
            Self::One(outcome) => Some(outcome.clone()),
            Self::Cycle(members) => members.get(&id).cloned(),
            Self::Void => None,
        }
    }
}

/// A void memo must pass on every change of what it read.
impl PartialEq for Memo {
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Self::One(a), Self::One(b)) if a == b)
    }
}

/// A fact, and the key under which it is looked for.
#[derive(Clone, Copy)]
struct Lookup(FactId, Key);

impl Lookup {
    fn key(self, _: &dyn EngineDb) -> Key {
        self.1
    }

    fn of_key(db: &dyn EngineDb, key: Key) -> Self {
        Self(FactId::of_key(db, key), key)
    }
}

query!(
    /// Re-runs when something that its derivation read changed, or the package's exports did. For a
    /// member of a cycle, that is anything that any member read.
    #[query(key = Key, within = lookup.0.question(), cycle_initial = refuse)]
    fn fact(db: &dyn EngineDb, lookup: Lookup) -> Memo {
        internal::read_clock(db);
        execute(db, lookup)
    }
);

struct Refused;

/// Salsa calls this before it records anything about the cycle. It unwinds no further than [`fetch`].
fn refuse(_: &dyn EngineDb, _: salsa::Id, _: Option<&Memo>, _: Key) -> Memo {
    resume_unwind(Box::new(Refused))
}

/// `None` if the key's query is waiting for this one, on any thread.
fn fetch(db: &dyn EngineDb, id: FactId, key: Key) -> Option<&Memo> {
    with_stack(|| match catch_unwind(AssertUnwindSafe(|| fact(db, Lookup(id, key)))) {
        Ok(memo) => Some(memo),
        Err(payload) if payload.is::<Refused>() => None,
        Err(payload) => resume_unwind(payload),
    })
}

fn execute(db: &dyn EngineDb, Lookup(id, key): Lookup) -> Memo {
    let keys = FactKeys::of(db, id);
    let mut outer = std::mem::take(&mut state(db).settled);
    let _restore = OnExit(|| state(db).settled = std::mem::take(&mut outer));
    if state(db).solver.take_if(|solver| *solver == key).is_some() {
        let component = visit(db, id, keys, Some(key));
        return component.map_or(Memo::Void, |component| publish(db, id, key, component));
    }
    // Any other key serves once, since its fact may be gone by now.
    if key != keys.current() {
        return Memo::Void;
    }
    let memo = answer(db, id, keys, key);
    if matches!(memo, Memo::Void) {
        keys.replace_current(db);
    }
    memo
}

/// The memo for a fact's current key.
fn answer(db: &dyn EngineDb, id: FactId, keys: &FactKeys, key: Key) -> Memo {
    let cycle = keys.cycle();
    if let Some(outcome) = cycle.and_then(|cycle| look_up_in_cycle(db, id, cycle)) {
        return Memo::One(outcome);
    }
    if state(db).search.find(id).is_some() {
        return Memo::Void;
    }
    if let Some(outdated) = cycle {
        return solve_again(db, id, keys, outdated);
    }
    let Some(component) = visit(db, id, keys, Some(key)) else { return Memo::Void };
    if component.others.is_empty() || db.store().frozen {
        return publish(db, id, key, component);
    }
    // This key has readers, whom a change of the other members must not reach.
    let outdated = keys.unused(db);
    keys.set_cycle(outdated);
    for &(member, _) in &component.others {
        FactKeys::of(db, member).set_cycle(outdated);
    }
    solve_again(db, id, keys, outdated)
}

fn look_up_in_cycle(db: &dyn EngineDb, id: FactId, cycle: Key) -> Option<FactOutcome> {
    match fetch(db, id, cycle)? {
        Memo::Cycle(members) => members.get(&id).cloned(),
        Memo::One(_) | Memo::Void => None,
    }
}

fn solve_again(db: &dyn EngineDb, id: FactId, keys: &FactKeys, outdated: Key) -> Memo {
    let is_first = state(db).outdated_cycles.insert(outdated);
    let _restore = OnExit(|| {
        if is_first {
            state(db).outdated_cycles.remove(&outdated);
        }
    });
    let solver = keys.unused(db);
    state(db).solver = Some(solver);
    let outcome = fetch(db, id, solver).and_then(|memo| memo.outcome_of(id));
    keys.forget_cycle(|cycle| *cycle == outdated);
    outcome.map_or(Memo::Void, Memo::One)
}

/// Makes the memo for `key`, and tells the members of a cycle where it is.
fn publish(db: &dyn EngineDb, id: FactId, key: Key, component: Component) -> Memo {
    let Component { first, others } = component;
    if others.is_empty() {
        return Memo::One(first);
    }
    let members = FxHashMap::from_iter(others.into_iter().chain([(id, first)]));
    for &member in members.keys() {
        FactKeys::of(db, member).set_cycle(key);
    }
    Memo::Cycle(members)
}

/// `None` if the fact stays open.
fn derive_in_place(db: &dyn EngineDb, id: FactId) -> Option<FactOutcome> {
    internal::note(db, id.question());
    let Component { first, others } = visit(db, id, FactKeys::of(db, id), None)?;
    for (member, outcome) in others.into_iter().chain([(id, first.clone())]) {
        FactKeys::of(db, member).forget_cycle(|cycle| is_outdated(db, *cycle));
        let mut state = state(db);
        if state.running.is_some() {
            state.settled.insert(member, outcome);
        }
    }
    Some(first)
}

/// Derives a fact under `key` or in place, and settles its component. `None` if it stays open.
fn visit(db: &dyn EngineDb, id: FactId, keys: &FactKeys, key: Option<Key>) -> Option<Component> {
    let root = state(db).search.open(id);
    let settled = catch_unwind(AssertUnwindSafe(|| {
        run(db, root, id, key.is_some());
        settle(db, root)
    }));
    let component = settled.unwrap_or_else(|payload| {
        state(db).search.drop_from(root);
        resume_unwind(payload)
    });
    let Some(component) = component else {
        *state(db).search.unread_memo(root) = key;
        return None;
    };
    // If its cycle was solved meanwhile, this search may have seen only a part of that.
    let cycle = keys.cycle().filter(|&cycle| !is_outdated(db, cycle));
    Some(match cycle.and_then(|cycle| look_up_in_cycle(db, id, cycle)) {
        Some(first) => Component { first, others: Vec::new() },
        None => component,
    })
}

fn settle(db: &dyn EngineDb, root: usize) -> Option<Component> {
    loop {
        let step = state(db).search.step(root, |id| id.question().spelled(db.store()));
        match step {
            Step::Wait => return None,
            Step::Derive(node, id) => run(db, node, id, false),
            Step::GiveUp(id) => {
                let why = never_settles(db, id);
                state(db).search.fail(root, &why);
            }
            Step::Close => return Some(state(db).search.close(root)),
        }
    }
}

/// One derivation. Only the first in a fact's own query uses the trace, and only one that saw final
/// values alone goes into the next trace, which pairs its reads with their final digests.
fn run(db: &dyn EngineDb, node: usize, id: FactId, is_traced: bool) {
    db.unwind_if_revision_cancelled();
    let _home = internal::answers(db, id.question());
    let outer = state(db).running.replace(node);
    let mut outer_failure = state(db).failure.take();
    let _restore = OnExit(|| {
        let mut state = state(db);
        state.running = outer;
        state.failure = outer_failure.take();
    });
    let outcome = derive(db, id, is_traced);
    let mut state = state(db);
    // A declaration with errors passes a failure on too, since that of a cycle is every member's.
    let outcome = state.failure.take().map_or(outcome, Err);
    if !is_traced || state.search.has_read_open_fact(node) {
        // This leaves the question without edges.
        db.reader().mark_restored();
    }
    state.search.set(node, outcome);
}
