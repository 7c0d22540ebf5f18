//! The options of a host.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::Host;
use crate::load::Loader;
use crate::run::{Options, Runtime};
use crate::{Cache, HostError, Policy, Progress, Suite};

/// The options of a [`Host`].
#[must_use]
pub struct HostBuilder {
    loader: Loader,
    suite: Suite,
    policy: Policy,
    threads: Option<NonZeroUsize>,
    options: Options,
}

impl HostBuilder {
    pub(super) fn new(loader: Loader) -> Self {
        let (suite, policy) = (Suite::default(), Policy::new());
        Self { loader, suite, policy, threads: None, options: Options::default() }
    }

    /// The analyzers to run. Without any, there are only syntax, load and type errors.
    pub fn analyzers(mut self, suite: Suite) -> Self {
        self.suite = suite;
        self
    }

    /// Which findings to show; by default, as [`Policy::new`] says.
    pub fn policy(mut self, policy: Policy) -> Self {
        self.policy = policy;
        self
    }

    /// How many threads to work on; by default, one for each core.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Promises that nothing will be changed. The host then tracks no dependencies between queries
    /// and frees each body once it is analysed, which takes less time and far less memory.
    pub fn one_shot(mut self) -> Self {
        self.options.one_shot = true;
        self
    }

    /// Keeps the findings of each package on disk, for other processes.
    pub fn cache(mut self, cache: Cache) -> Self {
        self.options.cache = Some(cache);
        self
    }

    /// Bounds memory: beyond this many bytes of source, [`findings`](crate::Snapshot::findings)
    /// keeps only the findings of a package and what it read of others. The first edit in such a
    /// package analyses it anew. Packages that are edited or asked about alone are always kept.
    pub fn retain_source(mut self, bytes: usize) -> Self {
        self.options.retained_source = Some(bytes);
        self
    }

    /// Calls `report` as work goes on, from any thread. It must not call the host or a snapshot.
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.options.on_progress = Some(Box::new(report));
        self
    }

    /// Times each analyzer and counts queries, for [`Host::take_statistics`]. That takes time.
    pub fn measure(mut self) -> Self {
        self.options.measures = true;
        self
    }

    /// Keeps a list of the queries that run, for [`Host::take_executed_queries`].
    pub fn trace_queries(mut self) -> Self {
        self.options.traces = true;
        self
    }

    /// Keeps what [`Host::take_explanation`] needs. It sets [`retain_source`](Self::retain_source)
    /// aside.
    pub fn explain(mut self) -> Self {
        self.options.explains = true;
        self
    }

    /// Loads the workspace. Nothing is analysed until a snapshot is asked.
    pub fn open(self) -> Result<Host, HostError> {
        let Self { loader, suite, policy, threads, mut options } = self;
        options.retained_source.take_if(|_| options.explains || options.one_shot);
        if loader.has_several_targets() {
            options.cache.get_or_insert_with(Cache::in_memory);
        }
        let threads = threads.or(std::thread::available_parallelism().ok());
        let runtime = Runtime::new(threads.map_or(1, NonZeroUsize::get), options)?;
        Host::open(Arc::new(runtime), loader, suite, policy)
    }
}
