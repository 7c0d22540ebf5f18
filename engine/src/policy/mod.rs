//! Which findings the user sees. It is decided after analysis, so changing it re-runs nothing.

mod baseline;
mod config;
mod filter;
mod paths;
mod suppression;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Range, Severity, glob};
pub use baseline::{Baseline, BaselineError};
pub use config::{Config, ConfigError};
pub(crate) use filter::Filter;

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
    excluded: Vec<(PathBuf, String)>,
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
            excluded: Vec::new(),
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
