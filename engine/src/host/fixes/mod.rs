//! Working out what files become when fixes are applied. Nothing here writes.
//!
//! The result is type-checked first. Blame only guides the search for the fixes that break it:
//! whatever is returned has been checked as a whole.

mod blame;
mod edits;
mod imports;
mod trial;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::{self, Cx, Db};

use super::Snapshot;
use crate::run::Workers;
use crate::workspace::Workspace;
use crate::{Cancelled, SuggestedFix};
use blame::Blamer;
use edits::EditSet;
use trial::Trial;

/// Bounds the time that a great many broken fixes can take.
const MAX_CHECKS: usize = 200;

/// What a set of fixes comes to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fixed {
    /// The files that change, sorted by path.
    pub files: Vec<FixedFile>,
    /// For each fix, the indexes of its files; `None` if it was left out, because it overlaps an
    /// earlier one, does not fit the text, or is [`withheld`](Self::withheld).
    pub fixes: Vec<Option<Vec<usize>>>,
    /// The fixes that would have broken the build, in order.
    pub withheld: Vec<WithheldFix>,
}

/// One file, before and after.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FixedFile {
    /// The absolute path.
    pub path: PathBuf,
    /// The text that was analysed.
    pub before: Arc<[u8]>,
    /// The text with the fixes, and without the imports whose last use they removed.
    pub after: Vec<u8>,
}

/// A fix that is not applied, because the code would have a new load, syntax or type error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WithheldFix {
    /// Its place among the fixes that were given.
    pub index: usize,
    /// Why, in words that can follow "because".
    pub reason: String,
}

impl Snapshot {
    /// Applies fixes of this snapshot's findings to its texts, each whole or not at all.
    ///
    /// The new texts are type-checked. If more than function bodies change, so are the tests and the
    /// importers in the main modules, selected or not. A fix that brings a new error to any target
    /// is withheld.
    pub fn apply_fixes<'a>(
        &self,
        fixes: impl IntoIterator<Item = &'a SuggestedFix>,
    ) -> Result<Fixed, Cancelled> {
        let (fixes, snapshots) = (Vec::from_iter(fixes), self.each_target().to_vec());
        self.with_workers(move |workers| {
            let targets = Vec::from_iter(snapshots.iter().map(|it| Workers {
                workspace: &it.workspace,
                db: &it.db,
                ..*workers
            }));
            let texts = Texts(snapshots.iter().map(|it| &*it.workspace).collect());
            let trials = targets
                .iter()
                .zip(&snapshots)
                .map(|(target, it)| Trial::new(target, it.settings.loader()));
            let mut search = Search {
                targets: &targets,
                texts: &texts,
                fixes: &fixes,
                trials: trials.collect(),
                blamer: Blamer::new(&texts, &fixes),
                accepted: BTreeSet::new(),
                files: Vec::new(),
                withheld: BTreeMap::new(),
                checks: 0,
            };
            search.run();
            search.into_fixed()
        })
    }
}

/// The files of all targets.
struct Texts<'a>(Vec<&'a Workspace>);

impl<'a> Texts<'a> {
    /// The index of the first target that builds a file, or else of the first that has it.
    fn home_of(&self, path: &Path) -> Option<usize> {
        let holders = self.0.iter().enumerate().filter_map(|(at, it)| Some((at, it.file(path)?.1)));
        Some(holders.min_by_key(|(_, file)| !file.role.is_checked())?.0)
    }

    fn get(&self, path: &Path) -> Option<&'a Arc<[u8]>> {
        self.0.iter().find_map(|&workspace| Some(workspace.file(path)?.1.text.bytes()))
    }
}

/// Fixes go by their indexes.
struct Search<'a> {
    targets: &'a [Workers<'a>],
    texts: &'a Texts<'a>,
    fixes: &'a [&'a SuggestedFix],
    /// By target.
    trials: Vec<Trial<'a>>,
    blamer: Blamer<'a>,
    accepted: BTreeSet<usize>,
    /// What the accepted fixes make of the files.
    files: Vec<FixedFile>,
    withheld: BTreeMap<usize, String>,
    checks: usize,
}

impl<'a> Search<'a> {
    fn run(&mut self) {
        // A withheld fix makes room for those that it overlaps.
        loop {
            let mut edits = self.edits_of(self.accepted.iter().copied());
            let is_open = |&index: &usize| {
                !self.accepted.contains(&index)
                    && !self.withheld.contains_key(&index)
                    && edits.try_add(self.fixes[index], self.texts)
            };
            let open = Vec::from_iter((0..self.fixes.len()).filter(is_open));
            if open.is_empty() {
                return;
            }
            let mut batches = vec![open];
            while let Some(batch) = batches.pop() {
                batches.extend(self.try_batch(batch).into_iter().filter(|next| !next.is_empty()));
            }
        }
    }

    /// Accepts a batch, or returns smaller ones to try in its place, the most promising last.
    fn try_batch(&mut self, batch: Vec<usize>) -> [Vec<usize>; 2] {
        self.checks += 1;
        if self.checks > MAX_CHECKS {
            let reason = "too many other fixes break the build for this one to be checked";
            self.withheld.extend(batch.into_iter().map(|index| (index, reason.to_owned())));
            return Default::default();
        }
        let files = self.apply(&batch);
        let errors = self
            .trials
            .iter_mut()
            .map(|trial| trial.new_errors(&self.files, &files))
            .find(|errors| !errors.is_empty());
        let errors = errors.unwrap_or_default();
        if errors.is_empty() {
            self.accepted.extend(batch);
            self.files = files;
            return Default::default();
        }
        let blame = self.blamer.blame(&batch, &errors, &files);
        self.withheld.extend(blame.culprits);
        blame.retries
    }

    fn edits_of(&self, indexes: impl Iterator<Item = usize>) -> EditSet<'a> {
        let mut edits = EditSet::default();
        for index in indexes {
            edits.try_add(self.fixes[index], self.texts);
        }
        edits
    }

    /// The files with the accepted fixes and a batch.
    fn apply(&self, batch: &[usize]) -> Vec<FixedFile> {
        let mut all = self.accepted.clone();
        all.extend(batch);
        let edits = Vec::from_iter(self.edits_of(all.into_iter()).0);
        let mut files = Vec::new();
        for (index, target) in self.targets.iter().enumerate() {
            let own = Vec::from_iter(
                edits.iter().filter(|(path, _)| self.texts.home_of(path) == Some(index)),
            );
            let workspace = target.workspace;
            let fixed = target.map(&own, |worker, (path, edits)| {
                let before = Arc::clone(workspace.file(path)?.1.text.bytes());
                let id = workspace.file_id(worker.db.store(), path)?;
                let cx = Cx::new(&worker.db, id);
                let names = internal::file(&cx, id).imports().map(|import| import.name.to_owned());
                let after =
                    imports::without_orphans(&before, &Vec::from_iter(names), edits.apply(&before));
                Some(FixedFile { path: path.to_path_buf(), before, after })
            });
            files.extend(fixed.into_iter().flatten());
        }
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files
    }

    fn into_fixed(self) -> Fixed {
        let files_of = |index: usize| {
            let edits = self.fixes[index].edits.iter();
            let own = edits.filter_map(|edit| position_of(&self.files, &edit.range.file));
            Vec::from_iter(BTreeSet::from_iter(own))
        };
        let outcome = |index| self.accepted.contains(&index).then(|| files_of(index));
        let fixes = (0..self.fixes.len()).map(outcome).collect();
        let withheld = self.withheld.into_iter();
        let withheld = withheld.map(|(index, reason)| WithheldFix { index, reason }).collect();
        Fixed { files: self.files, fixes, withheld }
    }
}

fn position_of(files: &[FixedFile], path: &Path) -> Option<usize> {
    files.binary_search_by(|file| file.path.as_path().cmp(path)).ok()
}
