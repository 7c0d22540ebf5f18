//! Where a program starts.

use gosift_engine::index::{IndexedPackage, Item, Program};
use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

/// What counts besides `main`.
#[derive(Clone, Copy)]
pub(super) struct Entries {
    pub(super) tests: bool,
    pub(super) exported: bool,
}

/// Why code can run without any caller in the index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entry {
    Main,
    Initializer,
    Test,
    Exported,
    OutsideGo,
}

impl Entry {
    pub(super) fn account(self) -> &'static str {
        match self {
            Self::Main => "is where a program starts",
            Self::Initializer => "runs when its package is initialized",
            Self::Test => "is run by go test",
            Self::Exported => "can be used by importers",
            Self::OutsideGo => "can be used by assembly, C or the linker",
        }
    }
}

fn main_of(package: IndexedPackage<'_>) -> Option<Item<'_>> {
    package.item("main").filter(|it| package.name() == "main" && it.kind() == ObjectKind::Func)
}

fn is_in_test(item: Item<'_>) -> bool {
    item.file().is_some_and(|file| file.is_test())
}

fn is_internal(package: IndexedPackage<'_>) -> bool {
    package.path().split('/').any(|element| element == "internal")
}

impl Entries {
    /// Whether an item is part of the program.
    pub(super) fn includes(self, item: Item<'_>) -> bool {
        self.tests || !is_in_test(item)
    }

    pub(super) fn of(self, program: &Program) -> Vec<(Item<'_>, Entry)> {
        let is_library = program.packages().all(|package| main_of(package).is_none());
        // A package main without that function is a plug-in.
        let is_public = |package: IndexedPackage<'_>| match package.name() {
            _ if !package.is_selected() => false,
            "main" => main_of(package).is_none(),
            _ => (self.exported || is_library) && !is_internal(package),
        };
        let is_start = |&package: &IndexedPackage<'_>| {
            main_of(package).is_some()
                || is_public(package)
                || (self.tests && package.files().any(|file| file.is_test()))
        };
        let linked = self.with_imports(program.packages().filter(is_start).collect());
        let mut entries =
            Vec::from_iter(program.packages().filter_map(main_of).map(|it| (it, Entry::Main)));
        for package in program.packages() {
            let (is_linked, is_public) = (linked.contains(&package), is_public(package));
            let items = package.items().filter(|&item| self.includes(item));
            entries.extend(
                items.filter_map(|item| Some((item, entry_of(item, is_linked, is_public)?))),
            );
        }
        entries
    }

    fn with_imports<'p>(
        self,
        mut pending: Vec<IndexedPackage<'p>>,
    ) -> FxHashSet<IndexedPackage<'p>> {
        let mut linked = FxHashSet::default();
        while let Some(package) = pending.pop() {
            if linked.insert(package) {
                pending
                    .extend(package.imports().chain(package.test_imports().filter(|_| self.tests)));
            }
        }
        linked
    }
}

fn entry_of(item: Item<'_>, is_linked: bool, is_public: bool) -> Option<Entry> {
    let (kind, name) = (item.kind(), item.name());
    let is_test = || ["Test", "Benchmark", "Fuzz", "Example"].iter().any(|it| name.starts_with(it));
    match kind {
        _ if item.is_used_outside_go() => Some(Entry::OutsideGo),
        ObjectKind::Method | ObjectKind::Field => None,
        ObjectKind::Func if is_in_test(item) && is_test() => Some(Entry::Test),
        _ if is_public && item.is_exported() && !is_in_test(item) => Some(Entry::Exported),
        ObjectKind::Func if is_linked && name == "init" => Some(Entry::Initializer),
        ObjectKind::Var if is_linked => Some(Entry::Initializer),
        _ => None,
    }
}
