//! The benchmark runs, on a tiny generated module. Its times mean nothing here.

use std::path::Path;
use std::process::Command;

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn every_mode_finds_what_was_planted_and_counts_less_work_for_a_smaller_change() {
    let (xtask, scratch) = (Path::new(env!("CARGO_BIN_EXE_xtask")), tempfile::tempdir().unwrap());
    let gosift = xtask.with_file_name(format!("gosift{}", std::env::consts::EXE_SUFFIX));
    assert!(gosift.exists(), "this test needs the gosift command; run the whole workspace's tests");
    let (module, out) = (scratch.path().join("module"), scratch.path().join("results"));
    succeed(Command::new(xtask).args(["bench", "generate"]).arg(&module).arg("8000"));
    succeed(
        Command::new(xtask)
            .arg("bench")
            .arg(&module)
            .args(["--runs=1", "--peers", "--gosift"])
            .arg(&gosift)
            .arg("--baseline-program")
            .arg(&gosift)
            .arg("--out")
            .arg(&out),
    );

    let report: serde_json::Value =
        serde_json::from_slice(&std::fs::read(out.with_extension("json")).unwrap()).unwrap();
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
    let named =
        |row: &serde_json::Value| format!("{} {}", row["tool"], row["scenario"]).replace('"', "");
    assert_eq!(
        Vec::from_iter(with_cache.map(named)),
        [
            "gosift (baseline) cold",
            "gosift (this) cold",
            "gosift (baseline) unchanged",
            "gosift (this) unchanged"
        ]
    );
    assert!(std::fs::read_to_string(out.with_extension("svg")).unwrap().contains("signature-wide"));
}

#[test]
fn rules_and_searches_are_timed() {
    let (xtask, scratch) = (Path::new(env!("CARGO_BIN_EXE_xtask")), tempfile::tempdir().unwrap());
    let gosift = xtask.with_file_name(format!("gosift{}", std::env::consts::EXE_SUFFIX));
    let (module, out) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/rules"),
        scratch.path().join("results"),
    );
    let mut bench = Command::new(xtask);
    bench.args(["bench", "rules", "--runs=1", "--no-peers", "--gosift"]).arg(gosift);
    succeed(bench.arg("--out").arg(&out).arg(module));
    let report: serde_json::Value =
        serde_json::from_slice(&std::fs::read(out.with_extension("json")).unwrap()).unwrap();
    let modes = Vec::from_iter(report["rows"].as_array().unwrap().iter().map(|row| &row["mode"]));
    assert_eq!(modes, [["rules"; 4], ["search"; 4]].concat());
}
