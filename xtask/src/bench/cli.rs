//! The scenarios through a command line.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::ensure;

use super::agreement::Agreement;
use super::process::{self, Ran};
use super::report::{Base, Report, Row};
use super::tools::{Site, Tool};
use super::{Plan, Scenario, Subject};
use crate::checkout::git;

pub(super) fn run_gosift(command: &mut Command, subject: &Subject) -> anyhow::Result<Ran> {
    let ran = process::run(command, &subject.scratch)?;
    ensure!(matches!(ran.status.code(), Some(0 | 1)), "gosift failed:\n{}", ran.stderr);
    Ok(ran)
}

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

/// What a cold run has written would otherwise be flushed in the midst of the next scenario.
pub(super) fn flush_disk() {
    _ = Command::new("sync").status();
}

/// gosift trusts the stamp of no file that was written in the last two seconds.
pub(super) fn wait_for_stamps() {
    std::thread::sleep(Duration::from_secs(2));
}

/// Compiles the packages and their tests, without vetting them.
pub(super) fn fill_build_cache(subject: &Subject) -> anyhow::Result<()> {
    let list = ["list", "-e", "-test", "-export", "-f={{.Name}}"];
    process::output(subject.command("go").args(list).args(&subject.patterns)).map(drop)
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
        fill_build_cache(subject)?;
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
                    plan.cold_runs
                } else {
                    1
                }
            }
            (Scenario::Replay, None) | (Scenario::Busy(_), _) => continue,
            (_, Some(history)) => {
                git(&subject.dir, &["checkout", "--quiet", &history.start])?;
                run_cold(tool, gosift, subject, &[])?;
                commits.len()
            }
            _ => plan.runs,
        };
        flush_disk();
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
            row.against = Some(Base::new(own.name(), &scenario.name()));
            report.agreements.push(compare(tool, &last, own, gosift, subject, &scenario.name())?);
        } else if history.is_none() {
            let stats = once(&["--stats"])?.stderr;
            let mut queries = stats.lines().skip_while(|line| *line != "queries run:");
            row.queries =
                queries.find_map(|line| line.trim().strip_prefix("all")?.trim().parse().ok());
        }
        if is_ours && scenario == Scenario::WIDE_SIGNATURE {
            row.against = Some(Base::new(tool.name(), &Scenario::Cold.name()));
        }
        report.add(row);
        if scenario == Scenario::Cold && tool == Tool::GoVet {
            vet_after_building(gosift, subject, report)?;
        }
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
            report.add(Row { against: Some(Base::new(tool.name(), "cold")), ..row });
        }
    }
    Ok(probes.reset()?)
}

/// go vet as a developer or a build server meets it: the code is built, but was never vetted.
fn vet_after_building(gosift: &Path, subject: &Subject, report: &mut Report) -> anyhow::Result<()> {
    const SCENARIO: &str = "cold, warm build cache";
    let (peer, own) = (Tool::GoVet, Tool::GosiftVet);
    std::fs::remove_dir_all(peer.cache(subject))?;
    let mut with_own_cache = subject.clone();
    with_own_cache.env.push(("GOCACHE".to_owned(), peer.cache(subject).display().to_string()));
    fill_build_cache(&with_own_cache)?;
    flush_disk();
    let ran = run(peer, gosift, subject, &[])?;
    report.agreements.push(compare(peer, &ran, own, gosift, subject, SCENARIO)?);
    report.add(Row {
        against: Some(Base::new(own.name(), &Scenario::Cold.name())),
        ..Row::of_runs("cli", peer.name(), SCENARIO, &[(ran.time, ran.peak_bytes)])
    });
    Ok(())
}

/// Sets a peer's run against one of gosift in the form `own`, by the analyzers that both have.
fn compare(
    peer: Tool,
    ran: &Ran,
    own: Tool,
    gosift: &Path,
    subject: &Subject,
    scenario: &str,
) -> anyhow::Result<Agreement> {
    let find = |flags: &[&str]| own.sites(&run(own, gosift, subject, flags)?);
    let (mut theirs, mut ours, covers) = (peer.sites(ran)?, find(&[])?, peer.coverage());
    // What cgo and `go test` generate lies in the build cache.
    theirs.retain(|(file, _, analyzer)| covers(analyzer) && file.extension().is_some());
    // Of two analyzers that find one mistake, gosift shows one. The other must find it when alone.
    let lines = BTreeSet::from_iter(ours.iter().map(|(file, line, _)| (file.clone(), *line)));
    let is_on_reported_line = |(file, line, _): &&Site| lines.contains(&(file.clone(), *line));
    let hidden = BTreeSet::from_iter(theirs.difference(&ours).filter(is_on_reported_line).cloned());
    for analyzer in BTreeSet::from_iter(hidden.iter().map(|(.., analyzer)| analyzer)) {
        let alone = find(&["--no-cache", "--only", analyzer])?;
        ours.extend(hidden.intersection(&alone).cloned());
    }
    ours.retain(|(.., analyzer)| covers(analyzer));
    Ok(Agreement::new(peer.name(), scenario, &theirs, &ours))
}
