//! Checks of what must be closed or looked at before it is dropped.

mod bodyclose;
mod rowserrcheck;
mod sqlclosecheck;

use gosift_engine::Analyzer;
use gosift_linter_kit::Linter;

pub(crate) fn linters() -> Vec<Linter> {
    let checks: Vec<Analyzer> = gosift_linter_kit::checks_of!("resources");
    let single = |check: Analyzer| match check.name() {
        "rowserrcheck" => Linter::single(check).also_configured_by(rowserrcheck::configure),
        _ => Linter::single(check),
    };
    checks.into_iter().map(single).collect()
}
