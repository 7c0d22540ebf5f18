#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::integer_literal;

/// The `SA4025` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4025", include_str!("doc.md"))
        .with_alias("zeroquotient")
        .in_group("staticcheck")
        .on_binary_expr(run)
}

fn run(pass: &mut Pass<'_>, division: BinaryExpr<'_>) {
    if division.operator() == Some(TokenKind::Quo)
        && division.constant().and_then(Constant::as_int) == Some(0)
        && integer_literal(division.left()).and(integer_literal(division.right())).is_some()
    {
        pass.report(division, format!("{} divides integers, and so is 0", *division));
    }
}
