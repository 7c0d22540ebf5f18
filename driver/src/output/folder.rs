//! The folder that a run starts in, and paths as seen from there.

use std::io;
use std::path::{Component, Path, PathBuf};

use gosift_engine::Range;

use super::printable;

#[derive(Clone)]
pub(crate) struct Folder {
    /// Absolute, and with its links kept, which is how the loader spells the files below it.
    pub(crate) given: PathBuf,
    /// Without links.
    pub(crate) real: PathBuf,
}

impl Folder {
    /// `dir`, or else the current folder.
    pub(crate) fn new(dir: Option<&Path>) -> io::Result<Self> {
        let dir = dir.unwrap_or("".as_ref());
        let plain = without_dots(&std::path::absolute(Path::new(".").join(dir))?);
        let real = plain.canonicalize().unwrap_or_else(|_| plain.clone());
        let given = through_pwd(dir, &real).unwrap_or(plain);
        Ok(Self { given, real })
    }

    /// A path from the command line, spelled from this folder if that leads to the same file.
    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        let spelled = without_dots(&self.given.join(path));
        // To the system and the shell, `..` leads up from where a link ends.
        let real = without_dots(&self.real.join(path));
        let folder_of = |path: &Path| path.parent().and_then(|dir| dir.canonicalize().ok());
        let is_same = folder_of(&spelled) == folder_of(&real);
        if is_same || (spelled.exists() && !real.exists()) { spelled } else { real }
    }

    /// A configuration or baseline file. The paths in it start at its folder, so if it is a link,
    /// this is whichever of the link and its target lies nearer to this folder.
    pub(crate) fn settings_file(&self, path: &Path) -> PathBuf {
        let path = self.absolute(path);
        let nearness = |file: &Path| {
            let dir = file.with_file_name("");
            let dir = dir.canonicalize().unwrap_or(dir);
            dir.iter().zip(&self.real).take_while(|(a, b)| a == b).count()
        };
        let is_above = path.parent().is_some_and(|dir| self.given.starts_with(dir));
        match path.canonicalize() {
            Ok(target) if !is_above && nearness(&target) > nearness(&path) => target,
            _ => path,
        }
    }

    /// `file:line:column`, as any `//line` directive has it.
    pub(crate) fn position(&self, range: &Range) -> String {
        position(range, |file| self.short_path(file))
    }

    /// Relative, if that is shorter.
    pub(crate) fn short_path(&self, path: &Path) -> String {
        // `..` leads up from where a link ends, so only the real path can be climbed.
        let climbed = || {
            let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
            let path =
                if self.given == self.real { None } else { resolved() }.unwrap_or(path.to_owned());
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

/// `dir` as the go command spells it: from `$PWD`, links included. `real` is where it must lead.
fn through_pwd(dir: &Path, real: &Path) -> Option<PathBuf> {
    let pwd = PathBuf::from(std::env::var_os("PWD")?);
    let spelled = without_dots(&pwd.join(dir));
    let is_same = pwd.is_absolute() && spelled.canonicalize().is_ok_and(|own| own == real);
    // A link into the middle of a module hides its go.mod.
    (is_same && (is_in_module(&spelled) || !is_in_module(real))).then_some(spelled)
}

/// Whether there is a `go.mod` or `go.work` in `dir` or above it.
pub(crate) fn is_in_module(dir: &Path) -> bool {
    dir.ancestors().any(|dir| dir.join("go.mod").is_file() || dir.join("go.work").is_file())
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
