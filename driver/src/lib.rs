//! The `gosift` command, as a library for commands with analyzers of their own.
//!
//! This crate is all that such a command needs: write an analyzer with the [`prelude`], check it
//! with [`testing`], and hand it to [`single_checker`] or [`multi_checker`].
//!
//! ```no_run
//! use gosift::prelude::*;
//!
//! fn main() -> std::process::ExitCode {
//!     let analyzer = Analyzer::new("nogo", "Reports go statements.");
//!     gosift::single_checker(analyzer.on_go_stmt(|pass, statement| {
//!         pass.report(statement, "use the worker pool");
//!     }))
//! }
//! ```

mod analyzer_flags;
mod cache;
mod check;
mod command;
mod error;
mod fix;
mod golangci;
mod help;
mod interrupt;
mod lsp;
mod output;
mod panics;
mod program;
mod project;
mod rule_commands;
mod search;
mod uri;
mod vet;
mod watch;
mod watcher;
mod why;

use std::process::ExitCode;

/// For embedding: hosts, snapshots, findings and the loader.
pub use gosift_engine as engine;
pub use gosift_engine::{Analyzer, Suite, prelude, testing};
/// The formatters.
pub use gosift_format as format;
/// Running by golangci-lint's configuration.
pub use gosift_golangci as golangci_lint;
/// All the checks that come with gosift, and the linters of golangci-lint that they stand in for.
pub use gosift_linters as linters;
/// The analyzers that can run by default, and the results that they share.
pub use gosift_passes as passes;
/// Patterns for analyzers, and rule files.
pub use gosift_rules as rules;
/// For facts. Their types need the attribute `#[serde(crate = "gosift::serde")]`.
pub use serde;

use program::Program;

/// The `main` function of the `gosift` command.
pub fn main() -> ExitCode {
    let program = Program::gosift();
    golangci::main(&program).unwrap_or_else(|| {
        command::main(&program, |is_for_vet| {
            if is_for_vet { Suite::new(passes::all()) } else { linters::suite() }
        })
    })
}

/// The `main` function of a command that runs one analyzer, even if that is opt-in. Otherwise it is
/// like [`multi_checker`].
pub fn single_checker(analyzer: Analyzer) -> ExitCode {
    command::main(&Program::checker(analyzer.summary()), |_| {
        let name = analyzer.name().to_owned();
        let mut suite = Suite::new([analyzer])?;
        suite.enable(&name)?;
        Ok(suite)
    })
}

/// The `main` function of a command that runs these analyzers.
///
/// The command has gosift's subcommands and flags, but for those that stand in for golangci-lint,
/// and runs `check` if it is given no subcommand.
/// It replaces the process's panic hook, since it reports panics itself.
///
/// Its cache tells builds of the program apart, but not what they read when they start. Give that
/// to [`Analyzer::with_fingerprint`]: `analyzers.map(|one| one.with_fingerprint(&settings))`.
pub fn multi_checker(analyzers: impl IntoIterator<Item = Analyzer>) -> ExitCode {
    command::main(&Program::checker(program::ABOUT.to_owned()), |_| Suite::new(analyzers))
}
