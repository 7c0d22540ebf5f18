//! The fixtures and examples of every check, and the linters' settings.

use std::path::Path;

use gosift_engine::testing::Fixture;
use gosift_engine::{Finding, Host, Suite, TYPECHECK};
use gosift_linter_kit::{Choice, Linter, Setting, SettingError, testing};

#[test]
fn fixtures_and_examples() {
    let checks = gosift_linters_flow::linters().into_iter().flat_map(Linter::into_checks);
    testing::check_crate(env!("CARGO_MANIFEST_DIR"), checks.collect());
}

fn linter(name: &str) -> Linter {
    gosift_linters_flow::linters().into_iter().find(|linter| linter.name() == name).unwrap()
}

fn choose(name: &str, json: &str) -> Result<Choice, SettingError> {
    linter(name).choose(&Setting::from_json(json).unwrap(), Path::new("."))
}

/// The value that a flag ends up with.
fn flag<'c>(choice: &'c Choice, name: &str) -> Option<&'c str> {
    choice.flags.iter().rfind(|(own, _)| own == name).map(|(_, value)| &**value)
}

#[test]
fn iface_runs_identical_unless_others_are_chosen() {
    assert_eq!(choose("iface", "null").unwrap().checks, ["identical"]);
    let json = r#"{"enable": ["unused", "opaque"], "settings": {"unused": {"exclude": ["a/b"]}}}"#;
    let choice = choose("iface", json).unwrap();
    assert_eq!(choice.checks, ["iface-unused", "opaque"]);
    assert_eq!(flag(&choice, "iface-unused.exclude"), Some(r#"["a/b"]"#));
    assert!(choice.lacking.is_empty());
    assert_eq!(choose("iface", r#"{"enable": ["new"]}"#).unwrap().lacking, ["the check new"]);
}

#[test]
fn exhaustive_takes_the_former_names_of_its_settings() {
    let json = r#"{"check": ["map"], "ignore-enum-members": "a{1,2}", "ignore-constants": ["b"],
        "ignore-enum-types": "", "explicit-exhaustive-map": true}"#;
    let choice = choose("exhaustive", json).unwrap();
    assert_eq!(flag(&choice, "exhaustive.ignore-constants"), Some(r#"["b","a{1,2}"]"#));
    assert_eq!(flag(&choice, "exhaustive.ignore-types"), None);
    assert_eq!(flag(&choice, "exhaustive.explicit-exhaustive"), Some("true"));
    assert!(choice.lacking.is_empty());
}

#[test]
fn bad_settings_are_refused() {
    assert!(choose("exhaustive", r#"{"ignore-enum-members": "("}"#).is_err());
    assert!(choose("exhaustive", r#"{"check": ["array"]}"#).is_err());
    assert!(choose("nilnil", r#"{"checked-types": ["slice"]}"#).is_err());
    assert!(choose("errorlint", r#"{"allowed-errors": [{"error": "io.EOF"}]}"#).is_err());
}

/// A fixture cannot show this, since its `// want` would be a comment that the fix keeps.
#[test]
fn an_unused_interface_is_removed_only_if_unexported() {
    let code = "package p\n\ntype lost interface{ find() }\n\ntype Open interface{ Get() }\n";
    let mut suite = Suite::new(linter("iface").into_checks()).unwrap();
    suite.enable("iface-unused").unwrap();
    let fixture = Fixture::from_text(code).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite).one_shot().open().unwrap();
    let findings = host.snapshot().findings().unwrap();
    assert_eq!(Vec::from_iter(findings.iter().map(|finding| finding.fixes.len())), [1, 0]);
}

/// Each finding as its line, whether it is beyond the peer, and the lines of its related places.
fn summarize(name: &str, settings: &str, code: &str) -> Vec<(u32, bool, Vec<u32>)> {
    let mut suite = Suite::new(linter(name).into_checks()).unwrap();
    choose(name, settings).unwrap().apply(&mut suite).unwrap();
    let fixture = Fixture::from_text(code).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite).one_shot().open().unwrap();
    let summary = |finding: Finding| {
        assert_ne!(finding.analyzer, TYPECHECK, "{finding:?}");
        let related = finding.related.iter().map(|related| related.range.start.line);
        (finding.range.start.line, finding.is_beyond_peer, related.collect())
    };
    host.snapshot().findings().unwrap().into_iter().map(summary).collect()
}

#[test]
fn a_leaking_path_is_beyond_the_peer_and_shows_its_way_out() {
    let code = r#"package p
import "database/sql"
func early(db *sql.DB, skip bool) {
    stmt, err := db.Prepare("")
    if err != nil { return }
    if skip { return }
    defer stmt.Close()
}
func atEnd(db *sql.DB, done bool) {
    stmt, _ := db.Prepare("")
    if done { defer stmt.Close() }
}
func never(db *sql.DB) {
    stmt, _ := db.Prepare("")
    stmt.Exec()
}
"#;
    let found = summarize("sqlclosecheck", "null", code);
    assert_eq!(found, [(4, true, vec![6]), (10, true, vec![12]), (14, false, vec![])]);
}

#[test]
fn a_pointer_that_is_made_twice_is_beyond_the_peer() {
    let code = "package p
type I interface{ M() }
type T struct{}
func (T) M() {}
func made() *T { return nil }
func a(on bool) I { if on { return &T{} }; return &T{} }
func b(on bool) I { if on { return made() }; return made() }
func c(on bool) I { if on { return T{} }; return T{} }
";
    let found = summarize("iface", r#"{"enable": ["opaque"]}"#, code);
    assert_eq!(found, [(6, true, vec![]), (7, false, vec![]), (8, false, vec![])]);
}

#[test]
fn a_generic_or_renamed_slice_type_is_beyond_the_peer() {
    let code = "package p
type Plain []int
type Renamed Plain
type Generic[T any] []T
func f() {
    _ = make(Plain, 1)
    _ = make(Renamed, 1)
    _ = make(Generic[int], 1)
}
";
    let found = summarize("makezero", r#"{"always": true}"#, code);
    assert_eq!(found, [(6, false, vec![]), (7, true, vec![]), (8, true, vec![])]);
}

#[test]
fn rowserrcheck_looks_into_wrappers_if_it_is_given_packages() {
    let choice = choose("rowserrcheck", r#"{"packages": ["a/b"]}"#).unwrap();
    assert_eq!(flag(&choice, "rowserrcheck.check-wrappers"), Some("true"));
    assert!(choose("rowserrcheck", "null").unwrap().flags.is_empty());
}
