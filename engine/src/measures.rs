//! Progress, times and counts.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use gosift_types::Digest;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

/// A stage of a host's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Phase {
    /// Finding packages and their files.
    Loading,
    /// Finding out which earlier results still hold.
    Comparing,
    /// Checking and analysing the rest.
    Analyzing,
    /// Noting what they read, and writing the cache.
    Recording,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Loading => "loading",
            Self::Comparing => "comparing",
            Self::Analyzing => "analysing",
            Self::Recording => "recording",
        })
    }
}

/// How far a host has come with loading, or with the findings of the whole workspace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// How many packages are analysed.
    pub done: usize,
    /// How many need to be; 0 outside [`Phase::Analyzing`].
    pub total: usize,
    /// How many threads are at work.
    pub workers: usize,
}

/// What a host has done.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Time by the clock.
    pub phases: BTreeMap<Phase, Duration>,
    /// Time summed over threads, if the host [measures](crate::HostBuilder::measure). It includes
    /// the checking of what an analyzer was first to ask for.
    pub analyzers: BTreeMap<String, Duration>,
    /// How often each query ran, if the host measures. Names may change between releases.
    pub queries: BTreeMap<String, u64>,
    /// Packages whose findings were computed, if only by revalidating their queries.
    pub packages_analyzed: usize,
    /// Packages whose findings were known to hold still.
    pub packages_reused: usize,
    /// Packages whose entries were read from the cache.
    pub cache_hits: usize,
    /// Packages whose entries were written to it.
    pub cache_writes: usize,
    /// Where changes since the cache was written stopped spreading, sorted, if the host measures.
    #[serde(default)]
    pub cutoffs: Vec<Cutoff>,
}

/// A type or fact that was computed again after a change and has its old digest, so that nothing
/// which read it had to run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cutoff {
    /// What it is, such as `the type of p.F`.
    pub subject: String,
    /// Its digest, then and now.
    pub digest: Digest,
}

/// A query that ran, rather than being answered from memory. Names may change between releases.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ExecutedQuery {
    /// Which query: `type_check`, `analyze`, `fact` and so on.
    pub name: String,
    /// The declaration, file or package that it ran for.
    pub subject: String,
}

impl fmt::Display for ExecutedQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.name, self.subject)
    }
}

#[derive(Default)]
pub(crate) struct Meter {
    pub(crate) statistics: Mutex<Statistics>,
    pub(crate) executed: Mutex<Vec<ExecutedQuery>>,
    /// Nanoseconds, by analyzer.
    clocks: Mutex<BTreeMap<String, Arc<AtomicU64>>>,
    /// How many packages the latest request for all findings left alone.
    pub(crate) spared: AtomicUsize,
}

impl Meter {
    pub(crate) fn clock(&self, analyzer: &str) -> Arc<AtomicU64> {
        Arc::clone(self.clocks.lock().entry(analyzer.to_owned()).or_default())
    }

    pub(crate) fn take_executed(&self) -> Vec<ExecutedQuery> {
        std::mem::take(&mut self.executed.lock())
    }

    pub(crate) fn take_spared(&self) -> usize {
        self.spared.swap(0, Ordering::Relaxed)
    }

    pub(crate) fn take_statistics(&self) -> Statistics {
        let clocks = self.clocks.lock();
        let times = clocks.iter().map(|(name, clock)| (name, clock.swap(0, Ordering::Relaxed)));
        let times = times.filter(|&(_, time)| time > 0);
        let analyzers = times.map(|(name, time)| (name.clone(), Duration::from_nanos(time)));
        Statistics { analyzers: analyzers.collect(), ..std::mem::take(&mut self.statistics.lock()) }
    }
}
