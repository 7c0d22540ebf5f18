//! The scenarios through the library, with the default analyzers, in a process of their own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::ensure;
use gosift_engine::{Host, Suite};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::probes::Probes;
use super::report::{Report, Row};
use super::{Plan, Scenario, Subject, process};
use crate::checkout::git;

#[derive(Serialize, Deserialize)]
enum Job {
    Plant(Subject, Option<PathBuf>),
    /// Counting queries takes time, so that is a run of its own.
    Measure {
        plan: Box<Plan>,
        counts: bool,
    },
}

fn delegate<T: DeserializeOwned>(job: &Job, scratch: &Path) -> anyhow::Result<(T, u64)> {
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
    };
    println!("{}", answer?);
    Ok(())
}

pub(super) fn plant(subject: &Subject, file: Option<&Path>) -> anyhow::Result<Probes> {
    let probes: Probes =
        delegate(&Job::Plant(subject.clone(), file.map(Path::to_owned)), &subject.scratch)?.0;
    probes.plant_mistakes(subject, subject)?;
    // gosift trusts the stamp of no file that was written in the last two seconds.
    std::thread::sleep(Duration::from_secs(2));
    Ok(probes)
}

pub(super) fn measure(plan: &Plan, report: &mut Report) -> anyhow::Result<()> {
    let run = |runs, counts| {
        delegate::<Vec<Row>>(
            &Job::Measure { plan: Box::new(Plan { runs, ..plan.clone() }), counts },
            &plan.subject.scratch,
        )
    };
    let ((timed, peak_bytes), (counted, _)) = (run(plan.runs, false)?, run(1, true)?);
    for (row, counted) in timed.into_iter().zip(counted) {
        report.add(Row {
            queries: counted.queries,
            peak_bytes: row.peak_bytes.or(Some(peak_bytes)),
            ..row
        });
    }
    Ok(())
}

fn rows(
    Plan { subject, mut probes, history, scenarios, runs }: Plan,
    counts: bool,
) -> anyhow::Result<Vec<Row>> {
    let open = |subject: &Subject| {
        let builder = Host::builder(subject.loader()).analyzers(Suite::new(gosift_passes::all())?);
        let host = if counts { builder.measure() } else { builder }.open()?;
        host.snapshot().findings()?;
        anyhow::Ok(host)
    };
    let mut rows = Vec::new();
    let mut add = |host: &Host, name: &str, times: &[Duration]| {
        let queries = host.take_statistics().queries.values().sum::<u64>() / times.len() as u64;
        let peak_bytes = process::memory(std::process::id(), "VmHWM");
        rows.push(Row {
            queries: Some(queries),
            peak_bytes,
            ..Row::of_times("process", "gosift", name, times)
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
                    host.snapshot().findings()?;
                    to_all.push(started.elapsed());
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
