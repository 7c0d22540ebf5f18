//! The test harness, which must fail on anything missing or extra.

use std::fmt;

use expect_test::expect;
use gosift_engine::Suite;
use gosift_engine::prelude::*;
use gosift_engine::testing::{Fixture, check};
use serde::{Deserialize, Serialize};

use crate::{Note, named};

fn mismatches(analyzer: Analyzer, text: &str) -> String {
    let outcome = Fixture::from_text(text).unwrap().check(Suite::new([analyzer]).unwrap());
    format!("{}\n", outcome.unwrap_err())
}

fn literals() -> Analyzer {
    named("a").on_basic_lit(|pass, literal| {
        pass.report(literal, format!("literal {}", literal.source_text()));
    })
}

#[test]
fn findings_must_match_one_for_one() {
    let code = r#"package p
var _ = 1
var _ int // want "literal"
var _ = 2 // want "literal 3"
var _ = 4 + 5 // want "literal"
var _ = 6 // want "literal" "literal"
var _ = 7 + 8 // want `8` "literal 7"
var _ = x
"#;
    expect![[r#"
        a.go:2: unexpected finding: literal 1
        a.go:4: unexpected finding: literal 2
        a.go:5: unexpected finding: literal 5
        a.go:8: unexpected finding: undefined: x
        a.go:3: no finding matches `literal`
        a.go:4: no finding matches `literal 3`
        a.go:6: no finding matches `literal`
    "#]]
    .assert_eq(&mismatches(literals(), code));
}

#[test]
fn a_wide_pattern_leaves_a_finding_to_the_one_that_needs_it() {
    check(literals(), "package p\nvar _ = 1 + 2 // want `literal` `literal 1`\n");
}

#[test]
fn a_malformed_comment_is_a_mismatch() {
    let code = "package p\n// want literal\n// want 3\n// want \"\\q\"\n";
    expect![[r#"
        a.go:2: malformed want comment: a pattern is missing
        a.go:3: malformed want comment: expected a quoted pattern, found 3
        a.go:4: malformed want comment: bad escape in "\q"
    "#]]
    .assert_eq(&mismatches(literals(), code));
    let unclosed = mismatches(literals(), "package p\n// want `(`\n");
    assert!(unclosed.starts_with("a.go:2: malformed want comment: regex"), "{unclosed}");
}

#[test]
fn facts_must_match_too() {
    let analyzer = named("a").exports::<Note>().on_package(|pass, package| {
        pass.export_package_fact(Note("whole".to_owned()));
        for member in package.members().into_iter().filter(|member| member.is_exported()) {
            pass.export_fact(member, Note("part".to_owned()));
        }
    });
    let code = "package p\nvar A int\nvar b int // want b:`part`\nvar C int // want `part`\n\
        var D int // want D:`part`\n";
    expect![[r#"
        a.go:2: unexpected fact about A: part
        a.go:4: unexpected fact about C: part
        a.go:1: unexpected fact about package: whole
        a.go:3: no fact about b matches `part`
        a.go:4: no finding matches `part`
    "#]]
    .assert_eq(&mismatches(analyzer, code));
}

#[test]
fn a_fact_must_survive_serialization() {
    #[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
    struct Lossy(#[serde(skip)] u8, u8);
    impl Fact for Lossy {}
    impl fmt::Display for Lossy {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("lossy")
        }
    }
    let analyzer = named("a").derives(|object| object.is_function(), |_, _| Some(Lossy(1, 1)));
    expect![[r#"
        a.go:2: unexpected fact about f: a fact that changes when it is serialized
        a.go:2: no fact about f matches `lossy`
    "#]]
    .assert_eq(&mismatches(analyzer, "package p\nfunc f() {} // want f:`lossy`\n"));
}

#[test]
fn fixes_must_give_the_golden_file() {
    let zero = || {
        named("a").on_basic_lit(|pass, literal| {
            pass.report(literal, "literal").fix(Fix::new("Zero").replace(literal, "0"));
        })
    };
    let code = "package p\nvar _ = 1 // want `literal`\n";
    check(zero(), &format!("{code}-- a.go.golden --\n{}", code.replace('1', "0")));
    expect![[r#"
        a.go.golden is missing; the fixes give:
        package p
        var _ = 0 // want `literal`

    "#]]
    .assert_eq(&mismatches(zero(), code));
    expect![[r#"
        a.go.golden differs from what the fixes give:
        package p
        var _ = 0 // want `literal`

    "#]]
    .assert_eq(&mismatches(zero(), &format!("{code}-- a.go.golden --\n{code}")));
    let unfixed = mismatches(literals(), &format!("{code}-- a.go.golden --\npackage p\n"));
    assert!(unfixed.starts_with("a.go.golden differs"), "{unfixed}");

    let overlapping = named("a").on_basic_lit(|pass, literal| {
        pass.report(literal, "literal").fix(Fix::new("Both").replace(literal, "0").remove(literal));
    });
    expect![[r#"
        a.go:2: the edits of fixes overlap
    "#]]
    .assert_eq(&mismatches(overlapping, code));
}

#[test]
#[should_panic(expected = "a.go:2: unexpected finding: literal 1")]
fn check_panics_with_the_mismatches() {
    check(literals(), "package p\nvar _ = 1\n");
}

#[test]
fn a_fixture_stays_inside_its_folder() {
    let error = Fixture::from_text("-- ../a.go --\npackage p\n").unwrap_err();
    assert_eq!(error.to_string(), r#"the file name "../a.go" leads out of the fixture"#);
}
