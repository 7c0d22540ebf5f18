//! Findings in `go.mod`.

use gosift::testing::Fixture;

use super::{ERRCHECK, commit_all, places, read, run, write};
use crate::{gosift, json_values, module};

const REPLACE: &str = "replace example.com/a => ./a";

fn project(more_config: &str) -> Fixture {
    let config = ERRCHECK.replace("errcheck", "gomoddirectives");
    module(&format!(
        "package p\n-- sub/a.go --\npackage sub\n-- go.mod --\nmodule example.com/m\n\ngo 1.26\n\n\
         {REPLACE}\n-- .golangci.yml --\n{config}{more_config}"
    ))
}

#[test]
fn every_format_has_the_place() {
    let module = project("");
    let printed =
        |format: &str| gosift(&module, &format!("run --show-stats=false --out-format={format}"));
    for (format, place) in [
        ("line-number", "go.mod:5:1: the local replacement"),
        ("tab", "go.mod:5:1"),
        ("checkstyle", "<file name=\"go.mod\">"),
        ("junit-xml", "go.mod:5:1"),
        ("teamcity", "file='go.mod' line='5'"),
        ("github-actions", "file=go.mod,line=5"),
        ("html", "<h2>go.mod</h2>\n<p>Line 5: "),
        ("code-climate", "\"go.mod\""),
        ("sarif", "\"go.mod\""),
    ] {
        let found = printed(format);
        assert!(found.status == 1 && found.stdout.contains(place), "{format}: {found:?}");
    }
    assert!(printed("line-number").stdout.ends_with(&format!("\n{REPLACE}\n^\n")));
    assert_eq!(json_values(&printed("json").stdout)[0]["Issues"][0]["SourceLines"][0], REPLACE);
}

#[test]
fn it_is_reported_once_whichever_packages_are_selected_and_follows_edits() {
    let module = project("");
    for targets in ["./...", "./sub", "--fix"] {
        assert_eq!(places(&run(&module, targets)), ["go.mod:5 gomoddirectives"]);
    }
    commit_all(&module);
    write(&module, "go.mod", read(&module, "go.mod") + "retract v1.0.0\n");
    assert_eq!(places(&run(&module, "")).len(), 2);
    assert_eq!(places(&run(&module, "--new-from-rev HEAD")), ["go.mod:6 gomoddirectives"]);
}

#[test]
fn exclusions_apply_in_run_and_in_check() {
    for (exclusions, count) in [
        ("paths: [go.mod]", 0),
        ("paths: [sub]", 1),
        ("rules: [{linters: [gomoddirectives], source: '=> ./a$'}]", 0),
        ("rules: [{path: go.mod, text: 'local replacement'}]", 0),
        ("rules: [{path: go.mod, text: example.com/b}]", 1),
    ] {
        let module = project(&format!("  exclusions: {{{exclusions}}}\n"));
        assert_eq!(places(&run(&module, "")).len(), count, "{exclusions}");
        let checked = gosift(&module, "check --config .golangci.yml --format json");
        assert_eq!(json_values(&checked.stdout).len(), count, "{exclusions}: {checked:?}");
    }
}
