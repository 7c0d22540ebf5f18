#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::locals::is_in_example;

/// The `SA9003` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9003", include_str!("doc.md"))
        .with_alias("emptybranch")
        .in_group("staticcheck")
        .opt_in()
        .on_if_stmt(run)
}

fn run(pass: &mut Pass<'_>, statement: IfStmt<'_>) {
    let is_empty = |branch: Node<'_>| branch.first_child().is_none();
    let otherwise = statement.otherwise();
    // An empty first branch before an `else` that does something is a way to skip that.
    let first =
        (is_empty(*statement.body()) && otherwise.is_none_or(is_empty)).then_some(*statement);
    for branch in first.into_iter().chain(otherwise.filter(|&it| is_empty(it))) {
        if !is_in_example(branch) && !pass.file().is_generated() {
            pass.report(branch, "this branch is empty");
        }
    }
}
