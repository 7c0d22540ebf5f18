//! Typed results, and analyzers that require others.

use std::sync::atomic::{AtomicUsize, Ordering};

use expect_test::expect;
use gosift_engine::prelude::*;

use crate::{builder, listing, named};

/// The calls under a node. It holds nodes, so it has a lifetime.
struct Calls<'a>(Vec<Node<'a>>);

impl Shared for Calls<'static> {
    type Output<'a> = Calls<'a>;

    fn compute<'a>(pass: &mut Pass<'a>, node: Node<'a>) -> Calls<'a> {
        pass.report(node, "a report from a result is dropped");
        Calls(node.descendants().filter(|node| node.kind() == NodeKind::CallExpr).collect())
    }
}

/// How many calls there are.
pub(crate) struct Size;

impl Shared for Size {
    type Output<'a> = usize;

    fn compute<'a>(pass: &mut Pass<'a>, node: Node<'a>) -> usize {
        pass.result::<Calls>(node).0.len()
    }
}

fn calls() -> Analyzer {
    named("calls").provides::<Calls>().on_func_decl(|pass, func| _ = pass.report(func, "my own"))
}

fn size() -> Analyzer {
    named("size").requires(calls).provides::<Size>()
}

fn reader() -> Analyzer {
    named("reader").requires(size).on_func_decl(|pass, func| {
        let size = pass.result::<Size>(*func);
        for &call in &pass.result::<Calls>(*func).0 {
            pass.report(call, format!("one of {size}"));
        }
    })
}

const CODE: &str = "package p\nfunc f() {\n\tf()\n\tf()\n}\n";

#[test]
fn results_pass_along_a_chain_whose_links_report_nothing() {
    expect![[r#"
        a.go:3 reader: one of 2
        a.go:4 reader: one of 2
    "#]]
    .assert_eq(&listing(&[reader()], CODE));
}

#[test]
fn a_required_analyzer_reports_if_it_is_enabled_itself() {
    expect![[r#"
        a.go:2 calls: my own
        a.go:3 reader: one of 2
        a.go:4 reader: one of 2
    "#]]
    .assert_eq(&listing(&[reader(), calls()], CODE));
    assert_eq!(listing(&[reader(), calls().opt_in()], CODE), listing(&[reader()], CODE));
}

#[test]
fn a_result_is_computed_on_demand_and_once_for_all_readers() {
    static COMPUTED: AtomicUsize = AtomicUsize::new(0);
    struct Counted;
    impl Shared for Counted {
        type Output<'a> = ();

        fn compute<'a>(_: &mut Pass<'a>, _: Node<'a>) {
            COMPUTED.fetch_add(1, Ordering::Relaxed);
        }
    }
    let reader = |name| {
        let analyzer = named(name).requires(|| named("counted").provides::<Counted>());
        analyzer.on_call_expr(|pass, call| _ = pass.result::<Counted>(call.declaration().node()))
    };
    let fixture = crate::Fixture::from_text(&format!("{CODE}func quiet() {{}}\n")).unwrap();
    let host = builder(&fixture, [reader("a"), reader("b")]).open().unwrap();
    assert_eq!(host.snapshot().findings().unwrap(), []);
    assert_eq!(COMPUTED.load(Ordering::Relaxed), 1);
}

#[test]
fn a_result_must_be_required() {
    let thief = named("thief").on_func_decl(|pass, func| _ = pass.result::<Size>(*func));
    expect![[r#"
        a.go:2 thief!: on example.com/m.f, analyzer thief failed: it reads the result framework::results::Size without requiring its provider
    "#]].assert_eq(&listing(&[thief, size()], CODE));
}

#[test]
fn a_result_cannot_depend_on_itself() {
    struct Endless;
    impl Shared for Endless {
        type Output<'a> = ();

        fn compute<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
            pass.result::<Self>(node);
        }
    }
    let analyzer = named("a").provides::<Endless>();
    let analyzer = analyzer.on_func_decl(|pass, func| _ = pass.result::<Endless>(*func));
    expect![[r#"
        a.go:2 a!: on example.com/m.f, analyzer a was skipped, because a was skipped, because a failed: the result framework::results::a_result_cannot_depend_on_itself::Endless depends on itself
    "#]].assert_eq(&listing(&[analyzer], CODE));
}
