#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::statement_of;
use crate::shared::locals::local_variable;
use crate::shared::origins::{self, settled};
use crate::shared::types::is_bytes;
use crate::ssa::{Function, Op, Value};

/// The `SA1023` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1023", include_str!("doc.md"))
        .with_alias("writermodifies")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_nodes_where(&[NodeKind::FuncDecl], may_modify, run)
}

fn may_modify(node: Node<'_>) -> bool {
    let Some(method) = node.cast::<FuncDecl>() else { return false };
    method.name().identifier() == Some("Write")
        && method.receiver().is_some()
        && method.name().object().and_then(Object::signature).is_some_and(is_writer)
        && node.descendants().filter_map(modified_slice).any(|it| local_variable(it).is_some())
}

fn is_writer(signature: Signature<'_>) -> bool {
    let (mut params, mut results) = (signature.params(), signature.results());
    (params.len(), results.len()) == (1, 2)
        && !signature.is_variadic()
        && params.all(|it| matches!(it.ty.kind(), TypeKind::Slice(_)) && is_bytes(it.ty))
        && results.next().is_some_and(|it| matches!(it.ty.kind(), TypeKind::Basic(Basic::Int)))
        && results.all(|it| it.ty.is_error())
}

/// The slice that a node appends to, or whose element it assigns or takes the address of.
fn modified_slice(node: Node<'_>) -> Option<Node<'_>> {
    let element = match Shape::of(node) {
        Shape::CallExpr(call) if call.fun().builtin() == Some(Builtin::Append) => {
            return call.args().next();
        }
        Shape::IncDecStmt(step) => step.operand(),
        Shape::UnaryExpr(address) if node.operator() == Some(TokenKind::And) => address.operand(),
        _ if node.role() == Role::Targets => node,
        _ => return None,
    };
    Some(element.unparen().cast::<IndexExpr>()?.operand())
}

fn run<'a>(pass: &mut Pass<'a>, method: Node<'a>) {
    for value in pass.result::<Function>(method).values() {
        match value.op() {
            Op::Store { address, .. } if is_element_of_parameter(address) => {
                pass.report(
                    statement_of(value.node()),
                    "Write must not change the slice that it is given",
                );
            }
            Op::Builtin { builtin: Builtin::Append, args, .. }
                if args.get(0).is_some_and(is_parameter) =>
            {
                pass.report(
                    value.node(),
                    "this may overwrite the caller's bytes beyond the slice that Write is given",
                );
            }
            _ => {}
        }
    }
}

fn is_parameter(slice: Value<'_, '_>) -> bool {
    let Op::Param { variable, .. } = settled(slice).op() else { return false };
    variable.kind() == ObjectKind::Param
}

fn is_element_of_parameter(address: Value<'_, '_>) -> bool {
    matches!(address.op(), Op::IndexAddr { base, .. } if is_parameter(base))
}
