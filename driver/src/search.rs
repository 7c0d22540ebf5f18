//! `gosift search`.

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::ArgAction;
use gosift_engine::{Finding, Snapshot, Suite};
use gosift_rules::{Pattern, Search};

use crate::error::{Error, TROUBLE};
use crate::fix;
use crate::output::{self, Format, count};
use crate::program::Program;
use crate::project::Choices;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Go code with holes, such as 'time.Now().Sub($t)'
    pattern: String,
    /// Packages as for go vet: ./..., std, net/http, or Go files [default: ./...]
    packages: Vec<String>,
    /// Keep only the matches for which this holds, such as 'is($s, string)'
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<String>,
    /// A package that the pattern names, as PATH or 'NAME PATH'
    #[arg(long, value_name = "PACKAGE")]
    import: Vec<String>,
    /// The code to put in place of each match, with --fix or --diff
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    replace: Option<String>,
    /// Make the replacements, then print the matches that were left alone
    #[arg(long, requires = "replace")]
    fix: bool,
    /// Print the replacements as a diff, and change nothing
    #[arg(long, requires = "replace", conflicts_with = "format")]
    diff: bool,
    /// How to print matches [default: pretty on a terminal, else text]
    #[arg(long)]
    format: Option<Format>,
    /// Search test files too [default: true]
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    tests: Option<bool>,
    /// Build tags, separated by commas
    #[arg(long)]
    tags: Vec<String>,
    /// Start in this folder
    #[arg(short = 'C', value_name = "DIR")]
    dir: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(short = 'j', value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Neither read nor write the cache on disk
    #[arg(long)]
    no_cache: bool,
    /// Take the tags and the Go version from this configuration file, in place of the nearest
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no configuration file
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
    /// Say on stderr where the time went
    #[arg(long)]
    stats: bool,
    /// Exit with 0 even if there are matches
    #[arg(long)]
    exit_zero: bool,
}

impl Options {
    fn search(&self) -> Result<Search, Error> {
        let mut pattern = Pattern::builder(&self.pattern);
        for spec in &self.import {
            pattern = pattern.import(spec);
        }
        for condition in &self.conditions {
            pattern = pattern.condition(condition);
        }
        if let Some(template) = &self.replace {
            pattern = pattern.fix(template);
        }
        Ok(Search::new(pattern)?)
    }

    fn choices(&self) -> Choices {
        Choices {
            tests: self.tests,
            tags: self.tags.clone(),
            dir: self.dir.clone(),
            threads: self.threads,
            no_cache: self.no_cache,
            config: self.config.clone(),
            no_config: self.no_config,
            ..Choices::default()
        }
    }
}

pub(crate) fn run(program: &Program, options: &Options) -> Result<ExitCode, Error> {
    let (started, search) = (Instant::now(), options.search()?);
    let project = options.choices().bare_project(program, Suite::new([search.analyzer()])?)?;
    let builder = project.builder(project.loader.clone().patterns(&options.packages)).one_shot();
    let host = if options.stats { builder.measure() } else { builder }.open()?;
    let (snapshot, folder) = (host.snapshot(), &project.folder);
    program.warn_about(&snapshot);
    let mut findings = search.findings(&snapshot)?;
    if options.diff {
        let fixed = fix::plan(program, &snapshot, &findings)?;
        let diff = fix::diff(&fixed, |path| folder.short_path(path));
        output::finish(io::Write::write_all(&mut io::stdout(), &diff))?;
    } else {
        if options.fix {
            findings = replace(program, &snapshot, findings)?;
        }
        let (format, suite) = (options.format.unwrap_or_default(), &project.suite);
        output::finish(output::print(format, &findings, &snapshot, folder, suite, &program.name))?;
    }
    if options.stats {
        output::note(output::statistics(&host.take_statistics(), started.elapsed()));
    }
    let status = match findings.len() {
        _ if findings.iter().any(|finding| finding.is_failure) => ExitCode::from(TROUBLE),
        1.. if !options.exit_zero => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    };
    // The process is about to end, which frees memory much faster than dropping would.
    std::mem::forget((snapshot, host, findings));
    Ok(status)
}

/// Returns the findings that were left alone, at their old positions. There is one round only,
/// since a second would also rewrite whatever in the new code matches the pattern.
fn replace(
    program: &Program,
    snapshot: &Snapshot,
    findings: Vec<Finding>,
) -> Result<Vec<Finding>, Error> {
    let written = fix::write(program, snapshot, &findings)?;
    written.report_withheld(program);
    output::note(format_args!(
        "made {} in {}",
        count(written.fixes, "replacement"),
        count(written.files, "file")
    ));
    if written.has_overlaps {
        program.complain("some matches lie inside others; run the search again for those");
    }
    let left = findings.into_iter().enumerate();
    let left = left.filter(|(index, _)| written.fixed_findings.binary_search(index).is_err());
    Ok(left.map(|(_, finding)| finding).collect())
}
