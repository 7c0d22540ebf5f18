//! The files and folders, present or absent, that a load has looked at.
//!
//! A link gives a file a second name, and a change may be reported under either. Links are
//! followed only when somebody asks, since a single run of the command never does.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file_system::is_input_name;

/// Linux gives up after as many links in one path.
const MAX_LINKS: usize = 40;

/// What a load depends on. Of a folder that is its entries, and of a file its contents.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footprint {
    paths: Vec<PathBuf>,
    /// The folders in which a file of any name matters, because `//go:embed` may take it.
    embedded_folders: FxHashSet<PathBuf>,
    /// Another program found the packages, and nobody knows what that has read.
    pub(super) is_partial: bool,
    /// The files that `-overlay` replaces, of which only a load knows the contents.
    pub(super) replaced: Vec<PathBuf>,
    index: OnceLock<Index>,
}

/// What changes on disk mean for a load.
pub(crate) enum Impact {
    /// The paths that can matter, spelled as the load spells them.
    Paths(Vec<PathBuf>),
    /// Paths may mean other files now, as when a link has come, gone or changed.
    Everything,
}

#[derive(Clone, Debug, Default)]
struct Index {
    /// The paths that the load used.
    used: FxHashSet<PathBuf>,
    /// Those, the links on the way to them, and the targets of the links.
    watched: BTreeSet<PathBuf>,
    /// Where the links really are.
    links: FxHashSet<PathBuf>,
    /// For a real path, the other spellings under which the load used it.
    spellings: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl Footprint {
    pub(super) fn new(paths: Vec<PathBuf>, embedded_folders: FxHashSet<PathBuf>) -> Self {
        Self { paths, embedded_folders, ..Self::default() }
    }

    pub(crate) fn extend(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.paths.extend(paths);
        self.index.take();
    }

    /// Whether `later` has looked at nothing new.
    pub(crate) fn contains(&self, later: &Self) -> bool {
        later.paths.iter().all(|path| self.index().used.contains(path))
            && later.embedded_folders.is_subset(&self.embedded_folders)
    }

    /// Adds what a later load has looked at, with work only for the paths that are new.
    pub(crate) fn absorb(&mut self, later: Self) {
        let mut index = self.index.take().unwrap_or_else(|| Index::default().with(&self.paths));
        let mut paths = later.paths;
        paths.retain(|path| !index.used.contains(path));
        index = index.with(&paths);
        self.paths.extend(paths);
        self.embedded_folders.extend(later.embedded_folders);
        self.index = index.into();
    }

    /// Sorted, and each once.
    pub(crate) fn watched(&self) -> impl Iterator<Item = &Path> {
        self.index().watched.iter().map(PathBuf::as_path)
    }

    pub(crate) fn embedded_folders(&self) -> impl Iterator<Item = &Path> {
        self.embedded_folders.iter().map(PathBuf::as_path)
    }

    /// What follows if the absolute paths `changed`, and no others, have changed.
    pub(crate) fn impact(&self, changed: impl IntoIterator<Item = PathBuf>) -> Impact {
        let mut links = Links::default();
        let mut paths = BTreeSet::new();
        for path in changed {
            // An edit in memory reports no path, and should not wait for the index.
            let index = self.index();
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
                paths.insert(path);
                continue;
            };
            let real_folder = links.real_path(folder);
            let real = real_folder.join(name);
            if index.links.contains(&real) || self.replaced.contains(&path) {
                return Impact::Everything;
            }
            let mut spellings = index.spellings.get(&real).cloned().unwrap_or_default();
            let folders = index.spellings.get(&real_folder).into_iter().flatten();
            spellings.extend(folders.map(|folder| folder.join(name)));
            for own in [&real, &path] {
                if index.is_used_or_listed(own) {
                    spellings.push(own.clone());
                }
            }
            if spellings.is_empty() {
                spellings.extend([real.clone(), path]);
            }
            spellings.retain(|path| self.is_affected_by(path));
            if !spellings.is_empty() && real.is_symlink() {
                return Impact::Everything;
            }
            paths.extend(spellings);
        }
        Impact::Paths(paths.into_iter().collect())
    }

    fn is_affected_by(&self, path: &Path) -> bool {
        let from_here = (Bound::Included(path), Bound::Unbounded);
        let next_watched = self.index().watched.range::<Path, _>(from_here).next();
        self.is_partial
            || path.file_name().is_none_or(is_input_name)
            || next_watched.is_some_and(|watched| watched.starts_with(path))
            || path.ancestors().any(|folder| self.embedded_folders.contains(folder))
            || path.is_dir()
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::default().with(&self.paths))
    }
}

impl Index {
    fn with(mut self, paths: &[PathBuf]) -> Self {
        let mut links = Links::default();
        for path in paths {
            if self.used.insert(path.clone()) {
                let real = links.real_path(path);
                if real != *path {
                    self.spellings.entry(real).or_default().push(path.clone());
                }
                self.watched.insert(path.clone());
            }
        }
        for (link, target) in links.crossed {
            self.watched.extend([link.clone(), target]);
            self.links.insert(link);
        }
        self
    }

    fn is_used_or_listed(&self, path: &Path) -> bool {
        path.ancestors().take(2).any(|path| self.used.contains(path))
    }
}

/// Follows links, also those that lead nowhere yet. Each folder is looked at once.
#[derive(Default)]
struct Links {
    real_paths: FxHashMap<PathBuf, PathBuf>,
    /// Where each link that was followed really is, and where it ends.
    crossed: BTreeMap<PathBuf, PathBuf>,
}

impl Links {
    fn real_path(&mut self, path: &Path) -> PathBuf {
        let mut budget = MAX_LINKS;
        let known = path.ancestors().find_map(|above| self.real_paths.get_key_value(above));
        let (mut spelled, mut real) =
            known.map(|(spelled, real)| (spelled.clone(), real.clone())).unwrap_or_default();
        for component in path.components().skip(spelled.components().count()) {
            spelled.push(component);
            real = self.step(real, component, &mut budget);
            self.real_paths.insert(spelled.clone(), real.clone());
        }
        real
    }

    /// The real path that one more component leads to from the real path `from`.
    fn step(&mut self, mut from: PathBuf, component: Component<'_>, budget: &mut usize) -> PathBuf {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = from.pop(),
            Component::Prefix(_) | Component::RootDir => from.push(component),
            Component::Normal(name) => {
                let next = from.join(name);
                let Some(written) = next.read_link().ok().filter(|_| *budget > 0) else {
                    return next;
                };
                *budget -= 1;
                for component in written.components() {
                    from = self.step(from, component, budget);
                }
                self.crossed.insert(next, from.clone());
            }
        }
        from
    }
}
