//! All of gosift's checks, and the linters of golangci-lint that they stand in for.
//!
//! The checks of `gosift-passes` are the ones that can run by default. Those of the crates beside
//! this one are [outside `all`](gosift_engine::Analyzer::outside_all).

mod categories;
mod family;
mod overlaps;
mod own;
mod program;
mod standard;

pub use family::{Family, by_family, family_of};
use gosift_engine::{Analyzer, Suite, SuiteError};
pub use gosift_linter_kit::{Choice, Linter, Setting, SettingError};

/// The linters that gosift has, in the order of their names.
pub fn linters() -> Vec<Linter> {
    let mut linters = standard::join(families());
    linters.sort_by(|a, b| a.name().cmp(b.name()));
    linters
}

/// Every check, with the default ones enabled, as the command has them. Those outside `all` are
/// [deferred](Suite::with_deferred).
///
/// Its [categories](Suite::with_categories) are `recommended` and the purposes: `bugs`, `security`,
/// `performance`, `style`, `testing` and `modern`.
///
/// ```
/// let mut suite = gosift_linters::suite()?;
/// suite.enable("bugs")?;
/// assert!(suite.is_enabled("errcheck") && suite.is_enabled("bodyclose"));
/// # Ok::<(), gosift_engine::SuiteError>(())
/// ```
pub fn suite() -> Result<Suite, SuiteError> {
    let suite = Suite::new(gosift_passes::all())?.with_deferred(outside_all)?;
    Ok(suite.with_categories(&categories::NAMES, categories::is_in))
}

/// Every check, those of [`gosift_passes::all`] first.
pub fn all() -> Vec<Analyzer> {
    gosift_passes::all().into_iter().chain(outside_all()).collect()
}

/// The checks that `gosift_passes` does not have, in the order of their names.
pub fn outside_all() -> Vec<Analyzer> {
    let mut checks = Vec::from_iter(families().into_iter().flat_map(Linter::into_checks));
    checks.extend(program::checks());
    checks.sort_by_cached_key(|check| check.name().to_lowercase());
    // Two linters may have the same check.
    checks.dedup_by(|a, b| a.name() == b.name());
    checks.into_iter().map(overlaps::mark).collect()
}

fn families() -> Vec<Linter> {
    let families = [
        own::linters,
        gosift_linters_flow::linters,
        gosift_linters_gocritic::linters,
        gosift_linters_libraries::linters,
        gosift_linters_modern::linters,
        gosift_linters_security::linters,
        gosift_linters_style::linters,
        gosift_linters_text::linters,
    ];
    families.iter().flat_map(|family| family()).collect()
}
