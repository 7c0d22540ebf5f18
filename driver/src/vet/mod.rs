//! `gosift vet`: a stand-in for `go vet`, with its flags, its output and its exit status.

mod archive;
mod flags;
mod json;
mod text;
mod unit;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use gosift_engine::load::Loader;
use gosift_engine::{Finding, Suite, TYPECHECK};

use crate::error::{Error, TROUBLE};
use crate::fix;
use crate::output::{self, Folder};
use crate::program::Program;
use crate::project::Project;
use flags::{Options, Refusal};
pub(crate) use unit::is_asked_for as is_asked_for_unit;

pub(crate) const HELP: &str = "\
Analyse packages with go vet's flags, output and exit status.

Usage: vet [flags] [packages]

Without packages it is the one in the current folder. Findings go to stderr. The exit status is
1 with findings or errors, and 2 for a bad flag.

Flags:
  -NAME                run only the analyzers that are so named
  -NAME=false          run all but those
  -NAME.FLAG=VALUE     set a flag of an analyzer
  -json                print findings as JSON on stdout; they then leave the exit status at 0
  -fix                 apply the fixes instead; with -diff, print them as a diff
  -c=N                 show each finding's lines, with N more before and after
  -C DIR               start in this folder
  -p N                 use this many threads
  -tags, -mod, -modfile, -overlay, -race, -msan, -asan
                       as for go build, whose other flags are accepted too
";

pub(crate) fn run(program: &Program, args: &[OsString], suite: Suite) -> ExitCode {
    run_as(program, args, suite, false)
}

/// As the tool of `go vet -vettool`.
pub(crate) fn run_unit(program: &Program, args: &[OsString], suite: Suite) -> ExitCode {
    run_as(program, args, suite, true)
}

fn run_as(program: &Program, args: &[OsString], mut suite: Suite, is_unit: bool) -> ExitCode {
    // A user's checker has no business with the group: it runs what it was made for.
    let group = program.is_gosift.then_some("vet");
    let description = unit::describe_tool(program, args, &suite).transpose();
    let outcome = match Options::parse(args, &mut suite, group, is_unit) {
        _ if let Some(text) = description => text
            .and_then(|text| output::finish(writeln!(io::stdout(), "{text}")))
            .map(|()| ExitCode::SUCCESS),
        Ok(options) if is_unit => unit::run(program, &options, suite),
        Ok(options) => vet(program, &options, suite),
        Err(Refusal::Unsupported(why)) => Err(why.into()),
        Err(Refusal::Help) => {
            output::note(HELP.trim_end());
            return ExitCode::from(TROUBLE);
        }
        Err(Refusal::Usage(why)) => {
            let (why, name) = (output::printable(&why), &program.name);
            output::note(format_args!(
                "{why}\nusage: {name} vet [build flags] [vet flags] [packages]\n\
                 Run '{name} help vet' for details."
            ));
            return ExitCode::from(TROUBLE);
        }
    };
    outcome.unwrap_or_else(|error| {
        program.complain(error);
        ExitCode::FAILURE
    })
}

fn is_error(finding: &Finding) -> bool {
    finding.analyzer == TYPECHECK || finding.is_failure
}

fn vet(program: &Program, options: &Options, suite: Suite) -> Result<ExitCode, Error> {
    let project = Project::plain(Folder::new(options.dir.as_deref())?, suite, options.threads);
    let loader = project.loader.clone().patterns(&options.patterns);
    let host = project
        .builder(options.build_flags.iter().fold(loader, Loader::build_flag))
        .one_shot()
        .open()?;
    let (snapshot, folder) = (host.snapshot(), &project.folder);
    program.warn_about(&snapshot);
    if options.dry_run {
        return Ok(ExitCode::SUCCESS);
    }
    let (errors, findings): (Vec<_>, Vec<_>) = snapshot.findings()?.into_iter().partition(is_error);

    let mut stderr = BufWriter::new(io::stderr());
    output::finish(text::errors(&mut stderr, &errors, &snapshot, folder))?;
    let mut passes = errors.is_empty() && (options.json || options.fix || findings.is_empty());
    output::finish(if options.diff {
        let diff = fix::diff(&fix::plan(program, &snapshot, &findings)?, |path| {
            path.display().to_string()
        });
        passes &= diff.is_empty();
        io::stdout().write_all(&diff)
    } else if options.fix {
        fix::write(program, &snapshot, &findings)?.report_withheld(program);
        Ok(())
    } else if options.json {
        json::write(&mut BufWriter::new(io::stdout().lock()), &findings, &snapshot)
    } else {
        text::findings(&mut stderr, &findings, options.context, &snapshot, folder)
    })?;
    output::finish(stderr.flush())?;
    // The process is about to end, which frees memory much faster than dropping would.
    std::mem::forget((snapshot, host));
    Ok(if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
