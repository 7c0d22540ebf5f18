//! Showing paths as seen from the folder that a run starts in.

use std::io;
use std::path::{Component, Path, PathBuf};

use gosift_engine::Range;

use super::printable;

pub(crate) struct Folder {
    /// Absolute, and with its links kept, which is how the loader spells the files below it.
    pub(crate) given: PathBuf,
    real: PathBuf,
}

impl Folder {
    /// `dir`, or else the current folder.
    pub(crate) fn new(dir: Option<&Path>) -> io::Result<Self> {
        let given =
            without_dots(&std::path::absolute(Path::new(".").join(dir.unwrap_or("".as_ref())))?);
        Ok(Self { real: given.canonicalize().unwrap_or_else(|_| given.clone()), given })
    }

    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        without_dots(&self.given.join(path))
    }

    /// `file:line:column`, as any `//line` directive has it.
    pub(crate) fn position(&self, range: &Range) -> String {
        position(range, |file| self.short_path(file))
    }

    /// Relative, if that is shorter.
    pub(crate) fn short_path(&self, path: &Path) -> String {
        // `..` leads up from where a link ends, so only the real path can be climbed.
        let climbed = || {
            self.real.ancestors().enumerate().find_map(|(steps, ancestor)| {
                let up: PathBuf = std::iter::repeat_n(Component::ParentDir, steps).collect();
                ancestor.parent().and(Some(up.join(path.strip_prefix(ancestor).ok()?)))
            })
        };
        let relative = path.strip_prefix(&self.given).ok().map(Path::to_owned).or_else(climbed);
        let is_shorter =
            |short: &&Path| (1..path.as_os_str().len()).contains(&short.as_os_str().len());
        printable(&relative.as_deref().filter(is_shorter).unwrap_or(path).to_string_lossy())
            .into_owned()
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = clean.pop(),
            _ => clean.push(part),
        }
    }
    clean
}

/// The start of a range, with its file as `spell` has it.
pub(crate) fn position(range: &Range, spell: impl Fn(&Path) -> String) -> String {
    let (file, line, column) = match &range.restated {
        Some(restated) => (&restated.file, restated.line, restated.column),
        None => (&range.file, range.start.line, Some(range.start.column)),
    };
    format!(
        "{}:{line}{}",
        spell(file),
        column.map(|column| format!(":{column}")).unwrap_or_default()
    )
}
