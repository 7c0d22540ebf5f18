#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{callee_name, check_int};
use crate::shared::origins;

/// The `SA1030` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1030", include_str!("doc.md"))
        .with_alias("strconvargs")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(CALLEES, run)
}

const CALLEES: &[&str] = &[
    "strconv.AppendFloat",
    "strconv.AppendInt",
    "strconv.AppendUint",
    "strconv.FormatComplex",
    "strconv.FormatFloat",
    "strconv.FormatInt",
    "strconv.FormatUint",
    "strconv.ParseComplex",
    "strconv.ParseFloat",
    "strconv.ParseInt",
    "strconv.ParseUint",
];

/// What a parameter takes, in words and as a test.
type Rule = (&'static str, fn(i128) -> bool);

const BASE: Rule = ("a base from 2 to 36", |base| matches!(base, 2..=36));
const BASE_OR_ZERO: Rule = ("a base from 2 to 36, or 0", |base| matches!(base, 0 | 2..=36));
const INT_SIZE: Rule = ("a bit size from 0 to 64", |size| matches!(size, 0..=64));
const FLOAT_SIZE: Rule = ("a bit size of 32 or 64", |size| matches!(size, 32 | 64));
const COMPLEX_SIZE: Rule = ("a bit size of 64 or 128", |size| matches!(size, 64 | 128));
const FORMAT: Rule = ("one of the formats b, e, E, f, g, G, x and X", |format| {
    b"beEfgGxX".map(i128::from).contains(&format)
});

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let name = callee_name(call);
    let rules: &[(usize, Rule)] = match name {
        "ParseInt" | "ParseUint" => &[(1, BASE_OR_ZERO), (2, INT_SIZE)],
        "ParseFloat" => &[(1, FLOAT_SIZE)],
        "ParseComplex" => &[(1, COMPLEX_SIZE)],
        "FormatInt" | "FormatUint" => &[(1, BASE)],
        "FormatFloat" => &[(1, FORMAT), (3, FLOAT_SIZE)],
        "FormatComplex" => &[(1, FORMAT), (3, COMPLEX_SIZE)],
        "AppendInt" | "AppendUint" => &[(2, BASE)],
        "AppendFloat" => &[(2, FORMAT), (4, FLOAT_SIZE)],
        _ => &[],
    };
    for &(index, (wanted, allows)) in rules {
        check_int(pass, call, index, |value| {
            (!allows(value)).then(|| format!("{name} takes {wanted}"))
        });
    }
}
