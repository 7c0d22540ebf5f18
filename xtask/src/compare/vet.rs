//! The findings of the group `vet` against the installed `go vet`.

use std::path::PathBuf;

use anyhow::ensure;
use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite};

use super::Target;
use super::vet_peer::Request;
use super::vet_tally::{Site, Tally};

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    target: Target,
    /// Compare these analyzers alone.
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<String>,
    /// Also compare on the packages' dependencies outside the standard library.
    #[arg(long)]
    deps: bool,
    /// Get the types of C from the go command.
    #[arg(long)]
    cgo: bool,
    /// Read go vet's output from this file, or if there is none, save it there.
    #[arg(long, value_name = "FILE")]
    peer_output: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> anyhow::Result<()> {
    let Options { target, only, deps, cgo, peer_output } = options;
    let dir = target.dir.canonicalize()?;
    let mut suite = Suite::new(gosift_passes::all())?;
    let members = suite.analyzers().filter(|one| one.groups().any(|group| group == "vet"));
    let members: Vec<_> = members.map(|one| one.name().to_owned()).collect();
    suite.disable("all")?;
    // Given a flag such as -json, go vet spares no package; nor does an analyzer asked for by name.
    if only.is_empty() { &members } else { only }.iter().try_for_each(|name| suite.enable(name))?;

    let request = Request {
        dir: &dir,
        env: &[],
        flags: &[],
        patterns: &target.patterns,
        deps: *deps,
        linter: None,
    };
    let answer = request.answer(peer_output.as_deref())?;
    ensure!(!answer.vetted.is_empty(), "go vet can load none of the packages");
    let mut theirs = answer.sites()?;
    theirs.retain(|site| only.is_empty() || suite.is_enabled(&site.analyzer));

    let loader = if *deps || !answer.left_out.is_empty() {
        Loader::new(dir).patterns(&answer.vetted)
    } else {
        Loader::new(dir).patterns(&target.patterns)
    };
    let host = Host::builder(loader.env("GOPROXY", "off").cgo(*cgo))
        .analyzers(suite)
        .policy(gosift_engine::Policy::everything())
        .one_shot()
        .open()?;
    if *cgo {
        super::types::ensure_typed_c(&host.snapshot())?;
    }
    let mut tally = Tally::default();
    tally.compare(theirs, host.snapshot().findings()?.into_iter().map(Site::of).collect());
    println!(
        "{tally}\n{} packages; {} more are left out, because go vet cannot load them",
        answer.vetted.len(),
        answer.left_out.len()
    );
    ensure!(tally.percent() == 100.0, "gosift and go vet disagree");
    Ok(())
}
