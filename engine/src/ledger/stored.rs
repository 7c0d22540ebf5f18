//! Records as entries of the disk cache, filed under their source keys and their targets.

use std::borrow::Cow;
use std::sync::Arc;

use gosift_types::Digest;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Ledger;
use super::answers::Answers;
use super::record::{Reads, Record, Slot, next};
use crate::Cache;
use crate::run::Outcome;

#[derive(Serialize, Deserialize)]
struct Encoded<'a> {
    outcome: Cow<'a, Outcome>,
    answers: Answers,
    #[serde(borrow)]
    reads: Vec<(&'a str, Option<Digest>, Cow<'a, Answers>)>,
}

/// A record whose reads still name their packages by key.
pub(super) struct StoredRecord {
    record: Record,
    keys: Vec<String>,
}

fn entry(source: Digest, target: &str) -> Digest {
    Digest::of(&[source.as_bytes(), target.as_bytes()].concat())
}

/// The record for the first of `targets` that has one.
pub(super) fn read(cache: &Cache, source: Digest, targets: &[String]) -> Option<StoredRecord> {
    let read = |(rank, target): (usize, &String)| Some((rank, cache.read(entry(source, target))?));
    let (rank, bytes) = targets.iter().enumerate().find_map(read)?;
    let Encoded { outcome, answers, reads } = postcard::from_bytes(&bytes).ok()?;
    let mut record = Record::new("".into(), &mut 0);
    record.source = Some(source);
    record.is_unsaved = rank > 0;
    record.outcome = Some(outcome.into_owned());
    record.answers = answers.iter().map(|(question, answer)| (question.into(), answer)).collect();
    let keys = reads.iter().map(|(key, ..)| (*key).to_owned()).collect();
    let restore = |(_, closure, answers)| Reads {
        of: 0,
        answers: Cow::into_owned(answers),
        closure,
        version: None,
    };
    record.reads = reads.into_iter().map(restore).collect();
    Some(StoredRecord { record, keys })
}

impl StoredRecord {
    pub(super) fn restore(self, ledger: &mut Ledger, slot: Slot) {
        let Self { mut record, keys } = self;
        record.reads.iter_mut().zip(keys).for_each(|(reads, key)| reads.of = ledger.slot(&key));
        record.key = Arc::clone(&ledger.records[slot].key);
        record.version = next(&mut ledger.serial);
        record.generation = next(&mut ledger.serial);
        ledger.records[slot] = record;
    }
}

/// Returns how many entries were written.
pub(super) fn save(cache: &Cache, target: &str, records: &mut [Record]) -> usize {
    let is_due =
        |record: &Record| record.is_unsaved && record.is_portable && !record.has_unrecorded_reads;
    let write = |record: &Record| {
        let reads = record.reads.iter().map(|Reads { of, answers, closure, .. }| {
            (&*records[*of].key, *closure, Cow::Borrowed(answers))
        });
        let outcome = Cow::Borrowed(record.outcome.as_ref()?);
        let answers =
            record.answers.iter().map(|(question, answer)| (&**question, *answer)).collect();
        let encoded = Encoded { outcome, answers, reads: reads.collect() };
        cache.write(entry(record.source?, target), &postcard::to_stdvec(&encoded).ok()?).ok()
    };
    let written = records.par_iter().filter(|record| is_due(record)).filter_map(write).count();
    for record in records.iter_mut().filter(|record| record.outcome.is_some()) {
        record.is_unsaved &= !is_due(record);
    }
    if written > 0 {
        cache.trim_if_due();
    }
    written
}
