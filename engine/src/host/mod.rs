//! The embedding API: a [`Host`] takes changes, and its [`Snapshot`]s answer questions.

mod baseline;
mod builder;
mod change;
mod explanation;
mod export;
mod fixes;
mod merge;
mod navigation;
mod silence;
mod snapshot;
mod symbols;
mod syntax;
mod targets;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::{Db, Text};
use parking_lot::Mutex;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use salsa::Database as _;

use crate::ledger::Ledger;
use crate::load::{FileIndex, KnownDeclarations, Loader, Sources};
use crate::policy::Filter;
use crate::run::{Database, Options, Runtime};
use crate::workspace::{self, PackageEntry, Relinked, Reloader, Workspace};
use crate::{CancelToken, ExecutedQuery, HostError, Phase, Policy, Statistics, Suite};
pub use builder::HostBuilder;
pub use change::Change;
use explanation::Explainer;
pub use explanation::{Activity, Cause, Explanation, Step};
pub use fixes::{Fixed, FixedFile, WithheldFix};
pub use navigation::{CallSites, Reference};
pub use silence::Silence;
pub use snapshot::{Digests, Snapshot};
pub use symbols::{Definition, FactInfo, Symbol};

/// What stands in for the disk.
#[derive(Clone)]
enum Overlay {
    Text(Arc<[u8]>),
    Gone,
}

/// An open workspace, with all that has been computed about it.
///
/// A change cancels the work of existing snapshots and waits until they are dropped, so drop any
/// that this thread holds first. Relative paths start at the loader's folder.
///
/// ```
/// use gosift_engine::Host;
/// use gosift_engine::load::Loader;
///
/// let dir = tempfile::tempdir()?;
/// let file = dir.path().join("a.go");
/// std::fs::write(dir.path().join("go.mod"), "module m\ngo 1.24\n")?;
/// std::fs::write(&file, "package m\nfunc f() int { return 1 }\n")?;
///
/// let mut host = Host::builder(Loader::new(dir.path())).open()?;
/// assert!(host.snapshot().findings()?.is_empty());
///
/// host.set_file(&file, *b"package m\nfunc f() int { return one }\n")?;
/// assert_eq!(host.snapshot().findings()?[0].message, "undefined: one");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Host {
    db: Database,
    runtime: Arc<Runtime>,
    ledger: Arc<Mutex<Ledger>>,
    settings: Arc<Settings>,
    workspace: Arc<Workspace>,
    /// What the last load has left, so that an edit of imports needs no full one.
    reloader: Option<Reloader>,
    filter: Arc<Filter>,
    /// A measure of the memos and names that edits have left behind in `db`.
    garbage: usize,
    open: BTreeSet<PathBuf>,
    edited: BTreeSet<PathBuf>,
    explainer: Explainer,
    /// A host for each target after the first. They share the runtime, and so the cache.
    later_targets: Vec<Host>,
    /// The next change cancels it.
    change: CancelToken,
}

/// All that a load depends on, besides the disk.
#[derive(Clone)]
struct Settings {
    loader: Loader,
    /// What loads have learned of files. It outlasts a change of loader.
    sources: Sources,
    suite: Suite,
    /// How often the suite has been replaced by one that may have other code.
    suite_number: u64,
    policy: Policy,
    overlays: BTreeMap<PathBuf, Overlay>,
}

impl Settings {
    /// The loader, with the overlays.
    fn loader(&self) -> Loader {
        let mut loader = self.loader.clone();
        loader.sources = self.sources.clone();
        self.overlays.iter().fold(loader, |loader, (path, overlay)| match overlay {
            Overlay::Text(text) => loader.overlay(path, Arc::clone(text)),
            Overlay::Gone => loader.without_file(path),
        })
    }
}

impl Host {
    /// Starts on a host for the packages that `loader` selects.
    pub fn builder(loader: Loader) -> HostBuilder {
        HostBuilder::new(loader)
    }

    fn open(
        runtime: Arc<Runtime>,
        loader: Loader,
        suite: Suite,
        policy: Policy,
    ) -> Result<Self, HostError> {
        let Options { one_shot, cache, .. } = &runtime.options;
        let index = match cache.clone() {
            Some(cache) => {
                let dir = loader.absolute(Path::new(""));
                Some(Arc::new(FileIndex::stored(move || cache.read_index(&dir))))
            }
            None => (!one_shot).then(Arc::default),
        };
        // It is read while the loader is busy with go.mod.
        if let Some(index) = index.clone() {
            runtime.pool.spawn(move || index.prepare());
        }
        let cgo = Arc::new(cache.clone().map(KnownDeclarations::stored_in).unwrap_or_default());
        let sources = Sources { index, cgo, drops_dependencies: true, ..Sources::default() };
        let settings =
            Settings { loader, sources, suite, suite_number: 0, policy, overlays: BTreeMap::new() };
        let mut host = Self::unloaded(runtime, settings.clone());
        host.load(settings)?;
        host.load_later_targets()?;
        host.edited.clear();
        Ok(host)
    }

    fn unloaded(runtime: Arc<Runtime>, settings: Settings) -> Self {
        Self {
            db: Database::new(&runtime, Suite::default(), None),
            ledger: Arc::default(),
            filter: Arc::default(),
            workspace: Arc::default(),
            reloader: None,
            garbage: 0,
            open: BTreeSet::new(),
            edited: BTreeSet::new(),
            explainer: Explainer::default(),
            later_targets: Vec::new(),
            change: CancelToken::new(),
            settings: Arc::new(settings),
            runtime,
        }
    }

    /// A cheap view of the present state, which can be sent to another thread.
    pub fn snapshot(&self) -> Snapshot {
        if self.settings.loader.target().is_some() {
            self.snapshot_of_all_targets()
        } else {
            self.own_snapshot()
        }
    }

    fn own_snapshot(&self) -> Snapshot {
        Snapshot {
            workspace: Arc::clone(&self.workspace),
            filter: Arc::clone(&self.filter),
            runtime: Arc::clone(&self.runtime),
            ledger: Arc::clone(&self.ledger),
            settings: Arc::clone(&self.settings),
            token: None,
            change: None,
            warnings: None,
            targets: Vec::new(),
            db: self.db.clone(),
        }
    }

    /// Reads the workspace from disk again. Whatever turns out unchanged stays computed.
    pub fn reload(&mut self) -> Result<(), HostError> {
        self.reconfigure(|settings| settings.sources.cgo.forget_failures())
    }

    /// Selects other packages, tags or settings. Files that were set stay so.
    pub fn set_loader(&mut self, loader: Loader) -> Result<(), HostError> {
        self.reconfigure(|settings| settings.loader = loader)
    }

    /// Replaces the analyzers. Types stay computed. Each must be one of the old suite's, or have a
    /// [fingerprint](crate::Analyzer::with_fingerprint): otherwise the host stops using its cache.
    pub fn set_analyzers(&mut self, suite: Suite) -> Result<(), HostError> {
        let is_same_code = self.settings.suite.settings_cover(&suite);
        self.reconfigure(|settings| {
            settings.suite = suite;
            settings.suite_number += u64::from(!is_same_code);
        })
    }

    /// Replaces the policy. Findings stay computed.
    pub fn set_policy(&mut self, policy: Policy) -> Result<(), HostError> {
        self.reconfigure(|settings| settings.policy = policy)
    }

    /// Cancels the work of all snapshots, and waits until they are dropped.
    pub fn cancel(&mut self) {
        std::mem::take(&mut self.change).cancel();
        self.runtime.cancel_frozen_workers();
        self.db.trigger_cancellation();
        self.later_targets.iter_mut().for_each(Self::cancel);
    }

    /// The queries that have run since the last call, if [tracing](HostBuilder::trace_queries) is on.
    pub fn take_executed_queries(&self) -> Vec<ExecutedQuery> {
        self.each_target().for_each(|host| host.db.hand_over_executed(&self.runtime.meter));
        self.runtime.meter.take_executed()
    }

    /// What has been done since the last call.
    pub fn take_statistics(&self) -> Statistics {
        self.each_target().for_each(|host| host.db.hand_over_executed(&self.runtime.meter));
        self.runtime.meter.take_statistics()
    }

    /// What has run since the last call, and why, if the host [explains](HostBuilder::explain).
    /// Of several targets, it covers the first.
    pub fn take_explanation(&mut self) -> Explanation {
        let (db, edited) = (self.db.clone(), std::mem::take(&mut self.edited));
        let (explainer, runtime) = (&mut self.explainer, &*self.runtime);
        let spared = runtime.meter.take_spared();
        for host in &mut self.later_targets {
            host.edited.clear();
            host.db.store().runs.iter().for_each(|runs| runs.lock().clear());
        }
        runtime.pool.install(move || explainer.explain(&db, edited, spared))
    }

    fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        self.settings.loader.absolute(path.as_ref())
    }

    fn begin_change(&mut self) -> Result<(), HostError> {
        if self.runtime.options.one_shot {
            return Err(HostError::OneShot);
        }
        self.cancel();
        Ok(())
    }

    fn reconfigure(&mut self, change: impl FnOnce(&mut Settings)) -> Result<(), HostError> {
        self.begin_change()?;
        let mut settings = Settings::clone(&self.settings);
        change(&mut settings);
        let before = Arc::clone(&self.settings);
        self.load(settings)?;
        self.load_later_targets().inspect_err(|_| self.go_back_to(&before))
    }

    fn note_edit(&mut self, path: PathBuf) {
        self.edited.extend(self.runtime.options.explains.then_some(path));
    }

    fn load(&mut self, settings: Settings) -> Result<(), HostError> {
        let runtime = Arc::clone(&self.runtime);
        let (wanted, expects_edits) =
            (Filter::wants(&settings.suite, &settings.policy), !runtime.options.one_shot);
        let (mut workspace, reloader) = runtime.phase(Phase::Loading, || {
            runtime
                .pool
                .install(|| workspace::load_for_edits(settings.loader(), wanted, expects_edits))
        })?;
        self.reloader = reloader;
        if expects_edits {
            let old = Arc::clone(&self.workspace);
            self.keep_texts(&old.packages, workspace.packages.iter_mut().collect());
        }
        // Analyzers with the same names and settings may still have other functions.
        let has_new_suite = settings.suite_number != self.settings.suite_number;
        let filter = Filter::new(&settings.suite, &settings.policy, &workspace, &self.filter);
        let workspace = Arc::new(workspace);
        runtime.phase(Phase::Loading, || {
            if runtime.options.one_shot {
                return self.db = Database::new(
                    &runtime,
                    filter.running().clone(),
                    Some(Arc::clone(&workspace)),
                );
            }
            if has_new_suite {
                runtime.distrust_cache();
                self.ledger.lock().forget_all();
            }
            if has_new_suite || filter.settings() != self.filter.settings() {
                self.db.set_suite(&runtime, filter.running().clone());
            }
            if workspace.moves_files_of(&self.workspace) {
                self.db.close_traces();
            }
            workspace.install(&mut self.db);
        });
        (self.settings, self.workspace, self.filter) =
            (Arc::new(settings), workspace, Arc::new(filter));
        self.ledger.lock().unsaved_index =
            self.settings.sources.index.clone().map(|index| (self.absolute(""), index));
        self.mark_open_files();
        self.collect_garbage();
        Ok(())
    }

    /// Like `load`, if nothing but the files `changed` differs from the last load. Says whether
    /// that could be done without a full load; if not, the host is as it was.
    fn relink(&mut self, settings: &Settings, changed: &[PathBuf]) -> bool {
        let is_sound = self.workspace.spoiled_files().next().is_none();
        let Some(reloader) = self.reloader.take().filter(|_| is_sound) else { return false };
        let runtime = Arc::clone(&self.runtime);
        let mut shared = std::mem::take(&mut self.workspace);
        let is_done = runtime.phase(Phase::Loading, || {
            let (workspace, changed) =
                (Arc::make_mut(&mut shared), changed.iter().map(PathBuf::as_path));
            let reloaded =
                runtime.pool.install(|| reloader.reload(workspace, &settings.loader(), changed));
            let Some((Relinked { removed, made, redirected }, reloader)) = reloaded else {
                return false;
            };
            self.reloader = Some(reloader);
            let entries = workspace.packages.iter_mut().enumerate();
            let new =
                entries.filter(|(at, _)| made.binary_search(at).is_ok()).map(|(_, entry)| entry);
            self.keep_texts(&removed, new.collect());
            workspace.install_some(&mut self.db, made.into_iter().chain(redirected));
            true
        });
        self.workspace = shared;
        is_done
    }

    /// Shares unchanged texts with the database, and reads those now that may not stay as they are.
    fn keep_texts(&mut self, old: &[PackageEntry], mut new: Vec<&mut PackageEntry>) {
        let old_files = old.iter().flat_map(|package| &package.files);
        let mut gone = FxHashMap::from_iter(old_files.map(|file| (file.path.as_os_str(), file)));
        for file in new.iter_mut().flat_map(|package| &mut package.files) {
            match gone.remove(file.path.as_os_str()) {
                Some(old) if old.text == file.text => file.text = old.text.clone(),
                old => {
                    self.garbage += old.map_or(0, |old| garbage_of(&old.text, &file.text));
                    self.note_edit(file.path.clone());
                }
            }
        }
        for file in gone.into_values() {
            self.garbage += 1 + file.text.size() / BYTES_PER_GARBAGE;
            self.note_edit(file.path.clone());
        }
        let local = new.par_iter().filter(|package| package.is_local);
        self.runtime.pool.install(|| {
            local.flat_map_iter(|one| &one.files).for_each(|file| _ = file.text.bytes())
        });
    }

    /// Salsa never frees the memos of a deleted declaration, nor we a name. So now and then the
    /// database is replaced; the ledger keeps the findings, and the rest comes back on demand.
    fn collect_garbage(&mut self) {
        const LEAST_GARBAGE: usize = 1500;
        if self.garbage > LEAST_GARBAGE.max(self.db.store().declaration_count() / 16) {
            self.db.hand_over_executed(&self.runtime.meter);
            let fresh = Database::new(&self.runtime, self.filter.running().clone(), None);
            drop(std::mem::replace(&mut self.db, fresh));
            self.workspace.install(&mut self.db);
            self.mark_open_files();
            self.ledger.lock().note_new_database();
            (self.garbage, self.explainer) = (0, Explainer::default());
        }
    }
}

const BYTES_PER_GARBAGE: usize = 256;

/// About one for each declaration that an edit may have replaced.
fn garbage_of(old: &Text, new: &Text) -> usize {
    1 + old.size().abs_diff(new.size()) / BYTES_PER_GARBAGE
}

impl Drop for Host {
    fn drop(&mut self) {
        // Snapshots that are still at work save for themselves.
        let Some(mut ledger) = self.ledger.try_lock() else { return };
        if ledger.has_unsaved_traces() && !std::thread::panicking() {
            let ledger = &mut *ledger;
            _ = self.own_snapshot().with_workers(|workers| ledger.save_traces(workers));
        }
        ledger.save_records(&self.runtime);
    }
}
