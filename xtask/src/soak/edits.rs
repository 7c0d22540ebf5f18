//! Random edits of any Go workspace. They work on text, so many leave it broken, as typing does.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use gosift_engine::load::is_go_file;

/// With more files than this away from their originals, too little would compile.
const MAX_DISTURBED: usize = 5;

/// A file's new contents; `None` removes it.
pub(super) struct Edit {
    pub(super) kind: &'static str,
    pub(super) path: PathBuf,
    pub(super) text: Option<Vec<u8>>,
}

pub(super) struct Editor {
    random: Rng,
    root: PathBuf,
    files: Vec<PathBuf>,
    packages: Vec<String>,
    originals: BTreeMap<PathBuf, Option<Vec<u8>>>,
    undo: Option<Edit>,
}

impl Editor {
    pub(super) fn new(seed: u64, root: &Path, files: Vec<PathBuf>, packages: Vec<String>) -> Self {
        Self {
            random: Rng::with_seed(seed),
            root: root.to_owned(),
            files,
            packages,
            originals: BTreeMap::new(),
            undo: None,
        }
    }

    /// The edit is taken to be applied to the disk before the next is asked for.
    pub(super) fn next(&mut self) -> Edit {
        let edit = std::iter::repeat_with(|| self.attempt())
            .flatten()
            .next()
            .expect("the attempts do not end");
        let before = fs::read(&edit.path).ok();
        if *self.originals.entry(edit.path.clone()).or_insert(before.clone()) == edit.text {
            self.originals.remove(&edit.path);
        }
        self.undo = Some(Edit { kind: "undo", path: edit.path.clone(), text: before });
        edit
    }

    fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        self.random.choice(Vec::from_iter(items))
    }

    fn attempt(&mut self) -> Option<Edit> {
        if self.originals.len() > self.random.usize(..=MAX_DISTURBED) && self.random.bool() {
            let (path, text) = self.pick(self.originals.clone())?;
            return Some(Edit { kind: "restore", path, text });
        }
        let disturbed =
            Vec::from_iter(self.originals.keys().filter(|path| is_go_file(path)).cloned());
        let candidates = if self.random.bool() { disturbed } else { self.files.clone() };
        let path = self.pick(candidates)?;
        let old = fs::read_to_string(&path).ok()?;
        let clause = old.lines().find(|line| line.starts_with("package "))?;
        let (number, package) = (self.random.u8(..3), self.pick(self.packages.clone())?);
        let (kind, path, text) = match self.random.u8(..24) {
            0 | 1 => return self.undo.take(),
            2 => ("remove a file", path, None),
            3 => (
                "add a file",
                path.with_file_name(format!("added{number}{}.go", self.pick(["", "_test"])?)),
                Some(format!("{clause}\nfunc Added() {{ panic({number}) }}\n")),
            ),
            4 => (
                "add a package",
                self.root.join("added/added.go"),
                Some(format!("package added\nimport _ {package:?}\nconst N = {number}\n")),
            ),
            5 => {
                let manifest = fs::read_to_string(self.root.join("go.mod")).ok()?;
                let line = manifest.lines().find(|line| line.starts_with("go "))?;
                (
                    "go.mod",
                    self.root.join("go.mod"),
                    Some(manifest.replacen(line, self.pick(["go 1.17", "go 1.21", "go 1.24"])?, 1)),
                )
            }
            6 => (
                "add an import",
                path,
                Some(old.replacen(
                    clause,
                    &format!("{clause}\nimport _ {:?}", self.pick([&*package, "os", "absent"])?),
                    1,
                )),
            ),
            _ => {
                let (kind, text) = self.within(&old)?;
                (kind, path, Some(text))
            }
        };
        Some(Edit { kind, path, text: text.map(String::into_bytes) })
    }

    fn within(&mut self, old: &str) -> Option<(&'static str, String)> {
        let mut lines = Vec::from_iter(old.split_inclusive('\n').map(str::to_owned));
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let word =
            self.pick(old.split(|c| !is_word(c)).filter(|word| !word.is_empty()))?.to_owned();
        let is_head: fn(&str) -> bool = |line| line.starts_with("func ") && line.ends_with("{\n");
        let is_type: fn(&str) -> bool = |line| line.starts_with("type ") && line.ends_with("{\n");
        let (kind, fits): (_, fn(&str) -> bool) = self.pick([
            ("statement", is_head),
            ("statement", is_head),
            ("signature", is_head),
            ("documentation", is_head),
            ("field", is_type),
            ("method", is_type),
            ("constant", |line| {
                line.contains(" = ") && line.contains(|c: char| c.is_ascii_digit())
            }),
            ("remove an import", |line| line.starts_with("\t\"") && line.ends_with("\"\n")),
            ("rename", |line| line.starts_with(['f', 't', 'v', 'c'])),
            ("replace a word", |line| line.starts_with('\t')),
            ("remove a line", |_| true),
            ("half-typed", |_| true),
        ])?;
        let at = self.pick((0..lines.len()).filter(|&at| fits(&lines[at])))?;
        let line = lines[at].clone();
        lines[at] = match kind {
            "statement" => {
                let statements = [
                    "panic(0)",
                    "select {}",
                    "_ = 1",
                    "for {}",
                    "var p *int; _ = *p",
                    "fmt.Printf(format, args...)",
                    "fmt.Printf(\"%d\")",
                    "n := 1; n = n",
                ];
                format!("{line}\t{}\n", self.pick(statements)?)
            }
            "signature" => line.replacen('(', self.pick(["(_ int, ", "[P any](", "(_ ...any"])?, 1),
            "documentation" => format!(
                "{}\n{line}",
                self.pick([
                    "//\n// Deprecated: no.",
                    "//nolint",
                    "//lint:ignore U1000 kept",
                    "\n"
                ])?
            ),
            "field" => format!(
                "{line}\t{}\n",
                self.pick(["Added int", "error", "_ [0]func()", "Added()", &word])?
            ),
            "method" => {
                let (name, method) = (
                    line.split(' ').nth(1)?,
                    self.pick(["String() string", "Error() string", "Lock()", "Unlock()"])?,
                );
                format!("func ({}{name}) {method} {{ panic(0) }}\n{line}", self.pick(["", "*"])?)
            }
            "constant" => line.replacen(
                |c: char| c.is_ascii_digit(),
                self.pick(["0", "7", "1<<70 + 1", "1.5"])?,
                1,
            ),
            "rename" => line.replacen(
                line.split(|c| !is_word(c)).filter(|word| !word.is_empty()).nth(1)?,
                &word,
                1,
            ),
            "replace a word" => line.replacen(
                self.pick(line.split(|c| !is_word(c)).filter(|word| !word.is_empty()))?,
                &word,
                1,
            ),
            "half-typed" => {
                let cut = line.floor_char_boundary(self.random.usize(..=line.len()));
                format!(
                    "{}{}\n",
                    &line[..cut],
                    self.pick(["", "{", "(", "\"", "`", "/*", "}", ".", "<<<<<<<"])?
                )
            }
            _ => String::new(),
        };
        Some((kind, lines.concat()))
    }
}
