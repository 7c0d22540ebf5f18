//! The state of all that is watched. Every change is found by comparing the disk with it, whether a
//! notification or a timer says where to look.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::WatchList;
use super::list::{is_hidden, is_source};
use super::state::{FolderState, PathState, may_have_changed};

#[derive(Default)]
pub(super) struct Survey {
    list: WatchList,
    folders: BTreeMap<PathBuf, FolderState>,
    paths: BTreeMap<PathBuf, PathState>,
    /// The last of the folders that were checked in turn.
    last_checked: PathBuf,
    /// The changes that are yet to be delivered.
    pub(super) changed: BTreeSet<PathBuf>,
    /// The folders that were replaced by others, which need new watches.
    pub(super) replaced: Vec<PathBuf>,
    /// [`Self::folders_to_watch`] may have a new answer.
    pub(super) has_new_shape: bool,
}

impl Survey {
    /// What is new to the list was read at some time after `since`, and counts as changed if it may
    /// have been written after that moment.
    pub(super) fn follow(&mut self, list: WatchList, since: SystemTime) {
        let old = std::mem::replace(&mut self.list, list);
        let new = &self.list;
        let mut differing = BTreeSet::new();
        for (old, new) in [(&old.trees, &new.trees), (&old.paths, &new.paths)] {
            differing.extend(old.symmetric_difference(new).cloned());
        }
        for path in differing {
            if !self.list.paths.contains(&path) {
                self.paths.remove(&path);
            } else if !self.paths.contains_key(&path) {
                self.paths.insert(path.clone(), PathState::read(&path, None).0);
                if may_have_changed(&path, since) {
                    self.changed.insert(path.clone());
                }
            }
            self.scan(&path, Some(since));
            self.has_new_shape = true;
        }
    }

    /// Whether a notification about `path` is worth a look. `is_structural` says that the entry
    /// came or went.
    pub(super) fn is_concerned(&self, path: &Path, is_structural: bool) -> bool {
        let is_entry = |(dir, name): (&Path, _)| {
            self.folders.contains_key(dir)
                && (is_source(name) || (is_structural && !is_hidden(name)))
        };
        self.paths.contains_key(path)
            || self.folders.contains_key(path)
            || path.parent().zip(path.file_name()).is_some_and(is_entry)
    }

    /// Looks at the paths that notifications have named.
    pub(super) fn look_at(&mut self, paths: BTreeSet<PathBuf>) {
        let mut folders = BTreeSet::new();
        for path in paths {
            let parent = path.parent().filter(|&dir| self.folders.contains_key(dir));
            let below = self.folders.range(path.clone()..).map(|(dir, _)| dir);
            folders.extend(below.take_while(|dir| dir.starts_with(&path)).cloned());
            folders.extend(parent.map(Path::to_owned));
            // A file that was written and then restored may have been read in between.
            let is_listed = self.paths.get(&path).is_some_and(|state| state.is_file());
            if is_listed || (parent.is_some() && path.file_name().is_some_and(is_source)) {
                self.changed.insert(path);
            }
        }
        for dir in folders {
            self.scan(&dir, None);
        }
    }

    /// Looks at what can change without a notification: the single paths, links, and the sources
    /// in folders that have no watch.
    pub(super) fn poll_sources(&mut self, is_watched: impl Fn(&Path) -> bool) {
        let mut to_scan = Vec::new();
        // A folder has its turn among the folders.
        for (path, state) in self.paths.iter_mut().filter(|(_, state)| **state != PathState::Folder)
        {
            let (new, differs) = PathState::read(path, Some(*state));
            if differs {
                self.changed.insert(path.clone());
                self.has_new_shape |= new.is_file() != state.is_file();
                to_scan.push(path.clone());
            }
            *state = new;
        }
        for (dir, folder) in &self.folders {
            if folder.has_links || (!folder.sources.is_empty() && !is_watched(dir)) {
                to_scan.push(dir.clone());
            }
        }
        for dir in to_scan {
            self.scan(&dir, None);
        }
    }

    /// Checks the next `count` folders for entries that came or went.
    pub(super) fn poll_folders(&mut self, count: usize) {
        let last = &*self.last_checked;
        let after = self.folders.range::<Path, _>((Bound::Excluded(last), Bound::Unbounded));
        let before = self.folders.range::<Path, _>((Bound::Unbounded, Bound::Included(last)));
        let due = Vec::from_iter(after.chain(before).take(count));
        let outdated = due.iter().filter(|(dir, folder)| folder.is_outdated(dir));
        let outdated = Vec::from_iter(outdated.map(|&(dir, _)| dir.clone()));
        self.last_checked = due.last().map(|&(dir, _)| dir.clone()).unwrap_or_default();
        for dir in outdated {
            self.scan(&dir, None);
        }
    }

    /// The folders that deserve one of the system's watches: those with sources, those on the way
    /// to them, and those of the single files.
    pub(super) fn folders_to_watch(&self) -> BTreeSet<PathBuf> {
        let mut wanted = BTreeSet::new();
        for (dir, folder) in &self.folders {
            if !folder.sources.is_empty()
                || (folder.identity.is_some() && self.list.trees.contains(dir))
            {
                for dir in dir.ancestors().take_while(|&dir| self.folders.contains_key(dir)) {
                    if !wanted.insert(dir.to_owned()) {
                        break;
                    }
                }
            }
        }
        let files = self.paths.iter().filter(|(_, state)| state.is_file());
        wanted.extend(files.filter_map(|(file, _)| file.parent()).map(Path::to_owned));
        wanted
    }

    /// Reads `start` again, and the folders below it that came or went. With `since`, the list
    /// has changed rather than the disk.
    pub(super) fn scan(&mut self, start: &Path, since: Option<SystemTime>) {
        let mut pending = vec![start.to_owned()];
        while let Some(dir) = pending.pop() {
            let is_in_tree = self.is_in_tree(&dir);
            let is_wanted = is_in_tree || self.paths.get(&dir) == Some(&PathState::Folder);
            let known = self.folders.remove(&dir);
            let is_new = known.is_none();
            let old = known.unwrap_or_default();
            let (new, differing) = if is_wanted {
                FolderState::read(&dir, is_in_tree, &old)
            } else {
                (FolderState::default(), old.sources.keys().cloned().collect())
            };
            let sources = differing.into_iter().map(|name| dir.join(name));
            match since {
                Some(_) if !is_wanted => {}
                Some(since) if is_new => {
                    let all = sources.chain([dir.clone()]);
                    self.changed.extend(all.filter(|path| may_have_changed(path, since)));
                }
                _ => {
                    self.changed.extend(sources);
                    self.compare_listed_folder(&dir, &old, &new);
                }
            }
            let is_replaced = old.identity.is_some() && old.identity != new.identity;
            if is_replaced {
                self.replaced.push(dir.clone());
            }
            let below = match (old.is_in_tree, is_in_tree) {
                (false, false) => BTreeSet::new(),
                (true, true) if !is_replaced => &old.subfolders ^ &new.subfolders,
                _ => &old.subfolders | &new.subfolders,
            };
            pending.extend(below.into_iter().map(|name| dir.join(name)));
            self.has_new_shape |= is_replaced || old.sources.is_empty() != new.sources.is_empty();
            if is_wanted {
                self.folders.insert(dir, new);
            }
        }
    }

    /// Notes what has changed, besides the sources, in a folder that a load has looked at.
    fn compare_listed_folder(&mut self, dir: &Path, old: &FolderState, new: &FolderState) {
        let Some(state) = self.paths.get_mut(dir).filter(|state| **state == PathState::Folder)
        else {
            return;
        };
        if new.identity.is_none() {
            *state = PathState::Absent;
        }
        let has_other_entries = self.list.embedded.contains(dir) && old.names != new.names;
        // In a tree, a new folder counts only once it has sources.
        let has_new_folder = !new.is_in_tree && !new.subfolders.is_subset(&old.subfolders);
        if old.identity != new.identity
            || new.identity.is_none()
            || has_other_entries
            || has_new_folder
        {
            self.changed.insert(dir.to_owned());
        }
    }

    fn is_in_tree(&self, dir: &Path) -> bool {
        let is_entered = |(parent, name): (&Path, &OsStr)| {
            let above = self.folders.get(parent);
            above.is_some_and(|above| above.is_in_tree && above.subfolders.contains(name))
        };
        self.list.trees.contains(dir) || dir.parent().zip(dir.file_name()).is_some_and(is_entered)
    }
}
