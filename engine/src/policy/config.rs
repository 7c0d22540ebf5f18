//! `gosift.toml`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use gosift_syntax::internal::without_bom;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{Baseline, Exclusion, Policy, paths};
use crate::analysis::nearest;
use crate::load::{BuildTarget, Loader, absolute_path};
use crate::{GoRegex, Severity, Suite};

const VERSION: &str = "1";
const KEYS: &[&str] = &[
    "version",
    "only",
    "enable",
    "disable",
    "flags",
    "severity",
    "exclude",
    "generated",
    "go",
    "tags",
    "tests",
    "baseline",
    "unused-directives",
    "rules",
    "extends",
    "exclusion",
    "beyond-peer",
    "targets",
    "cgo",
];
const EXCLUSION_KEYS: &[&str] =
    &["analyzers", "path", "path-except", "category", "message", "source"];
const SEVERITIES: &[(&str, Severity)] = &[
    ("error", Severity::Error),
    ("warning", Severity::Warning),
    ("info", Severity::Info),
    ("hint", Severity::Hint),
];

/// A project's settings, as `gosift.toml` gives them. The default is that of an empty file.
#[derive(Clone, Debug, Default)]
pub struct Config {
    path: PathBuf,
    /// If the file is a link, the target's folder. Paths may have been written from either.
    target_dir: Option<PathBuf>,
    only: Option<Vec<Word>>,
    enable: Vec<Word>,
    disable: Vec<Word>,
    flags: Vec<(Word, String)>,
    severities: Vec<(Word, Severity)>,
    policy: Policy,
    go: Option<u16>,
    tags: Vec<String>,
    tests: Option<bool>,
    targets: Vec<BuildTarget>,
    cgo: Option<bool>,
    baseline: Option<Word>,
    rules: Vec<Word>,
    extends: Option<Word>,
    /// What exclusions name.
    excluded_analyzers: Vec<Word>,
}

/// A mistake in `gosift.toml`, or in a file that it names.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}: {message}", path.display())]
#[non_exhaustive]
pub struct ConfigError {
    /// The file.
    pub path: PathBuf,
    /// The line, counted from 1.
    pub line: u32,
    /// What is wrong, and with which key.
    pub message: String,
}

/// A string that can be checked only later, with its line.
#[derive(Clone, Debug)]
struct Word {
    text: String,
    line: u32,
}

impl Config {
    /// Reads the nearest file called `name`, usually `gosift.toml`, in the folder `dir` or above
    /// it, if there is one.
    pub fn find(dir: impl AsRef<Path>, name: &str) -> Result<Self, ConfigError> {
        let spelled = absolute_path(dir.as_ref());
        let nearest_above = |dir: PathBuf| {
            let mut candidates = dir.ancestors().map(|dir| dir.join(name)).enumerate();
            candidates.find(|(_, path)| path.symlink_metadata().is_ok())
        };
        // Other folders lie above a link than above its target.
        let real = spelled.canonicalize().ok();
        let found = [spelled].into_iter().chain(real).filter_map(nearest_above);
        let nearest = found.min_by_key(|(distance, _)| *distance);
        nearest.map_or_else(|| Ok(Self::default()), |(_, path)| Self::read(path))
    }

    /// Reads the file at `path`, which may be a link or be named through one.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ConfigError> {
        let path = absolute_path(path.as_ref());
        let target_dir = paths::folder_of_target(&path);
        let mut config = match paths::read_file(&path) {
            Ok(text) => Self::parse(path, &text)?,
            Err(message) => return Err(ConfigError { path, line: 1, message }),
        };
        if let Some(dir) = &target_dir {
            for (_, pattern) in config.policy.excluded.clone() {
                config.policy = config.policy.exclude(dir, pattern);
            }
        }
        Ok(Self { target_dir, ..config })
    }

    /// Takes `text` for the contents of the file at the absolute `path`.
    pub fn parse(path: impl Into<PathBuf>, text: &[u8]) -> Result<Self, ConfigError> {
        let (path, bytes) = (path.into(), without_bom(text));
        let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) else {
            return Err(ConfigError {
                path,
                line: 1,
                message: "the file is not encoded as UTF-8".to_owned(),
            });
        };
        let mut reader = Reader { text, config: Self { path, ..Self::default() } };
        let table = DeTable::parse(text)
            .map_err(|error| reader.error(error.span().unwrap_or_default(), error.message()))?;
        let mut entries = in_order(table.get_ref());
        // A later release's keys are no mistake, so its version is what to complain of.
        entries.sort_by_key(|(key, _)| key.get_ref() != "version");
        entries.into_iter().try_for_each(|(key, value)| reader.entry(key, value))?;
        Ok(reader.config)
    }

    /// The file that it was read from.
    pub fn path(&self) -> Option<&Path> {
        Some(&*self.path).filter(|path| path.file_name().is_some())
    }

    /// The baseline file that it names.
    pub fn baseline_path(&self) -> Option<PathBuf> {
        let written = Path::new(&self.baseline.as_ref()?.text);
        let own = absolute_path(&self.path.parent()?.join(written));
        let beside_target = self.target_dir.as_ref().map(|dir| absolute_path(&dir.join(written)));
        Some(beside_target.filter(|path| path.exists() && !own.exists()).unwrap_or(own))
    }

    /// The rule files that it names. Add their rules to a suite before [`apply`](Self::apply).
    pub fn rule_files(&self) -> Vec<PathBuf> {
        let folder = Loader::new(self.path.with_file_name(""));
        self.rules.iter().map(|file| folder.absolute(file.text.as_ref())).collect()
    }

    /// The configuration of golangci-lint that it builds on. Apply that one first.
    pub fn extends(&self) -> Option<PathBuf> {
        let folder = Loader::new(self.path.with_file_name(""));
        Some(folder.absolute(self.extends.as_ref()?.text.as_ref()))
    }

    /// Chooses among the analyzers of `suite`, and sets their flags.
    pub fn apply(&self, suite: &mut Suite) -> Result<(), ConfigError> {
        let at = |key: &str, word: &Word, error: crate::SuiteError| {
            self.error(word, format!("{key}: {error}"))
        };
        if self.only.is_some() {
            _ = suite.disable("all");
        }
        let enabled = self.only.iter().flatten().map(|word| ("only", word));
        for (key, word) in enabled.chain(self.enable.iter().map(|word| ("enable", word))) {
            suite.enable(&word.text).map_err(|error| at(key, word, error))?;
        }
        for word in &self.disable {
            suite.disable(&word.text).map_err(|error| at("disable", word, error))?;
        }
        let rated = self.severities.iter().map(|(word, _)| ("severity", word));
        let named = Vec::from_iter(
            rated.chain(self.excluded_analyzers.iter().map(|word| ("exclusion", word))),
        );
        if !named.is_empty() {
            let mut trial = suite.clone();
            for (key, word) in named {
                trial.enable(&word.text).map_err(|error| at(key, word, error))?;
            }
        }
        let set = |(word, value): &(Word, String)| {
            suite.set_flag(&word.text, value).map_err(|error| at("flags", word, error))
        };
        self.flags.iter().try_for_each(set)
    }

    /// Gives `loader` the Go version, tags, targets and choices about tests and cgo that the file sets.
    pub fn configure(&self, mut loader: Loader) -> Loader {
        loader = self.go.into_iter().fold(loader, Loader::go_version);
        loader = self.tests.into_iter().fold(loader, Loader::tests);
        loader = self.cgo.into_iter().fold(loader, Loader::cgo);
        if !self.targets.is_empty() {
            loader = loader.targets(self.targets.clone());
        }
        if self.tags.is_empty() { loader } else { loader.tags(&self.tags) }
    }

    /// The policy that it describes, without the baseline.
    pub fn policy(&self) -> Policy {
        self.severities
            .iter()
            .fold(self.policy.clone(), |policy, (word, level)| policy.severity(&word.text, *level))
    }

    /// Reads the baseline that it names.
    pub fn baseline(&self) -> Result<Option<Baseline>, ConfigError> {
        let Some((word, path)) = self.baseline.as_ref().zip(self.baseline_path()) else {
            return Ok(None);
        };
        Baseline::read(&path)
            .map(Some)
            .map_err(|why| self.error(word, format!("baseline: {}: {why}", path.display())))
    }

    fn error(&self, word: &Word, message: String) -> ConfigError {
        ConfigError { path: self.path.clone(), line: word.line, message }
    }
}

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

fn in_order<'t, 'a>(table: &'t DeTable<'a>) -> Vec<(&'t Key<'a>, &'t Value<'a>)> {
    let mut entries = Vec::from_iter(table.iter());
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

struct Reader<'a> {
    text: &'a str,
    config: Config,
}

impl Reader<'_> {
    fn word(&self, span: Range<usize>, text: impl Into<String>) -> Word {
        let before = self.text.as_bytes().get(..span.start).unwrap_or_default();
        Word { text: text.into(), line: 1 + memchr::memchr_iter(b'\n', before).count() as u32 }
    }

    fn error(&self, span: Range<usize>, message: impl Into<String>) -> ConfigError {
        self.config.error(&self.word(span, ""), message.into())
    }

    fn expected<T>(&self, key: &str, value: &Value<'_>, what: &str) -> Result<T, ConfigError> {
        Err(self.error(value.span(), format!("{key}: expected {what}")))
    }

    fn string(&self, key: &str, value: &Value<'_>) -> Result<Word, ConfigError> {
        match value.get_ref() {
            DeValue::String(text) => Ok(self.word(value.span(), &**text)),
            _ => self.expected(key, value, "a string in quotes"),
        }
    }

    fn list(&self, key: &str, value: &Value<'_>) -> Result<Vec<Word>, ConfigError> {
        match value.get_ref() {
            DeValue::Array(items) => items.iter().map(|item| self.string(key, item)).collect(),
            _ => self.expected(key, value, "a list of strings, such as [\"a\", \"b\"]"),
        }
    }

    fn switch(&self, key: &str, value: &Value<'_>) -> Result<bool, ConfigError> {
        value.get_ref().as_bool().map_or_else(|| self.expected(key, value, "true or false"), Ok)
    }

    fn choice<T: Copy>(
        &self,
        key: &str,
        value: &Value<'_>,
        choices: &[(&str, T)],
    ) -> Result<T, ConfigError> {
        let (word, names) = (self.string(key, value)?.text, choices.iter().map(|(name, _)| *name));
        choices
            .iter()
            .find(|(name, _)| *name == word)
            .map(|(_, choice)| Ok(*choice))
            .unwrap_or_else(|| {
                let all = Vec::from_iter(names.clone()).join(", ");
                self.expected(key, value, &format!("one of {all}{}", nearest(&word, names)))
            })
    }

    fn table<'t, 'a>(
        &self,
        key: &str,
        value: &'t Value<'a>,
    ) -> Result<Vec<(&'t Key<'a>, &'t Value<'a>)>, ConfigError> {
        value
            .get_ref()
            .as_table()
            .map_or_else(|| self.expected(key, value, "a table"), |table| Ok(in_order(table)))
    }

    fn entry(&mut self, spanned: &Key<'_>, value: &Value<'_>) -> Result<(), ConfigError> {
        let (key, policy) = (&**spanned.get_ref(), self.config.policy.clone());
        match key {
            "version" if self.text.get(value.span()) == Some(VERSION) => {}
            "version" => {
                return self.expected(key, value, "1; a later version needs a later gosift");
            }
            "only" => self.config.only = Some(self.list(key, value)?),
            "rules" => self.config.rules = self.list(key, value)?,
            "enable" => self.config.enable = self.list(key, value)?,
            "disable" => self.config.disable = self.list(key, value)?,
            "tags" => {
                self.config.tags =
                    self.list(key, value)?.into_iter().map(|word| word.text).collect()
            }
            "cgo" => self.config.cgo = Some(self.switch(key, value)?),
            "targets" => {
                for word in self.list(key, value)? {
                    let target = word
                        .text
                        .parse()
                        .map_err(|why| self.config.error(&word, format!("targets: {why}")))?;
                    self.config.targets.push(target);
                }
            }
            "tests" => self.config.tests = Some(self.switch(key, value)?),
            "baseline" => self.config.baseline = Some(self.string(key, value)?),
            "unused-directives" => {
                self.config.policy = policy.report_unused_directives(self.switch(key, value)?)
            }
            "generated" => {
                let choices = [
                    ("report", (false, false)),
                    ("hide", (true, false)),
                    ("hide-likely", (true, true)),
                ];
                let (marked, likely) = self.choice(key, value, &choices)?;
                self.config.policy = policy.hide_generated(marked).hide_likely_generated(likely);
            }
            "beyond-peer" => {
                let hide = self.choice(key, value, &[("report", false), ("hide", true)])?;
                self.config.policy = policy.hide_beyond_peer(hide);
            }
            "extends" => self.config.extends = Some(self.string(key, value)?),
            "exclusion" => {
                let DeValue::Array(tables) = value.get_ref() else {
                    return self.expected(key, value, "tables that each start with [[exclusion]]");
                };
                self.config.policy = policy;
                for table in tables {
                    let exclusion = self.exclusion(table)?;
                    self.config.policy.exclusions.push(exclusion);
                }
            }
            "exclude" => {
                let (base, words) = (self.config.path.with_file_name(""), self.list(key, value)?);
                if let Some(word) = words
                    .iter()
                    .find(|word| word.text.contains(['\\', '?', '[', '!']) || word.text.is_empty())
                {
                    let message =
                        format!("exclude: {:?} is not a pattern; use only /, * and **", word.text);
                    return Err(self.config.error(word, message));
                }
                self.config.policy =
                    words.into_iter().fold(policy, |policy, word| policy.exclude(&base, word.text));
            }
            "go" => {
                let word = self.string(key, value)?.text;
                let minor =
                    word.strip_prefix("1.").and_then(|rest| rest.split('.').next()?.parse().ok());
                self.config.go =
                    Some(minor.map_or_else(
                        || self.expected(key, value, "a version such as \"1.24\""),
                        Ok,
                    )?);
            }
            "severity" => {
                for (name, level) in self.table(key, value)? {
                    let level =
                        self.choice(&format!("severity.{}", name.get_ref()), level, SEVERITIES)?;
                    self.config.severities.push((self.word(name.span(), &**name.get_ref()), level));
                }
            }
            "flags" => {
                for (name, value) in self.table(key, value)? {
                    match value.get_ref() {
                        DeValue::Table(flags) => {
                            in_order(flags).into_iter().try_for_each(|(flag, value)| {
                                self.flag(format!("{}.{}", name.get_ref(), flag.get_ref()), value)
                            })?
                        }
                        _ => self.flag(name.get_ref().to_string(), value)?,
                    }
                }
            }
            _ => {
                return Err(self.error(
                    spanned.span(),
                    format!("unknown key {key:?}{}", nearest(key, KEYS.iter().copied())),
                ));
            }
        }
        Ok(())
    }

    fn regex(&self, key: &str, value: &Value<'_>) -> Result<GoRegex, ConfigError> {
        GoRegex::new(&self.string(key, value)?.text)
            .map_err(|why| self.error(value.span(), format!("{key}: {why}")))
    }

    fn exclusion(&mut self, table: &Value<'_>) -> Result<Exclusion, ConfigError> {
        let (entries, line) = (self.table("exclusion", table)?, self.word(table.span(), "").line);
        if entries.is_empty() {
            return Err(self.error(table.span(), "exclusion: an empty one would hide everything"));
        }
        let base = self.config.path.with_file_name("");
        let mut exclusion = Exclusion::new(format!("the exclusion on line {line}"));
        for (name, value) in entries {
            let key = &format!("exclusion.{}", name.get_ref());
            exclusion = match (&**name.get_ref(), value.get_ref()) {
                ("analyzers", _) => {
                    let words = self.list(key, value)?;
                    if words.is_empty() {
                        return self.expected(key, value, "at least one name");
                    }
                    self.config.excluded_analyzers.extend_from_slice(&words);
                    exclusion.analyzers(words.into_iter().map(|word| word.text))
                }
                ("path", _) => exclusion.path(&base, self.regex(key, value)?),
                ("path-except", _) => exclusion.path_except(&base, self.regex(key, value)?),
                ("message", DeValue::Array(all)) => all
                    .iter()
                    .try_fold(exclusion, |so_far, one| Ok(so_far.message(self.regex(key, one)?)))?,
                ("message", _) => exclusion.message(self.regex(key, value)?),
                ("category", _) => exclusion.category(self.string(key, value)?.text),
                ("source", _) => exclusion.source(self.regex(key, value)?),
                (other, _) => {
                    let hint = nearest(other, EXCLUSION_KEYS.iter().copied());
                    return Err(self.error(name.span(), format!("unknown key {key:?}{hint}")));
                }
            };
        }
        Ok(exclusion)
    }

    fn flag(&mut self, name: String, value: &Value<'_>) -> Result<(), ConfigError> {
        let key = format!("flags.{name}");
        let text = match value.get_ref() {
            DeValue::Boolean(on) => on.to_string(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str().to_owned(),
            DeValue::Array(_) => {
                Vec::from_iter(self.list(&key, value)?.into_iter().map(|word| word.text)).join(",")
            }
            _ => self.string(&key, value)?.text,
        };
        self.config.flags.push((self.word(value.span(), name), text));
        Ok(())
    }
}
