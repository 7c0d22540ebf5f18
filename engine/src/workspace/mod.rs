//! The packages and texts of one state of the workspace. It holds no id of any database, so it can
//! be installed in several.

mod cgo;
pub(crate) mod export_data;
mod keys;
mod loading;
mod relinking;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use gosift_types::internal::{Dialect, FileId, PackageId, Platform, Provenance, Store, Text};
use gosift_types::{Digest, FileRole};
use rustc_hash::FxHashMap;

use crate::Finding;
pub(crate) use crate::index::part::package_key;
use crate::load::{Filing, Footprint};
use crate::staticcheck::Checks;
use export_data::ImportedFacts;
pub(crate) use keys::Keys;
pub(crate) use loading::{Wanted, load, load_for_edits};
pub(crate) use relinking::{Relinked, Reloader};

#[derive(Clone, Default)]
pub(crate) struct Workspace {
    /// Each after what its non-test files import. An external test is a package of its own.
    pub(crate) packages: Vec<PackageEntry>,
    /// The indexes of the packages to report on.
    pub(crate) roots: Vec<usize>,
    by_key: FxHashMap<String, usize>,
    /// The packages that have files in each folder.
    by_folder: FxHashMap<Box<[u8]>, Vec<usize>>,
    /// Whether any text of this host has ever been spoiled.
    pub(crate) has_spoiled: Arc<AtomicBool>,
    /// The `go.mod` of each main module, by the module's path, if an analyzer wants them.
    pub(crate) module_files: Vec<(String, PathBuf, Text)>,
    pub(crate) problems: Vec<Finding>,
    pub(crate) warnings: Vec<String>,
    pub(crate) goroot: PathBuf,
    pub(crate) imported_facts: Arc<ImportedFacts>,
    pub(crate) footprint: Arc<Footprint>,
    pub(crate) platform: Platform,
    pub(crate) filing: Filing,
    /// With several targets, the patterns of whose packages this one builds none.
    pub(crate) unbuilt_patterns: Vec<String>,
    /// Packages that use cgo were to get its declarations.
    pub(crate) types_c: bool,
}

/// Import paths as written, sorted, and the index of what each leads to.
pub(crate) type Imports = Vec<(Box<str>, Option<usize>)>;

#[derive(Clone)]
pub(crate) struct PackageEntry {
    pub(crate) path: String,
    /// The path, marked for an external test, since a real package may end in `_test` too.
    pub(crate) key: String,
    pub(crate) under_test: Option<usize>,
    pub(crate) name: String,
    pub(crate) dir: PathBuf,
    pub(crate) is_root: bool,
    /// Its files are likely to be edited.
    pub(crate) is_local: bool,
    /// It is selected, or lies outside the toolchain and the module cache.
    pub(crate) is_editable: bool,
    /// The Go files, tests last; then the others; then cgo's declarations.
    pub(crate) files: Vec<FileEntry>,
    pub(crate) imports: Imports,
    pub(crate) test_imports: Imports,
    pub(crate) has_foreign_code: bool,
    pub(crate) uses_cgo: bool,
    pub(crate) about: Provenance,
    pub(crate) checks: Option<Checks>,
    pub(crate) digest: OnceLock<Digest>,
}

#[derive(Clone)]
pub(crate) struct FileEntry {
    pub(crate) path: PathBuf,
    /// Unique in its package, and the same wherever the package lies.
    pub(crate) name: OsString,
    pub(crate) role: FileRole,
    pub(crate) text: Text,
    pub(crate) dialect: Dialect,
}

impl PackageEntry {
    pub(crate) fn size(&self) -> usize {
        self.files.iter().filter(|file| file.role.is_checked()).map(|file| file.text.size()).sum()
    }

    /// All but cgo's declarations.
    pub(crate) fn real_files(&self) -> impl Iterator<Item = &FileEntry> {
        self.files.iter().filter(|file| file.role != FileRole::Cgo)
    }

    pub(crate) fn file_named(&self, name: &OsStr) -> Option<&FileEntry> {
        self.files.iter().find(|file| file.name == name)
    }
}

impl Workspace {
    fn push(&mut self, package: PackageEntry) {
        let index = self.packages.len();
        self.by_key.insert(package.key.clone(), index);
        for run in package.files.chunk_by(|a, b| folder_of(&a.path) == folder_of(&b.path)) {
            self.by_folder.entry(folder_of(&run[0].path).into()).or_default().push(index);
        }
        self.roots.extend(package.is_root.then_some(index));
        self.packages.push(package);
    }

    /// Whether a file may have another path than the one of its package and name has in `old`.
    pub(crate) fn moves_files_of(&self, old: &Self) -> bool {
        self.packages.iter().any(|new| {
            let Some(old) = old.with_key(&new.key).map(|at| &old.packages[at]) else {
                return false;
            };
            let lies_elsewhere =
                |file: &FileEntry| folder_of(&file.path) != new.dir.as_os_str().as_encoded_bytes();
            old.dir.as_os_str() != new.dir.as_os_str()
                || new.files.iter().chain(&old.files).any(lies_elsewhere)
        })
    }

    pub(crate) fn with_key(&self, key: &str) -> Option<usize> {
        self.by_key.get(key).copied()
    }

    pub(crate) fn with_path(&self, path: &str) -> Option<usize> {
        self.with_key(path).or_else(|| self.with_key(&package_key(path, true)))
    }

    pub(crate) fn with_id(&self, store: &Store, id: PackageId) -> Option<usize> {
        match id.under_test(store) {
            Some(_) => self.with_key(&package_key(id.path(store), true)),
            None => self.with_key(id.path(store)),
        }
    }

    fn find(&self, path: &Path) -> Option<(usize, usize)> {
        let is_it = |file: &FileEntry| file.path.as_os_str() == path.as_os_str();
        let mut nearby = self.by_folder.get(folder_of(path))?.iter();
        nearby.find_map(|&package| {
            Some((package, self.packages[package].files.iter().position(is_it)?))
        })
    }

    /// A file with the index of its package.
    pub(crate) fn file(&self, path: &Path) -> Option<(usize, &FileEntry)> {
        self.find(path)
            .map(|(package, position)| (package, &self.packages[package].files[position]))
    }

    /// The text of a package's file, or of one of `module_files`.
    pub(crate) fn text(&self, path: &Path) -> Option<&Text> {
        let of_module = || self.module_files.iter().find(|(_, own, _)| own == path).map(|it| &it.2);
        self.file(path).map(|(_, file)| &file.text).or_else(of_module)
    }

    pub(crate) fn set_text(&mut self, path: &Path, text: Text) {
        if let Some((package, position)) = self.find(path) {
            self.packages[package].digest.take();
            self.packages[package].files[position].text = text;
        }
    }

    /// The files that changed on disk between the load and the moment when they were needed.
    pub(crate) fn spoiled_files(&self) -> impl Iterator<Item = &FileEntry> {
        let suspects =
            if self.has_spoiled.load(Ordering::Acquire) { &self.packages[..] } else { &[] };
        suspects.iter().flat_map(|package| &package.files).filter(|file| file.text.is_spoiled())
    }

    pub(crate) fn package_id(&self, store: &Store, index: usize) -> PackageId {
        let package = &self.packages[index];
        PackageId::new(
            store,
            &package.path,
            package.under_test.map(|own| self.package_id(store, own)),
        )
    }

    pub(crate) fn file_id(&self, store: &Store, path: &Path) -> Option<FileId> {
        let (package, file) = self.file(path)?;
        Some(file.id(store, self.package_id(store, package)))
    }

    pub(crate) fn file_ids(&self, store: &Store, index: usize) -> impl Iterator<Item = FileId> {
        let id = self.package_id(store, index);
        self.packages[index].real_files().map(move |file| file.id(store, id))
    }

    pub(crate) fn root_files(&self, store: &Store) -> Vec<FileId> {
        self.roots.iter().flat_map(|&root| self.file_ids(store, root)).collect()
    }
}

/// Far quicker than `Path::parent`, and as good for paths that the loader has spelled.
fn folder_of(path: &Path) -> &[u8] {
    let bytes = path.as_os_str().as_encoded_bytes();
    &bytes[..memchr::memrchr2(b'/', std::path::MAIN_SEPARATOR as u8, bytes).unwrap_or(0)]
}

impl FileEntry {
    pub(crate) fn id(&self, store: &Store, package: PackageId) -> FileId {
        FileId::new(store, package, &self.path, &self.name, self.role)
    }
}
