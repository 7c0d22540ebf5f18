#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use crate::shared::locals::{Exposure, is_overwritten, local_variable, near_nodes, own_nodes};
use crate::ssa::{self, Function, Op};

/// The `SA4009` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4009", include_str!("doc.md"))
        .with_alias("overwrittenargument")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_nodes_where(ssa::FUNCTIONS, |function| !first_overwritten(function).is_empty(), run)
}

/// The parameters whose first mention assigns to them, each as the target of that assignment.
fn first_overwritten(function: Node<'_>) -> Vec<Node<'_>> {
    let signature = function.child(Role::Signature).and_then(|it| it.cast::<FuncType>());
    let names =
        signature.into_iter().flat_map(|it| it.params().fields()).flat_map(|field| field.names());
    let mut unmentioned: SmallVec<[_; 8]> =
        names.filter_map(|name| local_variable(*name)).take(64).collect();
    let mut found = Vec::new();
    for node in own_nodes(function) {
        if unmentioned.is_empty() {
            break;
        }
        if let Some(variable) = node.used_object().filter(|it| it.kind() == ObjectKind::Param)
            && let Some(position) = unmentioned.iter().position(|&it| it == variable)
        {
            unmentioned.swap_remove(position);
            let mut rest = std::iter::successors(node.next_sibling(), TreeNode::next_sibling)
                .flat_map(near_nodes);
            if node.role() == Role::Targets
                && is_overwritten(node)
                && !rest.any(|it| it.used_object() == Some(variable))
            {
                found.push(node);
            }
        }
    }
    found
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let (function, exposure) = (pass.result::<Function>(node), Exposure::of(node));
    let targets = first_overwritten(node);
    for value in function.values() {
        if let Op::Param { variable } = value.op()
            && value.users().all(|user| user.is_dead_store())
            && let Some(&target) =
                targets.iter().find(|&&target| local_variable(target) == Some(variable))
            && !exposure.covers(target)
        {
            pass.report(
                value.node(),
                format!("the argument for {target} is overwritten before any use"),
            )
            .related(target, "it is overwritten here");
        }
    }
}
