//! Whether the go command would accept a package's `//go:embed` patterns.
//!
//! No embedded file is opened: only names and kinds matter.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::{Path, PathBuf};

use regex::Regex;
use rustc_hash::FxHashMap;
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::load::file_system::{Entry, EntryKind, FileSystem};
use crate::load::{Problem, import_path};

/// One pattern of a directive.
#[derive(Debug)]
pub(super) struct Embed {
    pub(super) pattern: String,
    pub(super) file: PathBuf,
    pub(super) range: Range<usize>,
}

pub(super) struct EmbedChecker<'a> {
    pub(super) files: &'a FileSystem,
    /// The package's folder.
    pub(super) dir: &'a Path,
    /// Whether a pattern may name a link to a file.
    pub(super) follows_links: bool,
}

/// A file or folder that a pattern matches.
struct Match {
    /// From the package's folder, with slashes.
    path: String,
    kind: EntryKind,
    is_link: bool,
    /// Why it cannot be embedded because of a folder on the way to it.
    obstacle: Option<String>,
}

impl EmbedChecker<'_> {
    /// `sources` are the package's Go files, from which embedded files must differ in more than case.
    pub(super) fn problems<'p>(
        &self,
        embeds: &[Embed],
        sources: impl Iterator<Item = &'p Path>,
    ) -> Vec<Problem> {
        let names = sources.filter_map(|path| path.file_name()?.to_str());
        let mut by_lower_case = names.map(|name| (name.to_lowercase(), name.to_owned())).collect();
        let mut verdicts = FxHashMap::default();
        let mut problems = Vec::new();
        for Embed { pattern, file, range } in embeds {
            let verdict = verdicts.entry(pattern).or_insert_with(|| {
                let mut embedded = self.embedded_files(pattern)?.into_iter();
                embedded.try_for_each(|path| admit(path, &mut by_lower_case))
            });
            if let Err(why) = verdict {
                let message = format!("cannot embed {pattern:?}: {why}");
                problems.push(Problem::new("invalid-embed", message).at(file, range.clone()));
            }
        }
        problems
    }

    fn embedded_files(&self, pattern: &str) -> Result<Vec<String>, String> {
        let (glob, takes_hidden) =
            pattern.strip_prefix("all:").map_or((pattern, false), |glob| (glob, true));
        let mut embedded = Vec::new();
        for Match { path, kind, is_link, obstacle } in self.matches(glob)? {
            if let Some(why) = obstacle {
                return Err(why);
            }
            match kind {
                EntryKind::File if !is_link || self.follows_links => embedded.push(path),
                EntryKind::Folder => {
                    let before = embedded.len();
                    self.add_tree(&path, takes_hidden, &mut embedded)?;
                    if embedded.len() == before {
                        return Err(format!("the folder {path} has no file to embed; add one"));
                    }
                }
                _ if is_link => return Err(format!("{path} is a link; put a copy in its place")),
                _ => return Err(format!("{path} is neither a regular file nor a folder")),
            }
        }
        if embedded.is_empty() {
            return Err("no file matches; add or generate one, or correct the pattern".to_owned());
        }
        for path in &embedded {
            self.files.note(&import_path::folder(self.dir, path));
        }
        Ok(embedded)
    }

    fn matches(&self, glob: &str) -> Result<Vec<Match>, String> {
        let steps: Vec<_> = glob.split('/').map(Step::parse).collect::<Result<_, _>>()?;
        let start =
            Match { path: String::new(), kind: EntryKind::Folder, is_link: false, obstacle: None };
        let mut matches = vec![start];
        for step in &steps {
            let folders = matches.iter().filter(|one| one.kind.is_folder());
            matches = folders.flat_map(|folder| self.matches_in(folder, step)).collect();
        }
        Ok(matches)
    }

    fn matches_in(&self, folder: &Match, step: &Step) -> Vec<Match> {
        let dir = import_path::folder(self.dir, &folder.path);
        let entries = match step {
            Step::Name(name) => self.files.entry(&dir, name.as_ref()).into_iter().collect(),
            Step::Glob(regex) => {
                let listing = self.files.list_for_embedding(&dir);
                let fits = |entry: &&Entry| regex.is_match(&entry.name.to_string_lossy());
                Vec::from_iter(listing.entries.iter().filter(fits).cloned())
            }
        };
        let describe = |entry: Entry| {
            let path = import_path::join(&folder.path, &entry.name.to_string_lossy());
            let obstacle = if folder.obstacle.is_some() {
                folder.obstacle.clone()
            } else if folder.is_link {
                Some(format!("{} is a link; put a copy in its place", folder.path))
            } else if !is_portable(&entry.name) {
                Some(not_portable(&path))
            } else if entry.is_folder() && self.is_module(&dir.join(&entry.name)) {
                Some(format!("{path} is another module; embed only files of this one"))
            } else {
                None
            };
            Match { path, kind: entry.kind, is_link: entry.is_link, obstacle }
        };
        entries.into_iter().map(describe).collect()
    }

    /// Adds the files below a folder that a pattern matches as a whole.
    fn add_tree(&self, top: &str, takes_hidden: bool, to: &mut Vec<String>) -> Result<(), String> {
        let mut pending = vec![top.to_owned()];
        while let Some(folder) = pending.pop() {
            let listing = self.files.list_for_embedding(&import_path::folder(self.dir, &folder));
            if let Some(error) = &listing.error {
                return Err(format!("the folder {folder} cannot be read: {error}"));
            }
            if listing.has_file("go.mod") {
                continue;
            }
            for entry in &listing.entries {
                let name = entry.name.to_string_lossy();
                let (path, is_hidden) =
                    (import_path::join(&folder, &name), name.starts_with(['.', '_']));
                match (entry.kind, is_portable(&entry.name)) {
                    _ if is_hidden && !takes_hidden => {}
                    (EntryKind::Folder, true) => pending.push(path),
                    (EntryKind::File, true) if !entry.is_link => to.push(path),
                    (kind, false) if kind != EntryKind::Folder && !is_hidden => {
                        return Err(not_portable(&path));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn is_module(&self, dir: &Path) -> bool {
        self.files.list(dir).has_file("go.mod")
    }
}

/// Applies the rules for every input file of a package to one more.
fn admit(path: String, by_lower_case: &mut FxHashMap<String, String>) -> Result<(), String> {
    let is_like_a_flag = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"._".contains(c);
    if path.starts_with(is_like_a_flag) || path.starts_with("_cgo_") {
        return Err(format!("the go command takes no file whose name starts as {path:?} does"));
    }
    let known = by_lower_case.entry(path.to_lowercase()).or_insert_with(|| path.clone());
    if *known != path {
        return Err(format!("{path} and {known} differ only in case; rename one"));
    }
    Ok(())
}

fn not_portable(path: &str) -> String {
    format!("a module cannot hold anything called {path}; rename it or leave it out")
}

/// Whether a published module could have a file or folder of this name.
fn is_portable(name: &OsStr) -> bool {
    use GeneralCategory::{
        LowercaseLetter, ModifierLetter, OtherLetter, TitlecaseLetter, UppercaseLetter,
    };
    let Some(name) = name.to_str() else { return false };
    let is_allowed = |c: char| match get_general_category(c) {
        LowercaseLetter | UppercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter => true,
        _ => c.is_ascii_digit() || " !#$%&()+,-.=@[]^_{}~".contains(c),
    };
    let stem = name.split('.').next().unwrap_or(name).to_ascii_lowercase();
    let is_windows_device = matches!(
        stem.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'1'..=b'9']
            | [b'l', b'p', b't', b'1'..=b'9']
    );
    let is_repository = matches!(name, ".git" | ".hg" | ".svn" | ".bzr");
    name.chars().all(is_allowed) && !name.ends_with('.') && !is_windows_device && !is_repository
}

/// What stands between two slashes of a pattern.
enum Step {
    Name(String),
    Glob(Regex),
}

impl Step {
    fn parse(text: &str) -> Result<Self, String> {
        if matches!(text, "" | "." | "..") {
            return Err("a pattern is a path below the package's folder, \
                        without `.`, `..` or a slash at either end"
                .to_owned());
        }
        if !text.contains(['*', '?', '[', '\\']) {
            return Ok(Self::Name(text.to_owned()));
        }
        let regex = glob_as_regex(text).and_then(|regex| Regex::new(&regex).ok());
        regex.map(Self::Glob).ok_or_else(|| "the syntax is not that of path.Match".to_owned())
    }
}

/// Glob crates differ from Go's `path.Match` in their classes, escapes and braces.
fn glob_as_regex(glob: &str) -> Option<String> {
    let quoted = |c: char| format!("\\x{{{:x}}}", u32::from(c));
    let mut regex = "(?s)^".to_owned();
    let mut chars = glob.chars().peekable();
    while let Some(next) = chars.next() {
        match next {
            '*' => regex += ".*",
            '?' => regex += ".",
            '\\' => regex += &quoted(chars.next()?),
            '[' => {
                regex += if chars.next_if_eq(&'^').is_some() { "[^" } else { "[" };
                // No name has a slash. It keeps a class with only backward ranges from being empty.
                regex += "/";
                loop {
                    let low = class_member(&mut chars)?;
                    let is_range = chars.next_if_eq(&'-').is_some();
                    let high = if is_range { class_member(&mut chars)? } else { low };
                    if low <= high {
                        regex += &format!("{}-{}", quoted(low), quoted(high));
                    }
                    if chars.next_if_eq(&']').is_some() {
                        break;
                    }
                }
                regex += "]";
            }
            other => regex += &quoted(other),
        }
    }
    Some(regex + "$")
}

fn class_member(chars: &mut impl Iterator<Item = char>) -> Option<char> {
    match chars.next()? {
        '-' | ']' => None,
        '\\' => chars.next(),
        other => Some(other),
    }
}
