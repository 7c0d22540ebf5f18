//! `gosift check`: flags, formats and exit status.

use expect_test::expect;
use serde_json::json;

use crate::{MISTAKE, Outcome, command, gosift, json_values, module, outcome, positions};

const FINDCALL: &str = "--only findcall --findcall.name=f";

#[test]
fn the_exit_status_tells_clean_from_findings() {
    let clean = Outcome { status: 0, stdout: String::new(), stderr: String::new() };
    assert_eq!(gosift(&module("package p\n"), "check"), clean);
    let mistaken = module(MISTAKE);
    let found = gosift(&mistaken, "check");
    assert_eq!(
        (found.status, positions(&found.stdout), &*found.stderr),
        (1, vec!["a.go:3:24"], "")
    );
    assert_eq!(gosift(&mistaken, "check --exit-zero --no-cache"), Outcome { status: 0, ..found });
}

#[test]
fn what_cannot_be_done_is_status_2_with_the_cause_on_stderr() {
    let module = module(MISTAKE);
    for (args, cause) in [
        ("", "Usage: gosift"),
        ("bogus", "bogus"),
        ("check --bogus", "--bogus"),
        ("check --format xml", "xml"),
        ("check -j 0", "-j"),
        ("check --only bogus", "bogus"),
        ("check --disable bog*", "bog*"),
        ("check --findcall.bogus=1", "findcall.bogus"),
        ("check --findcall.name", "needs a value"),
        ("check -C nowhere", "nowhere"),
        ("check --exit-zero ./nowhere", "nowhere"),
    ] {
        let Outcome { status, stdout, stderr } = gosift(&module, args);
        assert_eq!((status, &*stdout), (2, ""), "{args}");
        assert!(stderr.contains(cause), "{args}: {stderr}");
    }
}

#[test]
fn analyzers_are_chosen_by_name_glob_and_group() {
    let module = module(&format!("{MISTAKE}func h() {{ _ = x }}\n"));
    for (args, wanted) in [
        ("", "nilfunc typecheck"),
        ("--enable findcall", "nilfunc findcall typecheck"),
        ("--only findcall", "findcall typecheck"),
        ("--only findcall,nilfunc", "nilfunc findcall typecheck"),
        ("--only findcall --only nil*", "nilfunc findcall typecheck"),
        ("--only vet", "nilfunc typecheck"),
        ("--only all --disable vet", "unusedexport findcall typecheck"),
        ("--only typecheck", "typecheck"),
        ("--disable nilfunc,typecheck", "typecheck"),
    ] {
        let stdout =
            gosift(&module, &format!("check --format json -findcall.name f {args}")).stdout;
        let findings = json_values(&stdout);
        let names = findings.iter().map(|finding| finding["analyzer"].as_str().unwrap());
        assert_eq!(Vec::from_iter(names).join(" "), wanted, "{args}");
    }
}

#[test]
fn tests_tags_and_patterns_choose_the_files() {
    let call = "package p\nfunc _() { f() }\n";
    let module = module(&format!(
        "{MISTAKE}-- a_test.go --\n{call}-- tagged.go --\n//go:build one && two\n{call}\
         -- sub/b.go --\n{MISTAKE}"
    ));
    for (args, wanted) in [
        ("", "a.go:4:12 a_test.go:2:12 sub/b.go:4:12"),
        (". --tests=false", "a.go:4:12"),
        ("--tests . --tags one", "a.go:4:12 a_test.go:2:12"),
        ("--tests=false --tags one,two .", "a.go:4:12 tagged.go:3:12"),
        ("example.com/m/sub", "sub/b.go:4:12"),
        ("a.go tagged.go", "a.go:4:12 tagged.go:3:12"),
    ] {
        let stdout = gosift(&module, &format!("check {FINDCALL} {args}")).stdout;
        assert_eq!(positions(&stdout).join(" "), wanted, "{args}");
    }
}

#[test]
fn text_and_pretty_formats() {
    let module = module(MISTAKE);
    expect![[r#"
        a.go:4:12: call of example.com/m.f (findcall)
    "#]]
    .assert_eq(&gosift(&module, &format!("check {FINDCALL}")).stdout);
    let pretty = format!("check {FINDCALL} --format pretty");
    expect![[r#"
        info[findcall]: call of example.com/m.f
         --> a.go:4:12
          |
        4 | func G() { f() } //lint:ignore SA4017 it is there to be found
          |            ^^^

    "#]]
    .assert_eq(&gosift(&module, &pretty).stdout);
    let coloured = outcome(command(module.dir(), &pretty).env("CLICOLOR_FORCE", "1"));
    assert!(coloured.stdout.contains("\x1b["));
}

#[test]
fn json_has_an_object_a_line_with_columns_in_bytes() {
    let module = module("package p\nfunc f(...int) { /* é */ f(\n1) }\nvar _ = x\n");
    let stdout = gosift(&module, &format!("check {FINDCALL} --format json")).stdout;
    let file = module.dir().join("a.go");
    let [call, error] = &json_values(&stdout)[..] else { panic!("{stdout}") };
    assert_eq!(stdout.lines().count(), 2);
    let wanted = json!({
        "file": file, "line": 2, "column": 27, "end_line": 3, "end_column": 3,
        "analyzer": "findcall", "message": "call of example.com/m.f", "severity": "info",
    });
    assert_eq!(*call, wanted);
    assert_eq!([&error["analyzer"], &error["severity"]], ["typecheck", "error"]);
    assert!(error["category"].is_string());
}

#[test]
fn syntax_and_load_errors_are_findings() {
    let module =
        module("package p\nimport _ \"example.com/m/gone\"\n-- b/b.go --\npackage b\nvar = 1\n");
    let Outcome { status, stdout, .. } = gosift(&module, "check --only typecheck");
    assert_eq!((status, positions(&stdout)), (1, vec!["a.go:2:10", "b/b.go:2:5"]), "{stdout}");
    assert!(stdout.lines().all(|line| line.ends_with("(typecheck)")));
}

#[test]
fn line_directives_restate_positions() {
    let module = module(
        "package p\n//line gen.y:40\nfunc f() { f() }\n//line gen.y:50:7\nfunc g() { f() }\n",
    );
    let stdout = gosift(&module, &format!("check {FINDCALL}")).stdout;
    assert_eq!(positions(&stdout), ["gen.y:40", "gen.y:50:18"]);
    let stdout = gosift(&module, &format!("check {FINDCALL} --format json")).stdout;
    let finding = &json_values(&stdout)[1];
    assert_eq!(finding["file"], json!(module.dir().join("gen.y")));
    assert_eq!([&finding["line"], &finding["column"], &finding["end_column"]], [50, 18, 21]);
    assert_eq!(finding["physical"]["file"], json!(module.dir().join("a.go")));
    assert_eq!(finding["physical"]["line"], 5);
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let module =
        module(&String::from_iter((10..50).rev().map(|n| format!("-- p{n}/a.go --\n{MISTAKE}"))));
    let alone = gosift(&module, "check -j 1 --enable findcall --findcall.name=f");
    assert_eq!(alone.stdout.lines().count(), 80);
    assert!(positions(&alone.stdout).is_sorted());
    assert_eq!(gosift(&module, "check -j 7 --enable findcall --findcall.name=f"), alone);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let module = module(MISTAKE);
    for (args, status) in [
        ("check", 1),
        ("check --format json", 1),
        ("check --format pretty", 1),
        ("check --only bogus", 2),
        ("vet", 1),
        ("vet -json", 0),
        ("help", 0),
        ("--help", 0),
    ] {
        let writer = || std::io::pipe().unwrap().1;
        let closed = outcome(command(module.dir(), args).stdout(writer()));
        assert_eq!(
            (closed.status, closed.stderr),
            (status, gosift(&module, args).stderr),
            "{args}"
        );
        let both = outcome(command(module.dir(), args).stdout(writer()).stderr(writer()));
        assert_eq!(both.status, status, "{args}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (module, full) = (module(MISTAKE), std::fs::File::create("/dev/full").unwrap());
    let Outcome { status, stderr, .. } = outcome(command(module.dir(), "check").stdout(full));
    assert_eq!(status, 2);
    assert!(stderr.starts_with("gosift: cannot write the output"), "{stderr}");
}

#[test]
fn control_characters_of_the_source_do_not_reach_the_terminal() {
    let module = module("package p\nvar _ int = `\x1b[2J\x07\nb` // \x1b[31m\n");
    for args in ["check", "check --format pretty", "check --format json", "vet -c=1"] {
        let Outcome { stdout, stderr, .. } =
            outcome(command(module.dir(), args).env("CLICOLOR_FORCE", "1"));
        let all = stdout + &stderr;
        assert!(
            all.contains("[2J") && !all.contains("\x1b[2J") && !all.contains('\x07'),
            "{all:?}"
        );
    }
    assert_eq!(gosift(&module, "check").stdout.lines().count(), 1);
}

#[test]
fn the_example_of_the_readme_has_three_findings() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let args = "check --exit-zero -C examples/inventory";
    assert!(std::fs::read_to_string(root.join("README.md")).unwrap().contains(args));
    let run = crate::outcome(&mut crate::command(&root, args));
    assert_eq!(
        (run.status, positions(&run.stdout)),
        (0, vec!["main.go:21:9", "main.go:28:2", "main.go:36:17"])
    );
}
