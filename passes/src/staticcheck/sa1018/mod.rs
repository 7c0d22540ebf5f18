#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::check_int;
use crate::shared::origins;

/// The `SA1018` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1018", include_str!("doc.md"))
        .with_alias("replacenone")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["bytes.Replace", "strings.Replace"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_int(pass, call, 3, |limit| {
        (limit == 0)
            .then(|| "with a limit of 0, Replace changes nothing; -1 replaces all".to_owned())
    });
}
