//! What is known of one package.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::Digest;
use gosift_types::internal::{Answer, Db, Question};
use rustc_hash::FxHashMap;

use super::answers::Answers;
use crate::Finding;
use crate::policy::Filter;
use crate::run::{self, Database, Outcome, ProgramFindings};
use crate::workspace::Workspace;

/// A package's place in the ledger, which outlasts its place in the workspace.
pub(super) type Slot = usize;

/// A [`Question`] in a form that means the same in every process.
pub(super) type Spelled = Box<[u8]>;

/// The number of a filter, and the stamp of the findings that functions for the program have.
type ShownFor = (u64, Option<u64>);

pub(super) fn compute(db: &Database, workspace: &Workspace, question: Question) -> Answer {
    if let Question::Selected(package) = question {
        let index = workspace.with_id(db.store(), package);
        let is_selected = index.is_some_and(|index| workspace.packages[index].is_root);
        return Digest::of(&[u8::from(is_selected)]).into();
    }
    run::answer(db, question)
}

pub(super) struct Record {
    pub(super) key: Arc<str>,
    pub(super) source: Option<Digest>,
    /// Changes whenever `answers` is emptied.
    pub(super) version: u64,
    /// Changes whenever `reads` loses any.
    pub(super) generation: u64,
    /// With package keys in place of folders.
    pub(super) outcome: Option<Outcome>,
    shown: Option<(ShownFor, Vec<Finding>)>,
    pub(super) answers: FxHashMap<Spelled, Answer>,
    pub(super) reads: Vec<Reads>,
    /// `answers` has some whose own reads are not in `reads` yet.
    pub(super) has_unrecorded_reads: bool,
    pub(super) is_unsaved: bool,
    /// Its outcome means the same in another checkout, and on another day.
    pub(super) is_portable: bool,
    /// Its source has changed in this process, so `reads` has some that no longer matter.
    pub(super) is_edited: bool,
}

/// What a package read of one other.
#[derive(Clone)]
pub(super) struct Reads {
    pub(super) of: Slot,
    pub(super) answers: Answers,
    /// A closure key of the other package at which these were the answers.
    pub(super) closure: Option<Digest>,
    /// A version of the other package's record that has these answers.
    pub(super) version: Option<u64>,
}

pub(super) fn next(serial: &mut u64) -> u64 {
    *serial += 1;
    *serial
}

impl Record {
    pub(super) fn new(key: Arc<str>, serial: &mut u64) -> Self {
        Self {
            key,
            source: None,
            version: next(serial),
            generation: next(serial),
            outcome: None,
            shown: None,
            answers: FxHashMap::default(),
            reads: Vec::new(),
            has_unrecorded_reads: false,
            is_unsaved: false,
            is_portable: true,
            is_edited: false,
        }
    }

    pub(super) fn forget_answers(&mut self, serial: &mut u64) {
        self.answers.clear();
        self.version = next(serial);
        self.has_unrecorded_reads = false;
    }

    /// The reads stay: a memo that is reused will not note them again.
    pub(super) fn invalidate(&mut self, serial: &mut u64) {
        self.forget_answers(serial);
        self.outcome = None;
        self.shown = None;
    }

    pub(super) fn add_answer(&mut self, question: Spelled, answer: Answer) {
        self.answers.insert(question, answer);
        self.has_unrecorded_reads = true;
        self.is_unsaved = true;
    }

    pub(super) fn set_outcome(
        &mut self,
        mut outcome: Outcome,
        workspace: &Workspace,
        package: usize,
    ) {
        let dir = workspace.packages[package].dir.to_string_lossy();
        let is_portable = |finding: &Finding| {
            !finding.is_failure && finding.texts().all(|text| !text.contains(&*dir))
        };
        self.is_portable = outcome.findings.iter().all(is_portable)
            && outcome.index.as_ref().is_none_or(|part| part.failure.is_none());
        outcome.move_files(|path| {
            let (package, file) = workspace.file(path)?;
            Some(Path::new(&workspace.packages[package].key).join(&file.name))
        });
        self.outcome = Some(outcome);
        self.shown = None;
        self.is_unsaved = true;
    }

    /// Its outcome, with the paths that the files have in `workspace`.
    pub(super) fn located_outcome(&self, workspace: &Workspace) -> Outcome {
        let mut outcome = self.outcome.clone().unwrap_or_default();
        outcome.move_files(|path| locate(workspace, path));
        outcome
    }

    /// Brings [`shown`](Self::shown) up to date.
    pub(super) fn show(
        &mut self,
        workspace: &Workspace,
        package: usize,
        filter: &Filter,
        of_program: Option<&(u64, ProgramFindings)>,
    ) {
        let made_from = (filter.number(), of_program.map(|(stamp, _)| *stamp));
        if self.shown.as_ref().is_none_or(|(known, _)| *known != made_from) {
            let mut outcome = self.located_outcome(workspace);
            if let Some((_, more)) = of_program {
                outcome.add(more, |_| true);
            }
            self.shown = Some((made_from, filter.show(workspace, package, outcome)));
        }
    }

    pub(super) fn shown(&self) -> &[Finding] {
        self.shown.as_ref().map_or(&[], |(_, findings)| findings)
    }
}

fn locate(workspace: &Workspace, portable: &Path) -> Option<PathBuf> {
    let package = workspace.with_key(portable.parent()?.to_str()?)?;
    Some(workspace.packages[package].file_named(portable.file_name()?)?.path.clone())
}
