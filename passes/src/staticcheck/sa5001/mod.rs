#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::selector_root;

/// The `SA5001` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA5001", include_str!("doc.md"))
        .with_alias("earlyclose")
        .in_group("staticcheck")
        .yields_to("httpresponse")
        .on_assign_stmt(run)
}

fn run<'a>(pass: &mut Pass<'a>, assignment: AssignStmt<'a>) {
    if let Some(next) = assignment.next_sibling().and_then(|next| next.cast::<DeferStmt>())
        && assignment.parent().is_some_and(|parent| parent.kind() == NodeKind::BlockStmt)
        && let Some(close) = next.call().child(Role::Fun).and_then(|it| it.cast::<SelectorExpr>())
        && close.selector().identifier() == Some("Close")
        && let Some(call) = assignment.values().next().and_then(|it| it.cast::<CallExpr>())
        && let Some(TypeKind::Tuple(results)) = call.ty().map(Type::kind)
        && results.last().is_some_and(|last| last.is_error())
        && assignment.targets().last().is_some_and(|last| last.identifier() != Some("_"))
        && let Some(result) = assignment.targets().next().filter(|it| it.kind() == NodeKind::Ident)
        && result.object().is_some_and(|it| Some(it) == selector_root(*close).object())
    {
        pass.report(
            next,
            format!("{result} may be unusable here; check the error of {} first", call.fun()),
        );
    }
}
