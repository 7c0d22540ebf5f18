//! Asking for the findings of one state of the workspace.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use gosift_syntax::Span;
use gosift_types::internal::{
    self, Cx, Db, FileId, declaration_digest, deep_digest, file_errors, package_deep_digest,
    package_shallow_digest,
};
use gosift_types::{Digest, File, FileRole, ObjectKey};
use parking_lot::Mutex;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::Settings;
use super::merge::Unfiltered;
use crate::analysis::INSPECTOR;
use crate::analysis::Plan;
use crate::index::Program;
use crate::ledger::Ledger;
use crate::load::is_go_file;
use crate::policy::Filter;
use crate::run::{
    Cancellation, Database, Outcome, Runtime, Workers, analyze_contents, findings_where,
    module_findings, package_outcome,
};
use crate::workspace::{FileEntry, PackageEntry, Workspace};
use crate::{CancelToken, Cancelled, Directive, Encoding, Finding, InspectError, LineMap, Pass};

/// Hashes of what a package offers to its importers, or a declaration to its users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Digests {
    /// Covers a package's exports and the declarations of its own that they reach; or one
    /// declaration's name, type and value.
    pub shallow: Digest,
    /// Also covers the declarations in any package that their types reach, with the methods of
    /// those, and no others.
    pub deep: Digest,
}

/// One state of a workspace. Answers are computed on demand and kept for later snapshots.
///
/// Files are named by their absolute paths, as [`files`](Self::files) gives them, and packages by
/// their import paths. Lists of findings are sorted by file and position.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) workspace: Arc<Workspace>,
    pub(crate) filter: Arc<Filter>,
    pub(crate) runtime: Arc<Runtime>,
    pub(super) ledger: Arc<Mutex<Ledger>>,
    pub(super) settings: Arc<Settings>,
    pub(super) token: Option<CancelToken>,
    pub(super) change: Option<CancelToken>,
    /// Those of all targets, if the host has any.
    pub(super) warnings: Option<Vec<String>>,
    /// A snapshot for each target alone, if the host has any. The other fields are those of one.
    pub(super) targets: Vec<Snapshot>,
    /// Last, so that the rest is released by the time that a change stops waiting for it.
    pub(crate) db: Database,
}

impl Snapshot {
    /// The same state, whose questions `token` can cancel without any change to the host.
    #[must_use]
    pub fn with_token(&self, token: &CancelToken) -> Self {
        let targets = self.targets.iter().map(|target| target.with_token(token)).collect();
        Self { token: Some(token.clone()), targets, ..self.clone() }
    }

    /// The findings of all selected packages, and the errors that kept any from loading.
    pub fn findings(&self) -> Result<Vec<Finding>, Cancelled> {
        if !self.targets.is_empty() {
            return self.merged(Self::all_unfiltered);
        }
        // Taken on this thread: a worker that waited for it could be the one that holds it.
        let (mut ledger, filter) = (self.ledger.lock(), &*self.filter);
        let ledger = &mut *ledger;
        let mut found = self.with_workers(|workers| ledger.findings(workers, filter))?;
        found.extend(self.show(self.module_outcomes(|_| true)));
        Ok(self.with_problems(found, |_| true))
    }

    fn all_unfiltered(&self) -> Result<Unfiltered, Cancelled> {
        let (ledger, filter) = (&mut *self.ledger.lock(), &*self.filter);
        let (mut outcomes, failures) =
            self.with_workers(|workers| ledger.outcomes(workers, filter))?;
        outcomes.extend(self.module_outcomes(|_| true));
        Ok(Unfiltered { outcomes, problems: self.with_problems(failures, |_| true) })
    }

    /// The index of the selected packages. The first call checks all their bodies, unless the cache
    /// or an analyzer's [function for the program](crate::Analyzer::on_program) has it already.
    pub fn program(&self) -> Result<Program, Cancelled> {
        let (ledger, filter) = (&mut *self.ledger.lock(), &*self.filter);
        self.with_workers(|workers| ledger.program(workers, filter))
    }

    fn module_outcomes(&self, is_wanted: impl Fn(&Path) -> bool) -> Vec<(usize, Outcome)> {
        module_findings(&self.db, &self.workspace, self.filter.running(), is_wanted)
    }

    fn show(&self, outcomes: Vec<(usize, Outcome)>) -> Vec<Finding> {
        let (workspace, filter) = (&*self.workspace, &*self.filter);
        outcomes.into_iter().flat_map(|(at, outcome)| filter.show(workspace, at, outcome)).collect()
    }

    /// With a function for the program, any file's findings depend on all selected packages.
    fn add_program_findings(
        &self,
        package: usize,
        outcome: &mut Outcome,
        is_wanted: impl Fn(&Path) -> bool + Send,
    ) -> Result<(), Cancelled> {
        if !self.filter.running().reads_program() || !self.workspace.packages[package].is_root {
            return Ok(());
        }
        let (ledger, filter) = (&mut *self.ledger.lock(), &*self.filter);
        self.with_workers(|workers| {
            ledger.add_program_findings((workers, filter), package, outcome, is_wanted);
        })
    }

    /// The findings of one package and its tests. One that is not loaded has none.
    pub fn package_findings(&self, package: &str) -> Result<Vec<Finding>, Cancelled> {
        self.shown(|target| target.unfiltered_of_package(package))
    }

    /// What the policy shows of what `gather` has for each target.
    fn shown(
        &self,
        gather: impl Fn(&Self) -> Result<Unfiltered, Cancelled>,
    ) -> Result<Vec<Finding>, Cancelled> {
        if !self.targets.is_empty() {
            return self.merged(gather);
        }
        let Unfiltered { outcomes, problems: mut findings } = gather(self)?;
        findings.extend(self.show(outcomes));
        findings.sort();
        findings.dedup();
        Ok(findings)
    }

    /// With the errors of loading, and only what lies in the wanted files.
    fn unfiltered(
        &self,
        mut outcomes: Vec<(usize, Outcome)>,
        is_wanted: impl Fn(&Path) -> bool,
    ) -> Unfiltered {
        for (_, outcome) in &mut outcomes {
            outcome.findings.retain(|finding| is_wanted(&finding.range.file));
            outcome.directives.retain(|directive| is_wanted(&directive.range.file));
        }
        Unfiltered { outcomes, problems: self.with_problems(Vec::new(), is_wanted) }
    }

    fn unfiltered_of_package(&self, package: &str) -> Result<Unfiltered, Cancelled> {
        let workspace = &*self.workspace;
        let Some(own) = workspace.with_path(package) else {
            return Ok(Unfiltered { outcomes: Vec::new(), problems: Vec::new() });
        };
        let is_test = |&next: &usize| {
            workspace.packages.get(next).is_some_and(|one| one.under_test == Some(own))
        };
        let packages: Vec<_> = [own].into_iter().chain(Some(own + 1).filter(is_test)).collect();
        packages.iter().for_each(|&index| self.db.retain(&workspace.packages[index]));
        let mut outcomes = self.with_workers(|workers| workers.analyze(&packages, false, None))?;
        for (&package, outcome) in packages.iter().zip(&mut outcomes) {
            self.add_program_findings(package, outcome, |_| true)?;
        }

        let is_own =
            |path: &Path| workspace.file(path).is_some_and(|(at, _)| packages.contains(&at));
        Ok(self.unfiltered(packages.iter().copied().zip(outcomes).collect(), is_own))
    }

    /// The findings of one file. One that is not loaded has none. This touches only what the file
    /// has read, so ask it first after an edit. An analyzer that
    /// [reads all packages](crate::Analyzer::reads_all_packages) makes it wait for those.
    pub fn file_findings(&self, path: impl AsRef<Path>) -> Result<Vec<Finding>, Cancelled> {
        let path = path.as_ref();
        let is_wanted = |file: &Path| file == path;
        self.shown(|target| {
            let outcomes = match target.file_outcome(path)? {
                Some(outcome) => vec![outcome],
                None => target.module_outcomes(is_wanted),
            };
            Ok(target.unfiltered(outcomes, is_wanted))
        })
    }

    /// Checks and analyses only those declarations of the selected packages whose text passes
    /// `is_wanted`, which makes a search for something rare quick. The text of their file must
    /// pass too. Only the analyzers' functions for nodes and declarations run, and no policy applies.
    pub fn findings_where(
        &self,
        is_wanted: impl Fn(&[u8]) -> bool + Sync,
    ) -> Result<Vec<Finding>, Cancelled> {
        self.shown(|target| {
            Ok(Unfiltered {
                outcomes: Vec::new(),
                problems: target.own_findings_where(&is_wanted)?,
            })
        })
    }

    fn own_findings_where(
        &self,
        is_wanted: &(impl Fn(&[u8]) -> bool + Sync),
    ) -> Result<Vec<Finding>, Cancelled> {
        let found = self.with_workers(|workers| {
            let (workspace, store) = (workers.workspace, workers.db.store());
            let files = workspace.roots.iter().flat_map(|&root| workspace.file_ids(store, root));
            workers.map(&Vec::from_iter(files), |worker, &file| {
                findings_where(&worker.db, file, is_wanted)
            })
        })?;
        Ok(self.with_problems(found.into_iter().flatten().collect(), |_| true))
    }

    /// The comments in a file that suppress findings.
    pub fn directives(&self, path: impl AsRef<Path>) -> Vec<Directive> {
        let file = self.file_entry(path.as_ref()).filter(|(_, file)| file.role.is_checked());
        file.map(|(_, file)| Directive::all_in(&file.path, file.text.bytes())).unwrap_or_default()
    }

    /// A file with its package, in the target that knows most of it.
    fn file_entry(&self, path: &Path) -> Option<(&PackageEntry, &FileEntry)> {
        let workspace = &self.target_with(path).workspace;
        workspace.file(path).map(|(package, file)| (&workspace.packages[package], file))
    }

    /// With the index of its package.
    pub(super) fn file_outcome(&self, path: &Path) -> Result<Option<(usize, Outcome)>, Cancelled> {
        let workspace = &*self.workspace;
        let Some(((package, _), file)) = workspace.file(path).zip(self.file_id(path)) else {
            return Ok(None);
        };
        self.db.retain(&workspace.packages[package]);
        let cancellation = self.cancellation();
        let mut outcome = self.on_worker(move |db| {
            analyze_contents(db, file, false, &|| cancellation.check());
            package_outcome(db, workspace, &[file])
        })?;
        self.add_program_findings(package, &mut outcome, |file| file == path)?;
        Ok(Some((package, outcome)))
    }

    /// Adds the errors of loading, and keeps what lies in the wanted files.
    fn with_problems(
        &self,
        mut findings: Vec<Finding>,
        is_wanted: impl Fn(&Path) -> bool,
    ) -> Vec<Finding> {
        findings.extend_from_slice(&self.workspace.problems);
        findings.retain(|finding| is_wanted(&finding.range.file));
        findings.extend(self.workspace.spoiled_files().map(|file| {
            let message = "the file changed while it was being analysed; run again, or reload";
            let problem =
                Finding::problem("changed-file", &file.path, &[], Span::default(), message);
            Finding { is_failure: true, ..problem }
        }));
        findings.sort();
        findings.dedup();
        findings
    }

    /// Whether a package and all that it imports are free of load, syntax and type errors, tests
    /// aside. This checks every body in them. `None` if the package is not loaded.
    pub fn compiles(&self, package: &str) -> Result<Option<bool>, Cancelled> {
        let verdicts =
            self.each_target().iter().map(|target| target.compiles_for_own_target(package));
        Ok(verdicts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().min())
    }

    fn compiles_for_own_target(&self, package: &str) -> Result<Option<bool>, Cancelled> {
        let workspace = &*self.workspace;
        let Some(start) = workspace.with_path(package) else { return Ok(None) };
        let (mut seen, mut pending, mut files) =
            (FxHashSet::from_iter([start]), vec![start], Vec::new());
        while let Some(index) = pending.pop() {
            let package = &workspace.packages[index];
            let is_test = package.under_test.is_some();
            for (_, target) in
                package.imports.iter().chain(package.test_imports.iter().filter(|_| is_test))
            {
                let Some(target) = *target else { return Ok(Some(false)) };
                pending.extend(seen.insert(target).then_some(target));
            }
            let is_built = |role| role == FileRole::Source || is_test;
            let is_in_test =
                |path: &Path| path.as_os_str().as_encoded_bytes().ends_with(b"_test.go");
            let is_at_fault =
                |path: &Path| path.parent() == Some(&package.dir) && is_in_test(path) == is_test;
            if workspace
                .problems
                .iter()
                .any(|one| is_go_file(&one.range.file) && is_at_fault(&one.range.file))
            {
                return Ok(Some(false));
            }
            let ids = workspace.file_ids(self.db.store(), index);
            files.extend(ids.filter(|file| is_built(file.role(self.db.store()))));
        }
        self.with_workers(|workers| {
            let is_clean = workers
                .map(&files, |worker, &file| file_errors(&worker.db, file).errors.is_empty());
            Some(is_clean.into_iter().all(|is_clean| is_clean))
        })
    }

    /// What the user should know about how the workspace was loaded, though it is no error.
    pub fn warnings(&self) -> &[String] {
        self.warnings.as_ref().unwrap_or(&self.workspace.warnings)
    }

    /// The import paths of the selected packages whose names of `C` have unknown types, because
    /// [cgo](crate::load::Loader::cgo) was not asked for or has failed.
    pub fn packages_with_untyped_c(&self) -> impl Iterator<Item = &str> {
        self.distinct(|workspace| {
            roots(workspace).filter(|it| it.has_untyped_c()).map(|it| &*it.path)
        })
    }

    /// What `list` has for any target, each once.
    fn distinct<'a, T, I>(
        &'a self,
        list: impl Fn(&'a Workspace) -> I,
    ) -> impl Iterator<Item = &'a T>
    where
        T: Eq + std::hash::Hash + ?Sized + 'a,
        I: Iterator<Item = &'a T>,
    {
        let (mut seen, is_alone) = (FxHashSet::default(), self.targets.len() < 2);
        let all = self.each_target().iter().flat_map(move |target| list(&target.workspace));
        all.filter(move |&item| is_alone || seen.insert(item))
    }

    /// The folder of the toolchain, if one was needed.
    pub fn goroot(&self) -> Option<&Path> {
        Some(&*self.workspace.goroot).filter(|root| root.is_absolute())
    }

    /// The import paths of the selected packages, each after those that it imports.
    pub fn packages(&self) -> impl Iterator<Item = &str> {
        self.distinct(|workspace| {
            roots(workspace)
                .filter(|package| package.under_test.is_none())
                .map(|package| &*package.path)
        })
    }

    /// The files of the selected packages.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.distinct(|workspace| {
            roots(workspace).flat_map(PackageEntry::real_files).map(|file| &*file.path)
        })
    }

    /// The folders of the selected packages and of their dependencies outside the toolchain and
    /// the module cache: those that are worth watching.
    pub fn local_folders(&self) -> impl Iterator<Item = &Path> {
        self.distinct(|workspace| {
            let local =
                workspace.packages.iter().filter(|one| one.is_editable && one.under_test.is_none());
            local.map(|package| &*package.dir)
        })
    }

    /// The files and folders whose change can alter what is loaded, sorted. Pass their changes to
    /// [`Host::refresh`](crate::Host::refresh).
    ///
    /// Of a folder, the entries matter, but not what lies deeper. A path may be absent, such as a
    /// module that is not downloaded; then watch the nearest folder above it that exists. Links
    /// are listed with their targets. The toolchain and complete downloads are left out.
    pub fn watched_paths(&self) -> impl Iterator<Item = &Path> {
        BTreeSet::from_iter(
            self.each_target().iter().flat_map(|it| it.workspace.footprint.watched()),
        )
        .into_iter()
    }

    /// The import path of the package that a file belongs to. That of an external test ends in
    /// `_test`.
    pub fn package_path(&self, file: impl AsRef<Path>) -> Option<&str> {
        Some(&self.file_entry(file.as_ref())?.0.path)
    }

    /// What a file is to its package, if it is loaded.
    pub fn file_role(&self, path: impl AsRef<Path>) -> Option<FileRole> {
        Some(self.file_entry(path.as_ref())?.1.role)
    }

    /// Whether a file is among the [`files`](Self::files) of the selected packages.
    pub fn is_selected(&self, path: impl AsRef<Path>) -> bool {
        self.file_entry(path.as_ref()).is_some_and(|(package, _)| package.is_root)
    }

    /// The text that a file has in this state.
    pub fn file_text(&self, path: impl AsRef<Path>) -> Option<Arc<[u8]>> {
        let path = path.as_ref();
        Some(Arc::clone(self.target_with(path).workspace.text(path)?.bytes()))
    }

    /// Converts between a file's byte offsets and the positions that an editor counts in.
    pub fn line_map(&self, path: impl AsRef<Path>, encoding: Encoding) -> Option<LineMap> {
        Some(LineMap::new(self.file_text(path)?, encoding))
    }

    /// The digests of a package, if it is loaded.
    pub fn digests(&self, package: &str) -> Result<Option<Digests>, Cancelled> {
        let index = self.workspace.with_path(package);
        let package = index.map(|index| self.workspace.package_id(self.db.store(), index));
        self.on_worker(|db| {
            package.map(|id| Digests {
                shallow: *package_shallow_digest(db, id),
                deep: *package_deep_digest(db, id),
            })
        })
    }

    /// The digests of a package-level name, or of a method named as `Type.Method`, if there is one.
    pub fn declaration_digests(
        &self,
        package: &str,
        name: &str,
    ) -> Result<Option<Digests>, Cancelled> {
        let package = self.workspace.with_path(package).map(|at| &self.workspace.packages[at]);
        let file = package.and_then(|package| self.file_id(&package.files.first()?.path));
        self.on_worker(|db| {
            let cx = Cx::new(db, file?);
            let (first, method) =
                name.split_once('.').map_or((name, None), |(ty, own)| (ty, Some(own)));
            let mut object = internal::file(&cx, file?).package().lookup(first)?;
            if let Some(method) = method {
                object = object.ty()?.as_named()?.methods().find(|one| one.name() == method)?;
            }
            let decl = internal::key_owner(ObjectKey::of(object)?);
            Some(Digests {
                shallow: declaration_digest(db, decl).shallow,
                deep: *deep_digest(db, decl),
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

    /// Like [`inspect`](Self::inspect), with a pass that can read the facts, summaries and results,
    /// such as SSA, of all the host's analyzers, enabled or not. What it reports is dropped.
    pub fn inspect_with_pass<R: Send>(
        &self,
        path: impl AsRef<Path>,
        look: impl for<'a> FnOnce(&mut Pass<'a>, File<'a>) -> R + Send,
    ) -> Result<R, InspectError> {
        let outcome = self.with_pass(path.as_ref(), |pass, _| {
            let file = pass.file();
            pass.run(INSPECTOR, |pass| look(pass, file))
        })?;
        outcome.ok_or(InspectError::NotLoaded)?.map_err(InspectError::Failed)
    }

    pub(super) fn file_id(&self, path: &Path) -> Option<FileId> {
        self.workspace.file_id(self.db.store(), path)
    }

    pub(crate) fn with_pass<R: Send>(
        &self,
        path: &Path,
        look: impl FnOnce(&mut Pass<'_>, &Plan) -> R + Send,
    ) -> Result<Option<R>, Cancelled> {
        let target = self.target_with(path);
        let file = target.file_id(path);
        target.on_worker(|db| {
            let (cx, plan) = (Cx::new(db, file?), Plan::of(db));
            Some(look(&mut Pass::new(db, &cx, plan, file?), plan))
        })
    }

    fn cancellation(&self) -> Cancellation {
        Cancellation {
            host_db: self.db.clone(),
            token: self.token.clone(),
            change: self.change.clone(),
        }
    }

    /// For a question that one thread answers. It does not wait for the workers.
    pub(crate) fn on_worker<R: Send>(
        &self,
        work: impl FnOnce(&Database) -> R + Send,
    ) -> Result<R, Cancelled> {
        let cancellation = self.cancellation();
        self.runtime.urgently(move || cancellation.catch(|| work(&cancellation.host_db)))
    }

    pub(super) fn with_workers<R: Send>(
        &self,
        work: impl FnOnce(&Workers<'_>) -> R + Send,
    ) -> Result<R, Cancelled> {
        let (runtime, workspace) = (&*self.runtime, &self.workspace);
        let cancellation = self.cancellation();
        runtime.pool.install(move || {
            let (db, cancellation) = (&cancellation.host_db, &cancellation);
            cancellation.catch(|| work(&Workers { runtime, workspace, db, cancellation }))
        })
    }
}

fn roots(workspace: &Workspace) -> impl Iterator<Item = &PackageEntry> {
    workspace.roots.iter().map(|&index| &workspace.packages[index])
}
