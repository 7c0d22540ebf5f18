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
