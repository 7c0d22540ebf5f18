#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{callee_name, check_text};
use crate::shared::origins;

/// The `SA1011` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1011", include_str!("doc.md"))
        .with_alias("badutf8")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(CALLEES, run)
}

const CALLEES: &[&str] = &[
    "strings.ContainsAny",
    "strings.IndexAny",
    "strings.LastIndexAny",
    "strings.Trim",
    "strings.TrimLeft",
    "strings.TrimRight",
];

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_text(pass, call, 1, |set| {
        str::from_utf8(set).is_err().then(|| {
            format!("{} reads this as characters, but it is not valid UTF-8", callee_name(call))
        })
    });
}
