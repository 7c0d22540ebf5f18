#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_passes::internal::locals::own_nodes;

use crate::shared::calls::result_types;
use crate::shared::functions::fields_of;
use crate::shared::interfaces;

pub(crate) fn analyzer() -> Analyzer {
    interfaces::check("opaque", include_str!("doc.md")).on_func_decl(run)
}

fn run<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>) {
    // A method may have its signature for the sake of an interface.
    if function.receiver().is_some() {
        return;
    }
    let mut index = 0;
    for field in fields_of(*function, Role::Results) {
        let variable = field.names().next().and_then(|name| name.defined_object());
        if let Some(interface) = field.ty().ty().filter(|ty| ty.as_interface().is_some())
            && interface.as_named().and_then(Named::package) == Some(pass.package())
            && let Some((concrete, is_spelled_once)) = only_type(*function, index, variable)
            && !interfaces::is_ignored(*function, "opaque")
        {
            let name = *function.name();
            let message = format!(
                "`{name}` returns the interface `{interface}`, but only ever a `{concrete}`"
            );
            pass.report(field.ty(), message).beyond_peer(!is_spelled_once);
        }
        index += field.names().count().max(1);
    }
}

/// The one concrete type of all the values but nil that a result is given, and whether it has one
/// origin. golangci-lint takes a type without a name, such as `*T`, for a new one at each origin.
fn only_type<'a>(
    function: Node<'a>,
    index: usize,
    variable: Option<Object<'a>>,
) -> Option<(Type<'a>, bool)> {
    let is_result = |name: Node<'a>| variable.is_some() && name.used_object() == variable;
    let (mut found, mut first, mut has_one_origin) = (None, None, true);
    for node in own_nodes(function) {
        let position = match Shape::of(node) {
            Shape::ReturnStmt(_) => Some(index),
            Shape::AssignStmt(statement) => statement.targets().position(is_result),
            _ => None,
        };
        let Some(position) = position else { continue };
        let values = node.child_nodes().filter(|child| child.role() == Role::Values);
        let mut parts = values.flat_map(|value| {
            value.ty().map(result_types).unwrap_or_default().into_iter().map(move |ty| (value, ty))
        });
        let Some((value, ty)) = parts.nth(position) else { continue };
        if value.is_nil() || is_result(value) {
            continue;
        }
        let ty = ty.defaulted();
        if ty.as_interface().is_some() || ty.is_type_param() || *found.get_or_insert(ty) != ty {
            return None;
        }
        let first = *first.get_or_insert(value);
        has_one_origin &=
            first == value || origin(value).is_some_and(|it| origin(first) == Some(it));
    }
    found.map(|ty| (ty, has_one_origin || ty.as_named().is_some()))
}

/// The function or variable whose declaration gives a value its type.
fn origin(value: Node<'_>) -> Option<Object<'_>> {
    match value.kind() {
        NodeKind::CallExpr => value.callee().filter(|callee| callee.is_function()),
        _ => value.object(),
    }
}
