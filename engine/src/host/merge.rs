//! Merging what several targets have found.
//!
//! The policy is applied once, to the merged findings. So a directive is used if any target uses it,
//! and an entry of the baseline stands for one finding, however many targets have that.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gosift_types::FileRole;

use super::Snapshot;
use crate::finding::PEER_ONLY;
use crate::run::Outcome;
use crate::{Cancelled, Directive, Finding};

/// What one target has, before the policy.
pub(super) struct Unfiltered {
    /// Each with the index of its package.
    pub(super) outcomes: Vec<(usize, Outcome)>,
    /// What no policy hides.
    pub(super) problems: Vec<Finding>,
}

/// What the targets have in one file. Targets go by their indexes.
struct InFile {
    /// A target that has the file, and the package there whose settings apply.
    home: (usize, usize),
    findings: BTreeMap<usize, Vec<Finding>>,
    directives: Vec<Directive>,
    is_generated: bool,
}

impl Snapshot {
    /// The same state, with a target in front that builds the file at `path`.
    ///
    /// Findings, fixes and the questions about one file cover all of the loader's targets.
    /// The others, such as those for references or digests, go to the one in front, at first the first.
    #[must_use]
    pub fn for_file(&self, path: impl AsRef<Path>) -> Self {
        let (targets, warnings) = (self.targets.clone(), self.warnings.clone());
        Self { targets, warnings, ..self.target_with(path.as_ref()).clone() }
    }

    /// A snapshot for each target alone.
    pub(crate) fn each_target(&self) -> &[Self] {
        if self.targets.is_empty() { std::slice::from_ref(self) } else { &self.targets }
    }

    /// The snapshot whose own target knows most of a file.
    pub(super) fn target_with(&self, path: &Path) -> &Self {
        if self.targets.is_empty() {
            return self;
        }
        let rank = |one: &&Self| match one.workspace.file(path) {
            _ if one.builds(path) => 0,
            Some((_, file)) if file.role != FileRole::Ignored => 1,
            Some(_) => 2,
            None => 3,
        };
        [self].into_iter().chain(&self.targets).min_by_key(rank).unwrap_or(self)
    }

    /// Whether the file is part of a selected package in its own target.
    pub(super) fn builds(&self, path: &Path) -> bool {
        match self.workspace.file(path) {
            Some((at, file)) => {
                self.workspace.packages[at].is_root && file.role != FileRole::Ignored
            }
            None => self.workspace.text(path).is_some(),
        }
    }

    pub(super) fn target_name(&self) -> String {
        self.settings.loader.target().map(ToString::to_string).unwrap_or_default()
    }

    /// The findings that the policy shows of what `gather` has for each target.
    pub(super) fn merged(
        &self,
        gather: impl Fn(&Self) -> Result<Unfiltered, Cancelled>,
    ) -> Result<Vec<Finding>, Cancelled> {
        let mut files = BTreeMap::new();
        let mut problems = BTreeMap::<PathBuf, BTreeMap<usize, Vec<Finding>>>::new();
        for (target, snapshot) in self.targets.iter().enumerate() {
            let unfiltered = gather(snapshot)?;
            for (package, outcome) in unfiltered.outcomes {
                sort_into(&mut files, (target, package), outcome);
            }
            for problem in unfiltered.problems {
                let in_file = problems.entry(problem.range.file.clone()).or_default();
                in_file.entry(target).or_default().push(problem);
            }
        }
        let mut shown = Vec::new();
        for (path, InFile { home: (target, package), findings, mut directives, is_generated }) in
            files
        {
            let (home, builders) = (&self.targets[target], self.builders_of(&path));
            let findings = self.join(findings, &builders);
            directives.sort();
            directives.dedup();
            let generated = Vec::from_iter(is_generated.then_some(path));
            let outcome = Outcome { findings, directives, generated, index: None };
            for mut finding in home.filter.show(&home.workspace, package, outcome) {
                // The policy itself has made those about directives.
                if finding.targets.is_empty() {
                    finding.targets = self.names_of(builders.iter().copied());
                }
                shown.push(finding);
            }
        }
        for (path, problems) in problems {
            let joined = self.join(problems, &self.builders_of(&path));
            shown.extend(joined.into_iter().filter(|finding| !finding.is_peer_only()));
        }
        shown.sort();
        shown.dedup();
        Ok(shown)
    }

    fn builders_of(&self, path: &Path) -> Vec<usize> {
        (0..self.targets.len()).filter(|&target| self.targets[target].builds(path)).collect()
    }

    fn names_of(&self, targets: impl Iterator<Item = usize>) -> Vec<String> {
        targets.map(|target| self.targets[target].target_name()).collect()
    }

    /// Makes one finding of those that say the same at one place of a file, which `builders` build.
    fn join(&self, by_target: BTreeMap<usize, Vec<Finding>>, builders: &[usize]) -> Vec<Finding> {
        let mut alike = BTreeMap::<_, Vec<(usize, Finding)>>::new();
        for (target, mut findings) in by_target {
            findings.sort();
            findings.dedup();
            let mut repeats = BTreeMap::<_, usize>::new();
            for finding in findings {
                let Finding { range, analyzer, message, category, is_failure, .. } = &finding;
                let key = (
                    range.start,
                    range.end,
                    analyzer.clone(),
                    message.clone(),
                    category.clone(),
                    *is_failure,
                );
                let repeat =
                    *repeats.entry(key.clone()).and_modify(|count| *count += 1).or_default();
                alike.entry((key, repeat)).or_default().push((target, finding));
            }
        }
        let join = |versions: Vec<(usize, Finding)>| {
            let has_it = |builder: &usize| versions.iter().any(|(target, _)| target == builder);
            let is_in_all = builders.iter().all(has_it);
            let mut finding = versions[0].1.clone();
            finding.targets = self.names_of(versions.iter().map(|(target, _)| *target));
            finding.is_beyond_peer = versions.iter().all(|(_, one)| one.is_beyond_peer);
            // Where a target sees no mistake, a fix may compile and yet change what the code does.
            finding
                .fixes
                .retain(|fix| is_in_all && versions.iter().all(|(_, one)| one.fixes.contains(fix)));
            if !is_in_all && self.filter.needs_all_targets(&finding) {
                // It is never shown, but a directive for it still has a use.
                finding.category = Some(PEER_ONLY.to_owned());
            }
            finding
        };
        let mut joined = Vec::from_iter(alike.into_values().map(join));
        joined.sort();
        joined
    }
}

fn sort_into(files: &mut BTreeMap<PathBuf, InFile>, home: (usize, usize), outcome: Outcome) {
    let new =
        || InFile { home, findings: BTreeMap::new(), directives: Vec::new(), is_generated: false };
    for finding in outcome.findings {
        let file = files.entry(finding.range.file.clone()).or_insert_with(new);
        file.findings.entry(home.0).or_default().push(finding);
    }
    for directive in outcome.directives {
        files.entry(directive.range.file.clone()).or_insert_with(new).directives.push(directive);
    }
    for path in outcome.generated {
        files.entry(path).and_modify(|file| file.is_generated = true);
    }
}
