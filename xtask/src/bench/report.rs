//! The results, as data and as a table.

use std::fmt;
use std::process::Command;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::agreement::Agreement;
use super::process::{self, Cost};
use crate::peers::Peer;

#[derive(Serialize, Deserialize)]
pub(super) struct Report {
    pub(super) subject: String,
    /// The machine, the versions and what was edited.
    pub(super) notes: Vec<String>,
    pub(super) rows: Vec<Row>,
    pub(super) agreements: Vec<Agreement>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) mode: String,
    pub(super) tool: String,
    pub(super) scenario: String,
    pub(super) runs: usize,
    pub(super) median_ms: f64,
    pub(super) p95_ms: f64,
    /// The median.
    pub(super) cpu_ms: Option<f64>,
    pub(super) peak_bytes: Option<u64>,
    pub(super) queries: Option<u64>,
    pub(super) cache_bytes: Option<u64>,
    pub(super) against: Option<Base>,
}

/// The row of the same mode that another is compared with.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Base {
    tool: String,
    scenario: String,
}

impl Base {
    pub(super) fn new(tool: &str, scenario: &str) -> Self {
        Self { tool: tool.to_owned(), scenario: scenario.to_owned() }
    }
}

impl Row {
    /// Percentiles are by nearest rank.
    pub(super) fn of_times(mode: &str, tool: &str, scenario: &str, times: &[Duration]) -> Self {
        let mut times = times.to_vec();
        times.sort();
        let at = |percent: usize| {
            times
                .get((times.len() * percent).div_ceil(100).saturating_sub(1))
                .map_or(0.0, |time| time.as_secs_f64() * 1e3)
        };
        let (mode, tool, scenario) = (mode.to_owned(), tool.to_owned(), scenario.to_owned());
        Self {
            mode,
            tool,
            scenario,
            runs: times.len(),
            median_ms: at(50),
            p95_ms: at(95),
            cpu_ms: None,
            peak_bytes: None,
            queries: None,
            cache_bytes: None,
            against: None,
        }
    }

    pub(super) fn of_runs(
        mode: &str,
        tool: &str,
        scenario: &str,
        runs: &[(Duration, u64)],
    ) -> Self {
        let (times, peaks): (Vec<_>, Vec<_>) = runs.iter().copied().unzip();
        Self { peak_bytes: peaks.into_iter().max(), ..Self::of_times(mode, tool, scenario, &times) }
    }

    pub(super) fn of_costs(mode: &str, tool: &str, scenario: &str, costs: &[Cost]) -> Self {
        let runs = Vec::from_iter(costs.iter().map(|cost| (cost.time, cost.peak_bytes)));
        let cpu = Vec::from_iter(costs.iter().map(|cost| cost.cpu));
        let cpu_ms = Some(Self::of_times(mode, tool, scenario, &cpu).median_ms);
        Self { cpu_ms, ..Self::of_runs(mode, tool, scenario, &runs) }
    }
}

pub(super) fn mebibytes(bytes: u64) -> String {
    (bytes >> 20).to_string()
}

/// To two digits, since repeated runs differ by more than a third digit could show.
pub(super) fn ratio(ratio: f64) -> String {
    let rounded: f64 = format!("{ratio:.1e}").parse().unwrap_or(ratio);
    let decimals = (1.0 - rounded.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{rounded:.decimals$}")
}

pub(super) fn duration(milliseconds: f64) -> String {
    match milliseconds {
        ..10.0 => format!("{milliseconds:.2} ms"),
        ..1000.0 => format!("{milliseconds:.0} ms"),
        ..10_000.0 => format!("{:.2} s", milliseconds / 1e3),
        _ => format!("{:.1} s", milliseconds / 1e3),
    }
}

impl Report {
    pub(super) fn new(subject: &str) -> anyhow::Result<Self> {
        let about = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            about.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
        let machine = format!(
            "{} cores, {}",
            std::thread::available_parallelism()?,
            model.unwrap_or(std::env::consts::ARCH)
        );
        let go = process::output(Command::new("go").arg("version"))?.trim().to_owned();
        Ok(Self {
            subject: subject.to_owned(),
            notes: vec![machine, go],
            rows: Vec::new(),
            agreements: Vec::new(),
        })
    }

    pub(super) fn note_version(&mut self, peer: Peer) {
        self.notes.push(format!("{} {}", peer.name(), peer.pinned().1));
    }

    pub(super) fn add(&mut self, row: Row) {
        eprintln!("{}, {}, {}: {}", row.mode, row.tool, row.scenario, duration(row.median_ms));
        self.rows.push(row);
    }

    /// The row that this one is compared with.
    pub(super) fn base(&self, row: &Row) -> Option<&Row> {
        let Base { tool, scenario } = row.against.as_ref()?;
        self.rows
            .iter()
            .find(|own| own.mode == row.mode && own.tool == *tool && own.scenario == *scenario)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n{}\n", self.subject, self.notes.join("\n"))?;
        let titles = [
            "mode", "tool", "scenario", "runs", "median", "p95", "CPU", "MiB", "queries", "ratio",
            "of CPU", "of MiB", "",
        ];
        write_line(f, titles.map(str::to_owned))?;
        for row in &self.rows {
            let base = self.base(row);
            let other_scenario = base.filter(|base| base.scenario != row.scenario);
            let ratio_of = |measure: fn(&Row) -> Option<f64>| {
                let both = measure(row).zip(base.and_then(measure));
                both.map(|(own, base)| ratio(own / base)).unwrap_or_default()
            };
            let cache = row.cache_bytes.map(|bytes| format!("cache: {} kB", bytes.div_ceil(1000)));
            write_line(
                f,
                [
                    row.mode.clone(),
                    row.tool.clone(),
                    row.scenario.clone(),
                    row.runs.to_string(),
                    duration(row.median_ms),
                    duration(row.p95_ms),
                    row.cpu_ms.map(duration).unwrap_or_default(),
                    row.peak_bytes.map(mebibytes).unwrap_or_default(),
                    row.queries.map(|count| count.to_string()).unwrap_or_default(),
                    ratio_of(|row| Some(row.median_ms)),
                    ratio_of(|row| row.cpu_ms),
                    ratio_of(|row| row.peak_bytes.map(|bytes| bytes as f64)),
                    other_scenario
                        .map(|base| format!("to {}", base.scenario))
                        .or(cache)
                        .unwrap_or_default(),
                ],
            )?;
        }
        for Agreement { peer, scenario, agreed, planted, missed, extra } in &self.agreements {
            let (missed, extra) = (missed.len(), extra.len());
            writeln!(
                f,
                "{peer}, {scenario}: {agreed} findings agree ({planted} planted), {missed} missed, {extra} extra"
            )?;
        }
        Ok(())
    }
}

fn write_line(f: &mut fmt::Formatter<'_>, cells: [String; 13]) -> fmt::Result {
    let [mode, tool, scenario, runs, median, p95, cpu, peak, queries, ratios @ .., remark] = cells;
    let times = format!("{runs:>5}{median:>10}{p95:>10}{cpu:>10}");
    let ratios = ratios.map(|ratio| format!("{ratio:>7}")).concat();
    let line =
        format!("{mode:<9}{tool:<20}{scenario:<38}{times}{peak:>6}{queries:>9}{ratios} {remark}");
    writeln!(f, "{}", line.trim_end())
}

#[test]
fn ratios_have_two_digits() {
    let shown = [1151.0, 373.2, 28.4, 9.96, 1.04, 0.3333].map(ratio);
    assert_eq!(shown, ["1200", "370", "28", "10", "1.0", "0.33"]);
}
