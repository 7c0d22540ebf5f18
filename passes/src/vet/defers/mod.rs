#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `defers` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("defers", include_str!("doc.md")).in_group("vet").on_defer_stmt(run)
}

fn run(pass: &mut Pass<'_>, statement: DeferStmt<'_>) {
    for node in statement.call().walk(|node| node.kind() != NodeKind::FuncLit) {
        if node.callee().is_some_and(|callee| callee.is("time", "Since")) {
            let message = if node == statement.call() {
                "deferring time.Since measures a duration that nothing receives"
            } else {
                "time.Since runs now, not when the deferred call does; wrap that call in a function"
            };
            pass.report(node, message);
        }
    }
}
