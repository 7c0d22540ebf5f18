//! Finds the installed toolchain, then the one that `GOTOOLCHAIN` and the workspace select.
//!
//! Nothing is downloaded: a wish for an absent toolchain is a warning, and a demand an error.

use std::path::{Path, PathBuf};

use super::environment::{Environment, require_absolute};
use super::go_command::GoCommand;
use super::target::host;
use crate::load::version::{GoVersion, NEWEST_KNOWN_MINOR};
use crate::load::{LoadError, import_path};

#[derive(Debug)]
pub(in crate::load) struct Toolchain {
    pub(in crate::load) root: PathBuf,
    pub(in crate::load) name: String,
    pub(in crate::load) version: GoVersion,
}

/// The workspace's highest `go` line, and the `toolchain` line of `go.work` or else of `go.mod`.
#[derive(Clone, Copy, Default)]
pub(in crate::load) struct Wishes<'a> {
    pub(in crate::load) go: Option<&'a str>,
    pub(in crate::load) toolchain: Option<&'a str>,
}

impl Toolchain {
    pub(in crate::load) fn installed(env: &Environment, go: &GoCommand) -> Result<Self, LoadError> {
        if let Some(root) = env.get_os("GOROOT") {
            return Self::at(require_absolute("GOROOT", root.as_ref())?, go);
        }
        let program = env.find_program("go").ok_or_else(|| LoadError::Toolchain {
            message: "Go is not installed: there is no `go` on PATH and GOROOT is not set; \
                      install Go or set GOROOT"
                .to_owned(),
        })?;
        Self::of_program(&program, go)
    }

    /// One that is known by its name alone, and has no folder.
    pub(in crate::load) fn by_name_alone(name: &str) -> Result<Self, LoadError> {
        let word = name.split_whitespace().find(|word| word.starts_with("go")).unwrap_or(name);
        let version = GoVersion::of_toolchain(word).ok_or_else(|| LoadError::Toolchain {
            message: format!("{name:?} is not the name of a toolchain, such as go1.26.0"),
        })?;
        Ok(Self { root: PathBuf::new(), name: word.to_owned(), version })
    }

    fn of_program(program: &Path, go: &GoCommand) -> Result<Self, LoadError> {
        let real = program.canonicalize().unwrap_or_else(|_| program.to_owned());
        // The program is GOROOT/bin/go, or GOROOT/bin/GOOS_GOARCH/go after a cross build.
        let mut above = real.ancestors().skip(2).take(2);
        match above.find(|root| is_goroot(root)) {
            Some(root) => Self::at(root.to_owned(), go),
            // A version manager's wrapper, which alone knows where it leads.
            None => Self::at(go.ask(program, None, "env", &["GOROOT"])?.into(), go),
        }
    }

    fn at(root: PathBuf, go: &GoCommand) -> Result<Self, LoadError> {
        let broken = |what: &str| LoadError::Toolchain {
            message: format!("GOROOT {} {what}; correct GOROOT or reinstall Go", root.display()),
        };
        if !is_goroot(&root) {
            return Err(broken("does not hold the standard library"));
        }
        let parse = |text: &str| {
            let name = text.split_whitespace().find(|word| word.starts_with("go"))?;
            Some((name.to_owned(), GoVersion::of_toolchain(name)?))
        };
        let recorded = std::fs::read_to_string(root.join("VERSION")).unwrap_or_default();
        let (name, version) = match parse(&recorded) {
            Some(found) => found,
            // A toolchain built from a checkout has no VERSION file.
            None => parse(&go.ask(&program_in(&root), Some(&root), "env", &["GOVERSION"])?)
                .ok_or_else(|| broken("does not tell its version"))?,
        };
        Ok(Self { root, name, version })
    }

    pub(in crate::load) fn program(&self) -> PathBuf {
        program_in(&self.root)
    }

    /// The toolchain that `go` would switch to, and a warning if the result is a best effort.
    pub(in crate::load) fn select(
        self,
        wishes: Wishes<'_>,
        env: &Environment,
        go: &GoCommand,
    ) -> Result<(Self, Option<String>), LoadError> {
        let setting = env.get("GOTOOLCHAIN").unwrap_or_else(|| "local".to_owned());
        let (base, switching) = match setting.rsplit_once('+') {
            Some((base, switching @ ("auto" | "path"))) => (base, Some(switching)),
            _ if setting == "auto" || setting == "path" => ("local", Some(setting.as_str())),
            _ => (setting.as_str(), None),
        };
        let base_version = match base {
            "local" => self.version,
            name => GoVersion::of_toolchain(name).ok_or_else(|| {
                let help = "use local, auto, path or a name such as go1.26.0";
                LoadError::setting("GOTOOLCHAIN", format!("`{setting}` is not a toolchain; {help}"))
            })?,
        };
        let find = |name: &str| Self::named(name, switching != Some("path"), env, go);

        let wanted = switching.and_then(|_| wishes.newer_than(base_version));
        let found = wanted.as_deref().map(find).transpose()?.flatten();
        let absent = wanted.filter(|name| found.is_none() && *name != self.name);
        let selected = match found {
            Some(toolchain) => toolchain,
            None if base == "local" || base == self.name => self,
            None => find(base)?.ok_or_else(|| LoadError::Toolchain {
                message: format!(
                    "GOTOOLCHAIN selects {base}, which is not installed; \
                     run `go version` to download it, or set GOTOOLCHAIN=local"
                ),
            })?,
        };
        env.note(&selected.root.join("VERSION"));
        let warning = selected.warning(wishes, absent);
        Ok((selected, warning))
    }

    fn named(
        name: &str,
        search_cache: bool,
        env: &Environment,
        go: &GoCommand,
    ) -> Result<Option<Self>, LoadError> {
        if name.contains(['/', '\\']) {
            return Ok(None);
        }
        if search_cache && let Some(cache) = env.module_cache()? {
            let (os, arch) = host();
            let root =
                cache.join("golang.org").join(format!("toolchain@v0.0.1-{name}.{os}-{arch}"));
            let marker = format!("v0.0.1-{name}.{os}-{arch}.partial");
            let marker =
                import_path::folder(&cache, "cache/download/golang.org/toolchain/@v").join(marker);
            if is_goroot(&root) && !marker.exists() {
                return Self::at(root, go).map(Some);
            }
            env.note(&root);
            env.note(&marker);
        }
        env.find_program(name).map(|program| Self::of_program(&program, go)).transpose()
    }

    /// At most one warning, for the most far-reaching mismatch.
    fn warning(&self, wishes: Wishes<'_>, absent: Option<String>) -> Option<String> {
        let name = &self.name;
        let too_new = |what: String| {
            format!(
                "{what} is newer than Go 1.{NEWEST_KNOWN_MINOR}, the newest that this version of \
                 gosift knows; results are a best effort"
            )
        };
        let go_line = wishes.go.and_then(|text| Some((text, GoVersion::parse(text)?)));
        match (go_line, absent) {
            (Some((text, version)), _) if version.minor() > NEWEST_KNOWN_MINOR => {
                Some(too_new(format!("the line `go {text}`")))
            }
            _ if self.version.minor() > NEWEST_KNOWN_MINOR => {
                Some(too_new(format!("the toolchain {name}")))
            }
            (_, Some(absent)) => Some(format!(
                "the workspace selects {absent}, which is not installed, so {name} is used; \
                 run `go version` in the workspace to download it"
            )),
            (Some((text, version)), None) if version > self.version => Some(format!(
                "the workspace needs Go {text} but the toolchain is {name}; \
                 install a newer Go or set GOTOOLCHAIN=auto"
            )),
            _ => None,
        }
    }
}

impl Wishes<'_> {
    /// The name of the toolchain that these lines ask for, if `current` is too old for them.
    fn newer_than(self, current: GoVersion) -> Option<String> {
        if self.toolchain == Some("default") {
            return None;
        }
        let by_go = self.go.and_then(GoVersion::parse).map(|go| (go, go.toolchain_name()));
        let by_name =
            self.toolchain.and_then(|name| Some((GoVersion::of_toolchain(name)?, name.to_owned())));
        let (version, name) = by_go.into_iter().chain(by_name).max_by_key(|wish| wish.0)?;
        (version > current).then_some(name)
    }
}

fn is_goroot(root: &Path) -> bool {
    root.is_absolute() && root.join("src").join("unsafe").is_dir()
}

fn program_in(root: &Path) -> PathBuf {
    root.join("bin").join(format!("go{}", std::env::consts::EXE_SUFFIX))
}
