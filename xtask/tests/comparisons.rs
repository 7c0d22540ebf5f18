//! Generated files are current, and short samples of the comparisons with Go agree.

use std::process::Command;

fn xtask(args: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask")).args(args.split(' ')).output().unwrap();
    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "xtask {args}:\n{stdout}\n{stderr}");
    stdout.into_owned()
}

#[test]
fn generated_files_are_current() {
    xtask("codegen --check");
}

#[test]
fn packages_are_those_of_go_list() {
    xtask("compare load net/... os/...");
}

#[test]
fn types_are_those_of_go_types() {
    assert!(
        xtask("compare types slices maps iter sync/atomic math/cmplx text/template/parse")
            .contains("\n0 differences")
    );
}

#[test]
fn verdicts_on_mutants_are_those_of_go_types() {
    assert!(xtask("compare mutants --seed 1 --count 1500 slices maps cmp sort container/... text/tabwriter").contains(" 0 other verdicts"));
}

/// Both programs are scripts. The one for gosift succeeds only if it could hand over or skip.
#[cfg(unix)]
#[test]
fn a_comparison_under_one_configuration_fails_on_what_gosift_lacks() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, script: &str| {
        let path = folder.path().join(name);
        fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    };
    let compare = || {
        let others = std::env::var_os("PATH").unwrap();
        let folders = [folder.path().to_owned()].into_iter().chain(std::env::split_paths(&others));
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command
            .args("compare golangci --config all.yml --gosift ours --no-dependencies .".split(' '));
        command.env("PATH", std::env::join_paths(folders).unwrap());
        command.env("GOSIFT_PEERS", folder.path()).current_dir(folder.path()).output().unwrap()
    };
    write("all.yml", "");
    write("golangci-lint", "echo {}");

    write("ours", "command -v go >/dev/null && echo {}");
    let output = compare();
    assert!(output.status.success(), "{output:?}");

    write(
        "ours",
        r#"case "$* $(command -v golangci-lint)" in
        *--skip-missing* | */golangci-lint) echo {} ;;
        *) echo "gosift lacks a linter" >&2; exit 3 ;;
        esac"#,
    );
    let output = compare();
    assert!(!output.status.success());
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("gosift lacks a linter"),
        "{output:?}"
    );
}
