#![doc = include_str!("doc.md")]

mod mentions;
mod paths;
mod shortest;

use gosift_engine::prelude::*;

use crate::cfg::{self, Cfg};
use mentions::Mentions;
use paths::Paths;

const CONSTRUCTORS: [&str; 6] = [
    "context.WithCancel",
    "context.WithCancelCause",
    "context.WithDeadline",
    "context.WithDeadlineCause",
    "context.WithTimeout",
    "context.WithTimeoutCause",
];

/// The `lostcancel` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("lostcancel", include_str!("doc.md"))
        .in_group("vet")
        .requires(cfg::analyzer)
        .provides::<Mentions>()
        .provides::<Paths>()
        .on_calls_to(&CONSTRUCTORS, run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some((statement, name)) = binding(call) else { return };
    let Some(function) = statement.enclosing_function().filter(|&it| !is_main(it)) else { return };
    if name.identifier() == Some("_") {
        let message =
            format!("the cancel function of {} is discarded, so the context leaks", call.fun());
        pass.report(name, message);
        return;
    }
    // A variable from outside the function may be used after that returns.
    let is_own = |it: &Object<'a>| it.scope_node().is_some_and(|scope| function.contains(scope));
    let Some(cancel) = name.object().filter(is_own) else { return };
    let next = statement.next_sibling().filter(|next| next.kind() == NodeKind::DeferStmt);
    if next.is_some_and(|it| it.descendants().any(|node| node.used_object() == Some(cancel))) {
        return;
    }
    let mentions = pass.result::<Mentions>(function);
    // Of the contexts that share a variable, only the last is followed.
    if mentions.is_bound_after(cancel, statement) || mentions.is_surely_used(cancel, statement) {
        return;
    }
    let (graph, paths) = (pass.result::<Cfg>(function), pass.result::<Paths>(function));
    let uses = mentions.uses(cancel);
    // Most functions use it on every path, and then no call needs looking into.
    if paths.way_out(&graph, statement, &uses, None).is_some()
        && let Some(way_out) = paths.way_out(&graph, statement, &uses, Some(pass))
    {
        pass.report(
            statement,
            format!("{name} is not called on every path, so the context can leak"),
        )
        .related(way_out, "this way out skips it");
        pass.report(way_out, format!("the function can return here without having called {name}"))
            .related(statement, "the context is made here");
    }
}

/// The assignment or spec that takes the results of `call`, and its name for the cancel function.
fn binding(call: CallExpr<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let statement = call.parent().filter(|_| call.fun().kind() == NodeKind::SelectorExpr)?;
    let name = match Shape::of(statement) {
        Shape::AssignStmt(assignment) => assignment.targets().nth(1)?,
        Shape::VarSpec(spec) => *spec.names().nth(1)?,
        _ => return None,
    };
    name.identifier().map(|_| (statement, name))
}

/// When `main` returns, the process ends.
fn is_main(function: Node<'_>) -> bool {
    function.cast::<FuncDecl>().is_some_and(|it| {
        it.name().identifier() == Some("main")
            && it.receiver().is_none()
            && it.declaration().file().package().name() == "main"
    })
}
