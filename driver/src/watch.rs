//! `gosift watch`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use gosift_engine::{Cause, Explanation, Host, Suite, Tracker, WatchEvent, WatchList, Watcher};

use crate::error::Error;
use crate::output::{self, Format, ProgressBar, count, milliseconds, printable};
use crate::program::Program;
use crate::project::{Choices, Project, RETAINED_SOURCE};
use crate::watcher;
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

struct Watch<'a> {
    program: &'a Program,
    options: &'a Options,
    suite: Suite,
    project: Project,
    host: Host,
    watcher: Watcher,
    events: Receiver<WatchEvent>,
    /// The changes that the host has yet to take.
    pending: BTreeSet<PathBuf>,
    /// Why it could not take them.
    failure: Option<String>,
    tracker: Tracker,
    /// The warnings of the last load, which the user has seen.
    warnings: Vec<String>,
}

pub(crate) fn run(program: &Program, options: &Options, suite: Suite) -> Result<ExitCode, Error> {
    if matches!(options.format, Some(Format::Sarif | Format::Github)) {
        return Err("watch prints only the formats pretty, text and json".into());
    }
    let (started, (sender, events)) = (Instant::now(), mpsc::channel());
    let watcher = watcher::start(move |event| _ = sender.send(event))?;
    let project = options.choices.project(program, suite.clone())?;
    program.warn(&project.warnings);
    let bar = ProgressBar::on_terminal();
    let builder = project.builder(project.loader.clone().patterns(&options.patterns));
    let builder = builder.retain_source(RETAINED_SOURCE).on_progress(bar.listener());
    let host = if options.explain { builder.explain() } else { builder }.open()?;
    program.warn_about(&host.snapshot());
    let (pending, failure, tracker) = (BTreeSet::new(), None, Tracker::new());
    let warnings = host.snapshot().warnings().to_vec();
    let mut watch = Watch {
        program,
        options,
        suite,
        project,
        host,
        watcher,
        events,
        pending,
        failure,
        tracker,
        warnings,
    };
    // What has changed during the load belongs in the first report.
    watch.follow();
    watch.watcher.check_now();
    watch.catch_up(None);
    watch.host.snapshot().findings()?;
    watch.host.take_explanation();
    drop(bar);
    let mut reported = watch.report(started);
    while reported.is_ok()
        && let Ok(event) = watch.events.recv()
    {
        let started = Instant::now();
        if watch.catch_up(Some(event)) {
            reported = watch.report(started);
        }
    }
    output::finish(reported)?;
    Ok(ExitCode::SUCCESS)
}

impl Watch<'_> {
    /// Takes `first` and the events that are waiting. Says whether the host has changed.
    fn catch_up(&mut self, first: Option<WatchEvent>) -> bool {
        let mut has_news = false;
        for event in first.into_iter().chain(self.events.try_iter()) {
            match event {
                WatchEvent::Changed(paths) => {
                    self.pending.extend(paths);
                    has_news = true;
                }
                WatchEvent::Polling(why) => self.program.complain(format_args!("warning: {why}")),
                _ => {}
            }
        }
        if self.pending.is_empty() {
            return false;
        }
        let failure = self.update_host().err().map(|error| error.to_string());
        match &failure {
            None => self.pending.clear(),
            Some(why) => {
                if has_news || failure != self.failure {
                    self.program.complain(format_args!("{why}; waiting for a change"));
                }
                self.watcher.retry_later();
            }
        }
        self.failure = failure;
        self.follow();
        self.failure.is_none()
    }

    fn update_host(&mut self) -> Result<(), Error> {
        if !self.pending.iter().any(|path| self.project.is_configured_by(path)) {
            return Ok(self.host.refresh(&self.pending)?);
        }
        let project = self.options.choices.project(self.program, self.suite.clone())?;
        self.host.set_loader(project.loader.clone().patterns(&self.options.patterns))?;
        self.host.set_analyzers(project.suite.clone())?;
        self.host.set_policy(project.policy.clone())?;
        self.program.warn(&project.warnings);
        self.project = project;
        Ok(())
    }

    fn follow(&mut self) {
        let list = WatchList::new().tree(&self.project.folder.given).files(&self.project.inputs);
        self.watcher.follow(list.snapshot(&self.host.snapshot()));
    }

    fn report(&mut self, started: Instant) -> io::Result<()> {
        let (snapshot, folder) = (self.host.snapshot(), &self.project.folder);
        let seen = std::mem::replace(&mut self.warnings, snapshot.warnings().to_vec());
        self.program
            .warn(&Vec::from_iter(self.warnings.iter().filter(|it| !seen.contains(it)).cloned()));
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
            steps.iter().take(left).for_each(|step| {
                output::note(format_args!("  {}", printable(&format!("{step:#}"))))
            });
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
