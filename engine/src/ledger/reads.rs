//! Moving what packages have read from the database's log into their records.

use gosift_types::internal::{Answer, Db, ForeignRead, PackageId, Question};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Update;
use super::answers::Answers;
use super::record::{self, Reads, Record, Slot};
use crate::run::{Database, ForeignAnswers, Workers};
use crate::workspace::package_key;

/// The reads of a package that its record lacks.
struct News {
    package: usize,
    id: PackageId,
    /// How many of the log's reads come before these.
    recorded: usize,
    reads: Vec<ForeignRead>,
}

/// A read, as a record holds it.
struct NewRead<'a> {
    of: Slot,
    question: &'a [u8],
    answer: Answer,
    /// The other package's record has this answer, and the reads behind it.
    is_in_record: bool,
}

impl Update<'_> {
    /// Afterwards each record's reads cover all that the database has computed of its package.
    pub(super) fn record_reads(&mut self, workers: &Workers<'_>) -> ForeignAnswers {
        let (db, workspace) = (workers.db, workers.workspace);
        let mut answers = ForeignAnswers::default();
        let Some(log) = &db.store().reads else { return answers };
        let readers = workspace.roots.iter().map(|&at| (at, workspace.package_id(db.store(), at)));
        let readers = Vec::from_iter(readers);
        // Finding an answer may itself ask questions.
        loop {
            let mut news = Vec::new();
            for &(package, id) in &readers {
                let recorded = db.recorded_reads(id, self.record(package).generation);
                let reads = log.since(id, recorded);
                news.extend((!reads.is_empty()).then_some(News { package, id, recorded, reads }));
            }
            if news.is_empty() {
                break;
            }
            self.answer_all(workers, &news, &mut answers);
            self.merge(db, &news, &answers);
            for News { package, id, recorded, reads } in news {
                db.set_recorded_reads(id, self.record(package).generation, recorded + reads.len());
            }
        }
        self.slots.iter().for_each(|&slot| self.ledger.records[slot].has_unrecorded_reads = false);
        answers
    }

    fn slot_of(&mut self, db: &Database, id: PackageId) -> Slot {
        let store = db.store();
        let slot = self.ledger.slot(&package_key(id.path(store), id.under_test(store).is_some()));
        self.packages.resize(self.ledger.records.len(), None);
        slot
    }

    fn answer_all(&mut self, workers: &Workers<'_>, news: &[News], answers: &mut ForeignAnswers) {
        let (store, workspace) = (workers.db.store(), workers.workspace);
        let mut by_package = FxHashMap::<PackageId, FxHashSet<Question>>::default();
        for read in news.iter().flat_map(|news| &news.reads) {
            if let ForeignRead::Asked(question) = read
                && !answers.contains_key(question)
            {
                by_package.entry(question.package(store)).or_default().insert(*question);
            }
        }
        let with_slot = |(id, questions)| (self.slot_of(workers.db, id), questions);
        let lists = Vec::from_iter(by_package.into_iter().map(with_slot));
        let update = &*self;
        let found = workers.map(&lists, |worker, (slot, questions)| {
            let find = |&question: &Question| {
                worker.checkpoint();
                let spelled = question.spelled(worker.db.store());
                let known = update.known_answer(*slot, &spelled);
                let answer =
                    known.unwrap_or_else(|| record::compute(&worker.db, workspace, question));
                (question, spelled, answer, known.is_none())
            };
            Vec::from_iter(questions.iter().map(find))
        });
        answers.reserve(found.iter().map(Vec::len).sum());
        for ((slot, _), found) in lists.into_iter().zip(found) {
            for (question, spelled, answer, is_new) in found {
                if is_new {
                    self.ledger.records[slot].add_answer(spelled.clone(), answer);
                }
                answers.insert(question, (spelled, answer));
            }
        }
    }

    fn merge(&mut self, db: &Database, news: &[News], answers: &ForeignAnswers) {
        let mut slots = FxHashMap::default();
        let mut by_slot = FxHashMap::<Slot, Vec<NewRead<'_>>>::default();
        for News { package, id, reads, .. } in news {
            let mut new_reads = Vec::with_capacity(reads.len());
            for &read in reads {
                let found = match read {
                    ForeignRead::Asked(question) => {
                        (answers.get(&question)).map(|(spelled, answer)| {
                            (question.package(db.store()), &**spelled, *answer)
                        })
                    }
                    ForeignRead::Confirmed(node) => db.confirmed_read(*id, node),
                };
                let Some((other, question, answer)) = found else { continue };
                let of = *slots.entry(other).or_insert_with(|| self.slot_of(db, other));
                let is_in_record =
                    matches!(read, ForeignRead::Asked(_)) && !Question::is_for_host(question);
                new_reads.push(NewRead { of, question, answer, is_in_record });
            }
            by_slot.insert(self.slots[*package], new_reads);
        }
        let Self { ledger, keys, packages, .. } = self;
        let empty_list = |(of, (package, record)): (Slot, (&Option<usize>, &Record))| Reads {
            of,
            answers: Answers::default(),
            closure: package.map(|package| keys.closure[package]),
            version: package.map(|_| record.version),
        };
        let empty_lists = packages.iter().zip(&ledger.records).enumerate().map(empty_list);
        let empty_lists = Vec::from_iter(empty_lists);
        let readers = ledger.records.iter_mut().enumerate();
        let readers = readers.filter_map(|(slot, record)| Some((record, by_slot.remove(&slot)?)));
        (Vec::from_iter(readers).into_par_iter().with_min_len(8))
            .for_each(|(record, new_reads)| add_reads(record, new_reads, &empty_lists));
    }
}

/// `empty_lists` has, by slot, how a list of reads of that package starts today.
fn add_reads(record: &mut Record, mut new_reads: Vec<NewRead<'_>>, empty_lists: &[Reads]) {
    new_reads.sort_unstable_by_key(|read| read.of);
    for run in new_reads.chunk_by(|a, b| a.of == b.of) {
        let of = run[0].of;
        let at = record.reads.iter().position(|reads| reads.of == of).unwrap_or_else(|| {
            record.reads.push(empty_lists[of].clone());
            record.reads.len() - 1
        });
        let reads = &mut record.reads[at];
        let mut known = FxHashSet::from_iter(reads.answers.iter().map(|(question, _)| question));
        let unknown = Vec::from_iter(run.iter().filter(|read| known.insert(read.question)));
        for read in unknown {
            reads.answers.push(read.question, read.answer);
            reads.version.take_if(|_| !read.is_in_record);
            record.is_unsaved = true;
        }
    }
}
