//! The `gosift` command, as a library for commands with analyzers of their own.

mod analyzer_flags;
mod check;
mod output;

use std::process::ExitCode;

use clap::Parser;
use gosift_engine::{Analyzer, Suite};

/// The exit status of a run that could not do what was asked.
const TROUBLE: u8 = 2;

type Error = Box<dyn std::error::Error>;

/// Finds mistakes in Go code.
#[derive(Parser)]
#[command(name = "gosift", version)]
enum Command {
    /// Analyse packages and print the findings.
    ///
    /// The exit status is 0 without findings, 1 with findings, and 2 if the run could not do what
    /// was asked. An analyzer's flag is set as --ANALYZER.FLAG=VALUE.
    Check(check::Options),
}

/// Runs the `gosift` command line with these analyzers.
pub fn main(analyzers: impl IntoIterator<Item = Analyzer>) -> ExitCode {
    run(analyzers).unwrap_or_else(|error| {
        anstream::eprintln!("gosift: {}", output::printable(&error.to_string()));
        ExitCode::from(TROUBLE)
    })
}

fn run(analyzers: impl IntoIterator<Item = Analyzer>) -> Result<ExitCode, Error> {
    let mut suite = Suite::new(analyzers)?;
    let args = analyzer_flags::take(&mut suite, std::env::args_os())?;
    match Command::parse_from(args) {
        Command::Check(options) => check::run(&options, suite),
    }
}
