//! Which functions can run, by rapid type analysis.
//!
//! A function runs if running code calls it or takes it as a value. A method can also be called
//! dynamically once its type is *exposed*: a value of it gets into an interface, alone or inside
//! another. Reflection can then call its exported methods, and the others run if running code calls
//! a like method of an interface. The search is breadth first, so each path is a shortest one.

use std::collections::VecDeque;
use std::collections::hash_map::Entry as Slot;

use gosift_engine::index::{Item, LinkKind, Program};
use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entries::{Entries, Entry};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State<'p> {
    /// A function, or a variable's initializer, can run. A method of an interface is called.
    Runs(Item<'p>),
    /// Unknown code can have values of a type, or of the types in a function's or variable's.
    Exposed(Item<'p>),
}

#[derive(Clone, Copy)]
enum Cause<'p> {
    Entry(Entry),
    /// With the words that lead from the earlier state's item to this one's.
    After(State<'p>, &'static str),
}

pub(super) struct Liveness<'p> {
    program: &'p Program,
    entries: Entries,
    causes: FxHashMap<State<'p>, Cause<'p>>,
    pending: VecDeque<State<'p>>,
    /// The unexported methods of interfaces that are called, by package and name.
    called: FxHashMap<(&'p str, &'p str), Vec<Item<'p>>>,
    /// The unexported methods of exposed types that wait for such a call, likewise.
    waiting: FxHashMap<(&'p str, &'p str), Vec<Item<'p>>>,
    by_name: Option<FxHashMap<&'p str, Vec<Item<'p>>>>,
    guessed: FxHashSet<&'p str>,
}

impl<'p> Liveness<'p> {
    pub(super) fn new(program: &'p Program, entries: Entries) -> Self {
        let mut liveness = Self {
            program,
            entries,
            causes: FxHashMap::default(),
            pending: VecDeque::new(),
            called: FxHashMap::default(),
            waiting: FxHashMap::default(),
            by_name: None,
            guessed: FxHashSet::default(),
        };
        for (item, entry) in entries.of(program) {
            if item.kind() != ObjectKind::Type {
                liveness.reach(State::Runs(item), Cause::Entry(entry));
            }
            if matches!(entry, Entry::Exported | Entry::OutsideGo) {
                liveness.reach(State::Exposed(item), Cause::Entry(entry));
            }
        }
        while let Some(state) = liveness.pending.pop_front() {
            match state {
                State::Runs(method) if method.is_abstract() => liveness.dispatch(method),
                State::Runs(item) => liveness.run(item),
                State::Exposed(item) => liveness.expose(item),
            }
        }
        liveness
    }

    pub(super) fn runs(&self, item: Item<'p>) -> bool {
        self.causes.contains_key(&State::Runs(item))
    }

    /// From an entry to `item`, each with a sentence. It is empty if the item cannot run.
    pub(super) fn path_to(&self, item: Item<'p>) -> Vec<(Item<'p>, String)> {
        let (mut path, mut state) = (Vec::new(), State::Runs(item));
        while let Some(&cause) = self.causes.get(&state) {
            let (State::Runs(item) | State::Exposed(item)) = state;
            match cause {
                Cause::Entry(entry) => {
                    path.push((item, format!("{item} {}", entry.account())));
                    break;
                }
                Cause::After(earlier @ (State::Runs(from) | State::Exposed(from)), words) => {
                    path.push((item, format!("{} {words} {item}", from.local_name())));
                    state = earlier;
                }
            }
        }
        path.reverse();
        path
    }

    fn reach(&mut self, state: State<'p>, cause: Cause<'p>) {
        let (State::Runs(item) | State::Exposed(item)) = state;
        if item.package().is_some()
            && self.entries.includes(item)
            && let Slot::Vacant(slot) = self.causes.entry(state)
        {
            slot.insert(cause);
            self.pending.push_back(state);
        }
    }

    fn run(&mut self, item: Item<'p>) {
        let after = |words| Cause::After(State::Runs(item), words);
        let is_unclear = item.has_errors() || item.unresolved_names().next().is_some();
        for link in item.links() {
            let target = link.item();
            if link.is(LinkKind::Call) {
                self.reach(State::Runs(target), after("calls"));
            } else if link.is(LinkKind::Value) {
                self.reach(State::Runs(target), after("takes the value of"));
            } else if link.is(LinkKind::InstanceCall) {
                self.reach(State::Runs(target), after("instantiates code that calls"));
            }
            if link.is(LinkKind::Conversion) {
                self.reach(
                    State::Exposed(target),
                    after("puts into an interface a value with type"),
                );
            } else if is_unclear {
                self.reach(State::Exposed(target), after("is not fully understood, and names"));
            }
        }
        for name in item.unresolved_names() {
            for function in self.newly_guessed(name) {
                self.reach(State::Runs(function), after("is not fully understood, and may call"));
            }
        }
    }

    fn newly_guessed(&mut self, name: &'p str) -> Vec<Item<'p>> {
        let by_name = self.by_name.get_or_insert_with(|| {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            let is_function =
                |it: &Item<'_>| matches!(it.kind(), ObjectKind::Func | ObjectKind::Method);
            for item in self.program.items().filter(is_function) {
                all.entry(item.name()).or_default().push(item);
            }
            all
        });
        by_name.get(name).filter(|_| self.guessed.insert(name)).cloned().unwrap_or_default()
    }

    fn expose(&mut self, item: Item<'p>) {
        let after = |words| Cause::After(State::Exposed(item), words);
        for link in item.links().filter(|link| link.is(LinkKind::Part)) {
            self.reach(State::Exposed(link.item()), after("lets reflection reach"));
        }
        for method in item.method_set().filter(|method| !method.is_abstract()) {
            let name = (method.package_path(), method.name());
            let mut calls = self.called.get(&name).into_iter().flatten();
            if method.is_exported() {
                self.reach(State::Runs(method), after("has the exported method"));
                self.reach(State::Exposed(method), after("has the exported method"));
            } else if let Some(&call) = calls.find(|call| call.is_method_like(method)) {
                self.reach(State::Runs(method), Cause::After(State::Runs(call), "may stand for"));
            } else {
                self.waiting.entry(name).or_default().push(method);
            }
        }
    }

    fn dispatch(&mut self, call: Item<'p>) {
        if call.is_exported() {
            return;
        }
        let name = (call.package_path(), call.name());
        self.called.entry(name).or_default().push(call);
        let waiting = self.waiting.entry(name).or_default();
        for method in Vec::from_iter(waiting.extract_if(.., |method| call.is_method_like(*method)))
        {
            self.reach(State::Runs(method), Cause::After(State::Runs(call), "may stand for"));
        }
    }
}
