//! The check `deadcode` against x/tools' command, by file and line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use gosift_engine::load::Loader;
use gosift_engine::{Host, Policy, Suite};

use super::split_position;
use crate::peers::Peer;

const LEAST_AGREED: f64 = 0.98;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The repositories.
    #[arg(required = true)]
    dirs: Vec<PathBuf>,
    /// Count what tests reach as alive.
    #[arg(long)]
    tests: bool,
}

/// The text of the finding at each file and line.
type Findings = BTreeMap<(PathBuf, u32), String>;

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let mut table =
        "| program | agreed | only x/tools | only gosift |\n|---|---|---|---|\n".to_owned();
    let (mut agreed, mut total) = (0, 0);
    for dir in &options.dirs {
        let dir = dir.canonicalize()?;
        let (mut theirs, mut ours) =
            (of_peer(&dir, options.tests)?, of_gosift(&dir, options.tests)?);
        let both = theirs.extract_if(.., |site, _| ours.remove(site).is_some()).count();
        for (kind, findings) in [("missed", &theirs), ("extra", &ours)] {
            for ((file, line), text) in findings {
                println!("{kind} {}:{line}: {text}", file.display());
            }
        }
        let name = dir.file_name().unwrap_or_default().display();
        table += &format!("| {name} | {both} | {} | {} |\n", theirs.len(), ours.len());
        agreed += both;
        total += both + theirs.len() + ours.len();
    }
    println!("\n{table}");
    ensure!(agreed > 0, "no function is dead for both, which says nothing");
    let share = agreed as f64 / total as f64;
    println!("{:.1}% of all findings agree", 100.0 * share);
    ensure!(share >= LEAST_AGREED, "that is under 98%");
    Ok(())
}

fn of_peer(dir: &Path, tests: bool) -> anyhow::Result<Findings> {
    let mut command = Command::new(Peer::Deadcode.path(None)?);
    let output = command.args([&format!("-test={tests}"), "./..."]).current_dir(dir).output()?;
    ensure!(output.status.success(), "deadcode: {}", String::from_utf8_lossy(&output.stderr));
    let finding = |line: &str| {
        let (position, text) = line.split_once(": ")?;
        let (file, line, _) = split_position(position);
        Some(((dir.join(file), line), text.to_owned()))
    };
    let lines = String::from_utf8(output.stdout)?;
    lines.lines().map(finding).collect::<Option<_>>().context("cannot read deadcode's output")
}

fn of_gosift(dir: &Path, tests: bool) -> anyhow::Result<Findings> {
    let mut suite = Suite::new(gosift_linters::outside_all())?;
    suite.enable("deadcode")?;
    suite.set_flag("deadcode.tests", &tests.to_string())?;
    let builder = Host::builder(Loader::new(dir).tests(tests).skip_nested_modules())
        .analyzers(suite)
        .one_shot();
    let host = builder.policy(Policy::new().obey_directives(false)).open()?;
    let findings = host.snapshot().findings()?;
    if let Some(error) = findings.iter().find(|one| one.analyzer != "deadcode" || one.is_failure) {
        anyhow::bail!("{error:?}");
    }
    let finding =
        |one: gosift_engine::Finding| ((one.range.file, one.range.start.line), one.message);
    Ok(findings.into_iter().map(finding).collect())
}
