#![doc = include_str!("doc.md")]

mod usage;

use gosift_engine::ProgramPass;
use gosift_engine::index::{Item, Program};
use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::reachability::noun;
use usage::Usage;

const NAME: &str = "unusedexport";

static METHODS: Flag<bool> = Flag::new("methods", "false", "also report exported methods");
static FIELDS: Flag<bool> = Flag::new("fields", "false", "also report exported fields");

/// The `unusedexport` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new(NAME, include_str!("doc.md"))
        .opt_in()
        .needs_all_targets()
        .with_flag(&METHODS)
        .with_flag(&FIELDS)
        .on_program(run)
}

fn run<'p>(pass: &mut ProgramPass<'p>, program: &'p Program) {
    if !program.is_complete() {
        return;
    }
    let (methods, fields) = (*pass.flag(&METHODS), *pass.flag(&FIELDS));
    let usage = Usage::new(program, methods);
    // The members of an unused type go with it.
    let types = || program.items().filter(|&it| it.kind() == ObjectKind::Type && usage.has(it));
    let mut members = FxHashSet::<Item<'_>>::default();
    members.extend(
        types().filter(|_| methods).flat_map(Item::method_set).filter(|it| !it.is_abstract()),
    );
    let is_plain_field =
        |it: &Item<'_>| it.kind() == ObjectKind::Field && !it.is_embedded() && !it.has_tag();
    members.extend(types().filter(|_| fields).flat_map(Item::members).filter(is_plain_field));
    for item in program.items().filter(|&item| item.is_exported() && !usage.has(item)) {
        let is_member = matches!(item.kind(), ObjectKind::Method | ObjectKind::Field);
        if let Some(location) = item.location().filter(|_| !is_member || members.contains(&item)) {
            let (noun, name) = (noun(item.kind()), item.local_name());
            pass.report(location, format!("exported {noun} `{name}` is not used in the workspace"));
        }
    }
}
