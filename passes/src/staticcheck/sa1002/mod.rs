#![doc = include_str!("doc.md")]

mod layout;

use gosift_engine::prelude::*;

use crate::shared::arguments::check_text;
use crate::shared::origins;

/// The `SA1002` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1002", include_str!("doc.md"))
        .with_alias("badtimelayout")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["time.Parse"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_text(pass, call, 0, |text| {
        let mistake = layout::check(text).err()?;
        Some(format!("this layout is not the reference time, 2006-01-02 15:04:05: {mistake}"))
    });
}
