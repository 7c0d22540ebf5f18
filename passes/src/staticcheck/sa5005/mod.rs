#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{argument, call_site};
use crate::shared::locals::local_variable;
use crate::shared::origins;

/// The `SA5005` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA5005", include_str!("doc.md"))
        .with_alias("finalizercycle")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["runtime.SetFinalizer"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let (Some(object), Some(finalizer)) = (argument(call, 0), argument(call, 1)) else { return };
    let Some(variable) = local_variable(object.unparen()) else { return };
    let capture = origins::trace(pass, finalizer, |origin| {
        let literal = origin.expr()?.cast::<FuncLit>()?;
        literal.descendants().find(|node| node.used_object() == Some(variable))
    });
    if let Some(capture) = capture {
        pass.report(
            call_site(call),
            format!("the finalizer captures {object}, which is therefore never collected"),
        )
        .related(capture, "use the finalizer's parameter here");
    }
}
