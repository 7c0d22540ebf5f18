//! What several targets cost in one run, beside a plain run for the first of them.

use std::path::PathBuf;

use anyhow::{Context, ensure};

use super::agreement::{PLANTED_CODE, plant_package};
use super::report::{Base, Report, Row};
use super::{Setup, cli};

#[derive(clap::Args)]
#[group(id = "target-options")]
pub(super) struct Options {
    /// The repository.
    pub(super) dir: PathBuf,
    /// Each as GOOS/GOARCH.
    #[arg(long, value_delimiter = ',', default_value = "linux/amd64,windows/amd64,darwin/arm64")]
    targets: Vec<String>,
}

impl Options {
    pub(super) fn measure(&self, setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
        let platforms = self.targets.iter().map(|target| {
            target.split_once('/').with_context(|| format!("{target} is not GOOS/GOARCH"))
        });
        let platforms = platforms.collect::<anyhow::Result<Vec<_>>>()?;
        let subject = setup.copy_of(&self.dir)?;
        // Each target has a mistake that no other sees.
        let files =
            Vec::from_iter(platforms.iter().map(|(os, arch)| format!("only_{os}_{arch}.go")));
        for file in &files {
            plant_package(&subject, file, PLANTED_CODE)?;
        }
        cli::wait_for_stamps();
        cli::flush_disk();
        let cache = subject.scratch.join("cache");
        let run = |count: usize, flags: &[&str]| {
            _ = std::fs::remove_dir_all(&cache);
            let mut command = subject.command(&setup.gosift);
            command.args(["check", "--no-config", "--format=json"]).args(flags);
            command.env("GOSIFT_CACHE", &cache);
            if count == 1 {
                command.env("GOOS", platforms[0].0).env("GOARCH", platforms[0].1);
            } else {
                command.arg("--targets").arg(self.targets.join(","));
            }
            let ran = cli::run_gosift(&mut command, &subject)?;
            for file in &files[..count] {
                ensure!(ran.stdout.contains(file), "the mistake planted in {file} is not reported");
            }
            Ok(ran.cost())
        };
        let (one, all) = ("gosift, 1 target", format!("gosift, {} targets", files.len()));
        for (scenario, flags) in [("cold", &[][..]), ("cold, without the cache", &["--no-cache"])] {
            let (mut for_one, mut for_all) = (Vec::new(), Vec::new());
            // They take turns, so that a busy moment slows both.
            for _ in 0..setup.cold_runs {
                for_all.push(run(files.len(), flags)?);
                for_one.push(run(1, flags)?);
            }
            report.add(Row::of_costs("targets", one, scenario, &for_one));
            let row = Row::of_costs("targets", &all, scenario, &for_all);
            report.add(Row { against: Some(Base::new(one, scenario)), ..row });
        }
        Ok(())
    }
}
