//! The subcommands. gosift and its users' checkers all go through here, so they have the same ones.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use gosift_engine::{Suite, SuiteError};

use crate::error::{Error, TROUBLE};
use crate::program::Program;
use crate::project::Choices;
use crate::{
    analyzer_flags, cache, check, golangci, help, lsp, output, panics, rule_commands, search, vet,
    watch, why,
};

#[derive(clap::Parser)]
#[command(disable_help_subcommand = true)]
enum Subcommand {
    /// Analyse packages and print the findings.
    ///
    /// The exit status is 0 without findings, 1 with findings, and 2 if the run could not do what
    /// was asked. An analyzer's flag is set as --ANALYZER.FLAG=VALUE.
    Check(check::Options),
    /// Do the same with go vet's flags, output and exit status.
    #[command(override_help = vet::HELP)]
    Vet,
    /// Analyse packages, then again whenever their files change, and print what is new or resolved.
    Watch(watch::Options),
    /// Serve an editor, with the Language Server Protocol on stdin and stdout.
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// Read this configuration file, in place of each project's nearest
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// Print the code that matches a pattern, or rewrite it.
    ///
    /// A pattern is Go in which $x stands for any expression and $*xs for any list. Names match by
    /// what they resolve to. The exit status is that of check.
    Search(search::Options),
    /// Run the examples in rule files.
    TestRules(rule_commands::TestOptions),
    /// List the analyzers, or those that fit a filter.
    List {
        #[command(flatten)]
        options: help::ListOptions,
        #[command(flatten)]
        sources: rule_commands::Sources,
    },
    /// Describe an analyzer, or say why it is silent on a line.
    Explain {
        /// The analyzer's name or code
        name: String,
        /// The line, as FILE:LINE
        line: Option<why::Line>,
        #[command(flatten)]
        choices: Choices,
    },
    /// Show or empty the cache on disk.
    #[command(subcommand)]
    Cache(cache::Action),
    /// Print a script that completes this command in a shell.
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// List the analyzers, or describe an analyzer, a group or a command.
    Help {
        /// What to describe
        name: Option<String>,
    },
}

/// `suite` is told whether it is for go vet's command line, which has a flag for each analyzer.
pub(crate) fn main(
    program: &Program,
    suite: impl FnOnce(bool) -> Result<Suite, SuiteError>,
) -> ExitCode {
    panics::contain(|| run(program, suite)).unwrap_or_else(|error| {
        program.complain(error);
        ExitCode::from(TROUBLE)
    })
}

fn grammar_of(program: &Program) -> clap::Command {
    let version = env!("CARGO_PKG_VERSION");
    let version =
        if program.is_gosift { version.to_owned() } else { format!("(gosift {version})") };
    let grammar = Subcommand::command().name(&program.name).bin_name(&program.name);
    let grammar = grammar.version(version).about(&program.about);
    if program.is_gosift { grammar.subcommands(golangci::subcommands()) } else { grammar }
}

/// Whether the command line is for `check` and has no flag of an analyzer, so that it needs to
/// know only those that it chooses.
fn is_plain_check(args: &[OsString]) -> bool {
    let is_analyzer_flag = |arg: &OsString| {
        let arg = arg.to_string_lossy();
        arg.starts_with('-') && arg.split('=').next().is_some_and(|name| name.contains('.'))
    };
    args.first().is_some_and(|first| first == "check") && !args.iter().any(is_analyzer_flag)
}

fn run(
    program: &Program,
    suite: impl FnOnce(bool) -> Result<Suite, SuiteError>,
) -> Result<ExitCode, Error> {
    let mut args: Vec<OsString> = std::env::args_os().skip(1).collect();
    if vet::is_asked_for_unit(&args) {
        return Ok(vet::run_unit(program, &args, suite(true)?));
    }
    // Flags in Go's style are beyond clap.
    if let Some((_, args)) = args.split_first().filter(|(first, _)| *first == "vet") {
        return Ok(vet::run(program, args, suite(true)?));
    }
    let mut suite = suite(false)?;
    if !is_plain_check(&args) {
        suite.make_deferred()?;
    }
    let grammar = grammar_of(program);
    let needs_no_check = |first: &OsString| {
        grammar.find_subcommand(first).is_some()
            || matches!(first.to_str(), Some("-h" | "--help" | "-V" | "--version"))
    };
    if !program.is_gosift && !args.first().is_some_and(needs_no_check) {
        args.insert(0, "check".into());
    }
    let (flags, args) = analyzer_flags::take(&suite, args)?;
    let parsed = grammar.no_binary_name(true).try_get_matches_from(args);
    match parsed.and_then(|matches| Subcommand::from_arg_matches(&matches)) {
        Ok(Subcommand::Check(mut options)) => {
            options.choices.flags = flags;
            check::run(program, options, suite)
        }
        Ok(Subcommand::Watch(mut options)) => {
            options.choices.flags = flags;
            watch::run(program, &options, suite)
        }
        Ok(Subcommand::Lsp { config, .. }) => {
            let mut suite = suite;
            flags.apply(&mut suite)?;
            Ok(lsp::run(program, suite, config))
        }
        Ok(Subcommand::Search(options)) => search::run(program, &options),
        Ok(Subcommand::TestRules(options)) => rule_commands::test(program, options, suite),
        Ok(Subcommand::List { options, sources }) => {
            help::list(&rule_commands::described(program, &sources.choices(), suite)?, &options)
        }
        Ok(Subcommand::Explain { name, line: None, choices }) => {
            let suite = rule_commands::described(program, &choices, suite)?;
            help::explain(grammar_of(program), &name, &suite)
        }
        Ok(Subcommand::Explain { name, line: Some(line), choices }) => {
            why::Question(name, line).run(program, &Choices { flags, ..choices }, suite)
        }
        Ok(Subcommand::Cache(action)) => cache::run(action),
        Ok(Subcommand::Completions { shell }) => {
            help::completions(grammar_of(program), shell, &suite)
        }
        Ok(Subcommand::Vet) => Err("the flags of vet go after its name".into()),
        Ok(Subcommand::Help { name }) => {
            let suite = rule_commands::described(program, &Choices::default(), suite)?;
            help::run(grammar_of(program), name.as_deref(), &suite)
        }
        Err(usage) => {
            output::finish(usage.print())?;
            Ok(ExitCode::from(if usage.use_stderr() { TROUBLE } else { 0 }))
        }
    }
}
