//! Rules with sources and sinks.

use expect_test::expect;
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Finding, Host, Suite};
use gosift_rules::RuleFile;
use tempfile::TempDir;

use crate::incremental::executed;
use crate::suite;

const RULE: &str = r#"
[[rule]]
name = "leak"
imports = "example.com/m/base"
sources = "base.Secret"
sinks = "base.Send"
sanitizers = "base.Hide"
message = "$source reaches $sink"
"#;

const BASE: &str = r#"package base
func Secret() string { return "a" }
func Send(string) {}
func Hide(s string) string { return s }
"#;

const MIDDLE: &str = r#"package middle
import "example.com/m/base"
func Unrelated() { println(1) }
func Read() string { return base.Secret() }
func Same(s string) string { return s }
func Write(s string) { base.Send(s) }
"#;

const TOP: &str = r#"package a
import "example.com/m/middle"
func f() {
    s := middle.Read()
    s = middle.Same(s)
    middle.Write(s)
}
-- clean/clean.go --
package clean
import ("example.com/m/base"; "example.com/m/middle")
func f() { middle.Write(base.Hide(middle.Same(middle.Read()))) }
"#;

fn program() -> Fixture {
    let text = format!("{TOP}-- base/base.go --\n{BASE}-- middle/middle.go --\n{MIDDLE}");
    Fixture::from_text(&text).unwrap()
}

fn paths(host: &Host) -> String {
    let line = |range: &gosift_engine::Range, message: &str| {
        format!("{}:{}: {message}\n", range.file.file_name().unwrap().display(), range.start.line)
    };
    let path = |finding: &Finding| {
        let steps =
            finding.related.iter().map(|step| format!("  {}", line(&step.range, &step.message)));
        line(&finding.range, &finding.message) + &String::from_iter(steps)
    };
    String::from_iter(host.snapshot().findings().unwrap().iter().map(path))
        .replace("example.com/m/", "")
}

#[test]
fn a_path_has_its_steps_in_every_package() {
    let fixture = program();
    let host = Host::builder(fixture.loader()).analyzers(suite(RULE)).open().unwrap();
    assert!(host.snapshot().findings().unwrap()[0].has_path);
    expect![[r#"
        a.go:6: base.Secret reaches base.Send
          middle.go:4: it comes from base.Secret
          a.go:4: it comes out of middle.Read
          a.go:5: it is passed to middle.Same
          middle.go:5: it enters middle.Same
          a.go:5: it comes out of middle.Same
          a.go:6: it is passed to middle.Write
          middle.go:6: it enters middle.Write
          middle.go:6: it reaches base.Send
    "#]]
    .assert_eq(&paths(&host));
}

#[test]
fn an_edit_moves_the_steps_and_analyses_no_importer() {
    let fixture = program();
    let host = Host::builder(fixture.loader()).analyzers(suite(RULE));
    let mut host = host.trace_queries().open().unwrap();
    assert!(paths(&host).contains("middle.go:6: it reaches"));
    executed(&host);
    let mut edit = |text: &str| {
        host.set_file("middle/middle.go", text.as_bytes()).unwrap();
        (paths(&host), executed(&host))
    };

    let moved = MIDDLE.replace("println(1)", "\nprintln(2)");
    let (found, queries) = edit(&moved);
    assert!(found.contains("middle.go:7: it reaches"), "{found}");
    expect![[r#"
        analyze example.com/m/middle.Unrelated
        analyze_with_facts example.com/m/middle.Unrelated: leak
        check_summary example.com/m/middle.Unrelated
        declaration_syntax example.com/m/middle.Unrelated
        declaration_text example.com/m/middle.Read
        declaration_text example.com/m/middle.Same
        declaration_text example.com/m/middle.Unrelated
        declaration_text example.com/m/middle.Write
        durable_decls example.com/m/middle/middle.go
        fact example.com/m/middle.Unrelated: taint-1
        file_decls example.com/m/middle/middle.go
        file_findings example.com/m/a.go
        file_findings example.com/m/middle/middle.go
        file_imports example.com/m/middle/middle.go
        file_outline example.com/m/middle/middle.go
        header_syntax example.com/m/middle.Read
        header_syntax example.com/m/middle.Same
        header_syntax example.com/m/middle.Unrelated
        header_syntax example.com/m/middle.Write
        type_check example.com/m/middle.Unrelated
    "#]]
    .assert_eq(&queries);

    // The summary of `Write` stays the same, so only the path through it is told again.
    let longer = moved.replace("base.Send(s)", "println(3)\nbase.Send(s)");
    let (found, queries) = edit(&longer);
    assert!(found.contains("middle.go:8: it reaches"), "{found}");
    expect![[r#"
        analyze example.com/m/middle.Write
        analyze_package example.com/m: leak
        analyze_with_facts example.com/m/middle.Write: leak
        check_summary example.com/m/middle.Write
        declaration_syntax example.com/m/middle.Write
        declaration_text example.com/m/middle.Read
        declaration_text example.com/m/middle.Same
        declaration_text example.com/m/middle.Unrelated
        declaration_text example.com/m/middle.Write
        durable_decls example.com/m/middle/middle.go
        fact example.com/m/middle.Write: cfg
        fact example.com/m/middle.Write: taint-1
        fact example.com/m/middle.Write: taint-1
        fact example.com/m/middle.Write: taint-1
        fact example.com/m/middle.Write: taint-1
        fact_digest example.com/m/middle.Write: taint-1
        file_decls example.com/m/middle/middle.go
        file_findings example.com/m/a.go
        file_findings example.com/m/middle/middle.go
        file_imports example.com/m/middle/middle.go
        file_outline example.com/m/middle/middle.go
        header_syntax example.com/m/middle.Read
        header_syntax example.com/m/middle.Same
        header_syntax example.com/m/middle.Unrelated
        header_syntax example.com/m/middle.Write
        type_check example.com/m/middle.Write
    "#]]
    .assert_eq(&queries);

    assert_eq!(edit(&longer.replace("return s", "return base.Hide(s)")).0, "");
}

#[test]
fn no_cache_serves_an_old_step_or_an_old_rule() {
    let (dir, fixture) = (TempDir::new().unwrap(), program());
    let run = |rule: &str| {
        let host = Host::builder(fixture.loader()).analyzers(suite(rule));
        paths(&host.cache(Cache::new(dir.path())).one_shot().open().unwrap())
    };
    assert!(run(RULE).contains("middle.go:6: it reaches"));
    for (before, after) in
        [("println(1)", "\nprintln(1)"), ("base.Send(s)", "print()\nbase.Send(s)")]
    {
        std::fs::write(fixture.dir().join("middle/middle.go"), MIDDLE.replace(before, after))
            .unwrap();
        assert!(run(RULE).contains("middle.go:7: it reaches"), "{after}");
    }
    assert!(run(&RULE.replace("sanitizers = \"base.Hide\"", "")).contains("clean.go:3"));
}

#[test]
fn only_a_declaration_that_can_hold_a_source_is_traced() {
    let facts = |body: &str| {
        let code = format!("package a\nimport \"example.com/m/middle\"\nfunc f() {{ {body} }}\n");
        let text = format!("{code}-- base/base.go --\n{BASE}-- middle/middle.go --\n{MIDDLE}");
        let fixture = Fixture::from_text(&text).unwrap();
        let host = Host::builder(fixture.loader()).analyzers(suite(RULE));
        let host = host.trace_queries().open().unwrap();
        paths(&host);
        let queries = executed(&host);
        queries.lines().filter(|it| it.starts_with("fact ") && it.contains("Write: taint")).count()
    };
    // An outline alone; then a trace, an exposure and the routes too.
    assert_eq!([facts("middle.Write(\"a\")"), facts("middle.Write(middle.Read())")], [1, 4]);
}

#[test]
fn long_chains_and_cycles_of_calls_are_followed() {
    let count = 40;
    let mut code = "package a\nimport \"example.com/m/base\"\n".to_owned();
    for at in 0..count {
        code += &format!("func f{at}(s string) string {{ return f{}(s) }}\n", at + 1);
    }
    code += &format!(
        "func f{count}(s string) string {{ if s == \"\" {{ return f0(s) }}; return s }}\n"
    );
    code += &format!("func g() {{ base.Send(f0(base.Secret())) }}\n-- base/base.go --\n{BASE}");
    let fixture = Fixture::from_text(&code).unwrap();
    let found = paths(&Host::builder(fixture.loader()).analyzers(suite(RULE)).open().unwrap());
    assert_eq!(found.matches("it enters").count(), count + 1, "{found}");
}

#[test]
fn each_file_has_its_own_flows() {
    let (fixture, mut suite) = (program(), Suite::default());
    let file = |number: usize| {
        let rule = RULE.replace("leak", &format!("leak{number}"));
        let rule = if number == 1 { rule } else { rule.replace("base.Secret", "os.Getenv") };
        RuleFile::parse("rules.toml", rule.as_bytes()).unwrap()
    };
    for number in 0..16 {
        suite = file(number).add_to(&suite).unwrap();
    }
    assert!(file(16).add_to(&suite).unwrap_err().message.contains("more than 16 files"));
    let host = Host::builder(fixture.loader()).analyzers(suite).open().unwrap();
    let findings = host.snapshot().findings().unwrap();
    assert_eq!(Vec::from_iter(findings.iter().map(|finding| &finding.analyzer)), ["leak1"]);
}

#[test]
fn every_kind_of_source_and_sink_works() {
    let file = RuleFile::parse("/taint.toml", include_bytes!("taint.toml")).unwrap();
    let report = file.test().unwrap();
    assert_eq!((report.failures, report.passed), (vec![], 17));
}

#[test]
fn a_mistake_is_an_error_at_its_line() {
    let error = |before: &str, after: &str| {
        let text = RULE.replace(before, after);
        format!("{}\n", RuleFile::parse("r.toml", text.as_bytes()).unwrap_err())
    };
    let errors = [
        error("sinks = \"base.Send\"", ""),
        error("\"base.Send\"", "[]"),
        error("base.Secret", "os.Getnev"),
        error("base.Secret", "len"),
        error("base.Secret", "other.Secret"),
        error("base.Secret", "os.Getenv()"),
        error("\"base.Send\"", "{ call = 'base.Send' }"),
        error("\"base.Send\"", "{ call = 'base.Send', args = -1 }"),
        error("sanitizers", "sanitisers"),
        error("sanitizers", "match"),
        error("$sink", "$sinks"),
    ];
    expect![[r#"
        r.toml:2: rule: `sinks` is missing
        r.toml:6: sinks: the list is empty
        r.toml:5: sources: os has no Getnev; did you mean Getenv?
        r.toml:5: sources: len is not of a package
        r.toml:5: sources: other is not a package that the rule knows: add its path to `imports`, or write $other for a variable; did you mean iter?
        r.toml:5: sources: expected a name such as len, os.Exit or (*sync.Mutex).Lock
        r.toml:6: sinks: `args` is missing
        r.toml:6: args: expected a position, counted from 0, or "receiver"
        r.toml:7: unknown key "sanitisers"; did you mean sanitizers?
        r.toml:7: match: a rule with sources and sinks cannot have this key
        r.toml:8: message: there is no $sinks, only $source and $sink
    "#]].assert_eq(&errors.concat());
    let many = String::from_iter((0..65).map(|at| RULE.replace("leak", &format!("leak{at}"))));
    assert!(
        RuleFile::parse("r.toml", many.as_bytes()).unwrap_err().message.contains("more than 64")
    );
}

#[test]
fn a_name_that_cannot_match_is_a_failure() {
    let fixture = program();
    for (sink, reason) in [
        ("'base.Sent'", "has no Sent; did you mean Send?"),
        ("'base.Send.Now'", "Send is not a type"),
        ("{ call = 'base.Send', args = 1 }", "has no parameter 1"),
        ("{ call = 'base.Send', args = 'receiver' }", "has no receiver"),
    ] {
        let suite = suite(&RULE.replace("\"base.Send\"", sink));
        let found = paths(&Host::builder(fixture.loader()).analyzers(suite).open().unwrap());
        assert!(found.contains(":6: ") && found.contains(reason), "{found}");
    }
}

#[test]
fn an_edit_below_a_path_leaves_its_start_alone() {
    let fixture = program();
    let mut host = Host::builder(fixture.loader()).analyzers(suite(RULE)).open().unwrap();
    let base = std::fs::read_to_string(fixture.dir().join("base/base.go")).unwrap();
    let mut analysed_after = |number: u32| {
        let text = format!("{base}\nfunc idle() int {{ return {number} }}\n");
        host.set_file("base/base.go", text.as_bytes()).unwrap();
        assert!(paths(&host).contains("middle.go:6: it reaches"));
        host.take_statistics().packages_analyzed
    };
    analysed_after(1);
    assert_eq!(analysed_after(2), 1);
}
