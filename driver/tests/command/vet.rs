//! `gosift vet`. What is expected here is what `go vet` does, the wording of messages aside.

use serde_json::json;

use crate::{MISTAKE, Outcome, command, gosift, json_values, module, outcome, positions};

/// Has a finding of `nilfunc` on line 3, and one of `unusedresult` on line 4.
const TWO: &str = "package p\nimport \"errors\"\nfunc f() bool { return f == nil }\n\
    func g() { errors.New(\"\") }\nfunc h() { f() }\n";

fn lines(stderr: &str) -> String {
    Vec::from_iter(stderr.lines().map(|line| line.split(':').nth(1).unwrap())).join(" ")
}

#[test]
fn findings_go_to_stderr_and_the_default_package_is_the_current_one() {
    let module =
        module(&format!("{MISTAKE}-- sub/b.go --\n{MISTAKE}-- clean/c.go --\npackage c\n"));
    let Outcome { status, stdout, stderr } = gosift(&module, "vet");
    assert_eq!((status, &*stdout, positions(&stderr)), (1, "", vec!["a.go:3:24"]));
    assert_eq!(positions(&gosift(&module, "vet -- ./...").stderr), ["a.go:3:24", "sub/b.go:3:24"]);
    assert_eq!(positions(&gosift(&module, "vet -C clean ../sub").stderr), ["../sub/b.go:3:24"]);
    let clean = Outcome { status: 0, stdout: String::new(), stderr: String::new() };
    assert_eq!(gosift(&module, "vet ./clean"), clean);
    assert_eq!(gosift(&module, "vet -n"), clean);
}

#[test]
fn switches_choose_analyzers_and_flags_reach_them() {
    let module = module(TWO);
    for (args, wanted) in [
        ("", "3 4"),
        ("-nilfunc", "3"),
        ("--nilfunc=true -unusedresult", "3 4"),
        ("-nilfunc=false", "4"),
        ("-nilfunc -unusedresult=0", "3"),
        ("-nilfunc -nilfunc=false", "4"),
        ("-unusedresult.funcs=example.com/m.f", "3 5"),
        ("-unusedfuncs example.com/m.f", "3 5"),
        ("-findcall.name=f", "3 4"),
        ("-findcall.name=f -findcall", "5"),
        ("-a -x -v -all -source -trimpath -buildvcs=auto -p 1 -gcflags -N -fix=false -c=-1", "3 4"),
    ] {
        assert_eq!(lines(&gosift(&module, &format!("vet {args}")).stderr), wanted, "{args}");
    }
}

#[test]
fn build_flags_choose_files_and_override_goflags() {
    let module = module(&format!(
        "package p\n-- one.go --\n//go:build one\n{MISTAKE}-- race.go --\n//go:build race\n{MISTAKE}\
         -- new.txt --\n{MISTAKE}-- overlay.json --\n{{\"Replace\": {{\"a.go\": \"new.txt\"}}}}"
    ));
    for (goflags, args, wanted) in [
        ("", &["-tags", "zero one"][..], "one.go:4:24"),
        ("-tags=one", &["-mod=mod"], "one.go:4:24"),
        ("-tags=one", &["-tags="], ""),
        ("", &["-race"], "race.go:4:24"),
        ("-race", &["-race=false"], ""),
        ("", &["-overlay=overlay.json"], "a.go:3:24"),
    ] {
        let stderr =
            outcome(command(module.dir(), "vet").args(args).env("GOFLAGS", goflags)).stderr;
        assert_eq!(positions(&stderr).join(" "), wanted, "{args:?}: {stderr}");
    }
}

#[test]
fn a_bad_flag_is_status_2_and_other_trouble_is_1() {
    let module = module(MISTAKE);
    for (args, wanted, cause) in [
        ("-bogus", 2, "flag provided but not defined: -bogus\nusage: gosift vet"),
        ("-nilfunc.bogus", 2, "not defined: -nilfunc.bogus"),
        ("-nilfunc=x", 2, "invalid boolean value"),
        ("-c=x", 2, "invalid value"),
        ("-c", 2, "flag needs an argument: -c"),
        ("-h", 2, "Usage:"),
        ("-diff", 1, "-diff needs -fix"),
        ("-vettool=x", 1, "-vettool is not supported"),
        ("-p 0", 1, "positive"),
        ("-mod=x", 1, "-mod must be"),
        ("-C nowhere", 1, "nowhere"),
        ("./nowhere", 1, "nowhere"),
        (". -nilfunc", 1, "flags come first"),
    ] {
        let Outcome { status, stdout, stderr } = gosift(&module, &format!("vet {args}"));
        assert_eq!((status, &*stdout), (wanted, ""), "{args}");
        assert!(stderr.contains(cause), "{args}: {stderr}");
    }
}

#[test]
fn context_lines_follow_each_finding() {
    let module = module("package p\n\nfunc f(int) {\n\tf(\n\t\t1)\n}\n");
    let context = |lines: &str| {
        let stderr = gosift(&module, &format!("vet -findcall -findcall.name=f -c {lines}")).stderr;
        stderr.strip_prefix("a.go:4:2: call of example.com/m.f\n").unwrap().to_owned()
    };
    assert_eq!(context("0"), "4\t\tf(\n5\t\t\t1)\n");
    assert_eq!(context("1"), "3\tfunc f(int) {\n4\t\tf(\n5\t\t\t1)\n6\t}\n");
    assert_eq!(context("9223372036854775807").lines().count(), 7);
}

#[test]
fn json_is_an_object_for_each_package_and_leaves_the_status_at_0() {
    let call = "func f() { f() }\n";
    let module = module(&format!(
        "package p\n{call}-- x_test.go --\npackage p_test\n//line gen.y:9\n{call}-- c/c.go --\npackage c\n"
    ));
    let Outcome { status, stdout, stderr } =
        gosift(&module, "vet -json -findcall -findcall.name=f ./...");
    assert_eq!((status, &*stderr), (0, ""));
    assert!(stdout.starts_with("{\n\t\"example.com/m\": {\n\t\t\"findcall\": [\n"), "{stdout}");
    let object = |package: &str, start, end| {
        let [posn, end] = [start, end].map(|at: &str| module.dir().join(at));
        let message = format!("call of {package}.f");
        json!({ package: { "findcall": [{ "posn": posn, "end": end, "message": message }] } })
    };
    let wanted = [
        object("example.com/m", "a.go:2:12", "a.go:2:15"),
        json!({}),
        object("example.com/m_test", "gen.y:9", "gen.y:9"),
    ];
    assert_eq!(json_values(&stdout), wanted);
}

#[test]
fn errors_in_the_code_go_under_their_package_even_with_json() {
    let module = module("package p\nvar _ = x\nvar _ = y\n");
    for args in ["vet", "vet -json"] {
        let Outcome { status, stderr, .. } = gosift(&module, args);
        let wanted = "# example.com/m\nvet: a.go:2:9: undefined: x\nvet: a.go:3:9: undefined: y\n";
        assert_eq!((status, &*stderr), (1, wanted));
    }
}

#[test]
fn unsafeptr_spares_standard_packages_unless_it_is_asked_for() {
    let module = module("package p\n");
    for (args, status) in [
        ("vet -c=0", 0),
        ("vet -unsafeptr", 1),
        ("vet -nilfunc=false", 1),
        ("check --tests=false --only vet", 0),
        ("check --tests=false --only unsafeptr", 1),
    ] {
        // Its `NoEscape` hides a pointer in an integer.
        assert_eq!(gosift(&module, &format!("{args} internal/abi")).status, status, "{args}");
    }
}

#[test]
fn older_names_of_flags_still_work() {
    let module = module("package p\nfunc f(a bool) bool { return a || a }\n");
    assert_eq!(gosift(&module, "vet -bool").status, 1);
    let all = "-bool=false -methods -rangeloops -compositewhitelist=false -printfuncs=Say";
    assert_eq!(gosift(&module, &format!("vet {all} -unusedstringmethods=Show")).status, 0);
}

#[test]
fn goflags_come_before_the_command_line() {
    let module = module(TWO);
    let run = |goflags, args: &str| {
        outcome(command(module.dir(), &format!("vet {args}")).env("GOFLAGS", goflags))
    };
    for (goflags, args, wanted) in [
        ("-nilfunc=false", "", "4"),
        ("-nilfunc=false", "-nilfunc", "3"),
        ("--nilfunc -count=1 -mod=mod", "", "3"),
        ("-nilfunc", "-unusedresult", "3 4"),
        ("-unusedfuncs=example.com/m.f", "", "3 5"),
    ] {
        assert_eq!(lines(&run(goflags, args).stderr), wanted, "{goflags} {args}");
    }
    assert!(run("-json", "").stdout.contains("\"nilfunc\""));
    assert_eq!([run("-nilfunc=maybe", "").status, run("-printf.funcs", "x").status], [2, 2]);

    let written = module.dir().join("go-env");
    std::fs::write(&written, "GOFLAGS=-nilfunc=false\n").unwrap();
    assert_eq!(lines(&outcome(command(module.dir(), "vet").env("GOENV", written)).stderr), "4");
}
