//! Comparisons with the Go tools. Each prints its differences and fails if there are any.

mod fixtures;
mod load;
mod mutants;
mod oracle;
mod records;
mod types;
mod vet;
mod vet_peer;
mod vet_tally;

use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub(crate) enum Comparison {
    /// Packages, files and imports against `go list`.
    Load(Target),
    /// Types, values, objects and errors against go/types.
    Types(Target),
    /// The verdict on randomly broken code against go/types.
    Mutants(mutants::Options),
    /// The findings of the group `vet` against go vet.
    Vet(vet::Options),
    /// The analyzers on the fixtures of golang/tools.
    Fixtures(fixtures::Options),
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
            Self::Types(target) => types::run(&target),
            Self::Mutants(options) => mutants::run(&options),
            Self::Vet(options) => vet::run(&options),
            Self::Fixtures(options) => fixtures::run(&options),
        }
    }
}
