//! Searching a function's graph for a way out that passes no use of a variable.
//!
//! What does not depend on the variable is worked out once, so that many contexts in one function
//! do not each pay for all of it.

use std::cell::{OnceCell, RefCell};

use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::shortest::ShortestPaths;
use crate::cfg::{BlockId, Cfg, Exit, call_of, never_returns};
use crate::shared::expressions::end_index;

/// After this many blocks, a search takes any way out that it can show, which need not be the first.
const LONG_SEARCH: usize = 128;

/// Tables by the index of a block.
pub(super) struct Paths<'a> {
    function: Node<'a>,
    /// The least index of a node that can run once the block is entered.
    earliest: Vec<usize>,
    /// One more than the rank of the block's last call that never returns, or 0.
    last_stops: Vec<OnceCell<usize>>,
    /// Whether control can get from the entry to the block's end.
    completes: OnceCell<Vec<bool>>,
    /// The first way out from a block, whatever is used on the way, with facts and without.
    ways_out: RefCell<FxHashMap<(BlockId, bool), Location>>,
    /// Without facts, and with them.
    shortest: [OnceCell<ShortestPaths>; 2],
}

impl Shared for Paths<'static> {
    type Output<'a> = Paths<'a>;

    fn compute<'a>(pass: &mut Pass<'a>, function: Node<'a>) -> Paths<'a> {
        let graph = pass.result::<Cfg>(function);
        Paths {
            function,
            earliest: earliest_nodes(&graph),
            last_stops: vec![OnceCell::new(); graph.blocks().len()],
            completes: OnceCell::new(),
            ways_out: RefCell::default(),
            shortest: Default::default(),
        }
    }
}

fn earliest_nodes(graph: &Cfg<'_>) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); graph.blocks().len()];
    let mut starts = Vec::new();
    for (id, block) in graph.blocks() {
        block.successors().for_each(|next| predecessors[next.index()].push(id));
        starts.extend(block.nodes().iter().map(|node| node.index()).min().map(|it| (it, id)));
    }
    starts.sort_unstable();
    let mut earliest = vec![usize::MAX; predecessors.len()];
    for (start, block) in starts {
        let mut pending = vec![block];
        while let Some(id) = pending.pop() {
            if earliest[id.index()] == usize::MAX {
                earliest[id.index()] = start;
                pending.extend(&predecessors[id.index()]);
            }
        }
    }
    earliest
}

impl<'a> Paths<'a> {
    /// The first return that a path from the statement gets to without passing one of `uses`, which
    /// are sorted indices of nodes. Without `facts`, every call is taken to come back.
    pub(super) fn way_out(
        &self,
        graph: &Cfg<'a>,
        statement: Node<'a>,
        uses: &[usize],
        facts: Option<&Pass<'a>>,
    ) -> Option<Location> {
        let (start, rank) = graph.position(statement)?;
        let is_past_uses =
            |id: BlockId| uses.last().is_none_or(|&it| it < self.earliest[id.index()]);
        let (mut seen, mut path) = (FxHashSet::default(), Vec::new());
        // A block comes with the rank of its first node to run, and the length of the path to it.
        let mut pending = vec![(start, rank + 1, 0)];
        let mut blocked = None;
        while let Some((id, from, depth)) = pending.pop() {
            if (from == 0 && !seen.insert(id))
                || has_use(&graph[id].nodes()[from..], uses)
                || facts.is_some_and(|pass| from < self.last_stop(pass, graph, id))
            {
                continue;
            }
            let key = (from == 0 && is_past_uses(id)).then_some((id, facts.is_some()));
            path.truncate(depth);
            path.push(key);
            let known = key.and_then(|key| self.ways_out.borrow().get(&key).copied());
            if let Some(found) = known.or_else(|| self.exit_of(graph, id, facts)) {
                self.ways_out.borrow_mut().extend(path.iter().flatten().map(|&key| (key, found)));
                return Some(found);
            }
            if seen.len() > LONG_SEARCH {
                let shortest = self.shortest(graph, facts);
                let blocked = blocked.get_or_insert_with(|| shortest.blocked_by(uses));
                if let Some(found) = shortest.way_out(id, blocked) {
                    return Some(found);
                }
            }
            pending.extend(graph[id].successors().rev().map(|next| (next, 0, depth + 1)));
        }
        None
    }

    fn shortest(&self, graph: &Cfg<'a>, facts: Option<&Pass<'a>>) -> &ShortestPaths {
        self.shortest[usize::from(facts.is_some())].get_or_init(|| {
            let can_pass = |id| facts.is_none_or(|pass| self.last_stop(pass, graph, id) == 0);
            ShortestPaths::new(graph, can_pass, |id| self.exit_of(graph, id, facts))
        })
    }

    fn exit_of(&self, graph: &Cfg<'a>, id: BlockId, facts: Option<&Pass<'a>>) -> Option<Location> {
        match graph[id].exit() {
            Exit::Return(leave) => Some(leave.into()),
            Exit::End if facts.is_none_or(|pass| self.completes(pass, graph)[id.index()]) => {
                Some(self.function.closing())
            }
            _ => None,
        }
    }

    fn last_stop(&self, pass: &Pass<'a>, graph: &Cfg<'a>, id: BlockId) -> usize {
        *self.last_stops[id.index()].get_or_init(|| {
            let stops = |&node: &Node<'a>| call_of(node).is_some_and(|it| never_returns(pass, it));
            graph[id].nodes().iter().rposition(stops).map_or(0, |rank| rank + 1)
        })
    }

    /// No block completes in a test that starts with `t.Skip()`.
    fn completes(&self, pass: &Pass<'a>, graph: &Cfg<'a>) -> &[bool] {
        self.completes.get_or_init(|| {
            let mut completes = vec![false; graph.blocks().len()];
            let mut pending = vec![graph.entry()];
            while let Some(id) = pending.pop() {
                if !completes[id.index()] && self.last_stop(pass, graph, id) == 0 {
                    completes[id.index()] = true;
                    pending.extend(graph[id].successors());
                }
            }
            completes
        })
    }
}

/// Whether one of the nodes holds a use. A block's nodes stand in source order, but for the header
/// of a range loop at its end, so a long block can be searched by halves.
fn has_use(nodes: &[Node<'_>], uses: &[usize]) -> bool {
    let holds = |node: &Node<'_>| {
        let next = uses.get(uses.partition_point(|&at| at < node.index()));
        next.is_some_and(|&at| at < end_index(*node))
    };
    if nodes.len() <= uses.len().max(RANGE_HEADER) {
        return nodes.iter().any(holds);
    }
    let (sorted, header) = nodes.split_at(nodes.len() - RANGE_HEADER);
    let last_before = |at: usize| sorted[..sorted.partition_point(|it| it.index() <= at)].last();
    header.iter().any(holds) || uses.iter().any(|&at| last_before(at).is_some_and(holds))
}

/// The operand, key and value.
const RANGE_HEADER: usize = 3;
