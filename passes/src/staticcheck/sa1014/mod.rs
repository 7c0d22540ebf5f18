#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{callee_name, check_type};
use crate::shared::origins;

/// The `SA1014` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1014", include_str!("doc.md"))
        .with_alias("unmarshalvalue")
        .in_group("staticcheck")
        .yields_to("unmarshal")
        .requires(origins::analyzer)
        .on_calls_to(CALLEES, run)
}

const CALLEES: &[&str] = &[
    "encoding/json.Unmarshal",
    "encoding/xml.Unmarshal",
    "(*encoding/json.Decoder).Decode",
    "(*encoding/xml.Decoder).Decode",
    "(*encoding/xml.Decoder).DecodeElement",
];

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let name = callee_name(call);
    check_type(pass, call, usize::from(name == "Unmarshal"), |ty| {
        (ty.pointee().is_none() && !ty.is_type_param())
            .then(|| format!("{name} needs a pointer to fill, not {ty}"))
    });
}
