//! The `main` functions for users' checkers. This test starts itself as such a checker.

use std::process::{Command, ExitCode};

use gosift::prelude::*;
use gosift::testing::Fixture;

const ROLE: &str = "GOSIFT_TEST_CHECKER";

static PREFIX: Flag<String> = Flag::new("prefix", "saw ", "What comes before the text.");

fn echo() -> Analyzer {
    let analyzer = Analyzer::new("echo", "Repeats strings.\n\nAll of them.").with_flag(&PREFIX);
    analyzer.with_url("https://example.com/echo").on_basic_lit(|pass, literal| {
        let text = literal.source_text();
        pass.report(literal, format!("{}{text}", pass.flag(&PREFIX)))
            .category("string")
            .related(literal.declaration().node(), "in here")
            .fix(Fix::new("Empty it").replace(literal, "``"));
    })
}

fn crash() -> Analyzer {
    Analyzer::new("crash", "Panics.").opt_in().on_func_decl(|_, _| panic!("boom"))
}

/// Renames callees, and meanwhile changes `b.go` as a user might.
fn meddling() -> Analyzer {
    Analyzer::new("meddling", "Renames callees.").on_call_expr(|pass, call| {
        std::fs::write("b.go", "package p\nfunc b() {} // edited\n").unwrap();
        if let Some(callee) = call.callee().filter(|callee| callee.name().len() == 1) {
            let new = callee.name().repeat(2);
            let fix = Fix::new("Rename").replace(call, format!("{new}()"));
            pass.report(call, "too short").fix(fix.replace(callee.location().unwrap(), new));
        }
    })
}

fn a_fix_that_touches_a_changed_file_is_left_out_whole() {
    let text = "package p\nfunc a() { b(); c() }\n-- b.go --\npackage p\nfunc b() {}\n-- c.go --\npackage p\nfunc c() {}\n";
    let module = Fixture::from_text(text).unwrap();
    let (status, _, stderr) = run("meddling", &module, "--fix");
    assert!(
        status == 1 && stderr.contains("b.go: it has changed since it was analysed"),
        "{stderr}"
    );
    let texts = ["a.go", "b.go", "c.go"].map(|name| {
        std::fs::read_to_string(module.dir().join(name)).unwrap().replace("package p\n", "")
    });
    assert_eq!(texts, ["func a() { b(); cc() }\n", "func b() {} // edited\n", "func cc() {}\n"]);
}

fn main() -> ExitCode {
    match std::env::var(ROLE).as_deref() {
        Ok("single") => gosift::single_checker(echo().opt_in()),
        Ok("multi") => gosift::multi_checker([echo(), crash()]),
        Ok("meddling") => gosift::single_checker(meddling()),
        Ok("invalid") => gosift::multi_checker([echo(), echo()]),
        Ok("broken") => gosift::multi_checker([echo().requires(|| panic!("too early"))]),
        _ => {
            let module = Fixture::from_text("package p\nfunc f() { _ = `a\n\x1bb` }\n").unwrap();
            checkers_run_without_a_subcommand(&module);
            checkers_have_help(&module);
            all_of_a_finding_reaches_both_forms_of_json(&module);
            a_panic_is_a_finding_and_nothing_else(&module);
            an_unusable_suite_is_trouble(&module);
            a_fix_that_touches_a_changed_file_is_left_out_whole();
            ExitCode::SUCCESS
        }
    }
}

fn command(role: &str, module: &Fixture, args: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .current_dir(module.dir())
        .args(args.split_whitespace())
        .env(ROLE, role)
        .env("GOSIFT_CACHE", "off");
    command.env("RUST_BACKTRACE", "1").env_remove("GOSIFT_BACKTRACE").env_remove("CLICOLOR_FORCE");
    command
}

/// The exit status, stdout and stderr.
fn run(role: &str, module: &Fixture, args: &str) -> (i32, String, String) {
    let output = command(role, module, args).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

fn checkers_run_without_a_subcommand(module: &Fixture) {
    let finding = |prefix| format!(r"a.go:2:16: {prefix}`a\n\u{{1b}}b`");
    for role in ["single", "multi"] {
        for (args, prefix) in [("", "saw "), ("check ./...", "saw "), ("-echo.prefix=: .", ":")] {
            let wanted = (1, format!("{} (echo)\n", finding(prefix)), String::new());
            assert_eq!(run(role, module, args), wanted);
        }
        let wanted = (1, String::new(), format!("{}\n", finding("+")));
        assert_eq!(run(role, module, "vet -echo.prefix + ./..."), wanted);
    }
}

fn checkers_have_help(module: &Fixture) {
    let (status, overview, _) = run("single", module, "help");
    assert!(
        status == 0 && overview.starts_with("Repeats strings.\n\nUsage: checker"),
        "{overview}"
    );
    let (_, overview, _) = run("multi", module, "help");
    assert!(
        overview.contains("  echo   Repeats strings.\n  crash  (opt-in) Panics.\n"),
        "{overview}"
    );
    let wanted = "echo: Repeats strings.\n\nAll of them.\n\nFlags:\n  -echo.prefix=VALUE\n      \
        What comes before the text.\n      Default: saw \n\nIt runs by default.\n\
        More: https://example.com/echo\n";
    assert_eq!(run("multi", module, "help echo").1, wanted);
}

fn all_of_a_finding_reaches_both_forms_of_json(module: &Fixture) {
    use serde_json::{Value, from_str, json};
    let (file, message) = (module.dir().join("a.go").display().to_string(), "saw `a\n\x1bb`");
    let wanted = json!({
        "file": file, "line": 2, "column": 16, "end_line": 3, "end_column": 4,
        "analyzer": "echo", "message": message, "severity": "warning", "category": "string",
        "url": "https://example.com/echo",
        "related": [{
            "file": file, "line": 2, "column": 1, "end_line": 3, "end_column": 6, "message": "in here",
        }],
        "fixes": [{
            "title": "Empty it", "edits": [{ "file": file, "start": 25, "end": 31, "text": "``" }],
        }],
    });
    assert_eq!(from_str::<Value>(&run("multi", module, "--format json").1).unwrap(), wanted);

    let at = |position| format!("{file}:{position}");
    let wanted = json!({ "example.com/m": { "echo": [{
        "category": "string", "posn": at("2:16"), "end": at("3:4"), "message": message,
        "suggested_fixes": [{
            "message": "Empty it", "edits": [{ "filename": file, "start": 25, "end": 31, "new": "``" }],
        }],
        "related": [{ "posn": at("2:1"), "end": at("3:6"), "message": "in here" }],
    }] } });
    assert_eq!(from_str::<Value>(&run("multi", module, "vet -json").1).unwrap(), wanted);
}

fn a_panic_is_a_finding_and_nothing_else(module: &Fixture) {
    let failure = "a.go:2:6: on example.com/m.f, analyzer crash panicked: boom";
    let (status, stdout, stderr) = run("multi", module, "--enable crash --exit-zero");
    assert_eq!((status, &*stderr), (2, ""));
    assert!(stdout.starts_with(failure) && stdout.ends_with("(echo)\n"), "{stdout}");
    assert!(run("multi", module, "--only crash --format json").1.contains(r#""failure":true"#));
    let wanted = (1, "{}\n".to_owned(), format!("# example.com/m\nvet: {failure}\n"));
    assert_eq!(run("multi", module, "vet -json -crash"), wanted);

    let output =
        command("multi", module, "--only crash").env("GOSIFT_BACKTRACE", "1").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains(file!()));
}

fn an_unusable_suite_is_trouble(module: &Fixture) {
    for (role, cause) in [("invalid", "two analyzers are named echo\n"), ("broken", "too early\n")]
    {
        let (status, _, stderr) = run(role, module, "");
        assert!(status == 2 && stderr.lines().count() == 1 && stderr.ends_with(cause), "{stderr}");
    }
}
