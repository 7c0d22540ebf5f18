//! `//nolint` as golangci-lint has it, and nolintlint.

use super::{places, read, run, write};
use crate::{gosift, module};

fn project(body: &str, linters: &str) -> gosift::testing::Fixture {
    let config = format!(
        "version: '2'\nlinters: {{default: none, enable: [{linters}]}}\nformatters: {{enable: [gofmt]}}\n"
    );
    module(&format!(
        "package p\n\nfunc g() error\n\nfunc F(n int) {{\n{body}}}\n-- .golangci.yml --\n{config}"
    ))
}

#[test]
fn only_a_linter_s_name_suppresses() {
    let body = "\tn = n //nolint:govet\n\tn = n //nolint:assign\n\tn = n //lint:ignore assign why\n\tn = n //nolint\n";
    assert_eq!(places(&run(&project(body, "govet"), "")), ["a.go:7 govet", "a.go:8 govet"]);
}

#[test]
fn a_directive_is_unused_for_each_running_linter_that_finds_nothing() {
    let body = "\tg() //nolint:errcheck,govet,revive\n\n\tg() //nolint\n\n\t_ = n //nolint\n\n\
                \t//nolint:errcheck // why\n\t_ = n\n\n\t_ = n //nolint:errcheck,nolintlint\n\n\t_  = n //nolint\n";
    let module = project(body, "errcheck, govet, nolintlint");
    let found = run(&module, "--uniq-by-line=false");
    assert_eq!(places(&found), ["a.go:6 nolintlint", "a.go:10 nolintlint", "a.go:12 nolintlint"]);
    assert!(
        found.stdout.contains("`//nolint:errcheck,govet,revive` is unused: govet finds nothing")
    );
    assert_eq!(
        gosift(&module, "check --only errcheck,nolintlint --no-directives")
            .stdout
            .matches("unused")
            .count(),
        0
    );

    assert_eq!(places(&run(&module, "--fix")), ["a.go:6 nolintlint"]);
    assert!(read(&module, "a.go").contains("\tg() //nolint\n\n\t_ = n\n\n\t_ = n\n\n"));
}

#[test]
fn a_directive_for_what_only_golangci_lint_reports_is_not_unused() {
    let body = "\tvar h func() int\n\t_ = h() == h() //nolint:staticcheck\n\t_ = n == 1     //nolint:staticcheck\n";
    assert_eq!(places(&run(&project(body, "staticcheck, nolintlint"), "")), ["a.go:8 nolintlint"]);
}

#[test]
fn a_directive_at_a_place_related_to_a_finding_is_not_unused() {
    let body = "\tvar v any = &n //nolint:staticcheck\n\t_ = v == nil   //nolint:staticcheck\n\n\
                \tswitch v.(type) { //nolint:staticcheck\n\tcase int:\n\t\t_ = v.(int) //nolint:staticcheck\n\t}\n";
    assert_eq!(run(&project(body, "staticcheck, nolintlint"), "").stdout, "");
}

#[test]
fn what_only_gosift_reports_is_left_out() {
    let module = project("\t(g())\n\tg()\n", "errcheck");
    assert_eq!(places(&run(&module, "")), ["a.go:7 errcheck"]);
    assert_eq!(gosift(&module, "check --only errcheck").stdout.lines().count(), 2);
}

#[test]
fn what_a_rule_excludes_is_no_use_of_a_directive() {
    let body = "\tg() //nolint:errcheck\n\n\tn = n //nolint:govet\n";
    for (exclusions, unused) in [
        ("rules: [{linters: [errcheck], path: a.go}]", &["a.go:6 nolintlint"][..]),
        ("rules: [{linters: [govet], source: 'n = n'}]", &["a.go:8 nolintlint"]),
        ("rules: [{linters: [govet], text: '^assign:'}]", &["a.go:8 nolintlint"]),
        ("rules: [{linters: [govet], path: b.go}]", &[]),
        // golangci-lint's message may not have these words.
        ("rules: [{linters: [errcheck], text: 'the error'}]", &[]),
    ] {
        let module = project(body, "errcheck, govet, nolintlint");
        let with_rules = format!("], exclusions: {{{exclusions}}}}}");
        write(
            &module,
            ".golangci.yml",
            read(&module, ".golangci.yml").replacen("]}", &with_rules, 1),
        );
        assert_eq!(places(&run(&module, "")), unused, "{exclusions}");
        let checked = gosift(&module, "check --config .golangci.yml --format json");
        assert_eq!(checked.stdout.lines().count(), unused.len(), "{exclusions}");
    }
}
