//! Changes of files, and how a host takes them.

use std::collections::BTreeMap;
use std::ops;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::{Db, Text};

use super::{Host, Overlay, Settings, garbage_of};
use crate::HostError;
use crate::load::{Impact, is_go_file, same_header, same_uses_of_c};

/// Changes of several files that a [`Host`] [applies](Host::apply) as one: no snapshot sees some
/// without the others. Each method does what the host's method of that name does, in order.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Change {
    steps: Vec<(PathBuf, FileChange)>,
    refreshed: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
enum FileChange {
    Set(Arc<[u8]>),
    Open(Arc<[u8]>),
    Remove,
    Reset,
}

impl Change {
    /// A change of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a file these contents, whatever the disk says.
    pub fn set_file(self, path: impl AsRef<Path>, contents: impl Into<Arc<[u8]>>) -> Self {
        self.with(path, FileChange::Set(contents.into()))
    }

    /// Does the same for a file that is about to be typed into.
    pub fn open_file(self, path: impl AsRef<Path>, contents: impl Into<Arc<[u8]>>) -> Self {
        self.with(path, FileChange::Open(contents.into()))
    }

    /// Takes a file to be gone, whatever the disk says.
    pub fn remove_file(self, path: impl AsRef<Path>) -> Self {
        self.with(path, FileChange::Remove)
    }

    /// Goes back to what the disk says of a file.
    pub fn reset_file(self, path: impl AsRef<Path>) -> Self {
        self.with(path, FileChange::Reset)
    }

    /// Says that these files or folders may have changed on disk.
    pub fn refresh(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.refreshed.extend(paths.into_iter().map(|path| path.as_ref().to_owned()));
        self
    }

    fn with(mut self, path: impl AsRef<Path>, change: FileChange) -> Self {
        self.steps.push((path.as_ref().to_owned(), change));
        self
    }
}

/// What is to stand in for each file; `None` goes back to the disk.
type Overlays = BTreeMap<PathBuf, Option<Overlay>>;

impl Host {
    /// Makes all of a change, or none of it if it fails.
    pub fn apply(&mut self, change: Change) -> Result<(), HostError> {
        if self.later_targets.is_empty() {
            self.apply_to_own_target(change)
        } else {
            self.apply_to_all_targets(&change)
        }
    }

    pub(super) fn apply_to_own_target(&mut self, change: Change) -> Result<(), HostError> {
        let (mut overlays, mut opened) = (Overlays::new(), Vec::new());
        for (path, step) in change.steps {
            let path = self.absolute(path);
            let overlay = match step {
                FileChange::Set(text) => Some(Overlay::Text(text)),
                FileChange::Open(text) => {
                    opened.push(path.clone());
                    Some(Overlay::Text(text))
                }
                FileChange::Remove => Some(Overlay::Gone),
                FileChange::Reset => None,
            };
            overlays.insert(path, overlay);
        }
        let refreshed = change.refreshed.iter().map(|path| self.absolute(path));
        let impact = self.workspace.footprint.impact(refreshed);
        if let Impact::Paths(paths) = &impact {
            for path in paths.iter().filter(|&path| !self.settings.overlays.contains_key(path)) {
                overlays.entry(path.clone()).or_insert(None);
            }
        }
        self.change(overlays, matches!(impact, Impact::Paths(_)))?;
        if !opened.is_empty() {
            self.open.extend(opened);
            self.mark_open_files();
        }
        Ok(())
    }

    /// Gives a file these contents, whatever the disk says. It may be new, or a `go.mod`.
    pub fn set_file(
        &mut self,
        path: impl AsRef<Path>,
        contents: impl Into<Arc<[u8]>>,
    ) -> Result<(), HostError> {
        self.apply(Change::new().set_file(path, contents))
    }

    /// Like [`set_file`](Self::set_file), for a file that is about to be typed into. Its functions
    /// are checked once more, and from then on an edit of a body costs the same however large the
    /// package is.
    pub fn open_file(
        &mut self,
        path: impl AsRef<Path>,
        contents: impl Into<Arc<[u8]>>,
    ) -> Result<(), HostError> {
        self.apply(Change::new().open_file(path, contents))
    }

    /// Like [`set_file`](Self::set_file) for several files, all or none.
    pub fn set_files(
        &mut self,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<Arc<[u8]>>)>,
    ) -> Result<(), HostError> {
        let set = |change: Change, (path, contents)| change.set_file(path, contents);
        self.apply(files.into_iter().fold(Change::new(), set))
    }

    /// Replaces a range of bytes in a file, which then no longer follows the disk.
    pub fn edit_file(
        &mut self,
        path: impl AsRef<Path>,
        range: ops::Range<usize>,
        text: impl AsRef<[u8]>,
    ) -> Result<(), HostError> {
        let path = self.absolute(path);
        let old = match (self.settings.overlays.get(&path), self.workspace.file(&path)) {
            (Some(Overlay::Text(text)), _) => Some(Arc::clone(text)),
            (Some(Overlay::Gone), _) => None,
            (None, Some((_, file))) => Some(file.text.borrowed()),
            (None, None) => self.on_disk(&path).map(|text| text.borrowed()),
        };
        let Some(old) = old.filter(|old| old.get(range.clone()).is_some()) else {
            return Err(HostError::BadEdit { path, range });
        };
        self.set_file(path, [&old[..range.start], text.as_ref(), &old[range.end..]].concat())
    }

    /// Takes a file to be gone, whatever the disk says.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) -> Result<(), HostError> {
        self.apply(Change::new().remove_file(path))
    }

    /// Goes back to what the disk says of a file.
    pub fn reset_file(&mut self, path: impl AsRef<Path>) -> Result<(), HostError> {
        self.apply(Change::new().reset_file(path))
    }

    /// Says that these files or folders, and no others, may have changed on disk. It is cheaper
    /// than [`reload`](Self::reload) if they are Go files whose imports are the same, and nearly
    /// free if they cannot matter. A file may be named through any link.
    /// [`Snapshot::watched_paths`](crate::Snapshot::watched_paths) says where to look for changes.
    pub fn refresh(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), HostError> {
        self.apply(Change::new().refresh(paths))
    }

    fn change(&mut self, overlays: Overlays, may_keep_graph: bool) -> Result<(), HostError> {
        self.begin_change()?;
        let texts: Option<Vec<_>> = (overlays.iter())
            .map(|(path, overlay)| Some((path.clone(), self.text_in_same_graph(path, overlay)?)))
            .collect();
        let changed = Vec::from_iter(overlays.keys().cloned());
        let apply = |settings: &mut Settings| {
            for (path, overlay) in overlays {
                match overlay {
                    Some(overlay) => settings.overlays.insert(path, overlay),
                    None => settings.overlays.remove(&path),
                };
            }
        };
        if let Some(texts) = texts.filter(|_| may_keep_graph) {
            apply(Arc::make_mut(&mut self.settings));
            for (path, text) in texts {
                self.replace_text(path, text);
            }
        } else {
            let mut settings = Settings::clone(&self.settings);
            apply(&mut settings);
            if !(may_keep_graph && self.relink(&settings, &changed)) {
                return self.load(settings);
            }
            self.settings = Arc::new(settings);
            self.mark_open_files();
        }
        self.collect_garbage();
        Ok(())
    }

    /// The file's new text, if a load would give the same package graph with it.
    fn text_in_same_graph(&self, path: &Path, overlay: &Option<Overlay>) -> Option<Text> {
        let text = match overlay {
            Some(Overlay::Text(text)) => Text::new(Arc::clone(text), None),
            Some(Overlay::Gone) => return None,
            None => self.on_disk(path)?,
        };
        let has_problem = self.workspace.problems.iter().any(|one| one.range.file == *path);
        let is_same = match (self.workspace.file(path), self.settings.overlays.get(path)) {
            (Some((_, file)), _) => {
                let (old, new) = (file.text.bytes(), text.bytes());
                // A preamble may include any file that is not Go.
                let has_same_c = || is_go_file(path) && same_uses_of_c(old, new);
                same_header(old, new)
                    && !file.text.is_spoiled()
                    && (!self.workspace.types_c || has_same_c())
            }
            // The last load left it out, and would do so again.
            (None, Some(Overlay::Text(old))) => is_go_file(path) && same_header(old, text.bytes()),
            (None, _) => false,
        };
        (is_same && !has_problem).then_some(text)
    }

    fn replace_text(&mut self, path: PathBuf, text: Text) {
        let id = self.workspace.file_id(self.db.store(), &path);
        let Some((id, (package, file))) = id.zip(self.workspace.file(&path)) else { return };
        if file.text != text {
            self.garbage += garbage_of(&file.text, &text);
            self.db.retain(&self.workspace.packages[package]);
            id.set_text(&mut self.db, text.clone());
            Arc::make_mut(&mut self.workspace).set_text(&path, text);
            if let Some(reloader) = &mut self.reloader {
                reloader.note_edit(&path);
            }
            self.note_edit(path);
        }
    }

    pub(super) fn mark_open_files(&mut self) {
        self.open.retain(|path| self.settings.overlays.contains_key(path));
        for path in &self.open {
            if let Some(file) = self.workspace.file_id(self.db.store(), path) {
                file.open(&mut self.db);
            }
        }
    }

    fn on_disk(&self, path: &Path) -> Option<Text> {
        self.settings.loader.reader()(path).ok()
    }
}
