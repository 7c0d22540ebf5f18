//! What to watch.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use crate::Snapshot;
use crate::load::Footprint;

/// The files and folders whose change can alter some findings. All paths are absolute.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WatchList {
    /// Sources matter in these and below them.
    pub(super) trees: BTreeSet<PathBuf>,
    /// These matter whatever they are called, and so does their absence. Of a folder, the sources
    /// and subfolders matter.
    pub(super) paths: BTreeSet<PathBuf>,
    /// The folders among `paths` in which every entry matters, since `//go:embed` may take it.
    pub(super) embedded: BTreeSet<PathBuf>,
    /// The loads whose paths were added.
    loads: Vec<Weak<Footprint>>,
}

impl WatchList {
    /// The extensions of the files that a package can be built from.
    pub const EXTENSIONS: &[&str] = &[
        "go", "s", "S", "sx", "c", "cc", "cpp", "cxx", "m", "h", "hh", "hpp", "hxx", "f", "F",
        "for", "f90", "swig", "swigcxx", "syso",
    ];

    /// The names of the other files that matter in any folder.
    pub const MANIFESTS: &[&str] =
        &["go.mod", "go.work", "go.sum", "modules.txt", "staticcheck.conf"];

    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds all that the load behind `snapshot` read, or looked for in vain.
    pub fn snapshot(mut self, snapshot: &Snapshot) -> Self {
        self.paths.extend(snapshot.watched_paths().map(Path::to_owned));
        for footprint in snapshot.each_target().iter().map(|target| &target.workspace.footprint) {
            self.embedded.extend(footprint.embedded_folders().map(Path::to_owned));
            self.loads.push(Arc::downgrade(footprint));
        }
        self
    }

    /// Whether it already has all that [`snapshot`](Self::snapshot) would add. That stays so
    /// through the edits that need no new load, and costs nothing to ask.
    pub fn covers(&self, snapshot: &Snapshot) -> bool {
        snapshot.each_target().iter().all(|target| {
            self.loads.iter().any(|load| load.as_ptr() == Arc::as_ptr(&target.workspace.footprint))
        })
    }

    /// Adds the sources and manifests in `dir` and below it, and the manifests above it. Like
    /// `./...`, it leaves out links to folders, and folders called `testdata`, `.*` or `_*`.
    pub fn tree(mut self, dir: impl Into<PathBuf>) -> Self {
        let dir = dir.into();
        for above in dir.ancestors().skip(1) {
            self.paths
                .extend(["go.mod", "go.work", "staticcheck.conf"].map(|name| above.join(name)));
        }
        self.trees.insert(dir);
        self
    }

    /// Adds files of the caller's own, such as its configuration. They need not exist.
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.paths.extend(files.into_iter().map(Into::into));
        self
    }

    /// Adds all that `other` has, so that one watcher can serve several hosts.
    pub fn merge(mut self, other: &Self) -> Self {
        self.trees.extend(other.trees.iter().cloned());
        self.embedded.extend(other.embedded.iter().cloned());
        self.paths.extend(other.paths.iter().cloned());
        self.loads.extend(other.loads.iter().cloned());
        self
    }

    /// Whether a change of the file or folder at `path` can matter. It is for sorting notifications
    /// from elsewhere, and for telling which of several hosts a change concerns.
    pub fn includes(&self, path: &Path) -> bool {
        let is_in_tree = || path.ancestors().any(|dir| self.trees.contains(dir));
        let is_entry_of =
            |folders: &BTreeSet<PathBuf>| path.parent().is_some_and(|dir| folders.contains(dir));
        let leads_into = |listed: &BTreeSet<PathBuf>| {
            listed.range(path.to_owned()..).next().is_some_and(|next| next.starts_with(path))
        };
        let is_input = || path.file_name().is_some_and(is_source) || path.is_dir();
        leads_into(&self.trees)
            || leads_into(&self.paths)
            || is_entry_of(&self.embedded)
            || ((is_in_tree() || is_entry_of(&self.paths)) && is_input())
    }
}

pub(super) fn is_hidden(name: &OsStr) -> bool {
    matches!(name.as_encoded_bytes(), [b'.' | b'_', ..])
}

/// Whether a file of this name is a source or a manifest.
pub(super) fn is_source(name: &OsStr) -> bool {
    let is_among = |all: &[&str], own: &OsStr| all.iter().any(|known| own == *known);
    let is_code =
        Path::new(name).extension().is_some_and(|own| is_among(WatchList::EXTENSIONS, own));
    is_among(WatchList::MANIFESTS, name) || (is_code && !is_hidden(name))
}
