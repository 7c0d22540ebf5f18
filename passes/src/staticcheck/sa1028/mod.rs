#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{argument, check_type};
use crate::shared::origins;

/// The `SA1028` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1028", include_str!("doc.md"))
        .with_alias("sortnonslice")
        .in_group("staticcheck")
        .yields_to("sortslice")
        .requires(origins::analyzer)
        .on_calls_to(&["sort.Slice", "sort.SliceIsSorted", "sort.SliceStable"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_type(pass, call, 0, |ty| {
        (!matches!(ty.underlying().kind(), TypeKind::Slice(_) | TypeKind::Param(_)))
            .then(|| format!("{} panics, because {ty} is not a slice", call.fun()))
    });
    if let Some(slice) = argument(call, 0)
        .filter(|it| it.ty().is_some_and(|ty| it.is_nil() || ty.as_interface().is_some()))
        && origins::trace(pass, slice, |origin| origin.is_nil().then_some(())).is_some()
    {
        pass.report(
            slice,
            format!("{} panics, because a nil interface is not a slice", call.fun()),
        );
    }
}
