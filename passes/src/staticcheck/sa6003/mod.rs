#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::converted;
use crate::shared::origins;
use crate::shared::removal::has_bare_literal;

/// The `SA6003` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA6003", include_str!("doc.md"))
        .with_alias("rangerunes")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_nodes_where(&[NodeKind::RangeStmt], takes_runes, run)
}

fn takes_runes(node: Node<'_>) -> bool {
    let is_rune = |element: Type<'_>| matches!(element.kind(), TypeKind::Basic(Basic::Int32));
    node.cast::<RangeStmt>().is_some_and(|range| {
        range.key().is_some_and(|key| key.identifier() == Some("_"))
            && range.value().is_some_and(|value| value.identifier() != Some("_"))
            && range.operand().ty().and_then(|ty| ty.core()?.element()).is_some_and(is_rune)
    })
}

fn run<'a>(pass: &mut Pass<'a>, range: Node<'a>) {
    let Some(operand) = range.child(Role::Operand) else { return };
    let found = origins::trace(pass, operand, |origin| {
        let conversion = origin.expr()?;
        let text = converted(conversion)?;
        text.ty()?.core()?.as_basic()?.is_string().then_some((conversion, text))
    });
    let Some((conversion, text)) = found else { return };
    // The loop itself takes the length and the elements.
    let function = origins::function_of(pass, conversion);
    if function.value_of(conversion).is_some_and(|runes| runes.users().len() == 2) {
        let report = pass.report(
            range,
            format!("ranging over {text} itself gives the same runes without a copy"),
        );
        if conversion == operand.unparen() && !has_bare_literal(text) {
            report.fix(Fix::new("Range over the string").replace(operand, text.source_text()));
        }
    }
}
