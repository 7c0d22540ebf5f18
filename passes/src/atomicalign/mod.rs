#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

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

/// How far a chain of selectors leads into the variable or allocation that holds its field. Only
/// the start of those is sure to be aligned.
pub(crate) fn offset_in_variable(mut node: Node<'_>) -> Option<u64> {
    let mut total = 0u64;
    while let (Some(selector), Some(selection)) = (node.cast::<SelectorExpr>(), node.selection()) {
        let (mut ty, mut offset) = (selection.receiver, 0u64);
        for index in selection.path.into_iter().chain(selection.object.field_index()) {
            if let Some(base) = ty.pointee() {
                (ty, offset) = (base, 0);
            }
            let fields = ty.as_struct()?;
            offset = offset.checked_add(fields.offset(index)?)?;
            ty = fields.field(index)?.ty()?;
        }
        total = total.checked_add(offset)?;
        if selection.is_indirect {
            break;
        }
        node = selector.operand().unparen();
    }
    Some(total)
}
