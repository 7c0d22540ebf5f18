//! Development tasks: `cargo xtask --help`.

mod bench;
mod checkout;
mod codegen;
mod compare;
mod lsp_client;
mod peers;
mod release_api;
mod ruleguard;
mod soak;
mod stdlib;
mod verify_ssa;

use std::path::{Path, PathBuf};

use clap::Parser;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
enum Task {
    /// Time gosift beside its peers on a repository. Run it as `cargo bench-peers`, for a release build.
    Bench(Box<bench::Bench>),
    /// Regenerate the files that are derived from others.
    Codegen {
        /// Fail on a stale file instead of rewriting it.
        #[arg(long)]
        check: bool,
    },
    /// Set gosift against the installed Go tools.
    #[command(subcommand)]
    Compare(compare::Comparison),
    /// Write code that uses every public item of a release, for the `compatibility` crate.
    ReleaseApi(release_api::Options),
    /// Check that incremental equals fresh on a repository, under random edits or its own history.
    Soak(soak::Options),
    /// Build and verify the SSA form of every function of some packages.
    VerifySsa(verify_ssa::Options),
    /// Rewrite the tables of `stdversion` and of rules from the API lists of the installed Go.
    Stdlib(stdlib::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(bench) => bench.run(),
        Task::Codegen { check } => codegen::run(check),
        Task::Compare(comparison) => comparison.run(),
        Task::ReleaseApi(options) => options.run(),
        Task::Soak(options) => soak::run(&options),
        Task::VerifySsa(options) => verify_ssa::run(options),
        Task::Stdlib(options) => options.run(),
    }
}

fn project_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}
