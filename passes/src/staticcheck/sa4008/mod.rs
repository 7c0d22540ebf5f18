#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::cfg::{call_of, is_known_exit, may_never_return, never_returns};
use crate::shared::locals::local_variable;
use crate::shared::origins::function_of;
use crate::ssa::{self, Op};

/// The `SA4008` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4008", include_str!("doc.md"))
        .with_alias("stuckloop")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_nodes_where(
            &[NodeKind::ForStmt],
            |node| may_be_stuck(node, &may_never_return).is_some(),
            run,
        )
}

/// How far down the last statements of a body are searched for a way to its end.
const MAX_DEPTH: usize = 8;

/// The condition of `for i := ...; i < n; j++`, if `j` is not `i` or the step may be out of reach.
fn may_be_stuck<'a>(
    node: Node<'a>,
    stops: &dyn Fn(CallExpr<'a>) -> bool,
) -> Option<BinaryExpr<'a>> {
    let statement = node.cast::<ForStmt>()?;
    let (condition, step) =
        (statement.condition()?.cast::<BinaryExpr>()?, statement.post()?.cast::<IncDecStmt>()?);
    let mut targets = statement.init()?.cast::<AssignStmt>()?.targets();
    let variable = local_variable(targets.next()?)
        .filter(|&it| targets.next().is_none() && local_variable(condition.left()) == Some(it))?;
    (local_variable(step.operand()) != Some(variable)
        || may_not_end(*statement.body(), stops, MAX_DEPTH))
    .then_some(condition)
}

fn may_not_end<'a>(node: Node<'a>, stops: &dyn Fn(CallExpr<'a>) -> bool, depth: usize) -> bool {
    let inner = |node| depth > 0 && may_not_end(node, stops, depth - 1);
    let parts = |role| node.child_nodes().filter(move |child| child.role() == role);
    match Shape::of(node) {
        Shape::BlockStmt(_) | Shape::CaseClause(_) | Shape::CommClause(_) => parts(Role::Stmts)
            .any(|statement| match call_of(statement) {
                Some(call) if statement.next_sibling().is_some() => is_known_exit(call),
                _ => inner(statement),
            }),
        Shape::ReturnStmt(_) => true,
        Shape::BranchStmt(_) => {
            node.operator() != Some(TokenKind::Continue) || node.first_child().is_some()
        }
        Shape::IfStmt(choice) => choice.otherwise().is_some_and(inner) && inner(*choice.body()),
        Shape::ForStmt(statement) => statement.condition().is_none(),
        Shape::SelectStmt(_) => parts(Role::Clauses).all(inner),
        Shape::SwitchStmt(_) | Shape::TypeSwitchStmt(_) => {
            parts(Role::Clauses).any(|it| it.operator() == Some(TokenKind::Default))
                && parts(Role::Clauses).all(inner)
        }
        _ => call_of(node).is_some_and(stops),
    }
}

/// A variable that changes in a loop is a phi at its head, or lives in memory.
fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let Some(condition) = may_be_stuck(node, &|call| never_returns(pass, call)) else { return };
    let function = function_of(pass, node);
    let variable = condition.left();
    if function
        .value_of(variable)
        .is_some_and(|it| !matches!(it.op(), Op::Phi { .. } | Op::Load { .. }))
    {
        pass.report(
            condition,
            format!("{variable} has the same value each time that this is tested"),
        );
    }
}
