//! Applying a policy to the outcome of analysis.

use std::path::Path;

use gosift_types::Digest;
use rustc_hash::FxHashMap;

use super::staticcheck::GROUP;
use super::{Directive, DirectiveKind, Hidden, Policy, SUPPRESSION};
use crate::analysis::{Member, matches_glob};
use crate::run::Outcome;
use crate::workspace::{Wanted, Workspace};
use crate::{Analyzer, Finding, Severity, Suite};

/// A policy with all that applying it takes. Each load makes a new one.
pub(crate) struct Judge {
    number: u64,
    policy: Policy,
    /// The user's choice of analyzers.
    chosen: Suite,
    /// That, and what some `staticcheck.conf` adds.
    running: Suite,
    settings: Digest,
    members: FxHashMap<String, usize>,
}

pub(crate) struct Verdicts {
    /// For each finding.
    pub(crate) hidden: Vec<Option<Hidden>>,
    /// For each directive.
    is_used: Vec<bool>,
}

impl Default for Judge {
    fn default() -> Self {
        let (chosen, running, members) = Default::default();
        Self {
            number: 0,
            policy: Policy::new(),
            chosen,
            running,
            settings: Digest::of(&[]),
            members,
        }
    }
}

fn is_staticcheck(analyzer: &Analyzer) -> bool {
    analyzer.groups().any(|group| group == GROUP)
}

/// Whether a `staticcheck.conf` has a say about it.
fn is_open(member: &Member) -> bool {
    is_staticcheck(&member.analyzer) && !member.named && !member.is_switched_off
}

impl Judge {
    pub(crate) fn wants(suite: &Suite, policy: &Policy) -> Wanted {
        let reads_others =
            |member: &Member| member.enabled && !member.analyzer.on_other_files.is_empty();
        Wanted {
            other_files: suite.members.iter().any(reads_others),
            staticcheck_conf: policy.obeys_staticcheck_conf && suite.members.iter().any(is_open),
        }
    }

    pub(crate) fn new(
        suite: &Suite,
        policy: &Policy,
        workspace: &Workspace,
        previous: &Self,
    ) -> Self {
        let mut running = suite.clone();
        for member in running.members.iter_mut().filter(|member| !member.enabled && is_open(member))
        {
            let mut confs = workspace.packages.iter().filter_map(|package| package.checks.as_ref());
            member.enabled = confs.any(|checks| checks.enables(member.analyzer.name(), false));
        }
        let names = running.members.iter().map(|member| member.analyzer.name().to_owned());
        Self {
            number: previous.number + 1,
            policy: policy.clone(),
            chosen: suite.clone(),
            settings: running.settings(),
            members: names.zip(0..).collect(),
            running,
        }
    }

    /// Tells it from those that its host had before.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn running(&self) -> &Suite {
        &self.running
    }

    pub(crate) fn settings(&self) -> Digest {
        self.settings
    }

    pub(crate) fn show(
        &self,
        workspace: &Workspace,
        package: usize,
        outcome: Outcome,
    ) -> Vec<Finding> {
        let Verdicts { hidden, is_used } = self.verdicts(workspace, package, &outcome);
        let mut shown = Vec::new();
        for (directive, is_used) in outcome.directives.iter().zip(is_used) {
            let complaint = self.complaint(directive, is_used);
            shown.extend(
                complaint.filter(|_| self.in_file(&directive.range.file, &outcome).is_none()),
            );
        }
        for (mut finding, _) in
            outcome.findings.into_iter().zip(hidden).filter(|(_, why)| why.is_none())
        {
            if let Some(member) = self.member(&finding) {
                let applies = |(pattern, _): &&(String, _)| member.analyzer.is_selected_by(pattern);
                finding.severity = self
                    .policy
                    .severities
                    .iter()
                    .rfind(applies)
                    .map_or(finding.severity, |one| one.1);
            }
            shown.push(finding);
        }
        shown
    }

    /// `None` for what is always shown.
    fn member(&self, finding: &Finding) -> Option<&Member> {
        self.members
            .get(&finding.analyzer)
            .filter(|_| !finding.is_failure)
            .map(|&at| &self.chosen.members[at])
    }

    pub(crate) fn verdicts(
        &self,
        workspace: &Workspace,
        package: usize,
        outcome: &Outcome,
    ) -> Verdicts {
        let (findings, checks) = (&outcome.findings, workspace.packages[package].checks.as_ref());
        let is_off = |member: &Member| {
            let name = member.analyzer.name();
            is_open(member)
                && !checks.map_or(member.enabled, |checks| checks.enables(name, member.enabled))
        };
        let mut verdicts =
            Verdicts { hidden: Vec::new(), is_used: vec![false; outcome.directives.len()] };
        let mut baseline = self.policy.baseline.as_deref().map(|baseline| baseline.matcher());
        let same_line = |a: &Finding, b: &Finding| {
            a.range.start.line == b.range.start.line && a.range.file == b.range.file
        };
        for on_line in findings.chunk_by(same_line) {
            for finding in on_line {
                let hidden = self.member(finding).and_then(|member| {
                    if is_off(member) {
                        return Some(Hidden::StaticcheckConf);
                    }
                    let is_preferred = |other: &&Finding| {
                        member.analyzer.yields_to.iter().any(|name| *name == other.analyzer)
                            && self.member(other).is_some_and(|other| {
                                !(is_off(other) || other.named && member.named)
                            })
                    };
                    let yields =
                        self.policy.drops_duplicates && !member.analyzer.yields_to.is_empty();
                    let duplicate = || on_line.iter().filter(|_| yields).find(is_preferred);
                    let text = || Some(&**workspace.file(&finding.range.file)?.1.text.bytes());
                    self.by_directive(finding, member, &outcome.directives, &mut verdicts.is_used)
                        .or_else(|| self.in_file(&finding.range.file, outcome))
                        .or_else(|| Some(Hidden::Duplicate(duplicate()?.analyzer.clone())))
                        .or_else(|| {
                            baseline.as_mut()?.take(finding, text()?).then_some(Hidden::Baseline)
                        })
                });
                verdicts.hidden.push(hidden);
            }
        }
        verdicts
    }

    fn in_file(&self, file: &Path, outcome: &Outcome) -> Option<Hidden> {
        let is_generated =
            self.policy.hides_generated && outcome.generated.iter().any(|one| one == file);
        let excluded =
            self.policy.excluding(file).map(|pattern| Hidden::Excluded(pattern.to_owned()));
        excluded.or(is_generated.then_some(Hidden::Generated))
    }

    fn by_directive(
        &self,
        finding: &Finding,
        member: &Member,
        directives: &[Directive],
        is_used: &mut [bool],
    ) -> Option<Hidden> {
        let (file, line) = (&finding.range.file, finding.range.start.line);
        let first = directives.partition_point(|directive| directive.range.file < *file);
        let own = directives
            .iter()
            .zip(is_used)
            .skip(first)
            .take_while(|(one, _)| one.range.file.as_os_str() == file.as_os_str());
        let mut found = None;
        for (directive, is_used) in own.filter(|_| self.policy.obeys_directives) {
            let is_named = || {
                directive.names.is_empty()
                    || directive
                        .names
                        .iter()
                        .any(|name| names(directive.kind, name, &member.analyzer))
            };
            if (directive.first_line..=directive.last_line).contains(&line)
                && !directive.is_malformed()
                && is_named()
            {
                *is_used = true;
                found.get_or_insert_with(|| Hidden::Directive(directive.range.clone()));
            }
        }
        found
    }

    fn complaint(&self, directive: &Directive, is_used: bool) -> Option<Finding> {
        // It may be there for a linter that did not run here, or for one that reads it itself.
        let is_ours = |name: &String| {
            let mut named = self
                .running
                .members
                .iter()
                .filter(|member| names(directive.kind, name, &member.analyzer));
            named.clone().any(|member| member.enabled)
                && !named.any(|member| {
                    member.analyzer.reads_directives && directive.kind != DirectiveKind::Nolint
                })
        };
        let (code, message) = match () {
            () if !self.policy.obeys_directives
                || self.running.members.iter().all(|member| !member.enabled) =>
            {
                return None;
            }
            () if directive.is_malformed() => (
                "malformed",
                "this directive suppresses nothing until it names checks and gives a reason",
            ),
            () if self.policy.reports_idle_directives
                && !is_used
                && directive.names.iter().all(is_ours) =>
            {
                ("unused", "this directive suppresses nothing")
            }
            () => return None,
        };
        let finding = Finding::error(code, directive.range.clone(), message.to_owned());
        Some(Finding { analyzer: SUPPRESSION.to_owned(), severity: Severity::Warning, ..finding })
    }
}

/// Whether a name in a directive stands for an analyzer.
fn names(kind: DirectiveKind, name: &str, analyzer: &Analyzer) -> bool {
    let name = name.to_ascii_lowercase();
    let own = [Some(analyzer.name()), analyzer.alias()].into_iter().flatten();
    let is_own = own.map(str::to_ascii_lowercase).any(|own| matches_glob(&name, &own));
    is_own
        || kind == DirectiveKind::Nolint
            && match &*name {
                "all" => true,
                "govet" | "vet" => analyzer.groups().any(|group| group == "vet"),
                // golangci-lint has unused code as a linter of its own.
                GROUP => is_staticcheck(analyzer) && !analyzer.is_called("unused"),
                _ => analyzer.groups().any(|group| group == name),
            }
}
