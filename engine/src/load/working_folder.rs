//! What a relative path starts from.
//!
//! The system gives the working folder by its real path. The go command takes `$PWD` instead, which
//! keeps the links that the shell went through, and so may find another `go.work` above it. We take
//! `$PWD` only where it makes a difference, so that paths otherwise agree with `std::path::absolute`.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use super::file_system::{FileSystem, Overlay, absolute};

/// `path` without `.` and `..`, from the real working folder. The disk is not asked about `path`.
pub(crate) fn absolute_path(path: &Path) -> PathBuf {
    let whole = std::path::absolute(Path::new(".").join(path));
    absolute(whole.as_deref().unwrap_or(path), "")
}

/// The folder `dir` as a load spells it, if `$PWD` has this value.
pub(super) fn starting_folder(dir: &Path, pwd: Option<&OsStr>) -> PathBuf {
    let real = absolute_path(dir);
    // `..` leaves the real folder, and not the link.
    let stays_below =
        dir.components().all(|part| matches!(part, Component::CurDir | Component::Normal(_)));
    let Some(pwd) = pwd.map(Path::new).filter(|pwd| stays_below && pwd.is_absolute()) else {
        return real;
    };
    let logical = absolute(pwd, dir);
    let is_current = || absolute(pwd, "").canonicalize().ok() == Path::new(".").canonicalize().ok();
    if logical != real && is_current() && finds_other_modules(&logical, &real) {
        logical
    } else {
        real
    }
}

fn finds_other_modules(logical: &Path, real: &Path) -> bool {
    let disk = FileSystem::new(Overlay::new());
    let is_same = |a: &Path, b: &Path| a.canonicalize().ok() == b.canonicalize().ok();
    ["go.work", "go.mod"].into_iter().any(|name| {
        match (disk.find_upwards(logical, name), disk.find_upwards(real, name)) {
            // A `go.work` above the real folder is not meant, if the link itself leads to a module.
            (None, found) => found.is_some() && disk.find_upwards(logical, "go.mod").is_some(),
            (Some(_), None) => true,
            (Some(seen), Some(found)) => {
                let leads_up = || {
                    let text = disk.read(&seen).unwrap_or_default();
                    memchr::memmem::find(&text, b"..").is_some()
                };
                let has_other_parent =
                    !is_same(&absolute(&seen, "../.."), &absolute(&found, "../.."));
                !is_same(&seen, &found) || (has_other_parent && leads_up())
            }
        }
    })
}
