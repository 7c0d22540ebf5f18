//! The measurements that take no repository: the type checker alone, and generated workspaces.

use std::time::Duration;

use anyhow::ensure;

use super::generate::{self, FIRST_RING, RING_MARKER, Shape};
use super::probes::{Change, Place};
use super::report::{Base, Report, Row};
use super::tools::Tool;
use super::{Mode, Plan, Scenario, Setup, Subject, cli, in_process, lsp, process};
use crate::compare::{Target, oracle};

pub(super) fn types(setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
    let Setup { gosift, scratch, .. } = setup;
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..setup.cold_runs {
        let mut check = std::process::Command::new(gosift);
        let ran = process::run(
            check.args(["check", "--only=typecheck", "--tests=false", "--no-cache", "-j1", "std"]),
            scratch,
        )?;
        ensure!(ran.status.success(), "std does not check:\n{}{}", ran.stdout, ran.stderr);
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

#[derive(clap::Args)]
#[group(id = "scaling")]
pub(super) struct Scaling {
    /// The sizes. Each later one is given as a multiple of the first.
    #[arg(long, value_delimiter = ',', default_value = "1000000,10000000")]
    lines: Vec<usize>,
    /// Each makes cold runs of its own. Only `process` times an edit until all findings are there.
    #[arg(long, value_delimiter = ',', default_value = "cli,process,lsp")]
    modes: Vec<Mode>,
    /// Switch every check on.
    #[arg(long)]
    everything: bool,
    #[command(flatten)]
    shape: Shape,
}

impl Scaling {
    pub(super) fn measure(&self, setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
        if let Some(functions) = self.shape.rings {
            report.notes.push(format!("half of the lines are in rings of {functions} functions"));
        }
        for (index, &lines) in self.lines.iter().enumerate() {
            let known = report.rows.len();
            let outcome = self.measure_size(setup, lines, report);
            for row in &mut report.rows[known..] {
                let smallest = format!("{}, {} lines", row.scenario, self.lines[0]);
                row.against = (index > 0).then(|| Base::new(&row.tool, &smallest));
                row.scenario = format!("{}, {lines} lines", row.scenario);
            }
            outcome?;
        }
        Ok(())
    }

    fn measure_size(&self, setup: &Setup, lines: usize, report: &mut Report) -> anyhow::Result<()> {
        let dir = setup.scratch.join(format!("lines-{lines}"));
        let subject = setup.subject(dir, &["./...".to_owned()]);
        generate::module(&subject.dir, lines, self.shape)?;
        if self.shape.rings.is_some() {
            check_ring(setup, &subject)?;
        }
        let probes = in_process::plant(&subject, None)?;
        let scenarios = vec![
            Scenario::Edit(Change::Body, Place::Wide),
            Scenario::Edit(Change::Body, Place::Leaf),
            Scenario::Edit(Change::Call, Place::Wide),
        ];
        let plan = Plan { everything: self.everything, ..setup.plan(subject, probes, scenarios) };
        for mode in &self.modes {
            match mode {
                Mode::Cli => report.add(cold_row(setup, &plan)?),
                Mode::Process => in_process::measure_times(&plan, report)?,
                Mode::Lsp => lsp::measure(lsp::Server::Gosift, &setup.gosift, &plan, None, report)?,
            }
        }
        Ok(())
    }
}

fn check_ring(setup: &Setup, subject: &Subject) -> anyhow::Result<()> {
    let mut command = subject.command(&setup.gosift);
    command.args(["check", "--no-config", "--no-cache", "--only=printf", FIRST_RING]);
    let ran = process::run(&mut command, &subject.scratch)?;
    ensure!(
        ran.status.code() == Some(1) && ran.stdout.contains(RING_MARKER),
        "printf's fact does not travel round the ring:\n{}{}",
        ran.stdout,
        ran.stderr
    );
    Ok(())
}

fn cold_row(setup: &Setup, plan: &Plan) -> anyhow::Result<Row> {
    let (subject, tool) = (&plan.subject, Tool::GosiftVet);
    let once = |_| {
        if !plan.everything {
            return Ok(cli::run_cold(tool, &setup.gosift, subject, &[])?.cost());
        }
        _ = std::fs::remove_dir_all(tool.cache(subject));
        let mut command = subject.command(&setup.gosift);
        command.env("GOSIFT_CACHE", tool.cache(subject));
        // There are millions of findings, and JSON would have the fixes of each.
        command.args(["check", "--no-config", "--format=text", "--only=everything"]);
        Ok(cli::run_gosift(&mut command, subject)?.cost())
    };
    let costs = (0..plan.cold_runs).map(once).collect::<anyhow::Result<Vec<_>>>()?;
    let name = if plan.everything { plan.own_name() } else { tool.name() };
    Ok(Row::of_costs("cli", name, "cold", &costs))
}
