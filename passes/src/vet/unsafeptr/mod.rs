#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `unsafeptr` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("unsafeptr", include_str!("doc.md"))
        .in_group("vet")
        .spares_standard_packages()
        .on_call_expr(|pass, call| {
            if converted(*call, Basic::Uintptr, Basic::UnsafePointer)
                .is_some_and(|it| !is_address(it))
            {
                let message = "this uintptr does not keep its target alive or in place, so the \
                     pointer may be invalid";
                pass.report(call, message);
            }
        })
        .on_star_expr(|pass, star| check_header(pass, *star, *star))
        .on_unary_expr(|pass, unary| {
            if unary.operator() == Some(TokenKind::And) {
                check_header(pass, *unary, unary.operand());
            }
        })
}

fn check_header(pass: &mut Pass<'_>, at: Node<'_>, value: Node<'_>) {
    if let Some(header) = value.ty().filter(|&ty| is_header(ty)) {
        let message = format!(
            "a {header} is valid only behind a pointer to a real slice or \
             string, not as a value of its own"
        );
        pass.report(at, message);
    }
}

fn is_header(ty: Type<'_>) -> bool {
    ty.is_named("reflect", "SliceHeader") || ty.is_named("reflect", "StringHeader")
}

/// The operand of a conversion between these underlying types.
fn converted(node: Node<'_>, from: Basic, to: Basic) -> Option<Node<'_>> {
    let call = node.cast::<CallExpr>().filter(|call| call.fun().is_type())?;
    let operand = call.args().next()?;
    (call.fun().ty()?.as_basic()? == to && operand.ty()?.as_basic()? == from).then_some(operand)
}

/// Whether a `uintptr` has one of the forms that package `unsafe` allows to become a pointer.
fn is_address(value: Node<'_>) -> bool {
    match Shape::of(value.unparen()) {
        Shape::SelectorExpr(field) => {
            let owner = field.operand().ty().map(Type::kind);
            matches!(owner, Some(TypeKind::Pointer(base)) if is_header(base))
        }
        Shape::CallExpr(call)
            if let Some(method) = call.fun().cast::<SelectorExpr>()
                && !method.is_type() =>
        {
            matches!(method.selector().identifier(), Some("Pointer" | "UnsafeAddr"))
                && method.operand().ty().is_some_and(|ty| ty.is_named("reflect", "Value"))
                && call.args().next().is_none()
        }
        _ => is_moved_pointer(value),
    }
}

/// Whether it is `uintptr(p)`, moved or rounded by amounts that are not addresses themselves.
fn is_moved_pointer(mut value: Node<'_>) -> bool {
    use TokenKind::{Add, AndNot, Sub};
    while let Some(step) = value.unparen().cast::<BinaryExpr>() {
        if !matches!(step.operator(), Some(Add | Sub | AndNot)) || is_moved_pointer(step.right()) {
            return false;
        }
        value = step.left();
    }
    converted(value.unparen(), Basic::UnsafePointer, Basic::Uintptr).is_some()
}
