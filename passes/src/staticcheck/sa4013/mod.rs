#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::operand_of;

/// The `SA4013` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4013", include_str!("doc.md"))
        .with_alias("doublenegation")
        .in_group("staticcheck")
        .on_unary_expr(run)
}

fn run(pass: &mut Pass<'_>, outer: UnaryExpr<'_>) {
    if let Some(operand) =
        operand_of(TokenKind::Not, *outer).and_then(|it| operand_of(TokenKind::Not, it))
    {
        pass.report(outer, format!("negating {operand} twice leaves it as it is"));
    }
}
