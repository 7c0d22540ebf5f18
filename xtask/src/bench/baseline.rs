//! This gosift beside another build of it. They take turns, so that other load affects both.

use std::path::Path;

use super::cli::{self, MAX_COLD_RUNS};
use super::report::{Base, Report, Row};
use super::tools::Tool;
use super::{Plan, Scenario, Subject};

const NAMES: [&str; 2] = ["gosift (baseline)", "gosift (this)"];

pub(super) fn measure(
    baseline: &Path,
    gosift: &Path,
    plan: &Plan,
    report: &mut Report,
) -> anyhow::Result<()> {
    let with_own_cache =
        |name| Subject { scratch: plan.subject.scratch.join(name), ..plan.subject.clone() };
    let sides = [(baseline, with_own_cache("baseline")), (gosift, with_own_cache("this"))];
    for (_, subject) in &sides {
        std::fs::create_dir_all(&subject.scratch)?;
    }
    for (scenario, count) in
        [(Scenario::Cold, plan.runs.min(MAX_COLD_RUNS)), (Scenario::Unchanged, plan.runs)]
    {
        let run = if scenario == Scenario::Cold { cli::run_cold } else { cli::run };
        let mut runs = [Vec::new(), Vec::new()];
        cli::flush_disk();
        for round in 0..count {
            for side in [round % 2, (round + 1) % 2] {
                let (program, subject) = &sides[side];
                let ran = run(Tool::Gosift, program, subject, &[])?;
                runs[side].push((ran.time, ran.peak_bytes));
            }
        }
        let name = scenario.name();
        for (side, (_, subject)) in sides.iter().enumerate() {
            report.add(Row {
                against: (side > 0).then(|| Base::new(NAMES[0], &name)),
                cache_bytes: Some(size_of_folder(&Tool::Gosift.cache(subject))?),
                ..Row::of_runs("cli", NAMES[side], &name, &runs[side])
            });
        }
    }
    Ok(())
}

fn size_of_folder(dir: &Path) -> std::io::Result<u64> {
    let mut total = 0;
    for entry in std::fs::read_dir(dir)? {
        let entry = entry?;
        let metadata = entry.metadata()?;
        total += if metadata.is_dir() { size_of_folder(&entry.path())? } else { metadata.len() };
    }
    Ok(total)
}
