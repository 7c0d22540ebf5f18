#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::conversion;
use crate::shared::locals::{Exposure, NilTest, local_variable, nil_tests};
use crate::shared::never_nil::{self, call_behind, is_concrete, may_hide_nil};
use crate::shared::origins::settled;
use crate::shared::stubs::{self, is_stub};
use crate::ssa::{self, Function, Op};

/// The `SA4023` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4023", include_str!("doc.md"))
        .with_alias("typednil")
        .in_group("staticcheck")
        .yields_to("nilness")
        .requires(ssa::analyzer)
        .requires(never_nil::analyzer)
        .requires(stubs::analyzer)
        .on_nodes_where(
            &[NodeKind::FuncDecl, NodeKind::FuncLit, NodeKind::VarSpec],
            is_candidate,
            run,
        )
}

fn tests(node: Node<'_>) -> impl Iterator<Item = NilTest<'_>> {
    nil_tests(node, |_, subject| subject.ty().is_some_and(|ty| ty.as_interface().is_some()))
}

fn is_candidate(node: Node<'_>) -> bool {
    (node.kind() != NodeKind::VarSpec || node.parent().is_none())
        && tests(node).any(|test| wraps(test) || judged_callee(test).is_some())
}

/// A test may well check that a function returns something.
fn judged_callee(test: NilTest<'_>) -> Option<Object<'_>> {
    let callee = test.source.callee().filter(|it| it.is_function() && !it.is_abstract());
    callee.filter(|_| test.source.declaration().file().role() != FileRole::Test)
}

/// Whether the source of the interface has a concrete type.
fn wraps(test: NilTest<'_>) -> bool {
    let source = conversion(test.source).filter(|_| !test.source.ty().is_some_and(is_concrete));
    match source.map_or(test.source, |(_, operand)| operand).ty() {
        Some(ty) if let TypeKind::Tuple(parts) = ty.kind() => {
            parts.get(test.position).copied().is_some_and(is_concrete)
        }
        ty => ty.is_some_and(is_concrete),
    }
}

/// A function that always makes a real value, such as `errors.New`, misleads nobody.
fn misleads(pass: &Pass<'_>, callee: Object<'_>, position: usize) -> bool {
    may_hide_nil(pass, (callee, position))
        && !(callee.package().is_some_and(|it| it.path() == pass.package().path())
            && is_stub(pass, callee))
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let mut exposure = None;
    for test in tests(node) {
        if !wraps(test)
            && !judged_callee(test).is_some_and(|callee| misleads(pass, callee, test.position))
        {
            continue;
        }
        if local_variable(test.subject).is_some()
            && exposure.get_or_insert_with(|| Exposure::of(node)).covers(test.subject)
        {
            continue;
        }
        let function = pass.result::<Function>(node);
        let Some(value) = function.value_of(test.subject).map(settled) else {
            continue;
        };
        let mut places = Vec::<(Location, _)>::new();
        let cause = match (value.op(), call_behind(value)) {
            (Op::MakeInterface { value }, _) if is_concrete(value.ty()) => {
                let is_new =
                    matches!(value.op(), Op::Alloc { .. }) && value.node().identifier().is_none();
                if is_new || matches!(value.op(), Op::Param { .. } | Op::Call { .. }) {
                    places.push((value.node().into(), "the value comes from here"));
                }
                format!(
                    "{} holds a {}, and such an interface is not nil even if that is",
                    test.subject,
                    value.ty()
                )
            }
            (_, Some((callee, position))) if misleads(pass, callee, position) => {
                places.push((test.source.into(), "the value comes from this call"));
                let declared =
                    callee.location().filter(|_| callee.package() == Some(pass.package()));
                places.extend(declared.map(|name| (name, "this never returns a nil interface")));
                format!("{} never returns a nil interface", callee.name())
            }
            _ => continue,
        };
        let outcome = test.comparison.operator() == Some(TokenKind::NotEq);
        let report = pass.report(test.comparison, format!("this is always {outcome}: {cause}"));
        for (place, message) in places {
            report.related(place, message);
        }
        // golangci-lint has a second issue where the value comes from.
        pass.report(test.source, cause).peer_only();
    }
}
