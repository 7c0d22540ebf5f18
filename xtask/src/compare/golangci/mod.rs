//! `gosift run` against golangci-lint, by file, line and linter.
//!
//! With `--config`, all repositories and their dependencies get that file, and gosift cannot find
//! the peer, so a linter that it lacks is an error. Without it, each project has its own, and is
//! also migrated.

mod formatters;
mod programs;
mod projects;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};

use crate::peers::{self, Peer};
use programs::{Findings, Programs, Run, Site};

const LEAST_FOUND: f64 = 0.97;
const MOST_EXTRA: f64 = 0.02;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The repositories.
    #[arg(required = true)]
    dirs: Vec<PathBuf>,
    /// One configuration for all, such as xtask/src/compare/golangci/first.yml.
    #[arg(long)]
    config: Option<PathBuf>,
    /// Compare the files that `fmt` writes, with a configuration such as formatters.yml beside it.
    #[arg(long, requires = "config")]
    fmt: bool,
    /// Leave out the repositories' dependencies.
    #[arg(long, requires = "config", conflicts_with = "fmt")]
    no_dependencies: bool,
    /// A folder that keeps the peer's findings from one comparison to the next.
    #[arg(long)]
    peer_output: Option<PathBuf>,
    /// The gosift command [default: a release build of this checkout]
    #[arg(long)]
    gosift: Option<PathBuf>,
    /// Print so many differences of each kind for each linter.
    #[arg(long, default_value = "5")]
    examples: usize,
}

/// What two sets of findings have in common, and what not.
#[derive(Default)]
struct Tally {
    agreed: usize,
    missed: Findings,
    extra: Findings,
}

impl Tally {
    fn of(theirs: Findings, mut ours: Findings) -> Self {
        let mut tally = Self::default();
        for (site, text) in theirs {
            match ours.remove(&site) {
                Some(_) => tally.agreed += 1,
                None => _ = tally.missed.insert(site, text),
            }
        }
        Self { extra: ours, ..tally }
    }

    fn print_examples(&self, count: usize) {
        for (kind, findings) in [("missed", &self.missed), ("extra", &self.extra)] {
            let step = findings.len().div_ceil(count.max(1)).max(1);
            for (Site { file, line, linter }, text) in findings.iter().step_by(step).take(count) {
                println!("{kind} {}:{line}: {text} ({linter})", file.display());
            }
        }
    }
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let programs = Programs {
        gosift: peers::gosift(options.gosift.as_deref())?,
        peer: Peer::GolangciLint.path(None)?,
        kept: options.peer_output.clone(),
    };
    let dirs = options.dirs.iter().map(|dir| dir.canonicalize()).collect::<Result<Vec<_>, _>>()?;
    match &options.config {
        Some(config) if options.fmt => {
            formatters::compare(&programs, &config.canonicalize()?, &dirs)
        }
        Some(config) => with_config(&programs, &config.canonicalize()?, &dirs, options),
        None => projects::compare(&programs, &dirs, options.examples),
    }
}

fn with_config(
    programs: &Programs,
    config: &Path,
    dirs: &[PathBuf],
    options: &Options,
) -> anyhow::Result<()> {
    let mut by_linter = BTreeMap::<String, [Findings; 2]>::new();
    for dir in dirs {
        let own = ("own", vec!["./...".to_owned()]);
        let folders = if options.no_dependencies { Vec::new() } else { dependency_folders(dir)? };
        let dependencies = ("dependencies", folders);
        for (part, mut args) in [own, dependencies].into_iter().filter(|it| !it.1.is_empty()) {
            // The tests of a dependency need modules that the repository does not.
            args.push(format!("--tests={}", part == "own"));
            let names =
                [config.file_stem(), dir.file_name()].map(|it| it.unwrap_or_default().display());
            let run = Run {
                name: format!("{}-{}-{part}", names[0], names[1]),
                dir,
                config: Some(config),
                args,
            };
            let sides = [programs.of_peer(&run)?, programs.of_gosift(&run, false)?];
            for (side, findings) in sides.into_iter().enumerate() {
                for (site, text) in findings {
                    by_linter.entry(site.linter.clone()).or_default()[side].insert(site, text);
                }
            }
        }
    }
    let mut table = "| linter | agreed | missed | extra |\n|---|---|---|---|\n".to_owned();
    let mut failed = Vec::new();
    for (linter, [theirs, ours]) in by_linter {
        let (total, tally) = (theirs.len() as f64, Tally::of(theirs, ours));
        tally.print_examples(options.examples);
        table += &format!(
            "| {linter} | {} | {} | {} |\n",
            tally.agreed,
            tally.missed.len(),
            tally.extra.len()
        );
        if (tally.agreed as f64) < LEAST_FOUND * total
            || tally.extra.len() as f64 > MOST_EXTRA * total
        {
            failed.push(linter);
        }
    }
    println!("\n{table}");
    ensure!(failed.is_empty(), "under 97% found, or over 2% extra: {}", failed.join(", "));
    Ok(())
}

/// Those of the packages that it imports, outside its module and the standard library.
fn dependency_folders(dir: &Path) -> anyhow::Result<Vec<String>> {
    let template = "{{if not .Standard}}{{if not .Module.Main}}{{.Dir}}{{end}}{{end}}";
    let listed = Command::new("go")
        .args(["list", "-deps", "-f", template, "./..."])
        .current_dir(dir)
        .output();
    let listed = listed.context("cannot run go list")?;
    ensure!(listed.status.success(), "go list: {}", String::from_utf8_lossy(&listed.stderr));
    Ok(String::from_utf8(listed.stdout)?
        .lines()
        .filter(|it| !it.is_empty())
        .map(str::to_owned)
        .collect())
}
