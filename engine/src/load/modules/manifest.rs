//! What a `go.mod` or `go.work` file says. Versions, and the paths of `module` and `require`, are
//! safe to use as parts of file names. Like `go`, `replace` and `exclude` take any path.

use std::path::Path;

use super::directive::{self, Directive, Place, SyntaxError};
use crate::load::import_path;
use crate::load::version::{GoVersion, UNDECLARED_MINOR, canonical_module_version};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::load) enum Dialect {
    MainModule,
    /// Only what matters to a module's users is read, so that it may use directives of the future.
    Dependency,
    Workspace,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::load) struct ModuleVersion {
    pub(in crate::load) path: String,
    pub(in crate::load) version: String,
}

impl std::fmt::Display for ModuleVersion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}@{}", self.path, self.version)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::load) enum Replacement {
    /// As written, so relative to the file that says it.
    Folder(String),
    Module(ModuleVersion),
}

#[derive(Debug)]
pub(in crate::load) struct Replace {
    pub(in crate::load) path: String,
    /// `None` replaces every version.
    pub(in crate::load) version: Option<String>,
    pub(in crate::load) with: Replacement,
    pub(in crate::load) place: Place,
}

#[derive(Debug, Default)]
pub(in crate::load) struct Manifest {
    /// Empty in `go.work`, and possibly in a dependency.
    pub(in crate::load) module: String,
    pub(in crate::load) go: Option<String>,
    pub(in crate::load) toolchain: Option<String>,
    pub(in crate::load) requires: Vec<(ModuleVersion, Place)>,
    pub(in crate::load) excludes: Vec<ModuleVersion>,
    pub(in crate::load) replaces: Vec<Replace>,
    pub(in crate::load) tools: Vec<String>,
    pub(in crate::load) ignores: Vec<String>,
    pub(in crate::load) uses: Vec<(String, Place)>,
    /// The first unknown directive: an error, unless the file is meant for a Go newer than we know.
    pub(in crate::load) unknown: Option<SyntaxError>,
}

impl Manifest {
    pub(in crate::load) fn parse(bytes: &[u8], dialect: Dialect) -> Result<Self, SyntaxError> {
        let mut manifest = Self::default();
        directive::for_each(bytes, |directive| manifest.add(directive, dialect))?;
        if dialect == Dialect::MainModule && manifest.module.is_empty() {
            let message = "there is no `module` line; add one such as `module example.com/m`";
            let missing = SyntaxError { line: 1, message: message.to_owned() };
            return Err(manifest.unknown.unwrap_or(missing));
        }
        Ok(manifest)
    }

    /// The language version of the module's packages.
    pub(in crate::load) fn minor(&self) -> u16 {
        language_minor(self.go.as_deref())
    }

    /// Whether the file lists every module that its packages need, as it does since Go 1.17.
    pub(in crate::load) fn is_pruned(&self) -> bool {
        self.minor() >= 17
    }

    fn add(&mut self, directive: Directive<'_>, dialect: Dialect) -> Result<(), String> {
        let Directive { verb, arguments, place } = directive;
        let usage = match (verb, dialect) {
            ("go", _) => "go 1.22.0",
            ("module", Dialect::MainModule | Dialect::Dependency) => "module example.com/m",
            ("require", Dialect::MainModule | Dialect::Dependency) => {
                "require example.com/m v1.2.3"
            }
            ("ignore", Dialect::MainModule | Dialect::Dependency) => "ignore ./folder",
            (_, Dialect::Dependency) | ("godebug", _) | ("retract", Dialect::MainModule) => {
                return Ok(());
            }
            ("toolchain", _) => "toolchain go1.22.0",
            ("replace", _) => "replace example.com/m [v1.2.3] => ../folder | example.com/n v1.2.4",
            ("exclude", Dialect::MainModule) => "exclude example.com/m v1.2.3",
            ("tool", Dialect::MainModule) => "tool example.com/m/cmd/t",
            ("use", Dialect::Workspace) => "use ./folder",
            _ => {
                let message = format!("unknown directive {verb:?}; correct or remove it");
                self.unknown.get_or_insert(SyntaxError { line: place.line, message });
                return Ok(());
            }
        };
        let malformed = || format!("malformed `{verb}` directive; the form is `{usage}`");
        let repeated = || format!("there is a `{verb}` line already; remove one");
        match (verb, arguments) {
            ("module", _) if !self.module.is_empty() => return Err(repeated()),
            ("go", _) if self.go.is_some() => return Err(repeated()),
            ("toolchain", _) if self.toolchain.is_some() => return Err(repeated()),
            ("module", [path]) => self.module = module_path(path)?,
            ("go", [version]) if GoVersion::parse(version).is_some() => {
                self.go = Some((*version).to_owned());
            }
            ("go", [version]) if dialect == Dialect::Dependency => self.go = loose_go(version),
            ("toolchain", [name]) if *name == "default" || name.starts_with("go1") => {
                self.toolchain = Some((*name).to_owned());
            }
            ("require", [path, version]) => {
                self.requires.push((versioned(&module_path(path)?, version)?, place));
            }
            ("exclude", [path, version]) => self.excludes.push(versioned(path, version)?),
            ("replace", _) => {
                let (path, version, with) = replace(arguments)?.ok_or_else(malformed)?;
                self.replaces.push(Replace { path, version, with, place });
            }
            ("tool", [path]) => self.tools.push((*path).to_owned()),
            ("ignore", [path]) => self.ignores.push((*path).to_owned()),
            ("use", [path]) => self.uses.push(((*path).to_owned(), place)),
            _ => return Err(malformed()),
        }
        Ok(())
    }
}

/// The language version that goes with a `go` line, or with the lack of one.
pub(in crate::load) fn language_minor(go_line: Option<&str>) -> u16 {
    go_line.and_then(GoVersion::parse).map_or(UNDECLARED_MINOR, GoVersion::minor)
}

/// The release in a published `go` line that today's syntax forbids, such as `1.13.x`.
fn loose_go(text: &str) -> Option<String> {
    let (major, rest) = text.trim_start_matches('v').split_once('.')?;
    let version = format!("{major}.{}", rest.split(|c: char| !c.is_ascii_digit()).next()?);
    GoVersion::parse(&version).map(|_| version)
}

fn module_path(path: &str) -> Result<String, String> {
    if import_path::is_valid(path) {
        return Ok(path.to_owned());
    }
    Err(format!("{path:?} is not a module path; use one such as example.com/m"))
}

fn versioned(path: &str, version: &str) -> Result<ModuleVersion, String> {
    let version = canonical_module_version(version).ok_or_else(|| {
        format!("{version:?} is not a version such as v1.2.3; correct it or run `go mod tidy`")
    })?;
    Ok(ModuleVersion { path: path.to_owned(), version })
}

/// The path that a dependency's `go.mod` declares. It is empty if that cannot be read.
pub(in crate::load) fn declared_path(bytes: &[u8]) -> String {
    Manifest::parse(bytes, Dialect::Dependency).map(|manifest| manifest.module).unwrap_or_default()
}

type ReplaceParts = (String, Option<String>, Replacement);

/// Reads `path [version] => target`. `None` if the words do not have that shape.
pub(super) fn replace(words: &[&str]) -> Result<Option<ReplaceParts>, String> {
    let (path, version, target) = match words {
        [path, "=>", target @ ..] => ((*path).to_owned(), None, target),
        [path, version, "=>", target @ ..] => {
            let ModuleVersion { path, version } = versioned(path, version)?;
            (path, Some(version), target)
        }
        _ => return Ok(None),
    };
    let is_folder = |text: &str| {
        matches!(text.split(['/', '\\']).next(), Some("." | "..")) || Path::new(text).has_root()
    };
    let with = match target {
        [folder] if is_folder(folder) => Replacement::Folder((*folder).to_owned()),
        [path, version] if !is_folder(path) => Replacement::Module(versioned(path, version)?),
        _ => return Ok(None),
    };
    Ok(Some((path, version, with)))
}
