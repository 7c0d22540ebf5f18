mod entries;
mod liveness;

use gosift_engine::ProgramPass;
use gosift_engine::index::{Item, Program};
use gosift_engine::prelude::*;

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
    for item in program.items().filter(|&item| is_candidate(item) && entries.includes(item)) {
        if !liveness.runs(item)
            && !is_marker(item)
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

/// Such a method is there to make its type a member of an interface, and is not meant to be called.
fn is_marker(method: Item<'_>) -> bool {
    method.kind() == ObjectKind::Method
        && method.is_empty_function()
        && !method.is_exported()
        && !method.interfaces().is_empty()
}
