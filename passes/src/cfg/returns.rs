//! Which functions never return.
//!
//! Each question about a callee type-checks its body, wherever that is. So the derivation heads for
//! the way out with the fewest calls before it, and asks only about the calls on that way.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt;

use gosift_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Block, BlockId, Cfg, Exit, call_of, is_panic};
use crate::shared::platforms::is_constrained;

/// Whether a call is sure not to come back: it panics, exits or runs for ever.
///
/// A call through a variable or an interface may come back, and so may one of a function that
/// defers a call, which could recover. The analyzer must require [`analyzer`](super::analyzer).
pub fn never_returns(pass: &Pass<'_>, call: CallExpr<'_>) -> bool {
    is_panic(call) || call.callee().is_some_and(|it| pass.fact::<NeverReturns>(it).is_some())
}

/// Whether that holds in every build. A function in a file with a build constraint often only
/// stands in for one that works elsewhere, so the code after a call of it is not dead.
pub(crate) fn never_returns_in_any_build(pass: &Pass<'_>, call: CallExpr<'_>) -> bool {
    let fact = call.callee().and_then(|callee| pass.fact::<NeverReturns>(callee));
    is_panic(call) || fact.is_some_and(|fact| fact.in_any_build)
}

/// Whether a call is one of the few that are known not to come back without a look at any body.
pub(crate) fn is_known_exit(call: CallExpr<'_>) -> bool {
    is_panic(call) || call.callee().and_then(known_to_return) == Some(false)
}

/// A test for filters, which cannot read facts. It takes a function with results to return.
pub(crate) fn may_never_return(call: CallExpr<'_>) -> bool {
    let may_stop = |callee| may_have_body(callee) && known_to_return(callee) != Some(true);
    !call.is_value() && (is_panic(call) || call.callee().is_some_and(may_stop))
}

/// Round a cycle of calls, each function starts as one that returns. Learning otherwise only closes
/// ways out, so the answers settle, and in any order on the same.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct NeverReturns {
    in_any_build: bool,
}

impl Fact for NeverReturns {}

impl fmt::Display for NeverReturns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.in_any_build { "never returns" } else { "never returns in this build" })
    }
}

pub(super) fn may_have_body(object: Object<'_>) -> bool {
    object.is_function() && !object.is_abstract()
}

pub(super) fn derive<'a>(pass: &mut Pass<'a>, function: Object<'a>) -> Option<NeverReturns> {
    if let Some(returns) = known_to_return(function) {
        return (!returns).then_some(NeverReturns { in_any_build: true });
    }
    let declaration = function.declaration()?;
    let graph = Cfg::of(declaration.node());
    if can_return(&graph, |call| never_returns(pass, call)) {
        return None;
    }
    let in_any_build = !is_constrained(declaration.file())
        && !can_return(&graph, |call| never_returns_in_any_build(pass, call));
    Some(NeverReturns { in_any_build })
}

/// The functions whose bodies do not tell, and common ones whose bodies need not be read.
fn known_to_return(function: Object<'_>) -> Option<bool> {
    let is_method = function.kind() == ObjectKind::Method;
    match (function.package()?.path(), function.name()) {
        ("runtime", "Goexit" | "exit" | "fatalpanic" | "fatalthrow")
        | ("syscall", "Exit" | "ExitProcess" | "ExitThread")
        | ("os", "Exit")
            if !is_method =>
        {
            Some(false)
        }
        ("log", "Fatal" | "Fatalf" | "Fatalln" | "Panic" | "Panicf" | "Panicln")
        | ("testing", "FailNow" | "Fatal" | "Fatalf" | "Skip" | "SkipNow" | "Skipf") => Some(false),
        // The compiler replaces its body, which is a panic.
        ("internal/abi", "EscapeNonString") => Some(true),
        ("fmt" | "sync" | "sync/atomic", _) if function.is_exported() => Some(true),
        (
            "testing",
            "Cleanup" | "Error" | "Errorf" | "Helper" | "Log" | "Logf" | "Parallel" | "Run",
        ) => Some(true),
        _ => None,
    }
}

fn can_return<'a>(graph: &Cfg<'a>, stops: impl Fn(CallExpr<'a>) -> bool) -> bool {
    let distances = distances(graph);
    let mut seen = vec![false; distances.len()];
    let mut frontier = BinaryHeap::new();
    let candidate = |id: BlockId| distances[id.0].map(|distance| (Reverse(distance), id));
    frontier.extend(candidate(graph.entry()));
    while let Some((Reverse(distance), id)) = frontier.pop() {
        if distance == 0 {
            return true;
        }
        let block = &graph[id];
        if std::mem::replace(&mut seen[id.0], true) || calls_to_pass(block).any(&stops) {
            continue;
        }
        if is_way_out(block) {
            return true;
        }
        frontier.extend(block.successors().filter_map(candidate));
    }
    false
}

/// For each block, the fewest blocks with calls on a path from it to a way out, itself included.
fn distances(graph: &Cfg<'_>) -> Vec<Option<usize>> {
    let mut edges: Vec<_> = graph
        .blocks()
        .flat_map(|(from, block)| block.successors().map(move |to| (to, from)))
        .collect();
    edges.sort_unstable();
    let mut distances = vec![None; graph.blocks.len()];
    let ways_out = graph.blocks().filter(|(_, block)| is_way_out(block));
    let mut pending: VecDeque<_> = ways_out.map(|(id, _)| (id, 0)).collect();
    while let Some((id, beyond)) = pending.pop_front() {
        if distances[id.0].is_some() {
            continue;
        }
        let has_calls = calls_to_pass(&graph[id]).next().is_some();
        let distance = beyond + usize::from(has_calls);
        distances[id.0] = Some(distance);
        let incoming = edges[edges.partition_point(|&(to, _)| to < id)..].iter();
        for &(_, from) in incoming.take_while(|&&(to, _)| to == id) {
            if has_calls {
                pending.push_back((from, distance));
            } else {
                pending.push_front((from, distance));
            }
        }
    }
    distances
}

/// After a `defer`, any panic may turn into a return.
fn is_way_out(block: &Block<'_>) -> bool {
    matches!(block.exit, Exit::Return(_) | Exit::End)
        || block.nodes.iter().any(|node| node.kind() == NodeKind::DeferStmt)
}

/// The call statements before any `defer` that might not come back.
fn calls_to_pass<'a>(block: &Block<'a>) -> impl Iterator<Item = CallExpr<'a>> {
    let undeferred = block.nodes.iter().take_while(|node| node.kind() != NodeKind::DeferStmt);
    undeferred
        .filter_map(|&node| call_of(node))
        .filter(|&call| is_panic(call) || call.callee().is_some_and(may_have_body))
}
