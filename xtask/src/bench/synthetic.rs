//! The measurements that take no repository: the type checker alone, and generated workspaces.

use std::path::Path;
use std::time::Duration;

use super::probes::{Change, Place};
use super::report::{Base, Report, Row};
use super::tools::Tool;
use super::{Plan, Scenario, Subject, cli, generate, in_process, lsp, process};
use crate::compare::{Target, oracle};

pub(super) fn types(
    gosift: &Path,
    scratch: &Path,
    runs: usize,
    report: &mut Report,
) -> anyhow::Result<()> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..runs.min(5) {
        let mut check = std::process::Command::new(gosift);
        let ran = process::run(
            check.args(["check", "--only=typecheck", "--tests=false", "--no-cache", "-j1", "std"]),
            scratch,
        )?;
        anyhow::ensure!(ran.status.success(), "std does not check:\n{}{}", ran.stdout, ran.stderr);
        ours.push((ran.time, ran.peak_bytes));
        oracle::run(
            &["time"],
            &Target { dir: scratch.to_owned(), patterns: vec!["std".to_owned()] },
            |seconds| {
                theirs.push(Duration::from_secs_f64(seconds.parse()?));
                Ok(())
            },
        )?;
    }
    report.add(Row::of_runs("cli", "gosift", "type-check", &ours));
    report.add(Row {
        against: Some(Base::new("gosift", "type-check")),
        ..Row::of_times("cli", "go/types", "type-check", &theirs)
    });
    Ok(())
}

pub(super) fn scaling(
    gosift: &Path,
    scratch: &Path,
    lines: usize,
    runs: usize,
    report: &mut Report,
) -> anyhow::Result<()> {
    let subject =
        Subject::new(scratch, scratch.join(format!("lines-{lines}")), &["./...".to_owned()]);
    generate::module(&subject.dir, lines)?;
    let (probes, known) = (in_process::plant(&subject, None)?, report.rows.len());
    let cold = (0..runs.min(3)).map(|_| {
        cli::run_cold(Tool::GosiftVet, gosift, &subject, &[]).map(|ran| (ran.time, ran.peak_bytes))
    });
    report.add(Row::of_runs(
        "cli",
        Tool::GosiftVet.name(),
        "cold",
        &cold.collect::<anyhow::Result<Vec<_>>>()?,
    ));
    let scenarios =
        vec![Scenario::Edit(Change::Body, Place::Wide), Scenario::Edit(Change::Body, Place::Leaf)];
    lsp::measure(
        lsp::Server::Gosift,
        gosift,
        &Plan { subject, probes, history: None, scenarios, runs },
        None,
        report,
    )?;
    report.rows[known..]
        .iter_mut()
        .for_each(|row| row.scenario = format!("{}, {lines} lines", row.scenario));
    Ok(())
}
