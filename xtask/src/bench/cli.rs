//! The scenarios through a command line.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::ensure;

use super::process::{self, Ran};
use super::report::{Agreement, Report, Row};
use super::tools::{Site, Tool};
use super::{Plan, Scenario, Subject};
use crate::checkout::git;

const MAX_COLD_RUNS: usize = 5;

pub(super) fn run(
    tool: Tool,
    gosift: &Path,
    subject: &Subject,
    flags: &[&str],
) -> anyhow::Result<Ran> {
    let ran = process::run(
        tool.command(gosift, subject)?.args(flags).args(&subject.patterns),
        &subject.scratch,
    )?;
    tool.sites(&ran).map(|_| ran)
}

pub(super) fn run_cold(
    tool: Tool,
    gosift: &Path,
    subject: &Subject,
    flags: &[&str],
) -> anyhow::Result<Ran> {
    _ = std::fs::remove_dir_all(tool.cache(subject));
    run(tool, gosift, subject, flags)
}

pub(super) fn measure(
    tool: Tool,
    gosift: &Path,
    plan: &Plan,
    report: &mut Report,
) -> anyhow::Result<()> {
    let (subject, mut probes, is_ours) =
        (&plan.subject, plan.probes.clone(), tool.counterpart().is_none());
    probes.reset()?;
    if let Some(peer) = tool.peer() {
        report.note_version(peer);
        // These start cold with a warm build cache.
        process::output(
            subject
                .command("go")
                .args(["list", "-e", "-test", "-export", "-f={{.Name}}"])
                .args(&subject.patterns),
        )?;
    }
    if !plan.scenarios.contains(&Scenario::Cold) {
        run(tool, gosift, subject, &[])?;
    }
    for &scenario in &plan.scenarios {
        let history = plan.history.as_ref().filter(|_| scenario == Scenario::Replay);
        let (subject, mut commits) =
            history.map_or((subject, [].iter()), |one| (&one.subject, one.commits.iter()));
        let count = match (scenario, history) {
            (Scenario::Cold, _) => {
                if is_ours {
                    plan.runs.min(MAX_COLD_RUNS)
                } else {
                    1
                }
            }
            (Scenario::Replay, None) => continue,
            (_, Some(history)) => {
                git(&subject.dir, &["checkout", "--quiet", &history.start])?;
                run_cold(tool, gosift, subject, &[])?;
                commits.len()
            }
            _ => plan.runs,
        };
        // What a cold run has written would be flushed in the midst of the next scenario.
        _ = std::process::Command::new("sync").status();
        let mut once = |flags: &[&str]| {
            if let Scenario::Edit(change, place) = scenario {
                probes.at(place).advance(change);
                probes.at(place).save()?;
            }
            commits
                .next()
                .map(|commit| git(&subject.dir, &["checkout", "--quiet", commit]))
                .transpose()?;
            let ran = if scenario == Scenario::Cold { run_cold } else { run }(
                tool, gosift, subject, flags,
            )?;
            // golangci-lint and staticcheck quote the argument too, but need not have printf.
            if let Scenario::Edit(_, place) = scenario
                && (is_ours || tool == Tool::GoVet)
            {
                ensure!(
                    ran.stdout.contains(&probes.at(place).marker()),
                    "{} does not report the planted mistake",
                    tool.name()
                );
            }
            anyhow::Ok(ran)
        };
        let mut runs = Vec::new();
        let mut last = None;
        for _ in 0..count {
            let ran = once(&[])?;
            runs.push((ran.time, ran.peak_bytes));
            last = Some(ran);
        }
        let mut row = Row::of_runs("cli", tool.name(), &scenario.name(), &runs);
        if let Some((own, last)) = tool.counterpart().zip(last) {
            row.against = Some(own.name().to_owned());
            let ours = own.sites(&run(own, gosift, subject, &[])?)?;
            report.agreements.push(compare(tool, scenario, &tool.sites(&last)?, &ours));
        } else if history.is_none() {
            let stats = once(&["--stats"])?.stderr;
            let mut queries = stats.lines().skip_while(|line| *line != "queries run:");
            row.queries =
                queries.find_map(|line| line.trim().strip_prefix("all")?.trim().parse().ok());
        }
        report.add(row);
        if scenario == Scenario::Cold && tool == Tool::GosiftVet {
            let single = (0..count).map(|_| {
                run_cold(tool, gosift, subject, &["-j1"]).map(|ran| (ran.time, ran.peak_bytes))
            });
            let row = Row::of_runs(
                "cli",
                "gosift (vet, -j1)",
                "cold",
                &single.collect::<anyhow::Result<Vec<_>>>()?,
            );
            report.add(Row { against: Some(tool.name().to_owned()), ..row });
        }
    }
    Ok(probes.reset()?)
}

fn compare(
    peer: Tool,
    scenario: Scenario,
    theirs: &BTreeSet<Site>,
    ours: &BTreeSet<Site>,
) -> Agreement {
    let covers = peer.coverage();
    // Of two analyzers that find one mistake, gosift shows one.
    let has_stand_in = |(file, line, _): &Site| {
        peer != Tool::GoVet && ours.iter().any(|own| own.0 == *file && own.1 == *line)
    };
    // What cgo and `go test` generate lies in the build cache.
    let theirs = Vec::from_iter(
        theirs.iter().filter(|site| covers(&site.2) && site.0.extension().is_some()),
    );
    let show = |(file, line, analyzer): &Site| format!("{}:{line} {analyzer}", file.display());
    let missed = Vec::from_iter(
        theirs
            .iter()
            .filter(|site| !ours.contains(site) && !has_stand_in(site))
            .map(|site| show(site)),
    );
    let extra = ours
        .iter()
        .filter(|site| covers(&site.2) && theirs.binary_search(site).is_err())
        .map(show)
        .collect();
    Agreement {
        peer: peer.name().to_owned(),
        scenario: scenario.name(),
        agreed: theirs.len() - missed.len(),
        missed,
        extra,
    }
}
