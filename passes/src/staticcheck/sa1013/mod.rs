#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::swap;

/// The `SA1013` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1013", include_str!("doc.md"))
        .with_alias("seekorder")
        .in_group("staticcheck")
        .on_call_expr(run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let mut args = call.args();
    if let (Some(first), Some(second), None) = (args.next(), args.next(), args.next())
        && first.category() == Some(Category::Constant)
        && let Some(whence) = first.unparen().object()
        && ["SeekStart", "SeekCurrent", "SeekEnd"].iter().any(|name| whence.is("io", name))
        && call.callee().is_some_and(is_seek)
    {
        let report = pass.report(call, format!("{first} belongs second, after the offset"));
        // Anything else may have the type int, which the offset has not.
        if second.cast::<UnaryExpr>().map_or(second, |it| it.operand()).literal().is_some() {
            report.fix(swap(first, second));
        }
    }
}

fn is_seek(method: Object<'_>) -> bool {
    (method.kind(), method.name()) == (ObjectKind::Method, "Seek")
        && method.signature().is_some_and(|signature| {
            let types = signature.params().chain(signature.results()).map(|it| it.ty.as_basic());
            types.eq([Some(Basic::Int64), Some(Basic::Int), Some(Basic::Int64), None])
        })
}
