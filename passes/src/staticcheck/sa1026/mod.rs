#![doc = include_str!("doc.md")]

mod json;
mod xml;

use std::hash::{Hash, Hasher};

use gosift_engine::prelude::*;

use crate::shared::arguments::check_type;
use crate::shared::marshalers::{JSON_ENCODERS, Methods, XML_ENCODERS, has_any, to_json};
use crate::shared::origins;
use crate::shared::type_walk::TypeWalk;

/// The `SA1026` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1026", include_str!("doc.md"))
        .with_alias("unmarshalable")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(JSON_ENCODERS, |pass, call| {
            let methods = to_json(call);
            run(pass, call, "JSON", &|part, pending| json::expand(part, methods, pending));
        })
        .on_calls_to(XML_ENCODERS, |pass, call| run(pass, call, "XML", &xml::expand))
}

/// A part of the value that the encoder gets to.
#[derive(Clone, Copy)]
struct Part<'a> {
    ty: Type<'a>,
    /// The encoder can then call the methods of its pointer.
    is_addressable: bool,
    /// The innermost field that it is in.
    field: Option<Object<'a>>,
}

/// The field only says where a part was met, and does not make it another part.
impl PartialEq for Part<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.ty, self.is_addressable) == (other.ty, other.is_addressable)
    }
}

impl Eq for Part<'_> {}

impl Hash for Part<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.ty, self.is_addressable).hash(state);
    }
}

impl<'a> Part<'a> {
    fn has_any(self, methods: Methods) -> bool {
        has_any(self.ty, methods) || (self.is_addressable && has_any(self.ty.pointer_to(), methods))
    }

    /// What a pointer points to, or an element of a slice or array.
    fn inner(self) -> Option<Self> {
        match self.ty.underlying().kind() {
            TypeKind::Pointer(ty) | TypeKind::Slice(ty) => {
                Some(Self { ty, is_addressable: true, ..self })
            }
            TypeKind::Array(_, ty) => Some(Self { ty, ..self }),
            _ => None,
        }
    }

    fn fields(self) -> impl Iterator<Item = (Object<'a>, Self)> {
        let fields = self.ty.as_struct().into_iter().flat_map(|it| it.fields());
        fields.filter_map(move |field| {
            Some((field, Self { ty: field.ty()?, field: Some(field), ..self }))
        })
    }

    /// The struct whose fields it would promote if it were embedded.
    fn embeddable(self) -> Option<Self> {
        let base = if self.ty.pointee().is_some() { self.inner()? } else { self };
        base.ty.as_struct().map(|_| base)
    }
}

/// Adds what the encoder goes on to from a part, or gives a part that it fails on.
type Expand<'e, 'a> = &'e dyn Fn(Part<'a>, &mut TypeWalk<Part<'a>>) -> Result<(), Part<'a>>;

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>, format: &str, expand: Expand<'_, 'a>) {
    check_type(pass, call, 0, |ty| {
        let part = unsupported_part(ty, expand)?;
        let place = part.field.map(|field| format!(", in the field {}", field.name()));
        Some(format!("{format} cannot encode {}{}", part.ty, place.unwrap_or_default()))
    });
}

fn unsupported_part<'a>(ty: Type<'a>, expand: Expand<'_, 'a>) -> Option<Part<'a>> {
    let mut walk = TypeWalk::new(Part { ty, is_addressable: false, field: None });
    while let Some(part) = walk.pop() {
        if part.ty.as_basic().is_none()
            && let Err(part) = expand(part, &mut walk)
        {
            return Some(part).filter(|part| !part.ty.is_incomplete());
        }
    }
    None
}
