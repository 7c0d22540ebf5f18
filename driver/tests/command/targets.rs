//! `--targets` and `--cgo`.

use serde_json::json;

use super::{gosift, json_values, module, positions};

const PORTED: &str = "
-- a.go --
package p

func onLinux() {}
func nowhere() {}
-- a_linux.go --
package p

func L() { onLinux() }
-- a_windows.go --
package p

func W(x int) int {
	x = x
	return x
}
";

#[test]
fn each_finding_names_its_targets() {
    let module = module(PORTED);
    let text =
        gosift(&module, "check --only U1000,assign --targets linux/amd64,windows/amd64").stdout;
    assert_eq!(positions(&text), ["a.go:4:6", "a_windows.go:4:2"]);
    assert!(text.contains("(U1000) [linux/amd64, windows/amd64]\n"), "{text}");
    assert!(text.ends_with("(assign) [windows/amd64]\n"), "{text}");

    let targets = |args: &str| {
        let output = gosift(&module, &format!("check --only U1000 --format json {args}")).stdout;
        Vec::from_iter(json_values(&output).iter().map(|line| line.get("targets").cloned()))
    };
    assert!(targets("").iter().all(Option::is_none));
    let config = "targets = [\"linux/arm64\", \"windows/386\"]\n";
    std::fs::write(module.dir().join("gosift.toml"), config).unwrap();
    assert_eq!(targets(""), [Some(json!(["linux/arm64", "windows/386"]))]);
    assert_eq!(targets("--targets linux/arm"), [Some(json!(["linux/arm"]))]);
}

#[test]
fn a_fix_reaches_the_file_of_a_later_target() {
    let module = module(PORTED);
    let fixed = gosift(&module, "check --only assign --fix --targets linux/amd64,windows/amd64");
    assert_eq!((fixed.status, &*fixed.stdout), (0, ""));
    assert!(!std::fs::read_to_string(module.dir().join("a_windows.go")).unwrap().contains("x = x"));
}

#[test]
fn a_bad_target_is_named() {
    let module = module(PORTED);
    let refused = gosift(&module, "check --targets linux/amd64,windos/amd64");
    assert!(refused.status == 2 && refused.stderr.contains("`windos` is unknown"), "{refused:?}");
    std::fs::write(module.dir().join("gosift.toml"), "\ntargets = [\"linux\"]\n").unwrap();
    assert!(gosift(&module, "check").stderr.contains("gosift.toml:2: targets: "));
}

#[test]
fn cgo_finds_a_mistake_with_a_field_of_c() {
    let module = module(
        r#"package p

// typedef struct { int n; } item;
import "C"
import "fmt"

func F(it C.item) { fmt.Printf("%s", it.n) }
"#,
    );
    let plain = gosift(&module, "check --stats");
    assert_eq!(plain.stdout, "");
    assert!(plain.stderr.contains("; 1 package had untyped C\n"), "this test needs a C compiler");
    let typed = gosift(&module, "check --cgo --stats");
    assert!(typed.stdout.contains(":7:33: ") && typed.stdout.ends_with("(printf)\n"), "{typed:?}");
    assert!(!typed.stderr.contains("untyped C"), "{typed:?}");
    std::fs::write(module.dir().join("gosift.toml"), "cgo = true\n").unwrap();
    assert_eq!(gosift(&module, "check").stdout, typed.stdout);
    assert_eq!(gosift(&module, "check --cgo=false").stdout, "");
}
