//! A suite, arranged for running: which functions each node triggers.

use std::any::TypeId;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use gosift_syntax::ast::{NodeKind, TreeNode};
use gosift_syntax::internal::{Name, Names};
use gosift_types::internal::ident_name;
use gosift_types::{Node, Object};
use rustc_hash::FxHashMap;

use crate::Suite;
use crate::analysis::{FactType, Filter, Member, NodeHandler, SummaryType, Trigger};
use crate::measures::Meter;

#[derive(Clone)]
pub(crate) struct Plan {
    /// For each member, if they are timed.
    pub(crate) clocks: Vec<Arc<AtomicU64>>,
    pub(crate) members: Vec<Member>,
    /// Each type of fact, with its owner.
    pub(crate) facts: Vec<(usize, FactType)>,
    /// Each type of summary, with its maker.
    pub(crate) summaries: Vec<(usize, SummaryType)>,
    pub(crate) providers: FxHashMap<TypeId, usize>,
    /// The enabled analyzers, by the facts that they can read. Those of the first read none.
    pub(super) groups: Vec<Vec<usize>>,
    by_kind: Vec<Vec<Handler>>,
    /// By the last name of the callee, with its full name.
    by_callee: FxHashMap<Name, Vec<(String, Handler)>>,
    at_root: Vec<Handler>,
    wanted_facts: Vec<usize>,
    wanted_summaries: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Handler {
    pub(super) analyzer: usize,
    pub(super) group: usize,
    pub(super) filter: Option<Filter>,
    pub(super) run: NodeHandler,
}

impl Plan {
    pub(super) fn new(Suite { members, .. }: Suite, names: &Names, meter: Option<&Meter>) -> Self {
        let clocks =
            members.iter().filter_map(|one| Some(meter?.clock(one.analyzer.name()))).collect();
        let numbered = || members.iter().enumerate();
        let facts: Vec<_> = numbered()
            .flat_map(|(owner, member)| {
                member.analyzer.facts.iter().map(move |fact| (owner, fact.clone()))
            })
            .collect();
        let summaries: Vec<_> = numbered()
            .flat_map(|(owner, member)| {
                member.analyzer.summaries.iter().map(move |&one| (owner, one))
            })
            .collect();
        let providers = numbered()
            .flat_map(|(owner, member)| {
                member.analyzer.results.iter().map(move |(id, _)| (*id, owner))
            })
            .collect();
        let (mut by_kind, mut at_root) = (vec![Vec::new(); 256], Vec::new());
        let mut by_callee: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let (mut groups, mut fact_sets) = (vec![Vec::new()], vec![Vec::new()]);
        for (analyzer, member) in
            numbered().filter(|(_, member)| member.enabled && !member.analyzer.on_nodes.is_empty())
        {
            let readable: Vec<usize> = facts
                .iter()
                .map(|(owner, _)| *owner)
                .filter(|owner| *owner == analyzer || member.requires.contains(owner))
                .collect();
            let group =
                fact_sets.iter().position(|known| *known == readable).unwrap_or_else(|| {
                    fact_sets.push(readable);
                    groups.push(Vec::new());
                    groups.len() - 1
                });
            groups[group].push(analyzer);
            for (trigger, run) in &member.analyzer.on_nodes {
                let handler = Handler { analyzer, group, filter: None, run: run.clone() };
                match trigger {
                    Trigger::Root => at_root.push(handler),
                    Trigger::Kinds(kinds, filter) => kinds.iter().for_each(|&kind| {
                        by_kind[kind as usize].push(Handler { filter: *filter, ..handler.clone() })
                    }),
                    Trigger::Calls(callees) => {
                        for callee in callees {
                            let last = callee.rsplit('.').next().unwrap_or(callee);
                            by_callee
                                .entry(names.intern(last.as_bytes()))
                                .or_default()
                                .push((callee.clone(), handler.clone()));
                        }
                    }
                }
            }
        }
        let is_wanted = |owner| {
            numbered()
                .any(|(at, one)| one.enabled && (at == owner || one.requires.contains(&owner)))
        };
        let wanted_facts = (0..facts.len()).filter(|&number| is_wanted(facts[number].0)).collect();
        let wanted_summaries =
            (0..summaries.len()).filter(|&number| is_wanted(summaries[number].0)).collect();
        Self {
            wanted_facts,
            wanted_summaries,
            clocks,
            members,
            facts,
            summaries,
            providers,
            groups,
            by_kind,
            by_callee,
            at_root,
        }
    }

    pub(crate) fn name(&self, analyzer: usize) -> &str {
        self.members[analyzer].analyzer.name()
    }

    /// Whether `analyzer` may read what `other` owns.
    pub(crate) fn sees(&self, analyzer: usize, other: usize) -> bool {
        analyzer == other || self.members[analyzer].requires.contains(&other)
    }

    pub(super) fn enabled(&self) -> impl Iterator<Item = (usize, &crate::Analyzer)> {
        self.members
            .iter()
            .enumerate()
            .filter(|(_, member)| member.enabled)
            .map(|(index, member)| (index, &member.analyzer))
    }

    /// The summaries that an enabled analyzer can read.
    pub(super) fn wanted_summaries(&self) -> impl Iterator<Item = usize> {
        self.wanted_summaries.iter().copied()
    }

    /// The facts that an enabled analyzer can read.
    pub(crate) fn wanted_facts(&self) -> impl Iterator<Item = usize> {
        self.wanted_facts.iter().copied()
    }

    pub(crate) fn fact_owner(&self, fact: usize) -> Option<&str> {
        Some(self.name(self.facts.get(fact)?.0))
    }

    pub(crate) fn group_names(&self, group: usize) -> Vec<String> {
        self.groups.get(group).into_iter().flatten().map(|&one| self.name(one).to_owned()).collect()
    }

    pub(crate) fn reads_workspace(&self) -> bool {
        self.enabled().any(|(_, analyzer)| !analyzer.on_workspaces.is_empty())
    }

    /// Whether a node under `root` makes a function of `analyzer` run.
    pub(crate) fn triggers(&self, analyzer: usize, root: Node<'_>) -> bool {
        let mut found = false;
        self.dispatch(root, |handler, node| {
            found |=
                handler.analyzer == analyzer && handler.filter.is_none_or(|filter| filter(node));
        });
        found
    }

    pub(super) fn wants_nodes(&self) -> bool {
        self.groups.iter().any(|group| !group.is_empty())
    }

    /// Calls `visit` with each handler that a node under `root` triggers, filters aside.
    pub(super) fn dispatch<'a>(&self, root: Node<'a>, mut visit: impl FnMut(&Handler, Node<'a>)) {
        self.at_root.iter().for_each(|handler| visit(handler, root));
        for node in root.descendants() {
            let kind = node.kind();
            self.by_kind[kind as usize].iter().for_each(|handler| visit(handler, node));
            if kind == NodeKind::CallExpr
                && let Some(candidates) =
                    called_name(node).and_then(|name| self.by_callee.get(&name))
                && let Some(callee) = node
                    .callee()
                    .filter(|callee| callee.is_function() || callee.is_package_level())
                    .map(Object::full_name)
            {
                candidates
                    .iter()
                    .filter(|(name, _)| *name == callee)
                    .for_each(|(_, handler)| visit(handler, node));
            }
        }
    }
}

/// The last name before a call's arguments, which rules out nearly all calls without a lookup.
fn called_name(call: Node<'_>) -> Option<Name> {
    let mut node = call.first_child()?;
    loop {
        node = match node.kind() {
            NodeKind::Ident => return Some(ident_name(node)),
            NodeKind::SelectorExpr => node.first_child()?.next_sibling()?,
            NodeKind::ParenExpr | NodeKind::IndexExpr => node.first_child()?,
            _ => return None,
        };
    }
}
