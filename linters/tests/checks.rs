//! This crate's own checks, and what must hold of all checks together.

use std::collections::BTreeSet;
use std::path::Path;

use gosift_engine::{Analyzer, Suite};
use gosift_linters::{Choice, Setting, all, by_family, linters, suite};

#[test]
fn fixtures_and_examples() {
    let mut own = all();
    own.retain(|check| ["deadcode", "httpmux", "nolintlint"].contains(&check.name()));
    gosift_linter_kit::testing::check_crate(env!("CARGO_MANIFEST_DIR"), own);
}

fn enabled_in(suite: &Suite) -> Vec<String> {
    let names = suite.analyzers().map(Analyzer::name).filter(|name| suite.is_enabled(name));
    names.map(str::to_owned).collect()
}

fn enabled_by(suite: &Suite, pattern: &str) -> Vec<String> {
    let mut suite = suite.clone();
    suite.enable(pattern).unwrap();
    enabled_in(&suite)
}

/// What `--only` runs.
fn only(suite: &Suite, pattern: &str) -> Vec<String> {
    let mut suite = suite.clone();
    suite.disable("all").unwrap();
    enabled_by(&suite, pattern)
}

/// The command's suite, with no check deferred.
fn whole() -> Suite {
    let mut suite = suite().unwrap();
    suite.make_deferred().unwrap();
    suite
}

fn names(checks: Vec<&Analyzer>) -> Vec<&str> {
    checks.into_iter().map(Analyzer::name).collect()
}

#[test]
fn no_choice_among_the_first_checks_takes_in_a_later_one() {
    let (first, whole) = (Suite::new(gosift_passes::all()).unwrap(), whole());
    let names =
        first.analyzers().flat_map(|one| one.groups().chain(one.alias()).chain([one.name()]));
    for pattern in BTreeSet::from_iter(names.chain(["typecheck", "all", "*", "S*", "un*"])) {
        assert_eq!(enabled_by(&whole, pattern), enabled_by(&first, pattern), "{pattern}");
        assert_eq!(only(&whole, pattern), only(&first, pattern), "{pattern}");
    }
    assert_eq!(enabled_by(&whole, "everything").len(), all().len());
    assert!(enabled_by(&whole, "S1*").contains(&"S1002".to_owned()));
}

#[test]
fn every_check_has_one_purpose() {
    let whole = whole();
    let purposes = ["bugs", "security", "performance", "style", "testing", "modern"];
    for check in whole.analyzers() {
        let count = whole.groups_of(check).iter().filter(|group| purposes.contains(group)).count();
        assert_eq!(count, 1, "{}", check.name());
    }
}

#[test]
fn a_category_has_members_inside_and_outside_all() {
    let (deferred, whole) = (suite().unwrap(), whole());
    for (category, members, other) in [
        ("bugs", ["printf", "SA4006", "errcheck", "bodyclose"], "SA6002"),
        ("performance", ["SA6002", "SA6005", "fieldalignment", "prealloc"], "printf"),
        ("style", ["composites", "U1000", "shadow", "S1002"], "printf"),
        ("testing", ["tests", "SA3000", "SA2002", "thelper"], "printf"),
        ("modern", ["SA1019", "any", "rangeint", "intrange"], "printf"),
        ("recommended", ["printf", "SA4006", "reflectvaluecompare", "nilnesserr"], "errcheck"),
    ] {
        let chosen = only(&deferred, category);
        let has = |name: &str| chosen.iter().any(|it| it == name);
        assert!(members.into_iter().all(has) && !has(other), "{category}: {chosen:?}");
        assert_eq!(chosen, only(&whole, category));
        assert_eq!(chosen, names(whole.search(&[category])));

        let mut suite = deferred.clone();
        suite.enable("everything").unwrap();
        suite.disable(category).unwrap();
        assert_eq!(enabled_in(&suite).len(), all().len() - chosen.len());
        assert!(!chosen.iter().any(|name| suite.is_enabled(name)));
    }
    let misspelt = deferred.clone().enable("recomended").unwrap_err().to_string();
    assert!(misspelt.ends_with("did you mean \"recommended\"?"), "{misspelt}");
}

#[test]
fn a_category_gives_way_to_the_names_of_a_user() {
    let own = |name| Analyzer::new(name, "Reports nothing.");
    let analyzers = || [own("mine").in_group("bugs"), own("recommended"), own("unrelated")];
    let checker = Suite::new(gosift_passes::all().into_iter().chain(analyzers())).unwrap();
    for suite in [checker, suite().unwrap().with(analyzers()).unwrap()] {
        assert_eq!(only(&suite, "bugs"), ["mine"]);
        assert_eq!(only(&suite, "recommended"), ["recommended"]);
    }
    let mut suite = whole().with(analyzers()).unwrap();
    assert_eq!(only(&suite, "bugs"), ["mine"]);
    assert_eq!(only(&suite, "style"), only(&whole(), "style"));
    suite.disable("bugs").unwrap();
    assert!(suite.is_enabled("printf") && !suite.is_enabled("mine"));
}

#[test]
fn the_page_about_recommended_names_its_members() {
    let page = include_str!("../../docs/recommended.md");
    let (_, section) = page.split_once("\n## Members\n").unwrap();
    let (section, _) = section.split_once("\n## ").unwrap();
    let named = BTreeSet::from_iter(section.split('`').skip(1).step_by(2));
    assert_eq!(named, BTreeSet::from_iter(names(whole().search(&["recommended"]))));
}

#[test]
fn a_search_takes_words_groups_and_globs() {
    let whole = whole();
    let found = |terms: &[&str]| names(whole.search(terms));
    assert_eq!(found(&[]).len(), all().len());
    assert_eq!(found(&["all"]).len(), gosift_passes::all().len());
    assert_eq!(found(&["SA3*"]), ["SA3000", "SA3001"]);
    assert_eq!(found(&["sa4006"]), ["SA4006"]);
    assert_eq!(found(&["UnusedValue"]), ["SA4006"]);
    assert_eq!(found(&["frame pointer"]), ["framepointer"]);
    assert_eq!(found(&["testing", "vet"]), ["testinggoroutine", "tests"]);
    assert_eq!(found(&["waitgroup", "staticcheck"]), ["SA2000"]);
    assert_eq!(found(&["gosec", "style"]), [""; 0]);
}

#[test]
fn every_check_is_in_one_family() {
    let mut checks = all();
    checks.push(Analyzer::new("mine", "Reports nothing."));
    let families = by_family(&checks);
    assert_eq!(families.iter().map(|family| family.checks.len()).sum::<usize>(), checks.len());
    let members = |name| names(families.iter().find(|it| it.name == name).unwrap().checks.clone());
    assert_eq!(members("other"), ["mine"]);
    for (family, check) in
        [("vet", "printf"), ("gocritic", "badCond"), ("bugs", "errcheck"), ("bugs", "bodyclose")]
    {
        assert!(members(family).contains(&check), "{check}");
    }
}

#[test]
fn deferred_checks_are_made_only_for_a_choice_that_needs_them() {
    let (deferred, whole) = (suite().unwrap(), whole());
    let first = gosift_passes::all().len();
    assert_eq!(deferred.analyzers().count(), first);
    for (pattern, is_needed) in [
        ("vet", false),
        ("all", false),
        ("S*", false),
        ("ST1*", true),
        ("recommended", true),
        ("everything", true),
    ] {
        let mut suite = deferred.clone();
        suite.enable(pattern).unwrap();
        assert_eq!(suite.analyzers().count() > first, is_needed, "{pattern}");
        assert_eq!(enabled_in(&suite), enabled_by(&whole, pattern));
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
