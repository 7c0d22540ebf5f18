//! A load by Go's own rules: of modules, of GOPATH, or with `go list` as the fallback.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use parking_lot::Mutex;

use super::crawl::Crawl;
use super::file_system::{FileSystem, absolute, is_go_file};
use super::gopath::Gopath;
use super::link::link;
use super::listed::{Listed, Request};
use super::loader::{Setup, footprint, read_only_folders};
use super::modules::Modules;
use super::modules::workspace::Workspace;
use super::relink::{KnownPackage, Progress, Relinker, Roots, Settings};
use super::resolve::{Mode, Resolver};
use super::roots::{RootFinder, spelled_for_go};
use super::setup::environment::Environment;
use super::setup::flags::{Flags, ModFlag};
use super::setup::go_command::GoCommand;
use super::setup::target::Target;
use super::setup::toolchain::Toolchain;
use super::source::folder::{Detail, FolderReader};
use super::version::{GoVersion, NEWEST_KNOWN_MINOR};
use super::{Cgo, LoadError, Loader, Package, PackageGraph, Problem};

impl Loader {
    pub(super) fn load_natively(
        &self,
        setup: Setup,
        installed: Toolchain,
    ) -> Result<(PackageGraph, Option<Relinker>), LoadError> {
        let Setup { dir, env, flags, overlay, files, used_go, expects_edits } = setup;
        if !files.is_dir(&dir) {
            let error = dir.metadata().err().unwrap_or_else(|| io::ErrorKind::NotADirectory.into());
            return Err(LoadError::unreadable(&dir, error));
        }
        let dir = inside_module(&files, dir);
        let subject = Subject::new(&self.patterns, &files, &dir)?;
        let dir = subject.starting_folder(&files, dir);

        let workspace = find_workspace(&files, &env, &flags, &dir, &subject)?;
        let wishes = workspace.as_ref().map(Workspace::wishes).unwrap_or_default();
        let go = GoCommand::new(&env, &dir, &used_go);
        let (toolchain, warning) = installed.select(wishes, &env, &go)?;
        let target = Target::new(&env, &flags, &toolchain, &go)?;

        let reader = FolderReader {
            files: &files,
            target: &target,
            sources: &self.sources,
            described: None,
        };
        let keeps_progress = expects_edits && subject.ignores_imports();
        let detail = self.detail();
        let cgo = self.types_c.then(|| Cgo::new(&dir, &env, &flags, &toolchain, &target));
        let unbuilt = Mutex::default();
        let load = Load {
            dir: &dir,
            subject,
            env: &env,
            flags,
            toolchain: &toolchain,
            go,
            reader,
            detail,
            keeps_progress,
            unbuilt: self.has_several_targets().then_some(&unbuilt),
        };
        let uses_modules = workspace.is_some();
        let mut workspace = workspace.unwrap_or_default();
        workspace.skips_nested_modules = self.skips_nested_modules;
        let Loaded { packages, problems, progress } =
            if uses_modules { load.with_modules(&mut workspace)? } else { load.with_gopath()? };

        let read_only = read_only_folders(&env, &toolchain, &dir);
        let mut graph = self.graph(packages, problems, &target, &toolchain);
        graph.warnings.extend(warning);
        (graph.cgo, graph.unbuilt_patterns) = (cgo, std::mem::take(&mut *unbuilt.lock()));
        graph.used_go_command = used_go.load(Ordering::Relaxed);
        graph.footprint = footprint(&files, &env, &read_only, &graph.packages);
        graph.footprint.is_partial = graph.used_go_command;
        graph.footprint.replaced = overlay.keys().cloned().collect();
        let settings = Settings { target, toolchain, overlay, read_only };
        Ok((graph, progress.map(|progress| Relinker { settings, workspace, progress })))
    }
}

fn has_manifest(files: &FileSystem, dir: &Path) -> bool {
    ["go.mod", "go.work"].iter().any(|name| files.find_upwards(dir, name).is_some())
}

/// Keeps the caller's spelling of `dir`, unless only its real path leads up to a module.
fn inside_module(files: &FileSystem, dir: PathBuf) -> PathBuf {
    if has_manifest(files, &dir) {
        return dir;
    }
    dir.canonicalize().ok().filter(|real| has_manifest(files, real)).unwrap_or(dir)
}

/// The main modules, or `None` in GOPATH mode.
fn find_workspace(
    files: &FileSystem,
    env: &Environment,
    flags: &Flags,
    dir: &Path,
    subject: &Subject,
) -> Result<Option<Workspace>, LoadError> {
    let uses_modules = match env.get("GO111MODULE").as_deref() {
        None | Some("on") => true,
        Some("off") => false,
        Some("auto") => has_manifest(files, dir),
        Some(other) => {
            return Err(LoadError::setting(
                "GO111MODULE",
                format!("`{other}` is not on, off or auto"),
            ));
        }
    };
    let for_files = matches!(subject, Subject::Files { .. });
    uses_modules.then(|| Workspace::find(files, env, flags, dir, for_files)).transpose()
}

/// What the patterns name. Files and packages do not mix.
enum Subject {
    Packages(Vec<String>),
    Files { dir: PathBuf, paths: Vec<PathBuf> },
}

impl Subject {
    fn new(patterns: &[String], files: &FileSystem, dir: &Path) -> Result<Self, LoadError> {
        // A package may be called `nats.go`, so the name alone does not tell.
        let is_file = |name: &&String| is_go_file(name) && files.is_file(&absolute(dir, name));
        let Some(first) = patterns.iter().find(is_file) else {
            let patterns = if patterns.is_empty() { &["./...".to_owned()] } else { patterns };
            return Ok(Self::Packages(patterns.to_vec()));
        };
        let home = absolute(&absolute(dir, first), "..");
        for pattern in patterns {
            if !is_file(&pattern) || absolute(dir, pattern).parent() != Some(&home) {
                let message =
                    format!("not a Go file beside {first}; name files of one folder only");
                return Err(LoadError::pattern(pattern, message));
            }
        }
        let names = patterns.iter().filter_map(|pattern| Path::new(pattern).file_name());
        let dir = inside_module(files, home);
        let mut paths: Vec<_> = names.map(|name| dir.join(name)).collect();
        paths.sort();
        paths.dedup();
        Ok(Self::Files { dir, paths })
    }

    /// Whether the same packages are meant, whatever their files import.
    fn ignores_imports(&self) -> bool {
        matches!(self, Self::Packages(patterns) if patterns.iter().all(|pattern| pattern != "all"))
    }

    /// Named files belong to the module that encloses them, wherever the caller stands.
    fn starting_folder(&self, files: &FileSystem, given: PathBuf) -> PathBuf {
        match self {
            Self::Files { dir, .. } if has_manifest(files, dir) => dir.clone(),
            _ => given,
        }
    }
}

/// A load whose settings are settled.
struct Load<'a> {
    dir: &'a Path,
    subject: Subject,
    env: &'a Environment,
    flags: Flags,
    toolchain: &'a Toolchain,
    go: GoCommand<'a>,
    reader: FolderReader<'a>,
    detail: Detail,
    keeps_progress: bool,
    unbuilt: Option<&'a Mutex<Vec<String>>>,
}

struct Loaded {
    packages: Vec<Package>,
    problems: Vec<Problem>,
    progress: Option<Progress>,
}

impl<'a> Load<'a> {
    fn with_gopath(&self) -> Result<Loaded, LoadError> {
        let workspace = Workspace::default();
        if self.env.uses_fips_snapshot() {
            return self.with_go_list(&workspace);
        }
        let gopath = Gopath::new(self.reader.files, &self.env.gopath()?);
        self.read(Mode::Gopath(gopath), &workspace)
    }

    fn with_modules(&self, workspace: &mut Workspace) -> Result<Loaded, LoadError> {
        if let Some(error) = workspace.unknown_directive() {
            let is_new = |version: GoVersion| version.minor() > NEWEST_KNOWN_MINOR;
            if is_new(self.toolchain.version) {
                return self.with_go_list(workspace);
            }
            if !workspace.wishes().go.and_then(GoVersion::parse).is_some_and(is_new) {
                return Err(error);
            }
        }
        if self.env.uses_fips_snapshot() {
            return self.with_go_list(workspace);
        }
        if self.is_toolchain(workspace) {
            *workspace = Workspace::default();
        }
        let cache = self.env.module_cache()?;
        let modules = Modules::new(self.reader.files, workspace, cache, self.flags.mod_flag);
        let mut resolver = self.resolver(Mode::Modules(Box::new(modules)));
        let native = self.crawl(&mut resolver, workspace);
        if resolver.modules().is_some_and(Modules::is_in_doubt) {
            // If `go` fails too, the native result names the file at fault and has the rest.
            let listed = self.with_go_list(workspace).ok();
            if let Some(listed) = listed.filter(|listed| listed.problems.is_empty()) {
                return Ok(listed);
            }
        }
        Ok(self.link(native?, resolver))
    }

    /// Whether the main modules are `std` or `cmd`, whose packages are the toolchain's as ever.
    fn is_toolchain(&self, workspace: &Workspace) -> bool {
        let standard = self.toolchain.root.join("src");
        workspace.mains.iter().any(|main| {
            matches!(main.module.path(), "std" | "cmd") && main.file.dir.starts_with(&standard)
        })
    }

    fn with_go_list(&self, workspace: &Workspace) -> Result<Loaded, LoadError> {
        let mut flags: Vec<OsString> = vec![format!("-tags={}", self.flags.tags.join(",")).into()];
        flags.extend((self.detail == Detail::RootWithTests).then(|| "-test".into()));
        // Loading must never rewrite go.mod.
        flags
            .extend((self.flags.mod_flag == Some(ModFlag::Update)).then(|| "-mod=readonly".into()));
        let patterns = match &self.subject {
            Subject::Packages(patterns) => {
                patterns.iter().flat_map(|p| spelled_for_go(workspace, self.dir, p)).collect()
            }
            Subject::Files { paths, .. } => paths.iter().map(|p| p.display().to_string()).collect(),
        };
        let module_cache = self.env.module_cache()?;
        let request = Request {
            toolchain: self.toolchain,
            module_cache: module_cache.as_deref(),
            overlay: self.reader.files.overlay(),
            flags,
            patterns,
        };
        self.read(Mode::Listed(Listed::ask(&self.go, request)?), workspace)
    }

    fn resolver<'r>(&self, mode: Mode<'r>) -> Resolver<'r>
    where
        'a: 'r,
    {
        Resolver::new(self.reader.files, self.toolchain, mode)
    }

    fn read(&self, mode: Mode<'_>, workspace: &Workspace) -> Result<Loaded, LoadError> {
        let mut resolver = self.resolver(mode);
        let crawled = self.crawl(&mut resolver, workspace)?;
        Ok(self.link(crawled, resolver))
    }

    fn crawl(
        &self,
        resolver: &mut Resolver<'_>,
        workspace: &Workspace,
    ) -> Result<(Roots, Crawl), LoadError> {
        let Self { dir, ref reader, detail, unbuilt, .. } = *self;
        let mut finder =
            RootFinder { resolver, reader, workspace, dir, detail, failures: Vec::new(), unbuilt };
        let nodes = match &self.subject {
            Subject::Packages(patterns) => finder.packages(patterns)?,
            Subject::Files { dir, paths } => vec![finder.named_files(dir, paths)],
        };
        let roots = Roots {
            failures: finder.failures,
            searched: if self.keeps_progress { reader.files.listed() } else { Default::default() },
            was_widened: resolver.modules().is_some_and(Modules::is_widened),
        };
        Ok((roots, Crawl::run(resolver, reader, nodes)))
    }

    fn link(&self, (roots, crawl): (Roots, Crawl), resolver: Resolver<'_>) -> Loaded {
        let known = self.keeps_progress.then(|| crawl.nodes.iter().map(KnownPackage::of).collect());
        let (packages, problems) = link(crawl, &resolver, &self.reader, roots.failures.clone());
        let progress = known.and_then(|known| Progress::new(roots, resolver, known));
        Loaded { packages, problems, progress }
    }
}
