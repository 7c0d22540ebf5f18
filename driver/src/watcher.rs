//! File notifications, as batches of the paths that can matter.
//!
//! Folders are watched one by one, so that `.git` and `node_modules` cost nothing.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

/// A save or a checkout is many events. A batch ends after this much quiet, ...
const QUIET: Duration = Duration::from_millis(20);
/// ... or at the latest after this long.
const PATIENCE: Duration = Duration::from_millis(500);

pub(crate) const EXTENSIONS: &[&str] = &[
    "go", "s", "S", "sx", "c", "cc", "cpp", "cxx", "m", "h", "hh", "hpp", "hxx", "f", "F", "for",
    "f90", "swig", "swigcxx", "syso",
];
pub(crate) const MANIFESTS: &[&str] =
    &["go.mod", "go.work", "go.sum", "modules.txt", "staticcheck.conf"];

#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) paths: BTreeSet<PathBuf>,
    /// Folders came or went, or events were lost: watch and read everything again.
    pub(crate) is_sweeping: bool,
}

#[derive(Default)]
struct Interests {
    folders: BTreeSet<PathBuf>,
    /// The folders below which sources matter.
    trees: BTreeSet<PathBuf>,
    /// Besides sources and manifests.
    files: BTreeSet<PathBuf>,
    config_name: String,
}

pub(crate) struct Watcher {
    watcher: RecommendedWatcher,
    interests: Arc<Mutex<Interests>>,
}

impl Watcher {
    /// Calls `deliver` from another thread, until the watcher is dropped.
    pub(crate) fn new(
        config_name: String,
        deliver: impl Fn(Batch) + Send + 'static,
    ) -> notify::Result<Self> {
        let interests = Arc::new(Mutex::new(Interests { config_name, ..Interests::default() }));
        let (sender, events) = mpsc::channel();
        let (watcher, shared) = (notify::recommended_watcher(sender)?, Arc::clone(&interests));
        std::thread::spawn(move || {
            let (mut batch, mut started, mut latest) = (Batch::default(), None, Instant::now());
            loop {
                let deadline =
                    started.map(|started: Instant| (started + PATIENCE).min(latest + QUIET));
                let event = match deadline
                    .map(|deadline| deadline.checked_duration_since(Instant::now()))
                {
                    None => events.recv().map_err(Into::into),
                    Some(None) => Err(mpsc::RecvTimeoutError::Timeout),
                    Some(Some(left)) => events.recv_timeout(left),
                };
                match event {
                    Ok(event)
                        if shared
                            .lock()
                            .unwrap_or_else(PoisonError::into_inner)
                            .add(&event, &mut batch) =>
                    {
                        latest = Instant::now();
                        started.get_or_insert(latest);
                    }
                    Ok(_) => {}
                    Err(mpsc::RecvTimeoutError::Timeout) => {
                        (_, started) = (deliver(std::mem::take(&mut batch)), None)
                    }
                    Err(mpsc::RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        Ok(Self { watcher, interests })
    }

    /// Watches the trees at `roots` and the folders above them. Call it again after a sweeping
    /// batch, before reading the disk.
    pub(crate) fn watch_trees<'a>(
        &mut self,
        roots: impl IntoIterator<Item = &'a Path>,
    ) -> notify::Result<()> {
        // A folder of the same name may be a new one.
        let stale = std::mem::take(&mut self.interests().folders);
        stale.iter().for_each(|folder| _ = self.watcher.unwatch(folder));
        for root in roots {
            self.interests().trees.insert(root.to_owned());
            root.ancestors().skip(1).for_each(|above| _ = self.add(above));
            let mut pending = vec![root.to_owned()];
            while let Some(folder) = pending.pop() {
                self.add(&folder)?;
                let is_skipped =
                    |name: &[u8]| matches!(name, [b'.' | b'_', ..] | b"node_modules" | b"testdata");
                let entries = std::fs::read_dir(&folder).into_iter().flatten().flatten();
                let below =
                    entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
                pending.extend(
                    below
                        .filter(|entry| !is_skipped(entry.file_name().as_encoded_bytes()))
                        .map(|entry| entry.path()),
                );
            }
        }
        Ok(())
    }

    /// Also watches these folders and files. Says whether any folder is new, in which case a
    /// change in it may have been missed.
    pub(crate) fn watch_also<'a>(
        &mut self,
        folders: impl Iterator<Item = &'a Path>,
        files: &[PathBuf],
    ) -> notify::Result<bool> {
        self.interests().files.extend(files.iter().cloned());
        let mut is_new = false;
        for folder in
            folders.map(Path::to_owned).chain(files.iter().map(|file| file.with_file_name("")))
        {
            if self.add(&folder)? {
                is_new = true;
                self.interests().trees.insert(folder.clone());
                // It may be of another module, whose go.mod matters too.
                let module = folder.ancestors().find(|dir| dir.join("go.mod").is_file());
                module.into_iter().for_each(|module| _ = self.add(module));
            }
        }
        Ok(is_new)
    }

    fn interests(&self) -> std::sync::MutexGuard<'_, Interests> {
        self.interests.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&mut self, folder: &Path) -> notify::Result<bool> {
        if !self.interests().folders.insert(folder.to_owned()) {
            return Ok(false);
        }
        match self.watcher.watch(folder, RecursiveMode::NonRecursive) {
            // What cannot be listed cannot be loaded either, and the loader says so.
            Err(_) if std::fs::read_dir(folder).is_err() => Ok(false),
            watched => watched.map(|()| true),
        }
    }
}

pub(crate) fn is_source(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_code = path.extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own == *known));
    MANIFESTS.contains(&&*name) || (is_code && !name.starts_with(['.', '_']))
}

impl Interests {
    /// Says whether the event matters.
    fn add(&self, event: &notify::Result<Event>, batch: &mut Batch) -> bool {
        let Some(event) = event.as_ref().ok().filter(|event| !event.need_rescan()) else {
            batch.is_sweeping = true;
            return true;
        };
        if matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write))
        {
            return false;
        }
        let is_structural = matches!(
            event.kind,
            EventKind::Create(_)
                | EventKind::Remove(_)
                | EventKind::Modify(notify::event::ModifyKind::Name(_))
                | EventKind::Any
        );
        let mut matters = false;
        for path in &event.paths {
            let is_config = path.file_name().is_some_and(|name| *name == *self.config_name)
                || self.files.contains(path);
            let is_manifest =
                path.file_name().is_some_and(|name| MANIFESTS.iter().any(|known| name == *known));
            // Of the folders above a tree, only the settings matter.
            let is_inside = path.ancestors().skip(1).any(|dir| self.trees.contains(dir));
            let is_hidden = path
                .file_name()
                .is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.' | b'_', ..]));
            if is_structural
                && (self.folders.contains(path) || (is_inside && !is_hidden && path.is_dir()))
            {
                (batch.is_sweeping, matters) = (true, true);
            } else if is_config || is_manifest || (is_inside && is_source(path)) {
                matters = true;
                batch.paths.insert(path.clone());
            }
        }
        matters
    }
}
