//! Import paths as text. A path that passes [`is_valid`] stays inside the folder it is joined to.

use std::path::{Path, PathBuf};

pub(super) fn is_valid(path: &str) -> bool {
    let allowed = |c: char| {
        c.is_ascii_alphanumeric() || "-._~+".contains(c) || (!c.is_ascii() && c.is_alphanumeric())
    };
    let is_element = |name: &str| !name.is_empty() && !name.ends_with('.');
    !path.starts_with('-') && path.split('/').all(|e| is_element(e) && e.chars().all(allowed))
}

pub(super) fn is_relative(path: &str) -> bool {
    matches!(path.split('/').next(), Some("." | ".."))
}

/// Whether the path could belong to the toolchain: its first element is not a host name.
pub(super) fn looks_standard(path: &str) -> bool {
    !path.split('/').next().is_some_and(|first| first.contains('.'))
}

/// What follows `prefix` in `path`, if `prefix` is made of whole elements.
pub(super) fn below<'a>(path: &'a str, prefix: &str) -> Option<&'a str> {
    let rest = path.strip_prefix(prefix)?;
    if rest.is_empty() || prefix.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
}

/// Every way to split `path` into a non-empty prefix and a rest, longest prefix first.
pub(super) fn splits(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let inner = path.rmatch_indices('/').map(|(at, _)| (&path[..at], &path[at + 1..]));
    std::iter::once((path, "")).chain(inner)
}

pub(super) fn join(prefix: &str, rest: &str) -> String {
    let separator = if prefix.is_empty() || rest.is_empty() { "" } else { "/" };
    [prefix, separator, rest].concat()
}

/// The folder that lies at the slash-separated `rest` below `root`.
pub(super) fn folder(root: &Path, rest: &str) -> PathBuf {
    let mut dir = root.to_owned();
    dir.extend(rest.split('/').filter(|element| !element.is_empty()));
    dir
}

/// The slash-separated way from `root` down to `dir`.
pub(super) fn of_folder(root: &Path, dir: &Path) -> Option<String> {
    let elements = dir.strip_prefix(root).ok()?.iter().map(|name| name.to_string_lossy());
    Some(elements.collect::<Vec<_>>().join("/"))
}

/// What precedes the last `internal` element, and how many elements start there.
pub(super) fn internal_parent(path: &str) -> Option<(&str, usize)> {
    let depth = path.rsplit('/').position(|element| element == "internal")? + 1;
    Some((splits(path).nth(depth).map_or("", |(parent, _)| parent), depth))
}
