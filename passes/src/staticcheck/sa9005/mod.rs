#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::check_type;
use crate::shared::origins;
use crate::shared::type_walk::TypeWalk;

/// The `SA9005` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9005", include_str!("doc.md"))
        .with_alias("emptymarshal")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(
            &[
                "encoding/json.Marshal",
                "encoding/json.MarshalIndent",
                "(*encoding/json.Encoder).Encode",
            ],
            |pass, call| run(pass, call, 0, ["MarshalJSON", "MarshalText"]),
        )
        .on_calls_to(
            &[
                "encoding/xml.Marshal",
                "encoding/xml.MarshalIndent",
                "(*encoding/xml.Encoder).Encode",
            ],
            |pass, call| run(pass, call, 0, ["MarshalXML", "MarshalText"]),
        )
        .on_calls_to(&["encoding/json.Unmarshal"], |pass, call| run(pass, call, 1, FROM_JSON))
        .on_calls_to(&["(*encoding/json.Decoder).Decode"], |pass, call| {
            run(pass, call, 0, FROM_JSON)
        })
        .on_calls_to(&["encoding/xml.Unmarshal"], |pass, call| run(pass, call, 1, FROM_XML))
        .on_calls_to(&["(*encoding/xml.Decoder).Decode"], |pass, call| run(pass, call, 0, FROM_XML))
}

const FROM_JSON: [&str; 2] = ["UnmarshalJSON", "UnmarshalText"];
const FROM_XML: [&str; 2] = ["UnmarshalXML", "UnmarshalText"];

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>, position: usize, methods: [&str; 2]) {
    let file = pass.file();
    check_type(pass, call, position, |ty| {
        let target = ty.pointee().unwrap_or(ty);
        let is_skipped = target.as_struct().is_some_and(|it| it.fields().len() > 0)
            && hides_all_fields(target)
            && methods.iter().all(|name| ty.method(name).is_none());
        (is_skipped && !file.is_generated()).then(|| {
            format!(
                "{target} has no exported field, and {ty} no {} method, so all its data is skipped",
                methods[0]
            )
        })
    });
}

/// The fields of an embedded struct stand in its place.
fn hides_all_fields(ty: Type<'_>) -> bool {
    let mut walk = TypeWalk::new(ty);
    while let Some(ty) = walk.pop() {
        for field in ty.as_struct().into_iter().flat_map(|it| it.fields()) {
            match field.ty().filter(|_| field.is_embedded()).map(Type::without_pointer) {
                Some(inner) if inner.is_incomplete() => return false,
                Some(inner) if inner.as_struct().is_some() => walk.push(inner),
                _ if field.is_exported() => return false,
                _ => {}
            }
        }
    }
    !walk.is_cut_short()
}
