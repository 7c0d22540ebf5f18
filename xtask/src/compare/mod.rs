//! Comparisons with the Go tools. Each prints its differences and fails if there are any.

mod load;
mod mutants;
mod oracle;
mod records;
mod types;

use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub(crate) enum Comparison {
    /// Packages, files and imports against `go list`.
    Load(Target),
    /// Types, values, objects and errors against go/types.
    Types(Target),
    /// The verdict on randomly broken code against go/types.
    Mutants(mutants::Options),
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
        }
    }
}
