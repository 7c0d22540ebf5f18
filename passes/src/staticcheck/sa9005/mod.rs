#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::check_type;
use crate::shared::marshalers::{
    FROM_JSON, FROM_XML, JSON_ENCODERS, Methods, TO_XML, XML_ENCODERS, has_any, to_json,
};
use crate::shared::origins;
use crate::shared::type_walk::TypeWalk;

/// The `SA9005` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9005", include_str!("doc.md"))
        .with_alias("emptymarshal")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(JSON_ENCODERS, |pass, call| run(pass, call, 0, to_json(call)))
        .on_calls_to(XML_ENCODERS, |pass, call| run(pass, call, 0, TO_XML))
        .on_calls_to(&["encoding/json.Unmarshal"], |pass, call| run(pass, call, 1, FROM_JSON))
        .on_calls_to(&["(*encoding/json.Decoder).Decode"], |pass, call| {
            run(pass, call, 0, FROM_JSON)
        })
        .on_calls_to(&["encoding/xml.Unmarshal"], |pass, call| run(pass, call, 1, FROM_XML))
        .on_calls_to(&["(*encoding/xml.Decoder).Decode"], |pass, call| run(pass, call, 0, FROM_XML))
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>, position: usize, methods: Methods) {
    let file = pass.file();
    check_type(pass, call, position, |ty| {
        let target = ty.pointee().unwrap_or(ty);
        let is_skipped = target.as_struct().is_some_and(|it| it.fields().len() > 0)
            && hides_all_fields(target)
            && !has_any(ty, methods);
        (is_skipped && !file.is_generated()).then(|| {
            let method = methods[0];
            format!("all data of {ty} is skipped: it has no exported field and no {method} method")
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
