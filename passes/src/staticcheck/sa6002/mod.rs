#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::check_type;
use crate::shared::origins;

/// The `SA6002` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA6002", include_str!("doc.md"))
        .with_alias("poolvalue")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["(*sync.Pool).Put"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    check_type(pass, call, 0, |ty| {
        let is_boxed = matches!(ty.underlying().kind(), TypeKind::Slice(_))
            || !(ty.has_nil() || ty.is_type_param());
        is_boxed.then(|| format!("putting {ty} into a pool allocates; keep pointers in it"))
    });
}
