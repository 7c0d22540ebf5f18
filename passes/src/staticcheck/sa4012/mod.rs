#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::origins::function_of;
use crate::ssa::{self, Op};

/// The `SA4012` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4012", include_str!("doc.md"))
        .with_alias("nancomparison")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_calls_to(&["math.NaN"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    use NodeKind::{AssignStmt, BinaryExpr, CaseClause, ParenExpr, VarSpec};
    if !call.parent().is_some_and(|it| {
        matches!(it.kind(), AssignStmt | BinaryExpr | CaseClause | ParenExpr | VarSpec)
    }) {
        return;
    }
    let function = function_of(pass, *call);
    let mut users =
        Vec::from_iter(function.value_of(*call).into_iter().flat_map(|nan| nan.users()));
    users.dedup();
    for user in users {
        let Op::Binary { operator, .. } = user.op() else { continue };
        pass.report(
            user.node(),
            match operator {
                TokenKind::NotEq => {
                    "everything differs from NaN, so this is always true; use math.IsNaN"
                }
                _ if operator.is_comparison() => {
                    "a comparison with NaN is always false; use math.IsNaN"
                }
                _ => "arithmetic with NaN always gives NaN",
            },
        );
    }
}
