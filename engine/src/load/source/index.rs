//! What is known of each source file without opening it again: its header and its digest.
//!
//! An entry holds while the file's stamp is the same. A clock tick can hide a second write, so
//! nothing is recorded of a file that changed within the last moments.

use std::fs::{self, Metadata};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use gosift_syntax::internal::unreadable;
use gosift_types::Digest;
use gosift_types::internal::Text;
use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::header::{self, ConstraintLines, Declarations};
use crate::load::file_system::{EntryKind, FileSystem, read_shared};

/// The coarsest clock of any file system in use, FAT's, ticks this often.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// What the file system says of a file. Any write changes it, unless it comes within one tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    size: u64,
    modified: Duration,
    /// When the inode last changed, which no program can set.
    changed: Duration,
    inode: u64,
}

impl Stamp {
    pub(crate) fn of(file: &Metadata) -> Self {
        let since_epoch = |time: SystemTime| time.duration_since(UNIX_EPOCH).ok();
        let modified = file.modified().ok().and_then(since_epoch).unwrap_or(Duration::MAX);
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            (Duration::new(file.ctime() as u64, file.ctime_nsec() as u32), file.ino())
        };
        #[cfg(not(unix))]
        let (changed, inode) = (modified, 0);
        Self { size: file.len(), modified, changed, inode }
    }

    /// Whether every write after `moment` gives another stamp.
    pub(crate) fn is_settled_at(self, moment: SystemTime) -> bool {
        let moment = moment.duration_since(UNIX_EPOCH).unwrap_or_default();
        self.modified.max(self.changed) < moment.saturating_sub(CLOCK_TICK)
    }
}

/// All that the loader wants of a file's contents.
#[derive(Serialize, Deserialize)]
pub(in crate::load) struct Scan<'a> {
    #[serde(borrow)]
    pub(in crate::load) constraints: ConstraintLines<'a>,
    #[serde(borrow)]
    pub(in crate::load) declarations: Declarations<'a>,
    /// Why nothing in it can be parsed.
    pub(in crate::load) unreadable: Option<String>,
}

impl<'a> Scan<'a> {
    fn of(path: &Path, bytes: &'a [u8]) -> Self {
        let is_go = path.extension().is_some_and(|extension| extension == "go");
        Self {
            constraints: header::constraint_lines(bytes),
            declarations: if is_go { header::declarations(bytes) } else { Declarations::default() },
            unreadable: unreadable(bytes).map(|error| error.to_string()),
        }
    }
}

/// By the digests of the files' paths.
#[derive(Default)]
pub(crate) struct FileIndex {
    entries: RwLock<FxHashMap<Digest, Entry>>,
    has_news: AtomicBool,
    used: AtomicUsize,
}

struct Entry {
    /// The stamp, the digest and the scan.
    encoded: Arc<[u8]>,
    is_used: AtomicBool,
}

impl std::fmt::Debug for FileIndex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("FileIndex")
    }
}

impl FileIndex {
    pub(crate) fn decode(bytes: &[u8]) -> Self {
        let entries: Vec<(Digest, &[u8])> = postcard::from_bytes(bytes).unwrap_or_default();
        let entry = |encoded: &[u8]| Entry { encoded: encoded.into(), is_used: false.into() };
        let entries = entries.into_iter().map(|(key, encoded)| (key, entry(encoded)));
        Self { entries: RwLock::new(entries.collect()), ..Self::default() }
    }

    /// The index as bytes, if it has learned anything since the last call.
    pub(crate) fn encode_news(&self) -> Option<Vec<u8>> {
        /// Runs with other patterns share the index, and want the entries that this one did not.
        const SPARE_ENTRIES: usize = 50_000;
        if !self.has_news.swap(false, Ordering::Relaxed) {
            return None;
        }
        let entries = self.entries.read();
        let keeps_all = entries.len() < self.used.load(Ordering::Relaxed) * 2 + SPARE_ENTRIES;
        let kept =
            entries.iter().filter(|(_, one)| keeps_all || one.is_used.load(Ordering::Relaxed));
        let kept = kept.map(|(key, entry)| (key, serde_bytes::Bytes::new(&entry.encoded)));
        postcard::to_stdvec(&Vec::from_iter(kept)).ok()
    }

    fn get(&self, key: Digest) -> Option<Arc<[u8]>> {
        let entries = self.entries.read();
        let entry = entries.get(&key)?;
        if !entry.is_used.swap(true, Ordering::Relaxed) {
            self.used.fetch_add(1, Ordering::Relaxed);
        }
        Some(Arc::clone(&entry.encoded))
    }

    fn insert(&self, key: Digest, encoded: Arc<[u8]>) {
        if self.entries.write().insert(key, Entry { encoded, is_used: true.into() }).is_none() {
            self.used.fetch_add(1, Ordering::Relaxed);
        }
        self.has_news.store(true, Ordering::Relaxed);
    }
}

/// How a load comes by the contents of source files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub(crate) index: Option<Arc<FileIndex>>,
    /// Most files of dependencies are never parsed, so their bytes are dropped after the scan.
    pub(crate) drops_dependencies: bool,
}

impl Sources {
    pub(in crate::load) fn scan<R>(
        &self,
        files: &FileSystem,
        (path, kind): (&Path, EntryKind),
        is_dependency: bool,
        take: impl FnOnce(Scan<'_>, Text) -> R,
    ) -> io::Result<R> {
        if kind != EntryKind::File || files.overlay().contains_key(path) {
            let bytes = files.read_entry(path, kind)?;
            return Ok(take(Scan::of(path, &bytes), Text::new(Arc::clone(&bytes), None)));
        }
        let index = self.index.as_deref();
        let index = index.map(|index| (index, Digest::of(path.as_os_str().as_encoded_bytes())));
        if let Some(encoded) = index.and_then(|(index, key)| index.get(key))
            && let Ok((stamp, digest, scan)) = postcard::from_bytes::<(Stamp, Digest, _)>(&encoded)
            && stamp == Stamp::of(&fs::metadata(path)?)
        {
            return Ok(take(scan, lazy(path, stamp, Some(digest))));
        }
        let started = SystemTime::now();
        let (bytes, stamp) = read_shared(path)?;
        let (scan, digest) = (Scan::of(path, &bytes), index.map(|_| Digest::of(&bytes)));
        let is_settled = stamp.is_settled_at(started);
        if let Some(((index, key), digest)) = index.zip(digest).filter(|_| is_settled)
            && let Ok(encoded) = postcard::to_stdvec(&(stamp, digest, &scan))
        {
            index.insert(key, encoded.into());
        }
        let text = if is_dependency && self.drops_dependencies && is_settled {
            lazy(path, stamp, digest)
        } else {
            Text::new(Arc::clone(&bytes), digest)
        };
        Ok(take(scan, text))
    }
}

fn lazy(path: &Path, stamp: Stamp, digest: Option<Digest>) -> Text {
    let path: Box<Path> = path.into();
    let fetch = move || {
        // It may have become a pipe, and opening that would block.
        let read = path.is_file().then(|| read_shared(&path).ok()).flatten();
        let (bytes, now) = read.ok_or_else(Arc::<[u8]>::default)?;
        if now == stamp || digest.is_some_and(|digest| digest == Digest::of(&bytes)) {
            Ok(bytes)
        } else {
            Err(bytes)
        }
    };
    Text::lazy(stamp.size as usize, digest, Box::new(fetch))
}
