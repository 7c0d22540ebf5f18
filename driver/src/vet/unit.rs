//! `go vet -vettool`: the go command runs us once for each package, with a file that describes it.
//!
//! A unit reads its own sources and the export data of its direct imports, and nothing else.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gosift_engine::load::{Description, Loader, Module, Origin};
use gosift_engine::{Finding, Host, Policy, Suite, program_digest};
use serde::Deserialize;
use serde_json::json;

use super::flags::{ALIASES, Meaning, Options, meaning};
use super::{archive, is_error, json, text};
use crate::error::Error;
use crate::fix;
use crate::output::{self, Folder};
use crate::program::Program;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Unit {
    #[serde(rename = "ID")]
    id: String,
    dir: PathBuf,
    import_path: String,
    go_version: String,
    go_files: Option<Vec<PathBuf>>,
    non_go_files: Option<Vec<PathBuf>>,
    ignored_files: Option<Vec<PathBuf>>,
    /// Go 1.27 has this in place of the next two.
    module: Option<UnitModule>,
    module_path: String,
    module_version: String,
    import_map: Option<BTreeMap<String, String>>,
    package_vetx: Option<BTreeMap<String, PathBuf>>,
    vetx_only: bool,
    vetx_output: PathBuf,
    stdout: PathBuf,
    fix_archive: PathBuf,
    succeed_on_typecheck_failure: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct UnitModule {
    path: String,
    version: String,
}

/// Whether these are arguments that only the go command gives.
pub(crate) fn is_asked_for(args: &[OsString]) -> bool {
    let is_flag = |arg: &OsString| arg.as_encoded_bytes().starts_with(b"-");
    match args {
        [only] if only == "-V=full" || only == "-flags" => true,
        [.., last] => {
            last.as_encoded_bytes().ends_with(b".cfg") && (args.len() == 1 || is_flag(&args[0]))
        }
        [] => false,
    }
}

/// Answers `-V=full` or `-flags`; `None` for other arguments.
pub(super) fn describe_tool(
    program: &Program,
    args: &[OsString],
    suite: &Suite,
) -> Result<Option<String>, Error> {
    Ok(match args {
        [only] if only == "-V=full" => {
            let digest =
                program_digest().map_err(|why| format!("cannot read the program: {why}"))?;
            // The go command keeps findings under this id.
            let made_from = suite.fingerprint().map(|own| own.to_string()).unwrap_or_default();
            Some(format!(
                "{} version devel buildID={digest}{made_from}",
                program.name.replace(char::is_whitespace, "_")
            ))
        }
        [only] if only == "-flags" => {
            let flag = |name: &str, is_switch, usage: &str| json!({ "Name": name, "Bool": is_switch, "Usage": usage });
            let mut flags = vec![
                flag("json", true, "print findings as JSON"),
                flag("c", false, "show each finding's lines, with this many more"),
                flag("fix", true, "apply the fixes"),
                flag("diff", true, "with -fix, print a diff instead"),
            ];
            for analyzer in suite.analyzers() {
                flags.push(flag(analyzer.name(), true, &analyzer.summary()));
                let own = analyzer.flags().iter();
                flags.extend(own.map(|one| {
                    flag(&format!("{}.{}", analyzer.name(), one.name()), one.is_switch(), one.doc())
                }));
            }
            // The go command refuses what is not listed, and a name that is listed twice.
            let is_free = |name: &str| suite.analyzers().all(|analyzer| analyzer.name() != name);
            for (old, new) in ALIASES.iter().filter(|(old, _)| is_free(old)) {
                if let Some(meaning) = meaning(old, suite) {
                    let takes_value = matches!(meaning, Meaning::Setting { is_switch: false, .. });
                    flags.push(flag(old, !takes_value, &format!("an older name for -{new}")));
                }
            }
            for ignored in ["all", "source"].into_iter().filter(|name| is_free(name)) {
                flags.push(flag(ignored, true, "accepted for old scripts"));
            }
            Some(serde_json::to_string_pretty(&flags)?)
        }
        _ => None,
    })
}

pub(super) fn run(program: &Program, options: &Options, suite: Suite) -> Result<ExitCode, Error> {
    let [path] = &options.patterns[..] else { return Err("expected one .cfg file".into()) };
    let unit: Unit = serde_json::from_slice(&read(path.as_ref())?)
        .map_err(|why| format!("cannot understand {path}: {why}"))?;
    let (loader, package) = unit.loader()?;
    let builder = Host::builder(loader).analyzers(suite).policy(Policy::everything()).one_shot();
    // The go command runs units side by side.
    let host = builder.threads(std::num::NonZeroUsize::MIN).open()?;
    let snapshot = host.snapshot();
    if unit.vetx_output.file_name().is_some() {
        let data = snapshot.export_data(&package)?.ok_or("the unit has no Go files")?;
        write(&unit.vetx_output, &data)?;
    }
    let mut findings = if unit.vetx_only { Vec::new() } else { snapshot.findings()? };
    findings.retain(|finding| !snapshot.is_export_data(&finding.range.file));
    // The go command would print each related place like a finding.
    findings.iter_mut().for_each(|finding| finding.related.clear());
    let (errors, findings): (Vec<Finding>, Vec<_>) = findings.into_iter().partition(is_error);
    let (folder, mut out) = (Folder::new(None)?, Vec::new());
    if !errors.is_empty() && !unit.succeed_on_typecheck_failure {
        errors.iter().for_each(|error| {
            output::note(format_args!(
                "vet: {}: {}",
                folder.position(&error.range),
                output::printable(&error.message)
            ))
        });
        return Ok(ExitCode::FAILURE);
    }
    let mut status = ExitCode::SUCCESS;
    if options.diff {
        out = fix::diff(&fix::plan(program, &snapshot, &findings)?, |path| {
            path.display().to_string()
        });
    } else if options.fix && unit.fix_archive.file_name().is_some() {
        write(&unit.fix_archive, &archive::zip(&fix::plan(program, &snapshot, &findings)?.files)?)?;
    } else if options.fix {
        fix::write(program, &snapshot, &findings)?.report_withheld(program);
    } else if options.json && !unit.vetx_only {
        json::write_package(&mut out, &unit.id, &findings)?;
    } else if !findings.is_empty() {
        output::finish(text::findings(
            &mut io::stderr(),
            &findings,
            options.context,
            &snapshot,
            &folder,
        ))?;
        status = ExitCode::FAILURE;
    }
    match unit.stdout.file_name() {
        Some(_) => write(&unit.stdout, &out)?,
        None => output::finish(io::stdout().write_all(&out))?,
    }
    std::mem::forget((snapshot, host));
    Ok(status)
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    fs::read(path).map_err(|why| format!("cannot read {}: {why}", path.display()))
}

fn write(path: &Path, contents: &[u8]) -> Result<(), String> {
    fs::write(path, contents).map_err(|why| format!("cannot write {}: {why}", path.display()))
}

impl Unit {
    /// With the path of the unit's package.
    fn loader(&self) -> Result<(Loader, String), Error> {
        let files: Vec<_> =
            self.go_files.iter().flatten().filter_map(|file| self.before_cgo(file)).collect();
        let is_test = |file: &PathBuf| file.as_os_str().as_encoded_bytes().ends_with(b"_test.go");
        // An external test joins the package that it tests, which comes from export data.
        let tested = self
            .import_path
            .strip_suffix("_test")
            .filter(|tested| files.iter().all(is_test) && self.is_in_folder_of(tested));
        let mut package = Description::new(tested.unwrap_or(&self.import_path))
            .files(files)
            .other_files(
                self.non_go_files.iter().flatten().filter(|file| file.parent() == Some(&self.dir)),
            )
            .ignored_files(self.ignored_files.iter().flatten().filter(|_| !self.vetx_only));
        package = self
            .import_map
            .iter()
            .flatten()
            .fold(package, |package, (written, path)| package.import(written, path));
        let (path, version) = self
            .module
            .as_ref()
            .map_or((&self.module_path, &self.module_version), |one| (&one.path, &one.version));
        let language = self.go_version.strip_prefix("go");
        let goroot = std::env::var_os("GOROOT").map(PathBuf::from);
        let mut loader = Loader::new(&self.dir).env("GOFLAGS", "-tags=");
        if goroot.is_some_and(|root| self.dir.starts_with(root.join("src"))) {
            package = package.origin(Origin::Toolchain);
        } else if !path.is_empty() {
            let module = language.into_iter().fold(Module::new(path), Module::with_go_version);
            package = package.module(if version.is_empty() {
                module
            } else {
                module.with_version(version)
            });
        } else if let Some(minor) =
            language.and_then(|version| version.split('.').nth(1)?.parse().ok())
        {
            loader = loader.go_version(minor);
        }
        // The go command has no unit for it, as the compiler knows it by heart.
        let unsafe_file = Path::new("/gosift-export-data/unsafe/unsafe.go");
        let unsafe_package =
            Description::new("unsafe").files([unsafe_file]).origin(Origin::Toolchain).dependency();
        loader =
            loader.overlay(unsafe_file, *b"package unsafe\n").described([package, unsafe_package]);
        loader = std::env::var("GOVERSION").into_iter().fold(loader, Loader::toolchain_version);
        for file in self.package_vetx.iter().flatten().map(|(_, file)| file) {
            loader = loader.export_data(read(file)?);
        }
        Ok((loader, self.import_path.clone()))
    }

    /// A folder may itself be called `x_test` and hold nothing but tests.
    fn is_in_folder_of(&self, tested: &str) -> bool {
        !self.dir.ends_with(format!("{}_test", tested.rsplit('/').next().unwrap_or(tested)))
    }

    /// We read the files that import `C`, rather than what cgo has made of them.
    fn before_cgo(&self, file: &Path) -> Option<PathBuf> {
        let name = file.file_name()?.to_string_lossy();
        match name.strip_suffix(".cgo1.go") {
            _ if file.parent() == Some(&self.dir) => Some(file.to_owned()),
            Some(stem) => Some(self.dir.join(format!("{stem}.go"))),
            None => (!name.starts_with("_cgo_")).then(|| file.to_owned()),
        }
    }
}
