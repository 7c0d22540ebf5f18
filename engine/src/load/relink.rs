//! Makes the graph again after some source files have changed, without a full load.
//!
//! The crawl and the linker run as ever, so the result is that of a full load. What they would ask
//! of the disk is kept: each package's files, and the folder of each import that was found.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::crawl::{Crawl, Node};
use super::file_system::{FileSystem, Overlay};
use super::gopath::Gopath;
use super::link::link;
use super::modules::workspace::Workspace;
use super::modules::{KnownModules, Modules};
use super::resolve::{Failure, Found, Location, Mode, Resolver};
use super::setup::target::Target;
use super::setup::toolchain::Toolchain;
use super::source::folder::{Detail, Folder, FolderReader, is_source_name};
use super::{Loader, Origin, PackageGraph};

/// What a load leaves for the next. It holds until anything but a source file changes.
pub(crate) struct Relinker {
    pub(super) settings: Settings,
    pub(super) workspace: Workspace,
    pub(super) progress: Progress,
}

/// What a load has settled before it looks for packages.
pub(super) struct Settings {
    pub(super) target: Target,
    pub(super) toolchain: Toolchain,
    /// What `-overlay` replaces.
    pub(super) overlay: Overlay,
    /// The folders that are left out of the footprint.
    pub(super) read_only: Vec<PathBuf>,
}

/// What the patterns matched, which no edit of an import changes.
pub(super) struct Roots {
    pub(super) failures: Vec<Failure>,
    /// The folders that were searched for them.
    pub(super) searched: FxHashSet<PathBuf>,
    /// Whether the module graph had been read by then.
    pub(super) was_widened: bool,
}

/// What a load has found out about packages.
pub(super) struct Progress {
    roots: Roots,
    mode: KnownMode,
    found: Found,
    /// The roots first.
    packages: Vec<KnownPackage>,
    /// The folders in which a file has changed since they were read.
    stale: FxHashSet<PathBuf>,
}

enum KnownMode {
    Modules(Box<KnownModules>),
    /// With its `src` folders.
    Gopath(Vec<PathBuf>),
}

pub(super) struct KnownPackage {
    location: Location,
    folder: Arc<Folder>,
    is_root: bool,
}

impl KnownPackage {
    pub(super) fn of(node: &Node) -> Self {
        Self {
            location: node.location.clone(),
            folder: Arc::clone(&node.folder),
            is_root: node.is_root,
        }
    }
}

impl Progress {
    /// `None` if the resolver's answers cannot be relied on again.
    pub(super) fn new(
        roots: Roots,
        resolver: Resolver<'_>,
        packages: Vec<KnownPackage>,
    ) -> Option<Self> {
        let mode = match resolver.mode {
            Mode::Modules(modules) => KnownMode::Modules(Box::new(modules.into_known()?)),
            Mode::Gopath(gopath) => KnownMode::Gopath(gopath.roots),
            Mode::Listed(_) | Mode::Described(_) => return None,
        };
        Some(Self { roots, mode, found: resolver.found, packages, stale: FxHashSet::default() })
    }
}

impl Relinker {
    /// Notes an edit that leaves the graph alone, though it may move the file's imports.
    pub(crate) fn note_edit(&mut self, file: &Path) {
        self.progress.stale.extend(file.parent().map(Path::to_owned));
    }

    /// The graph that `loader` would load, if it differs from the last loader only in its overlays,
    /// and only `changed` have changed. Its footprint has only what this call has looked at.
    ///
    /// `None` if that takes a full load, as when a package may have come or gone.
    pub(crate) fn relink<'p>(
        self,
        loader: &Loader,
        changed: impl Iterator<Item = &'p Path>,
    ) -> Option<(PackageGraph, Self)> {
        let Self { settings, workspace, mut progress } = self;
        let files = loader.file_system(settings.overlay.clone());
        // A host that is not told of changes on disk would otherwise miss a `go get`.
        if !workspace.is_current(&files) {
            return None;
        }
        for path in changed {
            progress.mark_stale(path, &files)?;
        }
        let reader = FolderReader {
            files: &files,
            target: &settings.target,
            sources: &loader.sources,
            described: None,
        };
        let Progress { roots, mode, found, packages, stale } = progress;
        let (mut root_nodes, mut dependencies) = (Vec::new(), FxHashMap::default());
        for KnownPackage { location, folder, is_root } in packages {
            let mut node = Node { is_reused: true, ..Node::new(folder, location, is_root) };
            if stale.contains(&node.location.dir) {
                let detail = if is_root { loader.detail() } else { Detail::Dependency };
                let folder = reader.read(&node.location, detail);
                // Whether a pattern matches the folder, or an import leads to it, must not change.
                if !(folder.is_package && node.folder.is_package && folder.name == node.folder.name)
                {
                    return None;
                }
                node = Node::new(folder, node.location, is_root);
            }
            if is_root {
                root_nodes.push(node);
            } else {
                dependencies.insert(node.location.path.clone(), node);
            }
        }

        let mode = match mode {
            KnownMode::Modules(known) => Mode::Modules(Box::new(Modules::resume(
                &files,
                &workspace,
                *known,
                roots.was_widened,
            ))),
            KnownMode::Gopath(roots) => Mode::Gopath(Gopath::with_roots(&files, roots)),
        };
        let mut resolver = Resolver { found, ..Resolver::new(&files, &settings.toolchain, mode) };
        let crawl = Crawl::resume(&mut resolver, &reader, root_nodes, &dependencies);
        let is_new =
            |node: &&Node| !node.is_root && !dependencies.contains_key(&node.location.path);
        if crawl.nodes.iter().filter(is_new).any(|node| roots.may_match(&node.location)) {
            return None;
        }
        let known = crawl.nodes.iter().map(KnownPackage::of).collect();
        let (packages, problems) = link(crawl, &resolver, &reader, roots.failures.clone());
        let progress = Progress::new(roots, resolver, known)?;
        let mut graph = loader.graph(packages, problems, &settings.target, &settings.toolchain);
        graph.footprint = files.footprint(&settings.read_only);
        Some((graph, Self { settings, workspace, progress }))
    }
}

impl Progress {
    /// `None` unless `path` is a source file in the folder of a known package.
    fn mark_stale(&mut self, path: &Path, files: &FileSystem) -> Option<()> {
        let (dir, name) = (path.parent()?, path.file_name()?);
        let own =
            self.packages.iter().find(|one| one.location.dir.as_os_str() == dir.as_os_str())?;
        if !is_source_name(&name.to_string_lossy()) || files.list(dir).has_folder(name) {
            return None;
        }
        let mut sources = own.folder.groups.iter().flat_map(|group| &group.files);
        let stays = sources.any(|file| file.path() == path) && files.list(dir).has_file(name);
        // A package further up may embed the file that came or went.
        for above in self.packages.iter().filter(|one| !stays && one.folder.has_embeds()) {
            if path.starts_with(&above.location.dir) {
                self.stale.insert(above.location.dir.clone());
            }
        }
        self.stale.insert(dir.to_owned());
        Some(())
    }
}

impl Roots {
    /// Whether a package that was not there before lies where a pattern could match it.
    fn may_match(&self, location: &Location) -> bool {
        location.origin == Origin::Local
            && location.module.as_ref().is_none_or(|module| module.is_main())
            && location.dir.ancestors().any(|dir| self.searched.contains(dir))
    }
}
