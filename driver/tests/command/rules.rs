//! `--rules`, `search` and `test-rules`.

use std::fs;
use std::path::Path;

use gosift::testing::Fixture;

use crate::{Outcome, command, gosift, json_values, module, outcome, positions};

const PROJECT: &str = r#"package p

import "sort"

func F(names []string) {
	sort.Strings(names)
	sort.Strings(names) //nolint:old-sort
	println(1, 2)
}
-- team/rules.toml --
[[rule]]
name = "old-sort"
doc = "Reports the old way to sort."
match = "sort.Strings($s)"
message = "use slices.Sort($s)"
fix = "slices.Sort($s)"
wrong = "sort.Strings(nil)"
-- more.toml --
[[rule]]
name = "chatty"
flags = { limit = 1 }
match = "println($*args)"
where = 'count($args) > flag("limit")'
message = "too much"
"#;

fn write(module: &Fixture, file: &str, text: &str) {
    fs::write(module.dir().join(file), text).unwrap();
}

fn read(module: &Fixture, file: &str) -> String {
    fs::read_to_string(module.dir().join(file)).unwrap()
}

fn search(module: &Fixture, args: &[&str]) -> Outcome {
    outcome(command(module.dir(), "search").args(args))
}

#[test]
fn rules_are_analyzers_like_any_other() {
    let module = module(PROJECT);
    assert_eq!(gosift(&module, "check").status, 0);
    let run = gosift(&module, "check --rules team/rules.toml");
    assert_eq!((run.status, &*run.stdout), (1, "a.go:6:2: use slices.Sort(names) (old-sort)\n"));

    write(&module, "gosift.toml", "rules = ['team/rules.toml']\nseverity.old-sort = 'error'\n");
    let found = |args: &str| positions(&gosift(&module, args).stdout).join(" ");
    assert_eq!(found("check --rules more.toml --rules team/rules.toml"), "a.go:6:2 a.go:8:2");
    assert_eq!(found("check --rules more.toml --disable old-sort"), "a.go:8:2");
    assert_eq!(found("check --rules more.toml --only rules --chatty.limit=2"), "a.go:6:2");
    assert_eq!(json_values(&gosift(&module, "check --format json").stdout)[0]["severity"], "error");
    assert!(
        gosift(&module, "check --format sarif").stdout.contains("Reports the old way to sort.")
    );
    assert!(gosift(&module, "list").stdout.contains("old-sort"));
    assert!(
        gosift(&module, "explain old-sort").stdout.contains("Reported:\n\n    sort.Strings(nil)")
    );
    let silence = gosift(&module, "explain old-sort a.go:7").stdout;
    assert!(silence.contains("directive"), "{silence}");

    assert_eq!(gosift(&module, "check --write-baseline known.json").status, 0);
    assert_eq!(gosift(&module, "check --baseline known.json").status, 0);
    assert_eq!(gosift(&module, "check --fix").status, 0);
    assert!(read(&module, "a.go").contains("\tslices.Sort(names)\n\tsort.Strings(names) //"));
}

#[test]
fn rules_from_the_command_line_run_whatever_the_configuration_selects() {
    let module = module(PROJECT);
    write(&module, "gosift.toml", "only = ['vet']\nrules = ['team/rules.toml']\n");
    assert_eq!(positions(&gosift(&module, "check --rules more.toml").stdout), ["a.go:8:2"]);
}

#[test]
fn the_cache_follows_the_rule_file() {
    let (module, cache) = (module(PROJECT), tempfile::tempdir().unwrap());
    let run = || {
        let mut check = command(module.dir(), "check --rules more.toml");
        outcome(check.env("GOSIFT_CACHE", cache.path())).stdout
    };
    assert!(run().contains("too much"));
    write(&module, "more.toml", &read(&module, "more.toml").replace("too much", "too many"));
    assert!(run().contains("too many"));
}

#[test]
fn a_mistake_in_a_rule_file_stops_a_check_but_not_a_listing() {
    let module = module(PROJECT);
    write(&module, "more.toml", "[[rule]]\nname = 'a'\nmessage = 'm'\nmatch = 'os.Exti($_)'\n");
    write(&module, "gosift.toml", "rules = ['more.toml']");
    for (args, status) in [("check", 2), ("test-rules", 2), ("list", 0)] {
        let run = gosift(&module, args);
        assert_eq!(run.status, status, "{args}");
        assert!(run.stderr.contains("more.toml:4: match: os has no Exti; did you mean Exit?"));
    }
    let absent = gosift(&module, "check --no-config --rules absent.toml");
    assert!(absent.status == 2 && absent.stderr.contains("absent.toml:1: cannot read the file"));
}

#[test]
fn test_rules_tells_passing_from_failing_and_from_no_examples() {
    let module = module(PROJECT);
    // Its fix cannot infer a type from nil.
    let failing = gosift(&module, "test-rules team/rules.toml");
    assert_eq!(failing.status, 1);
    assert!(
        failing.stdout.starts_with("team/rules.toml:7: old-sort: the fix is withheld"),
        "{failing:?}"
    );
    write(
        &module,
        "team/rules.toml",
        &read(&module, "team/rules.toml").replace("(nil)", "(os.Args)"),
    );
    let passing = gosift(&module, "test-rules team/rules.toml more.toml");
    assert_eq!((passing.status, &*passing.stdout), (0, ""));
    assert!(passing.stderr.contains("chatty has no wrong example"));
    assert!(passing.stderr.contains("1 example: 1 passed, 0 failed"));
    assert_eq!(gosift(&module, "test-rules more.toml").status, 2);
    assert_eq!(gosift(&module, "test-rules").status, 2);
}

#[test]
fn search_prints_matches_in_every_format_and_hides_none() {
    let module = module(PROJECT);
    write(&module, "gosift.toml", "only = ['vet']\nexclude = ['a.go']");
    let run = search(&module, &["sort.Strings($_)"]);
    assert_eq!((run.status, positions(&run.stdout)), (1, vec!["a.go:6:2", "a.go:7:2"]));
    for format in ["pretty", "text", "json", "sarif", "github"] {
        let run = search(&module, &["println($*_)", "--format", format, "./..."]);
        assert!(run.stdout.contains("println(1") && run.stdout.contains("search"), "{run:?}");
    }
    let none = search(&module, &["sort.Strings($s)", "--where", "constant($s)"]);
    assert_eq!((none.status, &*none.stdout), (0, ""));
    let wrong = search(&module, &["sort.Strings($s)", "--replace", "$t"]);
    assert!(wrong.status == 2 && wrong.stderr.contains("fix: the pattern has no hole $t"));
    assert_eq!(search(&module, &["f()", "--fix"]).status, 2);
}

#[test]
fn search_replaces_once() {
    let module = module(PROJECT);
    let sorting = ["sort.Strings($s)", "--replace", "slices.Sort($s)"];
    let diff = search(&module, &[&sorting[..], &["--diff"]].concat()).stdout;
    assert!(diff.contains("-import \"sort\"\n+import \"slices\"\n"), "{diff}");
    assert!(read(&module, "a.go").contains("sort.Strings"));
    assert_eq!(search(&module, &[&sorting[..], &["--fix"]].concat()).status, 0);
    assert!(!read(&module, "a.go").contains("sort.Strings"));
    assert_eq!(gosift(&module, "check").status, 0);

    write(&module, "a.go", "package p\n\nvar n = min(min(1))\n");
    let nested = search(&module, &["min($x)", "--replace", "min($x, 0)", "--fix"]);
    assert_eq!((nested.status, positions(&nested.stdout)), (1, vec!["a.go:3:13"]));
    assert_eq!(read(&module, "a.go"), "package p\n\nvar n = min(min(1), 0)\n");
}

#[test]
fn the_example_of_the_documentation_does_what_that_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (example, docs) = (root.join("examples/rules"), root.join("docs/rules.md"));
    assert_eq!(outcome(&mut command(&example, "test-rules")).status, 0);
    assert_eq!(outcome(&mut command(&example, "test-rules taint.toml")).status, 0);
    let run = outcome(&mut command(&example, "check --only rules"));
    assert_eq!(positions(&run.stdout), ["main.go:17:3", "main.go:19:2", "main.go:20:14"]);

    let docs = fs::read_to_string(docs).unwrap();
    let found = outcome(command(&example, "search").arg("time.Now().Sub($t)")).stdout;
    assert!(!found.is_empty() && docs.contains(&found), "{found}");
    let files = ["rules.toml", "taint.toml", "gosift.toml"]
        .map(|name| fs::read_to_string(example.join(name)).unwrap());
    for listing in docs.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()) {
        assert!(files.iter().any(|file| file.contains(listing)), "the example lacks:\n{listing}");
    }
}

#[test]
fn a_tainted_path_is_shown_step_by_step() {
    let module = module(
        r#"package p
import ("os"; "example.com/m/b")
func f() { b.Drop(os.Getenv("A")) }
-- b/b.go --
package b
import "os"
func Drop(name string) {
	os.Remove(name)
}
-- r.toml --
[[rule]]
name = "drop"
sources = "os.Getenv"
sinks = "os.Remove"
message = "$source reaches $sink"
wrong = 'os.Remove(os.Getenv("A"))'
"#,
    );
    assert_eq!(gosift(&module, "test-rules r.toml").status, 0);
    let run = |format| {
        gosift(&module, &format!("check --rules r.toml --only drop --format {format}")).stdout
    };
    let pretty = run("pretty");
    for part in ["1. it comes from os.Getenv", "b.go:4", "4. it reaches os.Remove"] {
        assert!(pretty.contains(part), "{pretty}");
    }
    let log: serde_json::Value = serde_json::from_str(&run("sarif")).unwrap();
    let steps = &log["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"];
    let places = steps.as_array().unwrap().iter().map(|step| {
        let place = &step["location"]["physicalLocation"];
        format!(
            "{}:{}",
            place["artifactLocation"]["uri"].as_str().unwrap(),
            place["region"]["startLine"]
        )
    });
    assert_eq!(Vec::from_iter(places), ["a.go:3", "a.go:3", "b/b.go:3", "b/b.go:4"]);
}
