#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::cfg::{self, BlockId, Cfg, Exit, call_of, never_returns};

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
    if next.is_some_and(|deferred| uses(deferred, cancel)) {
        return;
    }
    let graph = pass.result::<Cfg>(function);
    let search = Search { graph: &graph, function, statement, cancel };
    // Most functions use it on every path, and then no call needs looking into.
    if search.way_out(None).is_some()
        && !is_bound_again(function, statement, cancel)
        && let Some(way_out) = search.way_out(Some(pass))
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

/// Of the contexts that share a variable, only the last is followed.
fn is_bound_again<'a>(function: Node<'a>, statement: Node<'a>, cancel: Object<'a>) -> bool {
    let nodes = function.walk(|node| node == function || node.kind() != NodeKind::FuncLit);
    nodes.filter_map(|node| node.cast::<CallExpr>()).any(|call| {
        binding(call).is_some_and(|(other, name)| {
            other.index() > statement.index() && name.object() == Some(cancel)
        }) && call.callee().is_some_and(|callee| CONSTRUCTORS.contains(&&*callee.full_name()))
    })
}

fn uses<'a>(node: Node<'a>, cancel: Object<'a>) -> bool {
    node.descendants().any(|node| match node.kind() {
        NodeKind::ReturnStmt => node.first_child().is_none() && cancel.kind() == ObjectKind::Result,
        _ => node.used_object() == Some(cancel),
    })
}

struct Search<'g, 'a> {
    graph: &'g Cfg<'a>,
    function: Node<'a>,
    statement: Node<'a>,
    cancel: Object<'a>,
}

impl<'a> Search<'_, 'a> {
    /// The first return that a path from the statement gets to without a use of the variable.
    /// Without `facts`, every call is taken to come back.
    fn way_out(&self, facts: Option<&Pass<'a>>) -> Option<Location> {
        let (start, index) = self.graph.position(self.statement)?;
        let mut seen = vec![false; self.graph.blocks().len()];
        let mut pending = vec![(start, index + 1)];
        while let Some((id, from)) = pending.pop() {
            let (block, nodes) = (&self.graph[id], &self.graph[id].nodes()[from..]);
            let mut calls = nodes.iter().filter_map(|&node| call_of(node));
            if (from == 0 && std::mem::replace(&mut seen[id.index()], true))
                || nodes.iter().any(|&node| uses(node, self.cancel))
                || facts.is_some_and(|pass| calls.any(|call| never_returns(pass, call)))
            {
                continue;
            }
            match block.exit() {
                Exit::Return(leave) => return Some(leave.into()),
                Exit::End if facts.is_none_or(|pass| self.can_complete(pass, id)) => {
                    return Some(self.function.closing());
                }
                _ => pending.extend(block.successors().rev().map(|next| (next, 0))),
            }
        }
        None
    }

    /// Whether control can get from the entry to the end of `goal`. It cannot in a test that starts
    /// with `t.Skip()`.
    fn can_complete(&self, pass: &Pass<'a>, goal: BlockId) -> bool {
        let mut seen = vec![false; self.graph.blocks().len()];
        let mut pending = vec![self.graph.entry()];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id.index()], true) && self.graph[id].completes(pass) {
                if id == goal {
                    return true;
                }
                pending.extend(self.graph[id].successors());
            }
        }
        false
    }
}
