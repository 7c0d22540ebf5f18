//! Links, implementations and the call graph.

use gosift_engine::index::{Call, Item, LinkKind, Program};
use gosift_engine::testing::Fixture;
use gosift_engine::{Analyzer, Policy};

use crate::{SHAPES, builder, program};

fn item<'p>(program: &'p Program, name: &str) -> Item<'p> {
    program.items().find(|item| item.local_name() == name).unwrap()
}

fn names<'p>(items: impl IntoIterator<Item = Item<'p>>) -> Vec<&'p str> {
    let mut names = Vec::from_iter(items.into_iter().map(Item::local_name));
    names.sort_unstable();
    names
}

fn calls(calls: Vec<Call<'_>>) -> Vec<String> {
    let line = |call: Call<'_>| format!("{} {:?}", call.function.local_name(), call.kind);
    let mut lines = Vec::from_iter(calls.into_iter().map(line));
    lines.sort();
    lines
}

#[test]
fn links_say_how_an_item_is_used() {
    let program = program(SHAPES);
    let linked = |from, kind| {
        names(item(&program, from).links().filter(|link| link.is(kind)).map(|link| link.item()))
    };
    assert_eq!(
        linked("main", LinkKind::Mention),
        ["Describe", "Square", "Square.Side", "Sum", "apply"]
    );
    assert_eq!(linked("main", LinkKind::Conversion), ["Square"]);
    assert_eq!(linked("main", LinkKind::Need), ["Square.Area"]);
    assert_eq!(linked("hook", LinkKind::Value), ["double"]);
    assert_eq!(linked("Frame", LinkKind::Part), ["Square"]);
    let users = item(&program, "Square.Side").users().into_iter().map(|user| user.item());
    assert_eq!(names(users), ["Square.Area", "main"]);

    let println = item(&program, "Describe").links().find(|link| link.item().name() == "Println");
    let println = println.unwrap().item();
    assert_eq!((println.to_string(), println.package()), ("fmt.Println".to_owned(), None));
}

#[test]
fn implementations_go_by_names_and_signatures() {
    let program = program(SHAPES);
    assert_eq!(names(item(&program, "Shape").implementations()), ["Frame", "Square"]);
    assert_eq!(names(item(&program, "Shape.Area").implementations()), ["Square.Area"]);
    assert_eq!(names(item(&program, "Frame").interfaces()), ["Named", "Shape"]);
    assert_eq!(names(item(&program, "Named").interfaces()), ["Shape"]);
    assert_eq!(names(item(&program, "Square.Name").interfaces()), ["Named.Name"]);
    assert_eq!(names(item(&program, "Line").interfaces()), [""; 0]);
}

#[test]
fn the_call_graph_has_every_kind_of_call() {
    let program = program(SHAPES);
    let callees = |name| calls(item(&program, name).callees());
    assert_eq!(
        callees("main"),
        ["Describe Static", "Square.Area Instance", "Sum Static", "apply Static"]
    );
    assert_eq!(
        callees("Describe"),
        ["Println Static", "Shape.Area Interface", "Square.Area Interface"]
    );
    assert_eq!(callees("apply"), ["double Value"]);
    for caller in program.items() {
        for call in caller.callees().into_iter().filter(|call| call.function.package().is_some()) {
            let is_back = |back: &Call<'_>| back.function == caller && back.kind == call.kind;
            assert!(call.function.callers().iter().any(is_back), "{caller} {call:?}");
        }
    }
    assert_eq!(calls(item(&program, "idle").callers()), [""; 0]);
}

#[test]
fn interfaces_of_dependencies_and_without_names_lead_to_methods() {
    let program = program(
        "package p\nimport \"io\"\ntype T struct{}\nfunc (T) Close() error { return nil }\n\
         func (T) Error() string { return \"\" }\nfunc (T) flush() {}\n\
         func f(c io.Closer, e error, x interface{ flush() }) { c.Close(); _ = e.Error(); x.flush() }",
    );
    for method in ["T.Close", "T.Error", "T.flush"] {
        assert_eq!(calls(item(&program, method).callers()), ["f Interface"], "{method}");
    }
}

#[test]
fn a_function_that_panics_is_a_failure() {
    let fixture = Fixture::from_text("package p\nfunc f() {}").unwrap();
    let on_program = Analyzer::new("one", "Panics.").on_program(|_, _| panic!("no"));
    let on_module = Analyzer::new("two", "Panics.").on_module_file(|_, _| panic!("never"));
    let host = builder(&fixture, [on_program, on_module]).open().unwrap();
    let findings = host.snapshot().findings().unwrap();
    let failures =
        Vec::from_iter(findings.iter().filter(|it| it.is_failure).map(|it| &*it.message));
    let expected =
        ["on the program, analyzer one panicked: no", "on go.mod, analyzer two panicked: never"];
    assert_eq!(failures, expected);
}

#[test]
fn a_function_for_go_mod_follows_its_edits() {
    let fixture = Fixture::from_text("-- deep/er/a.go --\npackage p").unwrap();
    let versions =
        Analyzer::new("versions", "Reports the go line.").on_module_file(|pass, file| {
            for line in file.directives().iter().filter(|line| line.verb == "go") {
                pass.report(file.at(line.span), &line.arguments[0]);
            }
        });
    let mut host = builder(&fixture, [versions]).policy(Policy::everything()).open().unwrap();
    let path = fixture.dir().join("go.mod");
    for (version, line) in [("1.26", 3), ("1.22", 2)] {
        let findings = host.snapshot().findings().unwrap();
        assert_eq!(findings, host.snapshot().file_findings(&path).unwrap());
        assert_eq!((&*findings[0].message, findings[0].range.start.line), (version, line));
        host.set_file(&path, *b"module example.com/m\ngo 1.22\n").unwrap();
    }
}
