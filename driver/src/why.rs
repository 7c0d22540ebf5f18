//! Asking why an analyzer says nothing about a line.

use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;

use gosift_engine::{Analyzer, Cancelled, Related, Silence, Snapshot, Suite};

use crate::error::Error;
use crate::output::{self, Folder, printable};
use crate::program::Program;
use crate::project::Choices;

/// `FILE:LINE`, perhaps with a column, which does not matter.
#[derive(Clone)]
pub(crate) struct Line(PathBuf, u32);

impl FromStr for Line {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        fn split(text: &str) -> Option<(&str, u32)> {
            text.rsplit_once(':').and_then(|(file, number)| Some((file, number.parse().ok()?)))
        }
        let (file, line) =
            split(text).map(|last| split(last.0).unwrap_or(last)).ok_or("expected FILE:LINE")?;
        Ok(Self(file.into(), line))
    }
}

/// `ANALYZER@FILE:LINE`.
#[derive(Clone)]
pub(crate) struct Question(pub(crate) String, pub(crate) Line);

impl FromStr for Question {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (analyzer, line) = text.split_once('@').ok_or("expected ANALYZER@FILE:LINE")?;
        Ok(Self(analyzer.to_owned(), line.parse()?))
    }
}

impl Question {
    pub(crate) fn answer(&self, snapshot: &Snapshot, folder: &Folder) -> Result<String, Cancelled> {
        let Self(analyzer, Line(file, line)) = self;
        let path = folder.absolute(file);
        let place = format!("{}:{line}", folder.short_path(&path));
        let answer = match snapshot.why_silent(analyzer, &path, *line)? {
            Some(Silence::Explained(steps)) => {
                let steps = steps.iter().map(|Related { range, message, .. }| {
                    format!("  {}:{}: {message}", folder.short_path(&range.file), range.start.line)
                });
                let lines = [format!("{analyzer} is silent on {place}:")].into_iter().chain(steps);
                return Ok(Vec::from_iter(lines.map(|it| printable(&it).into_owned())).join("\n"));
            }
            Some(why) => format!("{analyzer} is silent on {place}: {why}"),
            None => format!("{analyzer} reports {place}"),
        };
        Ok(printable(&answer).into_owned())
    }

    pub(crate) fn run(
        &self,
        program: &Program,
        choices: &Choices,
        suite: Suite,
    ) -> Result<ExitCode, Error> {
        let mut project = choices.project(program, suite)?;
        let file = project.folder.absolute(&self.1.0);
        file.metadata().map_err(|why| format!("cannot read {}: {why}", file.display()))?;
        let mut patterns = vec![file.with_file_name("").to_string_lossy().into_owned()];
        let asked = project.suite.analyzers().find(|one| one.is_called(&self.0));
        if asked.is_some_and(Analyzer::reads_all_packages) {
            // Such an analyzer is usually run by itself, and so is off in the configuration.
            project.suite.disable("everything")?;
            project.suite.enable(&self.0)?;
            patterns.push("./...".to_owned());
        }
        let loader = project.loader.clone().patterns(patterns);
        let answer =
            self.answer(&project.builder(loader).one_shot().open()?.snapshot(), &project.folder)?;
        output::finish(std::io::Write::write_fmt(
            &mut std::io::stdout(),
            format_args!("{answer}\n"),
        ))?;
        Ok(ExitCode::SUCCESS)
    }
}
