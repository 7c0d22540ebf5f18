#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::{compared_with_nil, operand_of};

/// The `SA4022` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4022", include_str!("doc.md"))
        .with_alias("niladdress")
        .in_group("staticcheck")
        .yields_to("nilness")
        .on_binary_expr(run)
}

fn run(pass: &mut Pass<'_>, comparison: BinaryExpr<'_>) {
    if let Some(variable) =
        compared_with_nil(*comparison).and_then(|it| operand_of(TokenKind::And, it))
    {
        let outcome = comparison.operator() == Some(TokenKind::NotEq);
        pass.report(
            comparison,
            format!("the address of {variable} is never nil, so this is always {outcome}"),
        );
    }
}
