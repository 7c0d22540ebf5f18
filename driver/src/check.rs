//! `gosift check`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use gosift_engine::{Baseline, Finding, Host, SUPPRESSION, Suite, TYPECHECK};

use crate::error::{Error, TROUBLE};
use crate::fix;
use crate::output::{self, Format, ProgressBar, count};
use crate::program::Program;
use crate::project::{Choices, Project};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Packages as for go vet: ./..., std, net/http, or Go files [default: ./...]
    patterns: Vec<String>,
    #[command(flatten)]
    pub(crate) choices: Choices,
    /// How to print findings [default: pretty on a terminal, else text]
    #[arg(long)]
    format: Option<Format>,
    /// Apply the fixes, then print the findings that remain
    #[arg(long)]
    fix: bool,
    /// Print the fixes as a diff, and change nothing
    #[arg(long, conflicts_with = "format")]
    diff: bool,
    /// Record the present findings in this baseline file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fix", "diff", "baseline"])]
    write_baseline: Option<PathBuf>,
    /// Say on stderr where the time went, and what the cache had
    #[arg(long)]
    stats: bool,
    /// Exit with 0 even if there are findings
    #[arg(long)]
    exit_zero: bool,
}

pub(crate) fn run(
    program: &Program,
    mut options: Options,
    suite: Suite,
) -> Result<ExitCode, Error> {
    let started = Instant::now();
    options.choices.no_baseline |= options.write_baseline.is_some();
    let project = options.choices.project(program, suite)?;
    program.warn(&project.warnings);
    let (mut host, mut findings) = analyze(&project, &options)?;
    program.warn_about(&host.snapshot());
    for round in (1..=fix::MAX_ROUNDS).take_while(|_| options.fix && !options.diff) {
        let written = fix::write(program, &host.snapshot(), &findings)?;
        if written.fixes > 0 {
            output::note(format_args!(
                "applied {} to {}",
                count(written.fixes, "fix"),
                count(written.files, "file")
            ));
            (host, findings) = analyze(&project, &options)?;
        }
        if !written.has_overlaps || round == fix::MAX_ROUNDS {
            written.report_withheld(program);
            break;
        }
    }
    let (snapshot, folder) = (host.snapshot(), &project.folder);
    let has_failure = findings.iter().any(|finding| finding.is_failure);
    if let Some(path) = options.write_baseline.as_ref().map(|path| folder.settings_file(path)) {
        // An error hides the findings of its declaration, which would come up as new later.
        if has_failure || findings.iter().any(|finding| finding.analyzer == TYPECHECK) {
            program.complain("warning: there are errors, so the baseline may lack findings");
        }
        let baseline = Baseline::new(path.with_file_name(""), &findings, &snapshot);
        fix::replace_file(&path, baseline.to_text().as_bytes())
            .map_err(|why| format!("cannot write {}: {why}", path.display()))?;
        output::note(format_args!(
            "recorded {} in {}",
            count(baseline.finding_count(), "finding"),
            folder.short_path(&path)
        ));
        findings.retain(|finding| {
            finding.is_failure || [TYPECHECK, SUPPRESSION].contains(&&*finding.analyzer)
        });
    }
    if options.diff {
        let diff =
            fix::diff(&fix::plan(program, &snapshot, &findings)?, |path| folder.short_path(path));
        output::finish(io::Write::write_all(&mut io::stdout(), &diff))?;
    } else {
        let format = options.format.unwrap_or_default();
        let (suite, name) = (&project.suite, &program.name);
        output::finish(output::print(format, &findings, &snapshot, folder, suite, name))?;
    }
    let untyped = snapshot.packages_with_untyped_c().count();
    if io::stderr().is_terminal() || (options.stats && untyped > 0) {
        let files = snapshot.files().count();
        output::note(format_args!(
            "{} in {}{}",
            count(findings.len(), "finding"),
            count(files, "file"),
            output::about_untyped_c(untyped)
        ));
    }
    if options.stats {
        output::note(output::statistics(&host.take_statistics(), started.elapsed()));
    }
    let status = match findings.len() {
        _ if has_failure => ExitCode::from(TROUBLE),
        1.. if !options.exit_zero => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    };
    // The process is about to end, which frees memory much faster than dropping would.
    std::mem::forget((snapshot, host, findings));
    Ok(status)
}

fn analyze(project: &Project, options: &Options) -> Result<(Host, Vec<Finding>), Error> {
    let builder = project.builder(project.loader.clone().patterns(&options.patterns)).one_shot();
    let bar = ProgressBar::on_terminal();
    let builder = builder.on_progress(bar.listener());
    let host = if options.stats { builder.measure() } else { builder }.open()?;
    let findings = host.snapshot().findings()?;
    Ok((host, findings))
}
