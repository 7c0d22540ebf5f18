//! Which packages need no second look.
//!
//! Salsa finds that nothing changed only by walking every edge, which for a large workspace takes
//! a hundred times as long as the edit's own work. The ledger keeps the edges that cross packages:
//! a record for each has its findings, a key for its source, and the digests of what it
//! [read](gosift_types::internal::Question) of other packages. Records hold no id of any database,
//! so they also serve as entries of the disk cache.
//!
//! The invariant of a record: *given* that source and those digests, the package's findings and
//! the answers that it gave to others are as recorded.
//!
//! A package whose record fails is analysed, and there its trace spares the unaffected declarations.

mod answers;
mod compare;
mod intermediates;
mod program;
mod reads;
mod record;
mod stored;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use gosift_types::internal::Db;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::index::Program;
use crate::load::{FileIndex, Filing};
use crate::policy::Filter;
use crate::run::{Count, Database, ForeignAnswers, Outcome, ProgramFindings, Runtime, Workers};
use crate::workspace::{Keys, Workspace};
use crate::{Finding, Phase};
use program::WholeProgram;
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
    /// The last number given to a version or generation.
    serial: u64,
    saved: Option<Instant>,
    /// The index of the last load, with its starting folder, until it is saved beside the records.
    pub(crate) unsaved_index: Option<(PathBuf, Arc<FileIndex>)>,
    /// The keys of the packages that the host's own database has analysed since the last save.
    unsaved_traces: BTreeSet<Arc<str>>,
    /// The last workspace whose findings are complete.
    analysed: Option<(Weak<Workspace>, Arc<Keys>)>,
    whole: WholeProgram,
    /// That of the workspace which the records were last compared with.
    filing: Filing,
}

/// The work of bringing the ledger up to date with one state of the workspace.
struct Update<'a> {
    ledger: &'a mut Ledger,
    keys: Arc<Keys>,
    /// By package.
    slots: Vec<Slot>,
    /// By slot.
    packages: Vec<Option<usize>>,
}

impl Ledger {
    /// The findings of all selected packages, in no order.
    pub(crate) fn findings(&mut self, workers: &Workers<'_>, filter: &Filter) -> Vec<Finding> {
        let (workspace, unrecorded) = (workers.workspace, self.analyze(workers, filter));
        let mut findings = self.whole.failures(workspace, filter);
        match unrecorded {
            Some(outcomes) => {
                for (package, outcome) in self.with_program(workspace, outcomes) {
                    findings.extend(filter.show(workspace, package, outcome));
                }
            }
            None => findings.extend(self.show(workspace, filter)),
        }
        self.finish_update(workers);
        findings
    }

    /// The outcome of each selected package, and the failures of functions for the program.
    pub(crate) fn outcomes(
        &mut self,
        workers: &Workers<'_>,
        filter: &Filter,
    ) -> (Vec<(usize, Outcome)>, Vec<Finding>) {
        let (workspace, unrecorded) = (workers.workspace, self.analyze(workers, filter));
        let recorded = |&root: &usize| {
            let slot = self.slots.get(&*workspace.packages[root].key);
            slot.map(|&slot| self.records[slot].located_outcome(workspace)).unwrap_or_default()
        };
        let outcomes = unrecorded.unwrap_or_else(|| workspace.roots.iter().map(recorded).collect());
        let outcomes = self.with_program(workspace, outcomes).collect();
        let failures = self.whole.failures(workspace, filter);
        self.finish_update(workers);
        (outcomes, failures)
    }

    /// Like `update`, and then runs the functions for the program.
    fn analyze(&mut self, workers: &Workers<'_>, filter: &Filter) -> Option<Vec<Outcome>> {
        let indexes = filter.running().reads_program();
        let unrecorded = self.update(workers, filter, indexes);
        if indexes {
            self.join(workers, unrecorded.as_deref());
            self.whole.analyze(workers, filter);
        } else {
            self.whole.forget_findings();
        }
        unrecorded
    }

    /// Adds to the outcome of each selected package what functions for the program say of it.
    fn with_program(
        &self,
        workspace: &Workspace,
        outcomes: Vec<Outcome>,
    ) -> impl Iterator<Item = (usize, Outcome)> {
        workspace.roots.iter().zip(outcomes).map(|(&package, mut outcome)| {
            if let Some((_, more)) = self.whole.findings_in(&workspace.packages[package].key) {
                outcome.add(more, |_| true);
            }
            (package, outcome)
        })
    }

    /// The index of all selected packages.
    pub(crate) fn program(&mut self, workers: &Workers<'_>, filter: &Filter) -> Program {
        let unrecorded = self.update(workers, filter, true);
        let program = self.join(workers, unrecorded.as_deref());
        self.finish_update(workers);
        program
    }

    /// Adds to the outcome of some of a package's files what functions for the program say of them.
    pub(crate) fn add_program_findings(
        &mut self,
        (workers, filter): (&Workers<'_>, &Filter),
        package: usize,
        outcome: &mut Outcome,
        is_wanted: impl Fn(&Path) -> bool,
    ) {
        self.program(workers, filter);
        self.whole.analyze(workers, filter);
        let workspace = workers.workspace;
        let findings = self.whole.failures(workspace, filter);
        let is_own = |path: &Path| workspace.file(path).is_some_and(|(own, _)| own == package);
        let failures = ProgramFindings { findings, generated: Vec::new() };
        outcome.add(&failures, |path| is_own(path) && is_wanted(path));
        if let Some((_, more)) = self.whole.findings_in(&workspace.packages[package].key) {
            outcome.add(more, is_wanted);
        }
    }

    /// Brings the records of the selected packages up to date. A one-shot host without a cache has
    /// no records, and gets the packages' outcomes instead.
    fn update(
        &mut self,
        workers: &Workers<'_>,
        filter: &Filter,
        indexes: bool,
    ) -> Option<Vec<Outcome>> {
        let (runtime, workspace) = (workers.runtime, workers.workspace);
        if workers.db.store().reads.is_none() && !workers.db.store().keeps_edges {
            let count = Count { done: Mutex::new(0), total: workspace.roots.len() };
            let analyze = || workers.analyze(&workspace.roots, indexes, Some(&count));
            let outcomes = runtime.phase(Phase::Analyzing, analyze);
            runtime.meter.statistics.lock().packages_analyzed += count.total;
            return Some(outcomes);
        }
        let mut update = runtime.phase(Phase::Comparing, || {
            let mut update = Update::new(self, workers, filter);
            update.compare(workers);
            update
        });
        update.analyze_stale(workers, filter, indexes);
        self.analysed = Some((Arc::downgrade(workspace), update.keys));
        None
    }

    fn finish_update(&mut self, workers: &Workers<'_>) {
        let runtime = workers.runtime;
        if workers.workspace.spoiled_files().next().is_some() {
            self.forget_all();
        } else if workers.db.store().reads.is_some()
            && self.saved.is_none_or(|saved| saved.elapsed() > SAVE_INTERVAL)
        {
            runtime.phase(Phase::Recording, || {
                self.save_records(runtime);
                self.save_traces(workers);
            });
        }
    }

    fn join(&mut self, workers: &Workers<'_>, unrecorded: Option<&[Outcome]>) -> Program {
        let workspace = workers.workspace;
        let recorded = |&root: &usize| {
            self.records[*self.slots.get(&*workspace.packages[root].key)?].outcome.as_ref()
        };
        let outcomes = match unrecorded {
            Some(outcomes) => Vec::from_iter(outcomes),
            None => workspace.roots.iter().filter_map(recorded).collect(),
        };
        let parts = outcomes.into_iter().filter_map(|outcome| outcome.index.clone()).collect();
        self.whole.join(workers, self.analysed.as_ref().map(|(_, keys)| &**keys), parts)
    }

    fn show(&mut self, workspace: &Workspace, filter: &Filter) -> Vec<Finding> {
        let mut shown = Vec::new();
        for &package in &workspace.roots {
            let entry = &workspace.packages[package];
            let Some(&slot) = self.slots.get(&*entry.key) else { continue };
            self.records[slot].show(workspace, package, filter, self.whole.findings_in(&entry.key));
            shown.extend((!self.records[slot].shown().is_empty()).then_some((&entry.dir, slot)));
        }
        // Nearly sorted findings are quickly sorted.
        shown.sort_by_key(|(dir, _)| dir.as_os_str());
        shown.iter().flat_map(|&(_, slot)| self.records[slot].shown()).cloned().collect()
    }

    /// Drops what edited packages have ever read, now that no memo of theirs can be reused.
    pub(crate) fn note_new_database(&mut self) {
        for record in self.records.iter_mut().filter(|record| record.is_edited) {
            *record = Record::new(Arc::clone(&record.key), &mut self.serial);
        }
        self.unsaved_traces.clear();
    }

    pub(crate) fn forget_all(&mut self) {
        self.slots.clear();
        self.records.clear();
        self.whole = WholeProgram::default();
        self.unsaved_traces.clear();
    }

    pub(crate) fn save_records(&mut self, runtime: &Runtime) {
        self.saved = Some(Instant::now());
        if let Some(cache) = runtime.cache().filter(|cache| cache.has_readers_for(&self.filing))
            && let Some(target) = self.filing.names.first()
        {
            let index = self.unsaved_index.take();
            let save_index = || index.map(|(dir, index)| cache.write_index(&dir, &index));
            let (_, written) =
                runtime.pool.join(save_index, || stored::save(cache, target, &mut self.records));
            runtime.meter.statistics.lock().cache_writes += written;
        }
    }

    pub(crate) fn has_unsaved_traces(&self) -> bool {
        !self.unsaved_traces.is_empty()
    }

    /// Does nothing if the workspace has changed since it was analysed, as that would analyse it.
    pub(crate) fn save_traces(&mut self, workers: &Workers<'_>) {
        let is_current =
            |(analysed, _): &&(Weak<_>, _)| analysed.as_ptr() == Arc::as_ptr(workers.workspace);
        let Some((_, keys)) = self.analysed.as_ref().filter(is_current) else { return };
        let packages = self.unsaved_traces.iter().filter_map(|key| workers.workspace.with_key(key));
        write_traces(workers, keys, &Vec::from_iter(packages), &ForeignAnswers::default());
        self.unsaved_traces.clear();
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

fn write_traces(workers: &Workers<'_>, keys: &Keys, packages: &[usize], answers: &ForeignAnswers) {
    if !workers.runtime.cache().is_some_and(|it| it.has_readers_for(&workers.workspace.filing)) {
        return;
    }
    let source = (&**workers.workspace, keys);
    workers.map(packages, |worker, &package| {
        worker.db.save_trace(source, package, answers, &|| worker.checkpoint());
    });
}

/// Much of a run goes into the facts of dependencies, which later targets want too.
fn share_dependencies(workers: &Workers<'_>, keys: &Keys) {
    let (db, workspace) = (workers.db, workers.workspace);
    if workspace.filing.is_shared && db.store().keeps_edges && db.store().frozen {
        // Any other package may be selected in another run, which has a fuller trace of it.
        let is_due = |&at: &usize| {
            !workspace.packages[at].is_local
                && db.has_new_runs(workspace.package_id(db.store(), at))
        };
        let packages = Vec::from_iter((0..workspace.packages.len()).filter(is_due));
        let write = || write_traces(workers, keys, &packages, &ForeignAnswers::default());
        workers.runtime.phase(Phase::Recording, write);
    }
}

impl Update<'_> {
    fn record(&mut self, package: usize) -> &mut Record {
        &mut self.ledger.records[self.slots[package]]
    }

    fn analyze_stale(&mut self, workers: &Workers<'_>, filter: &Filter, indexes: bool) {
        let (runtime, workspace) = (workers.runtime, workers.workspace);
        let mut stale = workspace.roots.clone();
        stale.retain(|&package| {
            let has_go_files =
                workspace.packages[package].files.iter().any(|it| it.role.is_checked());
            let lacks_index =
                |outcome: &Outcome| indexes && outcome.index.is_none() && has_go_files;
            self.record(package).outcome.as_ref().is_none_or(lacks_index)
        });
        let count = Count { done: Mutex::new(0), total: stale.len() };
        let size = |&package: &usize| workspace.packages[package].size();
        let is_retained = |&package: &usize| workers.db.retains(&workspace.packages[package]);
        let (mut kept, mut rest): (Vec<_>, Vec<_>) = stale.into_iter().partition(is_retained);
        let wanted = workers.db.retained_bytes() + rest.iter().map(size).sum::<usize>();
        if runtime.options.retained_source.is_none_or(|limit| wanted <= limit) {
            rest.iter().for_each(|&package| workers.db.retain(&workspace.packages[package]));
            kept.append(&mut rest);
            kept.sort_unstable();
        }
        // Even with nothing stale, comparing may have asked new questions.
        self.analyze(workers, &kept, indexes, &count);
        share_dependencies(workers, &self.keys);
        note_cutoffs(workers);
        for share in by_size(&rest, SCRATCH_BYTES, size) {
            let db = Database::new(runtime, filter.running().clone(), Some(Arc::clone(workspace)));
            let owner = Scratch { db: Some(db), runtime };
            let Some(scratch) = &owner.db else { continue };
            scratch.set_source_keys(&self.keys);
            let workers = Workers { db: scratch, ..*workers };
            for batch in by_size(share, BATCH_BYTES, size) {
                self.analyze(&workers, batch, indexes, &count);
            }
            share_dependencies(&workers, &self.keys);
            note_cutoffs(&workers);
            scratch.hand_over_executed(&runtime.meter);
        }
        let spared = workspace.roots.len() - count.total;
        runtime.meter.spared.store(spared, Ordering::Relaxed);
        let mut statistics = runtime.meter.statistics.lock();
        statistics.packages_analyzed += count.total;
        statistics.packages_reused += spared;
    }

    fn analyze(&mut self, workers: &Workers<'_>, packages: &[usize], indexes: bool, count: &Count) {
        let (runtime, store) = (workers.runtime, workers.db.store());
        let outcomes =
            runtime.phase(Phase::Analyzing, || workers.analyze(packages, indexes, Some(count)));
        runtime.phase(Phase::Recording, || {
            let answers = self.record_reads(workers);
            for (&package, outcome) in packages.iter().zip(outcomes) {
                self.record(package).set_outcome(outcome, workers.workspace, package);
            }
            if store.keeps_edges && store.frozen {
                write_traces(workers, &self.keys, packages, &answers);
            } else if store.keeps_edges {
                let keys = packages.iter().map(|&at| &self.ledger.records[self.slots[at]].key);
                self.ledger.unsaved_traces.extend(keys.cloned());
            }
        });
    }
}

/// Frees a database in the background, since a change may be waiting for the question that made it.
struct Scratch<'a> {
    db: Option<Database>,
    runtime: &'a Runtime,
}

impl Drop for Scratch<'_> {
    fn drop(&mut self) {
        let db = self.db.take();
        self.runtime.pool.spawn(move || drop(db));
    }
}

fn note_cutoffs(workers: &Workers<'_>) {
    if workers.runtime.options.measures {
        let found = workers.db.take_cutoffs();
        let cutoffs = &mut workers.runtime.meter.statistics.lock().cutoffs;
        cutoffs.extend(found);
        cutoffs.sort();
        cutoffs.dedup();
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
