#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_linter_kit::{Choice, Linter, List, Setting, SettingError};
use gosift_passes::ssa::{self, Timing, Value};

use crate::shared::calls::{call_location, local_callee, result_of, result_types};
use crate::shared::functions::{has_result, is_generic, is_in_initializer};
use crate::shared::paths::{self, Duty, leaking_return};
use crate::shared::resources::{
    Use, any_load_in, captors, function_around, instruction_of, is_released, is_run, loads,
    result_index, uses,
};

static PACKAGES: Flag<List> =
    Flag::new("packages", "", "The packages besides database/sql whose `Rows` are checked.");
static CHECK_WRAPPERS: Flag<bool> = Flag::new(
    "check-wrappers",
    "false",
    "Also check a function that returns rows as an interface or another type.",
);

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("rowserrcheck", include_str!("doc.md"))
        .in_group("bugs")
        .with_flag(&PACKAGES)
        .with_flag(&CHECK_WRAPPERS)
        .requires(ssa::analyzer)
        .requires(paths::analyzer)
        .on_nodes_where(&[NodeKind::CallExpr], may_give_rows, run)
}

/// golangci-lint always checks wrappers. Without further packages there are none.
pub(super) fn configure(
    _: &Linter,
    settings: &Setting,
    choice: &mut Choice,
) -> Result<(), SettingError> {
    if !settings.texts_at("packages")?.is_empty() {
        choice.set_flag("rowserrcheck", "check-wrappers", "true");
    }
    Ok(())
}

/// The package that declares a type `Rows`, given a pointer to that or, for an interface, itself.
fn package_of_rows(ty: Type<'_>) -> Option<Package<'_>> {
    let named = if ty.as_interface().is_some() { ty } else { ty.pointee()? }.as_named()?;
    named.package().filter(|_| named.name() == "Rows")
}

fn may_give_rows(call: Node<'_>) -> bool {
    let has_methods = |ty: Type<'_>| ty.method("Next").is_some() && ty.method("Err").is_some();
    result_index(call, |ty| package_of_rows(ty).is_some() || has_methods(ty)).is_some()
}

/// The checked package whose `Rows` a type is, or implements.
fn owner_of<'a>(pass: &Pass<'a>, ty: Type<'a>) -> Option<Package<'a>> {
    let packages = pass.flag(&PACKAGES);
    let is_listed = |package: &Package<'a>| packages.iter().any(|it| it == package.path());
    let own = package_of_rows(ty).filter(|it| it.path() == "database/sql" || is_listed(it));
    if own.is_some() || packages.is_empty() || ty.is_incomplete() {
        return own;
    }
    pass.package().imports().into_iter().filter(is_listed).find(|package| {
        let rows = package.lookup("Rows").and_then(Object::ty);
        rows.is_some_and(|rows| rows.as_interface().is_some() && ty.implements(rows))
    })
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let Some(index) = result_index(node, |ty| owner_of(pass, ty).is_some()) else { return };
    let Some(around) = node.enclosing_function() else { return };
    let Some(owner) = node.ty().and_then(|ty| owner_of(pass, result_types(ty)[index])) else {
        return;
    };
    let hands_on = |ty: Type<'a>| match *pass.flag(&CHECK_WRAPPERS) {
        true => ty.pointee().is_some() && package_of_rows(ty) == Some(owner),
        false => owner_of(pass, ty).is_some(),
    };
    if has_result(around, hands_on) {
        return;
    }
    let Some(function) = function_around(pass, node) else { return };
    let Some(call) = instruction_of(&function, node) else { return };
    let message = "`rows.Err` is not checked, so a failure looks like the end of the rows";
    let Some(rows) = result_of(call, index).filter(|&rows| is_checked(pass, rows, true)) else {
        let is_beyond = is_in_initializer(node) || !pass.package().imports().contains(&owner);
        pass.report(call_location(node), message).beyond_peer(is_beyond);
        return;
    };
    if let Some(exit) = leaking_return(pass, &function, call, Duty::CheckErr) {
        pass.report(call_location(node), "`rows.Err` is not checked on every path")
            .related(exit, "the function returns here after the last row without checking it")
            .beyond_peer(true);
    } else if is_lost_by_peer(rows, rows == call) {
        pass.report(call_location(node), message).peer_only();
    }
}

/// Whether golangci-lint may overlook the call of `Err`.
fn is_lost_by_peer(rows: Value<'_, '_>, is_only_result: bool) -> bool {
    let is_interface = rows.ty().as_interface().is_some();
    uses(rows).any(|one| match one {
        Use::Method { .. } => is_only_result && is_interface,
        Use::Select(_) => is_only_result,
        Use::Variable(_) => is_interface,
        _ => false,
    })
}

/// With `trusts_callees`, it is enough to pass the rows to a function of the same package, or to
/// a generic one such as `pgx.CollectRows`.
fn is_checked<'a>(pass: &mut Pass<'a>, rows: Value<'_, 'a>, trusts_callees: bool) -> bool {
    is_released(rows, |one, aliases| match one {
        Use::Argument { call, timing: Timing::Now } => {
            trusts_callees
                && (local_callee(call).is_some() || call.callee().is_some_and(is_generic))
        }
        Use::Method { call, timing: Timing::Now, .. }
            if trusts_callees && local_callee(call).is_some() =>
        {
            true
        }
        Use::Merge(phi) => {
            aliases.push(phi);
            false
        }
        Use::Select(field) => {
            aliases.extend(loads(field).filter(|it| package_of_rows(it.ty()).is_some()));
            false
        }
        Use::Variable(address) => {
            aliases.extend(loads(address));
            captors(address).filter(|&closure| is_run(closure)).any(|closure| {
                any_load_in(pass, closure, address, |pass, load| is_checked(pass, load, false))
            })
        }
        _ => one.call_of("Err") == Some(Timing::Now),
    })
}
