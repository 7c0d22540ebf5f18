//! What ran, why, and where it stopped.

use expect_test::{Expect, expect};

use crate::{LAYERS, builder, fixture, found, rewrite, risky};

#[track_caller]
fn check(old: &str, new: &str, expected: Expect) {
    let module = fixture(LAYERS);
    let mut host =
        builder(&module, [risky()]).explain().threads(1.try_into().unwrap()).open().unwrap();
    found(&host);
    host.take_explanation();
    rewrite(&module, "base/base.go", old, new);
    host.refresh(["base/base.go"]).unwrap();
    found(&host);
    let (explanation, edited) = (host.take_explanation(), module.dir().join("base/base.go"));
    assert_eq!(Vec::from_iter(&explanation.edits), [&edited]);
    assert!(
        explanation.steps.iter().all(|step| step.edit.as_ref() == Some(&edited)),
        "{explanation:#?}"
    );
    let steps = String::from_iter(explanation.steps.iter().map(|step| format!("{step}\n")));
    expected.assert_eq(&format!(
        "{}spared {}\n",
        steps.replace("example.com/m/", ""),
        explanation.spared_packages
    ));
}

#[test]
fn a_comment_stops_at_the_parser() {
    check("return 1", "return 1 /* one */", expect![[""]]);
}

#[test]
fn a_body_stops_at_its_fact() {
    check("panic(1)", "panic(2)", expect![[""]]);
}

#[test]
fn a_fact_spreads_to_its_readers() {
    check("panic(1)", "", expect![[""]]);
}

#[test]
fn a_type_spreads_to_its_users() {
    check("N int", "N, M int", expect![[""]]);
}
