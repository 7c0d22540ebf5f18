#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use crate::shared::arguments::{callee_name, check_text};
use crate::shared::origins;

/// The `SA1024` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1024", include_str!("doc.md"))
        .with_alias("cutset")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["strings.Trim", "strings.TrimLeft", "strings.TrimRight"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_text(pass, call, 1, |set| {
        let mut seen = FxHashSet::default();
        let repeated = String::from_utf8_lossy(set).chars().find(|&next| !seen.insert(next))?;
        Some(format!(
            "{repeated:?} is here twice, but {} takes a set of characters, not a prefix or suffix",
            callee_name(call)
        ))
    });
}
