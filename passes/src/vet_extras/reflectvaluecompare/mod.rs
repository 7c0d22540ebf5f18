#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `reflectvaluecompare` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("reflectvaluecompare", include_str!("doc.md"))
        .opt_in()
        .on_binary_expr(|pass, comparison| {
            if matches!(comparison.operator(), Some(TokenKind::Eq | TokenKind::NotEq)) {
                check(pass, comparison.node(), [comparison.left(), comparison.right()].into_iter());
            }
        })
        .on_calls_to(&["reflect.DeepEqual"], |pass, call| check(pass, call.node(), call.args()))
}

fn check<'a>(pass: &mut Pass<'a>, at: Node<'a>, operands: impl Iterator<Item = Node<'a>>) {
    let is_value = |it: &Node<'a>| it.ty().is_some_and(|ty| ty.is_named("reflect", "Value"));
    let mut values = operands.filter(is_value).peekable();
    // Comparing with `reflect.Value{}` is a way to ask whether a value is valid.
    if values.peek().is_some() && values.all(|it| it.unparen().kind() != NodeKind::CompositeLit) {
        pass.report(
            at,
            "this compares reflect.Values, not what they hold; use their Interface method",
        );
    }
}
