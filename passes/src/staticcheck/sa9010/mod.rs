#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA9010` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9010", include_str!("doc.md"))
        .with_alias("uncalleddefer")
        .in_group("staticcheck")
        .on_defer_stmt(run)
}

fn run(pass: &mut Pass<'_>, statement: DeferStmt<'_>) {
    if let Some(call) = statement.call().unparen().cast::<CallExpr>()
        && call.ty().is_some_and(|ty| ty.as_signature().is_some())
    {
        pass.report(
            statement,
            format!(
                "this defers {} itself, and never calls the function that it returns",
                call.fun()
            ),
        );
    }
}
