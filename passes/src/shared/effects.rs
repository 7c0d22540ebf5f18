//! Whether evaluating an expression twice is the same as evaluating it once.

use gosift_engine::prelude::*;

/// Whether the expression receives from a channel, or calls anything but a conversion or a built-in
/// that only computes.
pub(crate) fn has_effects(expression: Node<'_>) -> bool {
    expression.walk(|node| node.kind() != NodeKind::FuncLit).any(|node| match Shape::of(node) {
        Shape::UnaryExpr(unary) => unary.operator() == Some(TokenKind::Arrow),
        Shape::CallExpr(call) => {
            !call.fun().is_type() && !call.fun().unparen().builtin().is_some_and(only_computes)
        }
        _ => false,
    })
}

fn only_computes(builtin: Builtin) -> bool {
    use Builtin::{Cap, Complex, Imag, Len, Make, Max, Min, New, Real};
    matches!(builtin, Cap | Complex | Imag | Len | Make | Max | Min | New | Real)
}
