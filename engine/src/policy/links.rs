//! Relating a file to a folder when one of them is named through a symbolic link.

use std::path::{Component, Path, PathBuf};

/// The way from `dir` to `file`. Of the paths as given and as the disk resolves them, it takes
/// those with the fewest steps up. A file that is itself a link keeps its own name and folder.
pub(super) fn relative(dir: &Path, file: &Path) -> PathBuf {
    if let Ok(below) = file.strip_prefix(dir) {
        return below.to_owned();
    }
    let real_dir = dir.canonicalize().unwrap_or_else(|_| dir.to_owned());
    let resolve = |(folder, name): (&Path, _)| {
        Some(folder.canonicalize().ok()?.join::<&std::ffi::OsStr>(name))
    };
    let real_file = file.parent().zip(file.file_name()).and_then(resolve);
    let ways = [(dir, file), (&real_dir, file), (&real_dir, real_file.as_deref().unwrap_or(file))];
    let ways = ways.map(|(dir, file)| as_spelled(dir, file));
    ways.into_iter().min_by_key(|way| steps_up(way)).unwrap_or_default()
}

pub(super) fn steps_up(way: &Path) -> usize {
    way.components().take_while(|step| *step == Component::ParentDir).count()
}

fn as_spelled(dir: &Path, file: &Path) -> PathBuf {
    let shared = dir.iter().zip(file).take_while(|(a, b)| a == b).count();
    let up = dir.iter().skip(shared).map(|_| Component::ParentDir.as_os_str());
    up.chain(file.iter().skip(shared)).collect()
}
