#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use crate::shared::expressions::Spelling;

/// The `SA4014` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4014", include_str!("doc.md"))
        .with_alias("repeatedcondition")
        .in_group("staticcheck")
        .on_if_stmt(run)
}

/// Takes a whole chain at once, from its last link back to one that may change something.
fn run<'a>(pass: &mut Pass<'a>, last: IfStmt<'a>) {
    if last.role() != Role::Otherwise
        || last.otherwise().is_some_and(|it| it.kind() == NodeKind::IfStmt)
    {
        return;
    }
    let previous = |link: &IfStmt<'a>| {
        link.parent().filter(|_| link.role() == Role::Otherwise)?.cast::<IfStmt>()
    };
    let links = std::iter::successors(Some(last), previous);
    let steady = links.take_while(|link| link.init().is_none() && is_steady(link.condition()));
    let conditions = Vec::from_iter(steady.map(|link| link.condition()));
    let mut firsts = FxHashMap::default();
    for &condition in conditions.iter().rev() {
        let (first, count) = firsts.entry(Spelling(condition)).or_insert((condition, 0));
        *count += 1;
        if *count == 2 {
            pass.report(
                condition,
                format!(
                    "{condition} was already false earlier in this chain, so this branch never runs"
                ),
            )
            .related(*first, "the earlier test");
        }
    }
}

fn is_steady(condition: Node<'_>) -> bool {
    !condition.descendants().any(|node| match node.kind() {
        NodeKind::CallExpr | NodeKind::FuncLit => true,
        NodeKind::UnaryExpr => matches!(node.operator(), Some(TokenKind::Arrow | TokenKind::And)),
        _ => false,
    })
}
