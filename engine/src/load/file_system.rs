//! The disk as seen through the overlay, for the length of one load.
//!
//! A folder is listed once, and questions about its entries are answered from that listing. Only
//! regular files are opened, so a pipe with a Go file's name cannot block the loader. Every path
//! that is asked about is noted, for the load's [`Footprint`].

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::source::folder::is_source_name;
use super::{Footprint, Stamp};

/// Contents that stand in for files, by absolute path. `None` deletes the file.
pub(super) type Overlay = BTreeMap<PathBuf, Option<Arc<[u8]>>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EntryKind {
    File,
    Folder,
    /// A symbolic link to a folder, which wildcards do not follow.
    LinkedFolder,
    /// A dangling link, a pipe or a device.
    Irregular,
}

impl EntryKind {
    pub(super) fn is_folder(self) -> bool {
        matches!(self, Self::Folder | Self::LinkedFolder)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) name: OsString,
    pub(super) kind: EntryKind,
    pub(super) is_link: bool,
}

impl Entry {
    pub(super) fn is_folder(&self) -> bool {
        self.kind.is_folder()
    }
}

/// Whether a file of this name can matter in any folder that a load lists.
pub(super) fn is_input_name(name: &OsStr) -> bool {
    // `go.sum` is not read, but is often the only file of the workspace that a download changes.
    const SETTINGS: &[&str] =
        &["go.mod", "go.sum", "go.work", "go.work.sum", "modules.txt", "staticcheck.conf"];
    let name = name.to_string_lossy();
    is_source_name(&name) || SETTINGS.contains(&&*name)
}

/// A folder's entries, sorted by name. A folder that does not exist has none.
#[derive(Debug, Default)]
pub(super) struct Listing {
    pub(super) entries: Vec<Entry>,
    /// Why a folder that exists could not be listed.
    pub(super) error: Option<io::Error>,
}

impl Listing {
    pub(super) fn has_go_files(&self) -> bool {
        self.entries.iter().any(|entry| is_go_file(&entry.name) && !entry.is_folder())
    }

    pub(super) fn has_file(&self, name: impl AsRef<OsStr>) -> bool {
        self.position(name.as_ref()).is_ok_and(|at| self.entries[at].kind == EntryKind::File)
    }

    pub(super) fn has_folder(&self, name: &OsStr) -> bool {
        self.position(name).is_ok_and(|at| self.entries[at].is_folder())
    }

    fn position(&self, name: &OsStr) -> Result<usize, usize> {
        self.entries.binary_search_by(|entry| entry.name.as_os_str().cmp(name))
    }
}

pub(super) struct FileSystem {
    overlay: Overlay,
    listings: Mutex<FxHashMap<OsString, Arc<Listing>>>,
    notes: Mutex<Notes>,
}

#[derive(Default)]
struct Notes {
    /// The paths that were asked about by themselves, and not through a listing.
    paths: FxHashSet<PathBuf>,
    /// Those that matter even in the module cache, because a download will change them.
    awaited: FxHashSet<PathBuf>,
    embedded_folders: FxHashSet<PathBuf>,
}

impl FileSystem {
    pub(super) fn new(overlay: Overlay) -> Self {
        Self { overlay, listings: Mutex::default(), notes: Mutex::default() }
    }

    /// Notes that the load depends on `path`.
    pub(super) fn note(&self, path: &Path) {
        self.notes.lock().paths.insert(path.to_owned());
    }

    /// Notes that a download will create or remove `path`.
    pub(super) fn note_awaited(&self, path: &Path) {
        self.notes.lock().awaited.insert(path.to_owned());
    }

    /// All that has been asked about, except what lies in the folders that are `read_only`.
    pub(super) fn footprint(&self, read_only: &[PathBuf]) -> Footprint {
        let can_change = |path: &&Path| !read_only.iter().any(|folder| is_inside(path, folder));
        let notes = self.notes.lock();
        let asked = notes.paths.iter().map(PathBuf::as_path).filter(can_change);
        let mut paths = Vec::from_iter(asked.map(Path::to_owned));
        paths.extend(notes.awaited.iter().cloned());
        for (dir, listing) in self.listings.lock().iter() {
            let Some(dir) = Some(Path::new(dir)).filter(can_change) else { continue };
            let links = listing.entries.iter().filter(|entry| entry.is_link);
            let inputs = links.filter(|entry| is_input_name(&entry.name));
            paths.extend(inputs.map(|entry| dir.join(&entry.name)));
            paths.push(dir.to_owned());
        }
        Footprint::new(paths, notes.embedded_folders.clone())
    }

    /// The folders that have been listed so far.
    pub(super) fn listed(&self) -> FxHashSet<PathBuf> {
        self.listings.lock().keys().map(PathBuf::from).collect()
    }

    /// Lists a folder in which entries of every name matter.
    pub(super) fn list_for_embedding(&self, dir: &Path) -> Arc<Listing> {
        self.notes.lock().embedded_folders.insert(dir.to_owned());
        self.list(dir)
    }

    /// The entry that `name` opens, which on some systems has that name in another case.
    pub(super) fn entry(&self, dir: &Path, name: &OsStr) -> Option<Entry> {
        let (listing, path) = (self.list(dir), dir.join(name));
        self.note(&path);
        let kind = match listing.position(name) {
            Ok(at) => return Some(listing.entries[at].clone()),
            Err(_) if self.is_file(&path) => EntryKind::File,
            Err(_) if self.is_dir(&path) => EntryKind::Folder,
            Err(_) => return None,
        };
        Some(Entry { name: name.to_owned(), kind, is_link: false })
    }

    pub(super) fn overlay(&self) -> &Overlay {
        &self.overlay
    }

    pub(super) fn list(&self, dir: &Path) -> Arc<Listing> {
        if let Some(listing) = self.listings.lock().get(dir.as_os_str()) {
            return listing.clone();
        }
        let mut listing = list_on_disk(dir);
        self.apply_overlay(dir, &mut listing);
        self.listings.lock().entry(dir.into()).or_insert(Arc::new(listing)).clone()
    }

    fn apply_overlay(&self, dir: &Path, listing: &mut Listing) {
        for (path, contents) in self.overlaid_below(dir) {
            let mut steps = path.iter();
            let Some(name) = steps.next() else { continue };
            let kind = if steps.next().is_some() { EntryKind::Folder } else { EntryKind::File };
            let entry = Entry { name: name.into(), kind, is_link: false };
            match (listing.position(name), contents, kind) {
                (Err(at), true, _) => listing.entries.insert(at, entry),
                (Ok(at), true, EntryKind::File) => listing.entries[at].kind = kind,
                (Ok(at), false, EntryKind::File) => drop(listing.entries.remove(at)),
                _ => {}
            }
        }
    }

    /// The overlaid paths below `dir`, relative to it, and whether each has contents.
    fn overlaid_below<'a>(&'a self, dir: &'a Path) -> impl Iterator<Item = (&'a Path, bool)> {
        use std::ops::Bound::{Excluded, Unbounded};
        self.overlay
            .range::<Path, _>((Excluded(dir), Unbounded))
            .map_while(move |(path, text)| Some((path.strip_prefix(dir).ok()?, text.is_some())))
    }

    pub(super) fn is_file(&self, path: &Path) -> bool {
        self.note(path);
        self.overlay.get(path).map_or_else(|| path.is_file(), Option::is_some)
    }

    pub(super) fn is_dir(&self, path: &Path) -> bool {
        self.note(path);
        path.is_dir() || self.overlaid_below(path).any(|(_, has_contents)| has_contents)
    }

    /// The nearest file called `name` in `dir` or a folder above it.
    pub(super) fn find_upwards(&self, dir: &Path, name: &str) -> Option<PathBuf> {
        dir.ancestors().map(|dir| dir.join(name)).find(|path| self.is_file(path))
    }

    /// Reads a file that no listing has vouched for.
    pub(super) fn read(&self, path: &Path) -> io::Result<Arc<[u8]>> {
        self.note(path);
        if !self.overlay.contains_key(path) && !fs::metadata(path)?.is_file() {
            return Err(not_regular());
        }
        self.read_entry(path, EntryKind::File)
    }

    /// Reads a file whose kind is known from a listing.
    pub(super) fn read_entry(&self, path: &Path, kind: EntryKind) -> io::Result<Arc<[u8]>> {
        match self.overlay.get(path) {
            Some(contents) => contents.clone().ok_or_else(|| io::ErrorKind::NotFound.into()),
            None if kind == EntryKind::File => Ok(read_shared(path)?.0),
            None => Err(fs::metadata(path).err().unwrap_or_else(not_regular)),
        }
    }
}

fn not_regular() -> io::Error {
    io::Error::other("not a regular file")
}

/// Reads straight into the shared allocation, which saves copying every file once more.
pub(super) fn read_shared(path: &Path) -> io::Result<(Arc<[u8]>, Stamp)> {
    let mut file = fs::File::open(path)?;
    let metadata = file.metadata()?;
    let (size, stamp) = (metadata.len(), Stamp::of(&metadata));
    // Positions are 32 bits wide further on, and a failed allocation would abort.
    let size = i32::try_from(size).map_err(|_| io::Error::other("the file is 2 GiB or larger"))?;
    let mut contents: Arc<[u8]> = std::iter::repeat_n(0, size as usize).collect();
    match file.read_exact(Arc::make_mut(&mut contents)) {
        Ok(()) => Ok((contents, stamp)),
        // The file shrank after its size was taken.
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Ok((fs::read(path)?.into(), stamp))
        }
        Err(error) => Err(error),
    }
}

fn list_on_disk(dir: &Path) -> Listing {
    use io::ErrorKind::{InvalidFilename, NotADirectory, NotFound};
    let entries = fs::read_dir(dir).and_then(|entries| {
        entries.map(|entry| describe(&entry?)).collect::<io::Result<Vec<Entry>>>()
    });
    match entries {
        Ok(mut entries) => {
            entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
            Listing { entries, error: None }
        }
        Err(error) if matches!(error.kind(), NotFound | NotADirectory | InvalidFilename) => {
            Listing::default()
        }
        Err(error) => Listing { entries: Vec::new(), error: Some(error) },
    }
}

fn describe(entry: &fs::DirEntry) -> io::Result<Entry> {
    let file_type = entry.file_type()?;
    let kind = if file_type.is_file() {
        EntryKind::File
    } else if file_type.is_dir() {
        EntryKind::Folder
    } else {
        match fs::metadata(entry.path()) {
            Ok(target) if target.is_file() => EntryKind::File,
            Ok(target) if target.is_dir() => EntryKind::LinkedFolder,
            _ => EntryKind::Irregular,
        }
    };
    Ok(Entry { name: entry.file_name(), kind, is_link: file_type.is_symlink() })
}

/// Far quicker than `Path::starts_with`, and as good for paths that the loader has spelled.
fn is_inside(path: &Path, folder: &Path) -> bool {
    let rest =
        path.as_os_str().as_encoded_bytes().strip_prefix(folder.as_os_str().as_encoded_bytes());
    rest.is_some_and(|rest| rest.first().is_none_or(|&byte| std::path::is_separator(byte.into())))
}

/// `path` as seen from the absolute `base`, with `.` and `..` removed without asking the disk.
pub(super) fn absolute(base: &Path, path: impl AsRef<Path>) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in base.join(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(clean.pop()),
            other => clean.push(other),
        }
    }
    clean
}

/// Whether a path ends in `.go`.
pub fn is_go_file(path: impl AsRef<Path>) -> bool {
    path.as_ref().as_os_str().as_encoded_bytes().ends_with(b".go")
}
