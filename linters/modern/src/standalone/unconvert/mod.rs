#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_passes::internal::expressions::called_builtin;
use gosift_passes::internal::removal::has_bare_literal;

use crate::shared::constants::untyped;
use crate::shared::layout::text_in_place_of;
use crate::shared::rewrite::{replacement, suggest};
use crate::shared::shapes::{is_blank, only};

static FAST_MATH: Flag<bool> = Flag::new(
    "fast-math",
    "false",
    "Whether to report conversions of floats, which also force rounding.",
);
static SAFE: Flag<bool> = Flag::new(
    "safe",
    "false",
    "Whether to pass over a conversion whose result goes on to become an interface.",
);

pub(super) fn analyzer() -> Analyzer {
    super::check("unconvert", "style", include_str!("doc.md"))
        .needs_all_targets()
        .with_flag(&FAST_MATH)
        .with_flag(&SAFE)
        .on_call_expr(run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(ty) = call.fun().ty().filter(|_| call.fun().is_type()) else { return };
    let Some(value) = only(call.args()).filter(|it| it.ty() == Some(ty) && !ty.is_incomplete())
    else {
        return;
    };
    let rounds = ty.as_basic().is_some_and(|it| it.is_float() || it.is_complex());
    // golangci-lint takes `min(1, 2)` for typed.
    let is_untyped = untyped(value).is_some();
    if is_untyped && !matches!(called_builtin(value), Some(Builtin::Min | Builtin::Max))
        || rounds && !*pass.flag(&FAST_MATH)
        || *pass.flag(&SAFE) && destination(call.node()).is_some_and(|it| it != ty)
    {
        return;
    }
    let is_portable = !value.descendants().filter_map(Node::used_object).any(varies_by_platform);
    let fix = replacement("Remove the conversion", call.node(), |_| {
        (is_portable && !is_untyped && !has_bare_literal(value))
            .then(|| text_in_place_of(call.node(), value))
    });
    suggest(
        pass,
        call.fun().next_token(),
        format!("unnecessary conversion: the value is of type {ty} already"),
        fix,
    );
}

fn varies_by_platform(object: Object<'_>) -> bool {
    object
        .package()
        .is_some_and(|it| it.path() == "syscall" || it.path().starts_with("golang.org/x/sys/"))
}

/// The type that the value is assigned, passed or returned as. `_` takes any.
fn destination(value: Node<'_>) -> Option<Type<'_>> {
    let parent = value.parent()?;
    let position =
        parent.child_nodes().filter(|it| it.role() == value.role()).position(|it| it == value)?;
    match (Shape::of(parent), value.role()) {
        (Shape::AssignStmt(assignment), Role::Values) => {
            match assignment.targets().nth(position)? {
                target if is_blank(target) => {
                    Some(value.declaration().file().package().types().any())
                }
                target => target.ty(),
            }
        }
        (Shape::CallExpr(call), Role::Args) if call.fun().is_value() => {
            let signature = call.fun().ty()?.as_signature()?;
            let last = signature.params().len().checked_sub(1)?;
            let ty = signature.params().nth(position.min(last))?.ty;
            if signature.is_variadic() && position >= last && call.operator().is_none() {
                ty.element()
            } else {
                Some(ty)
            }
        }
        (Shape::ReturnStmt(_), _) => {
            let function = value.enclosing_function()?;
            let signature = function.child(Role::Name).unwrap_or(function).ty()?.as_signature()?;
            Some(signature.results().nth(position)?.ty)
        }
        _ => None,
    }
}
