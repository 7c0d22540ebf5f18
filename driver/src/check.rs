//! `gosift check`.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgAction;
use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite};

use crate::command::Program;
use crate::output::{self, Folder, Format};
use crate::{Error, TROUBLE};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Packages as for go vet: ./..., std, net/http, or Go files [default: ./...]
    patterns: Vec<String>,
    /// Run only these: analyzers, globs such as SA1*, or groups such as vet and all
    #[arg(long, value_delimiter = ',', value_name = "ANALYZERS")]
    only: Vec<String>,
    /// Also run these
    #[arg(long, value_delimiter = ',', value_name = "ANALYZERS")]
    enable: Vec<String>,
    /// Do not run these; syntax, load and type errors are always reported
    #[arg(long, value_delimiter = ',', value_name = "ANALYZERS")]
    disable: Vec<String>,
    /// How to print findings [default: pretty on a terminal, else text]
    #[arg(long)]
    format: Option<Format>,
    /// Analyse test files too
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_value = "true", default_missing_value = "true")]
    tests: bool,
    /// Build tags, separated by commas
    #[arg(long)]
    tags: Vec<String>,
    /// Start in this folder
    #[arg(short = 'C', value_name = "DIR")]
    dir: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(short = 'j', value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Neither read nor write a cache on disk (there is none yet)
    #[arg(long)]
    no_cache: bool,
    /// Exit with 0 even if there are findings
    #[arg(long)]
    exit_zero: bool,
}

pub(crate) fn run(
    program: &Program,
    options: &Options,
    mut suite: Suite,
) -> Result<ExitCode, Error> {
    if !options.only.is_empty() {
        suite.disable("all")?;
    }
    options
        .only
        .iter()
        .chain(&options.enable)
        .try_for_each(|pattern| suite.enable(pattern.trim()))?;
    options.disable.iter().try_for_each(|pattern| suite.disable(pattern.trim()))?;

    let folder = Folder::new(options.dir.as_deref())?;
    let loader = Loader::new(&folder.given)
        .patterns(&options.patterns)
        .tests(options.tests)
        .tags(&options.tags);
    let mut builder = Host::builder(loader).analyzers(suite).one_shot();
    if let Some(threads) = options.threads {
        builder = builder.threads(threads);
    }
    let host = builder.open()?;
    let snapshot = host.snapshot();
    for warning in snapshot.warnings() {
        program.complain(format_args!("warning: {warning}"));
    }
    let findings = snapshot.findings()?;

    let format = options.format.unwrap_or(if io::stdout().is_terminal() {
        Format::Pretty
    } else {
        Format::Text
    });
    output::finish(output::print(format, &findings, &snapshot, &folder))?;
    if io::stderr().is_terminal() {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let (found, files) = (findings.len(), snapshot.files().count());
        output::note(format!("{found} finding{} in {files} file{}", plural(found), plural(files)));
    }
    // The process is about to end, which frees memory much faster than dropping would.
    std::mem::forget((snapshot, host));
    Ok(match findings.len() {
        _ if findings.iter().any(|finding| finding.is_failure) => ExitCode::from(TROUBLE),
        1.. if !options.exit_zero => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    })
}
