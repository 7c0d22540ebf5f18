#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA4011` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4011", include_str!("doc.md"))
        .with_alias("idlebreak")
        .in_group("staticcheck")
        .on_nodes(&[NodeKind::SwitchStmt, NodeKind::SelectStmt], run)
}

fn run<'a>(pass: &mut Pass<'a>, statement: Node<'a>) {
    let around = statement
        .parent()
        .and_then(|body| body.parent())
        .filter(|_| statement.role() == Role::Stmts);
    if !around.is_some_and(|it| matches!(it.kind(), NodeKind::ForStmt | NodeKind::RangeStmt)) {
        return;
    }
    let name = if statement.kind() == NodeKind::SelectStmt { "select" } else { "switch" };
    for last in
        statement.child_nodes().filter(|it| it.role() == Role::Clauses).filter_map(last_statement)
    {
        let ends = match last.cast::<IfStmt>() {
            Some(choice) => {
                [last_statement(*choice.body()), choice.otherwise().and_then(last_statement)]
            }
            None => [Some(last), None],
        };
        for end in ends.into_iter().flatten() {
            if end.operator() == Some(TokenKind::Break) && end.first_child().is_none() {
                pass.report(
                    end,
                    format!(
                        "this leaves only the {name}, which ends here anyway, and not the loop"
                    ),
                );
            }
        }
    }
}

fn last_statement(block: Node<'_>) -> Option<Node<'_>> {
    block.child_nodes().last().filter(|last| last.role() == Role::Stmts)
}
