#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::{called_builtin, integer_literal};

/// The `SA4024` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4024", include_str!("doc.md"))
        .with_alias("negativelength")
        .in_group("staticcheck")
        .on_binary_expr(run)
}

fn run(pass: &mut Pass<'_>, comparison: BinaryExpr<'_>) {
    let (length, zero) = match comparison.operator() {
        Some(TokenKind::Less) => (comparison.left(), comparison.right()),
        Some(TokenKind::Greater) => (comparison.right(), comparison.left()),
        _ => return,
    };
    if let Some(builtin @ (Builtin::Len | Builtin::Cap)) = called_builtin(length)
        && integer_literal(zero) == Some(0)
    {
        pass.report(
            comparison,
            format!("{} is never negative, so this is always false", builtin.name()),
        );
    }
}
