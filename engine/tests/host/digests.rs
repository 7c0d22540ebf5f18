//! What the digest of a declaration covers, and what it leaves out.

use std::collections::BTreeMap;

use gosift_engine::Digests;

use crate::{builder, fixture};

fn digests_of_x(text: &str) -> Digests {
    let module = fixture(&format!("package p\ntype A int\ntype B int\n{text}\n"));
    let snapshot = builder(&module, []).open().unwrap().snapshot();
    snapshot.declaration_digests("example.com/m", "X").unwrap().unwrap()
}

/// Each differs from one of the others in a single respect.
const FORMS: &[&str] = &[
    "const X = 1",
    "const X = 2",
    "const X = 1.5",
    "const X = 1.5 + 1i",
    "const X = 1.5 + 2i",
    "const X = true",
    "const X = false",
    "const X = `a`",
    "const X = `b`",
    "const X int = 1",
    "var X int",
    "var X uint8",
    "var X byte",
    "var X A",
    "var X B",
    "var X *A",
    "var X []A",
    "var X [1]A",
    "var X [2]A",
    "var X map[A]B",
    "var X map[B]B",
    "var X map[A]A",
    "var X chan A",
    "var X <-chan A",
    "var X func()",
    "type X int",
    "type X = int",
    "type X struct{ a int }",
    "type X struct{ b int }",
    "type X struct{ a A }",
    "type X struct{ a int `t` }",
    "type X struct{ A }",
    "type X struct{ A A }",
    "type X struct{ a struct{ b, c int } }",
    "type X struct{ a struct{ b int }; c int }",
    "type X interface{ M() }",
    "type X interface{ N() }",
    "type X interface{ M(A) }",
    "type X interface{ int }",
    "type X interface{ ~int | A }",
    "type X interface{ ~int | string }",
    "type X interface{ int | string }",
    "type X[T any] int",
    "type X[U any] int",
    "type X[T comparable] int",
    "type X[T, U any] []T",
    "type X[T, U any] []U",
    "type G[T any] int\nvar X G[A]",
    "type G[T any] int\nvar X G[B]",
    "type C = A\nvar X C",
    "type C = B\nvar X C",
    "func X() {}",
    "func X(a A) {}",
    "func X(b A) {}",
    "func X(a []A) {}",
    "func X(a ...A) {}",
    "func X() (a A) { return }",
    "func X[T any]() {}",
    "func X[T ~int]() {}",
    "func X[T interface{ ~int }]() {}",
];

#[test]
fn every_part_of_a_type_or_value_is_in_the_digest() {
    let mut forms = BTreeMap::new();
    for form in FORMS {
        assert_eq!(forms.insert(digests_of_x(form).shallow, form), None, "it equals {form}");
    }
}

#[test]
fn bodies_comments_and_files_are_not_in_the_digest() {
    let usual = digests_of_x("func X(a struct{ n A }) {}");
    assert_eq!(
        digests_of_x("-- z.go --\npackage p\n// X.\nfunc X(a struct{ n A }) { print() }"),
        usual
    );
}

#[test]
fn the_deep_digest_covers_what_the_type_reaches_and_no_more() {
    let with = |inner: &str, more: &str| {
        digests_of_x(&format!("var X *C\ntype C struct{{ d D }}\ntype D {inner}\n{more}"))
    };
    let usual = with("int", "");
    for other in [with("uint", ""), with("int", "func (D) M() {}")] {
        assert!(other.shallow == usual.shallow && other.deep != usual.deep);
    }
    assert_eq!(with("int", "func (A) M() {}\ntype E D"), usual);
}
