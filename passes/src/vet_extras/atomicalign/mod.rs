#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::fields::offset_in_variable;

/// The `atomicalign` analyzer.
pub fn analyzer() -> Analyzer {
    let names = ["Add", "And", "CompareAndSwap", "Load", "Or", "Store", "Swap"]
        .map(|verb| ["Int64", "Uint64"].map(|ty| format!("sync/atomic.{verb}{ty}")));
    let names: Vec<_> = names.as_flattened().iter().map(String::as_str).collect();
    Analyzer::new("atomicalign", include_str!("doc.md")).opt_in().on_calls_to(&names, run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    if pass.types().basic(Basic::Uintptr).size() != Some(4) {
        return;
    }
    let Some(address) = call.args().next().and_then(|it| it.unparen().cast::<UnaryExpr>()) else {
        return;
    };
    let field = address.operand().unparen();
    if address.operator() == Some(TokenKind::And)
        && let Some(offset) = offset_in_variable(field).filter(|offset| offset % 8 != 0)
    {
        let message =
            format!("{field} is at offset {offset}; this panics unless that is a multiple of 8");
        pass.report(address, message);
    }
}
