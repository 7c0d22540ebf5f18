//! `gosift vet`: a stand-in for `go vet`, with its flags, its output and its exit status.

mod flags;
mod json;
mod text;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use gosift_engine::load::Loader;
use gosift_engine::{Finding, Host, Suite, TYPECHECK};

use crate::command::Program;
use crate::output::{self, Folder};
use crate::{Error, TROUBLE};
use flags::{Options, Refusal};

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
  -c=N                 show each finding's lines, with N more before and after
  -C DIR               start in this folder
  -p N                 use this many threads
  -tags, -mod, -modfile, -overlay, -race, -msan, -asan
                       as for go build, whose other flags are accepted too
";

pub(crate) fn run(program: &Program, args: &[OsString], mut suite: Suite) -> ExitCode {
    // A user's checker has no business with the group: it runs what it was made for.
    let group = program.is_gosift.then_some("vet");
    let outcome = match Options::parse(args, &mut suite, group) {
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

fn vet(program: &Program, options: &Options, suite: Suite) -> Result<ExitCode, Error> {
    let folder = Folder::new(options.dir.as_deref())?;
    let loader = Loader::new(&folder.given).patterns(&options.patterns);
    let loader = options.build_flags.iter().fold(loader, Loader::build_flag);
    let mut builder = Host::builder(loader).analyzers(suite).one_shot();
    if let Some(threads) = options.threads {
        builder = builder.threads(threads);
    }
    let host = builder.open()?;
    let snapshot = host.snapshot();
    for warning in snapshot.warnings() {
        program.complain(format_args!("warning: {warning}"));
    }
    if options.dry_run {
        return Ok(ExitCode::SUCCESS);
    }
    let is_error = |finding: &Finding| finding.analyzer == TYPECHECK || finding.is_failure;
    let (errors, findings): (Vec<_>, Vec<_>) = snapshot.findings()?.into_iter().partition(is_error);

    let mut stderr = BufWriter::new(io::stderr().lock());
    output::finish(text::errors(&mut stderr, &errors, &snapshot, &folder))?;
    output::finish(if options.json {
        json::write(&mut BufWriter::new(io::stdout().lock()), &findings, &snapshot)
    } else {
        text::findings(&mut stderr, &findings, options.context, &snapshot, &folder)
    })?;
    output::finish(stderr.flush())?;
    // The process is about to end, which frees memory much faster than dropping would.
    std::mem::forget((snapshot, host));
    let passes = errors.is_empty() && (options.json || findings.is_empty());
    Ok(if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
