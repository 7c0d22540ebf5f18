#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::integer_literal;

/// The `SA4030` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4030", include_str!("doc.md"))
        .with_alias("randomzero")
        .in_group("staticcheck")
        .on_call_expr(run)
}

fn run(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    if call.args().next().and_then(integer_literal) == Some(1)
        && let Some(callee) = call.callee().filter(|&callee| takes_limit(callee))
    {
        pass.report(
            call,
            format!("{} stays below its argument, so this is always 0", callee.name()),
        );
    }
}

/// It may be a function or the method of that name.
fn takes_limit(callee: Object<'_>) -> bool {
    match callee.package().map(Package::path) {
        Some("math/rand") => matches!(callee.name(), "Intn" | "Int31n" | "Int63n"),
        Some("math/rand/v2") => matches!(
            callee.name(),
            "N" | "IntN" | "Int32N" | "Int64N" | "UintN" | "Uint32N" | "Uint64N"
        ),
        _ => false,
    }
}
