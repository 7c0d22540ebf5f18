//! The embedding API: a [`Host`] takes changes, and its [`Snapshot`]s answer questions.

mod builder;
mod changes;
mod crew;
mod explanation;
mod finding;
mod loading;
mod measures;
mod silence;
mod snapshot;
mod symbols;
mod workspace;

use std::collections::{BTreeMap, BTreeSet};
use std::ops;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::{Db, Text};
use parking_lot::Mutex;
use rayon::ThreadPool;
use rayon::prelude::*;
use salsa::Database as _;

use crate::ledger::Ledger;
use crate::load::{FileIndex, Impact, LoadError, Loader, Sources, same_header};
use crate::policy::Judge;
use crate::run::Database;
use crate::{Policy, Suite};
pub use builder::HostBuilder;
pub(crate) use builder::Options;
pub use changes::{Changes, Tracker};
pub(crate) use crew::{Count, Crew};
use explanation::Explainer;
pub use explanation::{Activity, Cause, Explanation, Step};
pub use finding::{
    Edit, Finding, Position, Range, Related, RestatedPosition, SuggestedFix, TYPECHECK,
};
pub(crate) use loading::Wanted;
pub(crate) use measures::Meter;
pub use measures::{ExecutedQuery, Phase, Progress, Statistics};
pub use silence::Silence;
pub use snapshot::{Cancelled, Digests, Snapshot};
pub use symbols::{Definition, FactInfo, Symbol};
pub(crate) use workspace::{FileEntry, PackageEntry, Workspace, package_key};

/// Why a host could not be opened or changed. After a failed change it is as it was before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The workspace could not be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The system would not start the worker threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The host was opened for [one run](HostBuilder::one_shot).
    #[error("a one-shot host cannot be changed")]
    OneShot,
    /// An edit's range does not lie in its file, or there is no such file.
    #[error("cannot edit {}: it has no bytes {}..{}", .path.display(), .range.start, .range.end)]
    #[non_exhaustive]
    BadEdit {
        /// The file.
        path: PathBuf,
        /// The bytes that were to be replaced.
        range: ops::Range<usize>,
    },
    /// What was given as [export data](Loader::export_data) is damaged, or from another release.
    #[error("the export data is damaged, or comes from another release of gosift")]
    ExportData,
}

/// What a host shares with its snapshots through all changes.
pub(crate) struct Common {
    pub(crate) pool: ThreadPool,
    pub(crate) options: Options,
    pub(crate) meter: Meter,
    pub(crate) ledger: Mutex<Ledger>,
    /// The index of the last load, with its starting folder, until it is saved beside the ledger.
    pub(crate) unsaved_index: Mutex<Option<(PathBuf, Arc<FileIndex>)>>,
}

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
    common: Arc<Common>,
    settings: Settings,
    sources: Sources,
    workspace: Arc<Workspace>,
    judge: Arc<Judge>,
    /// A measure of the memos and names that edits have left behind in `db`.
    litter: usize,
    open: BTreeSet<PathBuf>,
    edited: BTreeSet<PathBuf>,
    explainer: Explainer,
}

/// All that a load depends on, besides the disk.
#[derive(Clone)]
struct Settings {
    loader: Loader,
    suite: Suite,
    /// How often the suite has been replaced by one that may have other code.
    suite_number: u64,
    policy: Policy,
    overlays: BTreeMap<PathBuf, Overlay>,
}

impl Host {
    /// Starts on a host for the packages that `loader` selects.
    pub fn builder(loader: Loader) -> HostBuilder {
        HostBuilder::new(loader)
    }

    fn open(
        common: Arc<Common>,
        loader: Loader,
        suite: Suite,
        policy: Policy,
    ) -> Result<Self, HostError> {
        let Options { one_shot, cache, .. } = &common.options;
        let index = match cache.clone() {
            Some(cache) => {
                let dir = loader.absolute(Path::new(""));
                Some(Arc::new(FileIndex::stored(move || cache.read_index(&dir))))
            }
            None => (!one_shot).then(Arc::default),
        };
        // It is read while the loader is busy with go.mod.
        index.clone().into_iter().for_each(|index| common.pool.spawn(move || index.prepare()));
        let settings =
            Settings { loader, suite, suite_number: 0, policy, overlays: BTreeMap::new() };
        let mut host = Self {
            db: Database::new(&common, Suite::default(), None),
            sources: Sources { index, drops_dependencies: true, ..Sources::default() },
            judge: Arc::default(),
            workspace: Arc::default(),
            litter: 0,
            open: BTreeSet::new(),
            edited: BTreeSet::new(),
            explainer: Explainer::default(),
            settings: settings.clone(),
            common,
        };
        host.load(settings)?;
        host.edited.clear();
        Ok(host)
    }

    /// A cheap view of the present state, which can be sent to another thread.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            workspace: Arc::clone(&self.workspace),
            judge: Arc::clone(&self.judge),
            common: Arc::clone(&self.common),
            db: self.db.clone(),
        }
    }

    /// Gives a file these contents, whatever the disk says. It may be new, or a `go.mod`.
    pub fn set_file(
        &mut self,
        path: impl AsRef<Path>,
        contents: impl Into<Arc<[u8]>>,
    ) -> Result<(), HostError> {
        self.set_files([(path, contents)])
    }

    /// Like [`set_file`](Self::set_file), for a file that is about to be typed into. Its functions
    /// are checked once more, and from then on an edit of a body costs the same however large the
    /// package is.
    pub fn open_file(
        &mut self,
        path: impl AsRef<Path>,
        contents: impl Into<Arc<[u8]>>,
    ) -> Result<(), HostError> {
        self.set_file(&path, contents)?;
        if self.open.insert(self.absolute(path)) {
            self.mark_open_files();
        }
        Ok(())
    }

    fn mark_open_files(&mut self) {
        self.open.retain(|path| self.settings.overlays.contains_key(path));
        for path in &self.open {
            self.workspace
                .file_id(self.db.store(), path)
                .into_iter()
                .for_each(|file| file.open(&mut self.db));
        }
    }

    /// Like [`set_file`](Self::set_file) for several files, all or none.
    pub fn set_files(
        &mut self,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<Arc<[u8]>>)>,
    ) -> Result<(), HostError> {
        let overlay = |(path, contents): (_, _)| {
            (self.absolute(path), Some(Overlay::Text(Into::into(contents))))
        };
        self.change(files.into_iter().map(overlay).collect())
    }

    /// Replaces a range of bytes in a file, which then no longer follows the disk.
    pub fn edit_file(
        &mut self,
        path: impl AsRef<Path>,
        range: ops::Range<usize>,
        text: impl AsRef<[u8]>,
    ) -> Result<(), HostError> {
        let path = self.absolute(path);
        let old = match (self.settings.overlays.get(&path), self.workspace.file(&path)) {
            (Some(Overlay::Text(text)), _) => Some(Arc::clone(text)),
            (Some(Overlay::Gone), _) => None,
            (None, Some((_, file))) => Some(file.text.borrowed()),
            (None, None) => self.on_disk(&path).map(|text| text.borrowed()),
        };
        let Some(old) = old.filter(|old| old.get(range.clone()).is_some()) else {
            return Err(HostError::BadEdit { path, range });
        };
        self.set_file(path, [&old[..range.start], text.as_ref(), &old[range.end..]].concat())
    }

    /// Takes a file to be gone, whatever the disk says.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) -> Result<(), HostError> {
        self.change(vec![(self.absolute(path), Some(Overlay::Gone))])
    }

    /// Goes back to what the disk says of a file.
    pub fn reset_file(&mut self, path: impl AsRef<Path>) -> Result<(), HostError> {
        self.change(vec![(self.absolute(path), None)])
    }

    /// Says that these files or folders, and no others, may have changed on disk. It is cheaper
    /// than [`reload`](Self::reload) if they are Go files whose imports are the same, and nearly
    /// free if they cannot matter. A file may be named through any link.
    /// [`Snapshot::watched_paths`] says where to look for changes.
    pub fn refresh(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), HostError> {
        let paths = paths.into_iter().map(|path| self.absolute(path));
        let Impact::Paths(paths) = self.workspace.footprint.impact(paths) else {
            return self.reload();
        };
        let exposed = paths.into_iter().filter(|path| !self.settings.overlays.contains_key(path));
        self.change(exposed.map(|path| (path, None)).collect())
    }

    /// Reads the workspace from disk again. Whatever turns out unchanged stays computed.
    pub fn reload(&mut self) -> Result<(), HostError> {
        self.reconfigure(|_| ())
    }

    /// Selects other packages, tags or settings. Files that were set stay so.
    pub fn set_loader(&mut self, loader: Loader) -> Result<(), HostError> {
        self.reconfigure(|settings| settings.loader = loader)
    }

    /// Replaces the analyzers. Types stay computed. Make the new suite by changing a clone of the
    /// old: with any other, the host stops using its cache, which cannot tell the two apart.
    pub fn set_analyzers(&mut self, suite: Suite) -> Result<(), HostError> {
        let is_same_code = self.settings.suite.has_functions_of(&suite);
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
        self.db.trigger_cancellation();
    }

    /// The queries that have run since the last call, if [tracing](HostBuilder::trace_queries) is on.
    pub fn take_executed_queries(&self) -> Vec<ExecutedQuery> {
        self.db.hand_over_executed(&self.common.meter);
        self.common.meter.take_executed()
    }

    /// What has been done since the last call.
    pub fn take_statistics(&self) -> Statistics {
        self.db.hand_over_executed(&self.common.meter);
        self.common.meter.take_statistics()
    }

    /// What has run since the last call, and why, if the host [explains](HostBuilder::explain).
    pub fn take_explanation(&mut self) -> Explanation {
        let (db, edited) = (self.db.clone(), std::mem::take(&mut self.edited));
        let (explainer, common) = (&mut self.explainer, &*self.common);
        let spared = common.meter.take_spared();
        common.pool.install(move || explainer.explain(&db, edited, spared))
    }

    fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        self.settings.loader.absolute(path.as_ref())
    }

    fn on_disk(&self, path: &Path) -> Option<Text> {
        self.settings.loader.reader()(path).ok()
    }

    fn begin_change(&mut self) -> Result<(), HostError> {
        if self.common.options.one_shot {
            return Err(HostError::OneShot);
        }
        self.cancel();
        Ok(())
    }

    fn reconfigure(&mut self, change: impl FnOnce(&mut Settings)) -> Result<(), HostError> {
        self.begin_change()?;
        let mut settings = self.settings.clone();
        change(&mut settings);
        self.load(settings)
    }

    /// `None` goes back to the disk.
    fn change(&mut self, overlays: Vec<(PathBuf, Option<Overlay>)>) -> Result<(), HostError> {
        self.begin_change()?;
        let same_graph = |(path, overlay): &(PathBuf, Option<Overlay>)| {
            let text = match overlay {
                Some(Overlay::Text(text)) => Text::new(Arc::clone(text), None),
                Some(Overlay::Gone) => return None,
                None => self.on_disk(path)?,
            };
            let has_problem = self.workspace.problems.iter().any(|one| one.range.file == *path);
            let is_same = match (self.workspace.file(path), self.settings.overlays.get(path)) {
                (Some((_, file)), _) => {
                    same_header(file.text.bytes(), text.bytes()) && !file.text.is_spoiled()
                }
                // The last load left it out, and would do so again.
                (None, Some(Overlay::Text(old))) => {
                    path.extension().is_some_and(|own| own == "go")
                        && same_header(old, text.bytes())
                }
                (None, _) => false,
            };
            (is_same && !has_problem).then(|| (path.clone(), text))
        };
        let texts: Option<Vec<_>> = overlays.iter().map(same_graph).collect();
        let apply = |settings: &mut Settings| {
            for (path, overlay) in overlays {
                match overlay {
                    Some(overlay) => settings.overlays.insert(path, overlay),
                    None => settings.overlays.remove(&path),
                };
            }
        };
        let Some(texts) = texts else { return self.reconfigure(apply) };
        apply(&mut self.settings);
        for (path, text) in texts {
            let id = self.workspace.file_id(self.db.store(), &path);
            let Some((id, (package, file))) = id.zip(self.workspace.file(&path)) else { continue };
            if file.text != text {
                self.litter += litter_of(&file.text, &text);
                self.db.retain(&self.workspace.packages[package]);
                id.set_text(&mut self.db, text.clone());
                Arc::make_mut(&mut self.workspace).set_text(&path, text);
                self.note_edit(path);
            }
        }
        self.sweep();
        Ok(())
    }

    fn note_edit(&mut self, path: PathBuf) {
        self.edited.extend(self.common.options.explains.then_some(path));
    }

    fn load(&mut self, settings: Settings) -> Result<(), HostError> {
        let mut loader = settings.loader.clone();
        loader.sources = self.sources.clone();
        let loader =
            settings.overlays.iter().fold(loader, |loader, (path, overlay)| match overlay {
                Overlay::Text(text) => loader.overlay(path, Arc::clone(text)),
                Overlay::Gone => loader.without_file(path),
            });
        let common = Arc::clone(&self.common);
        let mut workspace = common.phase(Phase::Loading, || {
            common
                .pool
                .install(|| loading::load(loader, Judge::wants(&settings.suite, &settings.policy)))
        })?;
        if !common.options.one_shot {
            self.keep_texts(&mut workspace);
        }
        // Analyzers with the same names and settings may still have other functions.
        let has_new_suite = settings.suite_number != self.settings.suite_number;
        let judge = Judge::new(&settings.suite, &settings.policy, &workspace, &self.judge);
        let workspace = Arc::new(workspace);
        common.phase(Phase::Loading, || {
            if common.options.one_shot {
                return self.db =
                    Database::new(&common, judge.running().clone(), Some(Arc::clone(&workspace)));
            }
            if has_new_suite || judge.settings() != self.judge.settings() {
                self.db.set_suite(&common, judge.running().clone());
            }
            if has_new_suite {
                common.ledger.lock().distrust_cache();
            }
            workspace.install(&mut self.db);
        });
        (self.settings, self.workspace, self.judge) = (settings, workspace, Arc::new(judge));
        *common.unsaved_index.lock() =
            self.sources.index.clone().map(|index| (self.absolute(""), index));
        self.mark_open_files();
        self.sweep();
        Ok(())
    }

    /// Shares unchanged texts with the database, and reads those now that may not stay as they are.
    fn keep_texts(&mut self, new: &mut Workspace) {
        let mut edited = Vec::new();
        for file in new.packages.iter_mut().flat_map(|package| &mut package.files) {
            match self.workspace.file(&file.path) {
                Some((_, old)) if old.text == file.text => file.text = old.text.clone(),
                old => {
                    self.litter += old.map_or(0, |(_, old)| litter_of(&old.text, &file.text));
                    edited.push(file.path.clone());
                }
            }
        }
        let old_files = self.workspace.packages.iter().flat_map(|package| &package.files);
        for gone in old_files.filter(|file| new.file(&file.path).is_none()) {
            self.litter += 1 + gone.text.size() / BYTES_PER_LITTER;
            edited.push(gone.path.clone());
        }
        edited.into_iter().for_each(|path| self.note_edit(path));
        let local = new.packages.par_iter().filter(|package| package.is_local);
        self.common.pool.install(|| {
            local.flat_map_iter(|one| &one.files).for_each(|file| _ = file.text.bytes())
        });
    }

    /// Salsa never frees the memos of a deleted declaration, nor we a name. So now and then the
    /// database is replaced; the ledger keeps the findings, and the rest comes back on demand.
    fn sweep(&mut self) {
        const LEAST_LITTER: usize = 1500;
        if self.litter > LEAST_LITTER.max(self.db.store().declaration_count() / 16) {
            self.db.hand_over_executed(&self.common.meter);
            let fresh = Database::new(&self.common, self.judge.running().clone(), None);
            drop(std::mem::replace(&mut self.db, fresh));
            self.workspace.install(&mut self.db);
            self.mark_open_files();
            self.common.ledger.lock().forget_unanalysed_reads();
            (self.litter, self.explainer) = (0, Explainer::default());
        }
    }
}

const BYTES_PER_LITTER: usize = 256;

/// About one for each declaration that an edit may have replaced.
fn litter_of(old: &Text, new: &Text) -> usize {
    1 + old.size().abs_diff(new.size()) / BYTES_PER_LITTER
}

impl Drop for Host {
    fn drop(&mut self) {
        // Snapshots that are still at work save for themselves.
        if let Some(mut ledger) = self.common.ledger.try_lock() {
            ledger.save(&self.common);
        }
    }
}
