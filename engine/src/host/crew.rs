//! Spreading work over threads. It happens outside any query, with a database handle for each job.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gosift_types::internal::{Db, FileId, prepare};
use parking_lot::Mutex;
use salsa::Database as _;

use super::{Common, Phase, Progress, Workspace};
use crate::run::{Database, Outcome, analyze_contents, package_outcome};

/// Works on the host's threads. Cancellation unwinds out of its methods.
pub(crate) struct Crew<'a> {
    pub(crate) common: &'a Common,
    pub(crate) workspace: &'a Arc<Workspace>,
    pub(crate) db: &'a Database,
    /// The host's database, which a change cancels. `db` may be another.
    pub(crate) hosts: &'a Database,
}

/// What one job has.
pub(crate) struct Hand<'a> {
    pub(crate) db: Database,
    hosts: Database,
    active: &'a AtomicUsize,
}

impl Hand<'_> {
    fn stop_if_cancelled(&self) {
        self.hosts.unwind_if_revision_cancelled();
    }
}

/// How far a run of several batches has come.
pub(crate) struct Count {
    pub(crate) done: Mutex<usize>,
    pub(crate) total: usize,
}

impl Crew<'_> {
    /// Each thread takes runs of neighbouring items, which are mostly of one package, so that
    /// they seldom wait for each other's queries.
    pub(crate) fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&Hand<'_>, &T) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.common.pool.current_num_threads().min(items.len());
        let run_length = (items.len() / (threads.max(1) * 64)).clamp(1, 16);
        let (next, active, results) =
            (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(Vec::new()));
        let job = |hand: Hand<'_>| {
            active.fetch_add(1, Ordering::Relaxed);
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(run) = items.chunks(run_length).nth(number) else { break };
                hand.stop_if_cancelled();
                let made: Vec<R> = run.iter().map(|item| work(&hand, item)).collect();
                results.lock().push((number, made));
                // A question about one file is not to wait for the whole workspace.
                if run_length > 1 {
                    rayon::yield_now();
                }
            }
            active.fetch_sub(1, Ordering::Relaxed);
        };
        let hand = |_| Hand { db: self.db.clone(), hosts: self.hosts.clone(), active: &active };
        let mut hands: Vec<_> = (0..threads).map(hand).collect();
        let own = hands.pop();
        rayon::scope(|scope| {
            hands.into_iter().for_each(|hand| scope.spawn(|_| job(hand)));
            own.into_iter().for_each(job);
        });
        let mut results = results.into_inner();
        results.sort_unstable_by_key(|(number, _)| *number);
        results.into_iter().flat_map(|(_, made)| made).collect()
    }

    /// What the analyzers say about each of these packages.
    pub(crate) fn analyze(&self, packages: &[usize], count: Option<&Count>) -> Vec<Outcome> {
        let (workspace, store) = (self.workspace, self.db.store());
        let ids: Vec<Vec<FileId>> =
            packages.iter().map(|&at| workspace.file_ids(store, at).collect()).collect();
        // Otherwise threads would wait for each other at every large package that both import.
        if store.frozen {
            let own = packages.iter().map(|&at| &workspace.packages[at]);
            let imports = own
                .flat_map(|one| one.imports.iter().chain(&one.test_imports))
                .filter_map(|one| one.1);
            let needed = BTreeSet::from_iter(imports.chain(packages.iter().copied()));
            let files = needed.into_iter().flat_map(|at| workspace.file_ids(store, at));
            let files = Vec::from_iter(files.filter(|file| file.role(store).is_checked()));
            self.map(&files, |hand, &file| prepare(&hand.db, file));
        }
        let left: Vec<_> = ids.iter().map(|files| AtomicUsize::new(files.len())).collect();
        let files = ids
            .iter()
            .zip(&left)
            .flat_map(|(files, left)| files.iter().map(move |&file| (file, left)));
        let finish_one = |hand: &Hand<'_>| {
            if let Some(Count { done, total }) = count {
                let (mut done, workers) = (done.lock(), hand.active.load(Ordering::Relaxed));
                *done += 1;
                self.common.report(Progress {
                    phase: Phase::Analyzing,
                    done: *done,
                    total: *total,
                    workers,
                });
            }
        };
        // A file's findings include initialization cycles, which need other files' bodies; were
        // those not checked first, one thread would check them while the others waited.
        self.map(&Vec::from_iter(files), |hand, &(file, left)| {
            analyze_contents(&hand.db, file, &|| hand.stop_if_cancelled());
            if left.fetch_sub(1, Ordering::AcqRel) == 1 {
                finish_one(hand);
            }
        });
        self.map(&ids, |hand, files| {
            if files.is_empty() {
                finish_one(hand);
            }
            package_outcome(&hand.db, workspace, files)
        })
    }
}
