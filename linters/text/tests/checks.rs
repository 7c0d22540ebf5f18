//! The fixtures and examples of every check, and the linters' settings.

use std::fs;
use std::path::Path;

use gosift_engine::Suite;
use gosift_engine::testing::Fixture;
use gosift_linter_kit::{Choice, Linter, Setting, SettingError, testing};

fn checks() -> Vec<gosift_engine::Analyzer> {
    gosift_linters_text::linters().into_iter().flat_map(Linter::into_checks).collect()
}

fn choose(name: &str, settings: &str, folder: &Path) -> Result<Choice, SettingError> {
    let linter = gosift_linters_text::linters().into_iter().find(|it| it.name() == name).unwrap();
    linter.choose(&Setting::from_json(settings).unwrap(), folder)
}

fn lacking(name: &str, settings: &str) -> Vec<String> {
    choose(name, settings, Path::new(".")).unwrap().lacking
}

/// Checks a fixture with a linter's settings. Paths in them start at the fixture.
fn check(name: &str, settings: &str, fixture: &str) -> Choice {
    let fixture = Fixture::from_text(fixture).unwrap();
    let choice = choose(name, settings, fixture.dir()).unwrap();
    let mut suite = Suite::new(checks()).unwrap();
    choice.apply(&mut suite).unwrap();
    fixture.check(suite).unwrap();
    choice
}

#[test]
fn fixtures_and_examples() {
    testing::check_crate(env!("CARGO_MANIFEST_DIR"), checks());
}

#[test]
fn goheader_reads_its_template_from_a_file() {
    let settings =
        r#"{"template-path": "${base-path}/header", "values": {"regexp": {"who": "^A+"}}}"#;
    let fixture = "-- header --\nBy {{ WHO }}\n-- a.go --\n// By AA\n\npackage a\n\
        -- b.go --\n// By B // want `A\\+`\n\npackage a\n";
    let choice = check("goheader", settings, fixture);
    assert!(choice.lacking.is_empty());
    assert!(matches!(&choice.files[..], [file] if file.ends_with("header")));
}

#[test]
fn goheader_is_given_the_year() {
    let settings = r#"{"template": "{{ YEAR-RANGE }}"}"#;
    check("goheader", settings, "// 1999 // want `20\\d\\d`\n\npackage a\n");
}

#[test]
fn goheader_refuses_what_it_cannot_follow() {
    assert_eq!(
        lacking("goheader", r#"{"template": "{{ MOD-YEAR }}"}"#),
        ["the template value MOD-YEAR"]
    );
    let error = |settings| choose("goheader", settings, Path::new(".")).unwrap_err().message;
    assert!(error(r#"{"template-path": "absent"}"#).contains("cannot read"));
    assert!(
        error(r#"{"template": "{{a}}", "values": {"const": {"a": "{{a}}"}}}"#).contains("itself")
    );
    assert!(
        error(r#"{"template": "{{a}}", "values": {"regexp": {"a": "("}}}"#).contains("regular")
    );
}

#[test]
fn godoclint_has_every_rule() {
    let settings = r#"{"default": "all", "options": {"max-len": {"length": 99}}}"#;
    let fixture = "// Package a wraps io.Copy(). // want `stdlib link`\npackage a\n";
    assert!(check("godoclint", settings, fixture).lacking.is_empty());
}

#[test]
fn a_word_that_touches_the_comment_marker_is_beyond_the_peer() {
    let code = "package a\n\n//so so\n\n//so\n// so it is\n\n// so so\n\n// so\n//so it is\n";
    let fixture = Fixture::from_text(code).unwrap();
    let mut suite = Suite::new(checks()).unwrap();
    suite.enable("dupword").unwrap();
    let host = gosift_engine::Host::builder(fixture.loader()).analyzers(suite).one_shot().open();
    let findings = host.unwrap().snapshot().findings().unwrap();
    let marks = findings.iter().map(|it| (it.range.start.line, it.is_beyond_peer));
    assert_eq!(Vec::from_iter(marks), [(3, true), (6, true), (8, false), (11, false)]);
}

#[test]
fn godot_accepts_check_all_and_ignores_it() {
    let choice =
        check("godot", r#"{"check-all": true}"#, "package a\n\n// No period\n\nvar A int\n");
    assert!(choice.lacking.is_empty());
}

#[test]
fn bad_values_are_errors() {
    for (name, settings) in [
        ("misspell", r#"{"locale": "NZ"}"#),
        ("misspell", r#"{"extra-words": [{"typo": "iff"}]}"#),
        ("godot", r#"{"scope": "some"}"#),
        ("godoclint", r#"{"enable": ["nothing"]}"#),
        ("decorder", r#"{"dec-order": ["import"]}"#),
        ("goconst", r#"{"exclude-types": ["Index"]}"#),
    ] {
        assert!(choose(name, settings, Path::new(".")).is_err(), "{name}: {settings}");
    }
}

#[test]
fn fixes_keep_crlf_and_a_byte_order_mark() {
    let file = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for (name, settings, before, after) in [
        (
            "whitespace",
            "{}",
            "package a\nfunc f() { // want `leading`\n\n\tf()\n}\n",
            "package a\nfunc f() { // want `leading`\n\tf()\n}\n",
        ),
        (
            "godot",
            "{}",
            "package a // want +1 `period`\n// A is\nvar A int\n",
            "package a // want +1 `period`\n// A is.\nvar A int\n",
        ),
        (
            "goheader",
            r#"{"template": "A\nB"}"#,
            "package a // want `missing`\n",
            "// A\n// B\n\npackage a // want `missing`\n",
        ),
    ] {
        check(
            name,
            settings,
            &format!("-- a.go --\n{}-- a.go.golden --\n{}", file(before), file(after)),
        );
    }
}

#[test]
fn no_check_fails_on_a_broken_file() {
    let fixture = Fixture::from_text("-- a.go --\npackage a\n").unwrap();
    let files: [&[u8]; 3] = [
        b"package a\n// the the \xff teh\nfunc f() {\n\n\t_ = \"\xff\"\n}\n",
        b"package a\nconst ( a = iota; b =\nfunc (\nfunc g() {\n\n\tswitch {\n/*",
        b"// TODO",
    ];
    for (index, text) in files.iter().enumerate() {
        fs::write(fixture.dir().join(format!("b{index}.go")), text).unwrap();
    }
    let mut suite = Suite::new(checks()).unwrap();
    suite.enable("everything").unwrap();
    suite.set_flag("goheader.header", "Header").unwrap();
    suite.set_flag("dupl.threshold", "1").unwrap();
    let host = gosift_engine::Host::builder(fixture.loader()).analyzers(suite).one_shot().open();
    let findings = host.unwrap().snapshot().findings().unwrap();
    assert!(!findings.is_empty());
    assert_eq!(
        Vec::from_iter(findings.iter().filter(|it| it.is_failure).map(|it| &it.message)),
        [""; 0]
    );
}
