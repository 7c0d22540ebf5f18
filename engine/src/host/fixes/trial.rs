//! Type-checking fixed texts, in databases of their own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_syntax::Span;
use gosift_types::Digest;
use gosift_types::internal::{Db, Text, package_deep_digest, same_declarations};

use super::{FixedFile, position_of};
use crate::load::{Loader, same_header};
use crate::run::{Database, Workers};
use crate::workspace::{self, Wanted, Workspace};
use crate::{Finding, HostError};

const GO_ONLY: Wanted = Wanted { other_files: false, staticcheck_conf: false, module_files: false };

pub(super) struct Trial<'a> {
    workers: &'a Workers<'a>,
    /// The host's own packages, which are enough for edits of bodies.
    own: Scope,
    /// Those that may see other edits. They are loaded when they are first needed.
    wider: Option<Vec<Scope>>,
}

/// Some packages as they are without any fix.
struct Scope {
    loader: Loader,
    workspace: Arc<Workspace>,
    db: Database,
    /// The errors of those packages for which they were needed, by key.
    errors: BTreeMap<String, Vec<Finding>>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(workers: &'a Workers<'a>, loader: Loader) -> Self {
        let workspace = Arc::clone(workers.workspace);
        Self { workers, own: Scope::new(loader, workspace), wider: None }
    }

    /// The errors that `files` have and the original texts do not. `sound` is known to have none,
    /// so only what differs from it is looked at.
    pub(super) fn new_errors(&mut self, sound: &[FixedFile], files: &[FixedFile]) -> Vec<Finding> {
        let (mut changed, mut reaches_others) = (Vec::new(), false);
        for file in files {
            let old = position_of(sound, &file.path).map_or(&*file.before, |at| &sound[at].after);
            if old != file.after {
                changed.push(&*file.path);
                reaches_others |=
                    !same_header(old, &file.after) || !same_declarations(old, &file.after);
            }
        }
        let (workers, own) = (self.workers, &mut self.own);
        if !reaches_others {
            return own.new_errors(workers, files, &changed, false);
        }
        let wider = self.wider.get_or_insert_with(|| own.widened());
        let errors =
            wider.iter_mut().flat_map(|scope| scope.new_errors(workers, files, &changed, true));
        Vec::from_iter(BTreeSet::from_iter(errors))
    }
}

impl Scope {
    fn new(loader: Loader, workspace: Arc<Workspace>) -> Self {
        let db = Database::for_errors(Arc::clone(&workspace));
        Self { loader, workspace, db, errors: BTreeMap::new() }
    }

    fn load(loader: Loader) -> Option<Self> {
        let workspace = Arc::new(workspace::load(loader.clone(), GO_ONLY).ok()?);
        Some(Self::new(loader, workspace))
    }

    /// Scopes that together have these packages, those of the main modules, and the tests of both.
    fn widened(&self) -> Vec<Self> {
        let with_tests = self.loader.clone().tests(true);
        let main_modules = with_tests.main_modules().and_then(Self::load);
        let is_selected = |scope: &Self, path: &Path| {
            scope.workspace.file(path).is_some_and(|(at, _)| scope.workspace.packages[at].is_root)
        };
        let roots = self.workspace.roots.iter().map(|&root| &self.workspace.packages[root]);
        let mut files = roots.flat_map(|root| &root.files).filter(|file| file.role.is_checked());
        match main_modules {
            Some(all) if files.all(|file| is_selected(&all, &file.path)) => vec![all],
            others => {
                let own = Self::load(with_tests)
                    .unwrap_or_else(|| Self::new(self.loader.clone(), Arc::clone(&self.workspace)));
                others.into_iter().chain([own]).collect()
            }
        }
    }

    fn with_fixes(&self, files: &[FixedFile]) -> Result<Workspace, HostError> {
        let has_problem =
            |path: &Path| self.workspace.problems.iter().any(|one| one.range.file == path);
        let keeps_graph =
            |file: &FixedFile| same_header(&file.before, &file.after) && !has_problem(&file.path);
        if !files.iter().all(keeps_graph) {
            let overlay =
                |loader: Loader, file: &FixedFile| loader.overlay(&file.path, &*file.after);
            return workspace::load(files.iter().fold(self.loader.clone(), overlay), GO_ONLY);
        }
        let mut workspace = Workspace::clone(&self.workspace);
        for file in files {
            workspace.set_text(&file.path, Text::new(file.after.as_slice().into(), None));
        }
        Ok(workspace)
    }

    fn new_errors(
        &mut self,
        workers: &Workers<'_>,
        files: &[FixedFile],
        changed: &[&Path],
        with_importers: bool,
    ) -> Vec<Finding> {
        let fixed = match self.with_fixes(files) {
            Ok(fixed) => Arc::new(fixed),
            Err(why) => {
                let problem =
                    |path| Finding::problem("load", path, &[], Span::default(), &why.to_string());
                return changed.iter().copied().map(problem).collect();
            }
        };
        // A fix may have moved a file out of its package, so look where it was, too.
        let owners = changed.iter().flat_map(|path| {
            let was_in = self.workspace.file(path).map(|(at, _)| &self.workspace.packages[at].key);
            [fixed.file(path).map(|(at, _)| at), was_in.and_then(|key| fixed.with_key(key))]
        });
        let mut packages = BTreeSet::from_iter(owners.flatten());
        let db = Database::for_errors(Arc::clone(&fixed));
        if with_importers {
            let exports_differ = |&at: &usize| {
                let then = self.workspace.with_key(&fixed.packages[at].key);
                let then = then.map(|at| exports_of(&self.db, &self.workspace, at));
                then != Some(exports_of(&db, &fixed, at))
            };
            let reached = packages.iter().copied().filter(exports_differ).collect();
            add_dependents(&fixed, reached, &mut packages);
        }
        let mut after = errors_of(workers, (&db, &fixed), &Vec::from_iter(packages));
        after.retain(|_, errors| !errors.is_empty());

        let unknown = after.keys().filter(|&key| !self.errors.contains_key(key));
        let unknown = Vec::from_iter(unknown.filter_map(|key| self.workspace.with_key(key)));
        self.errors.extend(errors_of(workers, (&self.db, &self.workspace), &unknown));
        let before = after.keys().filter_map(|key| self.errors.get(key)).flatten();
        let problems = fixed.problems.iter().filter(|one| !self.is_undescribed_import(&fixed, one));
        not_among(after.values().flatten().chain(problems), before.chain(&self.workspace.problems))
    }

    /// A build system describes only the standard packages that are imported already.
    fn is_undescribed_import(&self, fixed: &Workspace, problem: &Finding) -> bool {
        let Some((package, file)) = fixed.file(&problem.range.file) else { return false };
        let spec = file.text.bytes().get(problem.range.start.offset..problem.range.end.offset);
        let spec = String::from_utf8_lossy(spec.unwrap_or_default());
        let package = &fixed.packages[package];
        let mut imports = package.imports.iter().chain(&package.test_imports);
        self.loader.has_closed_graph()
            && imports.any(|(path, target)| {
                target.is_none() && !path.contains('.') && spec.contains(&**path)
            })
    }
}

/// All that importers can see of a package.
fn exports_of(db: &Database, workspace: &Workspace, package: usize) -> Digest {
    *package_deep_digest(db, workspace.package_id(db.store(), package))
}

/// Adds the external tests of `packages`, and the selected packages that import one of `reached`,
/// directly or not, in tests or not.
fn add_dependents(
    workspace: &Workspace,
    mut reached: BTreeSet<usize>,
    packages: &mut BTreeSet<usize>,
) {
    let is_among = |reached: &BTreeSet<usize>, imports: &workspace::Imports| {
        imports.iter().any(|(_, target)| target.is_some_and(|at| reached.contains(&at)))
    };
    // Packages come after what they import, and nothing imports what only tests do.
    for (index, package) in workspace.packages.iter().enumerate() {
        if is_among(&reached, &package.imports) {
            reached.insert(index);
        }
    }
    for &index in &workspace.roots {
        let package = &workspace.packages[index];
        let is_their_test = package.under_test.is_some_and(|own| packages.contains(&own));
        if reached.contains(&index) || is_their_test || is_among(&reached, &package.test_imports) {
            packages.insert(index);
        }
    }
}

fn errors_of(
    workers: &Workers<'_>,
    (db, workspace): (&Database, &Arc<Workspace>),
    packages: &[usize],
) -> BTreeMap<String, Vec<Finding>> {
    let outcomes = Workers { workspace, db, ..*workers }.analyze(packages, false, None);
    let keys = packages.iter().map(|&at| workspace.packages[at].key.clone());
    keys.zip(outcomes.into_iter().map(|outcome| outcome.findings)).collect()
}

/// Errors move when text is edited, so they are matched by file and message.
fn not_among<'a>(
    errors: impl Iterator<Item = &'a Finding>,
    known: impl Iterator<Item = &'a Finding>,
) -> Vec<Finding> {
    let mut spare = BTreeMap::<(&PathBuf, &str), usize>::new();
    for error in known {
        *spare.entry((&error.range.file, &error.message)).or_default() += 1;
    }
    let mut new = Vec::new();
    for error in errors {
        match spare.get_mut(&(&error.range.file, &*error.message)) {
            Some(count @ 1..) => *count -= 1,
            _ => new.push(error.clone()),
        }
    }
    new
}
