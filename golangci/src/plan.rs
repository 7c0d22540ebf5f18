//! What a configuration asks of the linters at hand.

use std::collections::BTreeSet;
use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use gosift_engine::load::Loader;
use gosift_engine::{Cache, Exclusion, Policy, Suite, SuiteError};
use gosift_format::Formatters;
use gosift_linter_kit::{Choice, Linter, Setting, SettingError};

use crate::changes::Since;
use crate::exclusions::{Exclusions, Generated, Severities, level};
use crate::limits::Limits;
use crate::names::{FORMATTERS, LINTERS, RENAMED};
use crate::options::Options;
use crate::output::{Output, Outputs};
use crate::report::Judge;
use crate::rule::Rule;
use crate::{Config, ConfigError, related, selection};

/// A linter or formatter that gosift cannot run as it is configured.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lacking {
    /// Its name.
    pub name: String,
    /// What gosift lacks of it, each as a phrase. None means all of it.
    pub parts: Vec<String>,
}

impl fmt::Display for Lacking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        if self.parts.is_empty() { Ok(()) } else { write!(f, " ({})", self.parts.join(", ")) }
    }
}

/// A configuration, checked and matched with the linters at hand.
#[derive(Clone)]
pub struct Plan {
    pub(crate) config: Config,
    pub(crate) dir: PathBuf,
    pub(crate) options: Options,
    pub(crate) enabled: BTreeSet<String>,
    /// The linters that run here.
    pub(crate) native: Vec<(Linter, Choice)>,
    pub(crate) lacking: Vec<Lacking>,
    pub(crate) formatters: Formatters,
    pub(crate) format_exclusions: Exclusions,
    pub(crate) judge: Arc<Judge>,
    pub(crate) since: Since,
    pub(crate) limits: Limits,
    pub(crate) outputs: Outputs,
    fixes: bool,
    unknown_keys: Vec<SettingError>,
}

impl Plan {
    /// `dir` is the absolute path of the folder in which the run starts.
    pub fn new(config: Config, linters: Vec<Linter>, dir: &Path) -> Result<Self, ConfigError> {
        Self::read(config.clone(), linters, dir).map_err(|error| config.error(error))
    }

    fn read(config: Config, linters: Vec<Linter>, dir: &Path) -> Result<Self, SettingError> {
        let root = &config.root;
        let options = Options::read(root.at("run"), dir, config.path())?;
        let mut enabled = selection::linters(root, config.is_v1)?;
        let (mut native, mut lacking) = (Vec::new(), Vec::new());
        for linter in linters.into_iter().filter(|linter| enabled.contains(linter.name())) {
            let settings = root.at("linters.settings").at(linter.name());
            let choice = linter.choose(settings, &options.base)?;
            if !choice.lacking.is_empty() {
                let (name, parts) = (linter.name().to_owned(), choice.lacking.clone());
                lacking.push(Lacking { name, parts });
            }
            native.push((linter, choice));
        }
        let absent = enabled.iter().filter(|name| native.iter().all(|(it, _)| it.name() != *name));
        lacking.extend(absent.map(|name| Lacking { name: name.clone(), parts: Vec::new() }));

        let names = selection::formatters(root)?;
        let formatters = Formatters::from_settings(&names, root.at("formatters.settings"))?;
        let formatters =
            options.threads.into_iter().fold(formatters.working_dir(dir), Formatters::threads);
        for (name, phrase) in formatters.lacking() {
            let parts = Formatters::NAMES.contains(&&**name).then(|| phrase.clone());
            lacking.push(Lacking { name: name.clone(), parts: Vec::from_iter(parts) });
        }
        enabled.extend(names.into_iter().map(str::to_owned));
        lacking.sort_by(|a, b| a.name.cmp(&b.name));

        let is_running =
            |check: &str| native.iter().any(|(_, it)| it.checks.iter().any(|own| own == check));
        let mut exclusions = Exclusions::of_linters(root.at("linters.exclusions"), is_running)?;
        for (check, path) in native.iter().flat_map(|(_, choice)| &choice.excluded) {
            let (name, checks) = (format!("the settings of {check}"), vec![check.clone()]);
            exclusions.rules.push(Rule {
                name,
                checks,
                path: Some(path.clone()),
                ..Rule::default()
            });
        }
        let severities = Severities::read(root.at("severity"))?;
        Ok(Self {
            judge: Arc::new(Judge::new(&native, &options.base, dir, exclusions, severities)),
            format_exclusions: Exclusions::of_paths(
                root.at("formatters.exclusions"),
                Generated::Lax,
            )?,
            since: Since::read(root.at("issues"))?,
            limits: Limits::read(root)?,
            outputs: Outputs::read(root.at("output"))?,
            fixes: root.at("issues").switch_at("fix", false)?,
            unknown_keys: unknown_keys(root),
            dir: dir.to_owned(),
            options,
            enabled,
            native,
            lacking,
            formatters,
            config,
        })
    }

    /// All the mistakes in a configuration, also in the settings of linters that it leaves off.
    /// Those of a linter that gosift lacks are not looked at.
    pub fn verify(config: &Config, linters: Vec<Linter>, dir: &Path) -> Vec<ConfigError> {
        let plan = match Self::new(config.clone(), linters.clone(), dir) {
            Ok(plan) => plan,
            Err(error) => return vec![error],
        };
        let (mut errors, section) = (plan.unknown_keys, config.root.at("linters"));
        let is_known = |name: &str| {
            LINTERS.contains(&name) || section.at("settings.custom").get(name).is_some()
        };
        for list in [section.at("enable"), section.at("disable")] {
            let unknown = list.texts().unwrap_or_default().into_iter().filter(|it| !is_known(it));
            errors.extend(unknown.map(|name| list.error(format!("{name:?} is no linter"))));
        }
        let list = config.root.at("formatters.enable");
        let unknown =
            list.texts().unwrap_or_default().into_iter().filter(|it| !FORMATTERS.contains(it));
        errors.extend(unknown.map(|name| list.error(format!("{name:?} is no formatter"))));
        for (name, settings) in section.at("settings").peek_entries().unwrap_or_default() {
            let linter = linters.iter().find(|linter| linter.name() == name);
            match linter.map(|linter| linter.choose(settings, &plan.options.base)) {
                Some(Ok(choice)) => errors.extend(choice.unknown_keys),
                Some(Err(error)) => errors.push(error),
                None if is_known(name) || name == "custom" => {}
                None => errors.push(settings.error("there is no such linter")),
            }
        }
        errors.into_iter().map(|error| config.error(error)).collect()
    }

    /// The names of the linters and formatters that are enabled, whoever runs them.
    pub fn enabled(&self) -> impl Iterator<Item = &str> {
        self.enabled.iter().map(String::as_str)
    }

    /// What is enabled and cannot run here as it is configured.
    pub fn lacking(&self) -> &[Lacking] {
        &self.lacking
    }

    /// Leaves the linters of which anything is [lacking](Self::lacking) to a [`Peer`](crate::Peer).
    /// Otherwise the parts that gosift has run here.
    #[must_use]
    pub fn without_lacking(mut self) -> Self {
        self.native.retain(|(_, choice)| choice.lacking.is_empty());
        self
    }

    /// Keeps the formatters' verdicts in `cache`.
    #[must_use]
    pub fn cache(mut self, cache: &Cache) -> Self {
        self.formatters = self.formatters.cache(cache);
        self
    }

    /// What the user should know about the configuration, though it is no mistake.
    pub fn warnings(&self) -> Vec<String> {
        let unknown =
            self.unknown_keys.iter().map(|key| self.config.error(key.clone()).to_string());
        self.config.warnings.iter().cloned().chain(unknown).collect()
    }

    /// The files whose change calls for a new plan.
    pub fn files(&self) -> Vec<PathBuf> {
        let named =
            self.native.iter().flat_map(|(_, choice)| &choice.files).chain(&self.config.files);
        self.config.path().map(Path::to_owned).into_iter().chain(named.cloned()).collect()
    }

    /// The checks that run here, and no others.
    pub fn suite(&self) -> Result<Suite, SuiteError> {
        let mut checks = Vec::from_iter(self.native.iter().flat_map(|(linter, _)| linter.checks()));
        checks.sort_by_key(|check| check.name());
        checks.dedup_by_key(|check| check.name());
        let mut suite = Suite::new(checks.into_iter().cloned())?;
        self.apply(&mut suite)?;
        Ok(suite)
    }

    /// Enables its checks in a suite that has them, sets their flags, and disables all others.
    pub fn apply(&self, suite: &mut Suite) -> Result<(), SuiteError> {
        suite.disable("all")?;
        self.native.iter().try_for_each(|(_, choice)| choice.apply(suite))
    }

    /// Gives `loader` the tags, the choice about tests and the mode for modules.
    pub fn configure(&self, mut loader: Loader) -> Loader {
        let Options { tags, tests, module_mode, .. } = &self.options;
        if let Some(mode) = module_mode {
            loader = loader.build_flag(format!("-mod={mode}"));
        }
        if tags.is_empty() { loader } else { loader.tags(tags) }.tests(*tests).skip_nested_modules()
    }

    /// `base` with its exclusions and severities, for a host whose findings are shown as they are.
    pub fn policy(&self, base: Policy) -> Policy {
        let judge = Arc::clone(&self.judge);
        let is_alone = self.native.len() == self.enabled.len() && self.lacking.is_empty();
        let exclusion =
            Exclusion::new("the configuration of golangci-lint").when(move |finding, text| {
                (!is_alone && finding.unused_directive() == Some("")) || judge.hides(finding, text)
            });
        let judge = Arc::clone(&self.judge);
        let policy = self.common_policy(base).exclusion(exclusion);
        policy.severity_by(move |finding, text| level(&judge.issue(finding, text)?.severity))
    }

    /// The policy for a host whose findings only go to [`report`](Self::report), which can then
    /// tell which rules are of use.
    pub fn report_policy(&self) -> Policy {
        self.common_policy(
            Policy::everything().obey_directives(true).add_findings(related::findings),
        )
    }

    fn common_policy(&self, mut policy: Policy) -> Policy {
        let names = self.native.iter().flat_map(|(linter, choice)| {
            let old = RENAMED.iter().filter(|(_, new)| self.config.is_v1 && *new == linter.name());
            let names = old.map(|(old, _)| *old).chain([linter.name()]).map(str::to_owned);
            let names = Vec::from_iter(names);
            choice.checks.iter().map(move |check| (check.clone(), names.clone()))
        });
        policy = match self.judge.exclusions.generated {
            Generated::None => policy,
            Generated::Strict => policy.hide_generated(true),
            Generated::Lax => policy.hide_likely_generated(true),
        };
        // golangci-lint applies the exclusions first, so what they match is no use of a `//nolint`.
        let judge = Arc::clone(&self.judge);
        let excluded = Exclusion::new("a rule of the configuration")
            .when(move |finding, text| judge.surely_excludes(finding, text));
        policy = policy.directives_pass_over(excluded);
        policy.linter_names(names).obey_staticcheck_conf(false).hide_beyond_peer(true)
    }

    /// How long the run may take.
    pub fn timeout(&self) -> Option<Duration> {
        self.options.timeout
    }

    /// How many threads it may use.
    pub fn threads(&self) -> Option<NonZeroUsize> {
        self.options.threads
    }

    /// The exit status if there are issues.
    pub fn issues_exit_code(&self) -> u8 {
        self.options.issues_exit_code
    }

    /// Whether fixes are to be applied.
    pub fn fixes(&self) -> bool {
        self.fixes
    }

    /// Where the report goes, and in which formats.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs.all
    }
}

/// The settings of single linters and formatters are left to those.
fn unknown_keys(root: &Setting) -> Vec<SettingError> {
    for key in ["linters.settings", "formatters.settings"] {
        root.at(key).to_json();
    }
    root.get("version");
    let mut unread = root.unread();
    // Such a key is there to hold anchors.
    unread.retain(|setting| {
        !setting.path().starts_with(['.', '$']) && !setting.path().starts_with("x-")
    });
    unread.into_iter().map(|setting| setting.error("there is no such key")).collect()
}
