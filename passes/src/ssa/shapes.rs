//! What operations see in a type. For a type parameter that is what its types have in common.

use gosift_engine::prelude::*;

use crate::shared::types::may_be;

/// The underlying type, or that of any one type of a type parameter: the type checker has made
/// sure that they agree as far as the operation at hand can tell.
pub(super) fn shape(ty: Type<'_>) -> Type<'_> {
    ty.core().or_else(|| Some(ty.terms()?.first()?.ty.underlying())).unwrap_or(ty)
}

/// Whether the elements lie, or may lie, in the value itself rather than behind a pointer.
pub(super) fn holds_array(ty: Type<'_>) -> bool {
    may_be(ty, |ty| matches!(ty.underlying().kind(), TypeKind::Array(..)))
}

pub(super) fn pointee(ty: Type<'_>) -> Option<Type<'_>> {
    ty.core()?.pointee()
}

pub(super) fn field_type(ty: Type<'_>, index: usize) -> Option<Type<'_>> {
    shape(ty).as_struct()?.field(index)?.ty()
}

pub(super) fn tuple_part(ty: Type<'_>, index: usize) -> Option<Type<'_>> {
    if let TypeKind::Tuple(parts) = ty.kind() { parts.get(index).copied() } else { None }
}

/// Whether the underlying type passes, or that of each type of a type parameter does. An incomplete
/// type passes.
pub(super) fn each<'a>(ty: Type<'a>, test: impl Fn(Type<'a>) -> bool) -> bool {
    match ty.is_type_param() {
        _ if ty.is_incomplete() => true,
        true => ty.terms().is_some_and(|terms| terms.iter().all(|term| test(term.ty.underlying()))),
        false => test(ty.underlying()),
    }
}

pub(super) fn is(ty: Type<'_>, class: fn(Basic) -> bool) -> bool {
    each(ty, |ty| ty.as_basic().is_some_and(class))
}

pub(super) fn is_numeric(basic: Basic) -> bool {
    basic.is_integer() || basic.is_float() || basic.is_complex()
}
