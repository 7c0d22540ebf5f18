//! Validating analyzers, choosing among them, and their flags.

use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Host, Suite, SuiteError};

use crate::results::Size;
use crate::{Note, named};

fn error<const N: usize>(analyzers: [Analyzer; N]) -> String {
    Suite::new(analyzers).unwrap_err().to_string()
}

#[test]
fn a_name_is_an_identifier_that_is_not_reserved() {
    for name in ["", "9lives", "a-b", "a.b", "a b", "é", "all", "typecheck"] {
        assert_eq!(Suite::new([named(name)]).unwrap_err(), SuiteError::BadName(name.to_owned()));
    }
    assert!(Suite::new([named("SA1000"), named("snake_case")]).is_ok());
}

#[test]
fn names_are_unique() {
    assert_eq!(error([named("a"), named("a")]), "two analyzers are named a");
    let impostor = || Analyzer::new("a", "Something else.");
    assert_eq!(error([named("a"), named("b").requires(impostor)]), "two analyzers are named a");
    assert!(Suite::new([named("b").requires(|| named("a")), named("a")]).is_ok());
}

#[test]
fn required_analyzers_are_validated_too() {
    let bare = || Analyzer::new("bare", " \n");
    assert_eq!(error([bare()]), "analyzer bare has no documentation");
    assert_eq!(error([named("a").requires(bare)]), "analyzer bare has no documentation");
}

#[test]
fn a_cycle_is_named() {
    fn hen() -> Analyzer {
        named("hen").requires(|| named("egg").requires(hen))
    }
    fn alone() -> Analyzer {
        named("alone").requires(alone)
    }
    let farm = named("farm").requires(hen);
    assert_eq!(error([farm]), "analyzers require each other: hen -> egg -> hen");
    assert_eq!(error([alone()]), "analyzers require each other: alone -> alone");
}

#[test]
fn a_fact_or_result_has_one_owner() {
    assert_eq!(
        error([named("a").exports::<Note>(), named("b").derives::<Note>(|_| true, |_, _| None)]),
        "the type framework::Note is claimed by both a and b"
    );
    assert_eq!(
        error([named("a").provides::<Size>().requires(|| named("b").provides::<Size>())]),
        "the type framework::results::Size is claimed by both b and a"
    );
}

static LIMIT: Flag<i64> = Flag::new("limit", "3", "A number.");

#[test]
fn flags_are_validated() {
    let twice = named("a").with_flag(&LIMIT).with_flag(&LIMIT);
    assert_eq!(Suite::new([twice]).unwrap_err(), SuiteError::BadFlagName("a.limit".to_owned()));
    let unspeakable = named("a").with_flag(&Flag::<bool>::new("x=y", "true", "A switch."));
    assert_eq!(Suite::new([unspeakable]).unwrap_err(), SuiteError::BadFlagName("a.x=y".to_owned()));
    let bad_default = named("a").with_flag(&Flag::<bool>::new("on", "maybe", "A switch."));
    assert_eq!(error([bad_default]), "invalid value for a.on: expected true or false");

    let mut suite = Suite::new([named("a").with_flag(&LIMIT)]).unwrap();
    for name in ["limit", "a.other", "b.limit"] {
        assert!(matches!(suite.set_flag(name, "1"), Err(SuiteError::UnknownFlag { .. })));
    }
    let refusal = suite.set_flag("a.limit", "many").unwrap_err();
    assert_eq!(refusal.to_string(), "invalid value for a.limit: expected an integer");
}

#[test]
fn flags_reach_the_analyzer_with_their_types() {
    static NAMES: Flag<Vec<String>> = Flag::new("names", "", "A list.");
    let analyzer = named("a").with_flag(&LIMIT).with_flag(&NAMES).on_func_decl(|pass, func| {
        pass.report(func, format!("{} {}", pass.flag(&LIMIT) + 1, pass.flag(&NAMES).join("/")));
    });
    let mut suite = Suite::new([analyzer]).unwrap();
    suite.set_flag("a.names", "x, y,").unwrap();
    let fixture = Fixture::from_text("package p\nfunc f() {} // want `^4 x/y$`").unwrap();
    fixture.check(suite).unwrap();
}

#[test]
fn analyzers_are_chosen_by_name_glob_or_group() {
    let analyzers = [
        named("SA1000").in_group("static"),
        named("SA1010").in_group("static").opt_in(),
        named("SA2000").requires(|| named("hidden")),
    ];
    let mut suite = Suite::new(analyzers).unwrap();
    let enabled = |suite: &Suite| {
        let names = ["SA1000", "SA1010", "SA2000", "hidden"].into_iter();
        Vec::from_iter(names.filter(|name| suite.is_enabled(name))).join(" ")
    };
    assert_eq!(enabled(&suite), "SA1000 SA2000");
    for (pattern, chosen) in [
        ("SA1010", "SA1010"),
        ("SA1*", "SA1000 SA1010"),
        ("S*0*00", "SA1000 SA2000"),
        ("static", "SA1000"),
        ("all", "SA1000 SA1010 SA2000"),
        ("typecheck", ""),
    ] {
        suite.disable("all").unwrap();
        suite.enable(pattern).unwrap();
        assert_eq!(enabled(&suite), chosen, "{pattern}");
    }
    for pattern in ["SA3*", "hidden", ""] {
        assert!(matches!(suite.enable(pattern), Err(SuiteError::NoMatch { .. })));
    }
}

#[test]
fn standard_packages_are_spared_unless_the_analyzer_is_named() {
    let fixture = Fixture::from_text("package p\n").unwrap();
    let count = |package: &str, patterns: &[&str]| {
        let analyzer = named("picky").in_group("group").spares_standard_packages();
        let mut suite = Suite::new([analyzer.on_package(|pass, one| {
            _ = pass.report(one.files().next().unwrap().at(Span::default()), "here")
        })])
        .unwrap();
        patterns.iter().for_each(|pattern| suite.enable(pattern).unwrap());
        let host = Host::builder(fixture.loader().patterns([package]).tests(false));
        host.analyzers(suite).open().unwrap().snapshot().findings().unwrap().len()
    };
    assert_eq!(count(".", &[]), 1);
    assert_eq!(count("unicode/utf8", &["group", "all", "p*"]), 0);
    assert_eq!(count("unicode/utf8", &["picky", "group"]), 1);
}
