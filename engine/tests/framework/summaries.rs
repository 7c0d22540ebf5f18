//! Summaries, and the package and workspace functions that read them.

use expect_test::expect;
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;

use crate::{builder, listing, named};

#[derive(PartialEq)]
struct Calls(Vec<ObjectKey>);

impl Summary for Calls {
    fn of<'a>(_: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let callees = declaration.node().descendants().filter_map(|node| node.callee());
        Self(callees.filter_map(ObjectKey::of).collect())
    }
}

fn uncalled() -> Analyzer {
    named("uncalled").summarizes::<Calls>().on_workspace(|pass, files| {
        let all: Vec<_> = files.iter().flat_map(|file| file.declarations()).collect();
        let called: Vec<_> = all.iter().flat_map(|&one| &pass.summary::<Calls>(one).0).collect();
        for object in all.iter().map(|declaration| declaration.object()) {
            if !called.contains(&&ObjectKey::of(object).unwrap()) {
                pass.report(object.location().unwrap(), object.name());
            }
        }
    })
}

const TWO_PACKAGES: &str = "\
-- a/a.go --
package a
func Used() {}
func Idle() {}
-- b/b_test.go --
package b
import \"example.com/m/a\"
func f() { a.Used(); f() }
-- go.mod --
module example.com/m
go 1.24
";

#[test]
fn a_workspace_function_joins_the_summaries_of_all_packages() {
    expect![["a.go:3 uncalled: Idle\n"]].assert_eq(&listing(&[uncalled()], TWO_PACKAGES));
}

#[test]
fn an_equal_summary_spares_its_reader() {
    let fixture = Fixture::from_text(TWO_PACKAGES).unwrap();
    let mut host = builder(&fixture, [uncalled()]).trace_queries().open().unwrap();
    let mut runs_after = |body: &str| {
        let text = format!("package a\nfunc Used() {{ {body} }}\nfunc Idle() {{}}\n");
        host.set_file(fixture.dir().join("a/a.go"), text.into_bytes()).unwrap();
        let findings = host.snapshot().findings().unwrap().len();
        let ran = host.take_executed_queries();
        (ran.iter().filter(|query| query.name == "analyze_workspace").count(), findings)
    };
    assert_eq!(runs_after(""), (1, 1));
    assert_eq!(runs_after("_ = 1"), (0, 1));
    assert_eq!(runs_after("Idle()"), (1, 0));
}

#[test]
fn reading_a_summary_takes_its_maker() {
    let stranger = named("stranger").on_declaration(|pass, own| _ = pass.summary::<Calls>(own));
    let found = listing(&[uncalled(), stranger], "package p\nfunc f() { f() }");
    assert!(
        found.contains("stranger!") && found.contains("without requiring its maker"),
        "{found}"
    );
}
