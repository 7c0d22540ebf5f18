//! Spreading work over threads. It happens outside any query, with a database handle for each job.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gosift_types::internal::{Db, FileId, prepare};
use parking_lot::Mutex;
use rayon::prelude::*;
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
        // Runs get shorter, so that the threads finish together.
        let end_of_run = |start: usize| {
            let left = items.len().checked_sub(start).filter(|&left| left > 0)?;
            Some(start + (left / (threads * 16)).clamp(1, 16))
        };
        let [next, started, active] = [0; 3].map(AtomicUsize::new);
        let results = Mutex::new(Vec::new());
        let job = |hand: Hand<'_>| {
            started.fetch_add(1, Ordering::Relaxed);
            active.fetch_add(1, Ordering::Relaxed);
            while let Ok(start) =
                next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, end_of_run)
            {
                let run = &items[start..end_of_run(start).unwrap_or(start)];
                hand.stop_if_cancelled();
                let made: Vec<R> = run.iter().map(|item| work(&hand, item)).collect();
                results.lock().push((start, made));
                // A question about one file is not to wait for the whole workspace. Any earlier,
                // this would take the job of a thread that is still waking up.
                if run.len() > 1 && started.load(Ordering::Relaxed) == threads {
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
        results.sort_unstable_by_key(|(start, _)| *start);
        results.into_iter().flat_map(|(_, made)| made).collect()
    }

    /// What the analyzers say about each of these packages.
    pub(crate) fn analyze(&self, packages: &[usize], count: Option<&Count>) -> Vec<Outcome> {
        let (workspace, store) = (self.workspace, self.db.store());
        let ids_of = |packages: &[usize]| -> Vec<Vec<FileId>> {
            let lists = packages.par_iter().with_min_len(16);
            lists.map(|&at| workspace.file_ids(store, at).collect()).collect()
        };
        let ids = ids_of(packages);
        // Otherwise threads would wait for each other at every large package that both import.
        if store.frozen {
            let own = packages.iter().map(|&at| &workspace.packages[at]);
            let imports = own
                .flat_map(|one| one.imports.iter().chain(&one.test_imports))
                .filter_map(|one| one.1);
            let needed = BTreeSet::from_iter(imports.chain(packages.iter().copied()));
            let files = ids_of(&Vec::from_iter(needed)).into_iter().flatten();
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
