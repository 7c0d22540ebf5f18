//! From a snapshot's findings to the issues that golangci-lint would report.

use std::path::{Path, PathBuf};

use gosift_engine::load::is_go_file;
use gosift_engine::{Finding, Snapshot, TYPECHECK, relative_path};
use gosift_linter_kit::{Choice, Linter};
use rustc_hash::FxHashMap;

use crate::exclusions::{Exclusions, Severities, level};
use crate::rule::{Rule, Subject};
use crate::wording::Reading;
use crate::{Issue, Plan, Report, RunError, related};

/// Linters of which golangci-lint has findings that gosift does not, in ways that gosift cannot
/// foresee. A directive for one of them may be needed there, so it is never called unused.
pub(crate) const MAY_FIND_LESS: &[&str] = &["contextcheck", "dupl", "gosec", "unparam"];

/// Linters with which golangci-lint checks no package outside the folder in which it starts.
const ONLY_BELOW_START: &[&str] = &["godoclint"];

/// The linter that a check runs for.
pub(crate) struct Owner {
    pub(crate) linter: String,
    pub(crate) prefix: String,
    severity: String,
}

/// Decides about one finding at a time, so it serves an editor too.
pub(crate) struct Judge {
    base: PathBuf,
    /// The folder in which the run starts.
    start: PathBuf,
    pub(crate) owners: FxHashMap<String, Owner>,
    pub(crate) exclusions: Exclusions,
    pub(crate) severities: Severities,
}

impl Judge {
    pub(crate) fn new(
        native: &[(Linter, Choice)],
        base: &Path,
        start: &Path,
        exclusions: Exclusions,
        severities: Severities,
    ) -> Self {
        let mut owners = FxHashMap::default();
        for (linter, choice) in native {
            for check in &choice.checks {
                let own = choice.severities.iter().rfind(|(own, _)| own == check);
                let severity = own.map(|(_, word)| word.clone()).unwrap_or_default();
                let (linter, prefix) = (linter.name().to_owned(), linter.prefix(check));
                owners.insert(check.clone(), Owner { linter, prefix, severity });
            }
        }
        Self { base: base.to_owned(), start: start.to_owned(), owners, exclusions, severities }
    }

    /// `None` if it is of no linter. `text` is that of its file.
    pub(crate) fn issue(&self, finding: &Finding, text: &[u8]) -> Option<Issue> {
        let Owner { linter, prefix, severity } = self.owners.get(&finding.analyzer)?;
        let prefix = related::prefix(finding).unwrap_or_else(|| prefix.clone());
        let issue = Issue {
            linter: linter.clone(),
            text: format!("{prefix}{}", finding.message),
            // A check whose findings differ in severity has the word as their category.
            severity: finding
                .category
                .as_ref()
                .filter(|it| level(it).is_some())
                .unwrap_or(severity)
                .clone(),
            ..placed(finding, text)
        };
        Some(self.rated(issue, Some(finding)))
    }

    pub(crate) fn rated(&self, issue: Issue, finding: Option<&Finding>) -> Issue {
        let rate = |subject: &Subject<'_>| self.severities.of(subject, &issue.severity).to_owned();
        Issue { severity: self.with_subject(&issue, finding, rate), ..issue }
    }

    pub(crate) fn with_subject<R>(
        &self,
        issue: &Issue,
        finding: Option<&Finding>,
        look: impl FnOnce(&Subject<'_>) -> R,
    ) -> R {
        let Issue { linter, text, source, file, .. } = issue;
        look(&Subject {
            check: finding.map_or(linter, |finding| &finding.analyzer),
            category: finding.and_then(|finding| finding.category.as_deref()),
            path: &relative_path(&self.base, file),
            linter,
            text,
            source,
        })
    }

    pub(crate) fn hides(&self, finding: &Finding, text: &[u8]) -> bool {
        let is_excluded = |subject: &Subject<'_>| self.exclusions.first_match(subject).is_some();
        self.issue(finding, text).is_some_and(|issue| {
            self.is_left_out(finding) || self.with_subject(&issue, Some(finding), is_excluded)
        })
    }

    /// Whether a rule excludes it in golangci-lint too, whatever the wording is there. A preset, or
    /// a text that goes beyond the id, may match only gosift's message.
    pub(crate) fn surely_excludes(&self, finding: &Finding, text: &[u8]) -> bool {
        let Some(issue) = self.issue(finding, text) else { return false };
        let id = issue.text.strip_suffix(&finding.message).unwrap_or_default();
        let is_sure = |rule: &&Rule| {
            rule.is_users && rule.text.as_ref().is_none_or(|pattern| pattern.is_match(id))
        };
        self.with_subject(&issue, Some(finding), |subject| {
            self.exclusions.rules.iter().filter(is_sure).any(|rule| rule.matches(subject))
        })
    }

    /// Whether golangci-lint would not have it, whatever the rules say.
    fn is_left_out(&self, finding: &Finding) -> bool {
        let file = &finding.range.file;
        let is_doubtful = |name: &str| match name {
            "" => self.owners.values().any(|owner| MAY_FIND_LESS.contains(&&*owner.linter)),
            _ => MAY_FIND_LESS.contains(&name),
        };
        !(is_go_file(file) || file.ends_with("go.mod"))
            || finding.unused_directive().is_some_and(is_doubtful)
            || (ONLY_BELOW_START.contains(&&*finding.analyzer) && !file.starts_with(&self.start))
    }

    /// The checks whose ids alone a rule's text matches. Ids are the same in both programs.
    pub(crate) fn checks_named_by(&self, rule: &Rule) -> Vec<&str> {
        let is_named = |owner: &Owner| {
            !owner.prefix.is_empty()
                && (rule.linters.is_empty() || rule.linters.contains(&owner.linter))
                && rule.text.as_ref().is_some_and(|text| text.is_match(&owner.prefix))
        };
        let named = self.owners.iter().filter(|(_, owner)| is_named(owner));
        named.map(|(check, _)| check.as_str()).collect()
    }
}

fn placed(finding: &Finding, text: &[u8]) -> Issue {
    let start = finding.range.start;
    Issue {
        file: finding.range.file.clone(),
        offset: start.offset,
        line: start.line,
        column: start.column,
        source: String::from_utf8_lossy(finding.first_line(text)).into_owned(),
        ..Issue::default()
    }
}

impl Plan {
    /// The issues of the linters and formatters that run here, without those that are excluded.
    /// The snapshot's host must have this plan's [suite](Self::suite) and one of its policies. If
    /// the code does not compile, there are only its errors.
    pub fn report(&self, snapshot: &Snapshot) -> Result<Report, RunError> {
        let mut report = Report::default();
        let mut errors = Vec::new();
        for finding in snapshot.findings()? {
            let text = snapshot.file_text(&finding.range.file).unwrap_or_default();
            if finding.is_failure {
                report.failures.push(finding);
            } else if finding.analyzer == TYPECHECK {
                let (linter, message) = (TYPECHECK.to_owned(), finding.message.clone());
                let issue = Issue { linter, text: message, ..placed(&finding, &text) };
                errors.push(self.judge.rated(issue, None));
            } else if !self.judge.is_left_out(&finding) {
                let issue = self.judge.issue(&finding, &text);
                report.issues.extend(issue.map(|issue| Issue { finding: Some(finding), ..issue }));
            }
        }
        if !errors.is_empty() {
            return Ok(Report { issues: errors, ..report });
        }
        self.add_formatting_issues(snapshot, &mut report.issues)?;
        self.exclude(&mut report);
        Ok(report)
    }

    fn exclude(&self, report: &mut Report) {
        let (judge, rules) = (&self.judge, &self.judge.exclusions.rules);
        let mut is_used = vec![false; rules.len()];
        report.issues.retain(|issue| {
            let first = judge
                .with_subject(issue, issue.finding.as_ref(), |it| judge.exclusions.first_match(it));
            first.inspect(|&index| is_used[index] = true).is_none()
        });
        let idle = rules.iter().zip(is_used).filter(|(rule, is_used)| rule.is_users && !is_used);
        for (rule, _) in idle {
            let is_suspect = self.mark_suspects(rule, &mut report.issues);
            let is_peers =
                |it: &crate::Lacking| rule.linters.is_empty() || rule.linters.contains(&it.name);
            if judge.exclusions.warns_of_unused && !is_suspect && !self.lacking.iter().any(is_peers)
            {
                report.warnings.push(format!("{} excludes nothing", rule.name));
            }
        }
    }

    /// Says whether there are any issues that a rule which matches none may have been meant for.
    fn mark_suspects(&self, rule: &Rule, issues: &mut [Issue]) -> bool {
        let Some(text) = rule.text.as_ref().filter(|_| !issues.is_empty()) else { return false };
        if !self.judge.checks_named_by(rule).is_empty() {
            return false;
        }
        let (readings, mut has_any) = (Reading::all_of(text.as_str()), false);
        for issue in issues {
            let may_mean = |subject: &Subject<'_>| {
                rule.matches_but_for_text(subject)
                    && readings.iter().any(|reading| reading.may_mean(rule, subject))
            };
            if self.judge.with_subject(issue, issue.finding.as_ref(), may_mean) {
                let written = text.as_str().trim_start_matches("(?i)").to_owned();
                issue.suspected_rule.get_or_insert((rule.name.clone(), written));
                has_any = true;
            }
        }
        has_any
    }

    /// Merges a [peer's](crate::Peer::run) report into ours, keeps what is [new](Self::keep_new),
    /// applies the limits on repeated issues, and sorts.
    pub fn finish(&self, mut report: Report, peers: Option<Report>) -> Report {
        // What did not run here may have had a use for a bare `//nolint`.
        report.issues.retain(|issue| {
            let is_idle =
                |peers: &Report| peers.idle_directives.contains(&(issue.file.clone(), issue.line));
            issue.finding.as_ref().and_then(Finding::unused_directive) != Some("")
                || self.lacking.is_empty()
                || peers.as_ref().is_some_and(is_idle)
        });
        let compiles = report.issues.iter().all(|issue| issue.linter != TYPECHECK);
        if let Some(peers) = peers.filter(|_| compiles) {
            report.issues.extend(peers.issues);
            report.warnings.extend(peers.warnings);
        }
        self.keep_new(&mut report);
        self.limits.apply(&mut report.issues);
        report
    }
}
