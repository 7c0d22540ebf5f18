#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::conversion;
use crate::shared::locals::local_variable;
use crate::shared::origins::{function_of, settled};
use crate::shared::types::is_always;
use crate::ssa::{self, Op};

/// The `SA4015` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4015", include_str!("doc.md"))
        .with_alias("roundedinteger")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_calls_to(&["math.Ceil", "math.Floor", "math.IsInf", "math.IsNaN", "math.Trunc"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(argument) = call.args().next().map(|it| it.unparen()) else { return };
    let is_integer = |ty| is_always(ty, Basic::is_integer);
    let may_be_whole = match conversion(argument) {
        Some((_, operand)) => operand.ty().is_some_and(is_integer),
        None => local_variable(argument).is_some_and(|variable| variable.kind() == ObjectKind::Var),
    };
    if !may_be_whole {
        return;
    }
    let function = function_of(pass, *call);
    if let Some(Op::Convert { value }) = function.value_of(argument).map(|it| settled(it).op())
        && is_integer(value.ty())
    {
        pass.report(
            call,
            format!("{argument} comes from an integer, so {} has nothing to do", call.fun()),
        );
    }
}
