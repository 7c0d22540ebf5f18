//! What runs after an edit, in a long-lived host and in a new process.

use std::fs;

use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Finding, Host, Suite};

use crate::{SHAPES, builder, unmentioned};

const OF_THE_INDEX: [&str; 5] =
    ["type_check", "summary", "package_index", "join_program", "analyze_program"];

fn ran(host: &Host) -> Vec<String> {
    let queries = host.take_executed_queries().into_iter();
    let own = queries.filter(|query| OF_THE_INDEX.contains(&&*query.name));
    let mut ran = Vec::from_iter(own.map(|query| query.to_string().replace("example.com/m/", "")));
    ran.sort();
    ran
}

fn shown(findings: &[Finding]) -> Vec<String> {
    let line = |one: &Finding| {
        let entry = one.related[0].range.start.line;
        format!("{} at {}, from {entry}", one.message, one.range.start.line)
    };
    findings.iter().map(line).collect()
}

fn edited(fixture: &Fixture, file: &str, old: &str, new: &str) -> Vec<u8> {
    let text = fs::read_to_string(fixture.dir().join(file)).unwrap();
    assert!(text.contains(old));
    text.replacen(old, new, 1).into_bytes()
}

/// The findings and the queries after one edit.
fn after(file: &str, old: &str, new: &str) -> (Vec<String>, Vec<String>) {
    let fixture = Fixture::from_text(SHAPES).unwrap();
    let mut host = builder(&fixture, [unmentioned()]).trace_queries().open().unwrap();
    assert_eq!(shown(&host.snapshot().findings().unwrap()), ["idle at 9, from 11"]);
    ran(&host);
    host.set_file(file, edited(&fixture, file, old, new)).unwrap();
    let own = host.snapshot().file_findings(fixture.dir().join(file)).unwrap();
    let all = host.snapshot().findings().unwrap();
    assert!(own.iter().eq(all.iter().filter(|one| one.range.file.ends_with(file))));
    (shown(&all), ran(&host))
}

#[test]
fn an_edit_that_changes_no_summary_does_no_work_in_the_index() {
    let (findings, ran) = after("app/app.go", "return 2 * n", "return n +\nn");
    assert_eq!(findings, ["idle at 10, from 12"]);
    assert_eq!(ran, ["summary(app.double: index)", "type_check(app.double)"]);
    assert_eq!(after("shape/shape.go", "type Line", "// Line is thin.\ntype Line").1, [""; 0]);
}

#[test]
fn another_order_of_uses_stops_at_the_package() {
    let (_, ran) =
        after("app/app.go", "shape.Describe(square)", "shape.Sum(square); shape.Describe(square)");
    assert_eq!(ran, ["package_index(app)", "summary(app.main: index)", "type_check(app.main)"]);
}

#[test]
fn removing_a_last_call_changes_a_finding_in_another_package() {
    let (findings, ran) = after("app/app.go", "shape.Describe(square)", "");
    assert_eq!(findings, ["idle at 9, from 11", "Describe at 26, from 11"]);
    let expected = [
        "analyze_program(unmentioned)",
        "join_program()",
        "package_index(app)",
        "summary(app.main: index)",
        "type_check(app.main)",
    ];
    assert_eq!(ran, expected);
}

#[test]
fn a_change_in_generic_code_reaches_its_users() {
    let (_, ran) = after("shape/shape.go", "return all[0].Area()", "return len(all)");
    assert!(ran.contains(&"summary(app.main: index)".to_owned()), "{ran:?}");
    assert!(!ran.contains(&"type_check(app.main)".to_owned()), "{ran:?}");
}

#[test]
fn the_cache_keeps_the_index() {
    let (fixture, cache) = (Fixture::from_text(SHAPES).unwrap(), tempfile::tempdir().unwrap());
    let run = || {
        let builder = builder(&fixture, [unmentioned()]).cache(Cache::new(cache.path()));
        let host = builder.one_shot().trace_queries().open().unwrap();
        let findings = shown(&host.snapshot().findings().unwrap());
        (findings, ran(&host))
    };
    let (first, _) = run();
    assert_eq!(
        run(),
        (first, vec!["analyze_program(unmentioned)".to_owned(), "join_program()".to_owned()])
    );

    let text = edited(&fixture, "app/app.go", "hook(a + b)", "idle(a + b)");
    fs::write(fixture.dir().join("app/app.go"), text).unwrap();
    let (findings, mut ran) = run();
    ran.retain(|query| !query.starts_with("summary"));
    assert_eq!(findings, [""; 0]);
    let expected = [
        "analyze_program(unmentioned)",
        "join_program()",
        "package_index(app)",
        "type_check(app.apply)",
    ];
    assert_eq!(ran, expected);
}

#[test]
fn the_index_is_made_only_when_it_is_asked_for() {
    let fixture = Fixture::from_text(SHAPES).unwrap();
    let host = builder(&fixture, []).trace_queries().open().unwrap();
    host.snapshot().findings().unwrap();
    assert!(ran(&host).iter().all(|query| query.starts_with("type_check")));
    assert_eq!(host.snapshot().program().unwrap().packages().count(), 2);
    assert!(ran(&host).iter().all(|query| !query.starts_with("type_check")));
    host.snapshot().program().unwrap();
    assert_eq!(ran(&host), [""; 0]);
}

#[test]
fn a_package_between_selected_ones_is_indexed() {
    let fixture = Fixture::from_text(
        "package main\nimport \"example.com/m/mid\"\nfunc main() { mid.Run() }\n\
         -- mid/mid.go --\npackage mid\nimport \"example.com/m/base\"\nfunc Run() { base.One() }\nfunc Idle() {}\n\
         -- base/base.go --\npackage base\nfunc One() {}\nfunc Two() {}\n",
    );
    let (fixture, cache) = (fixture.unwrap(), tempfile::tempdir().unwrap());
    let builder = || {
        let builder = Host::builder(fixture.loader().patterns([".", "./base"]));
        builder.analyzers(Suite::new([unmentioned()]).unwrap()).cache(Cache::new(cache.path()))
    };
    let mut host = builder().open().unwrap();
    for (used, unused) in [("One", "Two at 3, from 3"), ("Two", "One at 2, from 3")] {
        let path = fixture.dir().join("mid/mid.go");
        fs::write(&path, edited(&fixture, "mid/mid.go", "One", used)).unwrap();
        host.refresh([path]).unwrap();
        assert_eq!(shown(&host.snapshot().findings().unwrap()), [unused]);
        let restarted = builder().one_shot().trace_queries().open().unwrap();
        assert_eq!(shown(&restarted.snapshot().findings().unwrap()), [unused]);
        assert!(ran(&restarted).iter().all(|query| !query.starts_with("package_index(mid")));
    }
}
