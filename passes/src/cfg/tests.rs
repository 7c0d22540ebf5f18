use expect_test::{Expect, expect};
use gosift_engine::prelude::*;
use gosift_engine::testing::{self, Fixture};
use gosift_engine::{Host, Suite};

use super::Cfg;

/// What `describe` says of the graph of each function in `code`.
fn described(code: &str, describe: fn(&Cfg<'_>) -> String) -> String {
    let kinds = [NodeKind::FuncDecl, NodeKind::FuncLit];
    let dump =
        Analyzer::new("dump", "Describes graphs.").requires(super::analyzer).despite_errors();
    let dump = dump.on_nodes(&kinds, move |pass, function| {
        let graph = pass.result::<Cfg>(function);
        pass.report(function, describe(&graph));
    });
    let fixture = Fixture::from_text(&format!("package p\n{code}")).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(Suite::new([dump]).unwrap());
    let findings = host.open().unwrap().snapshot().findings().unwrap();
    let dumps = findings.iter().filter(|finding| finding.analyzer == "dump");
    Vec::from_iter(dumps.map(|finding| &*finding.message)).join("\n")
}

fn check(code: &str, expected: Expect) {
    expected.assert_eq(&described(code, |graph| graph.to_string()));
}

#[test]
fn conditions() {
    check(
        "func f(n int) int {
            if m := n; m > 0 { return 1 } else if n < 0 { panic(n) } else { n++ }
            var a, b = n, 2
            return a + b
            println()
        }",
        expect![[r#"
            b0: m := n; m > 0; -> b2 or b3
            b1: a, b = n, 2; return a + b; -> caller
            b2: return 1; -> caller
            b3: n < 0; -> b4 or b5
            b4: panic(n); -> stop
            b5: n++; -> b1
            b6: println(); -> end
        "#]],
    );
}

#[test]
fn loops_and_labels() {
    check(
        "func f(xs []int) {
        outer:
            for i := 0; i < 9; i++ {
                for _, x := range xs {
                    if x > i { continue outer }
                    break outer
                }
                goto done
            }
            for {}
        done:
        }",
        expect![[r#"
            b0: -> b1
            b1: i := 0; -> b2
            b2: i < 9; -> b3 or b4
            b3: xs; _; x; -> b10
            b4: -> b6
            b5: i++; -> b2
            b6: -> b7
            b7: -> b6
            b8: -> b9
            b9: -> end
            b10: -> b11 or b12
            b11: x > i; -> b14 or b13
            b12: -> b9
            b13: -> b4
            b14: -> b5
        "#]],
    );
}

#[test]
fn switches() {
    check(
        "func f(n int) {
            switch n {
            case 1, 2: n++; fallthrough
            default: n--
            case 3: break
            }
        }
        func g(v any) { switch w := v.(type) { case int, bool: println(w) } }",
        expect![[r#"
            b0: n; 1; -> b2 or b5
            b1: -> end
            b2: n++; -> b3
            b3: n--; -> b1
            b4: -> b1
            b5: 2; -> b2 or b6
            b6: 3; -> b4 or b7
            b7: -> b3

            b0: v.(type); -> b2 or b3
            b1: -> end
            b2: println(w); -> b1
            b3: -> b1
        "#]],
    );
}

#[test]
fn select_without_default_waits() {
    check(
        "func f(c chan int) { select { case n := <-c: println(n); case c <- 1: } }
        func g(c chan int) { select { default: println(); case <-c: return } }",
        expect![[r#"
            b0: n := <-c; c <- 1; -> b2 or b4
            b1: -> end
            b2: println(n); -> b1
            b3: -> b1
            b4: -> b3 or b5
            b5: -> stop

            b0: <-c; -> b3 or b4
            b1: -> end
            b2: println(); -> b1
            b3: return; -> caller
            b4: -> b2
        "#]],
    );
}

#[test]
fn literals_have_graphs_of_their_own() {
    check(
        "func f() { defer func() {\nreturn\n}(); { println() } }",
        expect![[r#"
        b0: defer func() { …; println(); -> b1
        b1: -> end

        b0: return; -> caller
    "#]],
    );
}

#[test]
fn branches_without_a_target_stop() {
    check(
        "func f(b bool) { if b { break }; continue missing }",
        expect![[r#"
        b0: b; -> b2 or b1
        b1: -> stop
        b2: -> stop
    "#]],
    );
}

#[test]
fn long_chains_take_no_stack() {
    let code = format!("func f(b bool) {{ if b {{}}{} }}", " else if b {}".repeat(50_000));
    assert_eq!(described(&code, |graph| graph.blocks().len().to_string()), "100003");
}

#[test]
fn functions_that_never_return() {
    testing::check(super::analyzer(), include_str!("facts.txtar"));
}
