#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::removal::with_its_lines;

/// The `SA5004` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA5004", include_str!("doc.md"))
        .with_alias("spinselect")
        .in_group("staticcheck")
        .on_for_stmt(run)
}

fn run<'a>(pass: &mut Pass<'a>, repeat: ForStmt<'a>) {
    if repeat.child_nodes().count() == 1
        && let Some(only) = repeat.body().stmts().next().filter(|it| it.next_sibling().is_none())
        && let Some(select) = only.cast::<SelectStmt>()
        && let Some(default) = select.clauses().find(|clause| clause.first_child().is_none())
    {
        pass.report(default, "this empty default makes the loop spin instead of wait")
            .fix(Fix::new("Remove the default").remove(with_its_lines(default.node())));
    }
}
