//! What runs again after an edit. Each test lists every query that salsa executed, so that
//! unexpected work fails it as surely as missing work does.

use expect_test::{Expect, expect};
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, ExecutedQuery, Host, Suite};

const FILES: &str = r#"
-- go.mod --
module m
go 1.26
-- log/log.go --
package log

import "fmt"

func Logf(format string, args ...any) { fmt.Printf(format, args...) }

func Level() int { return 1 }

type Entry struct{ Text string }
-- log/other.go --
package log

func verbose() bool { return Level() > 1 }

func Quiet() bool { return !verbose() }
-- mid/mid.go --
package mid

import "m/log"

func Warnf(format string, args ...any) { log.Logf(format, args...) }

func Last() log.Entry { return log.Entry{} }

func level() int { return log.Level() }
-- app/app.go --
package app

import "m/mid"

func run() { mid.Warnf("%d", "text") }

func idle() string { return mid.Last().Text }
"#;

fn suite(analyzers: &str) -> Suite {
    let mut suite = Suite::new(gosift_passes::all()).unwrap();
    suite.disable("all").unwrap();
    analyzers.split(',').for_each(|name| suite.enable(name).unwrap());
    suite
}

struct Workspace {
    fixture: Fixture,
    host: Host,
}

impl Workspace {
    fn open(analyzers: &str) -> Self {
        let fixture = Fixture::from_text(FILES).unwrap();
        let suite = suite(analyzers);
        let host = Host::builder(fixture.loader()).analyzers(suite).trace_queries().open().unwrap();
        let workspace = Self { fixture, host };
        assert_eq!(workspace.findings(), ["app.go:5 printf"]);
        workspace.host.take_executed_queries();
        workspace
    }

    fn usual() -> Self {
        Self::open("printf,nilfunc,unusedresult")
    }

    fn edit(&mut self, file: &str, old: &str, new: &str) {
        let path = self.fixture.dir().join(file);
        let text =
            String::from_utf8(self.host.snapshot().file_text(&path).unwrap().to_vec()).unwrap();
        assert!(text.contains(old), "{file} has no {old}");
        self.host.set_file(path, text.replacen(old, new, 1).into_bytes()).unwrap();
    }

    fn findings(&self) -> Vec<String> {
        let findings = self.host.snapshot().findings().unwrap();
        findings
            .iter()
            .map(|f| {
                format!(
                    "{}:{} {}",
                    f.range.file.file_name().unwrap().display(),
                    f.range.start.line,
                    f.analyzer
                )
            })
            .collect()
    }

    /// A line for each kind of query, with all that it ran for.
    fn assert_ran(&self, expected: Expect) {
        let mut queries = self.host.take_executed_queries();
        queries.sort();
        let line = |same: &[ExecutedQuery]| {
            format!(
                "{}: {}\n",
                same[0].name,
                Vec::from_iter(same.iter().map(|query| &*query.subject)).join(", ")
            )
        };
        expected
            .assert_eq(&queries.chunk_by(|a, b| a.name == b.name).map(line).collect::<String>());
    }
}

#[test]
fn without_an_edit_nothing_runs() {
    let mut workspace = Workspace::usual();
    workspace.host.reload().unwrap();
    assert_eq!(workspace.findings(), ["app.go:5 printf"]);
    assert_eq!(workspace.host.take_executed_queries(), []);
}

#[test]
fn blank_lines_above_a_function_only_move_its_findings() {
    let mut workspace = Workspace::usual();
    workspace.edit("app/app.go", "func run", "\n\n// run runs.\nfunc run");
    assert_eq!(workspace.findings(), ["app.go:8 printf"]);
    workspace.assert_ran(expect![[r#"
        declaration_text: m/app.idle, m/app.run
        durable_decls: m/app/app.go
        file_decls: m/app/app.go
        file_findings: m/app/app.go
        file_imports: m/app/app.go
        file_is_generated: m/app/app.go
        file_outline: m/app/app.go
    "#]]);
}

#[test]
fn a_comment_inside_a_function_is_parsed_but_not_checked() {
    let mut workspace = Workspace::usual();
    workspace.edit("app/app.go", "{ mid.Warnf", "{\n// Why.\nmid.Warnf");
    assert_eq!(workspace.findings(), ["app.go:7 printf"]);
    workspace.assert_ran(expect![[r#"
        declaration_syntax: m/app.run
        declaration_text: m/app.idle, m/app.run
        durable_decls: m/app/app.go
        file_decls: m/app/app.go
        file_findings: m/app/app.go
        file_imports: m/app/app.go
        file_is_generated: m/app/app.go
        file_outline: m/app/app.go
    "#]]);
}

#[test]
fn a_body_edit_checks_that_function_alone() {
    let mut workspace = Workspace::usual();
    workspace.edit("log/log.go", "return 1", "fmt.Sprint(); return 2");
    assert_eq!(workspace.findings(), ["app.go:5 printf", "log.go:7 unusedresult"]);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.Level
        analyze_with_facts: m/log.Level: printf
        check_summary: m/log.Level
        declaration_digest: fmt.Sprint
        declaration_syntax: m/log.Level
        declaration_text: m/log.Entry, m/log.Level, m/log.Logf
        declaration_type: fmt.Sprint
        durable_decls: m/log/log.go
        file_decls: m/log/log.go
        file_findings: m/log/log.go
        file_imports: m/log/log.go
        file_is_generated: m/log/log.go
        file_outline: m/log/log.go
        header_syntax: fmt.Sprint, m/log.Entry, m/log.Level, m/log.Logf
        name_lookup: Sprint in fmt
        type_check: m/log.Level
    "#]]);
}

#[test]
fn a_body_edit_runs_the_whole_suite_on_that_function_alone() {
    let mut workspace = Workspace::open("printf");
    let mut suite = Suite::new(gosift_passes::all()).unwrap();
    suite.enable("all").unwrap();
    workspace.host.set_analyzers(suite).unwrap();
    let before = workspace.findings();
    workspace.host.take_executed_queries();
    workspace.edit("log/log.go", "return 1", "return 2");
    assert_eq!(workspace.findings(), before);
    let is_analysis = |query: &ExecutedQuery| {
        query.name.starts_with("analyze") || ["type_check", "fact"].contains(&&*query.name)
    };
    let ran: Vec<_> =
        workspace.host.take_executed_queries().into_iter().filter(is_analysis).collect();
    assert!(ran.iter().any(|query| query.name == "analyze"), "{ran:?}");
    for query in ran {
        let subject = if query.name == "analyze_file" { "m/log/log.go" } else { "m/log.Level" };
        assert_eq!(query.subject.split(':').next(), Some(subject), "{query}");
    }
}

#[test]
fn a_new_function_checks_no_other_body() {
    let mut workspace = Workspace::usual();
    workspace.edit(
        "log/other.go",
        "func verbose",
        "func added() bool { return false }\n\nfunc verbose",
    );
    assert_eq!(workspace.findings(), ["app.go:5 printf"]);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.added
        check_summary: m/log.added
        declaration_syntax: m/log.added
        declaration_text: m/log.Quiet, m/log.added, m/log.verbose
        durable_decls: m/log/other.go
        durable_scope: m/log
        file_decls: m/log/other.go
        file_findings: m/log/log.go, m/log/other.go
        file_imports: m/log/other.go
        file_outline: m/log/other.go
        file_types: m/log/other.go
        file_variables: m/log/other.go
        header_syntax: m/log.verbose
        import_clashes: m/log
        name_lookup: Entry in m/log, Level in m/log, Level in m/log/other.go, Logf in m/log, any in m/log/log.go, bool in m/log/other.go, false in m/log/other.go, int in m/log/log.go, string in m/log/log.go, verbose in m/log/other.go
        type_check: m/log.added
    "#]]);
}

#[test]
fn a_signature_edit_checks_its_users_alone() {
    let mut workspace = Workspace::usual();
    workspace.edit("log/log.go", "Level() int", "Level() int8");
    assert_eq!(workspace.findings(), ["app.go:5 printf", "mid.go:9 typecheck"]);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.Level, m/log.verbose, m/mid.level
        check_summary: m/log.Level, m/log.verbose, m/mid.level
        declaration_digest: m/log.Level
        declaration_syntax: m/log.Level
        declaration_text: m/log.Entry, m/log.Level, m/log.Logf
        declaration_type: m/log.Level
        durable_decls: m/log/log.go
        file_decls: m/log/log.go
        file_findings: m/log/log.go, m/mid/mid.go
        file_imports: m/log/log.go
        file_is_generated: m/mid/mid.go
        file_outline: m/log/log.go
        header_syntax: m/log.Entry, m/log.Level, m/log.Logf
        name_lookup: int8 in m/log/log.go
        type_check: m/log.Level, m/log.verbose, m/mid.level
    "#]]);
}

#[test]
fn a_wrapper_that_stops_being_one_runs_printf_on_its_callers_without_checking_them() {
    let mut workspace = Workspace::usual();
    workspace.edit(
        "log/log.go",
        "fmt.Printf(format, args...)",
        "fmt.Print(len(format), len(args))",
    );
    assert_eq!(workspace.findings(), [""; 0]);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.Logf
        analyze_with_facts: m/app.run: printf, m/log.Logf: printf, m/mid.Warnf: printf
        check_summary: m/log.Logf
        declaration_digest: fmt.Print
        declaration_syntax: m/log.Logf
        declaration_text: m/log.Entry, m/log.Level, m/log.Logf
        declaration_type: fmt.Print
        durable_decls: m/log/log.go
        fact: m/log.Logf: printf, m/mid.Warnf: printf
        fact_digest: m/log.Logf: printf, m/mid.Warnf: printf
        file_decls: m/log/log.go
        file_findings: m/app/app.go, m/log/log.go
        file_imports: m/log/log.go
        file_outline: m/log/log.go
        header_syntax: fmt.Print, m/log.Entry, m/log.Level, m/log.Logf
        name_lookup: Print in fmt, len in m/log/log.go
        type_check: m/log.Logf
    "#]]);
}

#[test]
fn an_export_that_an_importer_does_not_pass_on_stops_there() {
    let mut workspace = Workspace::usual();
    let digests = |workspace: &Workspace| {
        ["m/log", "m/mid"].map(|path| workspace.host.snapshot().digests(path).unwrap().unwrap())
    };
    let [log, mid] = digests(&workspace);
    workspace.host.take_executed_queries();

    workspace.edit("log/log.go", "Level() int", "Level(...bool) int");
    assert_eq!(workspace.findings(), ["app.go:5 printf"]);
    let [new_log, new_mid] = digests(&workspace);
    assert!(new_log.shallow != log.shallow && new_log.deep != log.deep && new_mid == mid);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.Level, m/log.verbose, m/mid.level
        check_summary: m/log.Level, m/log.verbose, m/mid.level
        declaration_digest: m/log.Level
        declaration_syntax: m/log.Level
        declaration_text: m/log.Entry, m/log.Level, m/log.Logf
        declaration_type: m/log.Level
        durable_decls: m/log/log.go
        file_decls: m/log/log.go
        file_findings: m/log/log.go
        file_imports: m/log/log.go
        file_outline: m/log/log.go
        header_syntax: m/log.Entry, m/log.Level, m/log.Logf
        name_lookup: bool in m/log/log.go
        package_deep_digest: m/log
        package_shallow_digest: m/log
        type_check: m/log.Level, m/log.verbose, m/mid.level
    "#]]);

    workspace.edit("log/log.go", "Text string", "Text string; Line int");
    let [_, new_mid] = digests(&workspace);
    assert!(new_mid.shallow == mid.shallow && new_mid.deep != mid.deep);
}

#[test]
fn digests_ignore_bodies_positions_and_the_folder() {
    let digests =
        |workspace: &Workspace| workspace.host.snapshot().digests("m/mid").unwrap().unwrap();
    let mut edited = Workspace::usual();
    edited.edit(
        "mid/mid.go",
        "func Last() log.Entry { return",
        "\nfunc hidden() {}\n\nfunc Last() log.Entry { hidden(); return",
    );
    assert_eq!(digests(&edited), digests(&Workspace::usual()));
}

#[test]
fn a_program_that_imports_net_http_checks_only_the_bodies_that_facts_need() {
    let text = r#"package main

import (
	"fmt"
	"log"
	"net/http"
	"net/textproto"
)

func main() {
	http.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { fmt.Fprintf(w, "%s", r.URL.Path) })
	new(textproto.Writer).PrintfLine("%d", "text")
	log.Fatal(http.ListenAndServe("localhost:0", nil))
}
"#;
    let fixture = Fixture::from_text(text).unwrap();
    let suite = suite("printf,nilfunc,unusedresult");
    let host = Host::builder(fixture.loader()).analyzers(suite).trace_queries().open().unwrap();
    assert_eq!(host.snapshot().findings().unwrap().len(), 1);
    let mut checked: Vec<_> = host
        .take_executed_queries()
        .into_iter()
        .filter(|query| query.name == "type_check")
        .map(|query| query.subject)
        .collect();
    checked.sort();
    assert_eq!(checked, ["example.com/m.main", "net/textproto.Writer.PrintfLine"]);
}

#[test]
fn a_body_edit_in_an_open_file_touches_no_header() {
    let mut workspace = Workspace::usual();
    let path = workspace.fixture.dir().join("log/log.go");
    workspace.host.open_file(&path, std::fs::read(&path).unwrap()).unwrap();
    // Opening lowers the durability of what read the file, so that runs once more.
    workspace.edit("log/log.go", "return 1", "return 10");
    workspace.findings();
    workspace.host.take_executed_queries();
    workspace.edit("log/log.go", "return 1", "return 2");
    workspace.findings();
    let names = std::collections::BTreeSet::from_iter(
        workspace.host.take_executed_queries().into_iter().map(|query| query.name),
    );
    expect!["analyze check_summary declaration_syntax declaration_text draft_outline draft_scope file_decls file_findings type_check"].assert_eq(&Vec::from_iter(names).join(" "));

    workspace.edit("log/log.go", "Level() int", "Level() string");
    assert_eq!(
        workspace.findings(),
        ["app.go:5 printf", "log.go:7 typecheck", "other.go:3 typecheck", "mid.go:9 typecheck"]
    );
}

/// `mid.Last` uses `log.Level` in its body alone, and `app` calls `mid.Last`.
const LAST: (&str, &str) = ("{ return log.Entry{} }", "{ log.Level(); return log.Entry{} }");
const LEVEL: (&str, &str) = ("Level() int", "Level(...bool) int");

#[test]
fn a_change_that_exports_do_not_reach_ends_at_their_digest_in_one_host() {
    let fixture = Fixture::from_text(&FILES.replace(LAST.0, LAST.1)).unwrap();
    let builder = Host::builder(fixture.loader()).analyzers(suite("printf"));
    let mut workspace =
        Workspace { host: builder.trace_queries().explain().open().unwrap(), fixture };
    workspace.findings();
    workspace.host.take_explanation();
    workspace.host.take_executed_queries();
    workspace.edit("log/log.go", LEVEL.0, LEVEL.1);
    assert_eq!(workspace.findings(), ["app.go:5 printf"]);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.Level, m/log.verbose, m/mid.Last, m/mid.level
        check_summary: m/log.Level, m/log.verbose, m/mid.Last, m/mid.level
        declaration_digest: m/log.Level
        declaration_syntax: m/log.Level
        declaration_text: m/log.Entry, m/log.Level, m/log.Logf
        declaration_type: m/log.Level
        durable_decls: m/log/log.go
        file_decls: m/log/log.go
        file_findings: m/log/log.go
        file_imports: m/log/log.go
        file_outline: m/log/log.go
        header_syntax: m/log.Entry, m/log.Level, m/log.Logf
        name_lookup: bool in m/log/log.go
        type_check: m/log.Level, m/log.verbose, m/mid.Last, m/mid.level
    "#]]);

    let steps = workspace.host.take_explanation().steps;
    let last = steps.iter().find(|step| step.subject == "m/mid.Last").unwrap();
    let digests = workspace.host.snapshot().declaration_digests("m/mid", "Last").unwrap().unwrap();
    assert_eq!((last.is_cutoff, last.digest), (true, Some(digests.shallow)));
    assert!(
        format!("{last:#}").ends_with(&format!("(digest {:.12})", digests.shallow.to_string()))
    );
}

#[test]
fn a_change_that_exports_do_not_reach_ends_at_their_digest_across_two_runs() {
    let (fixture, cache) =
        (Fixture::from_text(&FILES.replace(LAST.0, LAST.1)).unwrap(), tempfile::tempdir().unwrap());
    let run = || {
        let builder = Host::builder(fixture.loader()).analyzers(suite("printf")).one_shot();
        builder.cache(Cache::new(cache.path())).trace_queries().measure().open().unwrap()
    };
    run().snapshot().findings().unwrap();
    for (file, (old, new)) in
        [("log/log.go", LEVEL), ("mid/mid.go", ("log.Level();", "log.Level(true);"))]
    {
        let path = fixture.dir().join(file);
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replacen(old, new, 1))
            .unwrap();
    }
    let workspace = Workspace { host: run(), fixture };
    assert_eq!(workspace.findings(), ["app.go:5 printf"]);
    workspace.assert_ran(expect![[r#"
        analyze: m/log.Level, m/log.verbose, m/mid.Last, m/mid.level
        containment_cycles: m/log, m/mid
        declaration_digest: m/log.Level, m/mid.Last
        declaration_type: m/log.Entry, m/log.Level, m/log.Logf, m/mid.Last, m/mid.Warnf
        durable_scope: m/log, m/mid
        fact: m/log.Logf: printf, m/mid.Warnf: printf
        fact_digest: m/log.Logf: printf, m/mid.Warnf: printf
        file_findings: m/log/log.go, m/log/other.go, m/mid/mid.go
        file_imports: m/log/log.go, m/log/other.go, m/mid/mid.go
        file_outline: m/log/log.go, m/log/other.go, m/mid/mid.go
        import_clashes: m/log, m/mid
        initialization_cycles: m/log, m/mid
        stored_check: m/log.Entry, m/log.Level, m/log.Logf, m/log.Quiet, m/log.verbose, m/mid.Last, m/mid.Warnf, m/mid.level
        stored_reports: m/log.Entry, m/log.Level, m/log.Logf, m/log.Quiet, m/log.verbose, m/mid.Last, m/mid.Warnf, m/mid.level
        type_check: m/log.Level, m/log.verbose, m/mid.Last, m/mid.level
        type_shape: m/log.Entry
    "#]]);
    let statistics = workspace.host.take_statistics();
    let cutoffs = Vec::from_iter(statistics.cutoffs.iter().map(|cutoff| &cutoff.subject));
    assert_eq!(cutoffs, ["the type of m/mid.Last"]);
    assert_eq!((statistics.packages_analyzed, statistics.packages_reused), (2, 1));
}
