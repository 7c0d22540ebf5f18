#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use crate::shared::effects::{has_effects, may_be_map_element};
use crate::shared::removal::{required_use, with_its_lines};

/// The `assign` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("assign", include_str!("doc.md"))
        .in_group("vet")
        .provides::<UsedElsewhere>()
        .on_assign_stmt(run)
}

fn run<'a>(pass: &mut Pass<'a>, assignment: AssignStmt<'a>) {
    if !is_self_assignment(assignment) {
        return;
    }
    let used = pass.result::<UsedElsewhere>(assignment.declaration().node());
    // A label needs a statement, and a variable needs a use.
    let is_labeled = assignment.parent().is_some_and(|it| it.kind() == NodeKind::LabeledStmt);
    let must_stay = |value: Node<'a>| {
        is_labeled || value.descendants().filter_map(required_use).any(|it| !used.contains(&it))
    };
    let (mut names, mut targets, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for (target, value) in assignment.targets().zip(assignment.values()) {
        if !is_idle((target, value)) {
            targets.push(target.source_text());
            values.push(value.source_text());
            continue;
        }
        names.push(target.to_string());
        if must_stay(value) {
            targets.push("_".into());
            values.push(value.source_text());
        }
    }
    let fix = Fix::new("Remove the self-assignment");
    let fix = if targets.is_empty() {
        fix.remove(with_its_lines(*assignment))
    } else {
        fix.replace(assignment, format!("{} = {}", targets.join(", "), values.join(", ")))
    };
    let message = format!("assigning {} to itself does nothing", names.join(", "));
    pass.report(assignment, message).fix(fix);
}

fn is_self_assignment(assignment: AssignStmt<'_>) -> bool {
    assignment.operator() == Some(TokenKind::Assign)
        && assignment.targets().zip(assignment.values()).any(is_idle)
        && assignment.targets().count() == assignment.values().count()
}

/// The variables that a declaration uses outside its self-assignments, which may all be removed.
struct UsedElsewhere;

impl Shared for UsedElsewhere {
    type Output<'a> = FxHashSet<Object<'a>>;

    fn compute<'a>(_: &mut Pass<'a>, root: Node<'a>) -> Self::Output<'a> {
        let nodes = root.walk(|node| !node.cast().is_some_and(is_self_assignment));
        nodes.filter_map(required_use).collect()
    }
}

/// Assigning an element of a map to itself creates it, so that does something.
fn is_idle<'a>((target, value): (Node<'a>, Node<'a>)) -> bool {
    target.looks_like(value) && !has_effects(target) && !may_be_map_element(target)
}
