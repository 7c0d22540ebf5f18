//! From the command line and the configuration file to a host.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ArgAction;
use gosift_engine::load::Loader;
use gosift_engine::{Baseline, Cache, Config, Host, HostBuilder, Policy, Suite};

use crate::Error;
use crate::analyzer_flags::AnalyzerFlags;
use crate::command::Program;
use crate::output::Folder;

/// How much source a long-lived host keeps analysed. Its memos take about ten times as much.
pub(crate) const RETAINED_SOURCE: usize = 4 << 20;

/// What to analyse, and with what. Each overrides the configuration file.
#[derive(Clone, Default, clap::Args)]
pub(crate) struct Choices {
    /// Run only these: analyzers, globs such as SA1*, or groups such as vet and all
    #[arg(long, value_delimiter = ',', value_name = "ANALYZERS")]
    pub(crate) only: Vec<String>,
    /// Also run these
    #[arg(long, value_delimiter = ',', value_name = "ANALYZERS")]
    pub(crate) enable: Vec<String>,
    /// Do not run these; syntax, load and type errors are always reported
    #[arg(long, value_delimiter = ',', value_name = "ANALYZERS")]
    pub(crate) disable: Vec<String>,
    /// Analyse test files too [default: true]
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub(crate) tests: Option<bool>,
    /// Build tags, separated by commas
    #[arg(long)]
    pub(crate) tags: Vec<String>,
    /// Start in this folder
    #[arg(short = 'C', value_name = "DIR")]
    pub(crate) dir: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(short = 'j', value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Neither read nor write the cache on disk
    #[arg(long)]
    pub(crate) no_cache: bool,
    /// Read this configuration file, in place of the nearest
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Read no configuration file
    #[arg(long, conflicts_with = "config")]
    pub(crate) no_config: bool,
    /// Hide the findings that this baseline file has
    #[arg(long, value_name = "FILE")]
    pub(crate) baseline: Option<PathBuf>,
    /// Use no baseline, though the configuration names one
    #[arg(long, conflicts_with = "baseline")]
    pub(crate) no_baseline: bool,
    /// Report the directives that suppress nothing
    #[arg(long)]
    pub(crate) unused_directives: bool,
    /// Show the findings that directives suppress
    #[arg(long, conflicts_with = "unused_directives")]
    pub(crate) no_directives: bool,
    #[arg(skip)]
    pub(crate) flags: AnalyzerFlags,
}

/// All that a host is opened with.
pub(crate) struct Project {
    pub(crate) folder: Folder,
    pub(crate) loader: Loader,
    pub(crate) suite: Suite,
    pub(crate) policy: Policy,
    /// The configuration and baseline files that were read.
    pub(crate) inputs: Vec<PathBuf>,
    threads: Option<NonZeroUsize>,
    cache: Option<Cache>,
}

impl Choices {
    pub(crate) fn project(&self, program: &Program, mut suite: Suite) -> Result<Project, Error> {
        let folder = Folder::new(self.dir.as_deref())?;
        let config = match &self.config {
            _ if self.no_config => Config::default(),
            Some(path) => Config::read(folder.given.join(path))?,
            None => Config::find(&folder.given, &program.config_name())?,
        };
        config.apply(&mut suite)?;
        if !self.only.is_empty() {
            suite.disable("all")?;
        }
        self.only
            .iter()
            .chain(&self.enable)
            .try_for_each(|pattern| suite.enable(pattern.trim()))?;
        self.disable.iter().try_for_each(|pattern| suite.disable(pattern.trim()))?;
        self.flags.apply(&mut suite)?;

        let loader = config.configure(Loader::new(&folder.given));
        let loader = self.tests.into_iter().fold(loader, Loader::tests);
        let loader = if self.tags.is_empty() { loader } else { loader.tags(&self.tags) };

        let (baseline, baseline_path) =
            match self.baseline.as_ref().map(|path| folder.absolute(path)) {
                _ if self.no_baseline => (None, None),
                Some(path) => (Some(read_baseline(&path)?), Some(path)),
                None => (config.baseline()?, config.baseline_path()),
            };
        let policy = config.policy().baseline(baseline).obey_directives(!self.no_directives);
        Ok(Project {
            policy: if self.unused_directives {
                policy.report_unused_directives(true)
            } else {
                policy
            },
            inputs: config.path().map(Path::to_owned).into_iter().chain(baseline_path).collect(),
            threads: self.threads,
            cache: Cache::of_user().filter(|_| !self.no_cache),
            folder,
            loader,
            suite,
        })
    }
}

fn read_baseline(path: &Path) -> Result<Baseline, Error> {
    let parse = || Ok::<_, Error>(Baseline::parse(path.with_file_name(""), &std::fs::read(path)?)?);
    parse().map_err(|why| format!("cannot use the baseline {}: {why}", path.display()).into())
}

impl Project {
    /// As `go vet` would have it: no configuration, and nothing hidden.
    pub(crate) fn plain(folder: Folder, suite: Suite, threads: Option<NonZeroUsize>) -> Self {
        let (loader, policy) = (Loader::new(&folder.given), Policy::everything());
        Self { folder, loader, suite, policy, inputs: Vec::new(), threads, cache: Cache::of_user() }
    }

    /// Whether a change of these files changes the settings.
    pub(crate) fn is_configured_by(&self, program: &Program, paths: &BTreeSet<PathBuf>) -> bool {
        let is_nearer = |path: &PathBuf| {
            path.ends_with(program.config_name())
                && self.folder.given.starts_with(path.with_file_name(""))
        };
        paths.iter().any(|path| self.inputs.contains(path) || is_nearer(path))
    }

    pub(crate) fn builder(&self, loader: Loader) -> HostBuilder {
        let builder =
            Host::builder(loader).analyzers(self.suite.clone()).policy(self.policy.clone());
        let builder = self.threads.into_iter().fold(builder, HostBuilder::threads);
        self.cache.clone().into_iter().fold(builder, HostBuilder::cache)
    }
}
