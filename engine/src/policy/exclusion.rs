//! Conditions that together hide a finding.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use super::paths;
use crate::{Finding, GoRegex};

type Test = dyn Fn(&Finding, &[u8]) -> bool + Send + Sync + RefUnwindSafe;

/// Hides the findings that meet all of its conditions. Give it to a [`Policy`](crate::Policy).
///
/// ```
/// use gosift_engine::{Exclusion, GoRegex, Policy};
///
/// let in_tests = Exclusion::new("our rule for tests")
///     .analyzers(["errcheck"])
///     .path("/src/app", GoRegex::new(r"_test\.go$")?);
/// let policy = Policy::new().exclusion(in_tests);
/// # Ok::<(), gosift_engine::GoRegexError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Exclusion {
    name: String,
    conditions: Vec<Condition>,
}

#[derive(Clone)]
enum Condition {
    Analyzers(Vec<String>),
    Path { base: PathBuf, pattern: GoRegex, should_match: bool },
    Category(String),
    Message(GoRegex),
    Source(GoRegex),
    Custom(Arc<Test>),
}

impl Exclusion {
    /// One without conditions yet. Its name can be followed by "excludes it".
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), conditions: Vec::new() }
    }

    /// What it was named.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One of these names, globs or groups has the finding's analyzer.
    pub fn analyzers(self, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with(Condition::Analyzers(patterns.into_iter().map(Into::into).collect()))
    }

    /// `pattern` matches the way from the absolute path `base` to the file, written with `/`.
    pub fn path(self, base: impl Into<PathBuf>, pattern: GoRegex) -> Self {
        self.with(Condition::Path { base: base.into(), pattern, should_match: true })
    }

    /// The opposite of [`path`](Self::path).
    pub fn path_except(self, base: impl Into<PathBuf>, pattern: GoRegex) -> Self {
        self.with(Condition::Path { base: base.into(), pattern, should_match: false })
    }

    /// The finding has this [category](Finding::category).
    pub fn category(self, category: impl Into<String>) -> Self {
        self.with(Condition::Category(category.into()))
    }

    /// `pattern` matches the message.
    pub fn message(self, pattern: GoRegex) -> Self {
        self.with(Condition::Message(pattern))
    }

    /// `pattern` matches the [line on which the finding starts](Finding::first_line).
    pub fn source(self, pattern: GoRegex) -> Self {
        self.with(Condition::Source(pattern))
    }

    /// `test` holds for the finding and the text of its file.
    pub fn when(
        self,
        test: impl Fn(&Finding, &[u8]) -> bool + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        self.with(Condition::Custom(Arc::new(test)))
    }

    fn with(mut self, condition: Condition) -> Self {
        self.conditions.push(condition);
        self
    }

    /// `selects` says whether a pattern takes in the finding's analyzer. `text` gives the file's
    /// text, which may have to be read.
    pub(super) fn matches<'t>(
        &self,
        finding: &Finding,
        selects: impl Fn(&str) -> bool,
        text: impl Fn() -> &'t [u8],
    ) -> bool {
        self.conditions.iter().all(|condition| match condition {
            Condition::Analyzers(patterns) => patterns.iter().any(|it| selects(it)),
            Condition::Path { base, pattern, should_match } => {
                pattern.is_match(&paths::relative(base, &finding.range.file)) == *should_match
            }
            Condition::Category(category) => finding.category.as_ref() == Some(category),
            Condition::Message(pattern) => pattern.is_match(&finding.message),
            Condition::Source(pattern) => {
                pattern.is_match(&String::from_utf8_lossy(finding.first_line(text())))
            }
            Condition::Custom(test) => test(finding, text()),
        })
    }
}

impl fmt::Debug for Exclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exclusion").field("name", &self.name).finish_non_exhaustive()
    }
}
