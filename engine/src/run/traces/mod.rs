//! The stored form of a package's queries: their results, and the digests of what each one read.
//!
//! A trace is a record of function calls, so it cannot go stale. A query whose recorded reads all
//! have the same digests today would give the recorded result, and takes that instead of running.
//! That is how a new process checks only the declarations that an edit can have affected.

mod format;
mod replay;
mod write;

use std::sync::{Arc, OnceLock};

use gosift_types::Digest;
use gosift_types::internal::{Answer, Db, KeyTable, PackageId, encode};
use parking_lot::Mutex;

use super::Database;
use super::database::trace_epoch;
use crate::Cache;
use crate::load::Filing;
use crate::workspace::Keys;
use format::Trace;
pub(crate) use write::ForeignAnswers;

/// The traces that one database has read from the cache.
#[derive(Default)]
pub(super) struct Traces {
    /// With a digest of the analyzers' settings.
    cache: Mutex<Option<(Cache, Digest)>>,
    /// The name of the target, then those of the targets whose traces may stand in for its own.
    targets: Mutex<Vec<String>>,
    /// Each is read at most once, and holds for the epoch in which that was.
    by_package: KeyTable<PackageId, Option<(u32, Trace)>>,
    /// Those that were read since cutoffs were last taken.
    loaded: Mutex<Vec<PackageId>>,
    /// Only a frozen database has them. It needs no dependencies between its queries, so it may skip
    /// the questions about source that these show to be unchanged.
    keys: OnceLock<Arc<Keys>>,
}

impl Database {
    /// Takes a cache with the digest of the analyzers' settings.
    pub(super) fn use_traces_of(&self, cache: Option<(&Cache, Digest)>) {
        *self.traces().cache.lock() = cache.map(|(cache, settings)| (cache.clone(), settings));
    }

    pub(super) fn file_traces_under(&self, filing: &Filing) {
        self.traces().targets.lock().clone_from(&filing.names);
    }

    /// Until it has these, a frozen database uses no trace.
    pub(crate) fn set_source_keys(&self, keys: &Arc<Keys>) {
        if self.store().frozen {
            self.traces().keys.get_or_init(|| Arc::clone(keys));
        }
    }

    fn source_keys(&self) -> Option<&Keys> {
        self.traces().keys.get().map(Arc::as_ref)
    }

    fn trace(&self, package: PackageId) -> Option<&Trace> {
        let (traces, store) = (self.traces(), self.store());
        if !store.keeps_edges || (store.frozen && self.source_keys().is_none()) {
            return None;
        }
        let load = || {
            let (cache, keys) = self.trace_entries(package)?;
            let trace =
                keys.into_iter().find_map(|key| Trace::read(self, package, cache.read(key)?))?;
            traces.loaded.lock().push(package);
            Some((trace_epoch(self), trace))
        };
        let slot = traces.by_package.handle(traces.by_package.intern(package));
        let (epoch, trace) = slot.get_or_init(load).as_ref()?;
        (store.frozen || *epoch == trace_epoch(self)).then_some(trace)
    }

    /// Whether the cache has a trace for a package, which this reads.
    pub(super) fn has_trace(&self, package: PackageId) -> bool {
        self.trace(package).is_some()
    }

    /// Where a package's latest trace is, and then those for earlier targets. Its source is no part
    /// of the key, since it is wanted when that has changed.
    fn trace_entries(&self, package: PackageId) -> Option<(Cache, Vec<Digest>)> {
        let (cache, settings) = self.traces().cache.lock().clone()?;
        let listing = package.listing(self)?;
        let name = encode(self.store(), PackageId::UNIVERSE, None, |out| {
            out.put(&package);
            out.put(&listing.toolchain);
        });
        let build = cache.build()?;
        let key = |target: &String| {
            let parts =
                [b"trace", &build.as_bytes()[..], settings.as_bytes(), &name, target.as_bytes()];
            Digest::of(&parts.concat())
        };
        let keys = self.traces().targets.lock().iter().map(key).collect();
        Some((cache, keys))
    }

    /// A read of another package that `reader`'s trace has: that package, the question and the answer.
    pub(crate) fn confirmed_read(
        &self,
        reader: PackageId,
        node: u32,
    ) -> Option<(PackageId, &[u8], Answer)> {
        let trace = self.trace(reader)?;
        let node = trace.node(node);
        Some((trace.foreign_package(node)?.id, trace.key(node), node.answer))
    }
}
