#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::check_type;
use crate::shared::origins;
use crate::shared::type_walk::TypeWalk;

/// The `SA1003` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1003", include_str!("doc.md"))
        .with_alias("binarywrite")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["encoding/binary.Write"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let has_bool = pass.file().go_version() >= 8;
    check_type(pass, call, 2, |ty| {
        let part = unsized_part(ty, has_bool)?;
        Some(format!("binary.Write fails on this value, because {part} has no fixed encoding"))
    });
}

fn unsized_part(ty: Type<'_>, has_bool: bool) -> Option<Type<'_>> {
    let ty = ty.pointee().unwrap_or(ty);
    let ty = if let TypeKind::Slice(element) = ty.underlying().kind() { element } else { ty };
    let mut walk = TypeWalk::new(ty);
    while let Some(ty) = walk.pop() {
        match ty.underlying().kind() {
            TypeKind::Basic(Basic::Bool) if has_bool => {}
            TypeKind::Basic(Basic::Int | Basic::Uint | Basic::Uintptr) => return Some(ty),
            TypeKind::Basic(basic)
                if basic.is_integer() || basic.is_float() || basic.is_complex() => {}
            TypeKind::Interface(_) | TypeKind::Param(_) | TypeKind::Unknown => {}
            TypeKind::Array(_, element) => walk.push(element),
            TypeKind::Struct(fields) => walk.push_fields(fields),
            _ => return Some(ty),
        }
    }
    None
}
