//! Spreading work over threads. It happens outside any query, with a database handle for each job.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gosift_types::internal::{Db, FileId, prepare};
use parking_lot::Mutex;
use rayon::prelude::*;
use salsa::Database as _;

use super::indexing::package_index;
use super::{Cancellation, Database, Outcome, Runtime, analyze_contents, package_outcome};
use crate::workspace::Workspace;
use crate::{Phase, Progress};

/// Works on the host's threads. Cancellation unwinds out of its methods.
pub(crate) struct Workers<'a> {
    pub(crate) runtime: &'a Runtime,
    pub(crate) workspace: &'a Arc<Workspace>,
    /// The host's database, or a frozen one that is dropped afterwards.
    pub(crate) db: &'a Database,
    pub(crate) cancellation: &'a Cancellation,
}

/// What one thread's job has.
pub(crate) struct Worker<'a> {
    pub(crate) db: Database,
    cancellation: Cancellation,
    runtime: &'a Runtime,
    active: &'a AtomicUsize,
}

impl Worker<'_> {
    /// The place where a worker stops if it is cancelled, and lets urgent questions go first.
    pub(crate) fn checkpoint(&self) {
        self.runtime.pause_for_urgent_questions();
        self.cancellation.check();
    }
}

/// How far a run of several batches has come.
pub(crate) struct Count {
    pub(crate) done: Mutex<usize>,
    pub(crate) total: usize,
}

impl Workers<'_> {
    /// Each thread takes runs of neighbouring items, which are mostly of one package, so that
    /// they seldom wait for each other's queries.
    pub(crate) fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&Worker<'_>, &T) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.runtime.pool.current_num_threads().min(items.len());
        // Runs get shorter, so that the threads finish together.
        let end_of_run = |start: usize| {
            let left = items.len().checked_sub(start).filter(|&left| left > 0)?;
            Some(start + (left / (threads * 16)).clamp(1, 16))
        };
        let [next, started, active] = [0; 3].map(AtomicUsize::new);
        let results = Mutex::new(Vec::new());
        let job = |worker: Worker<'_>| {
            started.fetch_add(1, Ordering::Relaxed);
            if worker.db.store().frozen && !self.runtime.options.one_shot {
                self.runtime.add_frozen_worker(worker.db.cancellation_token());
            }
            active.fetch_add(1, Ordering::Relaxed);
            while let Ok(start) =
                next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, end_of_run)
            {
                let run = &items[start..end_of_run(start).unwrap_or(start)];
                let one = |item| {
                    worker.checkpoint();
                    work(&worker, item)
                };
                let made: Vec<R> = run.iter().map(one).collect();
                results.lock().push((start, made));
                // A question about one package is not to wait for the whole workspace. Any earlier,
                // this would take the job of a thread that is still waking up.
                if run.len() > 1 && started.load(Ordering::Relaxed) == threads {
                    rayon::yield_now();
                }
            }
            active.fetch_sub(1, Ordering::Relaxed);
        };
        let worker = |_| Worker {
            db: self.db.clone(),
            cancellation: self.cancellation.clone(),
            runtime: self.runtime,
            active: &active,
        };
        let mut jobs: Vec<_> = (0..threads).map(worker).collect();
        let own = jobs.pop();
        rayon::scope(|scope| {
            jobs.into_iter().for_each(|worker| scope.spawn(|_| job(worker)));
            if let Some(own) = own {
                job(own);
            }
        });
        let mut results = results.into_inner();
        results.sort_unstable_by_key(|(start, _)| *start);
        results.into_iter().flat_map(|(_, made)| made).collect()
    }

    /// What the analyzers say about each of these packages, with its part of the index if it `indexes`.
    pub(crate) fn analyze(
        &self,
        packages: &[usize],
        indexes: bool,
        count: Option<&Count>,
    ) -> Vec<Outcome> {
        let (workspace, store) = (self.workspace, self.db.store());
        let ids_of = |packages: &[usize]| -> Vec<Vec<FileId>> {
            let lists = packages.par_iter().with_min_len(16);
            lists.map(|&at| workspace.file_ids(store, at).collect()).collect()
        };
        let ids = ids_of(packages);
        // Otherwise threads would wait for each other at every large package that both import.
        if store.frozen {
            // A package with a trace needs few of its imports, or none.
            let has_trace = self.map(packages, |worker, &at| {
                worker.db.has_trace(workspace.package_id(worker.db.store(), at))
            });
            let untraced = packages.iter().zip(has_trace).filter(|(_, has_trace)| !has_trace);
            let imports = untraced
                .map(|(&at, _)| &workspace.packages[at])
                .flat_map(|one| one.imports.iter().chain(&one.test_imports))
                .filter_map(|one| one.1);
            let needed = BTreeSet::from_iter(imports.chain(packages.iter().copied()));
            let files = ids_of(&Vec::from_iter(needed)).into_iter().flatten();
            let files = Vec::from_iter(files.filter(|file| file.role(store).is_checked()));
            self.map(&files, |worker, &file| prepare(&worker.db, file));
        }
        let left: Vec<_> = ids.iter().map(|files| AtomicUsize::new(files.len())).collect();
        let files = ids
            .iter()
            .zip(&left)
            .flat_map(|(files, left)| files.iter().map(move |&file| (file, left)));
        let finish_one = |worker: &Worker<'_>| {
            if let Some(Count { done, total }) = count {
                let (mut done, workers) = (done.lock(), worker.active.load(Ordering::Relaxed));
                *done += 1;
                self.runtime.report(Progress {
                    phase: Phase::Analyzing,
                    done: *done,
                    total: *total,
                    workers,
                });
            }
        };
        // A file's findings include initialization cycles, which need other files' bodies; were
        // those not checked first, one thread would check them while the others waited.
        self.map(&Vec::from_iter(files), |worker, &(file, left)| {
            analyze_contents(&worker.db, file, indexes, &|| worker.checkpoint());
            if left.fetch_sub(1, Ordering::AcqRel) == 1 {
                finish_one(worker);
            }
        });
        self.map(&ids, |worker, files| {
            if files.is_empty() {
                finish_one(worker);
            }
            let package = files.first().filter(|_| indexes).map(|file| file.package(store));
            let index = package.and_then(|package| package_index(&worker.db, package).clone());
            Outcome { index, ..package_outcome(&worker.db, workspace, files) }
        })
    }
}
