//! What ran after a change, because of which edit, and where the change stopped spreading.
//!
//! Salsa does not say why it ran a query. So each run keeps the questions that it asked, and their
//! answers are compared with those at the last explanation.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;

use gosift_types::Digest;
use gosift_types::internal::{self, Answer, Db, Question, Run};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::analysis::Plan;
use crate::run::{Database, answer, describe, digest_of};

/// What a host has done since its last explanation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The files that were edited, added or removed.
    pub edits: BTreeSet<PathBuf>,
    /// What ran, each after its cause.
    pub steps: Vec<Step>,
    /// How many packages were left alone, because nothing that they read had changed.
    pub spared_packages: usize,
}

/// One piece of work. The alternate form, `{:#}`, also prints the digest.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub activity: Activity,
    /// The declaration or package that it was done to.
    pub subject: String,
    /// Why.
    pub cause: Cause,
    /// The edited file from which its chain of causes starts.
    pub edit: Option<PathBuf>,
    /// What others read of it came out as before, so the change went no further.
    pub is_cutoff: bool,
    /// For a cutoff at a type or a fact, the digest that it has as before.
    #[serde(default)]
    pub digest: Option<Digest>,
}

/// The kinds of [`Step`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Activity {
    /// Parsing a declaration; shown only where its tokens came out as before.
    Parse,
    /// Finding the type and value of a declaration.
    Resolve,
    /// Checking the whole of one.
    Check,
    /// Computing the fact of the analyzer with this name.
    Fact(String),
    /// Running these analyzers.
    Analyze(Vec<String>),
}

/// Why a [`Step`] was taken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cause {
    /// Its own text was edited.
    Edit,
    /// Something that it read changed, such as `the type of p.T`.
    Change(String),
    /// Its declaration was checked again.
    Check,
    /// The analyzers, the build's settings or the list of files changed.
    Settings,
    /// Nobody had asked for it before.
    FirstUse,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = &self.subject;
        let same = match &self.activity {
            Activity::Parse => {
                write!(f, "parsed {subject}").map(|()| "only comments or layout differ")
            }
            Activity::Resolve => write!(f, "resolved {subject}").map(|()| "its type is the same"),
            Activity::Check => write!(f, "checked {subject}").map(|()| "its type is the same"),
            Activity::Fact(owner) => {
                write!(f, "derived the {owner} fact of {subject}").map(|()| "the fact is the same")
            }
            Activity::Analyze(names) if names.len() > 3 => {
                write!(f, "ran {} analyzers on {subject}", names.len()).map(|()| "")
            }
            Activity::Analyze(names) => {
                write!(f, "ran {} on {subject}", names.join(", ")).map(|()| "")
            }
        }?;
        match &self.cause {
            Cause::Edit => f.write_str(": it was edited"),
            Cause::Change(what) => write!(f, ": {what} changed"),
            Cause::Check => f.write_str(": it was checked again"),
            Cause::Settings => f.write_str(": the settings changed"),
            Cause::FirstUse => f.write_str(": first use"),
        }?;
        if self.is_cutoff {
            write!(f, "; stopped here, as {same}")?;
        }
        // Users of the plain form may match on its end.
        match self.digest.filter(|_| f.alternate()) {
            Some(digest) => write!(f, " (digest {:.12})", digest.to_string()),
            None => Ok(()),
        }
    }
}

/// An answer, the explanation in which it last differed, and the edit behind that.
struct Known {
    answer: Answer,
    compared: u64,
    changed: u64,
    edit: Option<PathBuf>,
}

#[derive(Default)]
pub(super) struct Explainer {
    round: u64,
    answers: FxHashMap<Question, Known>,
    /// The round in which each last ran, and the edit behind that.
    ran: FxHashMap<Question, (u64, Option<PathBuf>)>,
    /// The round in which each file was last edited.
    edited: FxHashMap<PathBuf, u64>,
}

impl Explainer {
    pub(super) fn explain(
        &mut self,
        db: &Database,
        edits: BTreeSet<PathBuf>,
        spared_packages: usize,
    ) -> Explanation {
        let take_runs = || db.store().runs.as_ref().map(|runs| std::mem::take(&mut *runs.lock()));
        let mut runs = take_runs().unwrap_or_default();
        self.round += 1;
        self.edited.extend(edits.iter().map(|path| (path.clone(), self.round)));
        // Members of a cycle run several times.
        let mut questions_run = FxHashSet::default();
        runs.retain(|run| questions_run.insert(run.question));
        let steps = runs.iter().filter_map(|run| self.step(db, run, &questions_run)).collect();
        take_runs();
        Explanation { edits, steps, spared_packages }
    }

    fn step(
        &mut self,
        db: &Database,
        run: &Run,
        questions_run: &FxHashSet<Question>,
    ) -> Option<Step> {
        let (store, plan) = (db.store(), Plan::of(db));
        let (activity, subject, unit) = match run.question {
            Question::Source(unit) => (Activity::Parse, unit.label(store), Some(unit)),
            Question::Body(unit) => (Activity::Check, unit.label(store), Some(unit)),
            Question::Reports(_, group) if plan.group_names(group.into()).is_empty() => {
                return None;
            }
            Question::Reports(unit, group) => {
                (Activity::Analyze(plan.group_names(group.into())), unit.label(store), Some(unit))
            }
            Question::Type(decl) => (Activity::Resolve, decl.label(store), Some(decl)),
            Question::ObjectFact(object, fact) => {
                let activity = Activity::Fact(plan.fact_owner(fact.into())?.to_owned());
                (activity, internal::key_label(object, store), Some(internal::key_owner(object)))
            }
            Question::PackageFact(package, _, fact) => (
                Activity::Fact(plan.fact_owner(fact.into())?.to_owned()),
                package.path(store).to_owned(),
                None,
            ),
            _ => return None,
        };
        let last = self.ran.get(&run.question).map(|(round, _)| *round);
        run.asked.iter().for_each(|&question| self.compare(db, question, None));
        let since = last.unwrap_or(self.round - 1);
        let ran_since = |work| self.ran.get(&work).filter(|(round, _)| *round > since);
        let own_file = unit.map(|unit| unit.file(store).path(store));
        let own_edit =
            own_file.filter(|&file| self.edited.get(file).is_some_and(|&round| round > since));
        let change = run.asked.iter().find_map(|&question| {
            let known = self.answers.get(&question).filter(|known| known.changed > since)?;
            let is_own = matches!(question, Question::Type(decl) if Some(decl) == unit);
            Some((describe(db, question).filter(|_| !is_own)?, known.edit.clone()))
        });
        let was_parsed = unit.is_some_and(|unit| ran_since(Question::Source(unit)).is_some());
        let was_checked = unit.and_then(|unit| ran_since(Question::Body(unit)));
        let (cause, edit) = match (&activity, own_edit.map(ToOwned::to_owned), change) {
            (Activity::Parse, Some(file), _) => (Cause::Edit, Some(file)),
            (Activity::Check, Some(file), _) if was_parsed => (Cause::Edit, Some(file)),
            (Activity::Fact(_) | Activity::Analyze(_), ..)
                if let Some((_, Some(edit))) = was_checked =>
            {
                (Cause::Check, Some(edit.clone()))
            }
            (_, _, Some((what, edit))) if last.is_some() => (Cause::Change(what), edit),
            (_, Some(file), _) if last.is_some() => (Cause::Edit, Some(file)),
            _ if last.is_some() => (Cause::Settings, None),
            _ => (Cause::FirstUse, None),
        };
        self.ran.insert(run.question, (self.round, edit.clone()));
        let result = match run.question {
            Question::Source(unit)
                if last.is_none() || questions_run.contains(&Question::Body(unit)) =>
            {
                return None;
            }
            Question::Body(unit) => Some(Question::Type(unit)),
            Question::Source(_) | Question::Reports(..) => None,
            question => Some(question),
        };
        let is_same = result.map_or(activity == Activity::Parse, |question| {
            self.compare(db, question, edit.as_ref());
            self.answers[&question].changed != self.round
        });
        let is_cutoff = is_same && last.is_some();
        let digest = result.filter(|_| is_cutoff).and_then(|question| digest_of(db, question));
        Some(Step { activity, subject, cause, edit, is_cutoff, digest: digest.map(|(_, own)| own) })
    }

    /// Brings an answer up to date. `edit` is behind any change of it, if that is known.
    fn compare(&mut self, db: &Database, question: Question, edit: Option<&PathBuf>) {
        let (round, store) = (self.round, db.store());
        if self.answers.get(&question).is_some_and(|known| known.compared == round) {
            return;
        }
        let answer = answer(db, question);
        let known = self.answers.entry(question).or_insert(Known {
            answer,
            compared: round,
            changed: 0,
            edit: None,
        });
        if known.answer != answer {
            // A name changes its meaning through an edit of its package, most likely the latest.
            let folders: Vec<_> = question
                .package(store)
                .files(db)
                .iter()
                .filter_map(|file| file.path(store).parent())
                .collect();
            let nearby = self
                .edited
                .iter()
                .filter(|(path, _)| path.parent().is_some_and(|dir| folders.contains(&dir)));
            let latest = nearby.max_by_key(|&(path, round)| (round, path)).map(|(path, _)| path);
            (known.changed, known.edit) = (round, edit.or(latest).cloned());
        }
        (known.answer, known.compared) = (answer, round);
    }
}
