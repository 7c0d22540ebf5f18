#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA9001` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9001", include_str!("doc.md"))
        .with_alias("deferinrange")
        .in_group("staticcheck")
        .on_range_stmt(run)
}

fn is_over_channel(node: Node<'_>) -> bool {
    let over = node.cast::<RangeStmt>().and_then(|statement| statement.operand().ty()?.core());
    over.is_some_and(|ty| matches!(ty.kind(), TypeKind::Chan(..)))
}

fn run(pass: &mut Pass<'_>, statement: RangeStmt<'_>) {
    if !is_over_channel(*statement) {
        return;
    }
    let is_own = |node: Node<'_>| node.kind() != NodeKind::FuncLit;
    let body = statement.body();
    let defers = body.walk(|node| is_own(node) && !is_over_channel(node));
    let mut defers = defers.filter(|node| node.kind() == NodeKind::DeferStmt).peekable();
    let leaves = |node: Node<'_>| {
        node.kind() == NodeKind::ReturnStmt || node.operator() == Some(TokenKind::Break)
    };
    if defers.peek().is_some() && !body.walk(is_own).any(leaves) {
        for defer in defers {
            pass.report(
                defer,
                "this call is put off until the channel is closed and the function returns",
            );
        }
    }
}
