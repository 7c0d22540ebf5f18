#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{callee_name, check_int};
use crate::shared::origins;

/// The `SA1010` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1010", include_str!("doc.md"))
        .with_alias("findnone")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(CALLEES, run)
}

const CALLEES: &[&str] = &[
    "(*regexp.Regexp).FindAll",
    "(*regexp.Regexp).FindAllIndex",
    "(*regexp.Regexp).FindAllString",
    "(*regexp.Regexp).FindAllStringIndex",
    "(*regexp.Regexp).FindAllStringSubmatch",
    "(*regexp.Regexp).FindAllStringSubmatchIndex",
    "(*regexp.Regexp).FindAllSubmatch",
    "(*regexp.Regexp).FindAllSubmatchIndex",
];

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_int(pass, call, 1, |limit| {
        (limit == 0).then(|| {
            format!("with a limit of 0, {} finds nothing; -1 finds all", callee_name(call))
        })
    });
}
