//! `gosift help` and `list`, and the groups that they tell of.

use serde_json::json;

use crate::{Outcome, gosift, json_values, module};

#[test]
fn help_lists_and_describes_every_analyzer() {
    let module = module("package p\n");
    let overview = gosift(&module, "help").stdout;
    assert!(overview.contains("\n  check ") && overview.contains("\n  vet "), "{overview}");
    for analyzer in gosift::passes::all() {
        let name = analyzer.name();
        let line = overview.lines().find(|line| line.starts_with(&format!("  {name} "))).unwrap();
        assert!(line.ends_with(&analyzer.summary()));
        assert_eq!(line.contains("(opt-in)"), !analyzer.is_default());
        let Outcome { status, stdout, .. } = gosift(&module, &format!("help {name}"));
        let alias = analyzer.alias().map(|alias| format!(" ({alias})")).unwrap_or_default();
        assert!(
            status == 0
                && stdout.starts_with(&format!("{name}{alias}: "))
                && !stdout.contains("```")
        );
        for flag in analyzer.flags() {
            assert!(stdout.contains(&format!("  -{name}.{}", flag.name())), "{stdout}");
        }
    }
}

#[test]
fn help_describes_commands_and_groups() {
    let module = module("package p\n");
    assert!(gosift(&module, "help check").stdout.contains("Usage: gosift check"));
    let vet = gosift(&module, "help vet").stdout;
    assert!(vet.contains("-json") && vet.contains("nilfunc") && !vet.contains("findcall"), "{vet}");
    assert_eq!(gosift(&module, "help typecheck").status, 0);
    let unknown = gosift(&module, "help bogus");
    assert!(unknown.status == 2 && unknown.stderr.contains("bogus"));
    let version = gosift(&module, "--version").stdout;
    assert_eq!(version, format!("gosift {}\n", env!("CARGO_PKG_VERSION")));
}

/// The headings of a listing, and the first word of each of its rows.
fn outline(listing: &str) -> Vec<&str> {
    listing.lines().filter_map(|line| line.split_whitespace().next()).collect()
}

#[test]
fn list_takes_a_filter() {
    let module = module("package p\n");
    let listed = gosift(&module, "list testing goroutine all").stdout;
    assert_eq!(outline(&listed), ["Analyzers:", "SA2002", "testinggoroutine"]);
    let listed = gosift(&module, "list --by-family testing goroutine all").stdout;
    assert_eq!(outline(&listed), ["vet", "testinggoroutine", "staticcheck", "SA2002"]);
    assert!(listed.starts_with("vet (go vet's analyzers):\n  testinggoroutine  Reports "));

    let Outcome { status, stdout, stderr } = gosift(&module, "list gosec SA*");
    assert_eq!((status, &*stdout), (2, ""));
    assert!(stderr.contains("no analyzer fits \"gosec\" and \"SA*\""), "{stderr}");
    assert_eq!(gosift(&module, "list --json --by-family").status, 2);
}

#[test]
fn list_keeps_its_released_forms() {
    let module = module("package p\n");
    let names = Vec::from_iter(gosift::passes::all().iter().map(|one| one.name().to_owned()));
    let plain = gosift(&module, "list").stdout;
    assert!(plain.starts_with("Analyzers:\n  appends "));
    let rows = outline(&plain);
    assert_eq!(rows[1..=names.len()], names);

    let listed = json_values(&gosift(&module, "list --json").stdout);
    let expected = json!({
        "name": "appends",
        "alias": null,
        "summary": gosift::passes::appends::analyzer().summary(),
        "groups": ["vet"],
        "default": true,
        "family": "vet",
        "all_groups": ["vet", "bugs", "recommended"],
    });
    assert_eq!(listed[0], expected);
}

#[test]
fn help_tells_of_the_groups_across_families() {
    let module = module("package p\n");
    assert!(gosift(&module, "help").stdout.contains("\ngosec (gosec's rules):\n  G101 "));
    assert!(gosift(&module, "help printf").stdout.contains("\nGroups: vet, bugs, recommended\n"));
    for group in ["bugs", "recommended", "all"] {
        let described = gosift(&module, &format!("help {group}"));
        assert!(described.stdout.contains("\n  printf ") && !described.stdout.contains("S1002"));
        assert_eq!(described, gosift(&module, &format!("list {group}")));
    }
    assert!(gosift(&module, "completions bash").stdout.contains(" recommended "));
}

#[test]
fn a_group_across_families_is_chosen_unless_a_rule_has_its_name() {
    let module = module(
        r#"package p

import "sort"

func F(names []string, sizes []int) bool {
	sort.Slice(names, func(i, j int) bool { return sizes[i] < sizes[j] })
	return F == nil
}
-- rules.toml --
[[rule]]
name = "recommended"
groups = ["bugs"]
match = "sort.Slice($*_)"
message = "use package slices"
"#,
    );
    let found = |args: &str| {
        let findings = json_values(&gosift(&module, &format!("check --format json {args}")).stdout);
        Vec::from_iter(findings.iter().map(|it| it["analyzer"].as_str().unwrap().to_owned()))
    };
    assert_eq!(found(""), ["nilfunc"]);
    assert_eq!(found("--disable bugs"), [""; 0]);
    for args in ["--only bugs", "--only recommended", "--enable recommended"] {
        assert_eq!(found(args), ["gocritic-sortSlice", "nilfunc"], "{args}");
    }
    for args in ["--only bugs", "--only recommended"] {
        assert_eq!(found(&format!("--rules rules.toml {args}")), ["recommended"], "{args}");
    }
}

#[test]
fn a_group_across_families_serves_for_severities_and_exclusions() {
    let findings = |config: &str| {
        let module = module(&format!("{}-- gosift.toml --\n{config}", crate::MISTAKE));
        json_values(&gosift(&module, "check --format json").stdout)
    };
    assert_eq!(findings("[severity]\nstyle = 'error'\n")[0]["severity"], "warning");
    assert_eq!(findings("[severity]\nrecommended = 'error'\n")[0]["severity"], "error");
    assert_eq!(findings("[[exclusion]]\nanalyzers = ['style']\n").len(), 1);
    assert_eq!(findings("[[exclusion]]\nanalyzers = ['bugs']\n").len(), 0);
}
