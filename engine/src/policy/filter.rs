//! Applying a policy to the outcome of analysis.

use std::path::Path;

use gosift_types::Digest;
use rustc_hash::FxHashMap;

use super::{Hidden, Policy, looks_generated, suppression};
use crate::analysis::Member;
use crate::run::Outcome;
use crate::staticcheck::{Checks, is_staticcheck};
use crate::workspace::{Wanted, Workspace};
use crate::{Analyzer, Directive, DirectiveKind, Finding, SUPPRESSION, Severity, Suite};

/// A policy with all that applying it takes. Each load makes a new one.
pub(crate) struct Filter {
    number: u64,
    policy: Policy,
    /// The user's choice of analyzers.
    chosen: Suite,
    /// That, and what some `staticcheck.conf` adds.
    running: Suite,
    settings: Digest,
    members: FxHashMap<String, usize>,
}

pub(crate) struct Decisions {
    /// For each finding.
    pub(crate) hidden: Vec<Option<Hidden>>,
    /// For each directive.
    is_used: Vec<bool>,
}

impl Default for Filter {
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

/// Whether a `staticcheck.conf` has a say about it.
fn follows_conf(member: &Member) -> bool {
    // It cannot switch on a check outside `all`: a file that lists those is older than they are.
    is_staticcheck(&member.analyzer)
        && !member.named
        && !member.is_switched_off
        && (member.enabled || !member.analyzer.is_outside_all)
}

fn is_off_in(checks: Option<&Checks>, member: &Member) -> bool {
    let is_on = |checks: &Checks| checks.enables(member.analyzer.name(), member.enabled);
    follows_conf(member) && !checks.map_or(member.enabled, is_on)
}

fn text_of<'a>(workspace: &'a Workspace, file: &Path) -> &'a [u8] {
    workspace.text(file).map_or(&[], |text| text.bytes())
}

impl Filter {
    pub(crate) fn wants(suite: &Suite, policy: &Policy) -> Wanted {
        let reads_others =
            |member: &Member| member.enabled && !member.analyzer.on_other_files.is_empty();
        let takes_options = |member: &Member| {
            member.enabled && is_staticcheck(&member.analyzer) && member.analyzer.is_outside_all
        };
        Wanted {
            other_files: suite.members.iter().any(reads_others) || suite.reads_program(),
            module_files: (suite.members.iter())
                .any(|one| one.enabled && !one.analyzer.on_module_files.is_empty()),
            staticcheck_conf: policy.obeys_staticcheck_conf
                && suite.members.iter().any(|one| follows_conf(one) || takes_options(one)),
        }
    }

    pub(crate) fn new(
        suite: &Suite,
        policy: &Policy,
        workspace: &Workspace,
        previous: &Self,
    ) -> Self {
        let mut running = suite.clone();
        for member in
            running.members.iter_mut().filter(|member| !member.enabled && follows_conf(member))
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

    /// Distinguishes this policy from the host's earlier ones.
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
        mut outcome: Outcome,
    ) -> Vec<Finding> {
        if let Some(derive) = self.policy.derive_findings {
            let real = outcome.findings.iter().filter(|finding| !finding.is_peer_only());
            outcome.findings.extend(Vec::from_iter(real.flat_map(derive)));
            outcome.findings.sort();
            outcome.findings.dedup();
        }
        let Decisions { hidden, is_used } = self.decisions(workspace, package, &outcome);
        let directives = outcome.directives.iter().zip(is_used);
        let about_directives = Vec::from_iter(
            directives.filter_map(|(one, is_used)| self.finding_about(one, is_used)),
        );
        let by_file = about_directives.chunk_by(|a, b| a.range.file == b.range.file);
        let is_shown =
            |run: &&[Finding]| self.hides_file(workspace, &run[0].range.file, &outcome).is_none();
        let mut shown = Vec::from_iter(by_file.filter(is_shown).flatten().cloned());
        for (mut finding, hidden) in outcome.findings.into_iter().zip(hidden) {
            if hidden.is_none() {
                finding.severity = self.severity(workspace, &finding).unwrap_or(finding.severity);
                shown.push(finding);
            }
        }
        shown
    }

    fn severity(&self, workspace: &Workspace, finding: &Finding) -> Option<Severity> {
        let analyzer = &self.member(finding)?.analyzer;
        let mut latest_first = self.policy.severities.iter().rev();
        let named = latest_first.find(|(pattern, _)| self.chosen.selects(pattern, analyzer));
        named.map(|(_, level)| *level).or_else(|| {
            let judge = self.policy.severity_judge.as_ref()?;
            (judge.0)(finding, text_of(workspace, &finding.range.file))
        })
    }

    pub(crate) fn needs_all_targets(&self, finding: &Finding) -> bool {
        self.member(finding).is_some_and(|member| member.analyzer.needs_all_targets)
    }

    /// `None` for what is always shown.
    fn member(&self, finding: &Finding) -> Option<&Member> {
        self.members
            .get(&finding.analyzer)
            .filter(|_| !finding.is_failure)
            .map(|&at| &self.chosen.members[at])
    }

    pub(crate) fn decisions(
        &self,
        workspace: &Workspace,
        package: usize,
        outcome: &Outcome,
    ) -> Decisions {
        let checks = workspace.packages[package].checks.as_ref();
        let mut decisions =
            Decisions { hidden: Vec::new(), is_used: vec![false; outcome.directives.len()] };
        for findings in outcome.findings.chunk_by(|a, b| a.range.file == b.range.file) {
            let file = &findings[0].range.file;
            let members = Vec::from_iter(findings.iter().map(|finding| self.member(finding)));
            let is_on = |member: &&Member| !is_off_in(checks, member);
            let active = Vec::from_iter(members.iter().map(|member| member.filter(is_on)));

            let first = outcome.directives.partition_point(|one| one.range.file < *file);
            let count = outcome.directives[first..].partition_point(|one| one.range.file == *file);
            let own = first..first + if self.policy.obeys_directives { count } else { 0 };
            let directives = &outcome.directives[own.clone()];
            let mut users = vec![Vec::new(); directives.len()];
            let naming = &self.policy.naming;
            let in_reach = Vec::from_iter(active.iter().zip(findings).map(|(member, finding)| {
                member.filter(|it| count > 0 && !self.is_passed_over(workspace, finding, it))
            }));
            let suppressors =
                suppression::suppressors(naming, findings, &in_reach, directives, &mut users);
            for (is_used, users) in decisions.is_used[own].iter_mut().zip(&users) {
                *is_used = !users.is_empty();
            }

            self.add_related_users(findings, &active, directives, &mut users);
            let whole_file = self.hides_file(workspace, file, outcome);
            let real = active
                .iter()
                .zip(findings)
                .map(|(member, finding)| member.filter(|_| !finding.is_peer_only()));
            let duplicates = self.duplicates(findings, &Vec::from_iter(real));
            let mut baseline =
                self.policy.baseline.as_deref().and_then(|baseline| {
                    Some(baseline.matcher(file, workspace.text(file)?.bytes()))
                });
            for (index, finding) in findings.iter().enumerate() {
                decisions.hidden.push(match (members[index], active[index]) {
                    (None, _) => None,
                    (Some(_), _) if self.is_void(finding, directives, &users) => Some(Hidden::Void),
                    (Some(_), None) => Some(Hidden::StaticcheckConf),
                    (Some(_), Some(member)) => suppressors[index]
                        .map(|directive| Hidden::Directive(directive.range.clone()))
                        .or_else(|| whole_file.clone())
                        .or_else(|| self.hides_finding(workspace, finding, &member.analyzer))
                        .or_else(|| {
                            duplicates[index].map(|name| Hidden::Duplicate(name.to_owned()))
                        })
                        .or_else(|| baseline.as_mut()?.take(finding).then_some(Hidden::Baseline)),
                });
            }
        }
        decisions
    }

    fn is_passed_over(&self, workspace: &Workspace, finding: &Finding, member: &Member) -> bool {
        let text = || text_of(workspace, &finding.range.file);
        let mut exclusion = self.policy.beyond_directives.iter();
        let selects = |pattern: &str| self.chosen.selects(pattern, &member.analyzer);
        !finding.is_peer_only() && exclusion.any(|it| it.matches(finding, selects, text))
    }

    /// For each finding of one file, the analyzer that reports the same mistake and is preferred.
    fn duplicates<'a>(
        &self,
        findings: &[Finding],
        members: &[Option<&'a Member>],
    ) -> Vec<Option<&'a str>> {
        let mut duplicates = Vec::with_capacity(findings.len());
        for on_line in findings.chunk_by(|a, b| a.range.start.line == b.range.start.line) {
            let members = &members[duplicates.len()..][..on_line.len()];
            let mut distinct = Vec::<&Member>::new();
            for &member in members.iter().flatten().filter(|_| self.policy.drops_duplicates) {
                if !distinct.iter().any(|&known| std::ptr::eq(known, member)) {
                    distinct.push(member);
                }
            }
            duplicates.extend(members.iter().zip(on_line).map(|(&member, finding)| {
                let member = member?;
                let has_in_target = |other: &Member, target: &String| {
                    let mut rivals = members.iter().zip(on_line);
                    rivals.any(|(by, rival)| {
                        by.is_some_and(|by| std::ptr::eq(by, other))
                            && rival.targets.contains(target)
                    })
                };
                let is_preferred = |other: &&Member| {
                    member.analyzer.yields_to.iter().any(|name| *name == other.analyzer.name())
                        && !(other.named && member.named)
                        && finding.targets.iter().all(|target| has_in_target(other, target))
                };
                distinct.iter().copied().find(is_preferred).map(|other| other.analyzer.name())
            }));
        }
        duplicates
    }

    /// golangci-lint makes an issue of each related place, so a `//nolint` there has a use.
    fn add_related_users<'a>(
        &self,
        findings: &[Finding],
        members: &[Option<&'a Member>],
        directives: &[Directive],
        users: &mut [Vec<&'a Analyzer>],
    ) {
        for (finding, member) in findings.iter().zip(members).filter(|_| !directives.is_empty()) {
            let Some(Member { analyzer, .. }) = member else { continue };
            for related in finding.related.iter().filter(|it| it.range.file == finding.range.file) {
                let line = related.range.start.line;
                let above = directives.partition_point(|one| one.range.start.line <= line);
                let nearest = above.checked_sub(1).filter(|&at| directives[at].last_line >= line);
                if let Some(at) = nearest {
                    users[at].push(analyzer);
                }
            }
        }
    }

    /// Whether a report was only to be a finding on a condition, which does not hold.
    fn is_void(
        &self,
        finding: &Finding,
        directives: &[Directive],
        users: &[Vec<&Analyzer>],
    ) -> bool {
        let Some(name) = finding.unused_directive() else { return finding.is_peer_only() };
        let start = finding.range.start;
        let Ok(at) = directives.binary_search_by_key(&start, |one| one.range.start) else {
            return true;
        };
        let is_meant = |analyzer: &Analyzer| {
            name.is_empty() || self.policy.naming.means(&directives[at], name, analyzer)
        };
        let mut running = self.running.members.iter().filter(|member| member.enabled);
        !running.any(|member| is_meant(&member.analyzer)) || users[at].iter().any(|it| is_meant(it))
    }

    fn hides_finding(
        &self,
        workspace: &Workspace,
        finding: &Finding,
        analyzer: &Analyzer,
    ) -> Option<Hidden> {
        if finding.is_beyond_peer && self.policy.hides_beyond_peer {
            return Some(Hidden::BeyondPeer);
        }
        let text = || text_of(workspace, &finding.range.file);
        let selects = |pattern: &str| self.chosen.selects(pattern, analyzer);
        let mut exclusions = self.policy.exclusions.iter();
        let exclusion = exclusions.find(|exclusion| exclusion.matches(finding, selects, text))?;
        Some(Hidden::Exclusion(exclusion.name().to_owned()))
    }

    fn hides_file(&self, workspace: &Workspace, file: &Path, outcome: &Outcome) -> Option<Hidden> {
        let is_generated = (self.policy.hides_generated
            && outcome.generated.iter().any(|one| one == file))
            || (self.policy.hides_likely_generated && looks_generated(text_of(workspace, file)));
        let excluded =
            self.policy.excluding(file).map(|pattern| Hidden::Excluded(pattern.to_owned()));
        excluded.or(is_generated.then_some(Hidden::Generated))
    }

    /// What is wrong with a directive, if anything.
    fn finding_about(&self, directive: &Directive, is_used: bool) -> Option<Finding> {
        let members = &self.running.members;
        let is_strict = self.policy.naming.linters.is_some();
        if !self.policy.obeys_directives || members.iter().all(|member| !member.enabled) {
            return None;
        }
        // It may be there for a linter that did not run here, or for one that reads it itself.
        let is_ours = |name: &String| {
            let mut named = members
                .iter()
                .filter(|one| self.policy.naming.means(directive, name, &one.analyzer));
            let reads_it = |member: &Member| {
                member.analyzer.reads_directives && directive.kind != DirectiveKind::Nolint
            };
            named.clone().any(|member| member.enabled) && !named.any(reads_it)
        };
        let is_unused = self.policy.reports_unused_directives && !is_used;
        let (code, message) = if directive.is_malformed() && !is_strict {
            (
                "malformed",
                "this directive suppresses nothing until it names checks and gives a reason",
            )
        } else if is_unused && directive.names.iter().all(is_ours) {
            ("unused", "this directive suppresses nothing")
        } else {
            return None;
        };
        let finding = Finding::error(code, directive.range.clone(), message.to_owned());
        Some(Finding { analyzer: SUPPRESSION.to_owned(), severity: Severity::Warning, ..finding })
    }
}
