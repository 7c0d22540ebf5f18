#![doc = include_str!("doc.md")]

mod syntax;

use gosift_engine::prelude::*;

use crate::shared::arguments::check_text;
use crate::shared::origins;

/// The `SA1007` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1007", include_str!("doc.md"))
        .with_alias("badurl")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["net/url.Parse"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_text(pass, call, 0, |text| {
        let mistake = syntax::check(&String::from_utf8_lossy(text)).err()?;
        Some(format!("this URL does not parse: {mistake}"))
    });
}
