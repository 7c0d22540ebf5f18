//! What is known of each source file without opening it again: its header and its digest.
//!
//! An entry holds while the file's stamp is the same. A clock tick can hide a second write, so
//! nothing is recorded of a file that changed within the last moments.

use std::fs::{self, Metadata};
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use gosift_syntax::internal::unreadable;
use gosift_types::Digest;
use gosift_types::internal::Text;
use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::header::{self, ConstraintLines, Declarations};
use crate::load::KnownDeclarations;
use crate::load::file_system::{EntryKind, FileSystem, is_go_file, read_shared};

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
        let is_go = is_go_file(path);
        Self {
            constraints: header::constraint_lines(bytes),
            declarations: if is_go { header::declarations(bytes) } else { Declarations::default() },
            unreadable: unreadable(bytes).map(|error| error.to_string()),
        }
    }
}

/// An entry is a stamp, a digest and a scan. Its key is the digest of the file's path.
pub(crate) struct FileIndex {
    stored: LazyLock<Stored, Box<dyn FnOnce() -> Stored + Send>>,
    learned: RwLock<FxHashMap<Digest, Arc<[u8]>>>,
    has_news: AtomicBool,
}

/// What an earlier process has left.
#[derive(Default)]
struct Stored {
    bytes: Vec<u8>,
    /// Where each entry lies, and whether it has been used.
    entries: FxHashMap<Digest, (Range<usize>, AtomicBool)>,
}

impl Default for FileIndex {
    fn default() -> Self {
        Self::stored(Vec::new)
    }
}

impl std::fmt::Debug for FileIndex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("FileIndex")
    }
}

impl FileIndex {
    pub(crate) fn stored(read: impl FnOnce() -> Vec<u8> + Send + 'static) -> Self {
        let decode = || {
            let bytes = read();
            let entries: Vec<(Digest, &[u8])> = postcard::from_bytes(&bytes).unwrap_or_default();
            let place = |(key, entry): (_, &[u8])| {
                let start = entry.as_ptr().addr() - bytes.as_ptr().addr();
                (key, (start..start + entry.len(), AtomicBool::new(false)))
            };
            Stored { entries: entries.into_iter().map(place).collect(), bytes }
        };
        Self {
            stored: LazyLock::new(Box::new(decode)),
            learned: RwLock::default(),
            has_news: false.into(),
        }
    }

    pub(crate) fn prepare(&self) {
        LazyLock::force(&self.stored);
    }

    /// The index as bytes, if it has learned anything since the last call.
    pub(crate) fn encode_news(&self) -> Option<Vec<u8>> {
        /// Runs with other patterns share the index, and want the entries that this one did not.
        const SPARE_ENTRIES: usize = 50_000;
        if !self.has_news.swap(false, Ordering::Relaxed) {
            return None;
        }
        let (Stored { bytes, entries }, learned) = (&*self.stored, self.learned.read());
        let unused =
            entries.values().filter(|(_, is_used)| !is_used.load(Ordering::Relaxed)).count();
        let is_kept = |key, is_used: &AtomicBool| {
            !learned.contains_key(key)
                && (unused < SPARE_ENTRIES || is_used.load(Ordering::Relaxed))
        };
        let old = entries.iter().filter(|(key, (_, is_used))| is_kept(*key, is_used));
        let all = old
            .map(|(key, (place, _))| (key, &bytes[place.clone()]))
            .chain(learned.iter().map(|(key, entry)| (key, &**entry)));
        postcard::to_stdvec(&Vec::from_iter(
            all.map(|(key, entry)| (key, serde_bytes::Bytes::new(entry))),
        ))
        .ok()
    }

    fn stored_entry(&self, key: Digest) -> Option<&[u8]> {
        let (place, is_used) = self.stored.entries.get(&key)?;
        is_used.store(true, Ordering::Relaxed);
        Some(&self.stored.bytes[place.clone()])
    }
}

/// How a load comes by the contents of source files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub(crate) index: Option<Arc<FileIndex>>,
    /// Most files of dependencies are never parsed, so their bytes are dropped after the scan.
    pub(crate) drops_dependencies: bool,
    pub(crate) has_spoiled: Arc<AtomicBool>,
    pub(crate) cgo: Arc<KnownDeclarations>,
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
        let learned = index.and_then(|(index, key)| index.learned.read().get(&key).cloned());
        if let Some(encoded) =
            learned.as_deref().or_else(|| index.and_then(|(index, key)| index.stored_entry(key)))
            && let Ok((stamp, digest, scan)) = postcard::from_bytes::<(Stamp, Digest, _)>(encoded)
            && stamp == Stamp::of(&fs::metadata(path)?)
        {
            return Ok(take(scan, self.lazy(path, stamp, Some(digest))));
        }
        let started = SystemTime::now();
        let (bytes, stamp) = read_shared(path)?;
        let (scan, digest) = (Scan::of(path, &bytes), index.map(|_| Digest::of(&bytes)));
        let is_settled = stamp.is_settled_at(started);
        if let Some(((index, key), digest)) = index.zip(digest).filter(|_| is_settled)
            && let Ok(encoded) = postcard::to_stdvec(&(stamp, digest, &scan))
        {
            index.learned.write().insert(key, encoded.into());
            index.has_news.store(true, Ordering::Relaxed);
        }
        let text = if is_dependency && self.drops_dependencies && is_settled {
            self.lazy(path, stamp, digest)
        } else {
            Text::new(Arc::clone(&bytes), digest)
        };
        Ok(take(scan, text))
    }

    fn lazy(&self, path: &Path, stamp: Stamp, digest: Option<Digest>) -> Text {
        let (path, has_spoiled) = (Box::<Path>::from(path), Arc::clone(&self.has_spoiled));
        let fetch = move || {
            // It may have become a pipe, and opening that would block.
            match path.is_file().then(|| read_shared(&path).ok()).flatten() {
                Some((bytes, now))
                    if now == stamp
                        || digest.is_some_and(|digest| digest == Digest::of(&bytes)) =>
                {
                    Ok(bytes)
                }
                other => {
                    has_spoiled.store(true, Ordering::Release);
                    Err(other.map(|(bytes, _)| bytes).unwrap_or_default())
                }
            }
        };
        Text::lazy(stamp.size as usize, digest, Box::new(fetch))
    }
}
