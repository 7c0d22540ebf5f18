#![doc = include_str!("doc.md")]

mod syntax;

use gosift_engine::prelude::*;

use crate::shared::arguments::check_text;
use crate::shared::origins;

/// The `SA1000` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1000", include_str!("doc.md"))
        .with_alias("badregexp")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(
            &[
                "regexp.Compile",
                "regexp.Match",
                "regexp.MatchReader",
                "regexp.MatchString",
                "regexp.MustCompile",
            ],
            run,
        )
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let knows_classes = is_known(pass.package().toolchain_version());
    check_text(pass, call, 0, |pattern| {
        let mistake = syntax::check(pattern, knows_classes).err()?;
        Some(format!("this regular expression does not compile: {mistake}"))
    });
}

/// A toolchain after Go 1.26 may have Unicode classes that the list here lacks.
fn is_known(toolchain: &str) -> bool {
    let minor =
        toolchain.split(|next: char| !next.is_ascii_digit()).filter(|it| !it.is_empty()).nth(1);
    minor.and_then(|minor| minor.parse::<u16>().ok()).is_some_and(|minor| minor <= 26)
}
