#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use super::locals::{Exposure, is_in_example, own_nodes};
use super::unread::{Values, may_lose_value};
use crate::cfg::{may_never_return, never_returns};
use crate::ssa::{self, Function, Op, Value};

/// The `SA4006` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("SA4006", include_str!("doc.md"))
        .with_alias("unusedvalue")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_nodes_where(ssa::FUNCTIONS, is_suspect, run)
}

fn is_suspect(function: Node<'_>) -> bool {
    may_lose_value(function, Values::Computed, &may_never_return)
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    if may_lose_value(node, Values::Computed, &|call| never_returns(pass, call))
        && !is_in_example(node)
    {
        judge(pass, node);
    }
}

fn judge<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let (function, exposure) = (pass.result::<Function>(node), Exposure::of(node));
    for statement in own_nodes(node) {
        for target in targets(statement) {
            if target.identifier().is_some_and(|name| name != "_")
                && !exposure.covers(target)
                && is_lost(&function, target)
            {
                pass.report(statement, format!("the value assigned to {target} is never used"));
            }
        }
    }
}

/// What an assignment or increment assigns to. In `offset += size` the value on the right is used.
fn targets(statement: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let assigns = match Shape::of(statement) {
        Shape::AssignStmt(update)
            if update.operator().and_then(TokenKind::assigned_operator).is_some() =>
        {
            update.values().all(|amount| amount.constant().is_some())
        }
        Shape::AssignStmt(_) | Shape::IncDecStmt(_) => true,
        _ => false,
    };
    statement.child_nodes().take_while(move |child| assigns && child.role() != Role::Values)
}

fn is_lost<'a>(function: &Function<'a>, target: Node<'a>) -> bool {
    let Some(value) = function.value_of(target) else { return function.is_unused(target) };
    let is_its_store = |user: Value<'_, 'a>| user.node() == target && user.is_dead_store();
    is_worth_keeping(value, target)
        && value.users().all(|user| is_its_store(user) || user.is_idle_branch())
}

/// A constant or a new, empty variable is often just a starting value, and costs nothing to drop.
fn is_worth_keeping<'a>(value: Value<'_, 'a>, target: Node<'a>) -> bool {
    match value.op() {
        Op::Const { .. }
        | Op::Alloc { .. }
        | Op::Global { .. }
        | Op::Function { .. }
        | Op::MethodExpr { .. } => false,
        // The copy of a variable in memory says nothing about the other uses of its value.
        Op::Load { address } => !matches!(address.op(), Op::Alloc { .. }),
        Op::Composite { keys, .. }
            if matches!(value.ty().underlying().kind(), TypeKind::Map(..)) =>
        {
            keys.is_empty()
        }
        // The conversion that the assignment itself makes counts as a use.
        Op::MakeInterface { .. } | Op::Retype { .. } | Op::Convert { .. } => value.node() != target,
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use gosift_engine::load::Loader;
    use gosift_engine::{Host, Suite};

    use super::*;

    #[test]
    fn cleared_functions_have_no_findings_and_are_nearly_all() {
        let cleared = Analyzer::new("cleared", "Looks where SA4006 does not.")
            .requires(ssa::analyzer)
            .on_nodes(ssa::FUNCTIONS, |pass, node| match is_suspect(node) {
                true => _ = pass.report(node, "suspect"),
                false => {
                    pass.report(node, "cleared");
                    judge(pass, node);
                }
            });
        let loader = Loader::new(env!("CARGO_MANIFEST_DIR"))
            .patterns(["go/...", "text/...", "net/url"])
            .tests(true);
        let host = Host::builder(loader)
            .analyzers(Suite::new([cleared]).unwrap())
            .one_shot()
            .open()
            .unwrap();
        let mut findings = host.snapshot().findings().unwrap();
        let suspect = findings.extract_if(.., |finding| finding.message == "suspect").count();
        let cleared = findings.extract_if(.., |finding| finding.message == "cleared").count();
        assert!(findings.is_empty(), "{findings:#?}");
        assert!(cleared > 20 * suspect, "{cleared} cleared, {suspect} not");
    }
}
