mod entries;
mod liveness;

use gosift_engine::ProgramPass;
use gosift_engine::index::{Item, Program};
use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use entries::Entries;
use liveness::Liveness;

static TESTS: Flag<bool> = Flag::new("tests", "false", "count what tests reach as alive");
static EXPORTED: Flag<bool> =
    Flag::new("exported", "false", "count what the packages' importers could reach as alive");

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("deadcode", include_str!("doc.md"))
        .in_group("style")
        .yields_to("U1000")
        .needs_all_targets()
        .with_flag(&TESTS)
        .with_flag(&EXPORTED)
        .on_program(run)
}

fn run<'p>(pass: &mut ProgramPass<'p>, program: &'p Program) {
    if !program.is_complete() {
        return;
    }
    let entries = Entries { tests: *pass.flag(&TESTS), exported: *pass.flag(&EXPORTED) };
    let liveness = Liveness::new(program, entries);
    if let Some(item) = pass.questioned() {
        for (step, account) in liveness.path_to(item) {
            if let Some(location) = step.location() {
                pass.explain(location, account);
            }
        }
        return;
    }
    let mut markers = Markers::default();
    for item in program.items().filter(|&item| is_candidate(item) && entries.includes(item)) {
        if !liveness.runs(item)
            && !markers.has(item)
            && let Some(location) = item.location()
        {
            let noun = if item.kind() == ObjectKind::Method { "method" } else { "function" };
            pass.report(location, format!("{noun} `{}` is unreachable", item.local_name()));
        }
    }
}

fn is_candidate(item: Item<'_>) -> bool {
    matches!(item.kind(), ObjectKind::Func | ObjectKind::Method)
        && !item.is_abstract()
        && item.name() != "_"
        && item.file().is_some_and(|file| !file.is_generated())
}

/// Finds the methods that only make their types members of interfaces, and are not meant to be called.
#[derive(Default)]
struct Markers<'p> {
    /// For each type, the names of the methods that its interfaces ask for.
    wanted: FxHashMap<Item<'p>, FxHashSet<&'p str>>,
}

impl<'p> Markers<'p> {
    fn has(&mut self, method: Item<'p>) -> bool {
        let receiver = || method.package()?.item(method.local_name().split_once('.')?.0);
        let names = |ty: &Item<'p>| {
            ty.interfaces().into_iter().flat_map(Item::method_set).map(Item::name).collect()
        };
        method.is_empty_function()
            && !method.is_exported()
            && receiver().is_some_and(|ty| {
                self.wanted.entry(ty).or_insert_with_key(names).contains(method.name())
            })
    }
}
