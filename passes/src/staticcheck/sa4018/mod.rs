#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::effects::may_be_map_element;
use crate::shared::read_only::{self, is_repeatable};

/// The `SA4018` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4018", include_str!("doc.md"))
        .with_alias("selfassignment")
        .in_group("staticcheck")
        .yields_to("assign")
        .requires(read_only::analyzer)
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
        if !may_be_map_element(target) && is_repeatable(pass, target) && !pass.file().is_generated()
        {
            pass.report(assignment, format!("{target} is assigned to itself"));
        }
    }
}
