#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `nilfunc` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("nilfunc", include_str!("doc.md")).in_group("vet").on_binary_expr(run)
}

/// A declared function is never nil, so comparing it with nil is a forgotten call.
fn run(pass: &mut Pass<'_>, comparison: BinaryExpr<'_>) {
    let operand = match (comparison.left(), comparison.right()) {
        (nil, operand) | (operand, nil) if nil.is_nil() => operand.unparen(),
        _ => return,
    };
    let named =
        operand.cast::<IndexExpr>().map_or(operand, |instance| instance.operand().unparen());
    if let Some(function) = named.object().filter(|object| object.is_function()) {
        let outcome = comparison.operator() == Some(TokenKind::NotEq);
        pass.report(
            comparison,
            format!(
                "{} is a function and is never nil, so this is always {outcome}",
                function.name()
            ),
        );
    }
}
