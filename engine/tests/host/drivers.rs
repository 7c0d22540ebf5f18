//! Programs that answer in the protocol of `go/packages`.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use gosift_engine::load::Loader;
use gosift_engine::testing::Fixture;
use gosift_engine::{Host, HostError};

use crate::{fixture, found};

/// Opens a host whose driver, at `path` in the module, is this shell script.
fn open_with(
    module: &Fixture,
    path: &str,
    loader: Loader,
    script: &str,
) -> Result<Host, HostError> {
    let driver = module.dir().join(path);
    std::fs::write(&driver, format!("#!/bin/sh\ncat >request; echo \"$@\" >arguments\n{script}"))
        .unwrap();
    std::fs::set_permissions(&driver, PermissionsExt::from_mode(0o755)).unwrap();
    // Another test's child may hold the script open for a moment after it was written.
    let is_busy = |error: &HostError| error.to_string().contains("busy");
    let attempts = std::iter::repeat_with(|| Host::builder(loader.clone()).open());
    attempts.take(1000).find(|opened| !opened.as_ref().is_err_and(is_busy)).unwrap()
}

fn open(module: &Fixture, pattern: &str, script: &str) -> Result<Host, HostError> {
    let loader = module.loader().env("GOPACKAGESDRIVER", module.dir().join("driver.sh"));
    open_with(module, "driver.sh", loader.patterns([pattern]).tags(["t"]), script)
}

#[test]
fn a_packages_driver_is_asked_when_one_is_set() {
    let module = fixture(
        "package p\nvar _ = ordinary\n-- x/a.go --\npackage a\nimport \"b\"\nvar _ int = b.S\n-- x/a_test.go --\npackage a_test\nvar _ = t\n-- y/b.go --\npackage b\nconst S = \"\"\n",
    );
    let answer = r#"{"Roots": ["//x:a", "//x:a_xtest", "main"], "Packages": [
        {"ID": "//x:a", "Name": "a", "PkgPath": "m/a", "GoFiles": ["x/a.go"], "Imports": {"b": "//y:b"}},
        {"ID": "//x:a_xtest", "Name": "a_test", "PkgPath": "m/a_test", "GoFiles": ["x/a_test.go"], "Errors": null},
        {"ID": "main", "Name": "main", "PkgPath": "m/a.test", "GoFiles": ["absent.go"]},
        {"ID": "//y:b", "Name": "b", "PkgPath": "m/b", "GoFiles": ["y/b.go"]}]}"#;
    assert_eq!(
        found(&open(&module, "//x:a", &format!("echo '{answer}'")).unwrap()),
        ["a.go:3 typecheck", "a_test.go:2 typecheck"]
    );
    let read = |name| std::fs::read_to_string(module.dir().join(name)).unwrap();
    let request: serde_json::Value = serde_json::from_str(&read("request")).unwrap();
    assert_eq!(
        (&*read("arguments"), &request["tests"], &request["build_flags"][0]),
        ("//x:a\n", &true.into(), &"-tags=t".into())
    );
    const NEED_COMPILED_GO_FILES: u64 = 4;
    assert_ne!(request["mode"].as_u64().unwrap() & NEED_COMPILED_GO_FILES, 0);
}

#[test]
fn the_compiled_files_count_but_cgo_is_read_as_it_was_written() {
    let module = fixture(
        "-- p/p_linux.go --\npackage p\nconst OS = 1\n-- p/p_windows.go --\npackage p\nconst OS = 2
-- p/tagged.go --\npackage p\nconst OS = 3\n-- p/made.go --\npackage p\nconst Made = OS
-- c/c.go --\npackage c\nimport \"C\"\nfunc F() { C.f() }\n-- c/c_plan9.go --\npackage c\nimport \"C\"\nfunc F() {}
-- c/c.cgo1.go --\npackage c\nfunc F() {}\n-- w/w_windows.go --\npackage w\nconst W = 1\n-- w/w_darwin.go --\npackage w\nconst W = 1\n",
    );
    let answer = r#"{"Roots": ["p", "c", "w"], "Packages": [
        {"ID": "p", "GoFiles": ["p/p_linux.go", "p/p_windows.go", "p/tagged.go"], "CompiledGoFiles": ["p/p_linux.go", "p/made.go"]},
        {"ID": "c", "GoFiles": ["c/c.go", "c/c_plan9.go"], "CompiledGoFiles": ["c/c.cgo1.go"]},
        {"ID": "w", "GoFiles": ["w/w_windows.go", "w/w_darwin.go"]}]}"#;
    let host = open(&module, "//...", &format!("echo '{answer}'")).unwrap();
    assert_eq!(found(&host), [""; 0]);
    let snapshot = host.snapshot();
    let files =
        Vec::from_iter(snapshot.files().map(|file| file.strip_prefix(module.dir()).unwrap()));
    assert_eq!(files, ["c/c.go", "p/made.go", "p/p_linux.go"].map(Path::new));
}

#[test]
fn what_a_driver_says_of_its_failure_is_passed_on_whatever_its_status() {
    let module = fixture("package p\n");
    let not_handled = "echo '{\"NotHandled\": true}'";
    for (script, cause) in [
        ("exit 3", "status: 3"),
        ("echo '['", "unexpected output"),
        ("", "unexpected output"),
        ("echo '{}'", "matches no packages"),
        (not_handled, "//x:a"),
    ] {
        let opened = open(&module, "//x:a", &format!("echo no such target >&2; {script}"));
        let error = opened.err().unwrap().to_string();
        assert!(error.contains(cause) && error.contains("no such target"), "{error}");
    }
    let warnings =
        |script: &str| open(&module, ".", script).unwrap().snapshot().warnings().join("\n");
    assert!(warnings(&format!("echo no bazel >&2; {not_handled}")).ends_with("rules: no bazel"));
    assert_eq!(warnings(not_handled), "");
    let partial = r#"echo '{"Roots": ["p"], "Packages": [{"ID": "p", "GoFiles": ["a.go"]}]}'
        echo 'INFO: 2 targets' >&2; echo 'ERROR: //q failed' >&2"#;
    assert_eq!(warnings(partial).split_once(": ").unwrap().1, "ERROR: //q failed");
}

#[test]
fn a_driver_on_the_path_is_used_unless_the_variable_says_otherwise() {
    let module =
        fixture("package p\nvar _ = ordinary\n-- bin/b.go --\npackage b\n\nvar _ = driven\n");
    let path = format!("{}/bin:{}", module.dir().display(), std::env::var("PATH").unwrap());
    let answer = r#"echo '{"Roots": ["b"], "Packages": [{"ID": "b", "GoFiles": ["bin/b.go"]}]}'"#;
    for (setting, expected) in [("", "b.go:3 typecheck"), ("off", "a.go:2 typecheck")] {
        let loader =
            module.loader().patterns(["."]).env("PATH", &path).env("GOPACKAGESDRIVER", setting);
        let host = open_with(&module, "bin/gopackagesdriver", loader, answer).unwrap();
        assert_eq!(found(&host), [expected]);
    }
}
