//! Running the Go program in xtask/oracle, which says what go/types says.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};

use super::Target;

/// Builds the oracle with the toolchain at hand, and calls `take` with each line that it prints.
pub(crate) fn run(
    args: &[&str],
    target: &Target,
    mut take: impl FnMut(String) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let program = scratch.path().join("oracle");
    let mut build = Command::new("go");
    build
        .args(["build", "-buildvcs=false", "-o"])
        .arg(&program)
        .current_dir(crate::project_root().join("xtask/oracle"));
    // It runs here, whatever machine it is asked about.
    let status = build
        .env_remove("GOOS")
        .env_remove("GOARCH")
        .status()
        .context("this comparison needs the go command")?;
    ensure!(status.success(), "cannot build the oracle");

    let mut child = Command::new(program)
        .args(args)
        .arg("-C")
        .arg(&target.dir)
        .args(&target.patterns)
        .stdout(Stdio::piped())
        .spawn()?;
    let output = BufReader::new(child.stdout.take().context("the oracle has no output")?);
    let taken =
        output.split(b'\n').try_for_each(|line| take(String::from_utf8_lossy(&line?).into_owned()));
    let status = child.wait()?;
    taken?;
    ensure!(status.success(), "the oracle failed");
    Ok(())
}
