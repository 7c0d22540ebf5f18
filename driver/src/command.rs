//! The subcommands. gosift and its users' checkers all go through here, so they have the same ones.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use gosift_engine::{Snapshot, Suite, SuiteError};

use crate::project::Choices;
use crate::{
    Error, TROUBLE, analyzer_flags, cache, check, help, lsp, output, panics, vet, watch, why,
};

pub(crate) const ABOUT: &str = "Finds mistakes in Go code.";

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
    },
    /// List the analyzers.
    List {
        /// Print one JSON object a line
        #[arg(long)]
        json: bool,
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

/// What tells one command from another, besides its analyzers.
pub(crate) struct Program {
    pub(crate) name: String,
    about: String,
    /// It is gosift itself, not a user's checker.
    pub(crate) is_gosift: bool,
}

impl Program {
    pub(crate) fn gosift() -> Self {
        Self { name: "gosift".to_owned(), about: ABOUT.to_owned(), is_gosift: true }
    }

    pub(crate) fn checker(about: String) -> Self {
        let path = std::env::args_os().next().unwrap_or_default();
        let name = Path::new(&path).file_stem().unwrap_or("checker".as_ref());
        Self { name: name.to_string_lossy().into_owned(), about, is_gosift: false }
    }

    pub(crate) fn main(&self, suite: impl FnOnce() -> Result<Suite, SuiteError>) -> ExitCode {
        panics::contain(|| self.run(suite()?)).unwrap_or_else(|error| {
            self.complain(error);
            ExitCode::from(TROUBLE)
        })
    }

    /// Prints a line on stderr under the program's name.
    pub(crate) fn complain(&self, message: impl std::fmt::Display) {
        output::note(format_args!("{}: {}", self.name, output::printable(&message.to_string())));
    }

    pub(crate) fn warn_about(&self, snapshot: &Snapshot) {
        snapshot
            .warnings()
            .iter()
            .for_each(|warning| self.complain(format_args!("warning: {warning}")));
    }

    /// A checker has its own, since each file can name only the analyzers of its program.
    pub(crate) fn config_name(&self) -> String {
        format!("{}.toml", self.name)
    }

    pub(crate) fn grammar(&self) -> clap::Command {
        let version = env!("CARGO_PKG_VERSION");
        let version =
            if self.is_gosift { version.to_owned() } else { format!("(gosift {version})") };
        let grammar = Subcommand::command().name(&self.name).bin_name(&self.name);
        grammar.version(version).about(&self.about)
    }

    fn run(&self, suite: Suite) -> Result<ExitCode, Error> {
        let mut args: Vec<OsString> = std::env::args_os().skip(1).collect();
        if vet::is_asked_for_unit(&args) {
            return Ok(vet::run_unit(self, &args, suite));
        }
        // Flags in Go's style are beyond clap.
        if let Some((_, args)) = args.split_first().filter(|(first, _)| *first == "vet") {
            return Ok(vet::run(self, args, suite));
        }
        let grammar = self.grammar();
        let needs_no_check = |first: &OsString| {
            grammar.find_subcommand(first).is_some()
                || matches!(first.to_str(), Some("-h" | "--help" | "-V" | "--version"))
        };
        if !self.is_gosift && !args.first().is_some_and(needs_no_check) {
            args.insert(0, "check".into());
        }
        let (flags, args) = analyzer_flags::take(&suite, args)?;
        let parsed = grammar.no_binary_name(true).try_get_matches_from(args);
        match parsed.and_then(|matches| Subcommand::from_arg_matches(&matches)) {
            Ok(Subcommand::Check(mut options)) => {
                options.choices.flags = flags;
                check::run(self, options, suite)
            }
            Ok(Subcommand::Watch(mut options)) => {
                options.choices.flags = flags;
                watch::run(self, &options, suite)
            }
            Ok(Subcommand::Lsp { .. }) => {
                let mut suite = suite;
                flags.apply(&mut suite)?;
                Ok(lsp::run(self, suite))
            }
            Ok(Subcommand::List { json }) => help::list_all(&suite, json),
            Ok(Subcommand::Explain { name, line: None, .. }) => help::explain(self, &name, &suite),
            Ok(Subcommand::Explain { name, line: Some(line), choices }) => {
                why::Question(name, line).run(self, &Choices { flags, ..choices }, suite)
            }
            Ok(Subcommand::Cache(action)) => cache::run(action),
            Ok(Subcommand::Completions { shell }) => help::completions(self, shell, &suite),
            Ok(Subcommand::Vet) => Err("the flags of vet go after its name".into()),
            Ok(Subcommand::Help { name }) => help::run(self, name.as_deref(), &suite),
            Err(usage) => {
                output::finish(usage.print())?;
                Ok(ExitCode::from(if usage.use_stderr() { TROUBLE } else { 0 }))
            }
        }
    }
}
