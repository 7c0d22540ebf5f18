//! The check deadcode beside x/tools' command, which has no cache: one run of it is the
//! counterpart of both a cold run and an edit.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, ensure};
use gosift_engine::{Host, Suite};
use serde_json::Value;

use super::agreement::{Agreement, PLANTED_FILE};
use super::in_process::{self, Job};
use super::probes::{CALLEE, Change, Place};
use super::process::{self, Ran};
use super::report::{Base, Report, Row};
use super::tools::{Site, Tool};
use super::{Plan, Setup, Subject, cli};
use crate::peers::Peer;

/// Of the check, the peer and the rows' mode.
const NAME: &str = "deadcode";
const REMOVAL: &str = "a last call goes";

#[derive(clap::Args)]
#[group(id = "deadcode")]
pub(super) struct Options {
    /// The repository, which must have a program.
    pub(super) dir: PathBuf,
    /// Plant the call in this file, given from the repository's root [default: in the most imported package]
    #[arg(long, value_name = "FILE")]
    edit: Option<PathBuf>,
    /// How often the peer runs.
    #[arg(long, default_value = "1")]
    peer_runs: NonZeroUsize,
    /// Time gosift alone.
    #[arg(long)]
    no_peers: bool,
}

impl Options {
    pub(super) fn measure(&self, setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
        let peer = (!self.no_peers).then(|| Peer::Deadcode.path(None)).transpose()?;
        let subject = setup.copy_of(&self.dir)?;
        let mut probes = in_process::plant(&subject, self.edit.as_deref())?;
        report.notes.push(probes.to_string());
        let job = Job::Deadcode(Box::new(setup.plan(subject.clone(), probes.clone(), Vec::new())));
        for row in in_process::delegate::<Vec<Row>>(&job, &subject.scratch)?.0 {
            report.add(row);
        }

        // Both commands see the code without the call.
        probes.at(Place::Wide).advance(Change::Call);
        probes.at(Place::Wide).save()?;
        cli::wait_for_stamps();
        cli::flush_disk();
        let (mut costs, mut ours) = (Vec::new(), BTreeSet::new());
        for _ in 0..setup.cold_runs {
            let flags = ["--only", NAME, "--tests=false"];
            let ran = cli::run_cold(Tool::Gosift, &setup.gosift, &subject, &flags)?;
            ours = Tool::Gosift.sites(&ran)?;
            ensure!(
                ours.iter().any(|(file, ..)| file.ends_with(PLANTED_FILE)),
                "gosift does not report the planted function; is there a package main?"
            );
            ensure!(ran.stdout.contains(CALLEE), "gosift does not report {CALLEE}");
            costs.push(ran.cost());
        }
        report.add(Row::of_costs(NAME, "gosift", "cold", &costs));
        peer.map_or(Ok(()), |peer| self.measure_peer(&peer, &subject, &ours, report))
    }

    fn measure_peer(
        &self,
        program: &Path,
        subject: &Subject,
        ours: &BTreeSet<Site>,
        report: &mut Report,
    ) -> anyhow::Result<()> {
        report.note_version(Peer::Deadcode);
        // It reads all from source, and needs only the output of cgo from the build cache.
        let list = ["list", "-e", "-compiled", "-deps", "-f={{.Name}}", "./..."];
        process::output(subject.command("go").args(list))?;
        cli::flush_disk();
        let (mut costs, mut theirs) = (Vec::new(), BTreeSet::new());
        for _ in 0..self.peer_runs.get() {
            let mut command = subject.command(program);
            let ran = process::run(command.args(["-json", "./..."]), &subject.scratch)?;
            ensure!(ran.status.success(), "deadcode failed:\n{}", ran.stderr);
            ensure!(ran.stdout.contains(CALLEE), "deadcode does not report {CALLEE}");
            theirs = peer_sites(&ran, subject).context("cannot read the output of deadcode")?;
            costs.push(ran.cost());
        }
        for scenario in ["cold", REMOVAL] {
            let row = Row::of_costs(NAME, NAME, scenario, &costs);
            report.add(Row { against: Some(Base::new("gosift", scenario)), ..row });
        }
        report.agreements.push(Agreement::new(NAME, "cold", &theirs, ours));
        Ok(())
    }
}

fn peer_sites(ran: &Ran, subject: &Subject) -> Option<BTreeSet<Site>> {
    let packages: Vec<Value> = serde_json::from_str(&ran.stdout).ok()?;
    let site = |function: &Value| {
        let place = &function["Position"];
        Some((subject.dir.join(place["File"].as_str()?), place["Line"].as_u64()?, NAME.to_owned()))
    };
    packages.iter().filter_map(|package| package["Funcs"].as_array()).flatten().map(site).collect()
}

/// Takes the call away and puts it back in a long-lived host, and waits for all findings.
pub(super) fn host_rows(Plan { subject, mut probes, runs, .. }: Plan) -> anyhow::Result<Vec<Row>> {
    let mut suite = Suite::new(gosift_linters::all())?;
    suite.disable("everything")?;
    suite.enable(NAME)?;
    let mut host = Host::builder(subject.loader().tests(false)).analyzers(suite).open()?;
    let (probe, findings) = (probes.at(Place::Wide), host.snapshot().findings()?);
    in_process::check_no_failure(&findings)?;
    probe.check_callee(&findings)?;
    let (mut removals, mut additions) = (Vec::new(), Vec::new());
    // A file's first edit costs more than the later ones, and has a row of its own.
    for _ in 0..=2 * runs {
        probe.advance(Change::Call);
        let (text, started) = (probe.text().into_bytes(), Instant::now());
        host.set_file(&probe.file, text)?;
        let findings = host.snapshot().findings()?;
        let times = if probe.has_call() { &mut additions } else { &mut removals };
        times.push(started.elapsed());
        probe.check_callee(&findings)?;
    }
    let peak_bytes = process::memory(std::process::id(), "VmHWM");
    let row = |scenario: &str, times| Row {
        peak_bytes,
        ..Row::of_times(NAME, "gosift", scenario, times)
    };
    Ok(vec![
        row(&format!("{REMOVAL}, first edit"), &removals[..1]),
        row(REMOVAL, &removals[1..]),
        row("the call comes back", &additions[..]),
    ])
}
