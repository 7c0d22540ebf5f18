//! The entry point. A load starts from nothing but the index of files, whose entries it verifies.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gosift_types::internal::Text;
use rayon::prelude::*;

use super::crawl::{Crawl, Node};
use super::described::Described;
use super::driver::{self, Answer, Reply};
use super::file_system::{EntryKind, FileSystem, absolute, is_go_file};
use super::gopath::Gopath;
use super::link::link;
use super::listed::{Listed, Request};
use super::modules::Modules;
use super::modules::workspace::Workspace;
use super::resolve::{Failure, Mode, Resolver};
use super::roots::{RootFinder, spelled_for_go};
use super::setup::environment::Environment;
use super::setup::flags::{Flags, ModFlag, split_tags};
use super::setup::go_command::GoCommand;
use super::setup::target::Target;
use super::setup::toolchain::Toolchain;
use super::source::folder::{Detail, FolderReader};
use super::version::{GoVersion, NEWEST_KNOWN_MINOR};
use super::working_folder::starting_folder;
use super::{
    Description, Footprint, LoadError, Module, Origin, Package, PackageGraph, Problem, Sources,
};

/// Says what to load. Relative paths and patterns start at the folder given to [`Loader::new`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Loader {
    dir: PathBuf,
    patterns: Vec<String>,
    tests: bool,
    tags: Option<Vec<String>>,
    build_flags: Vec<String>,
    env: BTreeMap<OsString, OsString>,
    overlay: BTreeMap<PathBuf, Option<Arc<[u8]>>>,
    go_version: Option<u16>,
    described: Option<Arc<[Description]>>,
    toolchain_version: Option<String>,
    pub(crate) sources: Sources,
    pub(crate) export_data: Vec<Arc<[u8]>>,
}

impl Loader {
    /// Loads `./...` with its tests, as the `go` command would if it were started in `dir`.
    pub fn new(dir: impl Into<PathBuf>) -> Self {
        Self {
            dir: dir.into(),
            patterns: Vec::new(),
            tests: true,
            tags: None,
            build_flags: Vec::new(),
            env: BTreeMap::new(),
            overlay: BTreeMap::new(),
            go_version: None,
            described: None,
            toolchain_version: None,
            sources: Sources::default(),
            export_data: Vec::new(),
        }
    }

    /// Sets the patterns, which are those of `go help packages`. None at all means `./...`.
    pub fn patterns(mut self, patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.patterns = patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect();
        self
    }

    /// Sets whether the test files of the matched packages are loaded, with what they import.
    pub fn tests(mut self, tests: bool) -> Self {
        self.tests = tests;
        self
    }

    /// Sets the build tags. They replace any `-tags` in `GOFLAGS`, unless there are none.
    pub fn tags(mut self, tags: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut all = Vec::new();
        for list in tags {
            all.extend(split_tags(list.as_ref()));
        }
        self.tags = (!all.is_empty()).then_some(all);
        self
    }

    /// Adds a flag of `go build`, written as `-name` or `-name=value`. It overrides `GOFLAGS`.
    pub fn build_flag(mut self, flag: impl Into<String>) -> Self {
        self.build_flags.push(flag.into());
        self
    }

    /// Overrides a variable of the process environment. An empty value unsets it.
    pub fn env(mut self, key: impl Into<OsString>, value: impl Into<OsString>) -> Self {
        self.env.insert(key.into(), value.into());
        self
    }

    /// Gives the file at `path` these contents. Neither the file nor its folder need exist.
    pub fn overlay(mut self, path: impl Into<PathBuf>, contents: impl Into<Arc<[u8]>>) -> Self {
        self.overlay.insert(path.into(), Some(contents.into()));
        self
    }

    /// Treats the file at `path` as deleted.
    pub fn without_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.overlay.insert(path.into(), None);
        self
    }

    /// Takes the selected modules to be written in Go 1.`minor`, whatever their `go` lines say.
    pub fn go_version(mut self, minor: u16) -> Self {
        self.go_version = Some(minor);
        self
    }

    /// Loads these packages, in place of what the patterns match. An import of none of them is
    /// looked for in the toolchain.
    pub fn described(mut self, packages: impl IntoIterator<Item = Description>) -> Self {
        self.described = Some(packages.into_iter().collect());
        self
    }

    /// Says which toolchain, such as `go1.26.0`, builds the [described](Self::described) packages.
    /// None need then be installed, and the standard library must be described too.
    pub fn toolchain_version(mut self, name: impl Into<String>) -> Self {
        self.toolchain_version = Some(name.into());
        self
    }

    /// Adds what [`Snapshot::export_data`](crate::Snapshot::export_data) gave for a package that the
    /// [described](Self::described) ones import. A [`Host`](crate::Host) then needs the source of
    /// neither that package nor its dependencies.
    pub fn export_data(mut self, data: impl Into<Arc<[u8]>>) -> Self {
        self.export_data.push(data.into());
        self
    }

    /// The flags in `GOFLAGS`, be that a variable or written by `go env -w`.
    pub fn go_flags(&self) -> Result<Vec<String>, LoadError> {
        let text = Environment::new(self.env.clone()).get("GOFLAGS").unwrap_or_default();
        Ok(super::setup::flags::split_words(&text)?.into_iter().map(str::to_owned).collect())
    }

    /// The folder of downloaded modules, if Go's settings give one.
    pub fn module_cache(&self) -> Option<PathBuf> {
        Environment::new(self.env.clone()).module_cache().ok().flatten()
    }

    /// Adds to the described packages.
    pub(crate) fn also_described(self, more: impl IntoIterator<Item = Description>) -> Self {
        let known = self.described.as_deref().unwrap_or_default().to_vec();
        self.described(known.into_iter().chain(more))
    }

    /// Whether only described packages can be imported, and none from a toolchain.
    pub(crate) fn has_closed_graph(&self) -> bool {
        self.described.is_some() && self.toolchain_version.is_some()
    }

    /// A loader with the same settings for all packages of the main modules, if it finds packages itself.
    pub(crate) fn main_modules(&self) -> Option<Self> {
        self.described.is_none().then(|| self.clone().patterns(["work"]))
    }

    /// `path` as the graph would spell it.
    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        if path.is_absolute() {
            return absolute(path, "");
        }
        let pwd = self.env.get(OsStr::new("PWD")).cloned().or_else(|| std::env::var_os("PWD"));
        absolute(&starting_folder(&self.dir, pwd.as_deref()), path)
    }

    /// Returns a function that reads a file as a load would.
    pub(crate) fn reader(&self) -> impl Fn(&Path) -> io::Result<Text> + Sync + use<> {
        let overlay = self.overlay.iter().map(|(path, text)| (self.absolute(path), text.clone()));
        let files = FileSystem::new(overlay.collect());
        let sources = self.sources.clone();
        move |path| {
            let kind = if files.is_file(path) { EntryKind::File } else { EntryKind::Irregular };
            sources.scan(&files, (path, kind), false, |_, text| text)
        }
    }

    /// Reads the workspace, in parallel on the current rayon pool.
    ///
    /// # Errors
    /// If there is no toolchain, a setting or a main `go.mod` is unusable, or a pattern matches
    /// nothing. Anything less is among the graph's [`problems`](PackageGraph::problems).
    pub fn load(&self) -> Result<PackageGraph, LoadError> {
        // A relative path has no meaning once the working folder has been removed.
        std::path::absolute(Path::new(".").join(&self.dir))
            .map_err(|error| LoadError::unreadable(&self.dir, error))?;
        let dir = self.absolute(Path::new(""));
        let used_go = AtomicBool::new(false);
        let mut env = Environment::new(self.env.clone());
        let installed = match self.toolchain_version.as_ref().filter(|_| self.described.is_some()) {
            Some(name) => Toolchain::by_name_alone(name),
            None => Toolchain::installed(&env, &GoCommand::new(&env, &dir, &used_go)),
        };
        if let Some(installed) = installed.as_ref().ok().filter(|one| one.root.is_absolute()) {
            env.add_defaults(&installed.root.join("go.env"));
        }
        env.add_go_flags(&self.build_flags);

        let mut flags = Flags::parse(&env.get("GOFLAGS").unwrap_or_default(), &dir)?;
        flags.tags = self.tags.clone().unwrap_or(flags.tags);
        let mut overlay = flags.overlay(&dir, &env)?;
        overlay
            .extend(self.overlay.iter().map(|(path, text)| (absolute(&dir, path), text.clone())));
        let files = FileSystem::new(overlay);
        match self.ask_build_system(&dir, &env, &flags, &files)? {
            Reply::Packages(answer) => {
                let toolchain = match (installed, &answer.toolchain_version) {
                    (Err(_), Some(name)) => Toolchain::by_name_alone(name),
                    (installed, _) => installed,
                };
                self.load_described(&dir, answer, toolchain?, &flags, &files)
            }
            Reply::NotHandled(None) => {
                self.load_natively(dir, env, flags, files, installed?, used_go)
            }
            Reply::NotHandled(Some(warning)) => {
                let load =
                    |installed| self.load_natively(dir, env, flags, files, installed, used_go);
                let mut graph = installed.and_then(load).map_err(|error| LoadError::GoCommand {
                    command: "gopackagesdriver".to_owned(),
                    message: format!("{warning}; {error}"),
                })?;
                graph.warnings.push(warning);
                Ok(graph)
            }
        }
    }

    fn load_natively(
        &self,
        dir: PathBuf,
        env: Environment,
        flags: Flags,
        files: FileSystem,
        installed: Toolchain,
        used_go: AtomicBool,
    ) -> Result<PackageGraph, LoadError> {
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
        let detail = self.detail();
        let toolchain = &toolchain;
        let load = Load { dir: &dir, subject, env: &env, flags, toolchain, go, reader, detail };
        let (packages, problems) = match workspace {
            Some(workspace) => load.with_modules(workspace)?,
            None => load.with_gopath()?,
        };
        let mut footprint = footprint(&files, &env, toolchain, &dir, &packages);
        footprint.is_partial = used_go.load(Ordering::Relaxed);
        Ok(PackageGraph {
            warnings: warning.into_iter().collect(),
            used_go_command: used_go.into_inner(),
            footprint,
            ..self.graph(packages, problems, &target, toolchain)
        })
    }

    fn detail(&self) -> Detail {
        if self.tests { Detail::RootWithTests } else { Detail::Root }
    }

    fn graph(
        &self,
        mut packages: Vec<Package>,
        problems: Vec<Problem>,
        target: &Target,
        toolchain: &Toolchain,
    ) -> PackageGraph {
        if let Some(minor) = self.go_version {
            let selected = packages.iter().filter(|package| package.is_root);
            let modules: Vec<_> = selected.filter_map(|package| package.module.clone()).collect();
            for package in packages.iter_mut().filter(|package| package.origin == Origin::Local) {
                if package.module.as_ref().is_none_or(|module| modules.contains(module)) {
                    let with_line = |module: Arc<Module>| {
                        Module::clone(&module).with_go_version(format!("1.{minor}"))
                    };
                    package.module = package.module.take().map(with_line).map(Arc::new);
                    package.language_version = Some(minor);
                }
            }
        }
        PackageGraph {
            packages,
            goos: target.os.clone(),
            goarch: target.arch.clone(),
            goroot: toolchain.root.clone(),
            toolchain_version: toolchain.name.clone(),
            problems,
            warnings: Vec::new(),
            used_go_command: false,
            footprint: Footprint::default(),
        }
    }

    fn ask_build_system(
        &self,
        dir: &Path,
        env: &Environment,
        flags: &Flags,
        files: &FileSystem,
    ) -> Result<Reply, LoadError> {
        if let Some(packages) = &self.described {
            return Ok(Reply::Packages(Answer {
                packages: packages.to_vec(),
                ..Answer::default()
            }));
        }
        let mut build_flags = self.build_flags.clone();
        build_flags
            .extend((!flags.tags.is_empty()).then(|| format!("-tags={}", flags.tags.join(","))));
        let patterns =
            if self.patterns.is_empty() { &["./...".to_owned()] } else { &self.patterns[..] };
        let (tests, overlay) = (self.tests, files.overlay());
        driver::ask(env, driver::Request { dir, patterns, build_flags, tests, overlay })
    }

    fn load_described(
        &self,
        dir: &Path,
        answer: Answer,
        toolchain: Toolchain,
        flags: &Flags,
        files: &FileSystem,
    ) -> Result<PackageGraph, LoadError> {
        let mut overrides = self.env.clone();
        overrides.extend(answer.arch.map(|arch| ("GOARCH".into(), arch.into())));
        let (env, used_go) = (Environment::new(overrides), AtomicBool::new(false));
        let target = Target::new(&env, flags, &toolchain, &GoCommand::new(&env, dir, &used_go))?;
        let described = Described::new(dir, answer.packages);
        let reader = FolderReader {
            files,
            target: &target,
            sources: &self.sources,
            described: Some(&described),
        };
        let mut resolver = Resolver {
            files,
            standard: toolchain.root.join("src"),
            mode: Mode::Described(&described),
        };
        let read = |location| Node::new(reader.read(&location, self.detail()), location, true);
        let roots = Vec::from_iter(described.roots()).into_par_iter().map(read).collect();
        let crawl = Crawl::run(&mut resolver, &reader, roots);
        let failures = answer.problems.iter().map(Failure::of_problem).collect();
        let (packages, problems) = link(crawl, &resolver, &reader, failures);
        let mut footprint = footprint(files, &env, &toolchain, dir, &packages);
        footprint.is_partial = true;
        let graph = self.graph(packages, problems, &target, &toolchain);
        Ok(PackageGraph { footprint, warnings: answer.warnings, ..graph })
    }
}

/// What a load has looked at, without the toolchain and the module cache unless it is about them.
fn footprint(
    files: &FileSystem,
    env: &Environment,
    toolchain: &Toolchain,
    dir: &Path,
    packages: &[Package],
) -> Footprint {
    let mut read_only = vec![toolchain.root.join("src")];
    read_only.extend(env.module_cache().ok().flatten());
    read_only.retain(|folder| !dir.starts_with(folder));
    let mut footprint = files.footprint(&read_only);
    let editable = packages.iter().filter(|one| one.is_root || one.origin == Origin::Local);
    let folders = editable.map(|package| package.dir.clone());
    footprint.extend(folders.filter(|dir| dir.is_absolute()).chain(env.consulted()));
    footprint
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
}

type Loaded = Result<(Vec<Package>, Vec<Problem>), LoadError>;

impl<'a> Load<'a> {
    fn with_gopath(&self) -> Loaded {
        let workspace = Workspace::default();
        if self.env.uses_fips_snapshot() {
            return self.with_go_list(&workspace);
        }
        let gopath = Gopath::new(self.reader.files, &self.env.gopath()?);
        self.read(&mut self.resolver(Mode::Gopath(gopath)), &workspace)
    }

    fn with_modules(&self, workspace: Workspace) -> Loaded {
        if let Some(error) = workspace.unknown_directive() {
            let is_new = |version: GoVersion| version.minor() > NEWEST_KNOWN_MINOR;
            if is_new(self.toolchain.version) {
                return self.with_go_list(&workspace);
            }
            if !workspace.wishes().go.and_then(GoVersion::parse).is_some_and(is_new) {
                return Err(error);
            }
        }
        if self.env.uses_fips_snapshot() {
            return self.with_go_list(&workspace);
        }
        let workspace =
            if self.is_toolchain(&workspace) { Workspace::default() } else { workspace };
        let cache = self.env.module_cache()?;
        let modules = Modules::new(self.reader.files, &workspace, cache, self.flags.mod_flag);
        let mut resolver = self.resolver(Mode::Modules(Box::new(modules)));
        let native = self.read(&mut resolver, &workspace);
        if resolver.modules().is_some_and(Modules::is_in_doubt) {
            // If `go` fails too, the native result names the file at fault and has the rest.
            let listed = self.with_go_list(&workspace).ok();
            return listed.filter(|(_, problems)| problems.is_empty()).map_or(native, Ok);
        }
        native
    }

    /// Whether the main modules are `std` or `cmd`, whose packages are the toolchain's as ever.
    fn is_toolchain(&self, workspace: &Workspace) -> bool {
        let standard = self.toolchain.root.join("src");
        workspace.mains.iter().any(|main| {
            matches!(main.module.path(), "std" | "cmd") && main.file.dir.starts_with(&standard)
        })
    }

    fn with_go_list(&self, workspace: &Workspace) -> Loaded {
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
        self.read(&mut self.resolver(Mode::Listed(Listed::ask(&self.go, request)?)), workspace)
    }

    fn resolver<'r>(&self, mode: Mode<'r>) -> Resolver<'r>
    where
        'a: 'r,
    {
        Resolver { files: self.reader.files, standard: self.toolchain.root.join("src"), mode }
    }

    fn read(&self, resolver: &mut Resolver<'_>, workspace: &Workspace) -> Loaded {
        let Self { dir, ref reader, detail, .. } = *self;
        let mut finder =
            RootFinder { resolver, reader, workspace, dir, detail, failures: Vec::new() };
        let roots = match &self.subject {
            Subject::Packages(patterns) => finder.packages(patterns)?,
            Subject::Files { dir, paths } => vec![finder.named_files(dir, paths)],
        };
        let mut failures = finder.failures;
        let crawl = Crawl::run(resolver, reader, roots);
        failures.extend(resolver.modules().map(Modules::failures).unwrap_or_default());
        Ok(link(crawl, resolver, reader, failures))
    }
}
