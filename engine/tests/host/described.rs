//! Package graphs that the embedder supplies, and export data in place of source.

use gosift_engine::load::{Description, Loader, Module};
use gosift_engine::{Host, HostError, Suite};

use crate::{fixture, found, risky};

#[test]
fn described_files_count_wherever_they_lie() {
    let module = fixture(
        "-- src/a_windows.go --\npackage a\nimport (\"b\"; \"os\"; _ \"absent.example/c\")\nvar _ int = b.S + os.DevNull + made
-- out/made.go --\npackage a\nconst made = \"\"\nvar _ = min(1)
-- lib/b.go --\npackage b\nconst S = \"\"\nvar _ = unchecked\n",
    );
    let own = Description::new("x/a")
        .files(["src/a_windows.go", "out/made.go"])
        .import("b", "x/internal/b");
    let packages = [
        own.module(Module::new("x").with_go_version("1.20")),
        Description::new("x/internal/b").files(["lib/b.go"]).dependency(),
    ];
    let host = Host::builder(module.loader().described(packages)).open().unwrap();
    assert_eq!(
        found(&host),
        ["made.go:3 typecheck", "a_windows.go:2 typecheck", "a_windows.go:3 typecheck"]
    );
}

/// Analyses one package of one file, with no toolchain and no disk.
fn unit(path: &str, text: &str, imports: &[&[u8]]) -> (Vec<String>, Vec<u8>) {
    let loader =
        Loader::new("/").toolchain_version("go1.26.0").env("PATH", "/nowhere").env("GOROOT", "");
    let loader = loader
        .overlay("/unit/a.go", text.as_bytes())
        .described([Description::new(path).files(["/unit/a.go"])]);
    let loader = imports.iter().fold(loader, |loader, data| loader.export_data(*data));
    let snapshot =
        Host::builder(loader).analyzers(Suite::new([risky()]).unwrap()).open().unwrap().snapshot();
    let messages = snapshot.findings().unwrap().into_iter().map(|finding| finding.message);
    (messages.collect(), snapshot.export_data(path).unwrap().unwrap())
}

const BASE: &str = "package base
const (
	_ = iota
	small
	Big = small << 2
)
type cell [Big]byte
type T[P any] struct { Cells cell; P P }
func (T[P]) Do() { panic(0) }
func (t *T[P]) Get() P { return t.P }
type U struct{}
func (U) Do() { panic(1) }
func mk(func() int) T[int] { return T[int]{} }
var V = mk(func() int { return secret() })
var Table = [...]int{1, 2, 3}
var Names = map[string]int{\"secret\": 1}
func secret() int { return 1 }
func Unreached() {}
";

#[test]
fn export_data_carries_the_types_and_facts_that_direct_imports_reach() {
    let base = unit("base", BASE, &[]).1;
    let left =
        unit("left", "package left\nimport . \"base\"\nvar W, N, M = V, Table, Names\n", &[&base])
            .1;
    let right = unit(
        "right",
        "package right\nimport b \"base\"\nfunc U() b.U { return b.U{} }\n",
        &[&base],
    )
    .1;
    let top = "package top
import (\"left\"; \"right\")
var _ [4]byte = left.W.Cells
var _ [3]int = left.N
var _ string = left.W.Get() + left.M[\"\"]
func f() { left.W.Do(); right.U().Do() }
";
    let messages = unit("top", top, &[&left, &right]).0;
    assert!(messages[0].contains("int") && messages[0].contains("string"), "{messages:?}");
    assert_eq!(messages[1..], ["Do may panic"; 2]);
    let has = |data: &[u8], word: &str| memchr::memmem::find(data, word.as_bytes()).is_some();
    assert_eq!(
        [has(&base, "secret"), has(&base, "Unreached"), has(&left, "Unreached")],
        [false, true, false]
    );
}

#[test]
fn export_data_changes_only_with_declarations_and_facts() {
    let data = |old, new| unit("base", &BASE.replace(old, new), &[]).1;
    let usual = data("", "");
    assert_eq!(data("panic(1)", "\n\npanic(2)"), usual);
    assert_eq!(data("type U", "\n// U is new.\ntype  U"), usual);
    assert_ne!(data("panic(1)", ""), usual);
    let damaged = Loader::new("/").described([]).export_data(&usual[..usual.len() / 2]);
    assert!(matches!(Host::builder(damaged).open(), Err(HostError::ExportData)));
}
