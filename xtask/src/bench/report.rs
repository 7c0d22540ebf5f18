//! The results, as data and as a table.

use std::fmt;
use std::process::Command;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::process;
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
    pub(super) peak_bytes: Option<u64>,
    pub(super) queries: Option<u64>,
    /// The tool whose row this one is compared with.
    pub(super) against: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Agreement {
    pub(super) peer: String,
    pub(super) scenario: String,
    pub(super) agreed: usize,
    pub(super) missed: Vec<String>,
    pub(super) extra: Vec<String>,
}

impl Agreement {
    /// Finding more cannot make gosift look fast, so only what it misses counts.
    pub(super) fn is_enough(&self) -> bool {
        self.missed.len() * 50 <= self.agreed + self.missed.len()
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
            peak_bytes: None,
            queries: None,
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
}

pub(super) fn mebibytes(bytes: u64) -> String {
    (bytes >> 20).to_string()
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
        self.rows.iter().find(|own| {
            Some(&own.tool) == row.against.as_ref()
                && own.mode == row.mode
                && own.scenario == row.scenario
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n{}\n", self.subject, self.notes.join("\n"))?;
        let mut line = |[mode, tool, scenario, runs, median, p95, peak, queries, ratio]: [&str;
                            9]| {
            writeln!(
                f,
                "{mode:<8}{tool:<19}{scenario:<26}{runs:>5}{median:>11}{p95:>11}{peak:>6}{queries:>9}{ratio:>9}"
            )
        };
        line(["mode", "tool", "scenario", "runs", "median", "p95", "MiB", "queries", "ratio"])?;
        for row in &self.rows {
            let (peak, queries) =
                (row.peak_bytes.map(mebibytes), row.queries.map(|count| count.to_string()));
            let ratio = self.base(row).map(|base| format!("{:.2}", row.median_ms / base.median_ms));
            let [peak, queries, ratio] = [peak, queries, ratio].map(Option::unwrap_or_default);
            line([
                &row.mode,
                &row.tool,
                &row.scenario,
                &row.runs.to_string(),
                &duration(row.median_ms),
                &duration(row.p95_ms),
                &peak,
                &queries,
                &ratio,
            ])?;
        }
        for Agreement { peer, scenario, agreed, missed, extra } in &self.agreements {
            writeln!(
                f,
                "{peer}, {scenario}: {agreed} findings agree, {} missed, {} extra",
                missed.len(),
                extra.len()
            )?;
        }
        Ok(())
    }
}
