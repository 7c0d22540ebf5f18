#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::origins;
use crate::ssa::{Function, Op, Value};

/// The `SA1025` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1025", include_str!("doc.md"))
        .with_alias("timerreset")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .provides::<Drains>()
        .on_calls_to(&["(*time.Timer).Reset"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    if call.parent().is_some_and(|parent| parent.kind() == NodeKind::ExprStmt) {
        return;
    }
    let function = origins::function_of(pass, call.node());
    let Some(result) = function.value_of(call.node()) else { return };
    let negations = result.users().filter(|user| matches!(user.op(), Op::Unary { .. }));
    let tests = result.users().chain(negations.flat_map(Value::users));
    let mut branches = tests
        .filter(|test| matches!(test.op(), Op::If { .. }))
        .flat_map(|test| test.block().successors())
        .filter(|branch| branch.guard().is_some());
    let drains = pass.result::<Drains>(function.node());
    if branches.any(|branch| drains.0[branch.index()]) {
        pass.report(
            call,
            "draining after Reset races with the new tick; stop and drain the timer first",
        );
    }
}

/// For each block of a function, whether it dominates a receive of a time.
struct Drains(Vec<bool>);

impl Shared for Drains {
    type Output<'a> = Self;

    fn compute<'a>(pass: &mut Pass<'a>, function: Node<'a>) -> Self {
        let function = pass.result::<Function>(function);
        let mut drains = vec![false; function.blocks().len()];
        for block in function.blocks().rev() {
            drains[block.index()] |= block.values().any(receives_time);
            if let Some(dominator) = block.dominator() {
                drains[dominator.index()] |= drains[block.index()];
            }
        }
        Self(drains)
    }
}

fn receives_time(value: Value<'_, '_>) -> bool {
    let Op::Receive { channel, .. } = value.op() else { return false };
    channel.ty().element().is_some_and(|element| element.is_named("time", "Time"))
}
