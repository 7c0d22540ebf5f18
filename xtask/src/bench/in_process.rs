//! The scenarios through the library, in a process of their own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use gosift_engine::{Finding, Host, Suite};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::probes::{Change, Probes};
use super::report::{Report, Row};
use super::{Plan, Scenario, Subject, cli, deadcode, process};
use crate::checkout::git;

#[derive(Serialize, Deserialize)]
pub(super) enum Job {
    Plant(Subject, Option<PathBuf>),
    /// Counting queries takes time, so that is a run of its own.
    Measure {
        plan: Box<Plan>,
        counts: bool,
    },
    Deadcode(Box<Plan>),
}

pub(super) fn delegate<T: DeserializeOwned>(job: &Job, scratch: &Path) -> anyhow::Result<(T, u64)> {
    let file = scratch.join("job.json");
    std::fs::write(&file, serde_json::to_vec(job)?)?;
    let ran = process::run(
        Command::new(std::env::current_exe()?).args(["bench", "worker"]).arg(file),
        scratch,
    )?;
    ensure!(ran.status.success(), "{}", ran.stderr);
    Ok((serde_json::from_str(&ran.stdout)?, ran.peak_bytes))
}

pub(super) fn work(file: &str) -> anyhow::Result<()> {
    let answer = match serde_json::from_slice(&std::fs::read(file)?)? {
        Job::Plant(subject, file) => {
            serde_json::to_string(&Probes::plant(&subject, file.as_deref())?)
        }
        Job::Measure { plan, counts } => serde_json::to_string(&rows(*plan, counts)?),
        Job::Deadcode(plan) => serde_json::to_string(&deadcode::host_rows(*plan)?),
    };
    println!("{}", answer?);
    Ok(())
}

pub(super) fn plant(subject: &Subject, file: Option<&Path>) -> anyhow::Result<Probes> {
    let probes: Probes =
        delegate(&Job::Plant(subject.clone(), file.map(Path::to_owned)), &subject.scratch)?.0;
    probes.plant_mistakes(subject, subject)?;
    cli::wait_for_stamps();
    Ok(probes)
}

/// With the peak of the memory.
fn delegate_rows(plan: Plan, counts: bool) -> anyhow::Result<(Vec<Row>, u64)> {
    let scratch = plan.subject.scratch.clone();
    delegate(&Job::Measure { plan: Box::new(plan), counts }, &scratch)
}

/// Saves the second run, which counts the queries.
pub(super) fn measure_times(plan: &Plan, report: &mut Report) -> anyhow::Result<()> {
    for row in delegate_rows(plan.clone(), false)?.0 {
        report.add(Row { queries: None, ..row });
    }
    Ok(())
}

pub(super) fn measure(plan: &Plan, report: &mut Report) -> anyhow::Result<()> {
    let (timed, peak_bytes) = delegate_rows(plan.clone(), false)?;
    let (counted, _) = delegate_rows(Plan { runs: 1, ..plan.clone() }, true)?;
    for (row, counted) in timed.into_iter().zip(counted) {
        report.add(Row {
            queries: counted.queries,
            peak_bytes: row.peak_bytes.or(Some(peak_bytes)),
            ..row
        });
    }
    Ok(())
}

/// A run in which an analyzer gave up has not done all its work.
pub(super) fn check_no_failure(findings: &[Finding]) -> anyhow::Result<()> {
    match findings.iter().find(|one| one.is_failure) {
        Some(failure) => bail!("an analyzer failed: {}", failure.message),
        None => Ok(()),
    }
}

fn suite(everything: bool) -> anyhow::Result<Suite> {
    if !everything {
        return Ok(Suite::new(gosift_passes::all())?);
    }
    let mut suite = Suite::new(gosift_linters::all())?;
    suite.enable("everything")?;
    Ok(suite)
}

fn rows(plan: Plan, counts: bool) -> anyhow::Result<Vec<Row>> {
    let own_name = plan.own_name();
    let Plan { subject, mut probes, history, scenarios, runs, everything, .. } = plan;
    let open = |subject: &Subject| {
        let builder = Host::builder(subject.loader()).analyzers(suite(everything)?);
        let host = if counts { builder.measure() } else { builder }.open()?;
        check_no_failure(&host.snapshot().findings()?)?;
        anyhow::Ok(host)
    };
    let mut rows = Vec::new();
    let mut add = |host: &Host, name: &str, times: &[Duration]| {
        let queries = host.take_statistics().queries.values().sum::<u64>() / times.len() as u64;
        let peak_bytes = process::memory(std::process::id(), "VmHWM");
        rows.push(Row {
            queries: Some(queries),
            peak_bytes,
            ..Row::of_times("process", own_name, name, times)
        });
    };
    let started = Instant::now();
    let mut host = open(&subject)?;
    add(&host, "cold", &[started.elapsed()]);
    let mut is_first_edit = true;
    for scenario in scenarios {
        match (scenario, &history) {
            (Scenario::Unchanged, _) => {
                let once = |_| {
                    let started = Instant::now();
                    host.snapshot().findings().map(|_| started.elapsed())
                };
                add(&host, "unchanged", &(0..runs).map(once).collect::<Result<Vec<_>, _>>()?);
            }
            (Scenario::Edit(change, place), _) => {
                let (probe, mut to_file, mut to_all) = (probes.at(place), Vec::new(), Vec::new());
                for _ in 0..runs + usize::from(is_first_edit) {
                    probe.advance(change);
                    let (text, started) = (probe.text().into_bytes(), Instant::now());
                    host.set_file(&probe.file, text)?;
                    let found = host.snapshot().file_findings(&probe.file)?;
                    to_file.push(started.elapsed());
                    let all = host.snapshot().findings()?;
                    to_all.push(started.elapsed());
                    if change == Change::Call && everything {
                        probe.check_callee(&all)?;
                    }
                    ensure!(
                        found.iter().any(|one| one.message.contains(&probe.marker())),
                        "the planted mistake is not reported"
                    );
                    if std::mem::take(&mut is_first_edit) {
                        to_file.clear();
                        add(
                            &host,
                            &format!("{}, first edit", scenario.name()),
                            &std::mem::take(&mut to_all),
                        );
                    }
                }
                add(&host, &scenario.name(), &to_all);
                add(&host, &format!("{}, own file", scenario.name()), &to_file);
            }
            (Scenario::Replay, Some(history)) => {
                let dir = &history.subject.dir;
                git(dir, &["checkout", "--quiet", &history.start])?;
                drop(host);
                host = open(&history.subject)?;
                host.take_statistics();
                let mut times = Vec::new();
                for commit in &history.commits {
                    git(dir, &["checkout", "--quiet", commit])?;
                    let started = Instant::now();
                    host.reload()?;
                    host.snapshot().findings()?;
                    times.push(started.elapsed());
                }
                add(&host, "replay", &times);
            }
            _ => {}
        }
    }
    rows.iter_mut()
        .filter(|row| row.scenario.ends_with("own file"))
        .for_each(|row| row.queries = None);
    Ok(rows)
}
