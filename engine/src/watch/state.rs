//! What one file or folder looked like, so that a second look can tell whether it has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::hash::BuildHasher;
use std::path::Path;
use std::time::SystemTime;

use gosift_types::Digest;
use rustc_hash::FxBuildHasher;

use super::list::{is_hidden, is_source};
use crate::load::Stamp;

/// Hashing a larger file at each look would cost more than a missed write.
const MAX_HASHED_SIZE: u64 = 16 << 20;

/// What a path leads to, through any links.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathState {
    Absent,
    Folder,
    /// The digest is there while the file is so new that another write could leave the stamp as it
    /// is.
    File(Stamp, Option<Digest>),
}

impl PathState {
    /// Also says whether the state differs from `old`.
    pub(super) fn read(path: &Path, old: Option<Self>) -> (Self, bool) {
        let now = SystemTime::now();
        let metadata = match fs::metadata(path) {
            Ok(metadata) if !metadata.is_dir() => metadata,
            other => {
                let state = if other.is_ok() { Self::Folder } else { Self::Absent };
                return (state, old != Some(state));
            }
        };
        let stamp = Stamp::of(&metadata);
        let hash = || {
            // Opening a pipe would block.
            let is_hashed = metadata.is_file() && metadata.len() <= MAX_HASHED_SIZE;
            is_hashed.then(|| Digest::of(&fs::read(path).unwrap_or_default()))
        };
        let is_settled = stamp.is_settled_at(now);
        let digest = if is_settled { None } else { hash() };
        let differs = match old {
            Some(Self::File(old_stamp, old_digest)) if old_stamp == stamp => {
                old_digest.is_some() && old_digest != digest.or_else(hash)
            }
            _ => true,
        };
        (Self::File(stamp, digest), differs)
    }

    pub(super) fn is_file(self) -> bool {
        matches!(self, Self::File(..))
    }
}

/// Whether `path` may have been written, made or removed after `moment`.
pub(super) fn may_have_changed(path: &Path, moment: SystemTime) -> bool {
    // A removal shows in the folder above.
    let nearest = path.ancestors().find_map(|path| fs::metadata(path).ok());
    let own = fs::symlink_metadata(path).ok();
    [nearest, own].iter().flatten().any(|metadata| !Stamp::of(metadata).is_settled_at(moment))
}

/// A folder that is absent or cannot be listed has no entries.
#[derive(Default)]
pub(super) struct FolderState {
    /// `None` also while another change could leave the stamp as it is.
    stamp: Option<Stamp>,
    /// Differs for another folder under the same name. `None` if there is no folder.
    pub(super) identity: Option<(u64, u64)>,
    pub(super) sources: BTreeMap<OsString, PathState>,
    /// Those that a wildcard enters.
    pub(super) subfolders: BTreeSet<OsString>,
    /// The subfolders are watched too.
    pub(super) is_in_tree: bool,
    /// A hash of the names of all entries that are not hidden.
    pub(super) names: u64,
    /// Some source is a link, and so can change without a notification from this folder.
    pub(super) has_links: bool,
}

impl FolderState {
    /// Also gives the names of the sources that differ from those of `old`.
    pub(super) fn read(dir: &Path, is_in_tree: bool, old: &Self) -> (Self, Vec<OsString>) {
        let now = SystemTime::now();
        let metadata = fs::metadata(dir).ok().filter(Metadata::is_dir);
        let mut new = Self {
            stamp: metadata.as_ref().map(Stamp::of).filter(|stamp| stamp.is_settled_at(now)),
            identity: metadata.as_ref().map(identity),
            is_in_tree,
            ..Self::default()
        };
        let mut changed = Vec::new();
        for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
            let Ok(kind) = entry.file_type() else { continue };
            let name = entry.file_name();
            if is_hidden(&name) {
                continue;
            }
            new.names = new.names.wrapping_add(FxBuildHasher.hash_one(&name));
            if kind.is_dir() {
                if name != "testdata" {
                    new.subfolders.insert(name);
                }
            } else if is_source(&name) {
                let (state, differs) =
                    PathState::read(&entry.path(), old.sources.get(&name).copied());
                if differs {
                    changed.push(name.clone());
                }
                new.has_links |= kind.is_symlink();
                new.sources.insert(name, state);
            }
        }
        changed.extend(old.sources.keys().filter(|&name| !new.sources.contains_key(name)).cloned());
        (new, changed)
    }

    /// Whether entries may have come or gone since this state was read.
    pub(super) fn is_outdated(&self, dir: &Path) -> bool {
        match fs::metadata(dir).ok().filter(Metadata::is_dir) {
            Some(metadata) => self.stamp != Some(Stamp::of(&metadata)),
            None => self.identity.is_some(),
        }
    }
}

#[cfg(unix)]
fn identity(folder: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (folder.dev(), folder.ino())
}

#[cfg(not(unix))]
fn identity(folder: &Metadata) -> (u64, u64) {
    let created =
        folder.created().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
    created.map_or((0, 0), |time| (time.as_secs(), time.subsec_nanos().into()))
}
