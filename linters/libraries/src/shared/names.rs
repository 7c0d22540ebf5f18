//! Functions and methods, by the names that tables and settings give them.

use gosift_engine::prelude::*;

/// A declared function or method, in the parts of its full name.
#[derive(Clone, Copy)]
pub(crate) struct FunctionName<'a> {
    pub(crate) package: &'a str,
    /// The name of the receiver's type. It is empty for a function.
    pub(crate) receiver: &'a str,
    pub(crate) name: &'a str,
}

impl<'a> FunctionName<'a> {
    pub(crate) fn of(function: Object<'a>) -> Option<Self> {
        let package = function.package().filter(|_| function.is_function())?.path();
        let receiver = match function.receiver() {
            Some(ty) => ty.without_pointer().as_named()?.name(),
            None => "",
        };
        Some(Self { package, receiver, name: function.name() })
    }
}

/// Whether `function` is `path.Name` or `(*path.Type).Name`, as a user has written it. Spaces, as
/// between type parameters, do not count.
pub(crate) fn has_full_name(function: Object<'_>, written: &str) -> bool {
    function.is_function()
        && written.ends_with(function.name())
        && function.full_name().replace(' ', "") == written.replace(' ', "")
}

/// The `x` and `Name` of a call `x.Name(...)`.
pub(crate) fn selector_call(node: Node<'_>) -> Option<(Node<'_>, &str)> {
    let selector = node.cast::<CallExpr>()?.fun().cast::<SelectorExpr>()?;
    Some((selector.operand(), selector.selector().identifier()?))
}

/// The call `x.name(...)` in which an identifier is the `name`.
pub(crate) fn call_selecting(name: Node<'_>) -> Option<CallExpr<'_>> {
    let selector =
        name.parent().filter(|it| name.role() == Role::Selector && it.role() == Role::Fun)?;
    selector.parent()?.cast()
}

/// The call that a node is, if it calls the function `name` of the package `path`.
pub(crate) fn call_of<'a>(node: Node<'a>, path: &str, name: &str) -> Option<CallExpr<'a>> {
    node.cast::<CallExpr>().filter(|call| call.callee().is_some_and(|it| it.is(path, name)))
}

/// Whether a call is `Type.Method(receiver, ...)`, in which each argument stands one place later.
pub(crate) fn has_receiver_argument(call: CallExpr<'_>) -> bool {
    call.fun().unparen().cast::<SelectorExpr>().is_some_and(|it| it.operand().is_type())
}

/// Whether a package declares an object.
pub(crate) fn is_in_package(object: Object<'_>, package: Package<'_>) -> bool {
    object.package().is_some_and(|own| own.path() == package.path())
}
