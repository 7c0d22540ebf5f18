//! The conditions that are one plain test, by the names that rules give them.

use gosift_engine::prelude::*;

use crate::pattern::is_predeclared;

pub(crate) type NodeTest = for<'a> fn(Node<'a>) -> bool;
pub(crate) type TypeTest = for<'a> fn(Type<'a>) -> bool;
pub(crate) type ObjectTest = for<'a> fn(Object<'a>) -> bool;

pub(super) const NODE_TESTS: &[(&str, NodeTest)] = &[
    ("addressable", |node| node.is_addressable()),
    ("constant", |node| node.category() == Some(Category::Constant)),
    ("discarded", is_discarded),
    ("exported", |node| node.object().is_some_and(Object::is_exported)),
    ("isType", |node| node.is_type()),
    ("parenthesized", |node| node.parent().is_some_and(|it| it.kind() == NodeKind::ParenExpr)),
    ("pure", is_pure),
    ("written", is_written),
];

pub(super) const PLACE_TESTS: &[(&str, NodeTest)] = &[
    ("inFuncLit", |node| {
        node.enclosing_function().is_some_and(|it| it.kind() == NodeKind::FuncLit)
    }),
    ("inGenerated", |node| node.declaration().file().is_generated()),
    ("inLoop", is_in_loop),
    ("inTest", |node| node.declaration().file().role() == FileRole::Test),
];

pub(super) const TYPE_TESTS: &[(&str, TypeTest)] =
    &[("comparable", |ty| ty.is_comparable()), ("nilable", |ty| ty.has_nil())];

/// All but `named` and `typeparam` are about the underlying type.
pub(super) const KINDS: &[(&str, TypeTest)] = &[
    ("bool", |ty| ty.as_basic().is_some_and(Basic::is_boolean)),
    ("string", |ty| ty.as_basic().is_some_and(Basic::is_string)),
    ("integer", |ty| ty.as_basic().is_some_and(Basic::is_integer)),
    ("signed", |ty| ty.as_basic().is_some_and(|it| it.is_integer() && !it.is_unsigned())),
    ("unsigned", |ty| ty.as_basic().is_some_and(Basic::is_unsigned)),
    ("float", |ty| ty.as_basic().is_some_and(Basic::is_float)),
    ("complex", |ty| ty.as_basic().is_some_and(Basic::is_complex)),
    ("number", |ty| {
        ty.as_basic().is_some_and(|it| it.is_integer() || it.is_float() || it.is_complex())
    }),
    ("basic", |ty| ty.as_basic().is_some()),
    ("pointer", |ty| ty.pointee().is_some()),
    ("slice", |ty| matches!(ty.underlying().kind(), TypeKind::Slice(_))),
    ("array", |ty| matches!(ty.underlying().kind(), TypeKind::Array(..))),
    ("map", |ty| matches!(ty.underlying().kind(), TypeKind::Map(..))),
    ("chan", |ty| matches!(ty.underlying().kind(), TypeKind::Chan(..))),
    ("func", |ty| ty.as_signature().is_some()),
    ("struct", |ty| ty.as_struct().is_some()),
    ("interface", |ty| ty.as_interface().is_some()),
    ("tuple", |ty| matches!(ty.kind(), TypeKind::Tuple(parts) if !parts.is_empty())),
    ("named", |ty| ty.as_named().is_some()),
    ("typeparam", |ty| ty.is_type_param()),
];

pub(super) const OBJECTS: &[(&str, ObjectTest)] = &[
    ("const", |object| object.kind() == ObjectKind::Const),
    ("var", |object| object.is_variable()),
    ("param", |object| object.kind() == ObjectKind::Param),
    ("result", |object| object.kind() == ObjectKind::Result),
    ("receiver", |object| object.kind() == ObjectKind::Receiver),
    ("field", |object| object.kind() == ObjectKind::Field),
    ("func", |object| object.kind() == ObjectKind::Func),
    ("method", |object| object.kind() == ObjectKind::Method),
    ("type", |object| object.kind() == ObjectKind::Type),
    ("label", |object| object.kind() == ObjectKind::Label),
    ("builtin", |object| object.kind() == ObjectKind::Builtin),
    ("global", |object| object.is_package_level()),
    ("local", |object| object.scope_node().is_some()),
    ("predeclared", is_predeclared),
];

/// Whether evaluating it twice, or not at all, changes nothing: it receives from no channel, and
/// calls only conversions and built-ins that compute.
fn is_pure(expression: Node<'_>) -> bool {
    use Builtin::{Alignof, Cap, Complex, Imag, Len, Max, Min, Offsetof, Real, Sizeof};
    expression.walk(|node| node.kind() != NodeKind::FuncLit).all(|node| match Shape::of(node) {
        Shape::UnaryExpr(unary) => unary.operator() != Some(TokenKind::Arrow),
        Shape::CallExpr(call) => {
            call.fun().is_type()
                || matches!(
                    call.fun().unparen().builtin(),
                    Some(
                        Alignof | Cap | Complex | Imag | Len | Max | Min | Offsetof | Real | Sizeof
                    )
                )
        }
        _ => !node.kind().is_stmt(),
    })
}

fn with_parentheses(node: Node<'_>) -> Node<'_> {
    node.ancestors().take_while(|outer| outer.kind() == NodeKind::ParenExpr).last().unwrap_or(node)
}

/// Whether it is a whole statement, or the call of a `go` or `defer`, so that its value is dropped.
fn is_discarded(node: Node<'_>) -> bool {
    matches!(with_parentheses(node).role(), Role::Expr | Role::Call)
}

/// Whether this occurrence is assigned to or has its address taken, as a whole or in part.
pub(super) fn is_written(mut node: Node<'_>) -> bool {
    loop {
        node = with_parentheses(node);
        let Some(parent) = node.parent() else { return false };
        let is_array =
            || node.ty().is_some_and(|ty| matches!(ty.underlying().kind(), TypeKind::Array(..)));
        match (parent.kind(), node.role()) {
            (NodeKind::AssignStmt, Role::Targets) | (NodeKind::IncDecStmt, _) => return true,
            (NodeKind::RangeStmt, Role::Key | Role::Value) => return true,
            (NodeKind::UnaryExpr, _) => return parent.operator() == Some(TokenKind::And),
            (NodeKind::SliceExpr, Role::Operand) => return is_array(),
            (NodeKind::IndexExpr, Role::Operand) if is_array() => node = parent,
            (NodeKind::SelectorExpr, Role::Operand) => match parent.selection() {
                Some(selection) if selection.is_indirect => return false,
                Some(selection) if selection.kind == SelectionKind::Field => node = parent,
                Some(selection) => {
                    return selection.object.receiver().and_then(Type::pointee).is_some();
                }
                None => return false,
            },
            _ => return false,
        }
    }
}

/// Whether it runs once for each round of a loop in its own function.
fn is_in_loop(node: Node<'_>) -> bool {
    let way_up = [node].into_iter().chain(node.ancestors()).zip(node.ancestors());
    way_up.take_while(|(_, parent)| parent.kind() != NodeKind::FuncLit).any(|(child, parent)| {
        matches!(parent.kind(), NodeKind::ForStmt | NodeKind::RangeStmt)
            && matches!(child.role(), Role::Body | Role::Condition | Role::Post)
    })
}
