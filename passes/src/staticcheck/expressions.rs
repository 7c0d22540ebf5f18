//! Recognising and comparing expressions as they are written.

use std::hash::{Hash, Hasher};

use gosift_engine::prelude::*;
use rustc_hash::FxHasher;

/// An expression as a key: equal to those with the same tokens.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a>(pub(super) Node<'a>);

impl PartialEq for Spelling<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.looks_like(other.0)
    }
}

impl Eq for Spelling<'_> {}

impl Hash for Spelling<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut tokens = FxHasher::default();
        for node in self.0.descendants() {
            (node.operator(), node.identifier(), node.literal()).hash(&mut tokens);
        }
        state.write_u64(tokens.finish());
    }
}

/// The value of an integer literal, which may have a sign and parentheses. A named constant is
/// not one: it may have another value in another build.
pub(super) fn integer_literal(expression: Node<'_>) -> Option<i128> {
    let mut digits = expression.unparen();
    while let Some(signed) = digits.cast::<UnaryExpr>()
        && matches!(signed.operator(), Some(TokenKind::Add | TokenKind::Sub))
    {
        digits = signed.operand().unparen();
    }
    expression.constant().filter(|_| digits.operator() == Some(TokenKind::Int))?.as_int()
}

/// The `x` of `x == nil` or `x != nil`, without parentheses.
pub(super) fn compared_with_nil(node: Node<'_>) -> Option<Node<'_>> {
    if !matches!(node.operator(), Some(TokenKind::Eq | TokenKind::NotEq)) {
        return None;
    }
    let test = node.cast::<BinaryExpr>()?;
    test.right().is_nil().then(|| test.left().unparen())
}

/// The `x` of `op x`, which may be in parentheses.
pub(super) fn operand_of(operator: TokenKind, expression: Node<'_>) -> Option<Node<'_>> {
    let unary = expression.unparen().cast::<UnaryExpr>()?;
    (unary.operator() == Some(operator)).then(|| unary.operand())
}

/// The built-in function that an expression calls.
pub(super) fn called_builtin(expression: Node<'_>) -> Option<Builtin> {
    expression.unparen().cast::<CallExpr>()?.fun().unparen().builtin()
}

/// The type that a conversion names, and its operand.
pub(super) fn conversion(expression: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let call = expression.unparen().cast::<CallExpr>().filter(|call| call.fun().is_type())?;
    Some((call.fun().unparen(), call.args().next()?))
}

/// Whether a type is basic and passes `test`, or is a type parameter all of whose types do.
pub(super) fn is_always(ty: Type<'_>, test: fn(Basic) -> bool) -> bool {
    let passes = |ty: Type<'_>| ty.as_basic().is_some_and(test);
    if !ty.is_type_param() {
        return passes(ty);
    }
    ty.terms().is_some_and(|terms| !terms.is_empty() && terms.iter().all(|term| passes(term.ty)))
}
