//! The files of dependencies, in the module cache or in a replacement folder. Each `go.mod` file is
//! read when first asked for, and kept.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::manifest::{Dialect, Manifest, ModuleVersion};
use super::workspace::Source;
use crate::load::file_system::FileSystem;
use crate::load::import_path;

/// Why a dependency's `go.mod` file is not at hand.
#[derive(Clone, Debug)]
pub(super) enum Unavailable {
    Absent,
    /// With the file's name and what is wrong with it.
    Malformed(String),
}

type Outcome = Result<Arc<Manifest>, Unavailable>;

pub(super) struct Store<'a> {
    files: &'a FileSystem,
    cache: Option<PathBuf>,
    manifests: Mutex<FxHashMap<PathBuf, Outcome>>,
    presence: Mutex<FxHashMap<PathBuf, bool>>,
}

/// A store between two loads.
pub(super) struct KnownFiles {
    cache: Option<PathBuf>,
    manifests: FxHashMap<PathBuf, Outcome>,
}

impl<'a> Store<'a> {
    pub(super) fn new(files: &'a FileSystem, cache: Option<PathBuf>) -> Self {
        Self { files, cache, manifests: Mutex::default(), presence: Mutex::default() }
    }

    pub(super) fn resume(
        files: &'a FileSystem,
        KnownFiles { cache, manifests }: KnownFiles,
    ) -> Self {
        Self { manifests: Mutex::new(manifests), ..Self::new(files, cache) }
    }

    /// What was missing is looked for again.
    pub(super) fn into_known(self) -> KnownFiles {
        let mut manifests = self.manifests.into_inner();
        manifests.retain(|_, outcome| outcome.is_ok());
        KnownFiles { cache: self.cache, manifests }
    }

    /// Where the module's files would be, whether or not they are there.
    pub(super) fn dir(&self, source: &Source) -> Option<PathBuf> {
        match source {
            Source::Folder(dir) => Some(dir.clone()),
            // Such a path could lead out of the cache, and no download has it.
            Source::Cache(module) if !import_path::is_valid(&module.path) => None,
            Source::Cache(module) => {
                Some(import_path::folder(self.cache.as_ref()?, &escape(&module.to_string())))
            }
        }
    }

    /// Whether all of the module's files are there.
    pub(super) fn is_present(&self, source: &Source) -> bool {
        let Some(dir) = self.dir(source) else { return false };
        if let Some(&known) = self.presence.lock().get(&dir) {
            return known;
        }
        // The go command unpacks in place, and removes this marker when it has finished.
        let marker = self.download_file(source, "partial");
        let is_present = !self.files.list(&dir).entries.is_empty()
            && !marker.as_ref().is_some_and(|marker| self.files.is_file(marker));
        if !is_present {
            for path in marker.iter().chain([&dir]) {
                self.files.note_awaited(path);
            }
        }
        self.presence.lock().insert(dir, is_present);
        is_present
    }

    pub(super) fn manifest(&self, source: &Source) -> Outcome {
        let dir = self.dir(source).ok_or(Unavailable::Absent)?;
        if let Some(known) = self.manifests.lock().get(&dir) {
            return known.clone();
        }
        // The download folder also has the files of versions that were never unpacked.
        let downloaded = self.download_file(source, "mod");
        let outcome = match downloaded.clone().map(|path| self.read(path)) {
            None | Some(Err(Unavailable::Absent)) => self.read(dir.join("go.mod")),
            Some(found) => found,
        };
        if let (Err(_), Some(path)) = (&outcome, downloaded) {
            self.files.note_awaited(&path);
        }
        self.manifests.lock().insert(dir, outcome.clone());
        outcome
    }

    /// One of the files that the go command keeps about the download of a module.
    fn download_file(&self, source: &Source, extension: &str) -> Option<PathBuf> {
        let Source::Cache(ModuleVersion { path, version }) = source else { return None };
        let name = escape(&format!("cache/download/{path}/@v/{version}.{extension}"));
        Some(import_path::folder(self.cache.as_ref()?, &name))
    }

    fn read(&self, path: PathBuf) -> Outcome {
        let name = path.display();
        let bytes = self.files.read(&path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Unavailable::Absent,
            _ => Unavailable::Malformed(format!("{name}: {error}")),
        })?;
        let manifest = Manifest::parse(&bytes, Dialect::Dependency).map_err(|bad| {
            Unavailable::Malformed(format!("{name}:{}: {}", bad.line, bad.message))
        })?;
        Ok(Arc::new(manifest))
    }
}

/// The cache writes `A` as `!a`, so that it works where file names ignore case.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii_uppercase() {
            escaped.push('!');
        }
        escaped.push(character.to_ascii_lowercase());
    }
    escaped
}
