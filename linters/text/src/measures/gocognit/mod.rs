#![doc = include_str!("doc.md")]

mod recursion;

use gosift_engine::prelude::*;

use crate::shared::complexity::{Measure, is_else, is_logical, with_nesting};
use crate::shared::style_check;
use recursion::{Callees, is_recursive};

static LIMIT: Flag<i64> = Flag::new("min-complexity", "30", "The highest complexity allowed.");

pub(super) fn analyzer() -> Analyzer {
    style_check("gocognit", include_str!("doc.md"))
        .with_flag(&LIMIT)
        .summarizes::<Callees>()
        .on_func_decl(run)
}

fn run<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>) {
    let costs = with_nesting(*function, nests).map(|(node, depth)| cost(node, depth));
    let (own_cost, limit) = (costs.sum::<i64>(), *pass.flag(&LIMIT));
    // Below the limit recursion cannot matter, so no other function is read.
    if own_cost < limit {
        return;
    }
    let value = own_cost + i64::from(is_recursive(pass, function));
    let measure = Measure { adjective: "cognitive", value, limit };
    if let Some(message) = measure.excess(*function, Some("//gocognit:ignore")) {
        pass.report(function, message);
    }
}

fn nests(node: Node<'_>) -> bool {
    match node.role() {
        Role::Clauses => true,
        Role::Otherwise => node.kind() == NodeKind::BlockStmt,
        Role::Body => node.parent().is_some_and(|owner| owner.kind() != NodeKind::FuncDecl),
        _ => false,
    }
}

fn cost(node: Node<'_>, depth: i64) -> i64 {
    use NodeKind::*;
    match node.kind() {
        _ if is_else(node) => 1,
        IfStmt | SwitchStmt | TypeSwitchStmt | SelectStmt | ForStmt | RangeStmt => 1 + depth,
        BranchStmt => i64::from(node.child(Role::Label).is_some()),
        BinaryExpr if is_logical(node) => i64::from(starts_sequence(node)),
        _ => 0,
    }
}

/// Whether the logical operator before this one, as they are written, is another or there is none.
fn starts_sequence<'a>(operation: Node<'a>) -> bool {
    let operand = |node: &Node<'a>, role| {
        node.child(role).map(|it| it.unparen()).filter(|it| is_logical(*it))
    };
    let within_left =
        std::iter::successors(operand(&operation, Role::Left), |it| operand(it, Role::Right));
    let previous = within_left.last().or_else(|| {
        let mut inner = operation;
        for outer in operation.ancestors() {
            if is_logical(outer) && inner.role() == Role::Right {
                return Some(outer);
            }
            if !is_logical(outer) && outer.kind() != NodeKind::ParenExpr {
                break;
            }
            inner = outer;
        }
        None
    });
    previous.is_none_or(|previous| previous.operator() != operation.operator())
}
