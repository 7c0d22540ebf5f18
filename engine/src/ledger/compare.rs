//! Finding the records that no longer hold.
//!
//! A record is taken to hold until a read of its differs. Tests let packages read each other, but
//! no single answer depends on itself, so that optimism is sound.

use gosift_types::Digest;
use gosift_types::internal::{Answerer, Db, Question};
use rayon::prelude::*;

use super::keys::Keys;
use super::record::{self, ANYTHING, Answer, GONE, Reads, Slot, shorten};
use super::{Audit, Ledger, stored};
use crate::policy::Judge;
use crate::run::Plan;
use crate::run::Workers;

impl<'a> Audit<'a> {
    /// Invalidates the records whose source has changed, or reads them from the cache.
    pub(super) fn new(ledger: &'a mut Ledger, workers: &Workers<'_>, judge: &Judge) -> Self {
        let (workspace, cache) = (workers.workspace, ledger.cache(workers.runtime));
        let build = cache.and_then(|cache| cache.build()).unwrap_or(Digest::of(&[]));
        let context = Digest::of(&[*build.as_bytes(), *judge.settings().as_bytes()].concat());
        let keys = Keys::new(workspace, context, Plan::of(workers.db).reads_workspace());
        let slots: Vec<_> = workspace.packages.iter().map(|one| ledger.slot(&one.key)).collect();
        let mut missing = Vec::new();
        for (package, (&slot, &source)) in slots.iter().zip(&keys.source).enumerate() {
            let record = &mut ledger.records[slot];
            if record.source != Some(source) {
                record.is_edited |= record.source.replace(source).is_some();
                record.invalidate(&mut ledger.serial);
                missing.extend(workspace.packages[package].is_root.then_some((slot, source)));
            } else if record.is_unsealed {
                record.forget_answers(&mut ledger.serial);
            }
        }
        // An explanation needs the memos that a stored record would stand in for.
        if let Some(cache) = cache.filter(|_| !workers.runtime.options.explains) {
            let read = |(slot, source)| Some((slot, stored::read(cache, source)?));
            let found: Vec<_> = missing.into_par_iter().filter_map(read).collect();
            workers.runtime.meter.statistics.lock().cache_hits += found.len();
            found.into_iter().for_each(|(slot, entry)| entry.restore(ledger, slot));
        }
        let mut packages = vec![None; ledger.records.len()];
        slots.iter().enumerate().for_each(|(package, &slot)| packages[slot] = Some(package));
        Self { ledger, keys, slots, packages }
    }

    /// Afterwards every selected package's reads have today's answers.
    pub(super) fn compare(&mut self, workers: &Workers<'_>) {
        let (roots, mut answerer) = (&workers.workspace.roots, Answerer::new(workers.db));
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for &package in roots {
                let slot = self.slots[package];
                for index in 0..self.ledger.records[slot].reads.len() {
                    is_settled &= !self.refresh(workers, &mut answerer, slot, index);
                }
            }
        }
        for &package in roots {
            let record = &mut self.ledger.records[self.slots[package]];
            for reads in &mut record.reads {
                let other = self.packages[reads.of];
                let deep = other.map(|other| self.keys.deep[other]);
                // No stored record would answer for such a package next time.
                record.is_unsaved |= reads.deep != deep
                    && other.is_some_and(|at| !workers.workspace.packages[at].is_root);
                reads.deep = deep;
            }
        }
    }

    /// Brings one list of reads up to date, and says whether that invalidated its record.
    fn refresh(
        &mut self,
        workers: &Workers<'_>,
        answerer: &mut Answerer<'_>,
        slot: Slot,
        index: usize,
    ) -> bool {
        let reads = &self.ledger.records[slot].reads[index];
        let (of, other) = (reads.of, self.packages[reads.of]);
        let version = other.map(|_| self.ledger.records[of].version);
        let is_same_source = other.is_some_and(|other| reads.deep == Some(self.keys.deep[other]));
        if is_same_source || (version.is_some() && reads.version == version) {
            return false;
        }
        // The list stays as it is until all answers are in, since getting one may be cancelled.
        let (old, mut differs) = (reads.answers.clone(), false);
        let ask = |(question, known)| {
            let answer =
                other.map_or(GONE, |other| self.answer(workers, answerer, other, question));
            differs |= answer != known;
            (question, answer)
        };
        let answers = old.iter().map(ask).collect();
        let record = &mut self.ledger.records[slot];
        let reads: &mut Reads = &mut record.reads[index];
        reads.answers = answers;
        reads.version =
            version.filter(|_| reads.answers.iter().all(|(question, _)| question != ANYTHING));
        if differs {
            reads.deep = None;
            record.invalidate(&mut self.ledger.serial);
        }
        differs
    }

    fn answer(
        &mut self,
        workers: &Workers<'_>,
        answerer: &mut Answerer<'_>,
        package: usize,
        spelled: &[u8],
    ) -> Answer {
        if spelled == ANYTHING {
            return shorten(self.keys.deep[package]);
        }
        if let Some(&known) = self.ledger.records[self.slots[package]].answers.get(spelled) {
            return known;
        }
        let id = workers.workspace.package_id(workers.db.store(), package);
        let question = Question::from_spelling(workers.db, id, spelled);
        let answer = question.map_or(GONE, |question| {
            record::compute(workers.db, workers.workspace, answerer, question)
        });
        self.record(package).add_answer(spelled.into(), answer);
        answer
    }
}
