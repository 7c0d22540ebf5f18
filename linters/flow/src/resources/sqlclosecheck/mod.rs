#![doc = include_str!("doc.md")]

use std::fmt;

use gosift_engine::prelude::*;
use gosift_passes::internal::locals::own_nodes;
use gosift_passes::ssa::{self, Timing, Value};
use serde::{Deserialize, Serialize};

use crate::shared::calls::{Callee, call_location, local_callee, result_of};
use crate::shared::functions::{has_defer, is_in_initializer};
use crate::shared::paths::{self, Duty, leaking_return};
use crate::shared::resources::{
    Use, any_load_in, captors, closed_type, function_around, instruction_of, is_imported,
    is_pointer_to, loads, result_index, uses,
};

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("sqlclosecheck", include_str!("doc.md"))
        .in_group("bugs")
        .requires(ssa::analyzer)
        .requires(closers)
        .requires(paths::analyzer)
        .on_nodes_where(&[NodeKind::CallExpr], |it| result_index(it, is_resource).is_some(), run)
}

fn closers() -> Analyzer {
    Analyzer::new("sqlclosers", "Finds the functions that close rows or statements.").derives(
        |object| object.is_function() && !object.is_abstract(),
        |_, function| has_close(function.declaration()?.node()).then_some(Closes),
    )
}

/// The fact that a function closes some rows or a statement.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Closes;

impl Fact for Closes {}

impl fmt::Display for Closes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("closes")
    }
}

fn has_close(function: Node<'_>) -> bool {
    own_nodes(function).filter_map(closed_type).any(is_resource)
}

fn is_resource(ty: Type<'_>) -> bool {
    let is_in = |path| ["Rows", "Stmt", "NamedStmt"].iter().any(|it| is_pointer_to(ty, path, it));
    is_in("database/sql")
        || is_in("github.com/jmoiron/sqlx")
        || ty.is_named("github.com/jackc/pgx/v5", "Rows")
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let Some(index) = result_index(node, is_resource) else { return };
    let Some(function) = function_around(pass, node) else { return };
    let Some(call) = instruction_of(&function, node) else { return };
    let resource = result_of(call, index).filter(|&it| it != call || uses(it).next().is_some());
    let Some(resource) = resource else {
        pass.report(call_location(node), "the result is dropped, so it is not closed")
            .beyond_peer(true);
        return;
    };
    let is_beyond = is_in_initializer(node) || !is_imported(pass, resource.ty());
    let name = resource.ty().without_pointer().as_named().map_or("", Named::name);
    if !is_closed(pass, resource, !has_defer(&function)) {
        pass.report(call_location(node), format!("the `{name}` from this call is not closed"))
            .beyond_peer(is_beyond);
    } else if let Some(duty) = duty(call, resource.ty())
        && let Some(exit) = leaking_return(pass, &function, call, duty)
    {
        let message = format!("the `{name}` from this call is not closed on every path");
        pass.report(call_location(node), message)
            .related(exit, "the function returns here without closing it")
            .beyond_peer(true);
    }
    if let Some((close, Timing::Now)) = first_close(pass, resource) {
        let message = "`Close` is not called with defer, so a panic or an early return skips it";
        pass.report(call_location(close), message).beyond_peer(is_beyond);
    }
}

/// `None` for a statement of a transaction, which closes it when it ends.
fn duty(call: Value<'_, '_>, resource: Type<'_>) -> Option<Duty> {
    let is_named = |ty: Type<'_>, name| {
        ty.without_pointer().as_named().is_some_and(|named| named.name() == name)
    };
    let receiver = call.callee().and_then(Object::receiver);
    if resource.as_interface().is_some() {
        // The rows of pgx close themselves when one of the latter two fails.
        Some(Duty::Close(&["Close", "Scan", "Values"]))
    } else if !is_named(resource, "Rows") && receiver.is_some_and(|ty| is_named(ty, "Tx")) {
        None
    } else {
        Some(Duty::Close(&["Close"]))
    }
}

/// The resources that another one embeds, given the address of one of its fields.
fn embedded<'f, 'a>(pass: &Pass<'a>, field: Value<'f, 'a>) -> Vec<Value<'f, 'a>> {
    loads(field).filter(|it| is_resource(it.ty()) && is_imported(pass, it.ty())).collect()
}

fn is_closed<'a>(pass: &mut Pass<'a>, resource: Value<'_, 'a>, can_return: bool) -> bool {
    // Whoever is given the resource last is taken to close it.
    let is_handed_on = match uses(resource).last() {
        Some(Use::Argument { timing: Timing::Now, .. } | Use::Convert(_)) => true,
        Some(Use::Method { method, timing: Timing::Now, .. }) => method.is_abstract(),
        _ => false,
    };
    is_handed_on
        || uses(resource).any(|one| match one {
            Use::Field(_) | Use::Merge(_) => true,
            Use::Return => can_return,
            Use::Argument { call, timing: Timing::Defer } => match local_callee(call) {
                Some(Callee::Declared(function)) => pass.fact::<Closes>(function).is_some(),
                Some(Callee::Literal(literal)) => has_close(literal),
                None => false,
            },
            Use::Select(field) => {
                embedded(pass, field).into_iter().any(|inner| is_closed(pass, inner, can_return))
            }
            Use::Variable(address) => captors(address).any(|closure| {
                any_load_in(pass, closure, address, |pass, load| is_closed(pass, load, true))
            }),
            _ => one.call_of("Close").is_some_and(|timing| timing != Timing::Go),
        })
}

fn first_close<'a>(pass: &Pass<'a>, resource: Value<'_, 'a>) -> Option<(Node<'a>, Timing)> {
    uses(resource).find_map(|one| match one {
        Use::Method { method, call, .. } if !method.is_abstract() => {
            Some((call.node(), one.call_of("Close")?))
        }
        Use::Select(field) => {
            embedded(pass, field).into_iter().find_map(|inner| first_close(pass, inner))
        }
        _ => None,
    })
}
