//! Which packages need no second look.
//!
//! Salsa finds that nothing changed only by walking every edge, which for a large workspace takes
//! a hundred times as long as the edit's own work. The ledger keeps for each package its findings,
//! a digest of its source, and the answers to what it [read](gosift_types::internal::Question) of
//! other packages. It holds no id of any database, so the same records serve as the disk cache.
//!
//! The invariant of a record: *given* that source and those answers, the package's findings and
//! the answers that it gave to others are as recorded.

mod answers;
mod compare;
mod keys;
mod record;
mod seal;
mod stored;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use gosift_types::internal::Db;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::load::FileIndex;
use crate::policy::Judge;
use crate::run::{Count, Database, Runtime, Workers};
use crate::{Cache, Finding, Phase};
use keys::Keys;
use record::{Record, Slot};

/// A package without retention is recorded with about this much other source, so that a
/// cancellation loses little.
const BATCH_BYTES: usize = 4 << 20;
/// What a database that is not retained may analyse before it is replaced.
const SCRATCH_BYTES: usize = 64 << 20;
/// A host that is being typed into should not write an entry for each key.
const SAVE_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(crate) struct Ledger {
    slots: FxHashMap<Arc<str>, Slot>,
    /// By slot.
    records: Vec<Record>,
    /// The last number given to a version or lineage.
    serial: u64,
    saved: Option<Instant>,
    /// The analyzers are not those with which the host was opened.
    distrusts_cache: bool,
    /// The index of the last load, with its starting folder, until it is saved beside the records.
    pub(crate) unsaved_index: Option<(PathBuf, Arc<FileIndex>)>,
}

/// The ledger, set against one state of the workspace.
struct Audit<'a> {
    ledger: &'a mut Ledger,
    keys: Keys,
    /// By package.
    slots: Vec<Slot>,
    /// By slot.
    packages: Vec<Option<usize>>,
}

impl Ledger {
    /// The findings of all selected packages, in no order.
    pub(crate) fn findings(&mut self, workers: &Workers<'_>, judge: &Judge) -> Vec<Finding> {
        let (runtime, workspace) = (workers.runtime, workers.workspace);
        if workers.db.store().reads.is_none() {
            let count = Count { done: Mutex::new(0), total: workspace.roots.len() };
            let outcomes =
                runtime.phase(Phase::Analyzing, || workers.analyze(&workspace.roots, Some(&count)));
            runtime.meter.statistics.lock().packages_analyzed += count.total;
            let outcomes = workspace.roots.iter().zip(outcomes);
            return outcomes
                .flat_map(|(&at, outcome)| judge.show(workspace, at, outcome))
                .collect();
        }
        let mut audit = runtime.phase(Phase::Comparing, || {
            let mut audit = Audit::new(self, workers, judge);
            audit.compare(workers);
            audit
        });
        audit.analyze_stale(workers, judge);
        let findings = audit.show(workers, judge);
        if workspace.spoiled_files().next().is_some() {
            self.forget_all();
        } else if self.saved.is_none_or(|saved| saved.elapsed() > SAVE_INTERVAL) {
            runtime.phase(Phase::Recording, || self.save(runtime));
        }
        findings
    }

    /// Drops what edited packages have ever read. It is safe only when the database, whose log
    /// has it too, has just been replaced.
    pub(crate) fn forget_unanalysed_reads(&mut self) {
        for record in self.records.iter_mut().filter(|record| record.is_edited) {
            *record = Record::new(Arc::clone(&record.key), &mut self.serial);
        }
    }

    fn forget_all(&mut self) {
        self.slots.clear();
        self.records.clear();
    }

    pub(crate) fn distrust_cache(&mut self) {
        self.forget_all();
        self.distrusts_cache = true;
    }

    fn cache<'a>(&self, runtime: &'a Runtime) -> Option<&'a Cache> {
        runtime.options.cache.as_ref().filter(|_| !self.distrusts_cache)
    }

    pub(crate) fn save(&mut self, runtime: &Runtime) {
        self.saved = Some(Instant::now());
        if let Some(cache) = self.cache(runtime) {
            let index = self.unsaved_index.take();
            let save_index = || index.map(|(dir, index)| cache.write_index(&dir, &index));
            let (_, written) =
                runtime.pool.join(save_index, || stored::save(cache, &mut self.records));
            runtime.meter.statistics.lock().cache_writes += written;
        }
    }

    fn slot(&mut self, key: &str) -> Slot {
        self.slots.get(key).copied().unwrap_or_else(|| {
            let (key, slot) = (Arc::<str>::from(key), self.records.len());
            self.records.push(Record::new(Arc::clone(&key), &mut self.serial));
            self.slots.insert(key, slot);
            slot
        })
    }
}

impl Audit<'_> {
    fn record(&mut self, package: usize) -> &mut Record {
        &mut self.ledger.records[self.slots[package]]
    }

    fn analyze_stale(&mut self, workers: &Workers<'_>, judge: &Judge) {
        let (runtime, workspace) = (workers.runtime, workers.workspace);
        let mut stale = workspace.roots.clone();
        stale.retain(|&package| self.record(package).outcome.is_none());
        let count = Count { done: Mutex::new(0), total: stale.len() };
        let size = |&package: &usize| workspace.packages[package].size();
        let (mut kept, mut rest): (Vec<_>, Vec<_>) = stale
            .into_iter()
            .partition(|&package| workers.db.retains(&workspace.packages[package]));
        let wanted = workers.db.retained_bytes() + rest.iter().map(size).sum::<usize>();
        if runtime.options.retained_source.is_none_or(|limit| wanted <= limit) {
            rest.iter().for_each(|&package| workers.db.retain(&workspace.packages[package]));
            kept.append(&mut rest);
            kept.sort_unstable();
        }
        // Even with nothing stale, comparing may have asked new questions.
        self.analyze(workers, &kept, &count);
        for share in by_size(&rest, SCRATCH_BYTES, size) {
            let scratch =
                Database::new(runtime, judge.running().clone(), Some(Arc::clone(workspace)));
            for batch in by_size(share, BATCH_BYTES, size) {
                self.analyze(&Workers { db: &scratch, ..*workers }, batch, &count);
            }
            scratch.hand_over_executed(&runtime.meter);
        }
        let spared = workspace.roots.len() - count.total;
        runtime.meter.spared.store(spared, Ordering::Relaxed);
        let mut statistics = runtime.meter.statistics.lock();
        statistics.packages_analyzed += count.total;
        statistics.packages_reused += spared;
    }

    fn analyze(&mut self, workers: &Workers<'_>, packages: &[usize], count: &Count) {
        let outcomes =
            workers.runtime.phase(Phase::Analyzing, || workers.analyze(packages, Some(count)));
        workers.runtime.phase(Phase::Recording, || self.seal(workers));
        for (&package, outcome) in packages.iter().zip(outcomes) {
            self.record(package).set_outcome(outcome, workers.workspace, package);
        }
    }

    fn show(&mut self, workers: &Workers<'_>, judge: &Judge) -> Vec<Finding> {
        // Nearly sorted findings are quickly sorted.
        let (mut findings, mut roots) = (Vec::new(), workers.workspace.roots.clone());
        roots.retain(|&package| {
            !self.record(package).shown(workers.workspace, package, judge).is_empty()
        });
        roots.sort_by_key(|&package| workers.workspace.packages[package].dir.as_os_str());
        for package in roots {
            findings.extend_from_slice(self.record(package).shown(
                workers.workspace,
                package,
                judge,
            ));
        }
        findings
    }
}

/// Runs of packages, each ending with the one that takes it past `limit`.
fn by_size(
    mut packages: &[usize],
    limit: usize,
    size: impl Fn(&usize) -> usize,
) -> impl Iterator<Item = &[usize]> {
    std::iter::from_fn(move || {
        let mut sum = 0;
        let is_full = |package| {
            sum += size(package);
            sum >= limit
        };
        let length = packages.iter().position(is_full).map_or(packages.len(), |last| last + 1);
        packages.split_off(..length).filter(|run| !run.is_empty())
    })
}
