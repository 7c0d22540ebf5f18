//! From an import path to a folder and back, in whichever mode Go is in.
//!
//! The answer depends on the path and the importer's [`Scope`] alone, so each pair is asked once.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::described::Described;
use super::file_system::FileSystem;
use super::gopath::Gopath;
use super::listed::Listed;
use super::modules::Modules;
use super::modules::manifest::Manifest;
use super::setup::toolchain::Toolchain;
use super::{Module, Origin, Problem, import_path};

/// A package that has not been read yet.
#[derive(Clone, Debug)]
pub(super) struct Location {
    pub(super) path: String,
    pub(super) dir: PathBuf,
    pub(super) origin: Origin,
    pub(super) module: Option<Arc<Module>>,
}

/// A problem that many imports may share.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub(super) problem: Problem,
    /// Failures with the same code and subject have one cause, and are reported once.
    pub(super) subject: String,
}

impl Failure {
    pub(super) fn new(code: &'static str, subject: &str, message: String) -> Self {
        Self { problem: Problem::new(code, message), subject: subject.to_owned() }
    }

    pub(super) fn of_problem(problem: &Problem) -> Self {
        Self { problem: problem.clone(), subject: problem.message().to_owned() }
    }

    pub(super) fn ambiguous(path: &str, first: &Path, second: &Path) -> Self {
        let (first, second) = (first.display(), second.display());
        let message = format!(
            "package {path} is both in {first} and in {second}; \
             rename one, or change the requirements so that only one has it"
        );
        Self::new("ambiguous-import", path, message)
    }
}

/// A folder whose subfolders continue an import path.
pub(super) struct Tree {
    pub(super) prefix: String,
    pub(super) dir: PathBuf,
    /// Whether a subfolder with a `go.mod` file belongs to someone else.
    pub(super) is_module: bool,
    /// The arguments of the module's `ignore` directives.
    pub(super) ignores: Vec<String>,
}

impl Tree {
    pub(super) fn plain(prefix: &str, dir: PathBuf) -> Self {
        Self { prefix: prefix.to_owned(), dir, is_module: false, ignores: Vec::new() }
    }

    pub(super) fn of_module(path: &str, dir: PathBuf, manifest: &Manifest) -> Self {
        Self { is_module: true, ignores: manifest.ignores.clone(), ..Self::plain(path, dir) }
    }
}

/// As much of an importer as decides what its imports mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    /// The toolchain's own code, with the vendor folder that serves it.
    Toolchain(&'static str),
    /// Any code in module mode, and the command line.
    Global,
    Folder(Arc<Path>),
    /// A described package, by its path.
    Package(String),
}

pub(super) enum Mode<'a> {
    Modules(Box<Modules<'a>>),
    Gopath(Gopath<'a>),
    Listed(Listed),
    Described(&'a Described),
}

pub(super) struct Resolver<'a> {
    pub(super) files: &'a FileSystem,
    /// `GOROOT/src`.
    pub(super) standard: PathBuf,
    pub(super) mode: Mode<'a>,
    pub(super) found: Found,
}

/// An import path with the scope of its importer.
pub(super) type Question = (Scope, Arc<str>);

/// The questions that have had an answer: without a say of the module graph, and with one.
pub(super) type Found = [FxHashMap<Question, Location>; 2];

impl<'a> Resolver<'a> {
    pub(super) fn new(files: &'a FileSystem, toolchain: &Toolchain, mode: Mode<'a>) -> Self {
        Self { files, standard: toolchain.root.join("src"), mode, found: Found::default() }
    }

    pub(super) fn modules(&self) -> Option<&Modules<'_>> {
        match &self.mode {
            Mode::Modules(modules) => Some(modules),
            _ => None,
        }
    }

    /// Learns more modules if there are any to learn, and says whether there were.
    pub(super) fn widen(&mut self) -> bool {
        match &mut self.mode {
            Mode::Modules(modules) => modules.widen(),
            _ => false,
        }
    }

    pub(super) fn scope(&self, importer: &Location) -> Scope {
        match (&self.mode, importer.origin) {
            (Mode::Described(described), _) if described.get(&importer.path).is_some() => {
                Scope::Package(importer.path.clone())
            }
            (Mode::Modules(_) | Mode::Gopath(_) | Mode::Described(_), Origin::Toolchain) => {
                let is_command = importer.dir.starts_with(self.standard.join("cmd"));
                Scope::Toolchain(if is_command { "cmd/vendor" } else { "vendor" })
            }
            (Mode::Modules(_), _) => Scope::Global,
            _ => Scope::Folder(importer.dir.as_path().into()),
        }
    }

    pub(super) fn resolve_all(&mut self, all: &[Question]) -> Vec<Result<Location, Failure>> {
        loop {
            let answers = self.resolve_in_known(all);
            let is_unknown = |failure: &Failure| failure.problem.code() == "missing-package";
            let lacks_one = answers.iter().any(|answer| answer.as_ref().is_err_and(is_unknown));
            if !(lacks_one && self.widen()) {
                return answers;
            }
        }
    }

    fn resolve_in_known(&mut self, all: &[Question]) -> Vec<Result<Location, Failure>> {
        let answer = |question @ (scope, path): &Question| {
            let graph_has_say = self.modules().is_some_and(|modules| modules.graph_has_say(path));
            let table = usize::from(graph_has_say);
            match self.found[table].get(question) {
                Some(location) => (Ok(location.clone()), None),
                None => (self.resolve(scope, path), Some(table)),
            }
        };
        let (answers, tables): (Vec<_>, Vec<_>) = all.par_iter().map(answer).unzip();
        for ((question, answer), table) in all.iter().zip(&answers).zip(tables) {
            if let (Ok(location), Some(table)) = (answer, table) {
                self.found[table].insert(question.clone(), location.clone());
            }
        }
        answers
    }

    fn resolve(&self, scope: &Scope, path: &str) -> Result<Location, Failure> {
        let importer = match scope {
            Scope::Folder(dir) => Some(&**dir),
            _ => None,
        };
        if let Mode::Described(described) = &self.mode
            && let Some(found) =
                described.resolve(if let Scope::Package(own) = scope { own } else { "" }, path)
        {
            return Ok(found);
        }
        if !import_path::is_valid(path) {
            return self.relative(importer, path).ok_or_else(|| {
                let message = format!(
                    "{path:?} is not a valid import path; \
                     write the full path, such as \"example.com/m/p\""
                );
                Failure::new("invalid-import", path, message)
            });
        }
        let standard = || import_path::looks_standard(path).then(|| self.in_toolchain(path))?;
        match (&self.mode, scope) {
            (Mode::Listed(listed), _) => listed.resolve(importer, path),
            (_, Scope::Toolchain(vendor)) => {
                let vendored = || self.in_toolchain(&import_path::join(vendor, path));
                standard().or_else(vendored).ok_or_else(|| {
                    let message = format!("the toolchain has no package {path}; reinstall Go");
                    Failure::new("missing-package", path, message)
                })
            }
            (Mode::Described(_), _) => standard().ok_or_else(|| {
                let message =
                    format!("the build system lists no package {path}; add it to the dependencies");
                Failure::new("missing-package", path, message)
            }),
            (Mode::Modules(modules), _) => standard().map_or_else(|| modules.resolve(path), Ok),
            (Mode::Gopath(gopath), _) => {
                let found = importer.and_then(|dir| gopath.vendored(dir, path)).or_else(standard);
                found.map_or_else(|| gopath.resolve(importer, path), Ok)
            }
        }
    }

    fn relative(&self, importer: Option<&Path>, path: &str) -> Option<Location> {
        match &self.mode {
            _ if !import_path::is_relative(path) => None,
            Mode::Gopath(gopath) => gopath.relative(importer?, path),
            Mode::Listed(listed) => listed.resolve(importer, path).ok(),
            Mode::Modules(_) | Mode::Described(_) => None,
        }
    }

    fn in_toolchain(&self, path: &str) -> Option<Location> {
        let dir = import_path::folder(&self.standard, path);
        (dir.is_absolute() && self.files.list(&dir).has_go_files())
            .then(|| toolchain_location(path.to_owned(), dir))
    }

    /// The package in `dir`: `None` if nothing encloses it, an error if it has no import path.
    pub(super) fn locate(&mut self, dir: &Path) -> Option<Result<Location, String>> {
        self.locate_in_known(dir).or_else(|| self.widen().then(|| self.locate_in_known(dir))?)
    }

    fn locate_in_known(&self, dir: &Path) -> Option<Result<Location, String>> {
        let standard = || {
            let path = import_path::of_folder(&self.standard, dir)?;
            Some(Ok(toolchain_location(path, dir.to_owned())))
        };
        match &self.mode {
            Mode::Modules(modules) => modules.locate(dir).or_else(standard),
            Mode::Gopath(gopath) => standard().or_else(|| Some(Ok(gopath.locate(dir)))),
            Mode::Listed(_) | Mode::Described(_) => standard(),
        }
    }
}

fn toolchain_location(path: String, dir: PathBuf) -> Location {
    Location { path, dir, origin: Origin::Toolchain, module: None }
}
