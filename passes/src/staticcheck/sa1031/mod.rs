#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::argument;
use crate::shared::origins::{self, settled};
use crate::ssa::{Op, Value};

/// The `SA1031` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1031", include_str!("doc.md"))
        .with_alias("encodeoverlap")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(CALLEES, run)
}

const CALLEES: &[&str] = &[
    "encoding/ascii85.Encode",
    "encoding/hex.Encode",
    "(*encoding/base32.Encoding).Encode",
    "(*encoding/base64.Encoding).Encode",
];

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let (Some(output), Some(input)) = (argument(call, 0), argument(call, 1)) else { return };
    if !is_of_variable(output) || !is_of_variable(input) {
        return;
    }
    let function = origins::function_of(pass, output);
    if let (Some(to), Some(from)) = (function.value_of(output), function.value_of(input))
        && start_together(settled(to), settled(from))
    {
        pass.report(
            output,
            "the output starts where the input does, and overwrites it before it is read",
        );
    }
}

fn is_of_variable(node: Node<'_>) -> bool {
    let whole = node.unparen().cast::<SliceExpr>().map_or(node, |slice| slice.operand());
    whole.unparen().object().is_some_and(Object::is_variable)
}

fn start_together<'f, 'a>(a: Value<'f, 'a>, b: Value<'f, 'a>) -> bool {
    let same = |a: Value<'f, 'a>, b: Value<'f, 'a>| match (a.op(), b.op()) {
        (Op::Const { value: a, .. }, Op::Const { value: b, .. }) => a == b,
        (Op::Global { variable: a, .. }, Op::Global { variable: b, .. }) => a == b,
        _ => settled(a) == settled(b),
    };
    match (a.op(), b.op()) {
        (Op::Slice { base: a, low: a_low, .. }, Op::Slice { base: b, low: b_low, .. }) => {
            same(a, b) && a_low.zip(b_low).map_or(a_low == b_low, |(a, b)| same(a, b))
        }
        _ => a == b && a.constant().is_none(),
    }
}
