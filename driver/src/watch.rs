//! `gosift watch`.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Instant;

use gosift_engine::{Cause, Explanation, Host, Suite, Tracker};

use crate::Error;
use crate::command::Program;
use crate::output::{self, Format, ProgressBar, count, milliseconds, printable};
use crate::project::{Choices, Project, RETAINED_SOURCE};
use crate::watcher::{Batch, Watcher};
use crate::why::Question;

const MAX_STEPS_SHOWN: usize = 40;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Packages as for go vet: ./..., std, net/http, or Go files [default: ./...]
    patterns: Vec<String>,
    #[command(flatten)]
    pub(crate) choices: Choices,
    /// How to print findings: pretty, text or json [default: pretty on a terminal, else text]
    #[arg(long, hide_possible_values = true)]
    format: Option<Format>,
    /// After each change, say what ran again, why, and where the change stopped
    #[arg(long)]
    explain: bool,
    /// After each change, say why an analyzer is silent on a line
    #[arg(long, value_name = "ANALYZER@FILE:LINE")]
    why: Vec<Question>,
}

struct Session<'a> {
    program: &'a Program,
    options: &'a Options,
    suite: Suite,
    project: Project,
    host: Host,
    watcher: Watcher,
    tracker: Tracker,
}

pub(crate) fn run(program: &Program, options: &Options, suite: Suite) -> Result<ExitCode, Error> {
    if matches!(options.format, Some(Format::Sarif | Format::Github)) {
        return Err("watch prints only the formats pretty, text and json".into());
    }
    let (started, (sender, batches)) = (Instant::now(), mpsc::channel());
    let project = options.choices.project(program, suite.clone())?;
    let mut watcher = Watcher::new(program.config_name(), move |batch| _ = sender.send(batch))
        .map_err(cannot_watch)?;
    watcher.watch_trees([&*project.folder.given]).map_err(cannot_watch)?;
    let bar = ProgressBar::on_terminal();
    let builder = project.builder(project.loader.clone().patterns(&options.patterns));
    let builder = builder.retain_source(RETAINED_SOURCE).on_progress(bar.listener());
    let host = if options.explain { builder.explain() } else { builder }.open()?;
    program.warn_about(&host.snapshot());
    let mut session =
        Session { program, options, suite, project, host, watcher, tracker: Tracker::new() };
    session.watch_packages()?;
    session.host.snapshot().findings()?;
    session.host.take_explanation();
    drop(bar);
    let mut reported = session.report(started);
    // What could not be taken in is tried again with the next change.
    let mut pending = Batch::default();
    while reported.is_ok()
        && let Ok(batch) = batches.recv()
    {
        for batch in [batch].into_iter().chain(batches.try_iter()) {
            pending.is_sweeping |= batch.is_sweeping;
            pending.paths.extend(batch.paths);
        }
        let started = Instant::now();
        match session.take_in(&pending) {
            Ok(()) => (pending, reported) = (Batch::default(), session.report(started)),
            Err(error) => program.complain(format_args!("{error}; waiting for a change")),
        }
    }
    output::finish(reported)?;
    Ok(ExitCode::SUCCESS)
}

fn cannot_watch(error: notify::Error) -> Error {
    format!("cannot watch the files: {error}").into()
}

impl Session<'_> {
    fn take_in(&mut self, batch: &Batch) -> Result<(), Error> {
        if batch.is_sweeping {
            self.watcher.watch_trees([&*self.project.folder.given]).map_err(cannot_watch)?;
        }
        if batch.is_sweeping || self.project.is_configured_by(self.program, &batch.paths) {
            self.project = self.options.choices.project(self.program, self.suite.clone())?;
            self.host.set_loader(self.project.loader.clone().patterns(&self.options.patterns))?;
            self.host.set_analyzers(self.project.suite.clone())?;
            self.host.set_policy(self.project.policy.clone())?;
        } else {
            self.host.refresh(&batch.paths)?;
        }
        self.watch_packages()
    }

    fn watch_packages(&mut self) -> Result<(), Error> {
        let watched =
            self.watcher.watch_also(self.host.snapshot().local_folders(), &self.project.inputs);
        if watched.map_err(cannot_watch)? {
            self.host.reload()?;
        }
        Ok(())
    }

    fn report(&mut self, started: Instant) -> io::Result<()> {
        let (snapshot, folder) = (self.host.snapshot(), &self.project.folder);
        let changes = self.tracker.update(snapshot.findings().map_err(io::Error::other)?);
        let time = milliseconds(started.elapsed());
        output::print_changes(
            self.options.format.unwrap_or_default(),
            &changes,
            &snapshot,
            folder,
        )?;
        let explanation = self.host.take_explanation();
        if self.options.explain && !explanation.edits.is_empty() {
            self.explain(&explanation);
        }
        for question in &self.options.why {
            output::note(question.answer(&snapshot, folder).map_err(io::Error::other)?);
        }
        let (new, resolved, all) =
            (changes.new.len(), changes.resolved.len(), self.tracker.findings().len());
        writeln!(
            io::stderr(),
            "{}: {new} new, {resolved} resolved, in {time}",
            count(all, "finding")
        )
    }

    fn explain(&self, explanation: &Explanation) {
        let edits = explanation.edits.iter().map(Some).chain([None]);
        let mut left = MAX_STEPS_SHOWN;
        for edit in edits {
            let is_listed = |step: &&gosift_engine::Step| step.cause != Cause::FirstUse;
            let is_own = |step: &&gosift_engine::Step| {
                step.edit.as_ref().filter(|own| explanation.edits.contains(*own)) == edit
            };
            let steps = Vec::from_iter(explanation.steps.iter().filter(is_listed).filter(is_own));
            match edit {
                Some(path) if left > 0 => {
                    let nothing = if steps.is_empty() { " nothing was checked again" } else { "" };
                    output::note(format_args!(
                        "because of {}:{nothing}",
                        self.project.folder.short_path(path)
                    ));
                }
                None if left > 0 && !steps.is_empty() => output::note("for other reasons:"),
                _ => {}
            }
            steps
                .iter()
                .take(left)
                .for_each(|step| output::note(format_args!("  {}", printable(&step.to_string()))));
            left = left.saturating_sub(steps.len().max(1));
        }
        let first = explanation.steps.iter().filter(|step| step.cause == Cause::FirstUse).count();
        output::note(format_args!(
            "{} in all, {first} of them for the first time; {} read nothing that changed",
            count(explanation.steps.len(), "step"),
            count(explanation.spared_packages, "package"),
        ));
    }
}
