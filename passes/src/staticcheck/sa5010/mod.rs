#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA5010` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA5010", include_str!("doc.md"))
        .with_alias("impossibleassert")
        .in_group("staticcheck")
        .yields_to("ifaceassert")
        .on_type_assert_expr(run)
}

fn run<'a>(pass: &mut Pass<'a>, assertion: TypeAssertExpr<'a>) {
    let (Some(from), Some(to)) = (assertion.operand().ty(), assertion.ty().and_then(Node::ty))
    else {
        return;
    };
    let Some(wanted) = to.as_interface() else { return };
    let is_settled = |ty: &Type<'_>| !ty.mentions_type_params() && !ty.is_incomplete();
    for method in wanted.methods() {
        if let Some(held) = from.method_like(method).and_then(Object::ty).filter(is_settled)
            && let Some(asked) = method.ty().filter(is_settled).filter(|&asked| asked != held)
        {
            let name = method.name();
            pass.report(
                assertion,
                format!("this never succeeds: {name} is {held} in {from}, and {asked} in {to}"),
            );
            return;
        }
    }
}
