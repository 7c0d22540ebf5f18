#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::converted;
use crate::shared::locals::local_variable;
use crate::shared::origins;
use crate::shared::types::is_bytes;
use crate::ssa::{Op, Value};

/// The `SA6001` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA6001", include_str!("doc.md"))
        .with_alias("byteskey")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_nodes_where(&[NodeKind::IndexExpr], |node| variable_key(node).is_some(), run)
}

/// The key of a map lookup, if it is a local string variable.
fn variable_key(element: Node<'_>) -> Option<Node<'_>> {
    element
        .category()
        .filter(|&it| it == Category::MapElement && element.role() != Role::Targets)?;
    let key = element.child(Role::Indices)?;
    let is_string = matches!(local_variable(key)?.ty()?.kind(), TypeKind::Basic(Basic::String));
    is_string.then_some(key)
}

fn run<'a>(pass: &mut Pass<'a>, element: Node<'a>) {
    let Some(key) = variable_key(element) else { return };
    let conversion = origins::trace(pass, key, |origin| {
        origin.expr().filter(|&node| converted(node).and_then(Node::ty).is_some_and(is_bytes))
    });
    let Some(conversion) = conversion else { return };
    let function = origins::function_of(pass, conversion);
    let Some(text) = function.value_of(conversion) else { return };
    // The first lookup reports for all.
    if text.users().next().map(Value::node) == Some(element)
        && text.users().all(|user| matches!(user.op(), Op::Lookup { .. }))
    {
        let message = "this copies the bytes only to look them up; a conversion inside the \
             brackets would not";
        pass.report(conversion, message);
    }
}
