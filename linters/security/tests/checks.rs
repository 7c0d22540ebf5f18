//! The fixtures and examples of every check, and the linters' settings.

use std::path::Path;

use gosift_engine::testing::Fixture;
use gosift_engine::{Finding, Host, Snapshot, Suite};
use gosift_linter_kit::{Choice, Linter, Setting, SettingError, testing};

#[test]
fn fixtures_and_examples() {
    let checks = gosift_linters_security::linters().into_iter().flat_map(Linter::into_checks);
    testing::check_crate(env!("CARGO_MANIFEST_DIR"), checks.collect());
}

fn choose(linter: &str, settings: &str) -> Result<Choice, SettingError> {
    let linters = gosift_linters_security::linters();
    let linter = linters.iter().find(|it| it.name() == linter).unwrap();
    let choice = linter.choose(&Setting::from_json(settings).unwrap(), Path::new("/project"))?;
    choice.apply(&mut Suite::new(linter.checks().to_vec()).unwrap()).unwrap();
    Ok(choice)
}

fn flag<'c>(choice: &'c Choice, name: &str) -> Option<&'c str> {
    choice.flags.iter().find(|(own, _)| own == name).map(|(_, value)| &**value)
}

#[test]
fn gosec_runs_what_is_included_and_not_excluded() {
    assert_eq!(choose("gosec", "null").unwrap().checks.len(), 61);
    let choice =
        choose("gosec", r#"{"includes": ["G101", "G104", "G204"], "excludes": ["G204"]}"#).unwrap();
    assert_eq!(choice.checks, ["G101", "G104"]);
    let severities = Vec::from_iter(choice.severities.iter().map(|(_, word)| word));
    assert_eq!(severities, ["high", "low"]);
}

#[test]
fn gosec_settings_become_flags() {
    let settings = r##"{"confidence": "medium", "concurrency": 2, "config": {
        "global": {"nosec": false, "audit": "enabled", "#nosec": "#audited"},
        "g101": {"entropy_threshold": "100.0"}, "G301": "0755", "G306": 420}}"##;
    let choice = choose("gosec", settings).unwrap();
    assert!(choice.lacking.is_empty(), "{:?}", choice.lacking);
    assert_eq!(flag(&choice, "gosec-filter.confidence"), Some("medium"));
    assert_eq!(flag(&choice, "gosec-filter.tag"), Some("#audited"));
    assert_eq!(flag(&choice, "gosec-filter.ignore-comments"), None);
    assert_eq!(flag(&choice, "G104.audit"), Some("true"));
    assert_eq!(flag(&choice, "G101.entropy_threshold"), Some("100.0"));
    assert_eq!(flag(&choice, "G301.mode"), Some("0755"));
    assert_eq!(flag(&choice, "G306.mode"), None);
}

#[test]
fn an_unknown_setting_is_lacking() {
    let choice = choose("gosec", r#"{"config": {"global": {"other": true}}}"#).unwrap();
    assert_eq!(choice.lacking.len(), 1);
}

#[test]
fn both_versions_of_gomodguard_know_local_replacements() {
    let old = choose("gomodguard", r#"{"blocked": {"local-replace-directives": true}}"#).unwrap();
    assert_eq!(flag(&old, "gomodguard.blocked.local-replace-directives"), Some("true"));
    let new = choose("gomodguard_v2", r#"{"local-replace-directives": true}"#).unwrap();
    assert_eq!(flag(&new, "gomodguard_v2.local-replace-directives"), Some("true"));
    assert!(old.lacking.is_empty() && new.lacking.is_empty());
}

#[test]
fn bad_settings_are_errors() {
    for (linter, settings, reason) in [
        ("gosec", r#"{"severity": "grave"}"#, "low, medium or high"),
        ("gosec", r#"{"config": {"G101": {"pattern": "("}}}"#, "regular expression"),
        ("depguard", r#"{"rules": {"a": {"files": ["$all"]}}}"#, "to allow or to deny"),
        ("depguard", r#"{"rules": {"a": {"list-mode": "x", "allow": ["a"]}}}"#, "list-mode"),
        ("forbidigo", r#"{"forbid": [{"pattern": "("}]}"#, "regular expression"),
        ("importas", r#"{"alias": [{"alias": "a"}]}"#, "pkg"),
        ("gomodguard_v2", r#"{"blocked": [{"module": "a", "version": "<>"}]}"#, "constraint"),
    ] {
        let message = choose(linter, settings).unwrap_err().message;
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn depguard_depends_on_the_folder_only_if_it_matches_paths() {
    let with = |files| format!(r#"{{"rules": {{"a": {{"files": ["{files}"], "allow": ["a"]}}}}}}"#);
    assert_eq!(flag(&choose("depguard", &with("!$test")).unwrap(), "depguard.root"), None);
    let choice = choose("depguard", &with("**/a/*.go")).unwrap();
    assert_eq!(flag(&choice, "depguard.root"), Some("/project"));
}

/// Each finding as its line, whether it is beyond the peer, and the lines of its related places.
fn summarize(snapshot: &Snapshot) -> Vec<(u32, bool, Vec<u32>)> {
    let summary = |finding: &Finding| {
        let related = finding.related.iter().map(|related| related.range.start.line);
        (finding.range.start.line, finding.is_beyond_peer, related.collect())
    };
    snapshot.findings().unwrap().iter().map(summary).collect()
}

#[test]
fn a_tainted_path_is_listed_and_follows_edits_of_another_package() {
    let fixture = Fixture::from_text(
        r#"package a
import ("os"; "example.com/m/b")
func remove(name string) { os.Remove(name) }
func forward(name string) { remove(name) }
func start() {
    name := os.Getenv("A")
    forward(name)
    os.Remove(b.Name())
}
-- b/b.go --
package b
import "os"
func Name() string { return os.Args[1] }
"#,
    )
    .unwrap();
    let checks = gosift_linters_security::linters().into_iter().flat_map(Linter::into_checks);
    let mut suite = Suite::new(checks).unwrap();
    suite.enable("G703").unwrap();
    let mut host = Host::builder(fixture.loader()).analyzers(suite).open().unwrap();
    let inside = (3, false, vec![6, 7, 4, 4, 3, 3]);
    assert_eq!(summarize(&host.snapshot()), [inside.clone(), (8, true, vec![3, 8, 8])]);

    let clean = "package b\nfunc Name() string { return \"a\" }\n";
    host.set_file(fixture.dir().join("b/b.go"), clean.as_bytes()).unwrap();
    assert_eq!(summarize(&host.snapshot()), [inside]);
}

fn findings_in_go_mod(go_mod: &str) -> Vec<Finding> {
    let fixture = Fixture::from_text(&format!("package a\n-- go.mod --\n{go_mod}")).unwrap();
    let checks = gosift_linters_security::linters().into_iter().flat_map(Linter::into_checks);
    let mut suite = Suite::new(checks).unwrap();
    suite.enable("gomoddirectives").unwrap();
    suite.set_flag("gomoddirectives.check-module-path", "true").unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite).one_shot().open().unwrap();
    host.snapshot().findings().unwrap()
}

#[test]
fn a_module_path_must_be_one_that_can_be_downloaded() {
    for (path, fault) in [
        ("example.com", None),
        ("example.com/Name/v10", None),
        ("example.com/v1/very", None),
        ("gopkg.in/name.v0", None),
        ("gopkg.in/owner/name.v2-unstable", None),
        ("name", Some("has no dot")),
        ("Example.com/name", Some("lower-case")),
        ("example.com/a+b", Some("the marks")),
        ("example.com/.name", Some("starts with a dot")),
        ("example.com/name/v02", Some("from v2 on")),
        ("example.com/name/v2.1", Some("from v2 on")),
        ("gopkg.in/name", Some("such as .v1")),
    ] {
        let findings = findings_in_go_mod(&format!("module {path}\n"));
        assert_eq!(findings.len(), usize::from(fault.is_some()), "{path}: {findings:?}");
        assert!(fault.is_none_or(|fault| findings[0].message.contains(fault)), "{findings:?}");
    }
}

#[test]
fn a_go_mod_may_have_windows_line_ends_and_no_last_one() {
    let text = "module example.com/m\r\n// Broken.\r\nretract (\r\n\tv1.0.0\r\n)\r\nretract v1.0.1";
    let lines = Vec::from_iter(findings_in_go_mod(text).iter().map(|it| it.range.start.line));
    assert_eq!(lines, [6]);
}
