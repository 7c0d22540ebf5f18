#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA4021` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4021", include_str!("doc.md"))
        .with_alias("emptyappend")
        .in_group("staticcheck")
        .yields_to("appends")
        .on_call_expr(run)
}

fn run(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    if call.fun().unparen().builtin() == Some(Builtin::Append)
        && let Some(slice) = call.args().next().filter(|first| first.next_sibling().is_none())
        && slice.ty().is_some_and(|ty| !matches!(ty.kind(), TypeKind::Tuple(_) | TypeKind::Unknown))
        && !pass.file().is_generated()
    {
        pass.report(call, format!("with nothing to append, this is just {slice}"));
    }
}
