#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA6005` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA6005", include_str!("doc.md"))
        .with_alias("equalfold")
        .in_group("staticcheck")
        .on_calls_to(&["strings.ToLower", "strings.ToUpper"], run)
}

fn run<'a>(pass: &mut Pass<'a>, left: CallExpr<'a>) {
    if let Some(parent) = left.ancestors().find(|node| node.kind() != NodeKind::ParenExpr)
        && let Some(comparison) = parent.cast::<BinaryExpr>()
        && let Some(operator @ (TokenKind::Eq | TokenKind::NotEq)) = comparison.operator()
        && comparison.left().unparen() == left.node()
        && let Some(right) = comparison.right().unparen().cast::<CallExpr>()
        && right.callee() == left.callee()
        && let Some((a, b)) = left.args().next().zip(right.args().next())
    {
        let not = if operator == TokenKind::NotEq { "!" } else { "" };
        let package = left.fun().unparen().child(Role::Operand).map(|name| format!("{name}."));
        let text = format!(
            "{not}{}EqualFold({}, {})",
            package.unwrap_or_default(),
            a.source_text(),
            b.source_text()
        );
        let report =
            pass.report(comparison, "strings.EqualFold compares these without copying them");
        // A comparison can take any boolean type, but a call cannot.
        if comparison.ty().is_some_and(|ty| matches!(ty.kind(), TypeKind::Basic(_))) {
            report.fix(Fix::new("Use strings.EqualFold").replace(comparison, text));
        }
    }
}
