//! A suite, arranged for running: its facts, summaries and groups.

use std::any::TypeId;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

use gosift_syntax::internal::Names;
use gosift_types::Node;
use gosift_types::internal::names_of;
use rustc_hash::FxHashMap;

use super::dispatch::{Dispatch, Handler};
use super::{FactType, Member, SummaryType};
use crate::Suite;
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
    pub(crate) groups: Vec<Vec<usize>>,
    /// Made on first use, which a run that finds all in its cache never comes to.
    dispatch: OnceLock<Dispatch>,
    wide: Vec<usize>,
    wanted_facts: Vec<usize>,
    wanted_summaries: Vec<usize>,
}

impl Plan {
    pub(crate) fn new(Suite { members, .. }: Suite, meter: Option<&Meter>) -> Self {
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
        let (mut groups, mut fact_sets) = (vec![Vec::new()], vec![Vec::new()]);
        for (analyzer, member) in
            numbered().filter(|(_, member)| member.enabled && member.analyzer.has_node_functions())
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
        }
        let mut is_wanted = Vec::from_iter(members.iter().map(|member| member.enabled));
        for &required in members.iter().filter(|one| one.enabled).flat_map(|one| &one.requires) {
            is_wanted[required] = true;
        }
        let wanted_facts = (0..facts.len()).filter(|&number| is_wanted[facts[number].0]).collect();
        let wanted_summaries =
            (0..summaries.len()).filter(|&number| is_wanted[summaries[number].0]).collect();
        let is_wide = |member: &Member| member.enabled && !member.analyzer.has_declaration_scope();
        let wide = (0..members.len()).filter(|&index| is_wide(&members[index])).collect();
        Self {
            wanted_facts,
            wanted_summaries,
            clocks,
            members,
            facts,
            summaries,
            providers,
            groups,
            dispatch: OnceLock::new(),
            wide,
        }
    }

    pub(crate) fn name(&self, analyzer: usize) -> &str {
        self.members[analyzer].analyzer.name()
    }

    /// Whether `analyzer` may read what `other` owns.
    pub(crate) fn sees(&self, analyzer: usize, other: usize) -> bool {
        analyzer == other || self.members[analyzer].requires.contains(&other)
    }

    /// The enabled analyzers that have functions for files, packages or the workspace. Each file
    /// goes through these, so hundreds of rules must not be among them.
    pub(crate) fn enabled(&self) -> impl Iterator<Item = (usize, &crate::Analyzer)> {
        self.wide.iter().map(|&index| (index, &self.members[index].analyzer))
    }

    /// The summaries that an enabled analyzer can read.
    pub(crate) fn wanted_summaries(&self) -> impl Iterator<Item = usize> {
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
            found |= handler.analyzer == analyzer && handler.accepts(node);
        });
        found
    }

    pub(crate) fn wants_nodes(&self) -> bool {
        self.groups.iter().any(|group| !group.is_empty())
    }

    /// Calls `visit` with each handler that a node under `root` triggers, filters aside.
    pub(crate) fn dispatch<'a>(&self, root: Node<'a>, visit: impl FnMut(&Handler, Node<'a>)) {
        self.dispatch_table(names_of(root)).walk(root, visit);
    }

    /// Whether a function runs at the package clause, at imports or at the root of a file.
    pub(crate) fn wants_heads(&self, names: &Names) -> bool {
        self.dispatch_table(names).wants_heads()
    }

    fn dispatch_table(&self, names: &Names) -> &Dispatch {
        self.dispatch.get_or_init(|| Dispatch::new(&self.members, &self.groups, names))
    }
}
