#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `waitgroup` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("waitgroup", include_str!("doc.md"))
        .in_group("vet")
        .on_calls_to(&["(*sync.WaitGroup).Add"], run)
}

/// Later in a goroutine, an `Add` may well be covered by a count that the goroutine already holds.
fn run(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    use NodeKind::{BlockStmt, CallExpr, ExprStmt, FuncLit, GoStmt};
    let context = call.ancestors().take(5).map(|node| node.kind());
    if context.eq([ExprStmt, BlockStmt, FuncLit, CallExpr, GoStmt])
        && call.ancestors().nth(1).and_then(|body| body.first_child()) == call.parent()
    {
        let message =
            "Wait may return before this Add runs; call Add before starting the goroutine";
        pass.report(call.fun().next_token(), message);
    }
}
