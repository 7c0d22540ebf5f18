#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA1004` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1004", include_str!("doc.md"))
        .with_alias("shortsleep")
        .in_group("staticcheck")
        .on_calls_to(&["time.Sleep"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(duration) = call.args().next().map(|it| it.unparen()) else { return };
    let literal = duration.cast::<UnaryExpr>().map_or(duration, |signed| signed.operand());
    if literal.operator() == Some(TokenKind::Int)
        && let Some(count) = duration.constant().and_then(Constant::as_int)
        && count != 0
        && count <= 120
    {
        pass.report(
            duration,
            format!("this sleeps for {count} ns; multiply by a unit such as time.Second"),
        );
    }
}
