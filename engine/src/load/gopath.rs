//! GOPATH mode: an import path is a folder below a `src` folder, or below an enclosing `vendor`.

use std::path::{Path, PathBuf};

use super::file_system::{FileSystem, absolute};
use super::modules::manifest::{Dialect, Manifest};
use super::resolve::{Failure, Location};
use super::version::number;
use super::{Origin, import_path};

pub(super) struct Gopath<'a> {
    files: &'a FileSystem,
    /// The `src` folder of each GOPATH entry.
    pub(super) roots: Vec<PathBuf>,
}

impl<'a> Gopath<'a> {
    pub(super) fn new(files: &'a FileSystem, entries: &[PathBuf]) -> Self {
        Self::with_roots(files, entries.iter().map(|entry| entry.join("src")).collect())
    }

    pub(super) fn with_roots(files: &'a FileSystem, roots: Vec<PathBuf>) -> Self {
        Self { files, roots }
    }

    /// A folder outside GOPATH gets the path that `go` makes up for it.
    pub(super) fn locate(&self, dir: &Path) -> Location {
        let inside = self.roots.iter().find_map(|root| import_path::of_folder(root, dir));
        let path = inside.filter(|path| !path.is_empty()).unwrap_or_else(|| {
            let elements = dir.to_string_lossy().replace('\\', "/").replace(':', "_");
            format!("_/{}", elements.trim_start_matches('/'))
        });
        Location { path, dir: dir.to_owned(), origin: Origin::Local, module: None }
    }

    /// `importer` and the folders above it, up to the `src` folder. None outside GOPATH.
    fn enclosing<'p>(&self, importer: &'p Path) -> impl Iterator<Item = &'p Path> {
        let inside = self.roots.iter().find_map(|root| importer.strip_prefix(root).ok());
        importer.ancestors().take(inside.map_or(0, |rest| rest.iter().count() + 1))
    }

    fn package(&self, dir: PathBuf) -> Option<Location> {
        self.files.list(&dir).has_go_files().then(|| self.locate(&dir))
    }

    /// A relative import, which only code outside GOPATH may use.
    pub(super) fn relative(&self, importer: &Path, path: &str) -> Option<Location> {
        let is_outside = self.enclosing(importer).next().is_none();
        is_outside.then(|| self.package(absolute(importer, path)))?
    }

    pub(super) fn vendored(&self, importer: &Path, path: &str) -> Option<Location> {
        let vendors = self.enclosing(importer).map(|dir| dir.join("vendor"));
        (vendors.filter(|vendor| !self.files.list(vendor).entries.is_empty()))
            .find_map(|vendor| self.package(import_path::folder(&vendor, path)))
    }

    pub(super) fn resolve(&self, importer: Option<&Path>, path: &str) -> Result<Location, Failure> {
        let found = self.in_roots(path).or_else(|| self.without_major_version(importer?, path));
        found.ok_or_else(|| {
            let message =
                format!("package {path} is not in GOROOT or GOPATH; put it in GOPATH/src");
            Failure::new("missing-package", path, message)
        })
    }

    fn in_roots(&self, path: &str) -> Option<Location> {
        self.roots.iter().find_map(|root| self.package(import_path::folder(root, path)))
    }

    /// Code that has a `go.mod` may import `x/v2/y` from the folder `x/y`, if `x` is module `x/v2`.
    fn without_major_version(&self, importer: &Path, path: &str) -> Option<Location> {
        self.enclosing(importer).find(|dir| self.files.list(dir).has_file("go.mod"))?;
        import_path::splits(path).find_map(|(module, rest)| {
            let (parent, major) = module.rsplit_once("/v")?;
            number::<u32>(major).filter(|&major| major >= 2)?;
            self.roots.iter().find_map(|root| {
                let dir = import_path::folder(root, parent);
                let bytes = self.files.read(&dir.join("go.mod")).ok()?;
                Manifest::parse(&bytes, Dialect::Dependency).ok().filter(|m| m.module == module)?;
                self.package(import_path::folder(&dir, rest))
            })
        })
    }
}
