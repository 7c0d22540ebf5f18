//! Patterns and rule files, through the public API.

mod incremental;
mod library;
mod mistakes;
mod properties;
mod taint;

use gosift_engine::testing::Fixture;
use gosift_engine::{Finding, Host, Suite};
use gosift_rules::RuleFile;

fn rules(text: &str) -> RuleFile {
    RuleFile::parse("/rules.toml", text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

fn suite(text: &str) -> Suite {
    Suite::new(rules(text).analyzers()).unwrap()
}

fn findings(suite: Suite, code: &str) -> Vec<Finding> {
    let fixture = Fixture::from_text(code).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite).one_shot().open().unwrap();
    host.snapshot().findings().unwrap()
}

#[track_caller]
fn passes_its_examples(text: &str) {
    let report = rules(text).test().unwrap();
    let failures = Vec::from_iter(report.failures.iter().map(ToString::to_string));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(report.untested, [""; 0]);
    assert!(report.passed >= text.matches("[[rule]]").count());
}

#[test]
fn patterns() {
    passes_its_examples(include_str!("patterns.toml"));
}

#[test]
fn conditions() {
    passes_its_examples(include_str!("conditions.toml"));
}

#[test]
fn fixes() {
    passes_its_examples(include_str!("fixes.toml"));
}

#[test]
fn a_fix_keeps_comments_indentation_and_the_order_of_imports() {
    let text = r#"
imports = ["example.com/m/b"]

[[rule]]
name = "sort"
match = "sort.Strings($s)"
message = "sort $s"
fix = "slices.Sort($s)"

[[rule]]
name = "guard"
match = "if len($s) > 0 { for $k, $v := range $s { $*body } }"
message = "the loop over $s needs no guard"
fix = """
for $k, $v := range $s {
	$*body
}"""

[[rule]]
name = "old"
match = "b.Old()"
message = "$$ does nothing"
fix = ""

[[rule]]
name = "empty"
match = 'println("")'
message = "empty"
fix = "println(b.N)"
"#;
    Fixture::from_text(include_str!("layout.txtar")).unwrap().check(suite(text)).unwrap();
}

#[test]
fn a_finding_has_what_the_rule_says() {
    let text = r#"
[[rule]]
name = "no-print"
severity = "error"
url = "https://example.com/no-print"
groups = ["house"]
match = ["println($first, $*rest)", "println($first, $_, $*rest)"]
at = "$first"
message = "$first: ${typeOf($first)}, then ${count($rest)} more for $5 (${value($first)})"
fix = "print($first)"
fix-title = "Keep only $first"
"#;
    let found = findings(suite(text), "package p\nfunc f(n uint) { println((n + 1), 2, 3) }");
    let [finding] = &found[..] else { panic!("{found:?}") };
    assert_eq!(finding.message, "n + 1: uint, then 2 more for $5 (?)");
    assert_eq!((finding.range.start.column, finding.range.end.column), (27, 32));
    assert_eq!(finding.severity, gosift_engine::Severity::Error);
    assert_eq!(finding.url.as_deref(), Some("https://example.com/no-print"));
    assert_eq!(finding.fixes[0].title, "Keep only n + 1");
    let analyzer = rules(text).analyzers().next().unwrap();
    assert_eq!(Vec::from_iter(analyzer.groups()), ["rules", "house"]);
    assert_eq!(analyzer.summary(), "Reports `println($first, $*rest)`.");
}

#[test]
fn examples_that_misbehave_are_failures() {
    let text = r#"[[rule]]
name = "a"
match = "println($x)"
message = "no"
fix = "print($x, missing)"
fix-where = "is($x, int)"
wrong = ["print()", "println(1)", { code = "println(true)", fixed = "print(true)" }]
right = ["""
print()
println(true)""", "print(nothing)", "print()"]

[[rule]]
name = "b"
match = "cap($x)"
message = "no"
fix = "len($x)"
wrong = { code = "_ = cap([]int{})", fixed = "_ = 0" }

[[rule]]
name = "c"
match = "goto $_"
message = "no"
"#;
    let report = rules(text).test().unwrap();
    let lines = report.failures.iter().map(|one| format!("{}: {}\n", one.line, one.message));
    expect_test::expect![[r#"
        7: a: a wrong example is not reported
        7: a: the fix is withheld, because it would bring an error to example.go: undefined: missing
        7: a: there is no fix for this example
        10: a: a right example is reported: no
        10: a: the example does not compile: undefined: nothing
        17: b: the fix gives other code:
        func _() {
        _ = len([]int{})
        }
    "#]]
    .assert_eq(&String::from_iter(lines));
    assert_eq!((report.passed, report.untested), (1, vec!["c".to_owned()]));
}
