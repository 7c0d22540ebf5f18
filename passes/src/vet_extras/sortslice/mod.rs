#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::types::is_slice;

/// The `sortslice` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("sortslice", include_str!("doc.md"))
        .opt_in()
        .on_calls_to(&["sort.Slice", "sort.SliceIsSorted", "sort.SliceStable"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some((argument, ty)) = call.args().next().and_then(|it| Some((it, it.ty()?))) else {
        return;
    };
    let (ty, can_be_edited) = match ty.kind() {
        TypeKind::Tuple(results) => (results.first().copied().unwrap_or(ty), false),
        _ => (ty, true),
    };
    if is_slice(ty) || ty.is_incomplete() || ty.is_type_param() || ty.as_interface().is_some() {
        return;
    }
    let report = pass.report(call, format!("{} panics, because {ty} is not a slice", call.fun()));
    if let Some(fix) = fix(argument, ty).filter(|_| can_be_edited) {
        report.fix(fix);
    }
}

fn fix<'a>(argument: Node<'a>, ty: Type<'a>) -> Option<Fix> {
    let append = |title, suffix| match argument.kind() {
        NodeKind::StarExpr | NodeKind::UnaryExpr => Fix::new(title)
            .replace(argument.before(), "(")
            .replace(argument.after(), format!("){suffix}")),
        _ => Fix::new(title).replace(argument.after(), suffix),
    };
    match ty.underlying().kind() {
        TypeKind::Array(..) if argument.is_addressable() => Some(append("Slice the array", "[:]")),
        TypeKind::Pointer(base) if matches!(base.underlying().kind(), TypeKind::Array(..)) => {
            Some(append("Slice the array", "[:]"))
        }
        TypeKind::Pointer(base) if is_slice(base) => Some(match argument.cast::<UnaryExpr>() {
            Some(address) if address.operator() == Some(TokenKind::And) => {
                Fix::new("Pass the slice itself").replace(argument, address.operand().source_text())
            }
            _ => Fix::new("Dereference the pointer").replace(argument.before(), "*"),
        }),
        TypeKind::Func(signature)
            if (signature.params().len(), signature.results().len()) == (0, 1) =>
        {
            signature.results().all(|it| is_slice(it.ty)).then(|| append("Call the function", "()"))
        }
        _ => None,
    }
}
