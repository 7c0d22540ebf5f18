#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{argument, call_site};
use crate::shared::origins;
use crate::shared::removal::{has_bare_literal, is_qualified};

/// The `SA1021` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1021", include_str!("doc.md"))
        .with_alias("ipequal")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["bytes.Equal"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let (Some(left), Some(right)) = (argument(call, 0), argument(call, 1)) else { return };
    let mut holds_ip =
        |node| origins::trace(pass, node, |it| it.expr().filter(|&it| is_ip(it))).is_some();
    if holds_ip(left) && holds_ip(right) {
        let report = pass.report(
            call_site(call),
            "one IP address can have different bytes; compare with its Equal method",
        );
        if is_qualified(call)
            && !has_bare_literal(left)
            && is_ip(left)
            && is_ip(right)
            && left.kind() != NodeKind::StarExpr
            && left.kind() != NodeKind::UnaryExpr
        {
            let text = format!("{}.Equal({})", left.source_text(), right.source_text());
            report.fix(Fix::new("Use the Equal method").replace(call, text));
        }
    }
}

fn is_ip(node: Node<'_>) -> bool {
    node.ty().is_some_and(|ty| ty.is_named("net", "IP"))
}
