//! The threads, options and measures that a host shares with its snapshots through all changes.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::measures::Meter;
use crate::{Cache, ExecutedQuery, HostError, Phase, Progress};

/// Salsa revalidates a chain of declarations recursively. Only the pages in use cost memory.
const STACK_SIZE: usize = 256 << 20;
/// How long other work stands still for a question about one file. The limit matters because an
/// embedder's function may itself wait for that work.
const LONGEST_PAUSE: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(crate) struct Options {
    pub(crate) one_shot: bool,
    pub(crate) traces: bool,
    pub(crate) explains: bool,
    pub(crate) measures: bool,
    pub(crate) retained_source: Option<usize>,
    pub(crate) cache: Option<Cache>,
    pub(crate) on_progress: Option<Box<dyn Fn(Progress) + Send + Sync>>,
}

pub(crate) struct Runtime {
    pub(crate) pool: ThreadPool,
    pub(crate) options: Options,
    pub(crate) meter: Meter,
    /// The cache cannot tell the present analyzers from those with which the host was opened.
    distrusts_cache: AtomicBool,
    /// For questions about one file, which must not queue behind a run over the workspace.
    urgent_pool: OnceLock<Option<ThreadPool>>,
    urgent_questions: AtomicUsize,
    /// Those of the workers in databases other than the host's, which a change would not reach.
    frozen_workers: Mutex<Vec<salsa::CancellationToken>>,
    pause_ends: Mutex<Instant>,
    pause_ended: Condvar,
}

fn new_pool(threads: usize, name: &'static str) -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_SIZE)
        .thread_name(move |index| format!("{name}-{index}"))
        .build()
}

impl Runtime {
    pub(crate) fn new(threads: usize, options: Options) -> Result<Self, HostError> {
        Ok(Self {
            pool: new_pool(threads, "gosift").map_err(|why| HostError::Threads(why.to_string()))?,
            options,
            meter: Meter::default(),
            distrusts_cache: AtomicBool::new(false),
            urgent_pool: OnceLock::new(),
            urgent_questions: AtomicUsize::new(0),
            frozen_workers: Mutex::default(),
            pause_ends: Mutex::new(Instant::now()),
            pause_ended: Condvar::new(),
        })
    }

    pub(crate) fn cache(&self) -> Option<&Cache> {
        self.options.cache.as_ref().filter(|_| !self.distrusts_cache.load(Ordering::Relaxed))
    }

    pub(crate) fn distrust_cache(&self) {
        self.distrusts_cache.store(true, Ordering::Relaxed);
    }

    pub(super) fn add_frozen_worker(&self, token: salsa::CancellationToken) {
        self.frozen_workers.lock().push(token);
    }

    /// Stops them inside their declarations, so that a change need not wait for a checkpoint.
    pub(crate) fn cancel_frozen_workers(&self) {
        self.frozen_workers.lock().drain(..).for_each(|token| token.cancel());
    }

    /// Runs `work` at once, on a thread of its own, while the workers pause.
    pub(crate) fn urgently<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        struct Answered<'a>(&'a Runtime);

        impl Drop for Answered<'_> {
            fn drop(&mut self) {
                let _no_worker_is_about_to_wait = self.0.pause_ends.lock();
                self.0.urgent_questions.fetch_sub(1, Ordering::Relaxed);
                self.0.pause_ended.notify_all();
            }
        }

        let start_pool = || new_pool(self.pool.current_num_threads(), "gosift-file").ok();
        let Some(pool) = self.urgent_pool.get_or_init(start_pool) else {
            return self.pool.install(work);
        };
        *self.pause_ends.lock() = Instant::now() + LONGEST_PAUSE;
        self.urgent_questions.fetch_add(1, Ordering::Relaxed);
        let _answered = Answered(self);
        pool.install(work)
    }

    /// Waits while an urgent question is open. The caller must be inside no query, since the
    /// question may need that query's result.
    pub(super) fn pause_for_urgent_questions(&self) {
        let is_any_open = || self.urgent_questions.load(Ordering::Relaxed) > 0;
        if is_any_open() {
            let mut guard = self.pause_ends.lock();
            let deadline = *guard;
            self.pause_ended.wait_while_until(&mut guard, |_| is_any_open(), deadline);
        }
    }

    /// Counts and lists work that is kept like a query's, though salsa does not run it.
    pub(crate) fn note_run(&self, name: &str, subject: &str) {
        if self.options.traces || self.options.measures {
            *self.meter.statistics.lock().queries.entry(name.to_owned()).or_default() += 1;
        }
        if self.options.traces {
            let run = ExecutedQuery { name: name.to_owned(), subject: subject.to_owned() };
            self.meter.executed.lock().push(run);
        }
    }

    pub(crate) fn report(&self, progress: Progress) {
        if let Some(report) = &self.options.on_progress {
            report(progress);
        }
    }

    pub(crate) fn phase<R>(&self, phase: Phase, work: impl FnOnce() -> R) -> R {
        if phase != Phase::Analyzing {
            self.report(Progress { phase, done: 0, total: 0, workers: 1 });
        }
        let started = Instant::now();
        let result = work();
        *self.meter.statistics.lock().phases.entry(phase).or_default() += started.elapsed();
        result
    }
}
