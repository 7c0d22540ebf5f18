#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `ifaceassert` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("ifaceassert", include_str!("doc.md"))
        .in_group("vet")
        .on_type_assert_expr(|pass, assertion| {
            if let Some(target) = assertion.ty() {
                check(pass, assertion.operand(), target);
            }
        })
        .on_type_switch_stmt(|pass, switch| {
            let operand = switch.guard().operand();
            for target in switch.clauses().flat_map(|clause| clause.values()) {
                check(pass, operand, target);
            }
        })
}

fn check<'a>(pass: &mut Pass<'a>, operand: Node<'a>, target: Node<'a>) {
    let (Some(from), Some(to)) = (operand.ty(), target.ty()) else { return };
    let Some(wanted) = to.as_interface() else { return };
    let Some(held) = from.as_interface().filter(|held| !held.is_empty()) else { return };
    let conflicts =
        |&method: &Object<'a>| from.method_like(method).is_some_and(|own| own.ty() != method.ty());
    let Some(conflict) = wanted.methods().find(conflicts) else { return };
    // Some type arguments might make the signatures agree.
    let is_open = |ty: Type<'_>| ty.mentions_type_params() || ty.is_incomplete();
    let signatures = held.methods().chain(wanted.methods()).filter_map(Object::ty);
    if !signatures.chain([from, to]).any(is_open) {
        let name = conflict.name();
        pass.report(
            target,
            format!("no value is both {from} and {to}: their {name} methods differ"),
        );
    }
}
