#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::called_builtin;
use crate::shared::purity::{self, is_pure};

/// The `SA4018` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4018", include_str!("doc.md"))
        .with_alias("selfassignment")
        .in_group("staticcheck")
        .yields_to("assign")
        .requires(purity::analyzer)
        .on_nodes_where(
            &[NodeKind::AssignStmt],
            |node| repeated_targets(node).next().is_some(),
            run,
        )
}

fn repeated_targets(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let assignment =
        node.cast::<AssignStmt>().filter(|it| it.operator() == Some(TokenKind::Assign));
    let pairs = assignment.into_iter().flat_map(|it| it.targets().zip(it.values()));
    pairs.filter(|&(target, value)| target.looks_like(value)).map(|(target, _)| target)
}

fn run<'a>(pass: &mut Pass<'a>, assignment: Node<'a>) {
    for target in repeated_targets(assignment) {
        let is_steady = |part: Node<'a>| match part.kind() {
            NodeKind::CallExpr => {
                matches!(called_builtin(part), Some(Builtin::Len | Builtin::Cap))
                    || part.callee().is_some_and(|callee| is_pure(pass, callee))
            }
            _ => part.operator() != Some(TokenKind::Arrow),
        };
        if target.descendants().all(is_steady) && !pass.file().is_generated() {
            pass.report(assignment, format!("{target} is assigned to itself"));
        }
    }
}
