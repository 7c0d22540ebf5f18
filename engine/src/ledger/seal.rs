//! Moving what packages have read from the database's log into their records.

use gosift_types::internal::{Answerer, Db, PackageId, Question};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Audit;
use super::answers::Answers;
use super::record::{self, ANYTHING, Answer, GONE, Reads, Record, Slot, Spelled, shorten};
use crate::run::Workers;

/// A question as records hold it.
struct Entry {
    of: Slot,
    spelled: Spelled,
    answer: Answer,
}

impl Audit<'_> {
    /// Afterwards each record's reads cover all that the database has computed of its package.
    pub(super) fn seal(&mut self, workers: &Workers<'_>) {
        let (store, workspace) = (workers.db.store(), workers.workspace);
        let Some(log) = &store.reads else { return };
        let readers: Vec<_> =
            workspace.roots.iter().map(|&at| (at, workspace.package_id(store, at))).collect();
        // Finding an answer may itself ask questions.
        loop {
            let mut news = Vec::new();
            for &(package, id) in &readers {
                let known = workers.db.sealed(id, self.record(package).lineage);
                let questions = log.since(id, known);
                news.extend((!questions.is_empty()).then_some((package, id, known, questions)));
            }
            if news.is_empty() {
                break;
            }
            let entries =
                self.answer_all(workers, news.iter().flat_map(|(.., questions)| questions));
            let mut by_slot = vec![&[][..]; self.ledger.records.len()];
            news.iter()
                .for_each(|(package, .., questions)| by_slot[self.slots[*package]] = questions);
            self.merge(&by_slot, &entries);
            for (package, id, known, questions) in news {
                workers.db.set_sealed(id, self.record(package).lineage, known + questions.len());
            }
        }
        self.slots.iter().for_each(|&slot| self.ledger.records[slot].is_unsealed = false);
    }

    fn answer_all<'q>(
        &mut self,
        workers: &Workers<'_>,
        questions: impl Iterator<Item = &'q Question>,
    ) -> FxHashMap<Question, Entry> {
        let (store, workspace) = (workers.db.store(), workers.workspace);
        let mut by_package = FxHashMap::<PackageId, Vec<Question>>::default();
        let distinct = FxHashSet::from_iter(questions.copied());
        distinct
            .iter()
            .for_each(|&one| by_package.entry(one.package(store)).or_default().push(one));
        let lists: Vec<_> = by_package
            .into_iter()
            .map(|(id, list)| (id, workspace.with_id(store, id), list))
            .collect();
        let audit = &*self;
        let found = workers.map(&lists, |worker, (_, package, questions)| {
            let mut answerer = Answerer::new(&worker.db);
            let find = |&question: &Question| {
                let spelled = question.spelled(worker.db.store());
                let known = match *package {
                    None => Some(GONE),
                    Some(at) if *spelled == *ANYTHING => Some(shorten(audit.keys.deep[at])),
                    Some(at) => {
                        audit.ledger.records[audit.slots[at]].answers.get(&spelled).copied()
                    }
                };
                let answer = known.unwrap_or_else(|| {
                    record::compute(&worker.db, workspace, &mut answerer, question)
                });
                (spelled, answer, known.is_none())
            };
            Vec::from_iter(questions.iter().map(find))
        });
        let mut entries = FxHashMap::with_capacity_and_hasher(distinct.len(), Default::default());
        for ((id, _, questions), found) in lists.into_iter().zip(found) {
            let of = self.ledger.slot(&crate::workspace::package_key(
                id.path(store),
                id.under_test(store).is_some(),
            ));
            for (question, (spelled, answer, is_new)) in questions.into_iter().zip(found) {
                if is_new {
                    self.ledger.records[of].add_answer(spelled.clone(), answer);
                }
                entries.insert(question, Entry { of, spelled, answer });
            }
        }
        self.packages.resize(self.ledger.records.len(), None);
        entries
    }

    /// `news` has, by slot, the questions that its package has asked since it was last sealed.
    fn merge(&mut self, news: &[&[Question]], entries: &FxHashMap<Question, Entry>) {
        let Self { ledger, keys, packages, .. } = self;
        let state = |(package, record): (&Option<usize>, &Record)| {
            package.map(|package| (keys.deep[package], record.version))
        };
        let states = Vec::from_iter(packages.iter().zip(&ledger.records).map(state));
        let askers = ledger.records.iter_mut().zip(news).filter(|(_, asked)| !asked.is_empty());
        Vec::from_iter(askers).into_par_iter().with_min_len(8).for_each(|(record, asked)| {
            let mut entries = Vec::from_iter(asked.iter().map(|question| &entries[question]));
            entries.sort_unstable_by_key(|entry| entry.of);
            for run in entries.chunk_by(|a, b| a.of == b.of) {
                let of = run[0].of;
                let at =
                    record.reads.iter().position(|reads| reads.of == of).unwrap_or_else(|| {
                        let (deep, version) = states[of].unzip();
                        record.reads.push(Reads { of, answers: Answers::default(), deep, version });
                        record.reads.len() - 1
                    });
                let reads = &mut record.reads[at];
                let known = FxHashSet::from_iter(reads.answers.iter().map(|(spelled, _)| spelled));
                let new =
                    Vec::from_iter(run.iter().filter(|entry| !known.contains(&*entry.spelled)));
                reads.version.take_if(|_| new.iter().any(|entry| *entry.spelled == *ANYTHING));
                record.is_unsaved |= !new.is_empty();
                new.iter().for_each(|entry| reads.answers.push(&entry.spelled, entry.answer));
            }
        });
    }
}
