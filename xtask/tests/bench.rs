//! The benchmark runs, on a tiny generated module. Its times mean nothing here.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const XTASK: &str = env!("CARGO_BIN_EXE_xtask");

fn gosift() -> PathBuf {
    let gosift = Path::new(XTASK).with_file_name(format!("gosift{EXE_SUFFIX}"));
    assert!(gosift.exists(), "this test needs the gosift command; run the whole workspace's tests");
    gosift
}

/// A folder for a module and the results.
struct Bench(tempfile::TempDir);

impl Bench {
    fn with_files(files: &[(&str, &str)]) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = bench.module().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        bench
    }

    /// A program with one library.
    fn with_program(golangci_config: &str) -> Self {
        Self::with_files(&[
            ("go.mod", "module example.com/m\n\ngo 1.24\n"),
            (".golangci.yml", golangci_config),
            (
                "main.go",
                "package main\n\nimport \"example.com/m/lib\"\n\nfunc main() { lib.F() }\n",
            ),
            ("lib/lib.go", "package lib\n\nfunc F() {}\n"),
        ])
    }

    fn module(&self) -> PathBuf {
        self.0.path().join("module")
    }

    /// `MODULE` and `GOSIFT` among the arguments stand for their paths.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(XTASK);
        command.arg("bench").args(arguments.split(' ').map(|argument| match argument {
            "MODULE" => self.module(),
            "GOSIFT" => gosift(),
            _ => argument.into(),
        }));
        command.args(["--runs=1", "--out=results", "--gosift"]).arg(gosift());
        command.current_dir(self.0.path());
        command
    }

    fn report(&self, arguments: &str) -> Value {
        succeed(&mut self.command(arguments));
        self.results()
    }

    fn results(&self) -> Value {
        serde_json::from_slice(&fs::read(self.0.path().join("results.json")).unwrap()).unwrap()
    }
}

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn assert_fails(command: &mut Command, reason: &str) {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && said.contains(reason), "{said}");
}

fn column<'a>(report: &'a Value, name: &str) -> Vec<&'a str> {
    report["rows"].as_array().unwrap().iter().map(|row| row[name].as_str().unwrap()).collect()
}

#[test]
fn every_mode_finds_what_was_planted_and_counts_less_work_for_a_smaller_change() {
    let bench = Bench::with_files(&[]);
    succeed(Command::new(XTASK).args(["bench", "generate"]).arg(bench.module()).arg("8000"));
    let report = bench.report("MODULE --peers --baseline-program GOSIFT");
    let row = |mode: &str, scenario: &str| {
        let mut rows = report["rows"].as_array().unwrap().iter();
        rows.find(|row| {
            row["mode"] == mode && row["scenario"] == scenario && row["cache_bytes"].is_null()
        })
        .unwrap_or_else(|| panic!("no {mode} {scenario}"))
    };
    for mode in ["process", "cli"] {
        let queries = ["unchanged", "body-wide", "fact-wide", "cold"]
            .map(|scenario| row(mode, scenario)["queries"].as_u64().unwrap());
        assert!(
            queries[0] == 0 && queries[1] < queries[2] && queries[1] < queries[3],
            "{mode}: {queries:?}"
        );
    }
    assert_eq!(row("lsp", "type-leaf")["runs"], 1);
    for (mode, scenario, base) in [
        ("lsp", "import-wide", "body-wide"),
        ("lsp", "declaration-leaf", "body-leaf"),
        ("lsp", "busy-wide", "body-wide"),
        ("cli", "signature-wide", "cold"),
    ] {
        assert_eq!(row(mode, scenario)["against"]["scenario"], base);
        assert_eq!(row(mode, scenario)["runs"], 1);
    }
    let rows = report["rows"].as_array().unwrap().iter();
    let with_cache = rows.filter(|row| row["cache_bytes"].as_u64() > Some(0));
    let named = |row: &Value| format!("{} {}", row["tool"], row["scenario"]).replace('"', "");
    assert_eq!(
        Vec::from_iter(with_cache.map(named)),
        [
            "gosift (baseline) cold",
            "gosift (this) cold",
            "gosift (baseline) unchanged",
            "gosift (this) unchanged"
        ]
    );
    assert!(
        fs::read_to_string(bench.0.path().join("results.svg")).unwrap().contains("signature-wide")
    );
}

#[test]
fn rules_and_searches_are_timed() {
    let bench = Bench::with_files(&[]);
    let module = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/rules");
    succeed(bench.command("rules --no-peers").arg(module));
    assert_eq!(column(&bench.results(), "mode"), [["rules"; 4], ["search"; 4]].concat());
}

#[test]
fn another_build_is_timed_alone_in_a_given_folder() {
    let bench = Bench::with_program("");
    let arguments = "MODULE --modes --baseline-program GOSIFT --cold-runs=2 --scratch=copy";
    let report = bench.report(arguments);
    assert_eq!(column(&report, "scenario"), ["cold", "cold", "unchanged", "unchanged"]);
    assert_eq!(report["rows"][1]["runs"], 2);

    // The folder is gone again, and one that is someone else's is left alone.
    fs::create_dir(bench.0.path().join("copy")).unwrap();
    assert_fails(&mut bench.command(arguments), "must be a new folder");
    assert!(bench.0.path().join("copy").exists());
}

#[test]
fn run_is_timed_with_and_without_formatters() {
    let bench = Bench::with_program("version: '2'\nformatters: {enable: [gofmt]}\n");
    assert_eq!(
        column(&bench.report("run MODULE --no-peers"), "scenario"),
        ["cold, formatters off", "cold", "unchanged", "body-wide"]
    );
}

#[test]
fn run_refuses_a_configuration_that_finds_nothing_planted() {
    let bench = Bench::with_program("version: '2'\nlinters: {default: none, enable: [misspell]}\n");
    assert_fails(&mut bench.command("run MODULE --no-peers"), "finds the planted mistakes");
}

#[test]
fn deadcode_follows_the_loss_of_a_last_call() {
    let bench = Bench::with_program("");
    assert_eq!(
        column(&bench.report("deadcode MODULE --no-peers"), "scenario"),
        ["a last call goes, first edit", "a last call goes", "the call comes back", "cold"]
    );

    fs::create_dir(bench.module().join("unlinked")).unwrap();
    fs::write(bench.module().join("unlinked/a.go"), "package unlinked\n").unwrap();
    assert_fails(
        &mut bench.command("deadcode MODULE --no-peers --edit=unlinked/a.go"),
        "no program reaches example.com/m/unlinked",
    );
}

#[test]
fn scaling_sets_each_size_against_the_first_with_every_check_and_rings() {
    let report = Bench::with_files(&[]).report("scaling --lines=1000,2000 --everything --rings=50");
    assert!(column(&report, "tool").iter().all(|tool| *tool == "gosift (everything)"));
    let rows = report["rows"].as_array().unwrap();
    for (mode, scenario) in [("cli", "cold"), ("process", "call-wide"), ("lsp", "body-wide")] {
        let larger = format!("{scenario}, 2000 lines");
        let row = rows.iter().find(|row| row["mode"] == mode && row["scenario"] == larger).unwrap();
        assert_eq!(row["against"]["scenario"], format!("{scenario}, 1000 lines"));
    }
}
