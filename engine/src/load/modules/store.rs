//! The files of dependencies, in the module cache or in a replacement folder. Each `go.mod` file is
//! read when first asked for, and kept.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::manifest::{Dialect, Manifest};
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
}

impl<'a> Store<'a> {
    pub(super) fn new(files: &'a FileSystem, cache: Option<PathBuf>) -> Self {
        Self { files, cache, manifests: Mutex::default() }
    }

    /// Where the module's files would be, whether or not they are there.
    pub(super) fn dir(&self, source: &Source) -> Option<PathBuf> {
        match source {
            Source::Folder(dir) => Some(dir.clone()),
            Source::Cache(module) => {
                Some(import_path::folder(self.cache.as_ref()?, &escape(&module.to_string())))
            }
        }
    }

    pub(super) fn manifest(&self, source: &Source) -> Outcome {
        let dir = self.dir(source).ok_or(Unavailable::Absent)?;
        if let Some(known) = self.manifests.lock().get(&dir) {
            return known.clone();
        }
        // The download folder also has the files of versions that were never unpacked.
        let downloaded = match (source, &self.cache) {
            (Source::Cache(module), Some(cache)) => {
                let name =
                    escape(&format!("cache/download/{}/@v/{}.mod", module.path, module.version));
                self.read(import_path::folder(cache, &name))
            }
            _ => Err(Unavailable::Absent),
        };
        let outcome = match downloaded {
            Err(Unavailable::Absent) => self.read(dir.join("go.mod")),
            found => found,
        };
        self.manifests.lock().insert(dir, outcome.clone());
        outcome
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
