//! Comparisons with the Go tools. Each prints its differences, and fails if there are too many.

mod deadcode;
mod directives;
mod fixtures;
mod golangci;
mod lint;
mod lint_fixtures;
mod lint_peer;
mod load;
mod mutants;
pub(crate) mod oracle;
mod records;
mod references;
mod rules;
mod types;
mod vet;
mod vet_peer;
mod vet_tally;

use std::path::PathBuf;

use crate::peers::Peer;
pub(crate) use vet_peer::split_position;

#[derive(clap::Subcommand)]
pub(crate) enum Comparison {
    /// Packages, files and imports against `go list`.
    Load(Target),
    /// Types, values, objects and errors against go/types.
    Types(types::Options),
    /// The verdict on randomly broken code against go/types.
    Mutants(mutants::Options),
    /// The findings of the group `vet` against go vet.
    Vet(vet::Options),
    /// The analyzers on the fixtures of golang/tools.
    Fixtures(fixtures::Options),
    /// The SA checks and U1000 against staticcheck, on packages or on its fixtures.
    Staticcheck(lint::StaticcheckOptions),
    /// The lines that directives cover against staticcheck and golangci-lint.
    Directives,
    /// The analyzer errcheck against the tool.
    Errcheck(lint::Options),
    /// The analyzer ineffassign against the tool.
    Ineffassign(lint::Options),
    /// The matches of twenty rules against ruleguard.
    Rules(rules::Options),
    /// `gosift run` against golangci-lint, by file, line and linter.
    Golangci(golangci::Options),
    /// The check deadcode against x/tools' command.
    Deadcode(deadcode::Options),
    /// References against gopls.
    References(references::Options),
}

/// The packages to compare on.
#[derive(clap::Args)]
pub(crate) struct Target {
    /// Start in this folder.
    #[arg(short = 'C', default_value = ".")]
    pub(crate) dir: PathBuf,
    #[arg(default_value = "./...")]
    pub(crate) patterns: Vec<String>,
}

impl Comparison {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Load(target) => load::run(&target),
            Self::Types(options) => types::run(&options),
            Self::Mutants(options) => mutants::run(&options),
            Self::Vet(options) => vet::run(&options),
            Self::Fixtures(options) => fixtures::run(&options),
            Self::Staticcheck(options) => lint::run_staticcheck(&options),
            Self::Rules(options) => rules::run(&options),
            Self::Golangci(options) => golangci::run(&options),
            Self::Deadcode(options) => deadcode::run(&options),
            Self::References(options) => references::run(&options),
            Self::Directives => directives::run(),
            Self::Errcheck(options) => lint::run(Peer::Errcheck, &options),
            Self::Ineffassign(options) => lint::run(Peer::Ineffassign, &options),
        }
    }
}
