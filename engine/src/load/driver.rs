//! Asking a build system's program for the packages, in the protocol of `go/packages`.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde::Deserialize;

use super::file_system::{Overlay, is_go_file};
use super::listed::ReplaceEntry;
use super::setup::environment::Environment;
use super::{Description, LoadError, Module, Origin, Problem, import_path};

/// Bazel reports its progress too, so only the end of what a driver prints is shown.
const SHOWN_LINES: usize = 20;

/// Names, files, compiled files, imports, dependencies and modules.
const MODE: u32 = 1 | 1 << 1 | 1 << 2 | 1 << 3 | 1 << 4 | 1 << 13;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Response {
    #[serde(default)]
    not_handled: bool,
    arch: Option<String>,
    go_version: Option<u16>,
    roots: Option<Vec<String>>,
    packages: Option<Vec<Entry>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Entry {
    #[serde(rename = "ID")]
    id: String,
    name: Option<String>,
    pkg_path: Option<String>,
    errors: Option<Vec<Complaint>>,
    go_files: Option<Vec<PathBuf>>,
    compiled_go_files: Option<Vec<PathBuf>>,
    other_files: Option<Vec<PathBuf>>,
    ignored_files: Option<Vec<PathBuf>>,
    imports: Option<BTreeMap<String, String>>,
    module: Option<ModuleEntry>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Complaint {
    msg: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ModuleEntry {
    path: String,
    version: Option<String>,
    go_version: Option<String>,
    replace: Option<ReplaceEntry>,
}

pub(super) struct Request<'a> {
    pub(super) dir: &'a Path,
    pub(super) patterns: &'a [String],
    pub(super) build_flags: Vec<String>,
    pub(super) tests: bool,
    pub(super) overlay: &'a Overlay,
}

#[derive(Default)]
pub(super) struct Answer {
    pub(super) packages: Vec<Description>,
    pub(super) problems: Vec<Problem>,
    pub(super) arch: Option<String>,
    pub(super) toolchain_version: Option<String>,
    pub(super) warnings: Vec<String>,
}

pub(super) enum Reply {
    Packages(Answer),
    /// Go's own rules apply. If a driver has said why it left the request to them, this has that.
    NotHandled(Option<String>),
}

pub(super) fn ask(env: &Environment, request: Request<'_>) -> Result<Reply, LoadError> {
    let program = match env.of_process("GOPACKAGESDRIVER") {
        Some(name) => Some(name).filter(|name| name != "off"),
        None => env.find_program("gopackagesdriver").map(PathBuf::into_os_string),
    };
    let Some(program) = program else { return Ok(Reply::NotHandled(None)) };
    let name = program.display();
    let failed = |message| LoadError::GoCommand { command: name.to_string(), message };
    let output = run(&program, env, &request).map_err(|error| failed(error.to_string()))?;
    // The driver of rules_go exits with 0 when it fails, so its status is not all that counts.
    let printed = String::from_utf8_lossy(&output.stderr);
    let lines = Vec::from_iter(printed.trim().lines());
    let said = lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n");
    let with_reason = |what: String| if said.is_empty() { what } else { format!("{what}: {said}") };
    if !output.status.success() {
        return Err(failed(with_reason(output.status.to_string())));
    }
    let response: Response = serde_json::from_slice(&output.stdout)
        .map_err(|error| failed(with_reason(format!("unexpected output ({error})"))))?;
    if response.not_handled {
        let warning = with_reason(format!("{name} left the packages to Go's own rules"));
        return Ok(Reply::NotHandled(Some(warning).filter(|_| !said.is_empty())));
    }
    let is_error =
        |line: &&&str| line.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("error:"));
    let errors = lines.iter().filter(is_error).take(SHOWN_LINES);
    let (roots, entries) =
        (response.roots.unwrap_or_default(), response.packages.unwrap_or_default());
    let paths: BTreeMap<_, _> = entries.iter().map(|one| (one.id.clone(), one.path())).collect();
    let mut answer = Answer {
        arch: response.arch.filter(|arch| !arch.is_empty()),
        toolchain_version: response
            .go_version
            .filter(|&minor| minor > 0)
            .map(|minor| format!("go1.{minor}")),
        warnings: errors.map(|line| format!("{name}: {line}")).collect(),
        ..Answer::default()
    };
    // A driver leaves out an empty list, and may also not know of this one at all.
    let lists_compiled = entries.iter().any(|entry| entry.compiled_go_files.is_some());
    let is_test_main =
        |one: &Entry| one.name.as_deref() == Some("main") && one.path().ends_with(".test");
    for mut entry in entries.into_iter().filter(|entry| !is_test_main(entry)) {
        for Complaint { msg } in entry.errors.take().unwrap_or_default() {
            answer.problems.push(Problem::new("driver", format!("{}: {msg}", entry.id)));
        }
        if lists_compiled {
            entry.compiled_go_files.get_or_insert_default();
        }
        let is_root = roots.contains(&entry.id);
        answer.packages.push(Description { is_root, ..entry.describe(&paths) });
    }
    if !answer.packages.iter().any(|package| package.is_root) {
        let message = with_reason(format!("{name} matches no packages"));
        return Err(LoadError::pattern(&request.patterns.join(" "), message));
    }
    Ok(Reply::Packages(answer))
}

fn run(program: &OsStr, env: &Environment, request: &Request<'_>) -> io::Result<Output> {
    let mut variables: BTreeMap<_, _> = std::env::vars_os().collect();
    variables.extend(env.overrides().clone());
    let spelled =
        variables.iter().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let overlay = request.overlay.iter().filter_map(|(path, text)| {
        Some((
            path.to_string_lossy(),
            base64::Engine::encode(&base64::prelude::BASE64_STANDARD, text.as_ref()?),
        ))
    });
    let input = serde_json::json!({
        "mode": MODE,
        "env": Vec::from_iter(spelled),
        "build_flags": request.build_flags,
        "tests": request.tests,
        "overlay": BTreeMap::from_iter(overlay),
    });
    let mut child = Command::new(program)
        .args(request.patterns)
        .current_dir(request.dir)
        .envs(env.overrides())
        .env("PWD", request.dir)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let stdin = child.stdin.take();
    std::thread::scope(|scope| {
        // A driver need not read its request.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input.to_string().as_bytes())));
        child.wait_with_output()
    })
}

impl Entry {
    /// Every variant of a package, and its external test, are one package to us.
    fn path(&self) -> String {
        let path = self.pkg_path.as_deref().filter(|path| !path.is_empty()).unwrap_or(&self.id);
        let is_test = |file: &PathBuf| file.as_os_str().as_encoded_bytes().ends_with(b"_test.go");
        let is_external = self.name.as_ref().is_some_and(|name| name.ends_with("_test"))
            && self.go_files.iter().flatten().all(is_test);
        path.strip_suffix("_test").filter(|_| is_external).unwrap_or(path).to_owned()
    }

    fn describe(self, paths: &BTreeMap<String, String>) -> Description {
        let path = self.path();
        let home = Path::new("src").join(&path);
        let is_standard = self.module.is_none()
            && import_path::looks_standard(&path)
            && self.go_files.iter().flatten().all(|file| file.with_file_name("").ends_with(&home));
        let sources = BTreeSet::from_iter(self.go_files.unwrap_or_default());
        let compiled = self.compiled_go_files.map_or_else(|| sources.clone(), BTreeSet::from_iter);
        let mut package = Description::new(path)
            .files(sources.intersection(&compiled))
            .other_files(self.other_files.unwrap_or_default())
            .ignored_files(self.ignored_files.unwrap_or_default())
            .origin(if is_standard { Origin::Toolchain } else { Origin::Local });
        package.uncompiled_files.extend(sources.difference(&compiled).cloned());
        package
            .derived_files
            .extend(compiled.difference(&sources).filter(|file| is_go_file(file)).cloned());
        let imports = self.imports.into_iter().flatten();
        package
            .renamed
            .extend(imports.filter_map(|(written, id)| Some((written, paths.get(&id)?.clone()))));
        match self.module {
            Some(ModuleEntry { path, version, go_version, replace }) => {
                let given = |text: Option<String>| text.filter(|text| !text.is_empty());
                package.module(Module {
                    path,
                    version: given(version),
                    go_version: given(go_version),
                    local_replacement: replace.and_then(ReplaceEntry::local_module),
                })
            }
            None => package,
        }
    }
}
