//! Configuration, baselines, the formats for other programs, and the smaller subcommands.

use std::fs;

use serde_json::Value;

use crate::{MISTAKE, command, gosift, json_values, module, outcome, positions};

#[test]
fn the_command_line_overrides_the_configuration() {
    let module = module(&format!(
        "{MISTAKE}-- sub/gosift.toml --\n-- gosift.toml --\nonly = [\"findcall\"]\nflags.findcall.name = \"f\"\n"
    ));
    let found = |args: &str| positions(&gosift(&module, &format!("check {args}")).stdout).join(" ");
    assert_eq!(found(""), "a.go:4:12");
    assert_eq!(found("--findcall.name=g"), "");
    assert_eq!(found("--only nilfunc"), "a.go:3:24");
    assert_eq!(found("--no-config --disable staticcheck"), "a.go:3:24");
    assert_eq!(found("--config sub/gosift.toml --disable staticcheck"), "a.go:3:24");

    fs::write(module.dir().join("gosift.toml"), "\ndisable = [\"nilfunk\"]").unwrap();
    let outcome = gosift(&module, "check");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.ends_with("gosift.toml:2: disable: no analyzer or group matches \"nilfunk\"; did you mean \"nilfunc\"?\n"), "{}", outcome.stderr);
}

#[test]
fn check_obeys_directives_and_vet_does_not() {
    let module = module(
        "package p\n\nfunc F() bool { return F == nil } //nolint:govet\nvar X = 1 //nolint:govet\n",
    );
    let found = |args: &str| {
        positions(&gosift(&module, &format!("check --only vet {args}")).stdout).join(" ")
    };
    assert_eq!(
        [found(""), found("--unused-directives"), found("--no-directives")],
        ["", "a.go:4:11", "a.go:3:24"]
    );
    assert_eq!(gosift(&module, "vet").status, 1);
    let why = gosift(&module, "explain nilfunc a.go:3:24").stdout;
    assert_eq!(
        why,
        "nilfunc is silent on a.go:3: it has a finding there, but the directive on line 3 suppresses it\n"
    );
}

#[test]
fn a_baseline_lets_only_new_findings_through() {
    let module = module(&format!(
        "{MISTAKE}-- gosift.toml --\nonly = [\"vet\"]\nbaseline = \"known.json\"\n"
    ));
    assert_eq!(gosift(&module, "check").status, 2);
    let written = gosift(&module, "check --write-baseline known.json");
    assert_eq!(
        (written.status, &*written.stdout, &*written.stderr),
        (0, "", "recorded 1 finding in known.json\n")
    );
    assert_eq!(gosift(&module, "check").status, 0);
    fs::write(module.dir().join("a.go"), MISTAKE.replace("\n\n", "\n\nvar _ = G == nil\n"))
        .unwrap();
    assert_eq!(positions(&gosift(&module, "check").stdout), ["a.go:3:9"]);
    assert_eq!(
        positions(&gosift(&module, "check --no-baseline").stdout),
        ["a.go:3:9", "a.go:4:24"]
    );
}

/// The message quotes all that means something in one of the formats.
const AWKWARD: &str =
    "-- a, b:c.go --\npackage p\n\nvar _, _ int = '😀', `%0A::x {0} [a](1) \"\x1b`\n";

#[test]
fn source_text_stays_text_in_github_annotations() {
    let printed = outcome(
        command(module(AWKWARD).dir(), "check --format github").env_remove("GITHUB_WORKSPACE"),
    )
    .stdout;
    let (head, message) = printed.split_once("typecheck::").unwrap();
    assert_eq!(head, "::error file=a%2C b%3Ac.go,line=3,endLine=3,col=24,endColumn=46,title=");
    assert!(
        message.contains("%250A::x") && !message.trim_end().contains(char::is_control),
        "{message}"
    );
}

#[test]
fn sarif_has_rules_fixes_escaped_text_and_columns_in_utf16() {
    let module = module(&format!("{AWKWARD}-- b.go --\npackage p\nfunc F(x int) {{ x = x }}\n"));
    let log: Value =
        serde_json::from_str(&gosift(&module, "check --only vet --format sarif").stdout).unwrap();
    let at = |path: &str| {
        log.pointer(&format!("/runs/0/{path}")).unwrap_or_else(|| panic!("no {path} in {log:#}"))
    };
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(
        at("results/0/locations/0/physicalLocation/artifactLocation/uri"),
        "a%2C%20b%3Ac.go"
    );
    assert_eq!(at("results/0/locations/0/physicalLocation/region/startColumn"), 22);
    assert!(at("results/0/message/text").as_str().unwrap().contains("{{0}} \\[a\\](1)"));
    assert_eq!(at(&format!("tool/driver/rules/{}/id", at("results/1/ruleIndex"))), "assign");
    assert_eq!(at("results/1/fixes/0/artifactChanges/0/replacements/0/insertedContent/text"), "");
}

#[test]
fn analyzers_are_listed_explained_and_completed() {
    let module = module(MISTAKE);
    let listed = json_values(&gosift(&module, "list --json").stdout);
    assert_eq!(listed.len(), gosift::linters::all().len());
    assert_eq!(gosift(&module, "list").stdout.lines().count(), listed.len() + 1);
    assert!(gosift(&module, "explain sa4006").stdout.starts_with("SA4006 ("));
    assert!(gosift(&module, "explain prinf").stderr.contains("did you mean \"printf\"?"));
    for shell in ["bash", "zsh", "fish"] {
        let script = gosift(&module, &format!("completions {shell}")).stdout;
        assert!(script.contains("write-baseline") && script.contains("nilfunc"), "{shell}");
    }
}

#[test]
fn explain_prints_the_path_that_keeps_a_function_alive() {
    let module = module(
        "package main\nimport \"example.com/m/lib\"\nfunc main() { lib.Run() }\n-- lib/lib.go --\n\
         package lib\nvar sink any\nfunc Run() { sink = T{} }\ntype T struct{}\nfunc (T) Show() {}\nfunc Idle() {}\n",
    );
    let expected = "deadcode is silent on lib/lib.go:5:
  a.go:3: example.com/m.main is where a program starts
  lib/lib.go:3: main calls example.com/m/lib.Run
  lib/lib.go:4: Run puts into an interface a value with type example.com/m/lib.T
  lib/lib.go:5: T has the exported method example.com/m/lib.T.Show
";
    assert_eq!(gosift(&module, "explain deadcode lib/lib.go:5").stdout, expected);
    assert_eq!(
        gosift(&module, "explain deadcode lib/lib.go:6").stdout,
        "deadcode reports lib/lib.go:6\n"
    );
}
