//! Our findings against those of staticcheck, errcheck or ineffassign.

use std::path::PathBuf;

use anyhow::ensure;
use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite};

use super::lint_peer::Linter;
use super::vet_peer::Request;
use super::vet_tally::{Site, Tally};
use super::{Target, lint_fixtures};
use crate::peers::Peer;

const LEAST_FOUND_PERCENT: f64 = 98.0;
const MOST_EXTRA_PERCENT: f64 = 1.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    target: Target,
    /// Compare these checks alone: codes, names or globs.
    #[arg(long, value_delimiter = ',', value_name = "CODES")]
    only: Vec<String>,
    /// Also compare on the packages' dependencies outside the standard library.
    #[arg(long)]
    deps: bool,
    /// Read the peer's output from this file, or if there is none, save it there.
    #[arg(long, value_name = "FILE")]
    peer_output: Option<PathBuf>,
    /// The folder of the peers' executables [default: $GOSIFT_PEERS, or target/peers]
    #[arg(long, value_name = "DIR")]
    peers: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct StaticcheckOptions {
    #[command(flatten)]
    options: Options,
    /// Leave out the peer's findings that a `//lint:ignore` directive covers.
    #[arg(long)]
    directives: bool,
    /// Compare on the fixtures in this checkout of dominikh/go-tools.
    #[arg(long, value_name = "DIR", conflicts_with_all = ["dir", "patterns", "deps", "peer_output"])]
    fixtures: Option<PathBuf>,
    /// Where copies of the fixtures and the peer's answers are kept from run to run.
    #[arg(long, value_name = "DIR", default_value_os_t = std::env::temp_dir().join("gosift-fixtures"))]
    scratch: PathBuf,
}

pub(super) fn run_staticcheck(all: &StaticcheckOptions) -> anyhow::Result<()> {
    let StaticcheckOptions { options, directives, fixtures, scratch } = all;
    let linter = Linter { honours_directives: *directives, ..options.linter(Peer::Staticcheck) };
    let Some(checkout) = fixtures else { return options.compare(linter) };
    let suite = options.suite(linter)?;
    let is_chosen = |code: &str| options.only.is_empty() || suite.is_enabled(code);
    lint_fixtures::run(checkout, scratch, linter, &suite, is_chosen)
}

pub(super) fn run(peer: Peer, options: &Options) -> anyhow::Result<()> {
    options.compare(options.linter(peer))
}

impl Options {
    fn linter(&self, peer: Peer) -> Linter<'_> {
        Linter { peer, folder: self.peers.as_deref(), honours_directives: false }
    }

    /// Each check is enabled by its own name, so that none yields to another.
    fn suite(&self, linter: Linter<'_>) -> anyhow::Result<Suite> {
        let mut suite = Suite::new(gosift_passes::all())?;
        suite.disable("all")?;
        self.only.iter().try_for_each(|pattern| suite.enable(pattern))?;
        let is_chosen = |name: &&str| self.only.is_empty() || suite.is_enabled(name);
        let names = suite.analyzers().map(|one| one.name()).filter(|name| linter.has(name));
        let names = Vec::from_iter(names.filter(is_chosen).map(str::to_owned));
        suite.disable("all")?;
        names.iter().try_for_each(|name| suite.enable(name))?;
        Ok(suite)
    }

    fn compare(&self, linter: Linter<'_>) -> anyhow::Result<()> {
        let (dir, name) = (self.target.dir.canonicalize()?, linter.peer.name());
        let suite = self.suite(linter)?;
        let request = Request {
            dir: &dir,
            env: &[],
            flags: &[],
            patterns: &self.target.patterns,
            deps: self.deps,
            linter: Some(linter),
        };
        let answer = request.answer(self.peer_output.as_deref())?;
        ensure!(!answer.vetted.is_empty(), "{name} can load none of the packages");
        let mut theirs = linter.sites(&answer.output)?;
        theirs.retain(|site| self.only.is_empty() || suite.is_enabled(&site.analyzer));

        let loader = Loader::new(dir).patterns(&answer.vetted).env("GOPROXY", "off");
        let host = Host::builder(loader)
            .analyzers(suite)
            .policy(gosift_engine::Policy::everything())
            .one_shot()
            .open()?;
        let mut tally = Tally::default();
        tally.compare(theirs, host.snapshot().findings()?.into_iter().map(Site::of).collect());
        let (found, extra) = tally.found_and_extra_percent();
        println!("{tally}\n{found:.1}% of the peer's findings are found, with {extra:.1}% extra");
        println!(
            "{} packages; {} more are left out, because {name} cannot load them",
            answer.vetted.len(),
            answer.left_out.len()
        );
        ensure!(
            found >= LEAST_FOUND_PERCENT && extra <= MOST_EXTRA_PERCENT,
            "agreement is too low"
        );
        Ok(())
    }
}
