#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `errorsas` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("errorsas", include_str!("doc.md"))
        .in_group("vet")
        .on_calls_to(&["errors.As"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(target) = call.args().nth(1) else { return };
    let Some(ty) = target.ty().filter(|&ty| !ty.is_incomplete() && !may_be_anything(ty)) else {
        return;
    };
    let mistake = match ty.pointee() {
        Some(base) if base.is_error() => "every error matches a target of type *error".to_owned(),
        Some(base)
            if base.as_interface().is_some()
                || base.is_type_param()
                || base.implements(pass.types().error()) =>
        {
            return;
        }
        Some(base) => format!("{target} points to {base}, which is not an error or an interface"),
        None => format!("the target must be a pointer, but {target} has type {ty}"),
    };
    // The tests of errors.As misuse it on purpose.
    if !matches!(pass.package().path(), "errors" | "errors_test") {
        pass.report(call, format!("in errors.As, {mistake}"));
    }
}

fn may_be_anything(ty: Type<'_>) -> bool {
    let bound = if let TypeKind::Param(param) = ty.kind() { param.constraint() } else { ty };
    bound.as_interface().is_some_and(|interface| interface.is_empty())
}
