//! Facts: derived and exported, about objects and packages.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use expect_test::expect;
use gosift_engine::prelude::*;
use gosift_engine::testing::{Fixture, check};

use crate::{Note, builder, listing, named};

fn callees(function: Object<'_>) -> impl Iterator<Item = Object<'_>> {
    let nodes = function.declaration().into_iter().flat_map(|one| one.node().descendants());
    nodes.filter(|node| node.kind() == NodeKind::CallExpr).filter_map(Node::callee)
}

/// Notes the names of the functions that a function reaches.
fn reach() -> Analyzer {
    named("reach").derives(
        |object| object.is_function(),
        |pass, function| {
            let mut names = BTreeSet::new();
            for callee in callees(function) {
                names.insert(callee.name().to_owned());
                if let Some(Note(theirs)) = pass.fact(callee) {
                    names.extend(theirs.split(' ').map(str::to_owned));
                }
            }
            (!names.is_empty()).then(|| Note(Vec::from_iter(names).join(" ")))
        },
    )
}

fn show_callee(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    if let Some(note) = call.callee().and_then(|callee| pass.fact::<Note>(callee)) {
        pass.report(call, note.0);
    }
}

/// Notes each member of a package with its methods and fields, and the package itself.
fn stamp() -> Analyzer {
    named("stamp").exports::<Note>().on_package(|pass, package| {
        let declarations = package.files().flat_map(File::declarations);
        for node in declarations.flat_map(|declaration| declaration.node().descendants()) {
            if let Some(object) = node.defined_object().filter(|object| object.is_exported()) {
                pass.export_fact(object, Note(format!("{} of {}", object.name(), package.name())));
            }
        }
        pass.export_package_fact(Note(format!("all of {}", package.name())));
    })
}

const CHAIN: &str = r#"package a
import "example.com/m/b"
func A() { b.Get().M() }
-- b/b.go --
package b
import "example.com/m/c"
func Get() c.T { return c.New() }
-- c/c.go --
package c
type T struct{ F int }
func (T) M() { New() }
func New() T { return T{} }
func Unused() { New() }
-- d/d.go --
package d
func Unrelated() {}
"#;

#[test]
fn derived_facts_come_from_any_dependency() {
    expect![[r#"
        a.go:3 reach: New
        a.go:3 reach: New
    "#]]
    .assert_eq(&listing(&[reach().on_call_expr(show_callee)], CHAIN));
}

#[test]
fn a_fact_about_a_generic_function_serves_its_instances() {
    let code = r#"package p
func leaf() {}
func G[T any](T) { leaf() } // want G:"^leaf$"
type B[T any] struct{}
func (B[T]) M() { leaf() } // want M:"^leaf$"
var _ = func() { G(1); G[string](""); B[int]{}.M() } // want "^leaf$" "^leaf$" "^leaf$"
"#;
    check(reach().on_call_expr(show_callee), code);
}

#[test]
fn exported_facts_come_from_any_dependency() {
    let reader = named("reader").requires(stamp).on_call_expr(show_callee);
    expect![[r#"
        a.go:3 reader: Get of b
        a.go:3 reader: M of c
        b.go:3 reader: New of c
        c.go:3 reader: New of c
        c.go:5 reader: New of c
    "#]]
    .assert_eq(&listing(&[reader], CHAIN));
}

#[test]
fn a_package_function_reads_back_what_it_exported() {
    let analyzer = named("a").exports::<Note>().on_package(|pass, package| {
        let object = package.lookup("f").unwrap();
        assert!(pass.fact::<Note>(object).is_none());
        pass.export_fact(object, Note("first".to_owned()));
        let Note(first) = pass.fact(object).unwrap();
        pass.export_fact(object, Note(format!("{first} second")));
    });
    check(analyzer, "package p\nfunc f() {} // want f:`^first second$`");
}

#[test]
fn facts_can_be_listed() {
    let lister = named("lister").requires(stamp).on_func_decl(|pass, func| {
        if func.name().identifier() == Some("A") {
            let packages = pass.all_package_facts::<Note>().into_iter().map(|(_, note)| note.0);
            pass.report(func, Vec::from_iter(packages).join(", "));
            let objects = pass.all_object_facts::<Note>().into_iter().map(|(_, note)| note.0);
            pass.report(func, Vec::from_iter(objects).join(", "));
        }
    });
    expect![[r#"
        a.go:3 lister: A of a, Get of b, New of c, T of c, M of c, F of c, Unused of c
        a.go:3 lister: all of a, all of b, all of c
    "#]]
    .assert_eq(&listing(&[lister], CHAIN));
}

#[test]
fn package_facts_can_be_derived() {
    let depth = named("depth").derives_for_packages(|pass, package| {
        let below = package.imports().into_iter().filter_map(|one| pass.package_fact::<Note>(one));
        Some(Note(format!("{}({})", package.name(), String::from_iter(below.map(|note| note.0)))))
    });
    let code = r#"package a // want package:`^a\(b\(\)\)$`
import _ "example.com/m/b"
-- b/b.go --
package b // want package:`^b\(\)$`
"#;
    check(depth, code);
}

#[test]
fn facts_round_recursion_do_not_depend_on_the_visiting_order() {
    let text = "package p\nfunc a() { b(); x() }\nfunc b() { c(); y() }\nfunc c() { a(); b() }\n\
        func x() {}\nfunc y() {}\n\
        -- from_a.go --\npackage p\nfunc _() { a() }\n\
        -- from_b.go --\npackage p\nfunc _() { b() }\n\
        -- from_c.go --\npackage p\nfunc _() { c() }\n";
    let fixture = Fixture::from_text(text).unwrap();
    for order in ["abc", "acb", "bac", "bca", "cab", "cba"] {
        for one_shot in [false, true] {
            let builder = builder(&fixture, [reach().on_call_expr(show_callee)]);
            let builder = if one_shot { builder.one_shot() } else { builder };
            let host = builder.threads(NonZeroUsize::MIN).open().unwrap();
            for name in order.chars() {
                let file = fixture.dir().join(format!("from_{name}.go"));
                let findings = host.snapshot().file_findings(file).unwrap();
                assert_eq!(findings[0].message, "a b c x y", "{name} in {order}");
            }
        }
    }
}

#[test]
fn a_fact_that_never_settles_is_a_failure() {
    let growing = named("growing").derives(
        |object| object.is_function(),
        |pass, function| {
            Some(Note(pass.fact::<Note>(function).map_or(String::new(), |note| note.0 + "!")))
        },
    );
    let code = "package p\nfunc f() {}\nfunc g() { f() }\n";
    expect![[r#"
        a.go:3 growing!: on example.com/m.g, analyzer growing was skipped, because on example.com/m.f, analyzer growing failed: its fact does not settle
    "#]].assert_eq(&listing(&[growing.on_call_expr(show_callee)], code));
}

/// The queries of analyzers that run for the findings of the root package alone.
fn analyzer_queries(analyzer: Analyzer) -> String {
    let fixture = Fixture::from_text(CHAIN).unwrap();
    let suite = gosift_engine::Suite::new([analyzer]).unwrap();
    let builder = gosift_engine::Host::builder(fixture.loader().patterns(["."]));
    let host = builder.analyzers(suite).trace_queries().open().unwrap();
    host.snapshot().findings().unwrap();
    let mut queries = host.take_executed_queries();
    queries.retain(|query| query.name.starts_with("analyze") || query.name == "fact");
    queries.sort();
    queries.iter().map(|query| format!("{query}\n")).collect()
}

#[test]
fn dependencies_run_only_what_facts_need() {
    expect![[r#"
        analyze(example.com/m.A)
    "#]]
    .assert_eq(&analyzer_queries(named("plain").on_call_expr(|_, _| {})));
    expect![[r#"
        analyze(example.com/m.A)
        analyze_with_facts(example.com/m.A: reach)
        fact(example.com/m/b.Get: reach)
        fact(example.com/m/c.New: reach)
        fact(example.com/m/c.T.M: reach)
    "#]]
    .assert_eq(&analyzer_queries(reach().on_call_expr(show_callee)));
    let methods = named("methods").requires(stamp).on_call_expr(|pass, call| {
        if call.callee().is_some_and(|callee| callee.receiver().is_some()) {
            show_callee(pass, call);
        }
    });
    expect![[r#"
        analyze(example.com/m.A)
        analyze_package(example.com/m/c: stamp)
        analyze_with_facts(example.com/m.A: methods)
        fact(example.com/m/c.T.M: stamp)
    "#]]
    .assert_eq(&analyzer_queries(methods));
}

#[test]
fn a_declaration_with_errors_has_no_derived_facts_unless_despite_errors() {
    let code = "package p\nfunc leaf() {}\nfunc bad() { leaf(); _ = x }\nfunc g() { bad() }\n";
    expect![[r#"
        a.go:3 typecheck: undefined: x
    "#]]
    .assert_eq(&listing(&[reach().on_call_expr(show_callee)], code));
    expect![[r#"
        a.go:3 typecheck: undefined: x
        a.go:4 reach: leaf
    "#]]
    .assert_eq(&listing(&[reach().despite_errors().on_call_expr(show_callee)], code));
}

#[test]
fn misuse_is_a_clear_failure() {
    fn note() -> Note {
        Note(String::new())
    }
    let code = "package a\nimport \"example.com/m/b\"\nfunc f() { b.G() }\n\
        -- b/b.go --\npackage b\nfunc G() {}\n";
    let about_packages = named("a").derives_for_packages(|_, _| Some(note()));
    let misuses = [
        named("undeclared").on_call_expr(show_callee),
        about_packages.on_call_expr(show_callee),
        reach().on_call_expr(|pass, _| _ = pass.package_fact::<Note>(pass.package())),
        named("early").exports::<Note>().on_call_expr(|pass, _| pass.export_package_fact(note())),
        named("foreign").exports::<Note>().on_package(|pass, package| {
            for imported in package.imports() {
                pass.export_fact(imported.lookup("G").unwrap(), note());
            }
        }),
        named("borrowed").requires(stamp).on_package(|pass, package| {
            if package.name() == "a" {
                pass.export_package_fact(note());
            }
        }),
        named("flagless").on_call_expr(|pass, _| _ = pass.flag(&Flag::<bool>::new("x", "0", ""))),
    ];
    expect![[r#"
        a.go:3 undeclared!: on example.com/m.f, analyzer undeclared failed: it uses the fact framework::Note without declaring it or requiring its owner
        a.go:3 a!: on example.com/m.f, analyzer a failed: it asks an object for framework::Note, a fact about packages
        a.go:3 reach!: on example.com/m.f, analyzer reach failed: it asks a package for framework::Note, a fact about objects
        a.go:3 early!: on example.com/m.f, analyzer early failed: only a package function can export facts
        a.go:1 foreign!: on package example.com/m, analyzer foreign failed: it exports a fact about example.com/m/b.G, which is not of package example.com/m
        a.go:1 borrowed!: on package example.com/m, analyzer borrowed failed: it exports the fact framework::Note without declaring that it does
        a.go:3 flagless!: on example.com/m.f, analyzer flagless failed: it reads the flag "x" without declaring it
    "#]].assert_eq(&String::from_iter(misuses.map(|misuse| listing(&[misuse], code))));
}
