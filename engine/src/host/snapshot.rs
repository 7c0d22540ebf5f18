//! Asking questions of one state of the workspace.
//!
//! Work is spread over threads here, outside any query, with a database handle for each job.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gosift_types::internal::{
    self, Cx, Db, FileId, declaration_errors, deep_digest, shallow_digest,
};
use gosift_types::{Digest, File};
use parking_lot::Mutex;
use rayon::ThreadPool;

use super::Workspace;
use crate::run::{Database, Plan, Resolver, analyze_contents, file_findings};
use crate::{Finding, Pass};

/// The host was changed, so this snapshot has no more answers. Drop it and take a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the analysis was cancelled by a change")]
#[non_exhaustive]
pub struct Cancelled;

/// Hashes of what a package offers to its importers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Digests {
    /// Covers the package's exports and the declarations of its own that they reach.
    pub shallow: Digest,
    /// Also covers the declarations of other packages that they reach, and no others.
    pub deep: Digest,
}

/// One state of a workspace. Answers are computed on demand and kept for later snapshots.
///
/// Files are named by their absolute paths, as [`files`](Self::files) gives them.
#[derive(Clone)]
pub struct Snapshot {
    db: Database,
    workspace: Arc<Workspace>,
    pool: Arc<ThreadPool>,
}

impl Snapshot {
    pub(super) fn new(db: Database, workspace: Arc<Workspace>, pool: Arc<ThreadPool>) -> Self {
        Self { db, workspace, pool }
    }

    /// The findings of all selected packages, and the errors that kept any from loading; sorted
    /// by file and position.
    pub fn findings(&self) -> Result<Vec<Finding>, Cancelled> {
        self.gather(&self.workspace.root_files, |_| true)
    }

    /// The findings of one file. One that is not part of the workspace has none.
    pub fn file_findings(&self, path: impl AsRef<Path>) -> Result<Vec<Finding>, Cancelled> {
        let path = path.as_ref();
        let file = self.workspace.files.get(path).copied();
        self.gather(file.as_slice(), |finding| finding.range.file == path)
    }

    /// What the user should know about how the workspace was loaded, though it is no error.
    pub fn warnings(&self) -> &[String] {
        &self.workspace.warnings
    }

    /// The files of the selected packages.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.workspace.root_files.iter().map(|file| file.path(self.db.store()))
    }

    /// The import path of the package that a file belongs to. That of an external test ends in
    /// `_test`.
    pub fn package_path(&self, file: impl AsRef<Path>) -> Option<&str> {
        let store = self.db.store();
        Some(self.workspace.files.get(file.as_ref())?.package(store).path(store))
    }

    /// The text that a file has in this state.
    pub fn file_text(&self, path: impl AsRef<Path>) -> Option<Arc<[u8]>> {
        Some(Arc::clone(
            self.workspace.files.get(path.as_ref())?.input(self.db.store()).text(&self.db),
        ))
    }

    /// The digests of the package with this import path, if it is loaded.
    pub fn digests(&self, package: &str) -> Result<Option<Digests>, Cancelled> {
        let package = self.workspace.packages.get(package).copied();
        self.on_worker(|db| {
            package.map(|package| Digests {
                shallow: shallow_digest(db, package),
                deep: deep_digest(db, package),
            })
        })
    }

    /// Shows `look` the checked form of a file, if it is loaded.
    pub fn inspect<R: Send>(
        &self,
        path: impl AsRef<Path>,
        look: impl FnOnce(File<'_>) -> R + Send,
    ) -> Result<Option<R>, Cancelled> {
        self.with_pass(path.as_ref(), |pass, _| look(pass.file()))
    }

    pub(crate) fn with_pass<R: Send>(
        &self,
        path: &Path,
        look: impl FnOnce(&mut Pass<'_>, &Plan) -> R + Send,
    ) -> Result<Option<R>, Cancelled> {
        let file = self.workspace.files.get(path).copied();
        self.on_worker(|db| {
            let (cx, plan) = (Cx::new(db, file?), Plan::of(db));
            Some(look(&mut Pass::new(db, &cx, plan, file?), plan))
        })
    }

    fn on_worker<R: Send>(&self, work: impl FnOnce(&Database) -> R + Send) -> Result<R, Cancelled> {
        let db = self.db.clone();
        self.pool.install(move || cancellable(|| work(&db)))
    }

    /// Does `work` for each file on all threads. Each thread takes runs of neighbouring files,
    /// which are mostly of one package, so that they seldom wait for each other's queries.
    fn for_each_file(
        &self,
        files: &[FileId],
        work: impl Fn(&Database, FileId) + Sync,
    ) -> Result<(), Cancelled> {
        let threads = self.pool.current_num_threads().min(files.len());
        let run_length = (files.len() / (threads.max(1) * 64)).clamp(1, 16);
        let (next, outcome) = (AtomicUsize::new(0), Mutex::new(Ok(())));
        let handles: Vec<Database> = (0..threads).map(|_| self.db.clone()).collect();
        self.pool.scope(|scope| {
            for db in handles {
                let (work, next, outcome) = (&work, &next, &outcome);
                scope.spawn(move |_| {
                    while let Some(run) =
                        files.chunks(run_length).nth(next.fetch_add(1, Ordering::Relaxed))
                    {
                        if let Err(cancelled) =
                            cancellable(|| run.iter().for_each(|&file| work(&db, file)))
                        {
                            return *outcome.lock() = Err(cancelled);
                        }
                    }
                });
            }
        });
        outcome.into_inner()
    }

    /// `wanted` chooses among the errors of loading and of dependencies.
    fn gather(
        &self,
        files: &[FileId],
        wanted: impl Fn(&Finding) -> bool + Sync,
    ) -> Result<Vec<Finding>, Cancelled> {
        // A file's findings include initialization cycles, which need other files' bodies; were
        // those not checked first, one thread would check them while the others waited.
        self.for_each_file(files, |db, file| analyze_contents(db, file))?;
        self.for_each_file(files, |db, file| _ = file_findings(db, file))?;
        let workspace = &*self.workspace;
        let mut findings = self.on_worker(|db| {
            let mut findings: Vec<_> =
                workspace.problems.iter().filter(|problem| wanted(problem)).cloned().collect();
            let mut blamed = rustc_hash::FxHashSet::default();
            for result in files.iter().map(|&file| file_findings(db, file)) {
                findings.extend_from_slice(&result.findings);
                blamed.extend(
                    result.blamed.iter().filter(|decl| {
                        !workspace.root_packages.contains(&decl.package(db.store()))
                    }),
                );
            }
            let mut resolver = Resolver::new(db);
            for errors in
                blamed.into_iter().map(|decl: internal::DeclId| declaration_errors(db, decl))
            {
                findings
                    .extend(errors.iter().map(|error| resolver.type_error(error)).filter(&wanted));
            }
            findings
        })?;

        findings.sort();
        findings.dedup();
        Ok(findings)
    }
}

fn cancellable<R>(work: impl FnOnce() -> R) -> Result<R, Cancelled> {
    salsa::Cancelled::catch(AssertUnwindSafe(work)).map_err(|_| Cancelled)
}
