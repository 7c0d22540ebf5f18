//! Finding and selecting a toolchain, and falling back on its `go` command.

use expect_test::expect;
use gosift_engine::load::Loader;

use crate::fixture::{Fixture, clean, loaded, names, package, roots, targets};

fn module(lines: &str) -> Fixture {
    Fixture::new(&format!("-- m/go.mod\nmodule m\n{lines}\n-- m/m.go\npackage m"))
}

/// As little of a toolchain as the loader needs.
fn install(fixture: &Fixture, dir: &str, name: &str) {
    fixture.write(&format!("{dir}/VERSION"), format!("{name}\ntime 2020-01-01T00:00:00Z\n"));
    fixture.write(&format!("{dir}/go.env"), "# Defaults.\nGOTOOLCHAIN=auto\n");
    fixture.write(&format!("{dir}/src/unsafe/unsafe.go"), "package unsafe\n");
}

/// Go 1.24.1 is installed, and 1.25.0 and 1.26.2 are in the module cache.
fn with_toolchains(fixture: &Fixture) -> Loader {
    install(fixture, "goroot", "go1.24.1");
    let host = fixture.go("", &[], &["env", "GOHOSTOS", "GOHOSTARCH"]).replace('\n', "-");
    for name in ["go1.25.0", "go1.26.2"] {
        install(fixture, &format!("cache/golang.org/toolchain@v0.0.1-{name}.{host}"), name);
    }
    let loader = fixture.loader("m").env("GOROOT", fixture.path("goroot"));
    loader.env("GOTOOLCHAIN", "").env("PATH", "")
}

#[test]
fn the_installed_toolchain_is_that_of_go_env() {
    let fixture = module("");
    let graph = clean(fixture.loader("m"));
    let judged = std::fs::canonicalize(fixture.go("m", &[], &["env", "GOROOT"])).unwrap();
    assert_eq!(graph.goroot().canonicalize().unwrap(), judged);
    assert!(fixture.go("m", &[], &["env", "GOVERSION"]).starts_with(graph.toolchain_version()));
}

#[test]
fn no_go_is_an_error_with_the_remedy() {
    let fixture = module("");
    let loader = fixture.loader("m").env("PATH", "").env("GOROOT", "");
    expect!["Go is not installed: there is no `go` on PATH and GOROOT is not set; install Go or set GOROOT"].assert_eq(&fixture.error(loader.clone()));
    expect!["GOROOT $ROOT/m does not hold the standard library; correct GOROOT or reinstall Go"]
        .assert_eq(&fixture.error(loader.env("GOROOT", fixture.path("m"))));
}

#[test]
fn lines_and_the_setting_select_a_toolchain() {
    let fixture = module("");
    let loader = with_toolchains(&fixture);
    for (lines, setting, expected) in [
        ("go 1.24", "", "go1.24.1"),
        ("go 1.25", "", "go1.25.0"),
        ("go 1.22\ntoolchain go1.23.0", "", "go1.24.1"),
        ("go 1.22\ntoolchain go1.26.2", "", "go1.26.2"),
        ("go 1.22\ntoolchain go1.26.2", "local", "go1.24.1"),
        ("go 1.22\ntoolchain go1.26.2", "go1.25.0", "go1.25.0"),
        ("go 1.22\ntoolchain go1.26.2", "go1.25.0+auto", "go1.26.2"),
        ("go 1.22\ntoolchain default", "go1.25.0+auto", "go1.25.0"),
    ] {
        fixture.write("m/go.mod", format!("module m\n{lines}"));
        let graph = clean(loader.clone().env("GOTOOLCHAIN", setting));
        assert_eq!(graph.toolchain_version(), expected, "{lines} with {setting}");
        assert!(graph.warnings().is_empty());
    }
}

#[test]
fn a_version_that_cannot_be_had_is_one_warning() {
    let fixture = module("");
    let loader = with_toolchains(&fixture);
    let mut warnings = String::new();
    for (lines, setting) in [
        ("go 1.22\ntoolchain go1.26.9", "auto"),
        ("go 1.25.0", "local"),
        ("go 1.99\ndirective of the future", "auto"),
    ] {
        fixture.write("m/go.mod", format!("module m\n{lines}"));
        let graph = clean(loader.clone().env("GOTOOLCHAIN", setting));
        assert_eq!((roots(&graph), graph.warnings().len()), (vec!["m"], 1));
        warnings += &format!("{}\n", graph.warnings()[0]);
    }
    warnings += &fixture.error(loader.env("GOTOOLCHAIN", "go1.23.4"));
    expect![[r#"
        the workspace selects go1.26.9, which is not installed, so go1.24.1 is used; run `go version` in the workspace to download it
        the workspace needs Go 1.25.0 but the toolchain is go1.24.1; install a newer Go or set GOTOOLCHAIN=auto
        the line `go 1.99` is newer than Go 1.27, the newest that this version of gosift knows; results are a best effort
        GOTOOLCHAIN selects go1.23.4, which is not installed; run `go version` to download it, or set GOTOOLCHAIN=local"#]].assert_eq(&warnings);
}

#[test]
fn each_release_has_its_tags() {
    let fixture = module("go 1.22");
    fixture.write("m/a.go", "//go:build go1.25\npackage m");
    fixture.write("m/b.go", "//go:build goexperiment.swissmap\npackage m");
    fixture.write("m/c.go", "//go:build goexperiment.greenteagc\npackage m");
    let loader = with_toolchains(&fixture);
    let files = |name| {
        names(package(&clean(loader.clone().env("GOTOOLCHAIN", name)), "m").files()).join(" ")
    };
    assert_eq!(files("local"), "b.go m.go");
    assert_eq!(files("go1.25.0"), "a.go b.go m.go");
    assert_eq!(files("go1.26.2"), "a.go c.go m.go");
}

#[cfg(unix)]
fn write_script(fixture: &Fixture, path: &str, body: &str) {
    use std::os::unix::fs::PermissionsExt;
    // A copy made by another process is never open for writing in a child that a parallel test forks.
    fixture.write("script", format!("#!/bin/sh\n{body}\n"));
    std::fs::create_dir_all(fixture.path(path).parent().unwrap()).unwrap();
    let mut copy = std::process::Command::new("cp");
    assert!(copy.args([fixture.path("script"), fixture.path(path)]).status().unwrap().success());
    std::fs::set_permissions(fixture.path(path), PermissionsExt::from_mode(0o755)).unwrap();
}

#[cfg(unix)]
#[test]
fn go_is_found_through_a_link_or_a_wrapper() {
    let fixture = module("");
    let real = clean(fixture.loader("m")).goroot().canonicalize().unwrap();
    std::fs::create_dir(fixture.path("links")).unwrap();
    std::os::unix::fs::symlink(real.join("bin/go"), fixture.path("links/go")).unwrap();
    write_script(&fixture, "shims/go", &format!("exec '{}/bin/go' \"$@\"", real.display()));
    for (dir, asks_go) in [("links", false), ("shims", true)] {
        let graph = loaded(fixture.loader("m").env("GOROOT", "").env("PATH", fixture.path(dir)));
        assert_eq!((graph.goroot(), graph.used_go_command()), (real.as_path(), asks_go));
    }
}

#[cfg(unix)]
#[test]
fn an_unknown_release_is_asked_for_its_tags() {
    let fixture = module("go 1.22");
    fixture.write("m/a.go", "//go:build go1.99 && goexperiment.future\npackage m");
    install(&fixture, "goroot", "go1.99.0");
    write_script(&fixture, "goroot/bin/go", "test $GOPROXY = off && echo goexperiment.future");
    let graph = loaded(fixture.loader("m").env("GOROOT", fixture.path("goroot")));
    assert!(graph.used_go_command());
    assert_eq!(names(package(&graph, "m").files()), ["a.go", "m.go"]);
    expect!["the toolchain go1.99.0 is newer than Go 1.27, the newest that this version of gosift knows; results are a best effort"].assert_eq(&graph.warnings().join("\n"));
}

#[test]
fn go_list_resolves_what_only_it_can() {
    let fixture = module("go 1.24");
    fixture.write("m/m_test.go", "package m_test\nimport \"m/user\"");
    fixture.write("m/user/u.go", "package user\nimport \"m\"");
    fixture.write("m/tagged.go", "//go:build fips140v1.0\npackage m");
    let loader = (fixture.loader("m").patterns(["."]))
        .env("GOFIPS140", "v1.0.0")
        .overlay("hash.go", "package m\nimport \"crypto/sha256\"".as_bytes());
    let graph = loaded(loader);
    // The snapshot is unpacked read-only, which would outlive the temporary folder.
    fixture.go("m", &[], &["clean", "-modcache"]);
    assert_eq!(graph.problems(), []);
    assert!(graph.used_go_command());
    assert_eq!(roots(&graph), ["m"]);
    assert_eq!(names(package(&graph, "m").files()), ["hash.go", "m.go", "tagged.go"]);
    assert_eq!(targets(&graph, package(&graph, "m").external_test_imports()), ["m/user"]);
    let imported = targets(&graph, package(&graph, "crypto/sha256").imports());
    assert!(imported.iter().any(|path| path.starts_with("crypto/internal/fips140/v1.0.0")));
}
