#![doc = include_str!("doc.md")]

mod json;
mod xml;

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::arguments::check_type;
use super::origins;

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

/// An invalid generic type can expand for ever.
const MOST_TYPES: usize = 20_000;

/// A part of the value that the encoder gets to.
#[derive(Clone, Copy)]
struct Part<'a> {
    ty: Type<'a>,
    /// The encoder can then call the methods of its pointer.
    is_addressable: bool,
    /// The innermost field that it is in.
    field: Option<Object<'a>>,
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
type Expand = for<'a> fn(Part<'a>, &mut Vec<Part<'a>>) -> Result<(), Part<'a>>;

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>, format: &str, expand: Expand) {
    check_type(pass, call, 0, |ty| {
        let part = unsupported_part(ty, expand)?;
        let place = part.field.map(|field| format!(", in the field {}", field.name()));
        Some(format!("{format} cannot encode {}{}", part.ty, place.unwrap_or_default()))
    });
}

fn unsupported_part(ty: Type<'_>, expand: Expand) -> Option<Part<'_>> {
    let mut pending = vec![Part { ty, is_addressable: false, field: None }];
    let mut seen = FxHashSet::default();
    while let Some(part) = pending.pop().filter(|_| seen.len() < MOST_TYPES) {
        if part.ty.as_basic().is_none()
            && seen.insert((part.ty, part.is_addressable))
            && let Err(part) = expand(part, &mut pending)
        {
            return Some(part).filter(|part| !part.ty.is_incomplete());
        }
    }
    None
}
