//! Which findings the user sees. It is decided after analysis, so changing it re-runs nothing.

mod baseline;
mod config;
mod exclusion;
mod filter;
mod generated;
pub(crate) mod paths;
mod suppression;

use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Finding, Range, Severity, glob};
pub use baseline::{Baseline, BaselineError};
pub use config::{Config, ConfigError};
pub use exclusion::Exclusion;
pub(crate) use filter::Filter;
pub use generated::{is_generated, looks_generated};
use suppression::Naming;

type Judge = dyn Fn(&Finding, &[u8]) -> Option<Severity> + Send + Sync + RefUnwindSafe;

#[derive(Clone)]
struct SeverityJudge(Arc<Judge>);

impl fmt::Debug for SeverityJudge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SeverityJudge")
    }
}

/// Which findings to show, and how severe to call them. Syntax, load and type errors and the
/// failures of analyzers are always shown.
#[derive(Clone, Debug)]
#[must_use]
pub struct Policy {
    obeys_directives: bool,
    obeys_staticcheck_conf: bool,
    drops_duplicates: bool,
    reports_unused_directives: bool,
    hides_generated: bool,
    hides_likely_generated: bool,
    hides_beyond_peer: bool,
    naming: Naming,
    excluded: Vec<(PathBuf, String)>,
    exclusions: Vec<Exclusion>,
    beyond_directives: Option<Exclusion>,
    derive_findings: Option<fn(&Finding) -> Vec<Finding>>,
    severity_judge: Option<SeverityJudge>,
    severities: Vec<(String, Severity)>,
    baseline: Option<Arc<Baseline>>,
}

/// Why a finding is not shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Hidden {
    /// The directive here suppresses it.
    Directive(Range),
    /// This pattern excludes its file.
    Excluded(String),
    /// Its file is generated.
    Generated,
    /// A `staticcheck.conf` switches its check off.
    StaticcheckConf,
    /// The analyzer with this name reports the same mistake.
    Duplicate(String),
    /// The baseline has it.
    Baseline,
    /// The [`Exclusion`] with this name matches it.
    Exclusion(String),
    /// The tool that its analyzer stands in for would not report it.
    BeyondPeer,
    /// It was a finding only on a condition, such as that a directive is unused.
    Void,
}

impl fmt::Display for Hidden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Directive(range) => {
                write!(f, "the directive on line {} suppresses it", range.start.line)
            }
            Self::Excluded(pattern) => write!(f, "the pattern {pattern:?} excludes the file"),
            Self::Generated => f.write_str("the file is generated"),
            Self::StaticcheckConf => f.write_str("a staticcheck.conf switches the check off"),
            Self::Duplicate(other) => write!(f, "{other} reports the same mistake"),
            Self::Baseline => f.write_str("the baseline has it"),
            Self::Exclusion(name) => write!(f, "{name} excludes it"),
            Self::BeyondPeer => f.write_str("golangci-lint would not report it"),
            Self::Void => f.write_str("its condition does not hold"),
        }
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::new()
    }
}

impl Policy {
    /// Obeys directives and `staticcheck.conf`, and shows once what two analyzers report.
    pub fn new() -> Self {
        Self {
            obeys_directives: true,
            obeys_staticcheck_conf: true,
            drops_duplicates: true,
            ..Self::everything()
        }
    }

    /// Shows all that the enabled analyzers report, as `go vet` does.
    pub fn everything() -> Self {
        Self {
            obeys_directives: false,
            obeys_staticcheck_conf: false,
            drops_duplicates: false,
            reports_unused_directives: false,
            hides_generated: false,
            hides_likely_generated: false,
            hides_beyond_peer: false,
            naming: Naming::default(),
            excluded: Vec::new(),
            exclusions: Vec::new(),
            beyond_directives: None,
            derive_findings: None,
            severity_judge: None,
            severities: Vec::new(),
            baseline: None,
        }
    }

    /// Sets whether `//lint:ignore`, `//lint:file-ignore` and `//nolint` suppress findings.
    pub fn obey_directives(mut self, obey: bool) -> Self {
        self.obeys_directives = obey;
        self
    }

    /// Sets whether directives that suppress nothing are reported, as [`SUPPRESSION`].
    pub fn report_unused_directives(mut self, report: bool) -> Self {
        self.reports_unused_directives = report;
        self
    }

    /// Sets whether findings in generated files are hidden.
    pub fn hide_generated(mut self, hide: bool) -> Self {
        self.hides_generated = hide;
        self
    }

    /// Sets whether findings are hidden in files that only [look generated](looks_generated).
    pub fn hide_likely_generated(mut self, hide: bool) -> Self {
        self.hides_likely_generated = hide;
        self
    }

    /// Sets whether findings [that a peer would not have](Finding::is_beyond_peer) are hidden.
    pub fn hide_beyond_peer(mut self, hide: bool) -> Self {
        self.hides_beyond_peer = hide;
        self
    }

    /// Sets whether `staticcheck.conf` files apply.
    pub fn obey_staticcheck_conf(mut self, obey: bool) -> Self {
        self.obeys_staticcheck_conf = obey;
        self
    }

    /// Gives some analyzers the only names that they have in `//nolint`, as golangci-lint would
    /// have it. `//lint:ignore` then does not apply to those, and is never called malformed.
    pub fn linter_names(mut self, names: impl IntoIterator<Item = (String, Vec<String>)>) -> Self {
        self.naming.linters = Some(Arc::new(names.into_iter().collect()));
        self
    }

    /// Hides the findings that `exclusion` matches.
    pub fn exclusion(mut self, exclusion: Exclusion) -> Self {
        self.exclusions.push(exclusion);
        self
    }

    /// Makes directives pass over the findings that `exclusion` matches: they do not suppress such a
    /// finding, and it is no use of them. This does not hide it.
    pub fn directives_pass_over(mut self, exclusion: Exclusion) -> Self {
        self.beyond_directives = Some(exclusion);
        self
    }

    /// Adds the findings that `derive` makes of each one, which must lie in the same file. Each is
    /// then shown or hidden on its own.
    pub fn add_findings(mut self, derive: fn(&Finding) -> Vec<Finding>) -> Self {
        self.derive_findings = Some(derive);
        self
    }

    /// Lets `judge` set the severity of each finding for which [`severity`](Self::severity) sets
    /// none. It also gets the text of the finding's file.
    pub fn severity_by(
        mut self,
        judge: impl Fn(&Finding, &[u8]) -> Option<Severity> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        self.severity_judge = Some(SeverityJudge(Arc::new(judge)));
        self
    }

    /// Hides the findings in the files that `pattern` matches, and in the folders that it does.
    /// It starts at the absolute path `base`, or if it has no `/` but a last one, at any depth
    /// below. `*` stands for part of a name, and `**` for any number of folders. `base` may be
    /// named through a link.
    pub fn exclude(mut self, base: impl Into<PathBuf>, pattern: impl Into<String>) -> Self {
        self.excluded.push((base.into(), pattern.into()));
        self
    }

    /// Sets the severity for an analyzer, glob or group. A later call overrides an earlier.
    pub fn severity(mut self, analyzers: impl Into<String>, severity: Severity) -> Self {
        self.severities.push((analyzers.into(), severity));
        self
    }

    /// Hides the findings that a baseline has, or with `None`, stops doing so.
    pub fn baseline(mut self, baseline: impl Into<Option<Baseline>>) -> Self {
        self.baseline = baseline.into().map(Arc::new);
        self
    }

    /// The first pattern that excludes `file`.
    fn excluding(&self, file: &Path) -> Option<&str> {
        self.excluded.chunk_by(|a, b| a.0 == b.0).find_map(|patterns| {
            let below = paths::relative(&patterns[0].0, file);
            let is_inside = below.split('/').next() != Some("..");
            let mut patterns = patterns.iter().map(|(_, pattern)| pattern.as_str());
            patterns.find(|pattern| is_inside && glob::matches_path_or_folder(pattern, &below))
        })
    }
}
