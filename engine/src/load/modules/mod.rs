//! Module mode: which module provides a package.
//!
//! The module graph is read only once the main modules' own files fail to answer (see
//! [`Modules::widen`]), and a dependency's `go.mod` otherwise only if it provides a package.

pub(super) mod directive;
pub(super) mod manifest;
mod selection;
mod store;
pub(super) mod vendor;
pub(super) mod workspace;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use self::manifest::{Manifest, ModuleVersion};
use self::selection::{Selection, requirements};
use self::store::{KnownFiles, Store, Unavailable};
use self::vendor::Vendor;
use self::workspace::{MainModule, Source, Workspace};
use super::file_system::FileSystem;
use super::resolve::{Failure, Location, Tree};
use super::setup::flags::ModFlag;
use super::version::compare_module_versions;
use super::{Module, Origin, import_path};

/// A selected version of a module that is not a main one.
struct Dependency {
    id: ModuleVersion,
    source: Source,
    dir: Option<PathBuf>,
    /// Whether only the module graph names it, and no main module.
    is_implicit: bool,
    /// Whether it is known only once the module graph has been read.
    needs_graph: bool,
    /// Set once the module provides a package.
    module: OnceLock<Arc<Module>>,
}

pub(super) struct Modules<'a> {
    files: &'a FileSystem,
    workspace: &'a Workspace,
    store: Store<'a>,
    versions: Versions,
    /// Whether the module graph counts. An earlier load may have read it, though this one need not.
    is_widened: bool,
}

/// The selected versions, as far as they have been needed.
struct Versions {
    vendor: Option<Vendor>,
    dependencies: FxHashMap<String, Dependency>,
    /// Whether the one main `go.mod` file settles the versions that it lists.
    roots_suffice: bool,
    has_read_graph: bool,
    must_be_tidy: bool,
    gaps: Vec<(ModuleVersion, Unavailable)>,
}

/// [`Modules`] between two loads.
pub(super) struct KnownModules {
    versions: Versions,
    files: KnownFiles,
}

impl<'a> Modules<'a> {
    pub(super) fn new(
        files: &'a FileSystem,
        workspace: &'a Workspace,
        cache: Option<PathBuf>,
        flag: Option<ModFlag>,
    ) -> Self {
        let vendor = Vendor::find(files, workspace, flag);
        let is_single = workspace.work.is_none();
        let is_widened = vendor.is_some();
        let versions = Versions {
            dependencies: FxHashMap::default(),
            roots_suffice: is_single && workspace.mains.iter().all(|m| m.file.manifest.is_pruned()),
            has_read_graph: is_widened,
            must_be_tidy: is_single && flag != Some(ModFlag::Update),
            vendor,
            gaps: Vec::new(),
        };
        let mut modules =
            Self { files, workspace, store: Store::new(files, cache), versions, is_widened };
        if modules.versions.roots_suffice && !is_widened {
            modules.adopt(Selection::of_roots(workspace).versions);
        }
        modules
    }

    pub(super) fn resume(
        files: &'a FileSystem,
        workspace: &'a Workspace,
        known: KnownModules,
        is_widened: bool,
    ) -> Self {
        let store = Store::resume(files, known.files);
        Self { files, workspace, store, versions: known.versions, is_widened }
    }

    /// `None` if the versions rest on a module graph with gaps, which a download may fill.
    pub(super) fn into_known(self) -> Option<KnownModules> {
        let Self { versions, store, .. } = self;
        versions.gaps.is_empty().then(|| KnownModules { versions, files: store.into_known() })
    }

    pub(super) fn is_widened(&self) -> bool {
        self.is_widened
    }

    /// Takes in the module graph. Returns whether that was still to do, so that a retry is worthwhile.
    pub(super) fn widen(&mut self) -> bool {
        if self.is_widened {
            return false;
        }
        self.is_widened = true;
        if !self.versions.has_read_graph {
            self.versions.has_read_graph = true;
            let Selection { versions, gaps } = Selection::of_graph(self.workspace, &self.store);
            self.adopt(versions);
            if !self.versions.roots_suffice {
                self.versions.gaps.extend(gaps);
            }
        }
        true
    }

    /// Whether what `path` means may depend on the module graph having been taken in.
    pub(super) fn graph_has_say(&self, path: &str) -> bool {
        let needs_graph = |(prefix, _)| self.dependency(prefix).is_some_and(|one| one.needs_graph);
        self.is_widened && import_path::splits(path).any(needs_graph)
    }

    fn dependency(&self, path: &str) -> Option<&Dependency> {
        self.versions.dependencies.get(path).filter(|one| self.is_widened || !one.needs_graph)
    }

    fn adopt(&mut self, versions: FxHashMap<String, String>) {
        let roots = Selection::of_roots(self.workspace).versions;
        let needs_graph = self.is_widened;
        for (path, version) in versions {
            self.versions.dependencies.entry(path).or_insert_with_key(|path| {
                let id = ModuleVersion { path: path.clone(), version };
                let source = self.workspace.source(&id);
                let (dir, is_implicit) = (self.store.dir(&source), !roots.contains_key(path));
                Dependency { id, source, dir, is_implicit, needs_graph, module: OnceLock::new() }
            });
        }
    }

    /// Whether the versions rest on a `go.mod` file that `go` may read better than we do.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.versions.gaps.iter().any(|(_, why)| matches!(why, Unavailable::Malformed(_)))
    }

    pub(super) fn resolve(&self, path: &str) -> Result<Location, Failure> {
        let mut found = Vec::new();
        let mut absent = None;
        for (prefix, rest) in import_path::splits(path) {
            if let Some(main) = self.workspace.main(prefix) {
                let dir = self.package_dir(&main.file.dir, rest, true);
                found.extend(dir.map(|dir| main_location(main, rest, dir)));
            } else if let Some(dependency) = self.dependency(prefix) {
                let is_local = matches!(dependency.source, Source::Folder(_));
                match dependency.dir.as_deref().filter(|_| self.is_present(dependency)) {
                    Some(root) => {
                        let dir = self.package_dir(root, rest, is_local);
                        found.extend(dir.map(|dir| self.location(dependency, rest, dir)));
                    }
                    None => absent = absent.or(Some(dependency)),
                }
            }
        }
        found.extend(self.vendored(path));
        if let [first, second, ..] = found.as_slice() {
            return Err(Failure::ambiguous(path, &first.dir, &second.dir));
        }
        found.pop().ok_or_else(|| match absent {
            Some(dependency) => self.unavailable(&dependency.id, &Unavailable::Absent),
            None => self.not_provided(path),
        })
    }

    /// The folder at `rest` in a module, if it has Go files and no nested module claims it.
    fn package_dir(&self, root: &Path, rest: &str, may_nest: bool) -> Option<PathBuf> {
        let dir = import_path::folder(root, rest);
        let is_own = || !may_nest || self.nested_module(root, &dir).is_none();
        (self.files.list(&dir).has_go_files() && is_own()).then_some(dir)
    }

    fn nested_module<'p>(&self, root: &Path, dir: &'p Path) -> Option<&'p Path> {
        let mut between = dir.ancestors().take_while(|&dir| dir != root);
        between.find(|dir| self.files.list(dir).has_file("go.mod"))
    }

    fn is_present(&self, dependency: &Dependency) -> bool {
        self.store.is_present(&dependency.source)
    }

    fn location(&self, dependency: &Dependency, rest: &str, dir: PathBuf) -> Location {
        let ModuleVersion { path, version } = &dependency.id;
        let module = dependency.module.get_or_init(|| {
            let manifest = self.store.manifest(&dependency.source).unwrap_or_default();
            let is_local = matches!(dependency.source, Source::Folder(_));
            Arc::new(Module {
                path: path.clone(),
                version: Some(version.clone()),
                go_version: manifest.go.clone(),
                local_replacement: is_local.then(|| manifest.module.clone()),
            })
        });
        let origin = match dependency.source {
            Source::Folder(_) => Origin::Local,
            Source::Cache(_) => Origin::ModuleCache,
        };
        Location { path: import_path::join(path, rest), dir, origin, module: Some(module.clone()) }
    }

    fn vendored(&self, path: &str) -> Option<Location> {
        let vendor = self.versions.vendor.as_ref()?;
        let module = vendor.packages.get(path).cloned();
        let dir = self.package_dir(&vendor.dir, path, false)?;
        let is_importable = module.is_some() || !vendor.is_strict || vendor.problem.is_some();
        is_importable.then(|| Location {
            path: path.to_owned(),
            dir,
            origin: Origin::Local,
            module,
        })
    }

    fn unavailable(&self, id: &ModuleVersion, why: &Unavailable) -> Failure {
        let (code, message) = match (why, self.workspace.source(id)) {
            (Unavailable::Malformed(fault), _) => {
                ("invalid-go-mod", format!("the go.mod of {id} cannot be used: {fault}"))
            }
            (Unavailable::Absent, Source::Cache(source)) => (
                "missing-module",
                format!("module {source} is not downloaded; run `go mod download`"),
            ),
            (Unavailable::Absent, Source::Folder(dir)) => {
                let (path, dir) = (&id.path, dir.display());
                let cause = format!("module {path} is replaced by {dir}, which has no go.mod");
                ("missing-module", format!("{cause}; correct the `replace` directive"))
            }
        };
        Failure::new(code, &id.path, message)
    }

    fn not_provided(&self, path: &str) -> Failure {
        let main = import_path::splits(path).find_map(|(prefix, _)| self.workspace.main(prefix));
        let message = if let Some(main) = main {
            format!("module {} has no package {path}; correct the path", main.module.path)
        } else if import_path::looks_standard(path) {
            format!("package {path} is not in the standard library; correct the path")
        } else if let Some(vendor) = &self.versions.vendor {
            if let Some(stale) = &vendor.problem {
                return Failure::of_problem(stale);
            }
            format!("package {path} is not vendored; run `{}`", vendor.remedy)
        } else if self.workspace.mains.is_empty() {
            format!("package {path} needs a module, and there is no go.mod; run `go mod init`")
        } else {
            format!("no module in go.mod has package {path}; run `go get {path}`")
        };
        Failure::new("missing-package", path, message)
    }

    /// The package in `dir`, or `None` if no module that is known so far encloses it.
    pub(super) fn locate(&self, dir: &Path) -> Option<Result<Location, String>> {
        if let Some(vendor) = &self.versions.vendor
            && let Some(path) = import_path::of_folder(&vendor.dir, dir).filter(|p| !p.is_empty())
        {
            let unlisted = || format!("{path} is not in modules.txt; run `{}`", vendor.remedy);
            return Some(self.vendored(&path).ok_or_else(unlisted));
        }
        let inside = |root: &Path| {
            import_path::of_folder(root, dir).filter(|_| self.nested_module(root, dir).is_none())
        };
        for main in &self.workspace.mains {
            let Some(rest) = inside(&main.file.dir) else { continue };
            if rest.starts_with("vendor/") {
                return Some(
                    Err("the vendor folder is not in use; set GOFLAGS=-mod=vendor".into()),
                );
            }
            return Some(Ok(main_location(main, &rest, dir.to_owned())));
        }
        let enclosing =
            self.versions.dependencies.values().filter_map(|d| Some((d, inside(d.dir.as_ref()?)?)));
        let (dependency, rest) = enclosing.min_by_key(|(dependency, _)| &dependency.id)?;
        Some(Ok(self.location(dependency, &rest, dir.to_owned())))
    }

    /// The folder trees of the dependencies whose paths are `wanted`, or why one is not there.
    pub(super) fn dependency_trees(
        &self,
        wanted: impl Fn(&str) -> bool,
    ) -> Vec<Result<Tree, Failure>> {
        if let Some(vendor) = &self.versions.vendor {
            return vec![Ok(Tree::plain("", vendor.dir.clone()))];
        }
        let mut chosen: Vec<_> =
            self.versions.dependencies.values().filter(|d| wanted(&d.id.path)).collect();
        chosen.sort_by_key(|dependency| &dependency.id);
        let tree = |dependency: &Dependency| {
            let dir = dependency.dir.clone().filter(|_| self.is_present(dependency));
            let dir = dir.ok_or_else(|| self.unavailable(&dependency.id, &Unavailable::Absent))?;
            let manifest = self.store.manifest(&dependency.source).unwrap_or_default();
            Ok(Tree::of_module(&dependency.id.path, dir, &manifest))
        };
        chosen.into_iter().map(tree).collect()
    }

    /// Why a main module may not import from `module`, if it may not.
    pub(super) fn objection(&self, module: &Module) -> Option<Failure> {
        let dependency = self.versions.dependencies.get(&module.path)?;
        (self.versions.must_be_tidy && dependency.is_implicit).then(|| {
            let message = format!("go.mod does not require {}; run `go mod tidy`", module.path);
            Failure::new("untidy-go-mod", "", message)
        })
    }

    /// What is wrong with the modules themselves, given those that provide the loaded packages.
    pub(super) fn failures<'m>(&self, used: impl Iterator<Item = &'m Module>) -> Vec<Failure> {
        let mut failures = Vec::new();
        failures
            .extend(self.versions.vendor.iter().flat_map(|v| &v.problem).map(Failure::of_problem));
        let mut unavailable = self.versions.gaps.clone();
        let used = FxHashSet::from_iter(used.map(Module::path));
        let mut used = Vec::from_iter(used.into_iter().filter_map(|path| self.dependency(path)));
        used.sort_by_key(|dependency| &dependency.id);
        for dependency in used {
            match (self.store.manifest(&dependency.source), &dependency.source) {
                (Ok(manifest), _) => failures.extend(self.untidiness(dependency, &manifest)),
                // A published module may predate go.mod.
                (Err(Unavailable::Absent), Source::Cache(_)) => {}
                (Err(why), _) => unavailable.push((dependency.id.clone(), why)),
            }
        }
        for (id, why) in &unavailable {
            failures.push(self.at_requirement(self.unavailable(id, why), &id.path));
        }
        failures
    }

    /// A requirement of `dependency` that is higher than what the main `go.mod` file lists.
    fn untidiness(&self, dependency: &Dependency, manifest: &Manifest) -> Option<Failure> {
        if !(self.versions.must_be_tidy && self.versions.roots_suffice) || dependency.is_implicit {
            return None;
        }
        let higher = requirements(self.workspace, manifest).find(|required| {
            let listed = self.versions.dependencies.get(&required.path).filter(|d| !d.is_implicit);
            listed
                .is_some_and(|d| compare_module_versions(&d.id.version, &required.version).is_lt())
        })?;
        let message = format!(
            "{} requires {higher}, which is newer than what go.mod lists; run `go mod tidy`",
            dependency.id
        );
        Some(self.at_requirement(Failure::new("untidy-go-mod", "", message), &higher.path))
    }

    /// Places `failure` on the line that requires `path`, or else in the topmost file.
    fn at_requirement(&self, mut failure: Failure, path: &str) -> Failure {
        let line = self.workspace.mains.iter().find_map(|MainModule { file, .. }| {
            let (_, place) = file.manifest.requires.iter().find(|(m, _)| m.path == path)?;
            Some((&file.path, place.range.clone()))
        });
        let problem = failure.problem;
        failure.problem = match (line, self.workspace.top()) {
            (Some((file, range)), _) => problem.at(file, range),
            (None, Some(top)) => problem.in_file(&top.path),
            (None, None) => problem,
        };
        failure
    }
}

fn main_location(main: &MainModule, rest: &str, dir: PathBuf) -> Location {
    let path = import_path::join(&main.module.path, rest);
    Location { path, dir, origin: Origin::Local, module: Some(main.module.clone()) }
}
