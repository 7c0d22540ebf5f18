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
    check(
        "return 1",
        "return 1 /* one */",
        expect![[r#"
        parsed base.Idle: it was edited; stopped here, as only comments or layout differ
        spared 3
    "#]],
    );
}

#[test]
fn a_body_stops_at_its_fact() {
    check(
        "panic(1)",
        "panic(2)",
        expect![[r#"
        checked base.Do: it was edited; stopped here, as its type is the same
        derived the risky fact of base.Do: it was checked again; stopped here, as the fact is the same
        ran risky on base.Do: it was checked again
        spared 3
    "#]],
    );
}

#[test]
fn a_fact_spreads_to_its_readers() {
    check(
        "panic(1)",
        "",
        expect![[r#"
        checked base.Do: it was edited; stopped here, as its type is the same
        derived the risky fact of base.Do: it was checked again
        derived the risky fact of mid.Do: the risky fact of base.Do changed
        ran risky on mid.Do: the risky fact of base.Do changed
        ran risky on app.run: the risky fact of mid.Do changed
        spared 1
    "#]],
    );
}

#[test]
fn a_type_spreads_to_its_users() {
    check(
        "N int",
        "N, M int",
        expect![[r#"
        resolved base.T: it was edited
        checked base.T: it was edited
        checked other.get: the type of base.T changed; stopped here, as its type is the same
        spared 2
    "#]],
    );
}
