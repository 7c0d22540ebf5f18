//! Finding the records that no longer hold.
//!
//! A record is taken to hold until one of its reads differs. Tests let packages read each other, but
//! no single answer depends on itself, so that optimism is sound.

use std::collections::BTreeMap;
use std::sync::Arc;

use gosift_types::Digest;
use gosift_types::internal::{Answer, Db, Question};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::Answers;
use super::record::{self, Reads, Slot};
use super::{Ledger, Update, stored};
use crate::analysis::Plan;
use crate::policy::Filter;
use crate::run::Workers;
use crate::workspace::Keys;

/// A record, and the index of one of its lists of reads.
type ListId = (Slot, usize);

impl<'a> Update<'a> {
    /// Invalidates the records whose source has changed, or reads them from the cache.
    pub(super) fn new(ledger: &'a mut Ledger, workers: &Workers<'_>, filter: &Filter) -> Self {
        let (workspace, cache) = (workers.workspace, workers.runtime.cache());
        let build = cache.and_then(|cache| cache.build()).unwrap_or(Digest::of(&[]));
        let context = Digest::of(&[*build.as_bytes(), *filter.settings().as_bytes()].concat());
        let keys = Arc::new(Keys::new(workspace, context, Plan::of(workers.db).reads_workspace()));
        workers.db.set_source_keys(&keys);
        ledger.filing.clone_from(&workspace.filing);
        let slots: Vec<_> = workspace.packages.iter().map(|one| ledger.slot(&one.key)).collect();
        let mut missing = Vec::new();
        for (package, (&slot, &source)) in slots.iter().zip(&keys.record).enumerate() {
            let record = &mut ledger.records[slot];
            if record.source != Some(source) {
                record.is_edited |= record.source.replace(source).is_some();
                record.invalidate(&mut ledger.serial);
                missing.extend(workspace.packages[package].is_root.then_some((slot, source)));
            } else if record.has_unrecorded_reads {
                record.forget_answers(&mut ledger.serial);
            }
        }
        // An explanation needs the memos that a stored record would stand in for.
        if let Some(cache) = cache.filter(|_| !workers.runtime.options.explains) {
            let read = |(slot, source)| {
                Some((slot, stored::read(cache, source, &workspace.filing.names)?))
            };
            let found: Vec<_> = missing.into_par_iter().filter_map(read).collect();
            workers.runtime.meter.statistics.lock().cache_hits += found.len();
            found.into_iter().for_each(|(slot, stored)| stored.restore(ledger, slot));
        }
        let mut packages = vec![None; ledger.records.len()];
        slots.iter().enumerate().for_each(|(package, &slot)| packages[slot] = Some(package));
        Self { ledger, keys, slots, packages }
    }

    /// Afterwards every selected package's reads have today's answers.
    ///
    /// It goes in waves, since a record that fails loses the answers that its readers were given.
    pub(super) fn compare(&mut self, workers: &Workers<'_>) {
        let roots = Vec::from_iter(workers.workspace.roots.iter().map(|&root| self.slots[root]));
        let lists_of =
            |&slot: &Slot| (0..self.ledger.records[slot].reads.len()).map(move |at| (slot, at));
        let mut suspects = Vec::from_iter(roots.iter().flat_map(lists_of));
        suspects.retain(|&list| !self.has_same_closure(self.list(list)));
        let mut compared_at = FxHashMap::<ListId, Option<u64>>::default();
        loop {
            let is_due = |&list: &ListId| {
                let (reads, version) = (self.list(list), self.version_of(self.list(list)));
                let is_known = version.is_some() && reads.version == version;
                !is_known && compared_at.insert(list, version) != Some(version)
            };
            let due = Vec::from_iter(suspects.iter().copied().filter(is_due));
            if due.is_empty() {
                break;
            }
            self.find_missing_answers(workers, &due);
            self.refresh(&due);
        }
        for (slot, index) in suspects {
            let other = self.packages[self.list((slot, index)).of];
            let record = &mut self.ledger.records[slot];
            // No stored record would answer for such a package next time.
            record.is_unsaved |= other.is_some_and(|at| !workers.workspace.packages[at].is_root);
            record.reads[index].closure = other.map(|at| self.keys.closure[at]);
        }
    }

    fn list(&self, (slot, index): ListId) -> &Reads {
        &self.ledger.records[slot].reads[index]
    }

    fn has_same_closure(&self, reads: &Reads) -> bool {
        self.packages[reads.of].is_some_and(|other| reads.closure == Some(self.keys.closure[other]))
    }

    /// The version of the record that was read; `None` if its package is gone.
    fn version_of(&self, reads: &Reads) -> Option<u64> {
        self.packages[reads.of].map(|_| self.ledger.records[reads.of].version)
    }

    /// The answer that the record in `slot` has, or that needs no record.
    pub(super) fn known_answer(&self, slot: Slot, question: &[u8]) -> Option<Answer> {
        match self.packages.get(slot).copied().flatten() {
            None => Some(Answer::GONE),
            Some(package) if question == Question::ANYTHING => {
                Some(self.keys.closure[package].into())
            }
            Some(_) => (self.keys.platform.answer(question))
                .or_else(|| self.ledger.records[slot].answers.get(question).copied()),
        }
    }

    fn find_missing_answers(&mut self, workers: &Workers<'_>, due: &[ListId]) {
        let mut missing = BTreeMap::<usize, FxHashSet<&[u8]>>::new();
        for reads in due.iter().map(|&list| self.list(list)) {
            let Some(package) = self.packages[reads.of] else { continue };
            let questions = reads.answers.iter().map(|(question, _)| question);
            for question in questions.filter(|one| self.known_answer(reads.of, one).is_none()) {
                missing.entry(package).or_default().insert(question);
            }
        }
        let (workspace, missing) = (workers.workspace, Vec::from_iter(missing));
        let found = workers.map(&missing, |worker, (package, questions)| {
            let (db, id) = (&worker.db, workspace.package_id(worker.db.store(), *package));
            let answer = |&spelled: &&[u8]| {
                worker.checkpoint();
                let question = Question::from_spelling(db, id, spelled);
                let answer = question.map(|question| record::compute(db, workspace, question));
                (Box::from(spelled), answer.unwrap_or(Answer::GONE))
            };
            (*package, Vec::from_iter(questions.iter().map(answer)))
        });
        for (package, answers) in found {
            let record = self.record(package);
            answers.into_iter().for_each(|(question, answer)| record.add_answer(question, answer));
        }
    }

    /// Gives lists today's answers, and invalidates the records in which one differs.
    fn refresh(&mut self, due: &[ListId]) {
        let mut failed = FxHashSet::default();
        for &(slot, index) in due {
            let reads = self.list((slot, index));
            let today = |question| self.known_answer(reads.of, question).unwrap_or(Answer::GONE);
            let differs = reads.answers.iter().any(|(question, then)| today(question) != then);
            let answers: Option<Answers> = differs.then(|| {
                reads.answers.iter().map(|(question, _)| (question, today(question))).collect()
            });
            // A version says nothing of the closure key or the platform, which answer those.
            let asks_host = reads.answers.iter().any(|(one, _)| Question::is_for_host(one));
            let version = self.version_of(reads).filter(|_| !asks_host);
            let reads = &mut self.ledger.records[slot].reads[index];
            reads.version = version;
            if let Some(answers) = answers {
                reads.answers = answers;
                reads.closure = None;
                failed.insert(slot);
            }
        }
        for slot in failed {
            self.ledger.records[slot].invalidate(&mut self.ledger.serial);
        }
    }
}
