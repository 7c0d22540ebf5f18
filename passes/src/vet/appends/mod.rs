#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `appends` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("appends", include_str!("doc.md")).in_group("vet").on_call_expr(run)
}

fn run(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    if call.fun().unparen().builtin() == Some(Builtin::Append)
        && let Some(slice) = call.args().next()
        && slice.next_sibling().is_none()
        && slice.ty().is_some_and(|ty| !matches!(ty.kind(), TypeKind::Tuple(_) | TypeKind::Unknown))
    {
        pass.report(call, format!("this appends nothing to {slice}"));
    }
}
