#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::{conversion, operand_of};

/// The `SA4026` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4026", include_str!("doc.md"))
        .with_alias("negativezero")
        .in_group("staticcheck")
        .on_nodes(&[NodeKind::UnaryExpr, NodeKind::CallExpr], run)
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    if node.category() != Some(Category::Constant) {
        return;
    }
    let is = |node: Node<'a>, text: &[u8]| node.unparen().literal() == Some(text);
    let is_meant = match operand_of(TokenKind::Sub, node) {
        Some(operand) => {
            is(operand, b"0.0")
                || made_float(operand).is_some_and(|it| is(it, b"0") || is(it, b"0.0"))
        }
        None => made_float(node)
            .and_then(|it| operand_of(TokenKind::Sub, it))
            .is_some_and(|it| is(it, b"0")),
    };
    if is_meant {
        pass.report(
            node,
            format!(
                "the constant {node} is a positive zero; math.Copysign(0, -1) makes a negative one"
            ),
        );
    }
}

/// The `x` of `float32(x)` or `float64(x)`.
fn made_float(node: Node<'_>) -> Option<Node<'_>> {
    let (ty, operand) = conversion(node)?;
    matches!(ty.ty()?.kind(), TypeKind::Basic(Basic::Float32 | Basic::Float64)).then_some(operand)
}
