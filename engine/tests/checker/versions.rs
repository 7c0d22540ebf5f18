//! Each feature is accepted from the version that brought it, and not before.

use gosift_engine::Suite;

use crate::findings_of;

const FEATURES: &[(u16, &str)] = &[
    (9, "type A = int"),
    (13, "const _ = 0b1"),
    (13, "const _ = 1_0"),
    (13, "func f(n int) { _ = n << n }"),
    (14, "type I interface { error; Error() string }"),
    (17, "var _ = (*[1]int)([]int{})"),
    (17, "import \"unsafe\"\nvar _ = unsafe.Add(nil, 1)"),
    (18, "var _ any"),
    (18, "func f[T interface{}]() {}"),
    (18, "type I interface{ int }"),
    (20, "var _ = [1]int([]int{})"),
    (20, "func f[T comparable]() { f[error]() }"),
    (21, "var _ = min(1, 2)"),
    (21, "func id[T any](T) {}\nvar _ func(int) = id"),
    (21, "func id[T any](T) {}\nfunc take(func(int)) { take(id) }"),
    (22, "func f() { for range 3 {} }"),
    (23, "func f(seq func(func() bool)) { for range seq {} }"),
    (23, "type A[T any] = []T"),
    (26, "var _ = new(1)"),
    (27, "type T int\nfunc (T) M[P any]() {}"),
    (27, "type E struct{ X int }\nvar _ = struct{ E }{X: 1}"),
];

fn codes(module_version: u16, file: &str) -> Vec<String> {
    let manifest = format!("module m\ngo 1.{module_version}\n");
    let findings = findings_of(
        Suite::default(),
        &[("go.mod", manifest.as_bytes()), ("a.go", file.as_bytes())],
    );
    findings.into_iter().filter_map(|finding| finding.category).collect()
}

#[test]
fn features_need_their_version() {
    for &(since, code) in FEATURES {
        let file = format!("package p\n{code}\n");
        assert_eq!(codes(since, &file), [""; 0], "{code}");
        assert_eq!(codes(since - 1, &file), ["too-new"], "{code}");
    }
}

#[test]
fn a_build_constraint_sets_the_version_of_its_file() {
    let loops = "package p\nfunc f() { for range 3 {} }\n";
    assert_eq!(codes(21, &format!("//go:build go1.22\n\n{loops}")), [""; 0]);
    assert_eq!(codes(22, &format!("//go:build go1.21\n\n{loops}")), ["too-new"]);
    assert_eq!(codes(22, "//go:build go1.10\n\npackage p\nvar _ = min(1, 2)\n"), [""; 0]);
}

#[test]
fn constraints_complete_a_partial_instance_before_go_1_21_too() {
    let code = "package p\nfunc head[S ~[]E, E any](s S) E { return s[0] }\nfunc take(func([]int) int) { take(head[[]int]) }\n";
    assert_eq!(codes(20, code), [""; 0]);
}
