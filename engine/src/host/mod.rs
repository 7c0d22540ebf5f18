//! The embedding API: a [`Host`] takes changes, and its [`Snapshot`]s answer questions.

mod finding;
mod snapshot;
mod workspace;

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::Db;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Suite;
use crate::load::{LoadError, Loader, same_header};
use crate::run::{Database, Plan};
pub use finding::{
    Edit, Finding, Position, Range, Related, RestatedPosition, SuggestedFix, TYPECHECK,
};
pub use snapshot::{Cancelled, Digests, Snapshot};
use workspace::Workspace;

/// Salsa revalidates a chain of declarations recursively. Only the pages in use cost memory.
const STACK_SIZE: usize = 256 << 20;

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

/// The options of a [`Host`].
#[must_use]
pub struct HostBuilder {
    loader: Loader,
    suite: Suite,
    threads: Option<NonZeroUsize>,
    one_shot: bool,
    traced: bool,
}

impl HostBuilder {
    /// The analyzers to run. Without any, there are only syntax, load and type errors.
    pub fn analyzers(mut self, suite: Suite) -> Self {
        self.suite = suite;
        self
    }

    /// How many threads to work on; by default, one for each core.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Promises that nothing will be changed. The host then tracks no dependencies and frees each
    /// body once it is analysed, which takes less time and far less memory.
    pub fn one_shot(mut self) -> Self {
        self.one_shot = true;
        self
    }

    /// Keeps a list of the queries that run, for [`Host::take_executed_queries`].
    pub fn trace_queries(mut self) -> Self {
        self.traced = true;
        self
    }

    /// Loads the workspace. Nothing is analysed until a snapshot is asked.
    pub fn open(self) -> Result<Host, HostError> {
        let threads =
            self.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_SIZE)
            .thread_name(|index| format!("gosift-{index}"));
        let pool = Arc::new(pool.build().map_err(|error| HostError::Threads(error.to_string()))?);
        let db = Database::new(self.suite, self.one_shot, self.traced);
        let mut host = Host {
            db,
            pool,
            loader: self.loader,
            overlays: BTreeMap::new(),
            workspace: Arc::default(),
        };
        host.load()?;
        Ok(host)
    }
}

/// An open workspace, with all that has been computed about it.
///
/// A change cancels the work of existing snapshots and waits until they are dropped, so drop any
/// that this thread holds first.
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
    pool: Arc<ThreadPool>,
    loader: Loader,
    /// What stands in for the disk; `None` for a file that is taken to be gone.
    overlays: BTreeMap<PathBuf, Option<Arc<[u8]>>>,
    workspace: Arc<Workspace>,
}

impl Host {
    /// Starts on a host for the packages that `loader` selects.
    pub fn builder(loader: Loader) -> HostBuilder {
        HostBuilder {
            loader,
            suite: Suite::default(),
            threads: None,
            one_shot: false,
            traced: false,
        }
    }

    /// A cheap view of the present state, which can be sent to another thread.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(self.db.clone(), Arc::clone(&self.workspace), Arc::clone(&self.pool))
    }

    /// Gives a file these contents, whatever the disk says. It may be new, or a `go.mod`.
    pub fn set_file(
        &mut self,
        path: impl AsRef<Path>,
        contents: impl Into<Arc<[u8]>>,
    ) -> Result<(), HostError> {
        self.require_mutable()?;
        let (path, text) = (self.loader.absolute(path.as_ref()), contents.into());
        if let Some(&file) = self.workspace.files.get(&path) {
            let input = file.input(self.db.store());
            let keeps_graph = file.role(self.db.store()).is_checked();
            if keeps_graph
                && self.workspace.problems.iter().all(|problem| problem.range.file != path)
                && same_header(input.text(&self.db), &text)
            {
                file.set_text(&mut self.db, Arc::clone(&text));
                self.overlays.insert(path, Some(text));
                return Ok(());
            }
        }
        self.reload_with(path, Some(Some(text)))
    }

    /// Takes a file to be gone, whatever the disk says.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) -> Result<(), HostError> {
        self.reload_with(self.loader.absolute(path.as_ref()), Some(None))
    }

    /// Goes back to what the disk says of a file.
    pub fn reset_file(&mut self, path: impl AsRef<Path>) -> Result<(), HostError> {
        self.reload_with(self.loader.absolute(path.as_ref()), None)
    }

    /// Reads the workspace from disk again. Whatever turns out unchanged stays computed.
    pub fn reload(&mut self) -> Result<(), HostError> {
        self.require_mutable()?;
        self.load()
    }

    /// Replaces the analyzers. Types stay computed.
    pub fn set_analyzers(&mut self, suite: Suite) -> Result<(), HostError> {
        self.require_mutable()?;
        let had_other_files = Plan::of(&self.db).wants_other_files();
        self.db.set_suite(suite);
        if Plan::of(&self.db).wants_other_files() && !had_other_files {
            self.load()
        } else {
            Ok(())
        }
    }

    /// The queries that have run since the last call, if [tracing](HostBuilder::trace_queries) is on.
    pub fn take_executed_queries(&self) -> Vec<ExecutedQuery> {
        self.db.take_executed()
    }

    fn require_mutable(&self) -> Result<(), HostError> {
        if self.db.store().frozen { Err(HostError::OneShot) } else { Ok(()) }
    }

    fn reload_with(
        &mut self,
        path: PathBuf,
        overlay: Option<Option<Arc<[u8]>>>,
    ) -> Result<(), HostError> {
        self.require_mutable()?;
        let before = self.overlays.clone();
        match overlay {
            Some(overlay) => self.overlays.insert(path, overlay),
            None => self.overlays.remove(&path),
        };
        self.load().inspect_err(|_| self.overlays = before)
    }

    fn load(&mut self) -> Result<(), HostError> {
        let loader =
            self.overlays.iter().fold(self.loader.clone(), |loader, (path, text)| match text {
                Some(text) => loader.overlay(path, Arc::clone(text)),
                None => loader.without_file(path),
            });
        let wants_other_files = Plan::of(&self.db).wants_other_files();
        let loaded = self.pool.install(|| workspace::Loaded::new(&loader, wants_other_files))?;
        self.workspace = Arc::new(loaded.install(&mut self.db));
        Ok(())
    }
}
