//! Finding one pattern, with no rule file.

use gosift_engine::prelude::*;
use gosift_engine::{Cancelled, Finding, Snapshot};
use memchr::memmem::Finder;

use crate::error::PatternError;
use crate::pattern::{Pattern, PatternBuilder};
use crate::scope::{Scope, WHOLE};
use crate::template::on_one_line;

/// A pattern whose matches are the findings.
///
/// Unlike in a rule, a name before a dot that is not a known package stands for any package or
/// variable of that name.
///
/// ```
/// use gosift_engine::testing::Fixture;
/// use gosift_engine::{Host, Suite};
/// use gosift_rules::{Pattern, Search};
///
/// let module = Fixture::from_text("package p\nfunc f() { panic(1); panic(\"no\") }")?;
/// let search = Search::new(Pattern::builder("panic($x)").condition("is($x, string)"))?;
/// let suite = Suite::new([search.analyzer()])?;
/// let host = Host::builder(module.loader()).analyzers(suite).one_shot().open()?;
/// let found = search.findings(&host.snapshot())?;
/// assert_eq!(Vec::from_iter(found.iter().map(|one| &one.message)), ["panic(\"no\")"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    pattern: Pattern,
    /// All that the pattern was made from.
    description: String,
}

impl Search {
    /// The name of its analyzer.
    pub const NAME: &str = "search";

    /// Compiles the pattern. Its fix, if it has one, comes with each finding.
    pub fn new(pattern: PatternBuilder) -> Result<Self, PatternError> {
        let description = format!("{pattern:?}");
        let pattern = pattern.build_in(&mut Scope { is_search: true, ..Scope::default() })?;
        Ok(Self { pattern, description })
    }

    /// The analyzer that reports each match, with its code as the message.
    pub fn analyzer(&self) -> Analyzer {
        let analyzer = Analyzer::new(Self::NAME, "Reports the code that matches a pattern.")
            .with_severity(Severity::Info)
            .with_fingerprint(&self.description)
            .despite_errors();
        self.pattern.on_matches(analyzer, |pass, found| {
            let fix = found.fix(pass, "Replace the match");
            let code = found.bindings.get(WHOLE).map(on_one_line).unwrap_or_default();
            let report = pass.report(found.location(), code);
            if let Some(fix) = fix {
                report.fix(fix);
            }
        })
    }

    /// The matches, in a host that was given the [`analyzer`](Self::analyzer). Only declarations
    /// whose text has all the pattern's names are type-checked, so only their errors are among the
    /// findings.
    pub fn findings(&self, snapshot: &Snapshot) -> Result<Vec<Finding>, Cancelled> {
        let mut words = self.pattern.required_words();
        words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        let finders = Vec::from_iter(words.iter().map(Finder::new));
        snapshot.findings_where(|text| finders.iter().all(|word| word.find(text).is_some()))
    }
}
