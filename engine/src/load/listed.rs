//! The fallback: `go list` says which folder each import path means and which are roots.
//!
//! Nothing else is taken from it. Files and imports are read as always, so both ways of loading
//! give graphs and problems of one form.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::file_system::{Overlay, read_shared};
use super::modules::manifest;
use super::resolve::{Failure, Location};
use super::setup::go_command::GoCommand;
use super::setup::toolchain::Toolchain;
use super::{LoadError, Module, Origin};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Entry {
    import_path: String,
    dir: Option<PathBuf>,
    standard: bool,
    dep_only: bool,
    for_test: Option<String>,
    #[serde(rename = "Match")]
    patterns: Vec<String>,
    module: Option<ModuleEntry>,
    import_map: BTreeMap<String, String>,
    error: Option<ErrorEntry>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct ModuleEntry {
    path: String,
    version: Option<String>,
    go_version: Option<String>,
    replace: Option<ReplaceEntry>,
}

/// What `go list` says of the module that replaces another.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(super) struct ReplaceEntry {
    version: String,
    go_mod: PathBuf,
}

impl ReplaceEntry {
    /// For a folder, which has no version, the module path that it declares.
    pub(super) fn local_module(self) -> Option<String> {
        let text = || read_shared(&self.go_mod).map(|(bytes, _)| bytes).unwrap_or_default();
        self.version.is_empty().then(|| manifest::declared_path(&text()))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct ErrorEntry {
    err: String,
}

#[derive(Default)]
pub(super) struct Listed {
    packages: FxHashMap<String, Result<Location, Failure>>,
    /// What a path means where that is not the package of that name, by the importer's folder.
    renamed: FxHashMap<(PathBuf, String), String>,
    /// The import paths that each pattern matched.
    matches: FxHashMap<String, Vec<String>>,
}

pub(super) struct Request<'a> {
    pub(super) toolchain: &'a Toolchain,
    pub(super) module_cache: Option<&'a Path>,
    pub(super) overlay: &'a Overlay,
    pub(super) flags: Vec<OsString>,
    pub(super) patterns: Vec<String>,
}

impl Listed {
    pub(super) fn ask(go: &GoCommand<'_>, request: Request<'_>) -> Result<Self, LoadError> {
        let failed = |message| LoadError::GoCommand { command: "go list".to_owned(), message };
        let fields = "-json=ImportPath,Dir,Standard,DepOnly,ForTest,Match,Module,ImportMap,Error";
        let mut arguments = ["-e", "-deps", "-pgo=off", fields].map(OsString::from).to_vec();
        arguments.extend(request.flags);
        let scratch = (!request.overlay.is_empty()).then(|| write_overlay(request.overlay));
        let scratch =
            scratch.transpose().map_err(|e| failed(format!("writing the overlay: {e}")))?;
        if let Some(scratch) = &scratch {
            arguments.extend(["-overlay".into(), scratch.path().join(OVERLAY_INDEX).into()]);
        }
        arguments.push("--".into());
        arguments.extend(request.patterns.into_iter().map(OsString::from));

        let goroot = [("GOROOT", request.toolchain.root.as_os_str())];
        let output = go.run(&request.toolchain.program(), &goroot, "list", &arguments)?;
        let mut listed = Self::default();
        for entry in serde_json::Deserializer::from_str(&output).into_iter() {
            let entry = entry.map_err(|error| failed(format!("unexpected output: {error}")))?;
            listed.add(entry, request.module_cache);
        }
        Ok(listed)
    }

    fn add(&mut self, entry: Entry, module_cache: Option<&Path>) {
        let path = without_variant(&entry.import_path).to_owned();
        if let Some(dir) = &entry.dir {
            for (written, meant) in entry.import_map {
                self.renamed.insert((dir.clone(), written), without_variant(&meant).to_owned());
            }
        }
        let is_root = !entry.dep_only && entry.for_test.is_none();
        for pattern in entry.patterns.into_iter().filter(|_| is_root) {
            self.matches.entry(pattern).or_default().push(path.clone());
        }
        let outcome = match entry.dir {
            Some(dir) => {
                let origin = match module_cache {
                    _ if entry.standard => Origin::Toolchain,
                    Some(cache) if dir.starts_with(cache) => Origin::ModuleCache,
                    _ => Origin::Local,
                };
                let module =
                    entry.module.map(|ModuleEntry { path, version, go_version, replace }| {
                        let local_replacement = replace.and_then(ReplaceEntry::local_module);
                        Arc::new(Module { path, version, go_version, local_replacement })
                    });
                Ok(Location { path: path.clone(), dir, origin, module })
            }
            None => Err(missing(&path, &entry.error.unwrap_or_default().err)),
        };
        // A package that only tests import may be listed as a variant alone.
        if entry.for_test.is_none() || !self.packages.contains_key(&path) {
            self.packages.insert(path, outcome);
        }
    }

    pub(super) fn resolve(&self, importer: Option<&Path>, path: &str) -> Result<Location, Failure> {
        let renamed = importer.and_then(|dir| self.renamed.get(&(dir.to_owned(), path.to_owned())));
        let known = self.packages.get(renamed.map_or(path, String::as_str)).cloned();
        known.unwrap_or_else(|| Err(missing(path, "`go list` does not know it")))
    }

    pub(super) fn matches(&self, pattern: &str) -> &[String] {
        self.matches.get(pattern).map_or(&[], Vec::as_slice)
    }
}

fn missing(path: &str, said: &str) -> Failure {
    let said = said.split_whitespace().collect::<Vec<_>>().join(" ");
    let message = format!("cannot find package {path} ({said}); run `go mod download`");
    Failure::new("missing-package", path, message)
}

/// `p [q.test]` is `p` as compiled for the tests of `q`.
fn without_variant(path: &str) -> &str {
    path.split_once(" [").map_or(path, |(path, _)| path)
}

const OVERLAY_INDEX: &str = "overlay.json";

fn write_overlay(overlay: &Overlay) -> io::Result<tempfile::TempDir> {
    let scratch = tempfile::tempdir()?;
    let mut replace = BTreeMap::new();
    for (number, (path, contents)) in overlay.iter().enumerate() {
        let mut backing = PathBuf::new();
        if let Some(contents) = contents {
            backing = scratch.path().join(number.to_string());
            std::fs::write(&backing, contents)?;
        }
        replace.insert(path, backing);
    }
    let index = serde_json::to_vec(&BTreeMap::from([("Replace", replace)]))?;
    std::fs::write(scratch.path().join(OVERLAY_INDEX), index)?;
    Ok(scratch)
}
