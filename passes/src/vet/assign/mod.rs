#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::effects::has_effects;
use crate::shared::removal::with_its_lines;

/// The `assign` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("assign", include_str!("doc.md")).in_group("vet").on_assign_stmt(run)
}

fn run(pass: &mut Pass<'_>, assignment: AssignStmt<'_>) {
    if assignment.operator() != Some(TokenKind::Assign) {
        return;
    }
    let pairs = assignment.targets().zip(assignment.values());
    if !pairs.clone().any(is_idle) || assignment.targets().count() != assignment.values().count() {
        return;
    }
    let (idle, kept): (Vec<_>, Vec<_>) = pairs.partition(|&pair| is_idle(pair));
    let fix = Fix::new("Remove the self-assignment");
    let fix = if kept.is_empty() {
        fix.remove(with_its_lines(*assignment))
    } else {
        let (targets, values): (Vec<_>, Vec<_>) =
            kept.iter().map(|(target, value)| (target.source_text(), value.source_text())).unzip();
        fix.replace(assignment, format!("{} = {}", targets.join(", "), values.join(", ")))
    };
    let names = Vec::from_iter(idle.iter().map(|(target, _)| target.to_string())).join(", ");
    pass.report(assignment, format!("assigning {names} to itself does nothing")).fix(fix);
}

/// Assigning an element of a map to itself creates it, so that does something.
fn is_idle<'a>((target, value): (Node<'a>, Node<'a>)) -> bool {
    target.looks_like(value) && !has_effects(target) && !may_be_map_element(target)
}

fn may_be_map_element(target: Node<'_>) -> bool {
    target.unparen().cast::<IndexExpr>().is_some_and(|element| {
        let container = element.operand().ty().map(|ty| ty.underlying().kind());
        matches!(container, None | Some(TypeKind::Map(..) | TypeKind::Unknown))
    })
}
