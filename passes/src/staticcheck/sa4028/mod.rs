#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::integer_literal;

/// The `SA4028` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4028", include_str!("doc.md"))
        .with_alias("moduloone")
        .in_group("staticcheck")
        .on_binary_expr(run)
}

fn run(pass: &mut Pass<'_>, operation: BinaryExpr<'_>) {
    if operation.operator() == Some(TokenKind::Rem) && integer_literal(operation.right()) == Some(1)
    {
        pass.report(operation, "the remainder of a division by 1 is always 0");
    }
}
