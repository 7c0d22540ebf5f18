#![doc = include_str!("doc.md")]

mod callees;

use gosift_engine::prelude::*;
use gosift_passes::ssa::{self, Const, Function, Op, Timing, Value};

use crate::shared::calls::{call_location, local_callee, result_of, result_types};
use crate::shared::functions::{has_defer, has_result, is_in_initializer};
use crate::shared::paths::{self, Duty, leaking_return};
use crate::shared::resources::{
    Use, captors, closed_type, function_around, instruction_of, is_imported, is_pointer_to,
    is_released, is_run, loads, result_index, uses,
};

static CHECK_CONSUMPTION: Flag<bool> =
    Flag::new("check-consumption", "false", "Also require that the body is read.");

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("bodyclose", include_str!("doc.md"))
        .in_group("bugs")
        .with_flag(&CHECK_CONSUMPTION)
        .requires(ssa::analyzer)
        .requires(callees::analyzer)
        .requires(paths::analyzer)
        .on_nodes_where(&[NodeKind::CallExpr], |it| result_index(it, is_response).is_some(), run)
}

fn is_response(ty: Type<'_>) -> bool {
    is_pointer_to(ty, "net/http", "Response") && ty.alias().is_none()
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let Some(index) = result_index(node, is_response) else { return };
    if node.callee().is_some_and(|callee| needs_no_closing(pass, callee)) {
        return;
    }
    let Some(function) = function_around(pass, node) else { return };
    let Some(call) = instruction_of(&function, node) else { return };
    let response = result_of(call, index);
    let must_be_read = *pass.flag(&CHECK_CONSUMPTION);
    let is_seen_to = |response| {
        is_handed_over(pass, response, response != call)
            || is_closed(pass, &function, response) && (!must_be_read || is_read(response))
    };
    // golangci-lint takes a function that returns a response to hand on the ones that it gets.
    if has_result(function.node(), is_response) || response.is_some_and(is_seen_to) {
        // `Response.Write` closes the body too.
        let duty = Duty::Close(&["Close", "Write"]);
        if let Some(exit) = leaking_return(pass, &function, call, duty)
            && !may_upgrade(&function)
        {
            pass.report(call_location(node), "the response body is not closed on every path")
                .related(exit, "the function returns here without closing it")
                .beyond_peer(true);
        }
        return;
    }
    let ty = result_types(call.ty())[index];
    let is_beyond = is_in_initializer(node) || !is_imported(pass, ty);
    let message = match must_be_read {
        true => "nothing both reads and closes the response body",
        false => "nothing closes the response body",
    };
    pass.report(call_location(node), message).beyond_peer(is_beyond);
}

/// After the status 101 the body is the connection, which stays in use.
fn may_upgrade(function: &Function<'_>) -> bool {
    function.values().any(|value| value.constant() == Some(Const::Int(101)))
}

fn needs_no_closing(pass: &Pass<'_>, callee: Object<'_>) -> bool {
    callee.is_method("net/http/httptest", "ResponseRecorder", "Result")
        || callees::is_marked_handled(pass, callee)
}

/// Whether other code takes care of the response.
fn is_handed_over<'a>(pass: &Pass<'a>, response: Value<'_, 'a>, is_one_of_several: bool) -> bool {
    uses(response).any(|one| match one {
        Use::Global => true,
        Use::Field(store) => is_followed_by_close(store),
        Use::Variable(address) => captors(address).next().is_some_and(is_run),
        Use::Argument { call, timing: Timing::Now | Timing::Defer } if is_one_of_several => {
            local_callee(call).is_some_and(|callee| callees::closes(pass, callee).body)
        }
        _ => false,
    })
}

/// Whether a body is closed later in the same block, which is taken to be the stored response's.
fn is_followed_by_close(store: Value<'_, '_>) -> bool {
    let later = store.block().values().rev().take_while(|&value| value != store);
    let mut calls = later.filter(|value| matches!(value.op(), Op::Call { .. }));
    calls.any(|call| closed_type(call.node()).is_some_and(|ty| ty.is_named("io", "ReadCloser")))
}

/// Whether `test` holds for a use of the response's body.
fn any_use_of_body<'f, 'a>(response: Value<'f, 'a>, test: impl Fn(Use<'f, 'a>) -> bool) -> bool {
    is_released(response, |one, aliases| {
        match one {
            Use::Merge(phi) => aliases.push(phi),
            Use::Select(field) => {
                let bodies = loads(field).filter(|load| load.ty().is_named("io", "ReadCloser"));
                return bodies.flat_map(uses).any(&test);
            }
            _ => {}
        }
        false
    })
}

fn is_closed<'a>(pass: &Pass<'a>, function: &Function<'a>, response: Value<'_, 'a>) -> bool {
    let can_return = !has_defer(function);
    any_use_of_body(response, |one| match one {
        Use::Return => can_return,
        Use::Convert(closer) if closer.ty().is_named("io", "Closer") => {
            uses(closer).any(|one| match one {
                Use::Return => can_return,
                Use::Argument { call, timing: Timing::Defer } => {
                    local_callee(call).is_some_and(|callee| callees::closes(pass, callee).closer)
                }
                _ => false,
            })
        }
        _ => one.call_of("Close").is_some_and(|timing| timing != Timing::Go),
    })
}

fn is_read(response: Value<'_, '_>) -> bool {
    let reads = |callee: Object<'_>| {
        matches!(
            &*callee.full_name(),
            "io.Copy"
                | "io.ReadAll"
                | "io/ioutil.ReadAll"
                | "encoding/json.NewDecoder"
                | "bufio.NewReader"
                | "bufio.NewScanner"
        )
    };
    any_use_of_body(response, |one| match one {
        Use::Convert(reader) => reader.users().filter_map(Value::callee).any(reads),
        _ => false,
    })
}
