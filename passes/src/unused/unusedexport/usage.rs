//! What the program's entry points use, directly or not.

use gosift_engine::index::{Item, LinkKind, Program};
use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::NAME;
use crate::unused::reachability::names_check;

pub(super) struct Usage<'p> {
    /// Otherwise an exported method is used with its type.
    separates_methods: bool,
    used: FxHashSet<Item<'p>>,
    /// What reflection can reach.
    exposed: FxHashSet<Item<'p>>,
    pending: Vec<Item<'p>>,
    pending_exposed: Vec<Item<'p>>,
}

impl<'p> Usage<'p> {
    pub(super) fn new(program: &'p Program, separates_methods: bool) -> Self {
        let (used, exposed, pending, pending_exposed) = Default::default();
        let mut usage = Self { separates_methods, used, exposed, pending, pending_exposed };
        let unresolved = FxHashSet::from_iter(program.items().flat_map(Item::unresolved_names));
        for item in program.items() {
            if is_entry(item) || unresolved.contains(item.name()) {
                usage.add(item);
            }
        }
        loop {
            if let Some(item) = usage.pending.pop() {
                usage.follow(item);
            } else if let Some(item) = usage.pending_exposed.pop() {
                usage.follow_exposed(item);
            } else {
                return usage;
            }
        }
    }

    pub(super) fn has(&self, item: Item<'p>) -> bool {
        self.used.contains(&item)
    }

    fn add(&mut self, item: Item<'p>) {
        if item.package().is_some() && self.used.insert(item) {
            self.pending.push(item);
        }
    }

    fn expose(&mut self, item: Item<'p>) {
        if item.package().is_some() && self.exposed.insert(item) {
            self.pending_exposed.push(item);
        }
    }

    fn follow(&mut self, item: Item<'p>) {
        for link in item.links() {
            if [LinkKind::Mention, LinkKind::Need, LinkKind::InstanceCall]
                .iter()
                .any(|&it| link.is(it))
            {
                self.add(link.item());
            }
            if link.is(LinkKind::Conversion) || item.has_errors() {
                self.expose(link.item());
            }
        }
        let separates_methods = self.separates_methods;
        let methods =
            item.method_set().filter(|method| !separates_methods || !method.is_exported());
        for other in methods.chain(item.next_constant()) {
            self.add(other);
        }
    }

    fn follow_exposed(&mut self, item: Item<'p>) {
        for link in item.links().filter(|link| link.is(LinkKind::Part)) {
            self.expose(link.item());
        }
        item.members().for_each(|member| self.add(member));
        for method in item.method_set().filter(|method| method.is_exported()) {
            self.add(method);
            self.expose(method);
        }
    }
}

fn is_entry(item: Item<'_>) -> bool {
    let Some((package, file)) = item.package().zip(item.file()) else { return false };
    let is_test =
        |name: &str| ["Test", "Benchmark", "Fuzz", "Example"].iter().any(|it| name.starts_with(it));
    let is_run = match (item.kind(), item.name()) {
        (_, "_") | (ObjectKind::Func, "init") => true,
        (ObjectKind::Func, "main") => package.name() == "main",
        (ObjectKind::Func, name) => file.is_test() && is_test(name),
        _ => false,
    };
    is_run
        || item.has_errors()
        || item.is_used_outside_go()
        || file.is_generated()
        || item.pragmas().any(|text| names_check(text, "lint:ignore", &[NAME]))
        || file.pragmas().any(|text| names_check(text, "lint:file-ignore", &[NAME]))
}
