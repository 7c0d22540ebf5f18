//! This gosift beside another build of it. They take turns, so that other load affects both.

use std::path::Path;

use super::report::{Base, Report, Row};
use super::tools::Tool;
use super::{Scenario, Setup, Subject, cli};

const NAMES: [&str; 2] = ["gosift (baseline)", "gosift (this)"];

pub(super) fn measure(
    baseline: &Path,
    setup: &Setup,
    subject: &Subject,
    report: &mut Report,
) -> anyhow::Result<()> {
    let with_own_cache = |name| Subject { scratch: subject.scratch.join(name), ..subject.clone() };
    let sides = [(baseline, with_own_cache("baseline")), (&*setup.gosift, with_own_cache("this"))];
    for (_, subject) in &sides {
        std::fs::create_dir_all(&subject.scratch)?;
    }
    cli::wait_for_stamps();
    for (scenario, count) in [(Scenario::Cold, setup.cold_runs), (Scenario::Unchanged, setup.runs)]
    {
        let run = if scenario == Scenario::Cold { cli::run_cold } else { cli::run };
        let mut runs = [Vec::new(), Vec::new()];
        cli::flush_disk();
        for round in 0..count {
            for side in [round % 2, (round + 1) % 2] {
                let (program, subject) = &sides[side];
                let ran = run(Tool::Gosift, program, subject, &[])?;
                runs[side].push(ran.cost());
            }
        }
        let name = scenario.name();
        let rows = [0, 1].map(|side| Row::of_costs("cli", NAMES[side], &name, &runs[side]));
        // The table's ratios are too coarse for two builds of one program.
        let change = 100.0 * (rows[1].median_ms / rows[0].median_ms - 1.0);
        report.notes.push(format!("{name}: {change:+.1}% of the baseline's time"));
        for (side, (row, (_, subject))) in rows.into_iter().zip(&sides).enumerate() {
            report.add(Row {
                against: (side > 0).then(|| Base::new(NAMES[0], &name)),
                cache_bytes: Some(size_of_folder(&Tool::Gosift.cache(subject))?),
                ..row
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
