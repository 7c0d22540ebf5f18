//! Following a resource from the call that gives it to the instructions that use it.
//!
//! This serves to ask whether anything in the function releases the resource, as golangci-lint
//! does. Whether every path does is the job of [`paths`](super::paths).

use std::rc::Rc;

use gosift_engine::prelude::*;
use gosift_passes::internal::arguments::call_site;
use gosift_passes::ssa::{Function, Op, Timing, Value};
use rustc_hash::FxHashSet;

use super::calls::{real_users, result_types};

/// How many values a resource is followed through. Beyond that it counts as released.
pub(crate) const MAX_ALIASES: usize = 256;

/// What one instruction does with a resource.
#[derive(Clone, Copy)]
pub(crate) enum Use<'f, 'a> {
    /// Calls one of its methods.
    Method {
        method: Object<'a>,
        call: Value<'f, 'a>,
        timing: Timing,
    },
    /// Passes it to a function.
    Argument {
        call: Value<'f, 'a>,
        timing: Timing,
    },
    /// Takes the address of one of its fields.
    Select(Value<'f, 'a>),
    /// Stores it at the address of a local variable that is captured or has its address taken.
    Variable(Value<'f, 'a>),
    /// Stores it in a package-level variable.
    Global,
    /// Stores it in a field of a struct, by this instruction.
    Field(Value<'f, 'a>),
    /// Makes it this value of an interface type.
    Convert(Value<'f, 'a>),
    /// Merges it with other values in this phi.
    Merge(Value<'f, 'a>),
    Return,
    Other,
}

impl Use<'_, '_> {
    /// When the method `name` is called, if that is what this does.
    pub(crate) fn call_of(self, name: &str) -> Option<Timing> {
        match self {
            Self::Method { method, timing, .. } if method.name() == name => Some(timing),
            _ => None,
        }
    }
}

/// The uses of a resource, in the order of the code.
pub(crate) fn uses<'f, 'a>(resource: Value<'f, 'a>) -> impl Iterator<Item = Use<'f, 'a>> {
    real_users(resource).map(move |user| use_by(resource, user))
}

/// What one of its users does with a resource.
pub(crate) fn use_by<'f, 'a>(resource: Value<'f, 'a>, user: Value<'f, 'a>) -> Use<'f, 'a> {
    match user.op() {
        Op::Call { receiver, timing, .. } => match user.callee() {
            Some(method) if receiver == Some(resource) => {
                Use::Method { method, call: user, timing }
            }
            _ => Use::Argument { call: user, timing },
        },
        Op::Builtin { timing, .. } => Use::Argument { call: user, timing },
        Op::FieldAddr { .. } => Use::Select(user),
        Op::Store { address, value, .. } if value == resource => match address.op() {
            Op::Alloc { .. } => Use::Variable(address),
            Op::Global { .. } => Use::Global,
            Op::FieldAddr { .. } => Use::Field(user),
            _ => Use::Other,
        },
        Op::Composite { .. } if user.ty().as_struct().is_some() => Use::Field(user),
        Op::MakeInterface { .. } | Op::Retype { .. } => Use::Convert(user),
        Op::Phi { .. } => Use::Merge(user),
        Op::Return { .. } => Use::Return,
        _ => Use::Other,
    }
}

/// Whether `releases` holds for a use of the resource, or of a value that `releases` adds to the
/// list that it is given.
pub(crate) fn is_released<'f, 'a>(
    resource: Value<'f, 'a>,
    mut releases: impl FnMut(Use<'f, 'a>, &mut Vec<Value<'f, 'a>>) -> bool,
) -> bool {
    let (mut pending, mut seen) = (vec![resource], FxHashSet::default());
    while let Some(alias) = pending.pop() {
        if seen.len() > MAX_ALIASES
            || seen.insert(alias) && uses(alias).any(|one| releases(one, &mut pending))
        {
            return true;
        }
    }
    false
}

/// The values that are read from an address.
pub(crate) fn loads<'f, 'a>(address: Value<'f, 'a>) -> impl Iterator<Item = Value<'f, 'a>> {
    address.users().filter(|user| matches!(user.op(), Op::Load { .. }))
}

/// The function literals that capture the variable at an address.
pub(crate) fn captors<'f, 'a>(address: Value<'f, 'a>) -> impl Iterator<Item = Value<'f, 'a>> {
    address.users().filter(|user| matches!(user.op(), Op::Closure { .. }))
}

/// Whether a literal is called, deferred or passed to a call, as opposed to stored or started.
pub(crate) fn is_run(closure: Value<'_, '_>) -> bool {
    let runs =
        |user: Value<'_, '_>| matches!(user.op(), Op::Call { timing, .. } if timing != Timing::Go);
    closure.users().any(|user| match user.op() {
        Op::Retype { .. } => user.users().any(runs),
        _ => runs(user),
    })
}

/// Whether `test` holds for a value that a literal reads from the variable at `address`.
pub(crate) fn any_load_in<'f, 'a>(
    pass: &mut Pass<'a>,
    closure: Value<'f, 'a>,
    address: Value<'f, 'a>,
    mut test: impl FnMut(&mut Pass<'a>, Value<'_, 'a>) -> bool,
) -> bool {
    let Some(position) = closure.operands().position(|it| it == address) else { return false };
    let literal = pass.result::<Function>(closure.node());
    let mut captured = literal.values().filter(|value| matches!(value.op(), Op::FreeVar { .. }));
    captured.nth(position).is_some_and(|address| loads(address).any(|load| test(pass, load)))
}

/// The index of the first result of a call whose type passes `test`. A `go` or `defer` has none.
pub(crate) fn result_index<'a>(node: Node<'a>, test: impl Fn(Type<'a>) -> bool) -> Option<usize> {
    let index = result_types(node.ty()?).into_iter().position(test)?;
    let call = node.cast::<CallExpr>()?;
    let is_call = !call.fun().is_type() && call.fun().builtin().is_none();
    (is_call && call_site(call) == node).then_some(index)
}

/// The SSA form of the function around a call.
pub(crate) fn function_around<'a>(pass: &mut Pass<'a>, call: Node<'a>) -> Option<Rc<Function<'a>>> {
    Some(pass.result::<Function>(call.enclosing_function()?))
}

/// The instruction of a call. One that is only the base of a selector is not recorded by its node.
pub(crate) fn instruction_of<'f, 'a>(
    function: &'f Function<'a>,
    call: Node<'a>,
) -> Option<Value<'f, 'a>> {
    let is_it =
        |value: &Value<'f, 'a>| value.node() == call && matches!(value.op(), Op::Call { .. });
    function.value_of(call).or_else(|| function.values().find(is_it))
}

/// Whether the package being analysed imports the one that declares a type, or what that points
/// to. golangci-lint knows a resource only then.
pub(crate) fn is_imported<'a>(pass: &Pass<'a>, ty: Type<'a>) -> bool {
    let owner = ty.without_pointer().as_named().and_then(Named::package);
    owner.is_some_and(|owner| pass.package().imports().contains(&owner))
}

/// Whether a type is `*path.name`.
pub(crate) fn is_pointer_to(ty: Type<'_>, path: &str, name: &str) -> bool {
    matches!(ty.kind(), TypeKind::Pointer(base) if base.is_named(path, name))
}

/// The type of the `x` in a call `x.Close()`.
pub(crate) fn closed_type(node: Node<'_>) -> Option<Type<'_>> {
    let selector = node.cast::<CallExpr>()?.fun().cast::<SelectorExpr>()?;
    selector.operand().ty().filter(|_| selector.selector().identifier() == Some("Close"))
}
