//! Go's settings. The first non-empty value wins: the process environment with the caller's
//! overrides, the file of `go env -w`, then `GOROOT/go.env`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use gosift_syntax::internal::without_bom;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::load::LoadError;
use crate::load::file_system::{FileSystem, absolute};

pub(in crate::load) struct Environment {
    overrides: BTreeMap<OsString, OsString>,
    from_files: FxHashMap<String, String>,
    /// The files that hold settings, and those that tell which toolchains are installed.
    consulted: Mutex<Vec<PathBuf>>,
}

impl Environment {
    pub(in crate::load) fn new(overrides: BTreeMap<OsString, OsString>) -> Self {
        let mut environment =
            Self { overrides, from_files: FxHashMap::default(), consulted: Mutex::default() };
        if let Some(file) = environment.user_file() {
            environment.add_defaults(&file);
        }
        environment
    }

    /// Notes that the settings depend on `path`.
    pub(super) fn note(&self, path: &Path) {
        self.consulted.lock().extend(path.is_absolute().then(|| path.to_owned()));
    }

    pub(in crate::load) fn consulted(&self) -> Vec<PathBuf> {
        self.consulted.lock().clone()
    }

    fn user_file(&self) -> Option<PathBuf> {
        if let Some(file) = self.of_process("GOENV") {
            return (file != "off").then(|| file.into());
        }
        let config = if cfg!(windows) {
            self.of_process("AppData")?.into()
        } else if cfg!(target_os = "macos") {
            self.home()?.join("Library/Application Support")
        } else {
            let chosen = self.of_process("XDG_CONFIG_HOME").map(PathBuf::from);
            chosen.or_else(|| Some(self.home()?.join(".config")))?
        };
        Some(config.join("go").join("env"))
    }

    /// Adds the settings of `file` below those already known. Like `go`, does without a file that
    /// cannot be read.
    pub(in crate::load) fn add_defaults(&mut self, file: &Path) {
        self.note(file);
        let Ok(bytes) = FileSystem::new(BTreeMap::new()).read(file) else { return };
        // Within one file the last line wins.
        for line in String::from_utf8_lossy(without_bom(&bytes)).lines().rev() {
            if let Some((name, value)) = line.split_once('=') {
                self.from_files.entry(name.to_owned()).or_insert_with(|| value.to_owned());
            }
        }
    }

    /// Puts `flags` behind those of `GOFLAGS`, where they win.
    pub(in crate::load) fn add_go_flags(&mut self, flags: &[String]) {
        for flag in flags {
            let quote = if flag.contains('"') { '\'' } else { '"' };
            let known = self.get("GOFLAGS").unwrap_or_default();
            self.overrides.insert("GOFLAGS".into(), format!("{known} {quote}{flag}{quote}").into());
        }
    }

    pub(in crate::load) fn overrides(&self) -> &BTreeMap<OsString, OsString> {
        &self.overrides
    }

    pub(in crate::load) fn of_process(&self, name: &str) -> Option<OsString> {
        let overridden = self.overrides.get(std::ffi::OsStr::new(name)).cloned();
        overridden.or_else(|| std::env::var_os(name)).filter(|value| !value.is_empty())
    }

    pub(in crate::load) fn get_os(&self, name: &str) -> Option<OsString> {
        let from_file = || self.from_files.get(name).filter(|value| !value.is_empty());
        self.of_process(name).or_else(|| from_file().map(OsString::from))
    }

    pub(in crate::load) fn get(&self, name: &str) -> Option<String> {
        self.get_os(name).map(|value| value.to_string_lossy().into_owned())
    }

    fn home(&self) -> Option<PathBuf> {
        self.of_process(if cfg!(windows) { "USERPROFILE" } else { "HOME" }).map(PathBuf::from)
    }

    pub(in crate::load) fn gopath(&self) -> Result<Vec<PathBuf>, LoadError> {
        let Some(list) = self.get_os("GOPATH") else {
            return Ok(self.home().map(|home| home.join("go")).into_iter().collect());
        };
        let entries = std::env::split_paths(&list).filter(|entry| !entry.as_os_str().is_empty());
        entries.map(|entry| require_absolute("GOPATH", &entry)).collect()
    }

    /// The module cache; `None` on a machine with no home folder to put it in.
    pub(in crate::load) fn module_cache(&self) -> Result<Option<PathBuf>, LoadError> {
        match self.get_os("GOMODCACHE") {
            Some(dir) => require_absolute("GOMODCACHE", dir.as_ref()).map(Some),
            None => Ok(self.gopath()?.first().map(|entry| entry.join("pkg").join("mod"))),
        }
    }

    /// A snapshot swaps parts of `crypto` for an archive that only `go` unpacks.
    pub(in crate::load) fn uses_fips_snapshot(&self) -> bool {
        self.get("GOFIPS140").is_some_and(|value| value != "off" && value != "latest")
    }

    /// Looks for a program on `PATH`. Like `go`, never trusts a relative entry.
    pub(in crate::load) fn find_program(&self, name: &str) -> Option<PathBuf> {
        let name = format!("{name}{}", std::env::consts::EXE_SUFFIX);
        std::env::split_paths(&self.of_process("PATH")?)
            .filter(|dir| dir.is_absolute())
            .map(|dir| dir.join(&name))
            .find(|path| is_program(path))
    }
}

pub(in crate::load) fn require_absolute(name: &str, path: &Path) -> Result<PathBuf, LoadError> {
    if path.is_absolute() {
        return Ok(absolute(path, ""));
    }
    Err(LoadError::setting(name, format!("{} is relative; give an absolute path", path.display())))
}

#[cfg(unix)]
fn is_program(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_program(path: &Path) -> bool {
    path.is_file()
}
