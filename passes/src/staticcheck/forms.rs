//! Small forms of syntax and types that several checks look for.

use gosift_engine::prelude::*;

/// The variable of a function that an expression names.
pub(super) fn local_variable(node: Node<'_>) -> Option<Object<'_>> {
    node.identifier()?;
    node.object().filter(|object| object.is_variable() && !object.is_package_level())
}

/// The `x` of a conversion `T(x)`.
pub(super) fn converted(node: Node<'_>) -> Option<Node<'_>> {
    let conversion = node.cast::<CallExpr>().filter(|call| call.fun().is_type())?;
    Some(conversion.args().next()?.unparen())
}

/// Whether the underlying type is a slice of bytes, or may be for a type parameter.
pub(super) fn is_bytes(ty: Type<'_>) -> bool {
    let holds_bytes = |ty: Type<'_>| matches!(ty.underlying().kind(), TypeKind::Slice(element) if element.as_basic() == Some(Basic::Uint8));
    holds_bytes(ty)
        || (ty.is_type_param()
            && ty.terms().is_some_and(|terms| terms.iter().any(|term| holds_bytes(term.ty))))
}

/// The statement that assigns to a target; the node itself if it is not a target.
pub(super) fn statement_of(target: Node<'_>) -> Node<'_> {
    let assigns =
        |node: &Node<'_>| matches!(node.kind(), NodeKind::AssignStmt | NodeKind::IncDecStmt);
    target.parent().filter(assigns).unwrap_or(target)
}
