//! Which types each verb takes, as leniently as staticcheck judges it.

use gosift_engine::prelude::*;

use crate::shared::format_methods::{has_text, may_format_itself};
use crate::shared::type_walk::TypeWalk;

const FOR_INTEGERS: &str = "*bcdoOqUxX";
const FOR_FLOATS: &str = "beEfFgGxX";
const FOR_STRINGS: &str = "qsxX";
const FOR_POINTERS: &str = "bdoOpxX";

/// A verb that fmt does not know may mean something to a `Formatter`.
pub(super) fn takes_anything(verb: char) -> bool {
    !"*bcdeEfFgGoOpqstUxX".contains(verb)
}

/// The verb `*` stands for a width or precision.
pub(super) fn takes(verb: char, ty: Type<'_>) -> bool {
    let kind = ty.underlying().kind();
    let first = match kind {
        TypeKind::Basic(basic) if takes_basic(verb, basic) => return true,
        _ if verb == '*' => return ty.is_type_param(),
        _ if prints_itself(verb, ty) => return true,
        _ if verb == 'p' => return ty.has_nil(),
        // Only the outermost pointer is followed.
        TypeKind::Pointer(base) => match base.underlying().kind() {
            TypeKind::Basic(_) if FOR_POINTERS.contains(verb) => return true,
            TypeKind::Pointer(_)
            | TypeKind::Interface(_)
            | TypeKind::Chan(..)
            | TypeKind::Func(_) => ty,
            _ => base,
        },
        _ => ty,
    };
    let mut walk = TypeWalk::new(first);
    if first != ty {
        walk.exclude(ty);
    }
    while let Some(ty) = walk.pop() {
        if !prints_itself(verb, ty) && !takes_shape(verb, ty, &mut walk) {
            return false;
        }
    }
    true
}

fn prints_itself(verb: char, ty: Type<'_>) -> bool {
    ty.is_type_param() || (FOR_STRINGS.contains(verb) && has_text(ty)) || may_format_itself(ty)
}

/// Judges the type itself, and adds to `parts` what fmt would go on to print.
fn takes_shape<'a>(verb: char, ty: Type<'a>, parts: &mut TypeWalk<Type<'a>>) -> bool {
    match ty.underlying().kind() {
        TypeKind::Basic(basic) => return takes_basic(verb, basic),
        TypeKind::Slice(element) | TypeKind::Array(_, element) => {
            if !(FOR_STRINGS.contains(verb) && element.as_basic() == Some(Basic::Uint8)) {
                parts.push(element);
            }
        }
        TypeKind::Map(key, element) => parts.extend([key, element]),
        TypeKind::Struct(fields) => parts.push_fields(fields),
        _ => return FOR_POINTERS.contains(verb),
    }
    true
}

fn takes_basic(verb: char, basic: Basic) -> bool {
    let verbs = match basic {
        Basic::UnsafePointer => FOR_POINTERS,
        _ if basic.is_integer() => FOR_INTEGERS,
        _ if basic.is_string() => FOR_STRINGS,
        _ if basic.is_boolean() => "t",
        _ => FOR_FLOATS,
    };
    verbs.contains(verb)
}
