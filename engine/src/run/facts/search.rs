//! Finding the cycles among facts, and the order in which their members are derived again.
//!
//! This is Tarjan's search for strongly connected components, on a graph whose edges appear as
//! derivations run. A fact is *open* from its first derivation until its component has settled.
//! Open facts form *groups*, each at first of one fact. A derivation sees the present values of its
//! own group, and no fact where it reads any other open one. Groups that reach each other are merged,
//! and a group that reads no other works off a list of the members whose reads have changed.
//!
//! No step depends on where the search began. So even a derivation that may answer less when it
//! learns more gets the same result from every entry. Each final value is what its derivation gives
//! for the final values that it reads, so a memo or a trace may stand in for any member.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::FactId;
use crate::analysis::FactOutcome;
use crate::run::keys::Key;

/// A group does not settle if it takes more derivations than these allow together.
const RUNS_FOR_ANY_GROUP: usize = 1000;
const RUNS_PER_MEMBER: usize = 100;
const RUNS_PER_EDGE: usize = 10;

/// The open facts, in the order in which they were opened. An index into them is a *node*.
#[derive(Default)]
pub(super) struct Search {
    nodes: Vec<Node>,
    by_id: FxHashMap<FactId, usize>,
}

struct Node {
    id: FactId,
    value: FactOutcome,
    /// The earliest node that it is known to reach.
    earliest: usize,
    has_read_open_fact: bool,
    unread_memo: Option<Key>,
    /// The node that holds its group.
    leader: usize,
    /// Its place in the group's order. The leader's is 0.
    rank: usize,
    /// The members of its group that it has ever read, in order.
    reads: Vec<usize>,
    readers: FxHashSet<usize>,
    group: Group,
}

#[derive(Default)]
struct Group {
    /// The members after the leader, by rank. Each mostly comes after those that it reads.
    followers: Vec<usize>,
    /// The reads of open facts in other groups: who read, and what.
    exits: Vec<(usize, usize)>,
    /// The ranks of the members to derive again.
    pending: BTreeSet<usize>,
    /// The rank that was taken last.
    cursor: usize,
    is_descending: bool,
    edges: usize,
    runs: usize,
}

impl Group {
    /// Sweeps up and down, so that a change travels far in one sweep whichever way it has to go.
    fn take_pending(&mut self) -> Option<usize> {
        let above = self.pending.range(self.cursor + 1..).next();
        let below = self.pending.range(..self.cursor).next_back();
        let next = if self.is_descending { below.or(above) } else { above.or(below) };
        let rank = *next.or(self.pending.first())?;
        self.is_descending = rank < self.cursor;
        self.cursor = rank;
        self.pending.take(&rank)
    }

    fn run_limit(&self) -> usize {
        RUNS_FOR_ANY_GROUP + RUNS_PER_MEMBER * self.followers.len() + RUNS_PER_EDGE * self.edges
    }
}

/// What comes next for a node whose first derivation has ended.
pub(super) enum Step {
    /// It reaches an earlier node, so it stays open.
    Wait,
    /// This member of its component must be derived again.
    Derive(usize, FactId),
    /// This member was still to be derived again when the component ran out of derivations.
    GiveUp(FactId),
    Close,
}

/// The final values of a component.
pub(super) struct Component {
    /// That of the fact at which the search entered it.
    pub(super) first: FactOutcome,
    pub(super) others: Vec<(FactId, FactOutcome)>,
}

impl Search {
    pub(super) fn find(&self, id: FactId) -> Option<usize> {
        self.by_id.get(&id).copied()
    }

    pub(super) fn open(&mut self, id: FactId) -> usize {
        let node = self.nodes.len();
        self.by_id.insert(id, node);
        self.nodes.push(Node {
            id,
            value: Ok(None),
            earliest: node,
            has_read_open_fact: false,
            unread_memo: None,
            leader: node,
            rank: 0,
            reads: Vec::new(),
            readers: FxHashSet::default(),
            group: Group::default(),
        });
        node
    }

    /// What the derivation of `reader` sees of an open fact.
    pub(super) fn read(&mut self, reader: usize, target: usize) -> FactOutcome {
        let earliest = self.nodes[target].earliest;
        let node = &mut self.nodes[reader];
        node.earliest = node.earliest.min(earliest);
        node.has_read_open_fact = true;
        if self.nodes[reader].leader != self.nodes[target].leader {
            self.group_of(reader).exits.push((reader, target));
            return Ok(None);
        }
        let is_new = self.add_edge(reader, target);
        self.group_of(reader).edges += usize::from(is_new);
        self.nodes[target].value.clone()
    }

    pub(super) fn has_read_open_fact(&self, node: usize) -> bool {
        self.nodes[node].has_read_open_fact
    }

    /// The key of the memo that has the reads of its first derivation, until a reader depends on it.
    pub(super) fn unread_memo(&mut self, node: usize) -> &mut Option<Key> {
        &mut self.nodes[node].unread_memo
    }

    /// Takes the result of a derivation.
    pub(super) fn set(&mut self, node: usize, value: FactOutcome) {
        if self.nodes[node].value == value {
            return;
        }
        // When its turn comes, a failure ends the work on its group.
        let failed = value.is_err().then_some(node);
        self.nodes[node].value = value;
        let affected = self.nodes[node].readers.iter().copied().chain(failed);
        let ranks = Vec::from_iter(affected.map(|node| self.nodes[node].rank));
        self.group_of(node).pending.extend(ranks);
    }

    /// `name` orders facts in the same way in every process.
    pub(super) fn step(&mut self, root: usize, name: impl Fn(FactId) -> Box<[u8]>) -> Step {
        if self.nodes[root].earliest == root && !self.group_of(root).exits.is_empty() {
            let leaders = self.leaders_in_reach(root);
            if self.nodes[root].earliest == root {
                self.merge(&leaders, name);
            }
        }
        if self.nodes[root].earliest < root {
            return Step::Wait;
        }
        let Some(rank) = self.group_of(root).take_pending() else { return Step::Close };
        let member = self.member(self.nodes[root].leader, rank);
        if let Err(why) = self.nodes[member].value.clone() {
            self.fail(root, &why);
            return Step::Close;
        }
        let (id, group) = (self.nodes[member].id, self.group_of(root));
        group.runs += 1;
        if group.runs > group.run_limit() { Step::GiveUp(id) } else { Step::Derive(member, id) }
    }

    /// Gives all members of the group of `root` one failure. Since each reads another, that is a
    /// solution, which a failure of only some need not be.
    pub(super) fn fail(&mut self, root: usize, why: &str) {
        let leader = self.nodes[root].leader;
        self.nodes[leader].group.pending.clear();
        for rank in 0..=self.nodes[leader].group.followers.len() {
            let member = self.member(leader, rank);
            self.nodes[member].value = Err(why.to_owned());
        }
    }

    pub(super) fn close(&mut self, root: usize) -> Component {
        let leader = self.nodes[root].leader;
        let followers = std::mem::take(&mut self.nodes[leader].group.followers);
        let mut take = |member: usize| {
            let node = &mut self.nodes[member];
            (node.id, std::mem::replace(&mut node.value, Ok(None)))
        };
        let first = take(root).1;
        let others = followers.into_iter().chain([leader]).filter(|&member| member != root);
        let others = others.map(take).collect();
        self.drop_from(root);
        Component { first, others }
    }

    /// Forgets a node and all later ones. Those need not be in its component: salsa may derive a
    /// fact that nobody reads any more, in order to verify a memo.
    pub(super) fn drop_from(&mut self, first: usize) {
        for node in self.nodes.drain(first..) {
            self.by_id.remove(&node.id);
        }
    }

    fn group_of(&mut self, node: usize) -> &mut Group {
        let leader = self.nodes[node].leader;
        &mut self.nodes[leader].group
    }

    fn member(&self, leader: usize, rank: usize) -> usize {
        rank.checked_sub(1).map_or(leader, |index| self.nodes[leader].group.followers[index])
    }

    fn add_edge(&mut self, reader: usize, target: usize) -> bool {
        let is_new = self.nodes[target].readers.insert(reader);
        if is_new {
            self.nodes[reader].reads.push(target);
        }
        is_new
    }

    /// The groups from `root` on that it reaches. If they reach an earlier node, `root` learns that.
    fn leaders_in_reach(&mut self, root: usize) -> Vec<usize> {
        let mut leaders = vec![self.nodes[root].leader];
        let mut seen = FxHashSet::from_iter(leaders.iter().copied());
        let (mut done, mut earliest) = (0, root);
        while let Some(&leader) = leaders.get(done) {
            for &(_, target) in &self.nodes[leader].group.exits {
                let node = &self.nodes[target];
                earliest = earliest.min(node.earliest);
                if target >= root && seen.insert(node.leader) {
                    leaders.push(node.leader);
                }
            }
            done += 1;
        }
        self.nodes[root].earliest = earliest;
        leaders
    }

    /// The largest group takes in the others, so that a fact seldom changes its rank.
    fn merge(&mut self, leaders: &[usize], name: impl Fn(FactId) -> Box<[u8]>) {
        let precedence = |&leader: &usize| {
            let node = &self.nodes[leader];
            (Reverse(node.group.followers.len()), name(node.id))
        };
        let Some(keeper) = leaders.iter().copied().min_by_key(precedence) else { return };
        let starts = Vec::from_iter(self.nodes[keeper].group.exits.iter().map(|exit| exit.1));
        let (mut outdated, mut edges, mut runs) = (Vec::new(), 0, 0);
        for &leader in leaders {
            for (reader, target) in std::mem::take(&mut self.nodes[leader].group.exits) {
                edges += usize::from(self.add_edge(reader, target));
                if self.nodes[target].value != Ok(None) {
                    outdated.push(reader);
                }
            }
            if leader != keeper {
                let ranks = self.nodes[leader].group.pending.iter();
                outdated.extend(ranks.map(|&rank| self.member(leader, rank)));
                let group = std::mem::take(&mut self.nodes[leader].group);
                edges += group.edges;
                runs += group.runs;
            }
        }
        for start in starts {
            self.add_in_postorder(keeper, start);
        }
        let ranks = Vec::from_iter(outdated.into_iter().map(|node| self.nodes[node].rank));
        let group = &mut self.nodes[keeper].group;
        group.pending.extend(ranks);
        group.edges += edges;
        group.runs += runs;
    }

    /// Adds to the group of `keeper` all that `start` reaches outside it.
    fn add_in_postorder(&mut self, keeper: usize, start: usize) {
        // Each with the number of its reads that have been followed.
        let mut path = Vec::new();
        let mut next = Some(start);
        loop {
            if let Some(node) = next.filter(|&node| self.nodes[node].leader != keeper) {
                self.nodes[node].leader = keeper;
                path.push((node, 0));
            }
            let Some((node, followed)) = path.pop() else { return };
            next = self.nodes[node].reads.get(followed).copied();
            if next.is_some() {
                path.push((node, followed + 1));
            } else {
                self.nodes[keeper].group.followers.push(node);
                self.nodes[node].rank = self.nodes[keeper].group.followers.len();
            }
        }
    }
}
