#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA9002` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9002", include_str!("doc.md"))
        .with_alias("decimalfilemode")
        .in_group("staticcheck")
        .on_basic_lit(run)
}

fn run(pass: &mut Pass<'_>, literal: BasicLit<'_>) {
    if literal.role() == Role::Args
        && let Some([b'1'..=b'7', b'0'..=b'7', b'0'..=b'7']) = literal.literal()
        && literal.ty().is_some_and(|ty| ty.is_named("io/fs", "FileMode"))
        && let Some(value) = literal.constant().and_then(Constant::as_int)
    {
        pass.report(
            literal,
            format!(
                "the file mode {value} is decimal, and means 0{value:o}; 0{value} is probably meant"
            ),
        )
        .fix(Fix::new("Write it in octal").replace(literal.before(), "0"));
    }
}
