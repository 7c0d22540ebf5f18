//! Running the installed `go vet -json` or another linter, and keeping what it said.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, bail, ensure};
use serde::Deserialize;

use super::lint_peer::Linter;
use super::vet_tally::Site;

/// What to ask of go vet.
pub(super) struct Request<'a> {
    pub(super) dir: &'a Path,
    pub(super) env: &'a [(&'a str, String)],
    /// Analyzer flags, as `analyzer.flag` and value.
    pub(super) flags: &'a [(&'a str, &'a str)],
    pub(super) patterns: &'a [String],
    /// Also vet what the packages depend on, the standard library aside.
    pub(super) deps: bool,
    /// Ask this in place of go vet.
    pub(super) linter: Option<Linter<'a>>,
}

/// What go vet said.
#[derive(Default)]
pub(super) struct Answer {
    pub(super) vetted: BTreeSet<String>,
    /// The packages that it could not load or type-check.
    pub(super) left_out: BTreeSet<String>,
    pub(super) output: String,
}

#[derive(Deserialize, Default)]
#[serde(rename_all = "PascalCase", default)]
struct Listed {
    import_path: String,
    for_test: String,
    standard: bool,
    deps: Vec<String>,
    error: Option<serde::de::IgnoredAny>,
    deps_errors: Vec<serde::de::IgnoredAny>,
}

impl Listed {
    /// The package that it is, or that it is a test variant of.
    fn owner(&self) -> &str {
        if self.for_test.is_empty() {
            self.import_path.strip_suffix(".test").unwrap_or(&self.import_path)
        } else {
            &self.for_test
        }
    }
}

impl Request<'_> {
    /// Reads the answer from `saved` if that exists; otherwise asks, and writes it. Beside the
    /// output, a file with the extension `packages` lists them, with `!` before those left out.
    pub(super) fn answer(&self, saved: Option<&Path>) -> anyhow::Result<Answer> {
        let Some(saved) = saved else { return self.ask() };
        let list = saved.with_extension("packages");
        if saved.exists() {
            let mut answer = Answer { output: fs::read_to_string(saved)?, ..Answer::default() };
            let list = fs::read_to_string(&list).with_context(|| list.display().to_string())?;
            for line in list.lines() {
                match line.strip_prefix('!') {
                    Some(path) => answer.left_out.insert(path.to_owned()),
                    None => answer.vetted.insert(line.to_owned()),
                };
            }
            return Ok(answer);
        }
        let answer = self.ask()?;
        let vetted = answer.vetted.iter().map(|path| format!("{path}\n"));
        let left_out = answer.left_out.iter().map(|path| format!("!{path}\n"));
        fs::write(list, String::from_iter(vetted.chain(left_out)))?;
        fs::write(saved, &answer.output)?;
        Ok(answer)
    }

    fn ask(&self) -> anyhow::Result<Answer> {
        let mut patterns = self.patterns.to_vec();
        if self.deps {
            let all = self.list(&["-deps"], &patterns)?.into_iter();
            patterns = all.filter(|one| !one.standard).map(|one| one.import_path).collect();
        }
        // The linters compile what they check, and some stop at the first package that fails to.
        let flags = if self.linter.is_some() { &["-test", "-export"][..] } else { &["-test"] };
        let listed = self.list(flags, &patterns)?;
        let is_broken = |one: &&Listed| one.error.is_some() || !one.deps_errors.is_empty();
        let mut left_out: BTreeSet<&str> =
            listed.iter().filter(is_broken).map(Listed::owner).collect();
        let loadable: BTreeSet<&str> =
            listed.iter().map(Listed::owner).filter(|path| !left_out.contains(path)).collect();
        // One package that does not load would stop go vet altogether.
        if !left_out.is_empty() {
            patterns = loadable.iter().map(|&path| path.to_owned()).collect();
        }
        let mut output = String::new();
        if let Some(linter) = self.linter.filter(|_| !loadable.is_empty()) {
            output = linter.output(self.placed(linter.command()?).args(&patterns))?;
        } else if !loadable.is_empty() {
            let flags = self.flags.iter().map(|(name, value)| format!("-{name}={value}"));
            let ran = run(self.go().args(["vet", "-json"]).args(flags).args(&patterns))?;
            let complaints = String::from_utf8_lossy(&ran.stderr);
            let failed = failed_packages(&complaints);
            ensure!(ran.status.success() || !failed.is_empty(), "go vet failed:\n{complaints}");
            let is_stopped = |one: &&Listed| {
                !ran.status.success()
                    && one.deps.iter().chain([&one.import_path]).any(|id| failed.contains(id))
            };
            left_out.extend(listed.iter().filter(is_stopped).map(Listed::owner));
            output = String::from_utf8(ran.stdout)?;
        }
        Ok(Answer {
            vetted: loadable.difference(&left_out).map(|&path| path.to_owned()).collect(),
            left_out: left_out.into_iter().map(str::to_owned).collect(),
            output,
        })
    }

    fn list(&self, flags: &[&str], patterns: &[String]) -> anyhow::Result<Vec<Listed>> {
        let fields = "-json=ImportPath,ForTest,Standard,Deps,Error,DepsErrors";
        let ran = run(self.go().args(["list", "-e", fields]).args(flags).args(patterns))?;
        ensure!(ran.status.success(), "go list failed:\n{}", String::from_utf8_lossy(&ran.stderr));
        Ok(serde_json::Deserializer::from_slice(&ran.stdout)
            .into_iter()
            .collect::<Result<_, _>>()?)
    }

    fn go(&self) -> Command {
        self.placed(Command::new("go"))
    }

    fn placed(&self, mut command: Command) -> Command {
        // Both sides are to see the modules that are there, so nothing is downloaded.
        command.current_dir(self.dir).env("GOPROXY", "off").envs(self.env.iter().cloned());
        command
    }
}

fn run(command: &mut Command) -> anyhow::Result<Output> {
    command.output().context("this comparison needs the go command")
}

/// The packages that head go vet's complaints, named as by `go list -test`. A failure in tests
/// stops no importer, and go vet marks one with a second heading in brackets.
fn failed_packages(complaints: &str) -> BTreeSet<String> {
    let (mut failed, mut lines) = (BTreeSet::new(), complaints.lines().peekable());
    while let Some(line) = lines.next() {
        let Some(id) = line.strip_prefix("# ") else { continue };
        failed.insert(match lines.next_if(|next| next.starts_with("# [")) {
            Some(_) => format!("{id} [{}.test]", id.strip_suffix("_test").unwrap_or(id)),
            None => id.to_owned(),
        });
    }
    failed
}

/// `p` of `p [q.test]`.
fn without_variant(path: &str) -> &str {
    path.split(' ').next().unwrap_or(path)
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Outcome {
    Findings(Vec<Diagnostic>),
    Failure { error: String },
}

#[derive(Deserialize)]
struct Diagnostic {
    posn: String,
    message: String,
}

impl Answer {
    /// The findings in the packages that were not left out.
    pub(super) fn sites(&self) -> anyhow::Result<Vec<Site>> {
        type Tree = BTreeMap<String, BTreeMap<String, Outcome>>;
        let mut sites = Vec::new();
        for tree in serde_json::Deserializer::from_str(&self.output).into_iter::<Tree>() {
            for (package, outcomes) in tree.context("cannot read the output of go vet")? {
                let package = without_variant(&package);
                if self.left_out.contains(package.strip_suffix("_test").unwrap_or(package)) {
                    continue;
                }
                for (analyzer, outcome) in outcomes {
                    let diagnostics = match outcome {
                        Outcome::Findings(diagnostics) => diagnostics,
                        Outcome::Failure { error } => bail!("{analyzer} on {package}: {error}"),
                    };
                    sites.extend(diagnostics.into_iter().map(|Diagnostic { posn, message }| {
                        let (file, line, column) = split_position(&posn);
                        Site { file, line, analyzer: analyzer.clone(), column, message }
                    }));
                }
            }
        }
        Ok(sites)
    }
}

/// After a `//line` directive the column may be missing.
pub(crate) fn split_position(text: &str) -> (PathBuf, u32, Option<u32>) {
    fn last_number(text: &str) -> Option<(&str, u32)> {
        let (rest, number) = text.rsplit_once(':')?;
        Some((rest, number.parse().ok()?))
    }
    let (rest, last) = last_number(text).unwrap_or((text, 0));
    match last_number(rest) {
        Some((file, line)) => (file.into(), line, Some(last)),
        None => (rest.into(), last, None),
    }
}
