//! Patterns in analyzers that are written in Rust, built-in rules, and searches.

use gosift_engine::prelude::*;
use gosift_engine::testing::{Fixture, check};
use gosift_engine::{Host, Suite};
use gosift_rules::{Pattern, Search, with_rule};

use crate::findings;

fn blank() -> Analyzer {
    Analyzer::new("a", "An analyzer for a test.")
}

fn reporting(pattern: &str) -> Suite {
    let analyzer = Pattern::new(pattern).unwrap().on_matches(blank(), |pass, found| {
        pass.report(found.location(), "found");
    });
    Suite::new([analyzer]).unwrap()
}

#[test]
fn a_match_gives_nodes_lists_types_and_the_fix() {
    let pattern = Pattern::builder("append($s, $*more)").condition("is($s, []$element)");
    let pattern = pattern.fix("slices.Concat($s, []$element{$*more})").build().unwrap();
    let analyzer = blank().on_return_stmt(move |pass, statement| {
        let Some(found) = pattern.match_at(pass, statement.values().next().unwrap()) else {
            return;
        };
        let (slice, more) = (found.node("s").unwrap(), found.list("more"));
        let message = format!("{slice} {} {}", more.len(), found.ty("element").unwrap());
        let fix = found.fix(pass, "Concatenate").unwrap();
        assert!(found.node("other").is_none());
        pass.report(found.start(), message).fix(fix);
    });
    check(
        analyzer,
        "package p

func f(b []rune) []rune { return (append(b, 1, 2)) } // want `^b 2 rune$`
-- a.go.golden --
package p

import \"slices\"

func f(b []rune) []rune { return (slices.Concat(b, []rune{1, 2})) } // want `^b 2 rune$`",
    );
}

#[test]
fn each_match_is_reported_once() {
    let code = "package p\nfunc f(...any) { f(nil, nil, nil); f((nil)); f(1, nil) }";
    assert_eq!(findings(reporting("$_(nil, $*_)"), code).len(), 2);
    assert_eq!(findings(reporting("$_($*_, nil, $*_)"), code).len(), 3);
    assert_eq!(findings(reporting("nil"), code).len(), 5);
}

#[test]
fn nameless_lists_never_reach_the_limit_and_others_fail_at_it() {
    let code = format!("package p\nvar _ = []int{{{}}}", "1, ".repeat(20_000));
    let nameless = format!("[]int{{{}2, $*_}}", "$*_, 1, ".repeat(30) + "$*_, ");
    assert_eq!(findings(reporting(&nameless), &code), []);
    let found = findings(reporting("[]int{$*a, $*b, $*c, $*d, 2, $*e}"), &code);
    assert!(
        found[0].is_failure && found[0].message.contains("limit of 5000000 steps"),
        "{found:?}"
    );
}

#[test]
fn a_long_chain_in_a_repeated_hole_is_compared_without_recursion() {
    let chain = "n+".repeat(50_000) + "n";
    let code = format!("package p\nfunc f(n int) bool {{ return {chain} == {chain} }}");
    assert_eq!(findings(reporting("$x == $x"), &code).len(), 1);
}

#[test]
fn a_built_in_rule_reads_its_analyzers_flags() {
    static LIMIT: Flag<i64> = Flag::new("limit", "1", "The most arguments.");
    let rule =
        "match = 'println($*args)'\nwhere = 'count($args) > flag(\"limit\")'\nmessage = 'many'";
    let mut suite = Suite::new([with_rule(blank().with_flag(&LIMIT), rule)]).unwrap();
    let code = "package p\nfunc f() { println(1, 2); println(1, 2, 3) }";
    assert_eq!(findings(suite.clone(), code).len(), 2);
    suite.set_flag("a.limit", "2").unwrap();
    assert_eq!(findings(suite, code).len(), 1);
}

#[test]
fn a_built_in_rule_is_not_read_until_it_runs() {
    let broken = with_rule(blank(), "message = 'm'\nmatch = 'f('");
    let code = "package p\nfunc f() {}";
    assert_eq!(findings(Suite::new([broken.clone().opt_in()]).unwrap(), code), []);
    let found = findings(Suite::new([broken]).unwrap(), code);
    assert!(found[0].is_failure && found[0].message.contains("line 2 of its rule: match:"));
}

#[test]
fn a_search_checks_only_the_declarations_that_have_its_words() {
    let code = "package p
import logs \"example.com/m/zap\"
func a() { logs.Info(1) }
func b(zap interface{ Info(int) }) { zap.Info(2); missing() }
func c(other interface{ Info(int) }) { other.Info(3) }
func d() { broken() }
-- zap/zap.go --
package zap
func Info(int) {}";
    let (fixture, search) =
        (Fixture::from_text(code).unwrap(), Search::new(Pattern::builder("zap.Info($_)")).unwrap());
    let host = Host::builder(fixture.loader()).analyzers(Suite::new([search.analyzer()]).unwrap());
    let host = host.one_shot().measure().open().unwrap();
    let found = search.findings(&host.snapshot()).unwrap();
    let messages = Vec::from_iter(found.iter().map(|finding| &*finding.message));
    assert_eq!(messages, ["logs.Info(1)", "zap.Info(2)", "undefined: missing"]);
    assert_eq!(host.take_statistics().queries["type_check"], 4);
}
