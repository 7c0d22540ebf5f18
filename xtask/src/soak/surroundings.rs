//! Random changes of what a load depends on besides Go files: modules, links and embedded files.
//!
//! They happen in a package `soaked` that is added to the module, and in a folder beside the module.

use std::path::{Path, PathBuf};
use std::{fs, io};

use fastrand::Rng;

#[derive(Clone, Copy)]
enum State {
    Absent,
    File(&'static str),
    Link(&'static str),
}

use State::{Absent, File, Link};

const REQUIREMENT: &str =
    "\nrequire soak.test/lib v1.0.0\n\nreplace soak.test/lib => ../outside/lib\n";

const USER: &str = r#"package soaked

import (
	"embed"

	"soak.test/lib"
	"soak.test/lib/sub"
)

//go:embed one.txt site
var Files embed.FS

var Sum int = lib.N + sub.N + linked
"#;

const LIB_MODULE: State = File("module soak.test/lib\n\ngo 1.16\n");
const LIB: &[State] =
    &[File("package lib\n\nconst N = 1\n"), File("package lib\n\nconst N = \"\"\n"), Absent];
const SUB: &[State] = &[File("package sub\n\nconst N = 2\n"), File("package sub\n"), Absent];
const LINKED: &[State] = &[
    File("package soaked\n\nconst linked = 3\n"),
    File("package soaked\n\nimport \"os\"\n\nconst linked = os.DevNull\n"),
    File("package soaked\n\nconst linked = 0.5\n"),
    Absent,
];

/// The kind of change, a path from the module's folder, and its states. It starts in the first.
const PLACES: &[(&str, &str, &[State])] = &[
    ("module", "../outside/one/go.mod", &[LIB_MODULE, File("module (\n"), Absent]),
    ("module", "../outside/one/lib.go", LIB),
    ("module", "../outside/one/sub/sub.go", SUB),
    ("module", "../outside/one/sub/go.mod", &[Absent, File("module sub\n")]),
    ("module", "../outside/two/go.mod", &[LIB_MODULE, Absent]),
    ("module", "../outside/two/lib.go", LIB),
    ("module", "../go.work", &[Absent, File("go 1.24\n\nuse ./module\n")]),
    ("module", "soaked/go.mod", &[Absent, File("module soaked\n")]),
    ("link", "../outside/lib", &[Link("one"), Link("two"), Link("nowhere"), Absent]),
    ("link", "../outside/first.txt", LINKED),
    ("link", "../outside/second.txt", LINKED),
    ("link", "../outside/current", &[Link("first.txt"), Link("second.txt"), Link("current")]),
    (
        "link",
        "soaked/linked.go",
        &[Link("../../outside/current"), Link("../../outside/second.txt"), LINKED[1], Absent],
    ),
    ("embedded file", "soaked/one.txt", &[File(""), Link("user.go"), Absent]),
    ("embedded file", "soaked/site/css/a.css", &[File(""), Absent]),
    ("embedded file", "soaked/site/css/go.mod", &[Absent, File("module css\n")]),
    ("embedded file", "soaked/site/a;b", &[Absent, File("")]),
];

pub(super) struct Surroundings {
    random: Rng,
    root: PathBuf,
    /// The indexes of the places that are not in their first state.
    disturbed: Vec<usize>,
}

/// A change that has been made on disk.
pub(super) struct Change {
    pub(super) kind: &'static str,
    /// The file, or the topmost folder that came or went with it.
    pub(super) path: PathBuf,
}

impl Surroundings {
    /// Adds them to the module in `root`, a folder called `module`.
    pub(super) fn create(seed: u64, root: &Path) -> io::Result<Self> {
        let manifest = root.join("go.mod");
        // With a new requirement, nothing that is vendored would be in order any more.
        if manifest.is_file() && !root.join("vendor").exists() {
            fs::write(&manifest, fs::read_to_string(&manifest)? + REQUIREMENT)?;
        }
        let this =
            Self { random: Rng::with_seed(seed), root: root.to_owned(), disturbed: Vec::new() };
        this.set("soaked/user.go", File(USER))?;
        for (_, path, states) in PLACES {
            this.set(path, states[0])?;
        }
        Ok(this)
    }

    /// Whether only the surroundings may change this file.
    pub(super) fn owns(&self, path: &Path) -> bool {
        path.starts_with(self.root.join("soaked"))
    }

    pub(super) fn change(&mut self) -> io::Result<Change> {
        // With much disturbed at once, one error would hide the effect of the next change.
        let (place, state) = if self.disturbed.len() > self.random.usize(..3) {
            (self.disturbed.swap_remove(self.random.usize(..self.disturbed.len())), 0)
        } else {
            let place = self.random.usize(..PLACES.len());
            self.disturbed.push(place);
            (place, self.random.usize(1..PLACES[place].2.len()))
        };
        let (kind, path, states) = PLACES[place];
        Ok(Change { kind, path: self.set(path, states[state])? })
    }

    fn set(&self, place: &str, state: State) -> io::Result<PathBuf> {
        let path = match place.strip_prefix("../") {
            Some(beside) => self.root.with_file_name(beside),
            None => self.root.join(place),
        };
        if path.symlink_metadata().is_ok() {
            fs::remove_file(&path)?;
        }
        let mut topmost = path.as_path();
        for folder in path.ancestors().skip(1) {
            let comes_or_goes = match state {
                Absent => fs::remove_dir(folder).is_ok(),
                File(_) | Link(_) => !folder.exists(),
            };
            if !comes_or_goes {
                break;
            }
            topmost = folder;
        }
        if !matches!(state, Absent) {
            fs::create_dir_all(path.with_file_name(""))?;
        }
        match state {
            Absent => {}
            File(text) => fs::write(&path, text)?,
            Link(target) => link(target, &path)?,
        }
        Ok(topmost.to_owned())
    }
}

#[cfg(unix)]
fn link(target: &str, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

#[cfg(not(unix))]
fn link(_: &str, _: &Path) -> io::Result<()> {
    Err(io::Error::other("the soak makes links as Unix does, and needs such a system"))
}
