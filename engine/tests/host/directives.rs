//! Comments that suppress findings, `staticcheck.conf`, and findings that two analyzers share.

use gosift_engine::{Analyzer, DirectiveKind, Hidden, Host, Policy, Silence, Suite};

use crate::{fixture, found, literal};

fn suite() -> Suite {
    let own = |name, text| literal(name, text).in_group("staticcheck");
    let analyzers: [Analyzer; 5] = [
        own("SA1001", "1").with_alias("one"),
        own("SA2002", "2").opt_in(),
        literal("three", "3").in_group("vet"),
        literal("nilness", "4"),
        own("SA3003", "3").yields_to("three"),
    ];
    Suite::new(analyzers).unwrap()
}

fn shown(text: &str, suite: Suite, policy: Policy) -> Vec<String> {
    found(&Host::builder(fixture(text).loader()).analyzers(suite).policy(policy).open().unwrap())
}

/// Exactly the lines that say `shown` have a finding.
#[track_caller]
fn check(text: &str) {
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        let module = fixture(&text);
        let host = Host::builder(module.loader()).analyzers(suite()).open().unwrap();
        let findings = host.snapshot().findings().unwrap();
        assert_eq!(findings, host.snapshot().file_findings(module.dir().join("a.go")).unwrap());
        let mut lines = Vec::from_iter(findings.iter().map(|finding| finding.range.start.line));
        lines.dedup();
        let wanted = (1..).zip(text.lines()).filter(|(_, line)| line.contains("shown"));
        assert_eq!(lines, Vec::from_iter(wanted.map(|(number, _)| number)));
    }
}

#[test]
fn lint_ignore_covers_the_first_line_of_the_code_that_it_is_attached_to() {
    check(
        "package p
func f(b bool) []int {
	//lint:ignore SA1001 the next line
	_ = 1
	_ = 1 //lint:ignore SA1001 its own
	_ = 1 // shown

	_ = 1
	//lint:ignore SA1001 the one above, as a blank line follows

	_ = 1 // shown
	//lint:ignore SA9999,sa1* past other comments
	// More.
	if b && 1 > 0 {
		_ = 1 // shown
	}
	if b == (1 > 0) { //lint:ignore SA1001 shown
		_ = 1
	}
	// lint:ignore SA1001 with a space it is no directive
	_ = 1 // shown
	//lint:ignore ST1000,S1000 other checks
	_ = 1 // shown
	_ = `//lint:ignore SA1001 text`
	_ = 1 // shown
	_ = []int{1,
		1} //lint:ignore one shown
	return []int{
		1, //lint:ignore SA1001 an element
		1, // shown
	}
}
",
    );
}

#[test]
fn lint_ignore_follows_the_syntax_tree_around_braces_and_clauses() {
    check(
        "package p
func f(n int) {
	if n > 0 {
		_ = 0

	//lint:ignore SA1001 the condition below
	} else if n > 1 {
	}
	switch n + 0 { //lint:ignore SA1001 the first clause
	case n + 1:
	case n - 1: //lint:ignore SA1001 its own line, though statements follow
		_ = 1 // shown
	case n * 1: //lint:ignore SA1001 a clause without any
	case n / 1: // shown
	}
	_ = n + 1 + //lint:ignore SA1001 the operand before it
		1 // shown
	_ = []int{
		1, // shown
		1} //lint:ignore SA1001 shown, as this is for the line where the statement starts
}
var (
	_ = 1 // shown
) //lint:ignore SA1001 the keyword's line
var _ = 1 //lint:ignore SA1001 the last declaration
",
    );
}

#[test]
fn names_are_read_as_the_peers_read_them() {
    check(
        "package p
var _ = 4 //nolint:govet
var _ = 4 //nolint:staticcheck // shown
var _ = 1 //nolint:all some reason
var _ = 1 //nolint:all, really
var _ = 1 //nolint:allocs // shown
var _ = 3 //nolint:govet shown, since only `all` takes a reason so
var _ = 1 //nolint: // shown
var _ = 1 //nolint:, // shown
var _ = 1 //lint:ignore , shown
var _ = 1 //lint:ignore SA100? a glob
var _ = 1 //lint:ignore SA100[0-3] a class
var _ = 1 //lint:ignore SA100[2-3] shown
",
    );
}

#[test]
fn nolint_covers_the_node_that_starts_below_it_and_no_other() {
    check(
        "package p
func f(n int) {
	if n > 0 {
	//nolint
	} else if n > 1 { // shown
	}
//nolint
L:
	for range 1 {
		break L
	}
	//nolint
	_ = 0; _ = min(
		1) // shown
	_ = min(0,
			//nolint
		(n + 1))
}
",
    );
}

#[test]
fn the_first_directive_that_covers_a_finding_is_named_and_all_are_used() {
    let text = "package p\n//nolint\nfunc f() {\n\t_ = 1 //nolint\n\t_ = 0 //nolint\n}\nvar _ = 1 //nolint\n";
    assert_eq!(
        shown(text, suite(), Policy::new().report_unused_directives(true)),
        ["a.go:5 suppression"]
    );
    let module = fixture(text);
    let snapshot = Host::builder(module.loader()).analyzers(suite()).open().unwrap().snapshot();
    for (line, directive) in [(4, 2), (7, 7)] {
        let why = snapshot.why_silent("SA1001", module.dir().join("a.go"), line).unwrap();
        let Some(Silence::Hidden(Hidden::Directive(range))) = why else { panic!("{why:?}") };
        assert_eq!(range.start.line, directive);
    }
}

#[test]
fn lint_file_ignore_covers_the_file_but_no_error() {
    check(
        "package p\nvar _ = 1\n//lint:file-ignore SA1001 everywhere\n\nvar _ = 1\nvar _ = 3 // shown\nvar _ = shown\n",
    );
}

#[test]
fn nolint_covers_its_line_and_all_of_what_starts_below_it() {
    check(
        "package p
var _ = 1 //nolint
var _ = 1 // shown
var _ = 1 //nolint:staticcheck // why
var _ = 1 // nolint:errcheck, SA1001
var _ = 1 //nolint:govet // shown
var _ = 3 //nolint:govet
var _ = 1 //nolintx shown
var _ = undefined //nolint:all // shown

// F has a comment.
//
//nolint:all
func F(n int) {
	_ = 1
}

func g(n int) {
	//nolint:staticcheck
	if x := 1; x > 0 {
		_ = 1
	} else {
		_ = 1
	}
	_ = 1 // shown
	switch n {
	//nolint
	case 1:
		_ = 1
	default:
		_ = 1 // shown
	}
	//nolint
	_ = 1 +
		1
	//nolint

	_ = 1 // shown
	for range 1 { //nolint
		_ = 1 // shown
	}
}
",
    );
    check("//nolint:staticcheck\npackage p\nvar _ = 1\nvar _ = 3 // shown\n");
}

#[test]
fn malformed_directives_are_reported_and_unused_ones_on_request() {
    let text = "package p
//lint:ignore SA1001
var _ = 1
var _ = 0 //lint:ignore SA1001 unused
var _ = 0 //nolint:gosec
var _ = 0 //lint:ignore SA2002 not run
var _ = 1 //nolint
var _ = 0 //nolint:govet
";
    let malformed = ["a.go:2 suppression", "a.go:3 SA1001"];
    assert_eq!(shown(text, suite(), Policy::new()), malformed);
    let unused = ["a.go:4 suppression", "a.go:8 suppression"];
    assert_eq!(
        shown(text, suite(), Policy::new().report_unused_directives(true)),
        [malformed, unused].concat()
    );
    assert_eq!(
        shown(text, suite(), Policy::new().obey_directives(false)),
        ["a.go:3 SA1001", "a.go:7 SA1001"]
    );
}

#[test]
fn directives_are_data() {
    let module = fixture("package p\n//nolint:a,b // why\nfunc f() {\n}\n");
    let snapshot = Host::builder(module.loader()).open().unwrap().snapshot();
    let [one] = &snapshot.directives(module.dir().join("a.go"))[..] else { panic!() };
    assert_eq!(
        (one.kind, one.names.join(" "), one.reason.as_deref()),
        (DirectiveKind::Nolint, "a b".to_owned(), Some("why"))
    );
    assert_eq!((one.range.start.line, one.first_line, one.last_line), (2, 2, 4));
}

#[test]
fn a_shared_mistake_is_shown_once_unless_both_analyzers_are_named() {
    let text = "package p\nvar _ = 3\n";
    let with = |enabled: &[&str], disabled: &[&str]| {
        let mut suite = suite();
        enabled.iter().for_each(|name| suite.enable(name).unwrap());
        disabled.iter().for_each(|name| suite.disable(name).unwrap());
        shown(text, suite, Policy::new())
    };
    assert_eq!(with(&["all"], &[]), ["a.go:2 three"]);
    assert_eq!(with(&["SA3003"], &[]), ["a.go:2 three"]);
    assert_eq!(with(&["SA3003", "three"], &[]), ["a.go:2 SA3003", "a.go:2 three"]);
    assert_eq!(with(&[], &["three"]), ["a.go:2 SA3003"]);
}

#[test]
fn staticcheck_conf_is_inherited_and_gives_way_to_the_users_own_choice() {
    let package = |dir: &str, conf: &str| {
        let name = dir.rsplit('/').next().unwrap();
        format!(
            "-- {dir}/{name}.go --\npackage p\nvar _, _ = 1, 2\n-- {dir}/staticcheck.conf --\n{conf}\n"
        )
    };
    let text = [
        package("a", "checks = [\"all\", \"-SA1*\", \"-ST1000\"]\ninitialisms = [\"ID\"]"),
        package("a/b", "checks = [\"inherit\", \"sa1001\"]"),
        package("a/c", "dot_import_whitelist = []"),
        package("a/d", "checks = [\"S*\"]"),
        package("e", "checks = [\"inherit\"]"),
    ]
    .concat();
    let obeyed =
        ["a.go:2 SA2002", "b.go:2 SA1001", "b.go:2 SA2002", "c.go:2 SA2002", "e.go:2 SA1001"];
    assert_eq!(shown(&text, suite(), Policy::new()), obeyed);
    let mut own = suite();
    own.disable("SA2002")
        .and_then(|()| own.enable("SA1001"))
        .and_then(|()| own.disable("ST1*"))
        .unwrap();
    assert_eq!(
        shown(&text, own, Policy::new()),
        ["a", "b", "c", "d", "e"].map(|name| format!("{name}.go:2 SA1001"))
    );
    assert_eq!(
        shown(&package("a", "\nchecks = 1"), suite(), Policy::new()),
        ["a.go:2 SA1001", "staticcheck.conf:2 typecheck"]
    );
}
