//! Through a symbolic link, a folder has several paths. The server picks one for each.

use std::path::{Path, PathBuf};

/// `path` without links, as far as it exists.
pub(super) fn real(path: &Path) -> PathBuf {
    let resolve =
        |above: &Path| Some(joined(&above.canonicalize().ok()?, path.strip_prefix(above).ok()?));
    path.ancestors().find_map(resolve).unwrap_or_else(|| path.to_owned())
}

/// `dir` as it is reached from the first of `roots` that holds it.
pub(super) fn through(roots: &[PathBuf], dir: &Path) -> Option<PathBuf> {
    let dir = real(dir);
    roots.iter().find_map(|root| Some(joined(root, dir.strip_prefix(real(root)).ok()?)))
}

/// Each folder once, and an inner one spelled through the outer.
pub(super) fn distinct(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut outermost_first = folders.to_vec();
    outermost_first.sort_by_cached_key(|folder| real(folder).components().count());
    let mut roots = Vec::new();
    for folder in folders {
        let root = through(&outermost_first, folder).unwrap_or_else(|| folder.clone());
        if !roots.contains(&root) {
            roots.push(root);
        }
    }
    roots
}

/// Unlike `Path::join`, it leaves no separator at the end.
fn joined(base: &Path, rest: &Path) -> PathBuf {
    base.components().chain(rest.components()).collect()
}
