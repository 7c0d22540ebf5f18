//! Rule files: TOML in which each `[[rule]]` becomes an analyzer.

mod document;
mod example_code;
mod examples;
mod flow;
mod rule;

use std::fmt;
use std::path::{Path, PathBuf};

use gosift_engine::prelude::*;
use gosift_engine::types::Digest;
use gosift_engine::{Suite, SuiteError};
use rustc_hash::FxHashSet;
use toml::de::DeValue;

use crate::error::{PatternError, Result, RuleError, suggestion};
use crate::scope::{FlagKind, ForeignName, Scope};
use crate::taint::Tracker;
use document::{Document, Entry};
use example_code::Example;
pub use examples::ExampleReport;
use flow::{FLOW_KEYS, FlowRule};
use rule::{CASE_KEYS, Rule, add_imports, go_version};

const FILE_KEYS: &[&str] = &["version", "imports", "rule"];
/// What a built-in rule says in Rust.
const HEAD_KEYS: &[&str] =
    &["name", "doc", "url", "severity", "groups", "enabled", "flags", "wrong", "right"];
const BODY_KEYS: &[&str] = &["imports", "case"];
const SEVERITIES: &[(&str, Severity)] = &[
    ("error", Severity::Error),
    ("warning", Severity::Warning),
    ("info", Severity::Info),
    ("hint", Severity::Hint),
];

/// The compiled rules of one file.
///
/// ```
/// let text = r#"
/// [[rule]]
/// name = "elapsed"
/// match = "time.Now().Sub($t)"
/// message = "time.Since($t) says this"
/// "#;
/// let file = gosift_rules::RuleFile::parse("rules.toml", text.as_bytes())?;
/// let suite = file.add_to(&gosift_engine::Suite::default())?;
/// assert!(suite.is_enabled("elapsed"));
/// # Ok::<(), gosift_rules::RuleError>(())
/// ```
#[derive(Clone)]
pub struct RuleFile {
    path: PathBuf,
    fingerprint: Digest,
    rules: Vec<NamedRule>,
}

#[derive(Clone)]
struct NamedRule {
    line: u32,
    analyzer: Analyzer,
    examples: Vec<Example>,
    /// For a taint rule, what its analyzer still lacks: that depends on the suite.
    flow: Option<FlowRule>,
}

impl RuleFile {
    /// The group that every rule of a file is in.
    pub const GROUP: &str = "rules";

    /// Reads and compiles the file at `path`.
    pub fn read(path: impl Into<PathBuf>) -> Result<Self, RuleError> {
        let path = path.into();
        let read = path.metadata().and_then(|file| match file.is_file() {
            true => std::fs::read(&path),
            false => Err(std::io::Error::other("not a regular file")),
        });
        match read {
            Ok(text) => Self::parse(path, &text),
            Err(why) => {
                Err(RuleError { path, line: 1, message: format!("cannot read the file: {why}") })
            }
        }
    }

    /// Takes `text` for the contents of the file at `path`.
    pub fn parse(path: impl Into<PathBuf>, text: &[u8]) -> Result<Self, RuleError> {
        let path = path.into();
        match compile_file(&path.file_name().unwrap_or_default().to_string_lossy(), text) {
            Ok((fingerprint, rules)) => Ok(Self { path, fingerprint, rules }),
            Err(PatternError { line, message }) => Err(RuleError { path, line, message }),
        }
    }

    /// The file that it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// An analyzer for each rule. Their [fingerprints](Analyzer::with_fingerprint) cover the file.
    /// To put the taint rules of several files in one suite, use [`add_to`](Self::add_to).
    pub fn analyzers(&self) -> impl Iterator<Item = Analyzer> {
        self.analyzers_with_tracker(0)
    }

    fn analyzers_with_tracker(&self, number: usize) -> impl Iterator<Item = Analyzer> {
        let flows = self.rules.iter().filter_map(|rule| rule.flow.as_ref());
        let tracker = flow::tracker(number, flows).with_fingerprint(self.fingerprint.as_bytes());
        let file_name = self.path.file_name().unwrap_or_default().to_string_lossy();
        self.rules.iter().map(move |rule| match &rule.flow {
            Some(flow) => flow.add_to(rule.analyzer.clone(), &tracker, &file_name),
            None => rule.analyzer.clone(),
        })
    }

    /// Adds the analyzers with the first tracker that no other file has.
    fn join(&self, suite: &Suite) -> Option<Result<Suite, SuiteError>> {
        (0..flow::MOST_FILES).find_map(|number| {
            match suite.with(self.analyzers_with_tracker(number)) {
                Err(SuiteError::DuplicateName(name)) if name == flow::tracker_name(number) => None,
                outcome => Some(outcome),
            }
        })
    }

    /// `suite` with these rules too. A name that is taken is an error at its line.
    pub fn add_to(&self, suite: &Suite) -> Result<Suite, RuleError> {
        let groups = FxHashSet::from_iter(suite.analyzers().flat_map(Analyzer::groups));
        if let Some(rule) = self.rules.iter().find(|rule| groups.contains(rule.analyzer.name())) {
            return Err(self.error(rule.line, format!("name: {} is a group", rule.analyzer.name())));
        }
        let too_many =
            || self.error(1, format!("more than {} files have rules with sinks", flow::MOST_FILES));
        self.join(suite).ok_or_else(too_many)?.map_err(|error| {
            let is_at_fault = |rule: &&NamedRule| match &error {
                SuiteError::DuplicateName(name) | SuiteError::BadName(name) => {
                    rule.analyzer.name() == name
                }
                _ => false,
            };
            self.error(
                self.rules.iter().find(is_at_fault).map_or(1, |rule| rule.line),
                format!("name: {error}"),
            )
        })
    }

    fn error(&self, line: u32, message: String) -> RuleError {
        RuleError { path: self.path.clone(), line, message }
    }
}

impl fmt::Debug for RuleFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleFile").field("path", &self.path).finish_non_exhaustive()
    }
}

/// Makes `analyzer` run a rule, for a check that is built into a program.
///
/// `rule` has the keys of one `[[rule]]` that say what it matches and reports; the analyzer has
/// the name, documentation and flags (`bool`, `i64` or `String`).
/// The text is not read until a declaration is analysed with
/// the analyzer enabled, and a mistake in it is the analyzer's failure.
///
/// ```
/// use gosift_engine::Analyzer;
///
/// let analyzer = gosift_rules::with_rule(
///     Analyzer::new("twice", "Reports a double negation."),
///     "match = '!!$x'\nmessage = 'this is $x'",
/// );
/// gosift_engine::testing::check(analyzer, "package p\nvar b = !(!true) // want `this is true`");
/// ```
pub fn with_rule(analyzer: Analyzer, rule: &'static str) -> Analyzer {
    let kind = |flag: &gosift_engine::FlagInfo| match flag.default().parse::<i64>() {
        _ if flag.is_switch() => FlagKind::Bool,
        Ok(_) => FlagKind::Int,
        Err(_) => FlagKind::Text,
    };
    let flags =
        Vec::from_iter(analyzer.flags().iter().map(|flag| (flag.name().to_owned(), kind(flag))));
    let compile = move || {
        let (document, mut scope) =
            (Document::parse(rule)?, Scope { flags: flags.clone(), ..Scope::default() });
        document.root().check_keys(&[CASE_KEYS, BODY_KEYS])?;
        add_imports(document.root(), &mut scope)?;
        Rule::compile(document.root(), &scope)
    };
    analyzer.set_up_lazily(move |blank| match compile() {
        Ok(rule) => rule.add_to(blank),
        Err(PatternError { line, message }) => blank.on_declaration(move |pass, _| {
            pass.fail(format!("line {line} of its rule: {message}"))
        }),
    })
}

fn compile_file(file_name: &str, bytes: &[u8]) -> Result<(Digest, Vec<NamedRule>)> {
    let text = document::decode(bytes)?;
    let document = Document::parse(&text)?;
    let root = document.root();
    // A later release's keys are no mistake, so its version is what to complain of.
    if let Some(version) =
        root.get("version").filter(|version| version.source().trim_matches(['"', '\'']) != "1")
    {
        return Err(version.error("expected 1; a later version needs a later gosift"));
    }
    if let Some(stray) = root.get("match").or(root.get("name")) {
        return Err(stray.error("a line `[[rule]]` must come before each rule"));
    }
    root.check_keys(&[FILE_KEYS])?;
    let mut scope = Scope::default();
    add_imports(root, &mut scope)?;
    let fingerprint = Digest::of([file_name, &text].join("\n").as_bytes());
    let (mut rules, mut names) = (Vec::new(), FxHashSet::default());
    for table in root.get("rule").into_iter().flat_map(Entry::items) {
        let rule = compile_rule(table, scope.clone(), file_name)?;
        if !names.insert(rule.analyzer.name().to_owned()) {
            let message = format!("name: an earlier rule is named {} too", rule.analyzer.name());
            return Err(PatternError::new(rule.line, message));
        }
        rules.push(NamedRule {
            analyzer: rule.analyzer.with_fingerprint(fingerprint.as_bytes()),
            ..rule
        });
    }
    if let Some(rule) = rules.iter().filter(|rule| rule.flow.is_some()).nth(Tracker::MOST_FLOWS) {
        let message = format!("more than {} rules of the file have sinks", Tracker::MOST_FLOWS);
        return Err(PatternError::new(rule.line, message));
    }
    Ok((fingerprint, rules))
}

fn compile_rule(table: Entry<'_>, mut scope: Scope, file_name: &str) -> Result<NamedRule> {
    let is_flow = flow::is_flow(table);
    if is_flow {
        let mut foreign =
            CASE_KEYS.iter().chain(&["case", "flags"]).filter(|key| **key != "message");
        if let Some(entry) = foreign.find_map(|key| table.get(key)) {
            return Err(entry.error("a rule with sources and sinks cannot have this key"));
        }
        table.check_keys(&[HEAD_KEYS, FLOW_KEYS, BODY_KEYS])?;
    } else {
        table.check_keys(&[HEAD_KEYS, CASE_KEYS, BODY_KEYS])?;
    }
    let name = table.get("name").ok_or_else(|| table.error("`name` is missing"))?;
    add_imports(table, &mut scope)?;
    let examples = Example::all_of(table, &scope, go_version(table.get("go"))?)?;
    let mut analyzer = Analyzer::new(word(name)?, documentation(table, &examples)?)
        .allow_hyphens()
        .in_group(RuleFile::GROUP);
    for group in table.get("groups").into_iter().flat_map(Entry::items) {
        analyzer = analyzer.in_group(word(group)?);
    }
    if let Some(url) = table.optional_text("url")? {
        analyzer = analyzer.with_url(url.text);
    }
    if let Some(entry) = table.get("severity") {
        analyzer = analyzer.with_severity(severity(entry)?);
    }
    if let Some(entry) = table.get("enabled")
        && !entry.value().as_bool().ok_or_else(|| entry.error("expected true or false"))?
    {
        analyzer = analyzer.opt_in();
    }
    for flag in table.get("flags").map(Entry::entries).transpose()?.into_iter().flatten() {
        analyzer = add_flag(analyzer, flag, &mut scope)?;
    }
    if is_flow {
        let flow = Some(FlowRule::compile(table, analyzer.name(), &scope)?);
        return Ok(NamedRule { line: name.line(), analyzer, examples, flow });
    }
    let rule = Rule::compile(table, &scope)?;
    let analyzer = check_foreign_names(rule.add_to(analyzer), rule.foreign_names, file_name);
    Ok(NamedRule { line: name.line(), analyzer, examples, flow: None })
}

fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && !text.ends_with('-')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
}

/// The name of a rule or a group.
fn word(entry: Entry<'_>) -> Result<String> {
    let word = entry.text()?.text;
    if !is_word(&word) {
        return Err(entry.error(format!(
            "{word:?} must start with a letter, and have only letters, digits, _ and -"
        )));
    }
    if ["all", gosift_engine::TYPECHECK, gosift_engine::SUPPRESSION, RuleFile::GROUP]
        .contains(&&*word)
    {
        return Err(entry.error(format!("{word:?} is reserved")));
    }
    Ok(word)
}

fn severity(entry: Entry<'_>) -> Result<Severity> {
    let (word, names) = (entry.text()?.text, SEVERITIES.iter().map(|(name, _)| *name));
    let found = SEVERITIES.iter().find(|(name, _)| *name == word).map(|(_, severity)| *severity);
    found.ok_or_else(|| {
        entry.error(format!("expected error, warning, info or hint{}", suggestion(&word, names)))
    })
}

/// The default's type is the flag's.
fn add_flag(analyzer: Analyzer, entry: Entry<'_>, scope: &mut Scope) -> Result<Analyzer> {
    let (name, doc) = (entry.key, "A setting of the rule.");
    let (kind, analyzer) = match entry.value() {
        _ if !is_word(name) => return Err(entry.error("this cannot be the name of a flag")),
        DeValue::Boolean(on) => {
            (FlagKind::Bool, analyzer.with_flag(&Flag::<bool>::owned(name, on.to_string(), doc)))
        }
        DeValue::Integer(number)
            if number.radix() == 10 && number.as_str().parse::<i64>().is_ok() =>
        {
            (FlagKind::Int, analyzer.with_flag(&Flag::<i64>::owned(name, number.as_str(), doc)))
        }
        DeValue::String(text) => {
            (FlagKind::Text, analyzer.with_flag(&Flag::<String>::owned(name, &**text, doc)))
        }
        _ => {
            return Err(
                entry.error("a flag's default is true, false, a decimal integer or a string")
            );
        }
    };
    scope.flags.push((name.to_owned(), kind));
    Ok(analyzer)
}

/// The rule's own words or else its first pattern, and then its examples.
fn documentation(table: Entry<'_>, examples: &[Example]) -> Result<String> {
    let own = table.optional_text("doc")?.map(|doc| doc.text.trim().to_owned());
    let cases = table.get("case").into_iter().flat_map(Entry::items);
    let pattern =
        cases.chain([table]).find_map(|case| case.texts("match").ok()?.into_iter().next());
    let usual = || {
        if flow::is_flow(table) {
            return "Reports a value that gets from a source to a sink.".to_owned();
        }
        let pattern =
            pattern.map(|pattern| Vec::from_iter(pattern.text.split_whitespace()).join(" "));
        format!("Reports `{}`.", pattern.unwrap_or_default())
    };
    let mut doc = own.filter(|doc| !doc.is_empty()).unwrap_or_else(usual) + "\n";
    for example in examples {
        let verdict = if example.is_wrong { "wrong" } else { "right" };
        doc.push_str(&format!("\n```go {verdict}\n{}\n```\n", example.code.text.trim()));
    }
    Ok(doc)
}

/// A misspelt name would match nothing, and say nothing. Outside the standard library it can be
/// noticed only where its package is at hand.
fn check_foreign_names(analyzer: Analyzer, names: Vec<ForeignName>, file_name: &str) -> Analyzer {
    if names.is_empty() {
        return analyzer;
    }
    let file_name = file_name.to_owned();
    analyzer.on_package(move |pass, own| {
        for package in own.imports().into_iter().chain([own]) {
            let is_missing = |one: &&ForeignName| {
                one.path == package.path() && package.lookup(&one.name).is_none()
            };
            if let Some(ForeignName { path, name, line }) = names.iter().find(is_missing) {
                let hint = suggestion(name, package.members().into_iter().map(Object::name));
                pass.fail(format!("{file_name}:{line}: {path} has no {name}{hint}"));
            }
        }
    })
}
