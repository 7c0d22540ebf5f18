//! Packages that a build system describes, in place of those that Go's rules would find.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_system::absolute;
use super::resolve::Location;
use super::{Module, Origin};

/// One package for [`Loader::described`](super::Loader::described). Its files are taken as they are
/// listed, whatever their build constraints say.
#[derive(Clone, Debug)]
#[must_use]
pub struct Description {
    pub(super) path: String,
    pub(super) files: Vec<PathBuf>,
    /// Sources that a driver lists but the compiler does not get: cgo's input, or files left out.
    pub(super) uncompiled_files: Vec<PathBuf>,
    /// Files that the compiler gets and are no sources, such as cgo's output.
    pub(super) derived_files: Vec<PathBuf>,
    pub(super) other_files: Vec<PathBuf>,
    pub(super) ignored_files: Vec<PathBuf>,
    pub(super) renamed: BTreeMap<String, String>,
    pub(super) module: Option<Arc<Module>>,
    pub(super) origin: Origin,
    pub(super) is_root: bool,
}

fn paths(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> impl Iterator<Item = PathBuf> {
    paths.into_iter().map(Into::into)
}

impl Description {
    /// A package to report on, with this import path and no files yet.
    pub fn new(path: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            files: Vec::new(),
            uncompiled_files: Vec::new(),
            derived_files: Vec::new(),
            other_files: Vec::new(),
            ignored_files: Vec::new(),
            renamed: BTreeMap::new(),
            module: None,
            origin: Origin::Local,
            is_root: true,
        }
    }

    /// Adds Go files. Tests of both kinds belong here too.
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.files.extend(paths(files));
        self
    }

    /// Adds assembly, C or other files of the build.
    pub fn other_files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.other_files.extend(paths(files));
        self
    }

    /// Adds files that the build leaves out.
    pub fn ignored_files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.ignored_files.extend(paths(files));
        self
    }

    /// Says that importing `written` gives the package `path`. Other imports mean what they say.
    pub fn import(mut self, written: impl Into<String>, path: impl Into<String>) -> Self {
        self.renamed.insert(written.into(), path.into());
        self
    }

    /// Sets its module, whose `go` line gives the language version.
    pub fn module(mut self, module: Module) -> Self {
        self.module = Some(Arc::new(module));
        self
    }

    /// Says where its files live, which is otherwise [`Origin::Local`].
    pub fn origin(mut self, origin: Origin) -> Self {
        self.origin = origin;
        self
    }

    /// Makes it a package that is there only for its importers.
    pub fn dependency(mut self) -> Self {
        self.is_root = false;
        self
    }
}

/// By import path.
pub(super) struct Described(BTreeMap<String, Description>);

impl Described {
    /// Descriptions with one path add up.
    pub(super) fn new(dir: &Path, all: impl IntoIterator<Item = Description>) -> Self {
        let mut by_path = BTreeMap::<_, Description>::new();
        for one in all {
            let Some(known) = by_path.get_mut(&one.path) else {
                by_path.insert(one.path.clone(), one);
                continue;
            };
            known.files.extend(one.files);
            known.uncompiled_files.extend(one.uncompiled_files);
            known.derived_files.extend(one.derived_files);
            known.other_files.extend(one.other_files);
            known.ignored_files.extend(one.ignored_files);
            known.renamed.extend(one.renamed);
            known.is_root |= one.is_root;
        }
        for one in by_path.values_mut() {
            for list in [
                &mut one.files,
                &mut one.uncompiled_files,
                &mut one.derived_files,
                &mut one.other_files,
                &mut one.ignored_files,
            ] {
                *list = list.iter().map(|path| absolute(dir, path)).collect();
                list.sort_by(|a, b| (a.file_name(), a).cmp(&(b.file_name(), b)));
                list.dedup();
            }
            one.uncompiled_files.retain(|path| !one.files.contains(path));
        }
        Self(by_path)
    }

    pub(super) fn get(&self, path: &str) -> Option<&Description> {
        self.0.get(path)
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Location> {
        self.0.values().filter(|one| one.is_root).map(location)
    }

    pub(super) fn resolve(&self, importer: &str, written: &str) -> Option<Location> {
        let renamed = self.get(importer).and_then(|importer| importer.renamed.get(written));
        self.get(renamed.map_or(written, String::as_str)).map(location)
    }
}

fn location(package: &Description) -> Location {
    let mut files =
        package.files.iter().chain(&package.uncompiled_files).chain(&package.derived_files);
    let dir = files.next().and_then(|file| file.parent()).unwrap_or(Path::new(""));
    let (path, module) = (package.path.clone(), package.module.clone());
    Location { path, dir: dir.to_owned(), origin: package.origin, module }
}
