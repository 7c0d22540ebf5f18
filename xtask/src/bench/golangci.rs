//! `gosift run` beside golangci-lint, with a project's own configuration.
//!
//! gosift goes through all the scenarios first. That takes seconds, and meets most faults of the
//! set-up before the peer has taken its minutes.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::Value;

use super::agreement::{Agreement, PLANTED_CODE, PLANTED_FILE, PLANTED_PACKAGE, plant_package};
use super::probes::{Change, Place, Probe};
use super::process::{self, Ran};
use super::report::{Base, Report, Row};
use super::tools::{Site, Tool};
use super::{Setup, Subject, cli, in_process};
use crate::peers::Peer;

/// No limit on the findings or the time, and no wait for another instance of the peer.
const FLAGS: &str = "--max-same-issues=0 --max-issues-per-linter=0 --uniq-by-line=false \
    --timeout=0 --allow-parallel-runners --issues-exit-code=0 --show-stats=false \
    --path-mode=abs --output.json.path=stdout --output.text.path=";

const FORMATTERS: [&str; 6] = ["gci", "gofmt", "gofumpt", "goimports", "golines", "swaggo"];

/// For the formatters.
const MISFORMATTED: &str = "\nvar  BenchMisformatted = 1\n";

#[derive(clap::Args)]
#[group(id = "run")]
pub(super) struct Options {
    /// The repository, with its .golangci.yml.
    pub(super) dir: PathBuf,
    /// Without `cold`, the last two need a cold run that is not timed.
    #[arg(long, value_delimiter = ',', default_value = "formatters-off,cold,unchanged,body-wide")]
    scenarios: Vec<Scenario>,
    /// Make the edit in this file, given from the repository's root [default: in the most imported package]
    #[arg(long, value_name = "FILE")]
    edit: Option<PathBuf>,
    /// How often golangci-lint follows an edit. It runs cold once, and unchanged three times as often.
    #[arg(long, default_value = "1")]
    peer_runs: NonZeroUsize,
    /// Time gosift alone.
    #[arg(long)]
    no_peers: bool,
    /// Only fill the build cache, for a later run with the same --scratch and --edit.
    #[arg(long, requires_all = ["scratch", "user_build_cache"])]
    prepare: bool,
}

/// In the order in which they run. All but the first have the formatters on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Scenario {
    FormattersOff,
    Cold,
    Unchanged,
    BodyWide,
}

impl Scenario {
    fn name(self) -> &'static str {
        match self {
            Self::FormattersOff => "cold, formatters off",
            Self::Cold => "cold",
            Self::Unchanged => "unchanged",
            Self::BodyWide => "body-wide",
        }
    }
}

/// One of the two programs.
struct Side<'a> {
    tool: Tool,
    program: PathBuf,
    search_path: OsString,
    subject: &'a Subject,
    cold_runs: usize,
    unchanged_runs: usize,
    edit_runs: usize,
}

/// What the configuration enables.
struct Enabled {
    linters: Vec<String>,
    has_formatters: bool,
}

impl Options {
    pub(super) fn measure(&self, setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
        let peer = (!self.no_peers).then(|| Peer::GolangciLint.path(None)).transpose()?;
        let subject = &setup.copy_of(&self.dir)?;
        let search_path = std::env::var_os("PATH").unwrap_or_default();
        // Then what gosift lacks is an error, and is not handed over.
        let peer_file = format!("{}{}", Peer::GolangciLint.name(), std::env::consts::EXE_SUFFIX);
        let without_peer =
            std::env::split_paths(&search_path).filter(|dir| !dir.join(&peer_file).exists());
        let ours = Side {
            tool: Tool::Gosift,
            program: setup.gosift.clone(),
            search_path: std::env::join_paths(without_peer)?,
            subject,
            cold_runs: setup.cold_runs,
            unchanged_runs: setup.runs,
            edit_runs: setup.runs,
        };
        let mut probes = in_process::plant(subject, self.edit.as_deref())?;
        // The configuration may exclude the package that gets the usual planted mistakes.
        plant_package(subject, PLANTED_FILE, &format!("{PLANTED_CODE}{MISFORMATTED}"))?;
        let enabled = ours.enabled()?;
        report.notes.push(probes.to_string());
        report.notes.push(format!("linters: {}", enabled.linters.join(" ")));
        if self.prepare {
            return cli::fill_build_cache(subject);
        }

        let scenarios = BTreeSet::from_iter(self.scenarios.iter().copied());
        let mut found = Vec::new();
        ours.measure(&scenarios, &enabled, probes.at(Place::Wide), |scenario, row, sites| {
            report.add(row);
            check_planted(&sites, enabled.has_formatters && scenario != Scenario::FormattersOff)?;
            found.push(sites);
            Ok(())
        })?;
        let Some(program) = peer else { return Ok(()) };

        report.note_version(Peer::GolangciLint);
        probes.reset()?;
        cli::fill_build_cache(subject)?;
        let theirs = Side {
            tool: Tool::GolangciLint,
            program,
            search_path,
            subject,
            cold_runs: 1,
            unchanged_runs: 3 * self.peer_runs.get(),
            edit_runs: self.peer_runs.get(),
        };
        // An edit moves no line, so what gosift found after its own edits still holds.
        let mut found = found.into_iter();
        theirs.measure(&scenarios, &enabled, probes.at(Place::Wide), |scenario, row, sites| {
            let (name, own_sites) = (scenario.name(), found.next().unwrap_or_default());
            report.agreements.push(Agreement::new(&row.tool, name, &sites, &own_sites));
            report.add(Row { against: Some(Base::new(ours.tool.name(), name)), ..row });
            Ok(())
        })
    }
}

/// The agreement then demands the same of the peer.
fn check_planted(sites: &BTreeSet<Site>, are_formatters_on: bool) -> anyhow::Result<()> {
    let planted = sites.iter().filter(|(file, ..)| file.ends_with(PLANTED_FILE));
    let (of_formatters, of_linters): (Vec<_>, Vec<_>) =
        planted.partition(|(.., name)| FORMATTERS.contains(&name.as_str()));
    ensure!(!of_linters.is_empty(), "no linter of this configuration finds the planted mistakes");
    match (are_formatters_on, of_formatters.is_empty()) {
        (true, true) => anyhow::bail!("no formatter finds the planted mistake"),
        (false, false) => anyhow::bail!("a formatter has run, though they should be off"),
        _ => Ok(()),
    }
}

impl Side<'_> {
    fn run(&self, arguments: &[String]) -> anyhow::Result<(Ran, BTreeSet<Site>)> {
        let (name, cache) = (self.tool.name(), self.tool.cache(self.subject));
        let mut command = self.subject.command(&self.program);
        command.arg("run").args(FLAGS.split_whitespace()).args(arguments);
        command.env("PATH", &self.search_path);
        command.env("GOSIFT_CACHE", &cache).env("GOLANGCI_LINT_CACHE", &cache);
        let ran = process::run(&mut command, &self.subject.scratch)?;
        ensure!(ran.status.success(), "{name} failed:\n{}", ran.stderr);
        let sites = Tool::GolangciLint.sites(&ran)?;
        // It then runs no linter.
        if let Some((file, line, _)) = sites.iter().find(|(.., linter)| linter == "typecheck") {
            anyhow::bail!("{name} cannot compile {}:{line}", file.display());
        }
        Ok((ran, sites))
    }

    fn enabled(&self) -> anyhow::Result<Enabled> {
        let (ran, _) = self.run(&[format!("./{PLANTED_PACKAGE}")])?;
        let output: Value = serde_json::from_str(&ran.stdout)?;
        let listed = output["Report"]["Linters"].as_array().context("no linters are listed")?;
        let names = listed.iter().filter_map(|linter| linter["Name"].as_str().map(str::to_owned));
        let (formatters, linters): (Vec<_>, Vec<_>) = names
            .filter(|name| name != "typecheck")
            .partition(|name| FORMATTERS.contains(&&**name));
        Ok(Enabled { linters, has_formatters: !formatters.is_empty() })
    }

    /// Hands over each row as soon as it is measured, with the findings of its last run.
    fn measure(
        &self,
        scenarios: &BTreeSet<Scenario>,
        enabled: &Enabled,
        probe: &mut Probe,
        mut take: impl FnMut(Scenario, Row, BTreeSet<Site>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let (name, mut is_warm) = (self.tool.name(), false);
        for &scenario in scenarios {
            let (is_cold, count) = match scenario {
                Scenario::FormattersOff | Scenario::Cold => (true, self.cold_runs),
                Scenario::Unchanged => (false, self.unchanged_runs),
                Scenario::BodyWide => (false, self.edit_runs),
            };
            if !is_cold && !is_warm {
                self.run(&[])?;
            }
            is_warm = scenario != Scenario::FormattersOff;
            // Neither program has a flag for the formatters, but this one leaves them out.
            let only_linters = format!("--enable-only={}", enabled.linters.join(","));
            let flags =
                Vec::from_iter((scenario == Scenario::FormattersOff).then_some(only_linters));
            cli::flush_disk();
            let (mut costs, mut last_sites) = (Vec::new(), BTreeSet::new());
            for _ in 0..count {
                if is_cold {
                    _ = std::fs::remove_dir_all(self.tool.cache(self.subject));
                }
                if scenario == Scenario::BodyWide {
                    probe.advance(Change::Body);
                    probe.save()?;
                }
                let (ran, sites) = self.run(&flags)?;
                ensure!(
                    scenario != Scenario::BodyWide || ran.stdout.contains(&probe.marker()),
                    "{name} does not report the edit of {}; choose a file with --edit",
                    probe.file.display()
                );
                costs.push(ran.cost());
                last_sites = sites;
            }
            take(scenario, Row::of_costs("run", name, scenario.name(), &costs), last_sites)?;
        }
        Ok(())
    }
}
