//! Recognising errors, and the tests of whether they are nil.

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Const, Op, Value};

/// Whether a type has the method of `error`.
pub(crate) fn implements_error<'a>(pass: &Pass<'a>, ty: Type<'a>) -> bool {
    ty.is_error()
        || !ty.is_incomplete()
            && !matches!(ty.kind(), TypeKind::Basic(_) | TypeKind::Tuple(_))
            && ty.implements(pass.types().error())
}

pub(crate) fn is_nil(value: Value<'_, '_>) -> bool {
    value.constant() == Some(Const::Nil)
}

/// For `err == nil` and `err != nil`: the error, and whether the condition says that it is nil.
pub(crate) fn error_test<'f, 'a>(
    pass: &Pass<'a>,
    condition: Value<'f, 'a>,
) -> Option<(Value<'f, 'a>, bool)> {
    nil_test(condition).filter(|(subject, _)| implements_error(pass, subject.ty()))
}

/// For `x == nil` and `x != nil`: the `x`, and whether the condition says that it is nil.
pub(crate) fn nil_test<'f, 'a>(condition: Value<'f, 'a>) -> Option<(Value<'f, 'a>, bool)> {
    let Op::Binary { left, operator, right, .. } = condition.op() else { return None };
    let subject = match (is_nil(left), is_nil(right)) {
        (false, true) => left,
        (true, false) => right,
        _ => return None,
    };
    Some((subject, operator == TokenKind::Eq))
}

/// Whether a node is a `nil` that is compared with something that may be an error.
pub(crate) fn may_test_error(node: Node<'_>) -> bool {
    if !node.is_nil() {
        return false;
    }
    let Some(parent) = node.parent() else { return false };
    let has_method = |side: Node<'_>| side.ty().is_some_and(|ty| ty.method("Error").is_some());
    match parent.kind() {
        NodeKind::BinaryExpr => parent.child_nodes().any(has_method),
        kind => kind == NodeKind::CaseClause,
    }
}
