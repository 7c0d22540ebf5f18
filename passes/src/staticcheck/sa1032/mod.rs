#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{argument, call_site, swap};
use crate::shared::origins::{self, Origin};

/// The `SA1032` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1032", include_str!("doc.md"))
        .with_alias("errorsisorder")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["errors.Is"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let (Some(first), Some(second)) = (argument(call, 0), argument(call, 1)) else { return };
    let own = pass.package();
    let foreign = |origin: Origin<'a>| {
        let variable =
            origin.expr()?.object().filter(|it| it.is_variable() && it.is_package_level())?;
        (variable.package()? != own).then_some(variable)
    };
    if foreign(Origin::Expr(second.unparen())).is_none()
        && let Some(target) = origins::trace(pass, first, foreign)
        && origins::trace(pass, second, foreign).is_none()
    {
        let message = format!("{} is the error to look for, and belongs second", target.name());
        pass.report(call_site(call), message).fix(swap(first, second));
    }
}
