//! What runs again after a rule or the code has changed.

use expect_test::expect;
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Host};
use tempfile::TempDir;

use crate::suite;

const CODE: &str =
    "package p\n\nfunc f(s string) bool { return len(s) == 0 }\n\nfunc g() { println(1) }\n";

fn rule(pattern: &str) -> String {
    format!("[[rule]]\nname = 'a'\nmatch = '{pattern}'\nmessage = '$$'")
}

fn messages(host: &Host) -> Vec<String> {
    host.snapshot().findings().unwrap().into_iter().map(|finding| finding.message).collect()
}

pub(crate) fn executed(host: &Host) -> String {
    let queries = host.take_executed_queries().into_iter();
    let mut lines =
        Vec::from_iter(queries.map(|query| format!("{} {}\n", query.name, query.subject)));
    lines.sort();
    lines.concat()
}

#[test]
fn a_changed_rule_runs_the_analysis_again_and_no_type_check() {
    let fixture = Fixture::from_text(CODE).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite(&rule("len($_) == 0")));
    let mut host = host.trace_queries().open().unwrap();
    assert_eq!(messages(&host), ["len(s) == 0"]);
    assert!(executed(&host).contains("type_check"));
    host.set_analyzers(suite(&rule("println($_)"))).unwrap();
    assert_eq!(messages(&host), ["println(1)"]);
    expect![[r#"
        analyze example.com/m.f
        analyze example.com/m.g
        file_findings example.com/m/a.go
    "#]]
    .assert_eq(&executed(&host));
}

#[test]
fn an_edit_runs_a_rule_only_on_its_own_declaration() {
    let fixture = Fixture::from_text(CODE).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite(&rule("println(2)")));
    let mut host = host.trace_queries().open().unwrap();
    assert_eq!(messages(&host), [""; 0]);
    executed(&host);
    host.set_file("a.go", CODE.replace("(1)", "(2)").as_bytes()).unwrap();
    assert_eq!(messages(&host), ["println(2)"]);
    let executed = executed(&host);
    let analyses = Vec::from_iter(executed.lines().filter(|line| line.starts_with("analyze ")));
    assert!(matches!(analyses[..], [only] if only.ends_with('g')), "{executed}");
}

#[test]
fn no_cache_serves_the_findings_of_an_old_rule() {
    let (dir, fixture) = (TempDir::new().unwrap(), Fixture::from_text(CODE).unwrap());
    let runs =
        [("len($_)", "len(s)", 0), ("println($_)", "println(1)", 0), ("len($_)", "len(s)", 1)];
    for (pattern, message, hits) in runs {
        let host = Host::builder(fixture.loader()).analyzers(suite(&rule(pattern)));
        let host = host.cache(Cache::new(dir.path())).one_shot().measure().open().unwrap();
        assert_eq!(messages(&host), [message]);
        assert_eq!(host.take_statistics().cache_hits, hits);
    }
}
