//! The type checker, through the public API.

mod limits;
mod model;
mod source_files;
mod versions;

use std::path::Path;

use gosift_engine::testing::Fixture;
use gosift_engine::types::ErrorCode;
use gosift_engine::{Finding, Host, Suite};

fn testdata() -> Fixture {
    Fixture::from_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checker/testdata")).unwrap()
}

/// The findings of a module with these files, which may be any bytes.
fn findings_of(suite: Suite, files: &[(&str, &[u8])]) -> Vec<Finding> {
    let fixture = Fixture::from_text("").unwrap();
    for (name, text) in files {
        let path = fixture.dir().join(name);
        std::fs::create_dir_all(path.with_file_name("")).unwrap();
        std::fs::write(path, text).unwrap();
    }
    Host::builder(fixture.loader())
        .analyzers(suite)
        .one_shot()
        .open()
        .unwrap()
        .snapshot()
        .findings()
        .unwrap()
}

fn brief(findings: &[Finding]) -> Vec<String> {
    findings
        .iter()
        .map(|f| format!("{}:{}: {}", f.range.start.line, f.range.start.column, f.message))
        .collect()
}

#[test]
fn errors_are_those_that_the_fixtures_want() {
    testdata().check(Suite::default()).unwrap();
}

#[test]
fn the_fixtures_have_every_code_and_the_manual_lists_it() {
    let findings = Host::builder(testdata().loader())
        .one_shot()
        .open()
        .unwrap()
        .snapshot()
        .findings()
        .unwrap();
    let is_absent = |code: &&ErrorCode| {
        findings.iter().all(|finding| finding.category.as_deref() != Some(code.name()))
    };
    assert_eq!(
        Vec::from_iter(ErrorCode::ALL.iter().filter(is_absent)),
        [&ErrorCode::Limit, &ErrorCode::Internal]
    );
    let manual = include_str!("../../../docs/type-checking.md");
    for code in ErrorCode::ALL {
        assert!(
            manual.contains(&format!("| `{}` | {} |", code.name(), code.meaning())),
            "{code:?}"
        );
    }
}

#[test]
fn an_error_has_an_exact_range_and_points_at_the_other_declaration() {
    let findings = findings_of(
        Suite::default(),
        &[("a.go", b"package p\nvar twice int\n"), ("b.go", b"package p\n\nfunc twice() {}\n")],
    );
    let [Finding { range, related, .. }] = &findings[..] else { panic!("{findings:?}") };
    assert!(range.file.ends_with("b.go") && related[0].range.file.ends_with("a.go"));
    assert_eq!((range.start.line, range.start.column, range.end.column), (3, 6, 11));
    assert_eq!((related[0].range.start.line, related[0].range.start.column), (2, 5));
}

#[test]
fn sizes_follow_the_architecture() {
    let text = "package p
import (\"sync/atomic\"; \"unsafe\")
var s struct { a int32; b int64; c atomic.Int64; d struct{} }
var _ [OFFSET]int = [unsafe.Offsetof(s.b)]int{}
var _ [16]int = [unsafe.Offsetof(s.c)]int{}
var _ [32]int = [unsafe.Sizeof(s)]int{}
const _ int = 1 << 40";
    Fixture::from_text(&text.replace("OFFSET", "8")).unwrap().check(Suite::default()).unwrap();
    let narrow = format!("{} // want `overflows`", text.replace("OFFSET", "4"));
    Fixture::from_text(&narrow).unwrap().env("GOARCH", "386").check(Suite::default()).unwrap();
}

#[test]
fn go_1_27_is_understood_whatever_the_toolchain() {
    let text = "-- go.mod --
module m
go 1.27
-- a.go --
package p

type Box[K any] struct{ key K }

func (b Box[K]) Pair[V ~int | ~[]K](v V) (K, V) { return b.key, v }

type Inner struct{ X, Y int }
type Far struct{ Z int }
type Outer struct { Inner; *Far; W int }

func id[T any](x T) T { return x }

var (
	key, value          = Box[string]{}.Pair(1)
	_ string            = key
	_ int               = value
	_, _                = Box[string]{}.Pair([]string{})
	_, _                = Box[string]{}.Pair([]bool{}) // want `does not satisfy`
	_ func(int) (bool, int) = Box[bool]{}.Pair
	_                   = Box[bool].Pair[int]
	_                   = Box[bool]{}.Pair // want `needs type arguments`
	_ interface{ Pair(int) (bool, int) } = Box[bool]{} // want `wrong type for method Pair`

	_ = Outer{X: 1, Y: 2, W: 3}
	_ = Outer{Z: 1}                // want `behind an embedded pointer`
	_ = Outer{Inner: Inner{}, X: 1} // want `overlap`

	_ = []func(int) int{id}
	_ = (func(int) int)(id)
)
";
    Fixture::from_text(text).unwrap().check(Suite::default()).unwrap();
}

#[test]
fn an_error_in_a_dependency_is_reported_if_it_hides_a_type() {
    let fixture = Fixture::from_text(
        "-- app/app.go --\npackage app\nimport \"example.com/m/lib\"\nvar _ int = lib.Used()\n\
         -- lib/lib.go --\npackage lib\nfunc Used() absent { return 1 }\nfunc Unused() missing { return 1 }\n",
    )
    .unwrap();
    let host = Host::builder(fixture.loader().patterns(["./app"])).open().unwrap();
    assert_eq!(brief(&host.snapshot().findings().unwrap()), ["2:13: undefined: absent"]);
}

#[test]
fn a_cycle_is_the_same_error_whichever_member_is_met_first() {
    let text = "-- a.go --\npackage p\nconst a = b\ntype S [len(T{})]int\n-- b.go --\npackage p\nconst b = c\ntype T [len(S{})]int\n-- c.go --\npackage p\nconst c = a + b\n";
    let fixture = Fixture::from_text(text).unwrap();
    for first in ["a.go", "b.go", "c.go"] {
        let snapshot = Host::builder(fixture.loader()).open().unwrap().snapshot();
        snapshot.file_findings(fixture.dir().join(first)).unwrap();
        assert_eq!(
            brief(&snapshot.findings().unwrap()),
            [
                "2:7: declaration cycle: a refers to b, which refers to c, which refers to a",
                "3:6: invalid recursive type: S refers to T, which refers to S",
            ]
        );
    }
}
