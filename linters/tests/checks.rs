//! This crate's own checks, and what must hold of all checks together.

use std::collections::BTreeSet;
use std::path::Path;

use gosift_engine::{Analyzer, Suite};
use gosift_linters::{Choice, Setting, all, linters};

#[test]
fn fixtures_and_examples() {
    let mut own = all();
    own.retain(|check| ["deadcode", "httpmux", "nolintlint"].contains(&check.name()));
    gosift_linter_kit::testing::check_crate(env!("CARGO_MANIFEST_DIR"), own);
}

fn enabled_by(analyzers: Vec<Analyzer>, pattern: &str) -> Vec<String> {
    let mut suite = Suite::new(analyzers).unwrap();
    suite.enable(pattern).unwrap();
    let names = suite.analyzers().map(Analyzer::name).filter(|name| suite.is_enabled(name));
    names.map(str::to_owned).collect()
}

#[test]
fn no_choice_among_the_first_checks_takes_in_a_later_one() {
    let first = gosift_passes::all();
    let names = first.iter().flat_map(|one| one.groups().chain(one.alias()).chain([one.name()]));
    for pattern in BTreeSet::from_iter(names.chain(["typecheck", "all", "*", "S*", "un*"])) {
        assert_eq!(enabled_by(all(), pattern), enabled_by(first.clone(), pattern), "{pattern}");
    }
    assert_eq!(enabled_by(all(), "everything").len(), all().len());
    assert!(enabled_by(all(), "S1*").contains(&"S1002".to_owned()));
}

#[test]
fn every_later_check_has_one_purpose() {
    let checks = all();
    for check in &checks[gosift_passes::all().len()..] {
        let purposes = ["bugs", "security", "performance", "style", "testing", "modern"];
        let count = check.groups().filter(|group| purposes.contains(group)).count();
        assert_eq!(count, 1, "{}", check.name());
    }
}

#[test]
fn deferred_checks_are_made_only_for_a_choice_that_needs_them() {
    let first = Suite::new(gosift_passes::all()).unwrap();
    let deferred = first.clone().with_deferred(gosift_linters::outside_all).unwrap();
    for (pattern, is_needed) in
        [("vet", false), ("all", false), ("S*", false), ("ST1*", true), ("everything", true)]
    {
        let mut suite = deferred.clone();
        suite.enable(pattern).unwrap();
        assert_eq!(suite.analyzers().count() > first.analyzers().count(), is_needed, "{pattern}");
        let enabled = suite.analyzers().map(Analyzer::name).filter(|name| suite.is_enabled(name));
        assert_eq!(Vec::from_iter(enabled), enabled_by(all(), pattern));
    }
    deferred.clone().set_flag("lll.line-length", "80").unwrap();
}

fn choose(name: &str, settings: &str) -> Choice {
    let linter = linters().into_iter().find(|linter| linter.name() == name).unwrap();
    let choice = linter.choose(&Setting::from_json(settings).unwrap(), Path::new("/")).unwrap();
    choice.apply(&mut Suite::new(all()).unwrap()).unwrap();
    choice
}

#[test]
fn every_linter_runs_whole_without_settings() {
    for linter in linters() {
        let choice = choose(linter.name(), "null");
        assert_eq!(choice.lacking, [""; 0], "{}", linter.name());
        assert!(!choice.checks.is_empty(), "{}", linter.name());
    }
}

#[test]
fn govet_chooses_among_its_analyzers() {
    let has = |settings, name: &str| choose("govet", settings).checks.iter().any(|it| it == name);
    assert!(has("null", "printf") && has("null", "inline") && !has("null", "nilness"));
    assert!(has(r#"{"enable": ["nilness"]}"#, "nilness"));
    let most = r#"{"enable-all": true, "disable": ["shadow"]}"#;
    assert!(has(most, "httpmux") && !has(most, "shadow"));
    let one = r#"{"disable-all": true, "enable": ["printf"], "settings": {"printf": {"funcs": ["a", "b"]}}}"#;
    let choice = choose("govet", one);
    assert_eq!(choice.checks, ["printf"]);
    assert_eq!(choice.flags, [("printf.funcs".to_owned(), "a,b".to_owned())]);
    assert_eq!(choose("govet", r#"{"enable": ["future"]}"#).lacking, ["the analyzer future"]);
}

#[test]
fn staticcheck_has_all_four_families() {
    let choice = choose("staticcheck", r#"{"checks": ["SA4000", "S1002", "ST1005", "QF1001"]}"#);
    let checks = BTreeSet::from_iter(choice.checks.iter().map(String::as_str));
    assert_eq!(checks, BTreeSet::from(["QF1001", "S1002", "SA4000", "ST1005"]));
}

#[test]
fn a_number_may_be_text_or_have_a_point() {
    for written in ["80", "\"80\"", "80.0"] {
        let choice = choose("lll", &format!(r#"{{"line-length": {written}}}"#));
        assert_eq!(choice.flags, [("lll.line-length".to_owned(), "80".to_owned())]);
    }
}

#[test]
fn a_setting_that_would_change_the_findings_is_lacking() {
    assert!(choose("unused", r#"{"field-writes-are-uses": true}"#).lacking.is_empty());
    assert_eq!(choose("unused", r#"{"field-writes-are-uses": false}"#).lacking.len(), 1);
    assert_eq!(choose("errcheck", r#"{"future": 1}"#).lacking, ["the setting future"]);
}
