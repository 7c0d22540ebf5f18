//! The folder in which results outlast a process.
//!
//! An entry is a file named for its key, holding a checksum and then its contents. It is written
//! under another name and renamed, so nothing is ever locked; whatever is wrong with one is a miss.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use etcetera::base_strategy::{BaseStrategy, choose_native_strategy};
use gosift_types::Digest;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::load::{FileIndex, Filing, Stamp, Storage};

const HOUR: Duration = Duration::from_hours(1);
const UNUSED_FOR: Duration = Duration::from_hours(14 * 24);
const DEFAULT_LIMIT: u64 = 1 << 30;
const CHECKSUM_SIZE: usize = 32;
const MEMORY_LIMIT: usize = 1 << 29;

/// A cache on disk. Any number of processes, checkouts and machines can share one.
///
/// Entries belong to one build of the running program, which is how a change in an analyzer's
/// code is noticed. A cache that cannot be read or written only costs time.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cache {
    dir: PathBuf,
    salt: Vec<u8>,
    limit: u64,
    build: Arc<OnceLock<Option<Digest>>>,
    /// Stands in for the folder.
    memory: Option<Arc<Mutex<Memory>>>,
}

/// Entries that only the targets of one host share.
#[derive(Debug, Default)]
struct Memory {
    entries: FxHashMap<Digest, Vec<u8>>,
    written: usize,
}

impl Memory {
    fn write(&mut self, key: Digest, contents: &[u8]) {
        if self.written > MEMORY_LIMIT {
            *self = Self::default();
        }
        self.written += contents.len();
        self.entries.insert(key, contents.to_vec());
    }
}

impl Storage for Cache {
    fn load(&self, key: Digest) -> Option<Vec<u8>> {
        Self::load(self, key)
    }

    fn store(&self, key: Digest, contents: &[u8]) {
        Self::store(self, key, contents);
    }
}

/// What a [`Cache`] holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CacheUsage {
    /// How many entries.
    pub entries: usize,
    /// Their size in bytes.
    pub bytes: u64,
}

impl Cache {
    /// The cache in a folder, which is made when it is first written.
    pub fn new(dir: impl Into<PathBuf>) -> Self {
        Self {
            dir: dir.into(),
            salt: Vec::new(),
            limit: DEFAULT_LIMIT,
            build: Arc::default(),
            memory: None,
        }
    }

    /// One that ends with its host.
    pub(crate) fn in_memory() -> Self {
        let build = Arc::new(OnceLock::from(Some(Digest::of(&[]))));
        Self { build, memory: Some(Arc::default()), ..Self::new("") }
    }

    /// Whether anybody could read what is written for a target.
    pub(crate) fn has_readers_for(&self, filing: &Filing) -> bool {
        self.memory.is_none() || filing.is_shared
    }

    /// The one that `GOSIFT_CACHE` names, or else `gosift` in the user's folder for caches. `None`
    /// if the variable is `off`, or there is no such folder.
    pub fn of_user() -> Option<Self> {
        let chosen = std::env::var_os("GOSIFT_CACHE").filter(|value| !value.is_empty());
        match chosen.map(PathBuf::from) {
            Some(dir) if dir == Path::new("off") => None,
            Some(dir) => Some(Self::new(std::path::absolute(&dir).unwrap_or(dir))),
            None => Some(Self::new(folder_for_caches()?.join("gosift"))),
        }
    }

    /// Adds to every key. It is for whatever analyzers depend on besides the program and their
    /// flags: a file that they were made from, or the library that they were loaded with.
    pub fn salt(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.salt.extend_from_slice(Digest::of(bytes.as_ref()).as_bytes());
        self.build = Arc::default();
        self
    }

    /// The size, by default 1 GiB, beyond which the entries that were used longest ago go. Those
    /// unused for two weeks go in any case.
    pub fn limit(mut self, bytes: u64) -> Self {
        self.limit = bytes;
        self
    }

    /// Its folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Counts its entries.
    pub fn usage(&self) -> io::Result<CacheUsage> {
        let entries = self.entries()?;
        Ok(CacheUsage {
            entries: entries.len(),
            bytes: entries.iter().map(|(_, size, _)| size).sum(),
        })
    }

    /// Removes all entries, and nothing else that is in its folder.
    pub fn clean(&self) -> io::Result<()> {
        self.entries()?.into_iter().try_for_each(|(.., path)| unless_absent(fs::remove_file(path)))
    }

    /// Removes what is old or beyond the limit. A host that writes does so once an hour.
    pub fn trim(&self) -> io::Result<()> {
        let mut entries = self.entries()?;
        entries.sort_by(|a, b| b.cmp(a));
        let mut total = 0;
        for (used, size, path) in entries {
            total += size;
            // A draft is what a killed process left.
            let lifetime = if path.extension().is_some() { HOUR } else { UNUSED_FOR };
            if total > self.limit || is_older(used, lifetime) {
                unless_absent(fs::remove_file(path))?;
            }
        }
        Ok(())
    }

    /// What this build of the program has [stored](Self::store) under `key`, if it is intact.
    pub fn load(&self, key: Digest) -> Option<Vec<u8>> {
        self.read_entry(self.embedder_key(key)?)
    }

    /// Keeps a result of the embedder's own, which is counted, trimmed and cleaned with the rest.
    /// `key` must cover all that the result depends on, except the program and the salt.
    pub fn store(&self, key: Digest, contents: &[u8]) {
        if self.embedder_key(key).is_some_and(|key| self.write_entry(key, contents).is_ok()) {
            self.trim_if_due();
        }
    }

    fn embedder_key(&self, key: Digest) -> Option<Digest> {
        Some(Digest::of(&[&b"embedder "[..], self.build()?.as_bytes(), key.as_bytes()].concat()))
    }

    pub(crate) fn trim_if_due(&self) {
        if self.memory.is_some() {
            return;
        }
        let marker = self.folder().join("trimmed");
        let last = marker.metadata().and_then(|marker| marker.modified());
        if last.map_or(true, |last| is_older(last, HOUR)) && fs::write(marker, "\n").is_ok() {
            _ = self.trim();
        }
    }

    fn folder(&self) -> PathBuf {
        self.dir.join("gosift-entries")
    }

    /// When each was last used, its size and its path.
    fn entries(&self) -> io::Result<Vec<(SystemTime, u64, PathBuf)>> {
        let mut found = Vec::new();
        for digit in 0..16 {
            let listing = match fs::read_dir(self.folder().join(format!("{digit:x}"))) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                listing => listing?,
            };
            // Another process may be removing them.
            let describe = |entry: fs::DirEntry| {
                let file = entry.metadata().ok().filter(fs::Metadata::is_file)?;
                Some((file.modified().ok()?, file.len(), entry.path()))
            };
            found.extend(listing.flatten().filter_map(describe));
        }
        Ok(found)
    }

    fn path(&self, key: Digest) -> PathBuf {
        let name = key.to_string();
        self.folder().join(&name[..1]).join(name)
    }

    /// A digest of the program and the salt. Without one, nothing is read or written.
    pub(crate) fn build(&self) -> Option<Digest> {
        *self.build.get_or_init(|| {
            Some(Digest::of(&[self.program()?.as_bytes(), &self.salt[..]].concat()))
        })
    }

    fn program(&self) -> Option<Digest> {
        let started = SystemTime::now();
        let (path, mut file) = running_program().ok()?;
        let stamp = Stamp::of(&file.metadata().ok()?);
        let key = Digest::of(&[b"program ", path.as_os_str().as_encoded_bytes()].concat());
        let known = self
            .read_entry(key)
            .and_then(|bytes| postcard::from_bytes::<(Stamp, Digest)>(&bytes).ok());
        if let Some((_, digest)) = known.filter(|(known, _)| *known == stamp) {
            return Some(digest);
        }
        let digest = digest_of(&mut file).ok()?;
        if stamp.is_settled_at(started) {
            _ = self.write_entry(key, &postcard::to_stdvec(&(stamp, digest)).ok()?);
        }
        Some(digest)
    }

    pub(crate) fn read(&self, key: Digest) -> Option<Vec<u8>> {
        self.build().and_then(|_| self.read_entry(key))
    }

    pub(crate) fn write(&self, key: Digest, contents: &[u8]) -> io::Result<()> {
        self.build().ok_or(io::ErrorKind::Unsupported)?;
        self.write_entry(key, contents)
    }

    fn read_entry(&self, key: Digest) -> Option<Vec<u8>> {
        if let Some(memory) = &self.memory {
            return memory
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entries
                .get(&key)
                .cloned();
        }
        let path = self.path(key);
        let about =
            path.metadata().ok().filter(|file| file.is_file() && file.len() <= DEFAULT_LIMIT)?;
        let mut file = File::open(path).ok()?;
        let (mut sum, mut contents) =
            ([0; CHECKSUM_SIZE], Vec::with_capacity(about.len() as usize));
        file.read_exact(&mut sum).and_then(|()| file.read_to_end(&mut contents)).ok()?;
        if about.modified().is_ok_and(|used| is_older(used, HOUR)) {
            _ = file.set_modified(SystemTime::now());
        }
        (sum == checksum(key, &contents)).then_some(contents)
    }

    fn write_entry(&self, key: Digest, contents: &[u8]) -> io::Result<()> {
        if let Some(memory) = &self.memory {
            memory.lock().unwrap_or_else(PoisonError::into_inner).write(key, contents);
            return Ok(());
        }
        let path = self.path(key);
        let folder = path.with_file_name("");
        let mut drafts = tempfile::Builder::new();
        drafts.prefix("draft").suffix(".tmp");
        let create = || drafts.make_in(&folder, |path| File::create_new(path));
        let mut draft =
            create().or_else(|_| fs::create_dir_all(&folder).and_then(|()| create()))?;
        draft.write_all(&[&checksum(key, contents), contents].concat())?;
        draft.persist(path).map(drop).map_err(|failure| failure.error)
    }

    /// The index holds only for this machine's files, so each folder has its own.
    fn index_key(&self, dir: &Path) -> Option<Digest> {
        Some(Digest::of(&[self.build()?.as_bytes(), dir.as_os_str().as_encoded_bytes()].concat()))
    }

    pub(crate) fn read_index(&self, dir: &Path) -> Vec<u8> {
        self.index_key(dir).and_then(|key| self.read(key)).unwrap_or_default()
    }

    pub(crate) fn write_index(&self, dir: &Path, index: &FileIndex) {
        if self.memory.is_none()
            && let Some((key, bytes)) = self.index_key(dir).zip(index.encode_news())
        {
            _ = self.write(key, &bytes);
        }
    }
}

fn folder_for_caches() -> Option<PathBuf> {
    // Without `HOME` the crate would ask the system for a home, which a sandbox has left out on purpose.
    if cfg!(unix) && std::env::var_os("HOME").is_none_or(|home| home.is_empty()) {
        let chosen = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
        return chosen.filter(|dir| dir.is_absolute());
    }
    Some(choose_native_strategy().ok()?.cache_dir())
}

/// A digest of the running program, which differs for each build of it.
pub fn program_digest() -> io::Result<Digest> {
    digest_of(&mut running_program()?.1)
}

fn running_program() -> io::Result<(PathBuf, File)> {
    let path = std::env::current_exe()?;
    // On Linux this is the running program even if another has been installed in its place.
    let file = File::open("/proc/self/exe").or_else(|_| File::open(&path))?;
    Ok((path, file))
}

fn digest_of(file: &mut File) -> io::Result<Digest> {
    Ok(Digest::of(blake3::Hasher::new().update_reader(file)?.finalize().as_bytes()))
}

/// It covers the key, so that an entry under the wrong name is a miss too.
fn checksum(key: Digest, contents: &[u8]) -> [u8; CHECKSUM_SIZE] {
    blake3::keyed_hash(key.as_bytes(), contents).into()
}

fn is_older(time: SystemTime, age: Duration) -> bool {
    time.elapsed().is_ok_and(|elapsed| elapsed > age)
}

fn unless_absent(removed: io::Result<()>) -> io::Result<()> {
    removed
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
