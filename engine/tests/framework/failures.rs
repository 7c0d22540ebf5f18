//! Analyzers that fail or panic.

use expect_test::expect;
use gosift_engine::prelude::*;

use crate::{Note, listing, named};

const CODE: &str = "package p\nfunc good() {}\nfunc bad() {}\nfunc user() { good(); bad() }\n";

fn is_bad(node: Node<'_>) -> bool {
    node.declaration().object().name() == "bad"
}

fn bystander() -> Analyzer {
    named("bystander").on_func_decl(|pass, func| {
        if is_bad(*func) {
            pass.report(func, "still here");
        }
    })
}

#[test]
fn a_failure_names_the_declaration_and_the_rest_go_on() {
    let quitter = named("quitter").on_func_decl(|pass, func| {
        pass.report(func, "seen");
        if is_bad(*func) {
            pass.fail("no more");
        }
    });
    let crasher = named("crasher").on_func_decl(|_, func| assert!(!is_bad(*func), "boom"));
    expect![[r#"
        a.go:2 quitter: seen
        a.go:3 bystander: still here
        a.go:3 crasher!: on example.com/m.bad, analyzer crasher panicked: boom
        a.go:3 quitter!: on example.com/m.bad, analyzer quitter failed: no more
        a.go:4 quitter: seen
    "#]]
    .assert_eq(&listing(&[quitter, crasher, bystander()], CODE));
}

#[test]
fn wider_scopes_name_the_file_or_package() {
    let analyzers = [
        named("file").on_file(|_, _| panic!("boom")),
        named("whole").on_package(|_, _| std::panic::panic_any(7)),
        bystander(),
    ];
    expect![[r#"
        a.go:1 file!: on example.com/m/a.go, analyzer file panicked: boom
        a.go:1 whole!: on package example.com/m, analyzer whole panicked: a panic without a message
        a.go:3 bystander: still here
    "#]]
    .assert_eq(&listing(&analyzers, CODE));
}

#[test]
fn readers_of_a_failed_result_are_skipped_with_the_reason() {
    struct Shaky;
    impl Shared for Shaky {
        type Output<'a> = ();

        fn compute<'a>(_: &mut Pass<'a>, node: Node<'a>) {
            assert!(!is_bad(node), "boom");
        }
    }
    let reader = |name| {
        named(name).requires(|| named("shaky").provides::<Shaky>()).on_func_decl(|pass, func| {
            pass.result::<Shaky>(*func);
            pass.report(func, "read");
        })
    };
    expect![[r#"
        a.go:2 one: read
        a.go:2 two: read
        a.go:3 bystander: still here
        a.go:3 one!: on example.com/m.bad, analyzer one was skipped, because shaky panicked: boom
        a.go:3 two!: on example.com/m.bad, analyzer two was skipped, because shaky panicked: boom
        a.go:4 one: read
        a.go:4 two: read
    "#]]
    .assert_eq(&listing(&[reader("one"), reader("two"), bystander()], CODE));
}

#[test]
fn readers_of_a_failed_fact_are_skipped_with_the_reason() {
    fn read(pass: &mut Pass<'_>, call: CallExpr<'_>) {
        pass.fact::<Note>(call.callee().unwrap());
        pass.report(call, "read");
    }
    let deriver = || {
        named("deriver").derives::<Note>(
            |object| object.is_function(),
            |pass, function| {
                if function.name() == "bad" { pass.fail("no more") } else { None }
            },
        )
    };
    let exporter = || named("exporter").exports::<Note>().on_package(|_, _| panic!("boom"));
    let reader = |owner| named("reader").requires(owner).on_call_expr(read);
    expect![[r#"
        a.go:3 bystander: still here
        a.go:4 reader!: on example.com/m.user, analyzer reader was skipped, because on example.com/m.bad, analyzer deriver failed: no more
    "#]].assert_eq(&listing(&[reader(deriver), bystander()], CODE));
    expect![[r#"
        a.go:3 bystander: still here
        a.go:4 reader!: on example.com/m.user, analyzer reader was skipped, because on package example.com/m, analyzer exporter panicked: boom
    "#]].assert_eq(&listing(&[reader(exporter), bystander()], CODE));
}

#[test]
fn a_panic_in_a_filter_is_reported_once() {
    let analyzer = named("a").exports::<Note>();
    let analyzer =
        analyzer.on_nodes_where(&[NodeKind::CallExpr], |_| panic!("boom"), |_, _| unreachable!());
    expect![[r#"
        a.go:4 a!: on example.com/m.user, analyzer a panicked: boom
    "#]]
    .assert_eq(&listing(&[analyzer], CODE));
}
