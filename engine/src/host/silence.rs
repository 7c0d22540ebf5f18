//! Why an analyzer says nothing about a line.

use std::fmt;
use std::path::Path;

use gosift_types::internal::{Db, ItemKey};
use gosift_types::{Declaration, File};
use serde::{Deserialize, Serialize};

use super::Snapshot;
use crate::analysis::{Member, Plan};
use crate::index::part::ItemId;
use crate::run::{Placer, run_on_program};
use crate::{Cancelled, Finding, Hidden, Pass, Related};

/// Why an analyzer has no finding on a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Silence {
    /// No analyzer has that name.
    Unknown,
    /// It is switched off.
    Disabled,
    /// The file is in no loaded package, or its build constraints leave it out.
    NotBuilt,
    /// The file belongs to a package that is only imported.
    NotSelected,
    /// It spares the toolchain's own packages.
    StandardPackage,
    /// The declaration with this name has a syntax or type error.
    Errors(String),
    /// It failed, or one that it requires did; holds the account.
    Failed(String),
    /// The line is in no declaration, or in one with nothing that the analyzer looks at.
    NotTriggered,
    /// It ran, and saw nothing wrong.
    NothingFound,
    /// It has a finding there that is not shown.
    Hidden(Hidden),
    /// It ran and saw nothing wrong, and [says why](crate::ProgramPass::explain), step by step.
    Explained(Vec<Related>),
    /// It [needs all targets](crate::Analyzer::needs_all_targets), and this one has no finding.
    NotInTarget(String),
}

impl fmt::Display for Silence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => f.write_str("there is no such analyzer"),
            Self::Disabled => f.write_str("it is switched off"),
            Self::NotBuilt => f.write_str(
                "the file is in no loaded package, or its build constraints leave it out",
            ),
            Self::NotSelected => f.write_str("the file's package is only a dependency"),
            Self::StandardPackage => {
                f.write_str("it spares the standard library unless it is enabled by name")
            }
            Self::Errors(name) => write!(f, "it was skipped, because {name} does not compile"),
            Self::Failed(account) => f.write_str(account),
            Self::NotTriggered => f.write_str("nothing there is of the kind that it looks at"),
            Self::NotInTarget(name) => {
                write!(f, "it has a finding there for some targets, but not for {name}")
            }
            Self::NothingFound => f.write_str("it ran and found nothing"),
            Self::Hidden(reason) => write!(f, "it has a finding there, but {reason}"),
            Self::Explained(steps) => {
                f.write_str(&Vec::from_iter(steps.iter().map(|step| &*step.message)).join("; "))
            }
        }
    }
}

impl Snapshot {
    /// Why `analyzer` has no finding that starts on a line, counted from 1. `None` if it has one.
    pub fn why_silent(
        &self,
        analyzer: &str,
        path: impl AsRef<Path>,
        line: u32,
    ) -> Result<Option<Silence>, Cancelled> {
        let (path, members) = (path.as_ref(), &self.filter.running().members);
        let Some(index) = members.iter().position(|member| member.analyzer.is_called(analyzer))
        else {
            return Ok(Some(Silence::Unknown));
        };
        let member = &members[index];
        if !member.enabled {
            return Ok(Some(Silence::Disabled));
        }
        if !self.targets.is_empty() {
            return self.why_silent_in_targets(member, path, line);
        }
        let Some((package, outcome)) = self.file_outcome(path)? else {
            return Ok(Some(Silence::NotBuilt));
        };
        let entry = &self.workspace.packages[package];
        if !entry.is_root {
            return Ok(Some(Silence::NotSelected));
        }
        if member.analyzer.spares_standard && !member.named && entry.about.is_standard {
            return Ok(Some(Silence::StandardPackage));
        }
        let decisions = self.filter.decisions(&self.workspace, package, &outcome).hidden;
        let own = outcome.findings.iter().zip(decisions).filter(|(finding, _)| {
            finding.analyzer == member.analyzer.name() && finding.range.file == path
        });
        let (failures, reports): (Vec<_>, Vec<_>) =
            own.partition(|(finding, _)| finding.is_failure);
        let here = reports.into_iter().filter(|(finding, hidden)| {
            finding.range.start.line == line && *hidden != Some(Hidden::Void)
        });
        if let Some((_, hidden)) = here.min_by_key(|(_, hidden)| hidden.is_some()) {
            return Ok(hidden.map(Silence::Hidden));
        }
        let failures: Vec<_> = failures.into_iter().map(|(finding, _)| finding).collect();
        if !member.analyzer.on_programs.is_empty()
            && let Some(explained) = self.explain_in_program(member, path, line)?
        {
            return Ok(Some(explained));
        }
        self.with_pass(path, |pass, plan| in_code(pass, plan, index, line, &failures))
    }

    fn why_silent_in_targets(
        &self,
        member: &Member,
        path: &Path,
        line: u32,
    ) -> Result<Option<Silence>, Cancelled> {
        let mut targets = Vec::from_iter(self.targets.iter().filter(|target| target.builds(path)));
        if targets.is_empty() {
            targets.extend(&self.targets);
        }
        let mut reasons = Vec::new();
        for target in targets {
            reasons.push((target, target.why_silent(member.analyzer.name(), path, line)?));
        }
        let has_finding =
            |reason: &Option<Silence>| matches!(reason, None | Some(Silence::Hidden(_)));
        let (with, without): (Vec<_>, Vec<_>) =
            reasons.into_iter().partition(|(_, reason)| has_finding(reason));
        let found = with.into_iter().map(|(_, reason)| reason).min_by_key(Option::is_some);
        Ok(match (found, without.into_iter().next()) {
            (None, Some((_, reason))) => reason,
            (Some(None), Some((target, reason))) if member.analyzer.needs_all_targets => {
                let explained = reason.filter(|reason| matches!(reason, Silence::Explained(_)));
                explained.or_else(|| Some(Silence::NotInTarget(target.target_name())))
            }
            (found, _) => found.flatten(),
        })
    }

    fn explain_in_program(
        &self,
        member: &Member,
        path: &Path,
        line: u32,
    ) -> Result<Option<Silence>, Cancelled> {
        let (program, workspace) = (self.program()?, &*self.workspace);
        let key = self.inspect(path, |file| ItemKey::of(declaration_on(file, line)?.object()))?;
        let Some(item) =
            key.flatten().and_then(|key| program.find(ItemId::of_key(key, self.db.store())))
        else {
            return Ok(None);
        };
        self.on_worker(|db| match run_on_program(member, &program, Some(item)) {
            Ok(pass) => {
                let steps = Placer::new(db, workspace).related(&pass.explanation);
                (!steps.is_empty()).then_some(Silence::Explained(steps))
            }
            Err(why) => Some(Silence::Failed(why)),
        })
    }
}

fn in_code(
    pass: &mut Pass<'_>,
    plan: &Plan,
    index: usize,
    line: u32,
    failures: &[&Finding],
) -> Silence {
    let (file, analyzer) = (pass.file(), &plan.members[index].analyzer);
    let declaration = declaration_on(file, line);
    let span = declaration.map(|declaration| declaration.node().span().range()).unwrap_or_default();
    let is_about_it = |offset| offset == 0 || span.contains(&offset);
    if let Some(failure) = failures.iter().find(|one| is_about_it(one.range.start.offset)) {
        return Silence::Failed(failure.message.clone());
    }
    if !file.role().is_checked() {
        // One that summarizes declarations reads other files only for their uses of those.
        return if analyzer.on_other_files.is_empty() || !analyzer.summaries.is_empty() {
            Silence::NotBuilt
        } else {
            Silence::NothingFound
        };
    }
    if let Some(broken) = declaration.filter(|one| one.has_errors() && !analyzer.despite_errors) {
        return Silence::Errors(broken.object().name().to_owned());
    }
    let is_triggered = declaration.is_some_and(|declaration| {
        pass.run(index, |_| plan.triggers(index, declaration.node())).unwrap_or(true)
    });
    if is_triggered || !analyzer.has_declaration_scope() {
        Silence::NothingFound
    } else {
        Silence::NotTriggered
    }
}

fn declaration_on(file: File<'_>, line: u32) -> Option<Declaration<'_>> {
    let mut lines = file.text().split_inclusive(|&byte| byte == b'\n');
    let start: usize = lines.by_ref().take(line.checked_sub(1)? as usize).map(<[u8]>::len).sum();
    let end = start + lines.next()?.len();
    let last = start + file.text()[start..end].trim_ascii_end().len().saturating_sub(1);
    let offsets = (start..end).step_by(4).take(64).chain([last]);
    offsets
        .filter(|_| file.role().is_checked())
        .find_map(|at| file.node_at(at))
        .map(|node| node.declaration())
}
