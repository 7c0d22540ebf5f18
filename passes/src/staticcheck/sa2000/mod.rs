#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA2000` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA2000", include_str!("doc.md"))
        .with_alias("addingoroutine")
        .in_group("staticcheck")
        .yields_to("waitgroup")
        .on_calls_to(&["(*sync.WaitGroup).Add"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(mut first) = call.parent().filter(|it| it.kind() == NodeKind::ExprStmt) else {
        return;
    };
    while let Some(block) = first
        .parent()
        .filter(|it| it.kind() == NodeKind::BlockStmt && it.first_child() == Some(first))
    {
        first = block;
    }
    let context = first.ancestors().take(3).map(|node| node.kind());
    if context.eq([NodeKind::FuncLit, NodeKind::CallExpr, NodeKind::GoStmt])
        && first.parent().is_some_and(|it| it.role() == Role::Fun)
    {
        pass.report(
            call,
            "Wait may return before this Add runs; call Add before starting the goroutine",
        );
    }
}
