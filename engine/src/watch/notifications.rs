//! The system's watches, one for each folder. A folder that gets none is polled.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{ErrorKind, Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

pub(super) enum Notification {
    /// `is_structural` says that the entries came or went.
    Paths { paths: Vec<PathBuf>, is_structural: bool },
    /// Some were lost, so anything may have changed.
    Overflow,
}

impl Notification {
    /// `None` for mere reading.
    fn of(event: notify::Result<Event>) -> Option<Self> {
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            return Some(Self::Overflow);
        };
        let is_structural = match event.kind {
            EventKind::Access(AccessKind::Close(AccessMode::Write)) => false,
            EventKind::Access(_) => return None,
            EventKind::Modify(kind) => matches!(kind, ModifyKind::Name(_)),
            _ => true,
        };
        Some(Self::Paths { paths: event.paths, is_structural })
    }
}

pub(super) struct Watches {
    /// Or why there is none.
    system: Result<RecommendedWatcher, String>,
    limit: usize,
    /// The real path of each watched folder. The system has one watch for all its spellings.
    real_paths: BTreeMap<PathBuf, PathBuf>,
    spellings: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
    /// Real paths whose watches are to be removed.
    obsolete: Vec<PathBuf>,
}

/// What an update of the watches has done.
#[derive(Default)]
pub(super) struct Update {
    pub(super) added: Vec<PathBuf>,
    /// Why some folders have no watch.
    pub(super) refusal: Option<String>,
}

impl Watches {
    pub(super) fn new(limit: usize, deliver: impl Fn(Notification) + Send + 'static) -> Self {
        let system = notify::recommended_watcher(move |event| {
            if let Some(notification) = Notification::of(event) {
                deliver(notification);
            }
        });
        Self {
            system: system.map_err(|error| with_remedy(&error.to_string(), "max_user_instances")),
            limit,
            real_paths: BTreeMap::new(),
            spellings: BTreeMap::new(),
            obsolete: Vec::new(),
        }
    }

    pub(super) fn has(&self, dir: &Path) -> bool {
        self.real_paths.contains_key(dir)
    }

    /// The names under which a path in a notification is watched.
    pub(super) fn spellings_of(&self, real: &Path) -> Vec<PathBuf> {
        let mut all = Vec::from_iter(self.spellings.get(real).into_iter().flatten().cloned());
        if let Some((dir, name)) = real.parent().zip(real.file_name()) {
            all.extend(self.spellings.get(dir).into_iter().flatten().map(|dir| dir.join(name)));
        }
        all
    }

    /// Gives up the watches at `dir` and below it, and says whether there were any.
    pub(super) fn forget_below(&mut self, dir: &Path) -> bool {
        let below = self.real_paths.range(dir.to_owned()..).map(|(own, _)| own);
        let below = Vec::from_iter(below.take_while(|own| own.starts_with(dir)).cloned());
        below.iter().for_each(|dir| self.forget(dir));
        !below.is_empty()
    }

    fn forget(&mut self, dir: &Path) {
        let Some(real) = self.real_paths.remove(dir) else { return };
        let others = self.spellings.entry(real.clone()).or_default();
        others.remove(dir);
        if others.is_empty() {
            self.spellings.remove(&real);
            self.obsolete.push(real);
        }
    }

    /// Adds and removes watches all at once, since on macOS each change restarts the stream.
    pub(super) fn update(&mut self, wanted: &BTreeSet<PathBuf>) -> Update {
        let unwanted = self.real_paths.keys().filter(|&dir| !wanted.contains(dir));
        for dir in Vec::from_iter(unwanted.cloned()) {
            self.forget(&dir);
        }
        let missing = Vec::from_iter(wanted.iter().filter(|dir| !self.has(dir)));
        let mut update = Update::default();
        let mut system = match &mut self.system {
            _ if missing.is_empty() && self.obsolete.is_empty() => return update,
            Ok(system) => system.paths_mut(),
            Err(why) => return Update { refusal: Some(why.clone()), ..update },
        };
        for real in self.obsolete.drain(..) {
            // The watch of a deleted folder is gone already.
            _ = system.remove(&real);
        }
        for dir in missing {
            let Ok(real) = dir.canonicalize() else { continue };
            let outcome = if self.spellings.len() < self.limit {
                system.add(&real, RecursiveMode::NonRecursive)
            } else {
                Err(notify::Error::new(ErrorKind::MaxFilesWatch))
            };
            match outcome.map_err(|error| error.kind) {
                Ok(()) => {
                    self.spellings.entry(real.clone()).or_default().insert(dir.clone());
                    self.real_paths.insert(dir.clone(), real);
                    update.added.push(dir.clone());
                }
                Err(ErrorKind::MaxFilesWatch) => {
                    let why = format!(
                        "the limit on file watches is reached, and {} are needed",
                        wanted.len()
                    );
                    update.refusal = Some(with_remedy(&why, "max_user_watches"));
                    break;
                }
                // The folder has gone or cannot be read. Polling finds when that changes.
                Err(_) => {}
            }
        }
        if let Err(error) = system.commit() {
            self.real_paths.clear();
            self.spellings.clear();
            update.refusal = Some(error.to_string());
        }
        update
    }
}

fn with_remedy(why: &str, setting: &str) -> String {
    if cfg!(target_os = "linux") {
        format!("{why}; raise fs.inotify.{setting} with sysctl")
    } else {
        why.to_owned()
    }
}
