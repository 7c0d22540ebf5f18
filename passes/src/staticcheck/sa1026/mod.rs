#![doc = include_str!("doc.md")]

mod json;
mod xml;

use std::hash::{Hash, Hasher};

use gosift_engine::prelude::*;

use crate::shared::arguments::check_type;
use crate::shared::origins;
use crate::shared::type_walk::TypeWalk;

/// The `SA1026` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1026", include_str!("doc.md"))
        .with_alias("unmarshalable")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(
            &[
                "encoding/json.Marshal",
                "encoding/json.MarshalIndent",
                "(*encoding/json.Encoder).Encode",
            ],
            |pass, call| run(pass, call, "JSON", json::expand),
        )
        .on_calls_to(
            &[
                "encoding/xml.Marshal",
                "encoding/xml.MarshalIndent",
                "(*encoding/xml.Encoder).Encode",
            ],
            |pass, call| run(pass, call, "XML", xml::expand),
        )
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
    fn has_method(self, name: &str) -> bool {
        let has = |ty: Type<'_>| ty.method(name).is_some();
        has(self.ty) || (self.is_addressable && has(self.ty.pointer_to()))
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
type Expand = for<'a> fn(Part<'a>, &mut TypeWalk<Part<'a>>) -> Result<(), Part<'a>>;

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>, format: &str, expand: Expand) {
    check_type(pass, call, 0, |ty| {
        let part = unsupported_part(ty, expand)?;
        let place = part.field.map(|field| format!(", in the field {}", field.name()));
        Some(format!("{format} cannot encode {}{}", part.ty, place.unwrap_or_default()))
    });
}

fn unsupported_part(ty: Type<'_>, expand: Expand) -> Option<Part<'_>> {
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
