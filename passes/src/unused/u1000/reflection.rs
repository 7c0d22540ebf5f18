//! Which types are handed to package `reflect`, where code can go through all their fields.

use std::fmt;

use gosift_engine::prelude::*;
use serde::{Deserialize, Serialize};

/// The fact that a generic function, or a method of a generic type, reflects on a type parameter.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Reflects;

impl Fact for Reflects {}

impl fmt::Display for Reflects {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("reflects on a type argument")
    }
}

/// Derives [`Reflects`]. It reports nothing.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("reflection", "Finds the generic code that reflects on its type arguments.")
        .derives(may_reflect, derive)
}

/// The types that a node hands to reflection, of those that are `wanted`: the operand's of
/// `reflect.TypeOf` and `reflect.ValueOf`, or the type arguments of generic code that reflects.
pub(super) fn reflected_types<'a>(
    pass: &Pass<'a>,
    node: Node<'a>,
    wanted: impl Fn(Type<'a>) -> bool,
) -> Vec<Type<'a>> {
    if let Some(call) = node.cast::<CallExpr>() {
        let inspects = |it: Object<'a>| it.is("reflect", "TypeOf") || it.is("reflect", "ValueOf");
        let operand = call.args().next().filter(|_| call.callee().is_some_and(inspects));
        return Vec::from_iter(operand.and_then(Node::ty).filter(|&ty| wanted(ty)));
    }
    let (Some(instance), Some(generic)) = (node.instance(), node.used_object()) else {
        return Vec::new();
    };
    let mut arguments = instance.args;
    arguments.retain(|&ty| wanted(ty));
    if !arguments.is_empty() && pass.fact::<Reflects>(generic).is_none() {
        arguments.clear();
    }
    arguments
}

/// A standard package that does not import `reflect` need not have its bodies read.
fn may_reflect(object: Object<'_>) -> bool {
    let is_reflect = |package: Package<'_>| package.path() == "reflect";
    let may_reach = |package: Package<'_>| {
        !package.is_standard()
            || is_reflect(package)
            || package.imports().into_iter().any(is_reflect)
    };
    (object.is_function() || object.kind() == ObjectKind::Type)
        && object.package().is_some_and(may_reach)
}

fn derive<'a>(pass: &mut Pass<'a>, generic: Object<'a>) -> Option<Reflects> {
    if generic.is("reflect", "TypeFor") {
        return Some(Reflects);
    }
    let mut nodes = generic.declaration()?.node().descendants();
    let named = generic.ty().and_then(Type::as_named);
    let mut methods = named.into_iter().flat_map(Named::methods);
    let reflects = nodes
        .any(|node| !reflected_types(pass, node, Type::mentions_type_params).is_empty())
        || methods.any(|method| pass.fact::<Reflects>(method).is_some());
    reflects.then_some(Reflects)
}
