//! `go vet -vettool`, with the installed go command.

use std::process::Command;

use gosift::testing::Fixture;

use crate::{Outcome, gosift, json_values, module, outcome};

/// It imports nothing of the standard library but `unsafe`, which would have to be compiled.
const MODULE: &str = r#"
-- base/base.go --
package base

import "unsafe"

type Logger struct{ _ noCopy }

func (*Logger) Logf(format string, args ...any) { Printf(format, args...) }

func Printf(string, ...any) {}

type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}

const Size = unsafe.Sizeof(0)
-- mid/mid.go --
package mid

import "example.com/m/base"

var Log base.Logger

func Set(x int) {
	x = x
}
-- mid/export_test.go --
package mid

func Logf(format string, args ...any) { Log.Logf(format, args...); Log.Logf("%d") }
-- mid/mid_test.go --
package mid_test

import "example.com/m/mid"

func f() { mid.Logf("%d", "text") }
-- top/top.go --
package top

import "example.com/m/mid"

func F() {
	mid.Log.Logf("%s", 1)
	log := mid.Log
	_ = &log
	return
	print()
}
"#;

const PRINTER: &str = "-printf.funcs=example.com/m/base.Printf";

fn go_vet(module: &Fixture, args: &str) -> Outcome {
    let mut go = Command::new("go");
    go.args(["vet", concat!("-vettool=", env!("CARGO_BIN_EXE_gosift"))])
        .args(args.split_whitespace());
    go.current_dir(module.dir()).env_remove("GOFLAGS");
    outcome(&mut go)
}

fn findings(output: &str) -> Vec<&str> {
    let mut lines = Vec::from_iter(output.lines().filter(|line| !line.starts_with('#')));
    lines.sort();
    lines
}

#[test]
fn units_give_the_findings_of_vet() {
    let module = module(MODULE);
    for (args, count) in
        [("./...", 6), ("./top", 3), ("-copylocks ./...", 1), ("-printf=false ./mid", 1)]
    {
        let args = format!("{PRINTER} {args}");
        let (theirs, ours) = (go_vet(&module, &args), gosift(&module, &format!("vet {args}")));
        assert_eq!(
            (theirs.status, findings(&theirs.stderr)),
            (1, findings(&ours.stderr)),
            "{args}"
        );
        assert_eq!(findings(&ours.stderr).len(), count, "{args}");
    }
    let as_json = go_vet(&module, &format!("{PRINTER} -json ./top"));
    // The go command first repeats what it has cached of the dependencies' output.
    let tree = json_values(&as_json.stdout).pop().unwrap();
    assert!(
        tree["example.com/m/top"]["printf"][0]["posn"].as_str().unwrap().contains("top.go:6:"),
        "{tree}"
    );
}

#[test]
fn units_report_errors_and_make_fixes() {
    let module = module(&format!("{MODULE}-- bad/bad.go --\npackage bad\nvar _ = undefined\n"));
    let broken = go_vet(&module, "./bad");
    assert!(
        broken.status == 1 && broken.stderr.contains("bad.go:2:9: undefined: undefined"),
        "{broken:?}"
    );
    assert!(go_vet(&module, "-fix -diff ./mid").stdout.contains("\n-\tx = x\n"));
    assert_eq!(go_vet(&module, "-fix ./mid").status, 0);
    assert!(
        std::fs::read_to_string(module.dir().join("mid/mid.go"))
            .unwrap()
            .ends_with("func Set(x int) {\n}\n")
    );
}

#[test]
fn the_go_command_passes_on_the_older_names_of_flags() {
    let module = module(MODULE);
    let older = "-all -source -bool=false -buildtags=false -methods=false -rangeloops=false \
        -compositewhitelist=false -unusedfuncs=a.F -unusedstringmethods=S \
        -printfuncs example.com/m/base.Printf ./top";
    let (old, new) = (go_vet(&module, older), go_vet(&module, &format!("{PRINTER} ./top")));
    assert_eq!((old.status, findings(&old.stderr)), (1, findings(&new.stderr)));
}
