//! All that analysis says about some files, before any policy is applied.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::{Db, FileId, Question, at_home, declaration_errors, note};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::files::{Resolver, file_findings};
use super::{Database, ProgramFindings};
use crate::index::part::Part;
use crate::workspace::Workspace;
use crate::{Directive, Finding};

/// Its lists are sorted.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub(crate) findings: Vec<Finding>,
    pub(crate) directives: Vec<Directive>,
    /// Those files with findings or directives that are generated.
    pub(crate) generated: Vec<PathBuf>,
    /// The package's part of the program index, if that was asked for.
    pub(crate) index: Option<Arc<Part>>,
}

impl Outcome {
    /// Renames every file for which `rename` has an answer.
    pub(crate) fn move_files(&mut self, rename: impl Fn(&Path) -> Option<PathBuf>) {
        let ranges = self.findings.iter_mut().flat_map(Finding::ranges_mut);
        for range in ranges.chain(self.directives.iter_mut().map(|directive| &mut directive.range))
        {
            rename(&range.file).into_iter().for_each(|path| range.move_to(path));
        }
        for file in &mut self.generated {
            rename(file).into_iter().for_each(|path| *file = path);
        }
        self.sort();
    }

    /// Adds the findings that functions for the program have in these files.
    pub(crate) fn add(&mut self, more: &ProgramFindings, is_wanted: impl Fn(&Path) -> bool) {
        self.findings.extend(more.findings.iter().filter(|it| is_wanted(&it.range.file)).cloned());
        self.generated.extend_from_slice(&more.generated);
        self.sort();
    }

    fn sort(&mut self) {
        self.findings.sort();
        self.findings.dedup();
        self.directives.sort();
        self.directives.dedup();
    }
}

/// The files are all of one package.
pub(crate) fn package_outcome(db: &Database, workspace: &Workspace, files: &[FileId]) -> Outcome {
    let (store, mut outcome) = (db.store(), Outcome::default());
    let Some(first) = files.first() else { return outcome };
    let _home = at_home(db, first.package(store));
    let mut blamed = FxHashSet::default();
    for result in files.iter().map(|&file| file_findings(db, file)) {
        outcome.findings.extend_from_slice(&result.outcome.findings);
        outcome.directives.extend_from_slice(&result.outcome.directives);
        outcome.generated.extend_from_slice(&result.outcome.generated);
        blamed.extend(result.blamed.iter().copied());
    }
    // Nobody else reports the errors of a dependency that left a type here unknown.
    let mut resolver = Resolver::new(db);
    for decl in blamed {
        note(db, Question::Selected(decl.package(store)));
        if workspace
            .with_id(store, decl.package(store))
            .is_some_and(|at| !workspace.packages[at].is_root)
        {
            outcome.findings.extend(
                declaration_errors(db, decl).iter().map(|error| resolver.type_error(error)),
            );
        }
    }
    workspace.hide_cgo_files(&mut outcome.findings);
    outcome.sort();
    outcome
}
