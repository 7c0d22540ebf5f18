//! What a rule matches and says, and running that as an analyzer's functions.

use std::sync::Arc;

use gosift_engine::prelude::*;

use super::document::{Entry, Text};
use crate::condition::Condition;
use crate::error::{PatternError, Result};
use crate::pattern::{Code, Match, Pattern};
use crate::scope::{ForeignName, Scope, Slot, WHOLE, minor_version};
use crate::snippet;
use crate::template::{Edits, Message, Template};

/// The keys that a rule and each of its cases may have.
pub(super) const CASE_KEYS: &[&str] =
    &["match", "where", "go", "message", "at", "fix", "fix-title", "fix-where"];

const MAX_PATTERNS: usize = 256;
const MAX_CONDITIONS: usize = 32;

#[derive(Clone)]
pub(super) struct Rule {
    /// At one place, only the first that matches is reported.
    alternatives: Arc<[Alternative]>,
    /// With the lines of the file.
    pub(super) foreign_names: Vec<ForeignName>,
}

/// One pattern of one case.
struct Alternative {
    pattern: Pattern,
    at: Slot,
    message: Message,
    fix_title: Option<Message>,
    fix_conditions: Vec<Condition>,
}

/// The table of a case, with that of its rule to fall back on.
#[derive(Clone, Copy)]
struct Case<'d> {
    rule: Entry<'d>,
    own: Option<Entry<'d>>,
}

impl<'d> Case<'d> {
    fn get(self, key: &str) -> Option<Entry<'d>> {
        self.own.and_then(|own| own.get(key)).or(self.rule.get(key))
    }

    fn require(self, key: &str) -> Result<Entry<'d>> {
        self.get(key)
            .ok_or_else(|| self.own.unwrap_or(self.rule).error(format!("`{key}` is missing")))
    }

    /// Those of the rule, and then those of the case.
    fn conditions(self, key: &str, scope: &mut Scope) -> Result<Vec<Condition>> {
        let mut conditions = Vec::new();
        for table in [self.rule].into_iter().chain(self.own) {
            for text in table.texts(key)? {
                if conditions.len() == MAX_CONDITIONS {
                    let message =
                        format!("there are more conditions than the limit of {MAX_CONDITIONS}");
                    return Err(PatternError::new(text.line, message).in_part(key));
                }
                conditions.push(compile(key, &text, scope, Condition::parse)?);
            }
        }
        Ok(conditions)
    }
}

/// Compiles a string, and gives what comes of it the lines of the file.
fn compile<T>(
    key: &str,
    text: &Text,
    scope: &mut Scope,
    compile: impl FnOnce(&str, &mut Scope) -> Result<T>,
) -> Result<T> {
    let known = scope.foreign_names.len();
    let compiled = compile(&text.text, scope).map_err(|error| text.locate(key, error))?;
    for name in &mut scope.foreign_names[known..] {
        name.line = text.line_of(name.line);
    }
    Ok(compiled)
}

pub(super) fn add_imports(table: Entry<'_>, scope: &mut Scope) -> Result<()> {
    let import = |spec: &Text| compile("imports", spec, scope, |spec, scope| scope.import(spec));
    table.texts("imports")?.iter().try_for_each(import)
}

pub(super) fn go_version(entry: Option<Entry<'_>>) -> Result<Option<u16>> {
    let Some(entry) = entry else { return Ok(None) };
    let minor = entry.text().ok().and_then(|version| minor_version(&version.text));
    minor.map(Some).ok_or_else(|| entry.error("expected a version in quotes, such as \"1.21\""))
}

impl Rule {
    /// `scope` has the rule's imports and flags.
    pub(super) fn compile(rule: Entry<'_>, scope: &Scope) -> Result<Self> {
        let cases = rule.get("case").map(Entry::items).unwrap_or_default();
        cases.iter().try_for_each(|case| case.check_keys(&[CASE_KEYS]))?;
        let mut cases = Vec::from_iter(cases.into_iter().map(|own| Case { rule, own: Some(own) }));
        if cases.is_empty() {
            cases.push(Case { rule, own: None });
        }
        let (mut alternatives, mut foreign_names) = (Vec::new(), Vec::new());
        for case in cases {
            let patterns = case.require("match")?;
            if patterns.items().is_empty() {
                return Err(patterns.error("the list is empty"));
            }
            for pattern in patterns.items() {
                if alternatives.len() == MAX_PATTERNS {
                    return Err(pattern.error(format!(
                        "the rule has more patterns than the limit of {MAX_PATTERNS}"
                    )));
                }
                let mut scope = scope.clone();
                alternatives.push(Alternative::compile(case, &pattern.text()?, &mut scope)?);
                foreign_names.append(&mut scope.foreign_names);
            }
        }
        Ok(Self { alternatives: alternatives.into(), foreign_names })
    }

    pub(super) fn add_to(&self, mut analyzer: Analyzer) -> Analyzer {
        for (index, alternative) in self.alternatives.iter().enumerate() {
            let all = Arc::clone(&self.alternatives);
            analyzer = alternative.pattern.on_matches(analyzer, move |pass, found| {
                let matches_too =
                    |other: &Alternative| other.pattern.match_at(pass, found.start).is_some();
                if !all[..index].iter().any(matches_too) {
                    all[index].report(pass, found);
                }
            });
        }
        analyzer
    }
}

impl Alternative {
    fn compile(case: Case<'_>, pattern: &Text, scope: &mut Scope) -> Result<Self> {
        let version = go_version(case.get("go"))?;
        scope.go = version.unwrap_or_default();
        let code = compile("match", pattern, scope, Code::compile_outermost)?;
        let mut conditions = Vec::from_iter(version.map(Condition::Since));
        conditions.extend(case.conditions("where", scope)?);
        let message =
            compile("message", &case.require("message")?.text()?, scope, Message::compile)?;
        let at = case.get("at").map(|at| compile("at", &at.text()?, scope, hole)).transpose()?;
        let fix_conditions = case.conditions("fix-where", scope)?;
        let edits = case.get("fix").map(|fix| edits(fix, scope)).transpose()?;
        let title =
            |title: Entry<'_>| compile("fix-title", &title.text()?, scope, Message::compile);
        let fix_title = case.get("fix-title").map(title).transpose()?;
        let own = case.own.unwrap_or(case.rule);
        if let Some(idle) =
            own.get("fix-where").or(own.get("fix-title")).filter(|_| edits.is_none())
        {
            return Err(idle.error("there is no `fix` for it to be about"));
        }
        let pattern = Pattern::assemble(pattern.text.clone(), code, conditions, edits, scope);
        Ok(Self { pattern, at: at.unwrap_or(WHOLE), message, fix_title, fix_conditions })
    }

    fn report<'a>(&self, pass: &mut Pass<'a>, found: &Match<'a>) {
        let mut matcher = found.matcher(pass);
        let message = self.message.render(&matcher);
        let mut fix = None;
        if let Some(edits) = self.pattern.edits()
            && matcher.all(&self.fix_conditions, &mut |_| true)
        {
            fix =
                edits.render(&matcher, self.fix_title.as_ref().map(|title| title.render(&matcher)));
        }
        drop(matcher);
        let report = pass.report(found.location_of(self.at), message);
        if let Some(fix) = fix {
            report.fix(fix);
        }
    }
}

fn hole(text: &str, scope: &mut Scope) -> Result<Slot> {
    Ok(scope.read_code(&snippet::parse_expression(text)?)?.0)
}

/// A string replaces the whole match, and a table the holes that are its keys.
fn edits(fix: Entry<'_>, scope: &mut Scope) -> Result<Edits> {
    if !fix.value().is_table() {
        return Ok(Edits(vec![(WHOLE, compile("fix", &fix.text()?, scope, Template::compile)?)]));
    }
    let (entries, mut edits) = (fix.entries()?, Vec::new());
    for entry in &entries {
        let at_key =
            |error: PatternError| PatternError { line: entry.line(), ..error }.in_part("fix");
        let slot = hole(entry.key, scope).map_err(at_key)?;
        edits.push((slot, compile("fix", &entry.text()?, scope, Template::compile)?));
    }
    if edits.is_empty() { Err(fix.error("the table is empty")) } else { Ok(Edits(edits)) }
}
