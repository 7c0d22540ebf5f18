//! Package patterns as text, and the walk of a folder tree that a wildcard stands for.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::file_system::{EntryKind, FileSystem};
use super::import_path;
use super::resolve::Tree;

const WILDCARD: &str = "...";

/// Whether the pattern names folders rather than import paths.
pub(super) fn is_folder_pattern(pattern: &str) -> bool {
    import_path::is_relative(pattern) || Path::new(pattern).is_absolute()
}

/// Splits before the element with the first wildcard: `a/b.../c` gives `a/` and `b.../c`.
pub(super) fn split_at_wildcard(pattern: &str) -> Option<(&str, &str)> {
    let literal = &pattern[..pattern.find(WILDCARD)?];
    Some(pattern.split_at(literal.rfind('/').map_or(0, |slash| slash + 1)))
}

/// Whether wildcards pass over a folder of this name.
pub(super) fn is_hidden(name: &str) -> bool {
    name.starts_with(['.', '_']) || name == "testdata"
}

/// A set of slash-separated paths.
#[derive(Clone, Copy)]
pub(super) enum Glob<'a> {
    /// `...` stands for any text that does not lead into a `vendor` folder.
    Pattern(&'a str),
    /// Vendored packages too, except those of `cmd`, which is a tree of its own.
    Standard,
    Everything,
}

impl Glob<'_> {
    fn matches(self, path: &str) -> bool {
        let Self::Pattern(pattern) = self else { return true };
        let matches = |pattern: &str| {
            let (wanted, found) = (split_at_vendors(pattern), split_at_vendors(path));
            wanted.len() == found.len() && wanted.iter().zip(&found).all(|(w, f)| fits(w, f))
        };
        matches(pattern) || pattern.strip_suffix("/...").is_some_and(matches)
    }

    /// Whether `path` or anything below it could match.
    pub(super) fn reaches(self, path: &str) -> bool {
        match self {
            Self::Pattern(pattern) => {
                let literal = pattern.split_once(WILDCARD).map_or(pattern, |(literal, _)| literal);
                (path.starts_with(literal) || import_path::below(literal, path).is_some())
                    && path.rsplit('/').skip(1).filter(|&element| element == "vendor").count()
                        <= pattern.matches("vendor").count()
            }
            Self::Standard => path != "cmd",
            Self::Everything => true,
        }
    }
}

/// The stretches of `path` between `vendor` elements. A last element is a package, not a divider.
fn split_at_vendors(path: &str) -> Vec<String> {
    let elements: Vec<_> = path.split('/').collect();
    let mut stretches = vec![Vec::new()];
    for (at, &element) in elements.iter().enumerate() {
        match stretches.last_mut() {
            Some(last) if element != "vendor" || at + 1 == elements.len() => last.push(element),
            _ => stretches.push(Vec::new()),
        }
    }
    stretches.iter().map(|stretch| stretch.join("/")).collect()
}

fn fits(pattern: &str, text: &str) -> bool {
    let mut literals = pattern.split(WILDCARD);
    let Some(rest) = text.strip_prefix(literals.next().unwrap_or_default()) else { return false };
    let literals: Vec<_> = literals.collect();
    let Some((last, middle)) = literals.split_last() else { return rest.is_empty() };
    let rest = middle.iter().try_fold(rest, |rest, literal| Some(rest.split_once(literal)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}

impl Tree {
    /// Whether an `ignore` directive covers `dir`: `./x` at the module's root, `x` at any depth.
    fn ignores(&self, dir: &Path) -> bool {
        if self.ignores.is_empty() {
            return false;
        }
        let Some(path) = import_path::of_folder(&self.dir, dir) else { return false };
        let path = format!("/{path}/");
        let enclosed =
            |ignored: &str| format!("/{}/", ignored.trim_matches('/')).replace("//", "/");
        self.ignores.iter().any(|ignored| match ignored.strip_prefix("./") {
            Some(anchored) => path.starts_with(&enclosed(anchored)),
            None => path.contains(&enclosed(ignored)),
        })
    }

    /// The folders from `start` down that have Go files or cannot be listed, and whose paths match.
    /// `start` has the path `name`.
    pub(super) fn walk(
        &self,
        files: &FileSystem,
        start: &Path,
        name: &str,
        glob: Glob<'_>,
    ) -> Vec<(String, PathBuf)> {
        let visit = |(path, dir): (String, PathBuf)| {
            if !glob.reaches(&path) || self.ignores(&dir) {
                return None;
            }
            let listing = files.list(&dir);
            if self.is_module && dir != start && listing.has_file("go.mod") {
                return None;
            }
            let folders = listing.entries.iter().filter(|entry| entry.kind == EntryKind::Folder);
            let below = folders.filter_map(|entry| {
                let name = entry.name.to_string_lossy();
                (!is_hidden(&name))
                    .then(|| (import_path::join(&path, &name), dir.join(&entry.name)))
            });
            let below: Vec<_> = below.collect();
            let is_match =
                (listing.has_go_files() || listing.error.is_some()) && glob.matches(&path);
            Some((is_match.then_some((path, dir)), below))
        };
        let mut found = Vec::new();
        let mut level = vec![(name.to_owned(), start.to_owned())];
        while !level.is_empty() {
            let (matches, below): (Vec<_>, Vec<_>) =
                level.into_par_iter().filter_map(visit).unzip();
            found.extend(matches.into_iter().flatten());
            level = below.into_iter().flatten().collect();
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::Glob;

    #[test]
    fn wildcards_match_any_text_but_a_vendor_folder() {
        for (pattern, path, expected) in [
            ("net/...", "net", true),
            ("net/...", "net/http/pprof", true),
            ("net/...", "netchan", false),
            ("net...", "netchan", true),
            ("a/.../c", "a/b/b/c", true),
            ("a/.../c", "a/c", false),
            ("...", "", true),
            ("a/...", "a/vendor", true),
            ("a/...", "a/vendor/b", false),
            ("a/vendor/...", "a/vendor/b", true),
            ("a/vendor/...", "a/vendor/b/vendor/c", false),
        ] {
            assert_eq!(Glob::Pattern(pattern).matches(path), expected, "{pattern} on {path}");
        }
    }
}
