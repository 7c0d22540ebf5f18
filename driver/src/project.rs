//! From the command line and the configuration file to a host.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ArgAction;
use gosift_engine::load::{BuildTarget, Loader};
use gosift_engine::{Analyzer, Baseline, Cache, Config, Host, HostBuilder, Policy, Suite};
use gosift_golangci::{self as golangci, Plan};
use gosift_rules::RuleFile;

use crate::analyzer_flags::AnalyzerFlags;
use crate::error::Error;
use crate::output::Folder;
use crate::program::Program;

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
    /// Load the rules in this file, besides those that the configuration names
    #[arg(long, value_name = "FILE")]
    pub(crate) rules: Vec<PathBuf>,
    /// Analyse test files too [default: true]
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub(crate) tests: Option<bool>,
    /// Build tags, separated by commas
    #[arg(long)]
    pub(crate) tags: Vec<String>,
    /// Analyse each of these and merge the findings, as in linux/amd64,windows/amd64+tag
    #[arg(long, value_delimiter = ',')]
    pub(crate) targets: Vec<BuildTarget>,
    /// Get the types of C from the go command, which runs the C compiler [default: false]
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub(crate) cgo: Option<bool>,
    /// Start in this folder
    #[arg(short = 'C', value_name = "DIR")]
    pub(crate) dir: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(short = 'j', value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Neither read nor write the cache on disk
    #[arg(long)]
    pub(crate) no_cache: bool,
    /// Read this gosift.toml or .golangci.yml, in place of the nearest gosift.toml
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
    /// The configuration, rule and baseline files that were read, or would be if they were there.
    pub(crate) inputs: Vec<PathBuf>,
    /// Those of them that have rules.
    pub(crate) rule_files: Vec<PathBuf>,
    /// What the user should know about the configuration.
    pub(crate) warnings: Vec<String>,
    threads: Option<NonZeroUsize>,
    cache: Option<Cache>,
}

impl Choices {
    pub(crate) fn project(&self, program: &Program, mut suite: Suite) -> Result<Project, Error> {
        let folder = Folder::new(self.dir.as_deref())?;
        let mut inputs = Vec::new();
        let config = self.config(program, &folder, &mut inputs)?;
        let plan = self.golangci_plan(program, &config, &folder)?;
        if let Some(plan) = &plan {
            plan.apply(&mut suite)?;
            inputs.extend(plan.files());
        }
        let rule_files = self.rule_files_with(&config, &folder);
        inputs.extend_from_slice(&rule_files);
        let (configured, mut asked_for) = (config.rule_files(), Vec::new());
        for path in &rule_files {
            let file = RuleFile::read(path)?;
            suite = file.add_to(&suite)?;
            if !configured.contains(path) {
                asked_for.extend(file.analyzers().filter(Analyzer::is_default));
            }
        }
        config.apply(&mut suite)?;
        // The command line overrides the configuration's `only`.
        asked_for.iter().try_for_each(|rule| suite.enable(rule.name()))?;
        if !self.only.is_empty() {
            suite.disable("all")?;
        }
        self.only
            .iter()
            .chain(&self.enable)
            .try_for_each(|pattern| suite.enable(pattern.trim()))?;
        self.disable.iter().try_for_each(|pattern| suite.disable(pattern.trim()))?;
        self.flags.apply(&mut suite)?;

        let loader = self.loader(&config, plan.as_ref(), &folder);

        let (baseline, baseline_path) =
            match self.baseline.as_ref().map(|path| folder.settings_file(path)) {
                _ if self.no_baseline => (None, None),
                Some(path) => (Some(read_baseline(&path)?), Some(path)),
                None => (config.baseline()?, config.baseline_path()),
            };
        inputs.extend(baseline_path);
        let policy = plan.iter().fold(config.policy(), |policy, plan| plan.policy(policy));
        let policy = policy.baseline(baseline).obey_directives(!self.no_directives);
        Ok(Project {
            policy: if self.unused_directives {
                policy.report_unused_directives(true)
            } else {
                policy
            },
            inputs,
            rule_files,
            warnings: plan.as_ref().map(warnings_about).unwrap_or_default(),
            threads: self.threads,
            cache: Cache::of_user().filter(|_| !self.no_cache),
            folder,
            loader,
            suite,
        })
    }

    /// A project that runs `suite` as it is and hides nothing. Of the configuration, only what
    /// selects code applies.
    pub(crate) fn bare_project(&self, program: &Program, suite: Suite) -> Result<Project, Error> {
        let folder = Folder::new(self.dir.as_deref())?;
        let config = self.config(program, &folder, &mut Vec::new())?;
        let plan = self.golangci_plan(program, &config, &folder)?;
        let loader = self.loader(&config, plan.as_ref(), &folder);
        let project = Project::plain(folder, suite, self.threads);
        let cache = project.cache.filter(|_| !self.no_cache);
        Ok(Project { loader, cache, ..project })
    }

    /// The configuration of golangci-lint that `--config` or `extends` names.
    fn golangci_file(
        &self,
        program: &Program,
        config: &Config,
        folder: &Folder,
    ) -> Option<PathBuf> {
        let given =
            self.config.as_ref().filter(|path| is_golangci(program, path) && !self.no_config);
        given.map(|path| folder.settings_file(path)).or_else(|| config.extends())
    }

    fn golangci_plan(
        &self,
        program: &Program,
        config: &Config,
        folder: &Folder,
    ) -> Result<Option<Plan>, Error> {
        let Some(path) = self.golangci_file(program, config, folder) else { return Ok(None) };
        let linters =
            program.linters.ok_or("extends: only gosift itself has golangci-lint's linters")?;
        // Wherever this command starts, CI starts beside the file.
        let dir = path.with_file_name("");
        Ok(Some(Plan::new(golangci::Config::read(path)?, linters(), &dir)?))
    }

    fn loader(&self, config: &Config, plan: Option<&Plan>, folder: &Folder) -> Loader {
        let loader = plan.iter().fold(Loader::new(&folder.given), |it, plan| plan.configure(it));
        let loader = config.configure(loader);
        let loader = self.tests.into_iter().fold(loader, Loader::tests);
        let loader = self.cgo.into_iter().fold(loader, Loader::cgo);
        let loader =
            if self.targets.is_empty() { loader } else { loader.targets(self.targets.clone()) };
        if self.tags.is_empty() { loader } else { loader.tags(&self.tags) }
    }

    pub(crate) fn rule_files(
        &self,
        program: &Program,
        folder: &Folder,
    ) -> Result<Vec<PathBuf>, Error> {
        Ok(self.rule_files_with(&self.config(program, folder, &mut Vec::new())?, folder))
    }

    /// Those of the configuration and then those of the command line, each once.
    fn rule_files_with(&self, config: &Config, folder: &Folder) -> Vec<PathBuf> {
        let mut paths = config.rule_files();
        paths.extend(self.rules.iter().map(|path| folder.absolute(path)));
        let mut seen = BTreeSet::new();
        paths.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
        paths
    }

    /// Adds to `tried` each file that it looks for.
    fn config(
        &self,
        program: &Program,
        folder: &Folder,
        tried: &mut Vec<PathBuf>,
    ) -> Result<Config, Error> {
        if self.no_config {
            return Ok(Config::default());
        }
        if let Some(path) = &self.config {
            tried.push(folder.absolute(path));
            if is_golangci(program, path) {
                return Ok(Config::default());
            }
            return Ok(Config::read(folder.settings_file(path))?);
        }
        // Through a link there are two ways up, and the nearest file on either counts.
        let mut above = Vec::from_iter(
            folder.given.ancestors().enumerate().chain(folder.real.ancestors().enumerate()),
        );
        above.sort_by_key(|&(steps, _)| steps);
        above.dedup();
        for (_, dir) in above {
            let path = dir.join(program.config_name());
            tried.push(path.clone());
            if path.symlink_metadata().is_ok() {
                return Ok(Config::read(path)?);
            }
        }
        Ok(Config::default())
    }

    /// The files whose change may mend a [`project`](Self::project) that has failed.
    pub(crate) fn inputs(&self, program: &Program, folder: &Folder) -> Vec<PathBuf> {
        let mut inputs = Vec::new();
        let config = self.config(program, folder, &mut inputs);
        if let Ok(config) = config {
            inputs.extend(self.rule_files_with(&config, folder));
            inputs.extend(config.baseline_path());
            inputs.extend(self.golangci_file(program, &config, folder));
        }
        inputs
    }
}

fn is_golangci(program: &Program, path: &Path) -> bool {
    program.is_gosift && golangci::Config::is_name(path)
}

fn warnings_about(plan: &Plan) -> Vec<String> {
    let formatters = plan.formatters().names();
    let lacking = plan.lacking().iter().map(ToString::to_string);
    let left_out = Vec::from_iter(formatters.iter().map(ToString::to_string).chain(lacking));
    let mut warnings = plan.warnings();
    if !left_out.is_empty() {
        warnings.push(format!("only `gosift run` has the findings of {}", left_out.join(", ")));
    }
    warnings
}

fn read_baseline(path: &Path) -> Result<Baseline, Error> {
    let parse = || Ok::<_, Error>(Baseline::parse(path.with_file_name(""), &std::fs::read(path)?)?);
    parse().map_err(|why| format!("cannot use the baseline {}: {why}", path.display()).into())
}

impl Project {
    /// As `go vet` would have it: no configuration, and nothing hidden.
    pub(crate) fn plain(folder: Folder, suite: Suite, threads: Option<NonZeroUsize>) -> Self {
        let (loader, policy) = (Loader::new(&folder.given), Policy::everything());
        Self {
            folder,
            loader,
            suite,
            policy,
            inputs: Vec::new(),
            rule_files: Vec::new(),
            warnings: Vec::new(),
            threads,
            cache: Cache::of_user(),
        }
    }

    /// Whether a change of this file can change the settings.
    pub(crate) fn is_configured_by(&self, path: &Path) -> bool {
        self.inputs.iter().any(|input| input == path)
    }

    pub(crate) fn builder(&self, loader: Loader) -> HostBuilder {
        let builder =
            Host::builder(loader).analyzers(self.suite.clone()).policy(self.policy.clone());
        let builder = self.threads.into_iter().fold(builder, HostBuilder::threads);
        self.cache.clone().into_iter().fold(builder, HostBuilder::cache)
    }
}
