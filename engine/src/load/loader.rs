//! The entry point. A load starts from nothing but the index of files, whose entries it verifies.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use gosift_types::internal::Text;
use rayon::prelude::*;

use super::crawl::{Crawl, Node};
use super::described::Described;
use super::driver::{self, Answer, Reply};
use super::file_system::{EntryKind, FileSystem, Overlay, absolute};
use super::link::link;
use super::resolve::{Failure, Mode, Resolver};
use super::setup::environment::Environment;
use super::setup::flags::{Flags, split_tags};
use super::setup::go_command::GoCommand;
use super::setup::target::{Target, platform};
use super::setup::toolchain::Toolchain;
use super::source::folder::{Detail, FolderReader};
use super::working_folder::starting_folder;
use super::{
    BuildTarget, Description, Filing, Footprint, LoadError, Module, Origin, Package, PackageGraph,
    Problem, Relinker, Sources,
};

/// Says what to load. Relative paths and patterns start at the folder given to [`Loader::new`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Loader {
    dir: PathBuf,
    pub(super) patterns: Vec<String>,
    tests: bool,
    tags: Option<Vec<String>>,
    build_flags: Vec<String>,
    env: BTreeMap<OsString, OsString>,
    overlay: BTreeMap<PathBuf, Option<Arc<[u8]>>>,
    go_version: Option<u16>,
    described: Option<Arc<[Description]>>,
    toolchain_version: Option<String>,
    targets: Vec<BuildTarget>,
    /// Which of them this loader loads.
    target_index: usize,
    pub(super) skips_nested_modules: bool,
    pub(crate) types_c: bool,
    pub(crate) sources: Sources,
    pub(crate) export_data: Vec<Arc<[u8]>>,
}

/// What every kind of load starts from.
pub(super) struct Setup {
    pub(super) dir: PathBuf,
    pub(super) env: Environment,
    pub(super) flags: Flags,
    /// What `-overlay` replaces.
    pub(super) overlay: Overlay,
    pub(super) files: FileSystem,
    pub(super) used_go: AtomicBool,
    pub(super) expects_edits: bool,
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
            targets: Vec::new(),
            target_index: 0,
            skips_nested_modules: false,
            types_c: false,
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

    /// Makes `./...` in a module's folder mean that module alone, as it does to the `go` command,
    /// though a `go.work` there uses others too.
    pub fn skip_nested_modules(mut self) -> Self {
        self.skips_nested_modules = true;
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

    /// Makes a [`Host`](crate::Host) analyse each of these targets and merge their findings. Their
    /// tags add to the loader's own. [`load`](Self::load) gives the graph of the first.
    pub fn targets(mut self, targets: impl IntoIterator<Item = BuildTarget>) -> Self {
        (self.targets, self.target_index) = (Vec::new(), 0);
        for target in targets {
            if !self.targets.contains(&target) {
                self.targets.push(target);
            }
        }
        self
    }

    /// A target whose build has the Go file at `path`, going by its name and by the constraints in
    /// `contents`. There is none for a file that only the tag `ignore` would bring in.
    pub fn target_for(&self, path: impl AsRef<Path>, contents: &[u8]) -> Option<BuildTarget> {
        let env = Environment::new(self.env.clone());
        let flags = Flags::parse(&env.get("GOFLAGS").unwrap_or_default(), &self.dir).ok()?;
        let ((os, arch), tags) = (platform(&env), self.tags.clone().unwrap_or(flags.tags));
        BuildTarget::that_builds((path.as_ref(), contents), (&os, &arch), &tags)
    }

    /// Sets whether a [`Host`](crate::Host) asks the `go` command for the types of `C`'s names,
    /// which runs the C compiler. A package for which that fails gets a
    /// [warning](crate::Snapshot::warnings), and its names of `C` have unknown types.
    pub fn cgo(mut self, cgo: bool) -> Self {
        self.types_c = cgo;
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

    /// The one of its targets that it loads, if it has any.
    pub(crate) fn target(&self) -> Option<&BuildTarget> {
        self.targets.get(self.target_index)
    }

    pub(crate) fn has_several_targets(&self) -> bool {
        self.targets.len() > 1
    }

    /// A loader for each target after the first.
    pub(crate) fn for_later_targets(&self) -> impl Iterator<Item = Self> {
        (1..self.targets.len()).map(|target_index| Self { target_index, ..self.clone() })
    }

    pub(crate) fn filing(&self, graph: &PackageGraph) -> Filing {
        if self.targets.is_empty() {
            let name = format!("{}/{}", graph.goos, graph.goarch);
            return Filing { names: vec![name], is_shared: false };
        }
        Filing::of(&self.targets, self.target_index)
    }

    /// The variables that override the process environment.
    fn overrides(&self) -> BTreeMap<OsString, OsString> {
        let mut overrides = self.env.clone();
        let of_target = self.target().into_iter().flat_map(BuildTarget::variables);
        overrides.extend(of_target.map(|(name, value)| (name.into(), value.into())));
        overrides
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

    /// The disk under `overlay`, with the loader's own overlay on top.
    pub(super) fn file_system(&self, mut overlay: Overlay) -> FileSystem {
        overlay.extend(self.overlay.iter().map(|(path, text)| (self.absolute(path), text.clone())));
        FileSystem::new(overlay)
    }

    /// Returns a function that reads a file as a load would.
    pub(crate) fn reader(&self) -> impl Fn(&Path) -> io::Result<Text> + Sync + use<> {
        let files = self.file_system(Overlay::new());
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
        Ok(self.load_with_relinker(false)?.0)
    }

    /// There is a relinker if edits are expected, and this kind of load allows one.
    pub(crate) fn load_with_relinker(
        &self,
        expects_edits: bool,
    ) -> Result<(PackageGraph, Option<Relinker>), LoadError> {
        // A relative path has no meaning once the working folder has been removed.
        std::path::absolute(Path::new(".").join(&self.dir))
            .map_err(|error| LoadError::unreadable(&self.dir, error))?;
        let dir = self.absolute(Path::new(""));
        let used_go = AtomicBool::new(false);
        let mut env = Environment::new(self.overrides());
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
        flags.tags.extend_from_slice(self.target().map_or(&[], BuildTarget::tags));
        let overlay = flags.overlay(&dir, &env)?;
        let files = self.file_system(overlay.clone());
        let setup = Setup { dir, env, flags, overlay, files, used_go, expects_edits };
        match self.ask_build_system(&setup)? {
            Reply::Packages(answer) => {
                let toolchain = match (installed, &answer.toolchain_version) {
                    (Err(_), Some(name)) => Toolchain::by_name_alone(name),
                    (installed, _) => installed,
                };
                Ok((self.load_described(&setup, answer, toolchain?)?, None))
            }
            Reply::NotHandled(None) => self.load_natively(setup, installed?),
            Reply::NotHandled(Some(warning)) => {
                let loaded = installed.and_then(|installed| self.load_natively(setup, installed));
                let (mut graph, relinker) = loaded.map_err(|error| LoadError::GoCommand {
                    command: "gopackagesdriver".to_owned(),
                    message: format!("{warning}; {error}"),
                })?;
                graph.warnings.push(warning);
                Ok((graph, relinker))
            }
        }
    }

    pub(super) fn detail(&self) -> Detail {
        if self.tests { Detail::RootWithTests } else { Detail::Root }
    }

    pub(super) fn graph(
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
            unbuilt_patterns: Vec::new(),
            cgo: None,
            footprint: Footprint::default(),
        }
    }

    fn ask_build_system(&self, setup: &Setup) -> Result<Reply, LoadError> {
        let Setup { dir, env, flags, files, .. } = setup;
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
        setup: &Setup,
        answer: Answer,
        toolchain: Toolchain,
    ) -> Result<PackageGraph, LoadError> {
        let Setup { dir, flags, files, .. } = setup;
        let mut overrides = self.overrides();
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
        let mut resolver = Resolver::new(files, &toolchain, Mode::Described(&described));
        let read = |location| Node::new(reader.read(&location, self.detail()), location, true);
        let roots = Vec::from_iter(described.roots()).into_par_iter().map(read).collect();
        let crawl = Crawl::run(&mut resolver, &reader, roots);
        let failures = answer.problems.iter().map(Failure::of_problem).collect();
        let (packages, problems) = link(crawl, &resolver, &reader, failures);
        let mut footprint =
            footprint(files, &env, &read_only_folders(&env, &toolchain, dir), &packages);
        footprint.is_partial = true;
        let graph = self.graph(packages, problems, &target, &toolchain);
        Ok(PackageGraph { footprint, warnings: answer.warnings, ..graph })
    }
}

/// The toolchain and the module cache, unless the load starts in one of them.
pub(super) fn read_only_folders(
    env: &Environment,
    toolchain: &Toolchain,
    dir: &Path,
) -> Vec<PathBuf> {
    let mut folders = vec![toolchain.root.join("src")];
    folders.extend(env.module_cache().ok().flatten());
    folders.retain(|folder| !dir.starts_with(folder));
    folders
}

/// What a load has looked at. Selected packages count even in a folder that is read-only.
pub(super) fn footprint(
    files: &FileSystem,
    env: &Environment,
    read_only: &[PathBuf],
    packages: &[Package],
) -> Footprint {
    let mut footprint = files.footprint(read_only);
    let editable = packages.iter().filter(|one| one.is_root || one.origin == Origin::Local);
    let folders = editable.map(|package| package.dir.clone());
    footprint.extend(folders.filter(|dir| dir.is_absolute()).chain(env.consulted()));
    footprint
}
