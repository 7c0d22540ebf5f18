//! The issues that golangci-lint makes of the related places of staticcheck's findings.

use super::{ERRCHECK, places, run};
use crate::{gosift, module};

/// S1034 reports line 4 and points to line 6. Each gets a comment.
fn project([first, second]: [&str; 2], rules: &str) -> gosift::testing::Fixture {
    let config = ERRCHECK.replace("errcheck", "staticcheck, nolintlint");
    module(&format!(
        "package p\n\nfunc F(v any) {{\n\tswitch v.(type) {{ //{first}\n\tcase int:\n\
         \t\tprintln(v.(int)) //{second}\n\t}}\n}}\n\
         -- .golangci.yml --\n{config}  exclusions: {{rules: [{rules}]}}\n"
    ))
}

const FINDING: &str = "a.go:4 staticcheck";
const PLACE: &str = "a.go:6 staticcheck";

#[test]
fn a_related_place_is_an_issue_only_in_run() {
    let module = project(["", ""], "");
    let found = run(&module, "");
    assert_eq!(places(&found), [FINDING, PLACE]);
    assert!(found.stdout.contains("a.go:6:11: S1034(related information): "), "{found:?}");
    let checked = gosift(&module, "check --config .golangci.yml --format json");
    assert_eq!(checked.stdout.lines().count(), 1);
}

#[test]
fn each_is_suppressed_or_excluded_on_its_own() {
    let shown = |comments, rules| places(&run(&project(comments, rules), ""));
    assert_eq!(shown(["nolint:staticcheck", ""], ""), [PLACE]);
    assert_eq!(shown(["", "nolint:staticcheck"], ""), [FINDING]);
    assert_eq!(shown(["", ""], "{path: a.go, text: related information}"), [FINDING]);
    assert_eq!(shown(["", "nolint:staticcheck"], "{path: a.go, text: 'S1034:'}"), [""; 0]);
    assert_eq!(shown(["", ""], "{path: a.go, text: S1034}"), [""; 0]);
}

#[test]
fn a_needless_test_points_to_where_its_value_is_made() {
    let code = "package p

type failure struct{}

func (*failure) Error() string { return \"\" }

func try(n int) error {
	var last *failure
	if n > 0 {
		last = &failure{}
	}
	return last
}

func F(v any) {
	err := try(1)
	if err != nil {
		println()
	}
	list := make([]int, 1)
	if list == nil {
		println()
	}
	if v, ok := v.(int); ok {
		println(v)
	} else {
		println(v)
	}
}
";
    let config = ERRCHECK.replace("errcheck", "staticcheck");
    let found = run(&module(&format!("{code}-- .golangci.yml --\n{config}")), "");
    let lines = [7, 16, 17, 20, 21, 24, 27].map(|line| format!("a.go:{line} staticcheck"));
    assert_eq!(places(&found), lines);
}
