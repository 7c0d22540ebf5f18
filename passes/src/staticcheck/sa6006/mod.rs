#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::argument;
use crate::shared::expressions::converted;
use crate::shared::removal::{has_bare_literal, is_qualified};
use crate::shared::types::is_bytes;

/// The `SA6006` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA6006", include_str!("doc.md"))
        .with_alias("writebytes")
        .in_group("staticcheck")
        .on_calls_to(&["io.WriteString"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    if let (Some(writer), Some(text)) = (argument(call, 0), argument(call, 1))
        && let Some(bytes) = converted(text.unparen())
        && let Some(ty) = bytes.ty().filter(|&ty| is_bytes(ty) && !ty.is_type_param())
    {
        let byte = pass.types().basic(Basic::Uint8);
        let report =
            pass.report(call, format!("Write takes {bytes} without this copy into a string"));
        if matches!(writer.kind(), NodeKind::Ident | NodeKind::SelectorExpr | NodeKind::CallExpr)
            && !writer.is_nil()
            && is_qualified(call)
            && !has_bare_literal(writer)
            && ty.is_assignable_to(byte.slice_of())
        {
            let text = format!("{}.Write({})", writer.source_text(), bytes.source_text());
            report.fix(Fix::new("Call Write").replace(call, text));
        }
    }
}
