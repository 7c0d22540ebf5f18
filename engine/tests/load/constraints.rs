//! Which files of a folder are built.

use expect_test::expect;
use gosift_engine::load::Loader;

use crate::fixture::{Fixture, clean, loaded, names, package, path_names, targets};

/// A module with one file for each constraint, named after its position.
fn constrained(constraints: &[&str]) -> Fixture {
    let fixture = Fixture::new("-- go.mod\nmodule m\ngo 1.22\n-- z.go\npackage m");
    for (at, constraint) in constraints.iter().enumerate() {
        fixture.write(&format!("{at}.go"), format!("//go:build {constraint}\n\npackage m\n"));
    }
    fixture
}

fn files(loader: Loader) -> String {
    names(package(&clean(loader), "m").files()).join(" ")
}

#[test]
fn file_names_and_constraints_agree_with_go() {
    let fixture = constrained(&[
        "unix",
        "linux && !android",
        "darwin || windows",
        "cgo && gc",
        "go1.21 && !go1.999",
        "amd64.v2 || arm64.v8.6 || arm.6 || 386.softfloat || ppc64le.power9",
        "goexperiment.regabiargs",
        "goexperiment.fieldtrack",
        "race || extra",
        "solaris || wasm.signext",
    ]);
    for name in ["linux", "a_linux", "a_arm64", "a_ios_arm64", "a_linux.pb", "a_unix", "_a", ".a"] {
        fixture.write(&format!("{name}.go"), "package m\n");
    }
    fixture.write("old.go", "// +build linux,!arm windows\n\npackage m\n");
    fixture.write("old_is_doc.go", "// +build never\npackage m\n");
    fixture.write("new_wins.go", "//go:build !js\n// +build never\n\npackage m\n");
    fixture.write("doc.go", "package documentation\n");
    let settings: [&[(&str, &str)]; 10] = [
        &[],
        &[("GOAMD64", "v3"), ("GOFLAGS", "-race"), ("GOEXPERIMENT", "fieldtrack")],
        &[("GOOS", "windows"), ("CGO_ENABLED", ""), ("GOFLAGS", "'-tags=other extra'")],
        &[("GOOS", "ios"), ("GOARCH", "arm64"), ("GOARM64", "v9.1,lse")],
        &[("GOOS", "android"), ("GOARCH", "arm"), ("GOARM", "5")],
        &[("GOOS", "illumos"), ("CGO_ENABLED", "0")],
        &[("GOOS", "js"), ("GOARCH", "wasm"), ("CGO_ENABLED", "")],
        &[("GOARCH", "386"), ("GO386", "softfloat")],
        &[("GOARCH", "ppc64le"), ("GOPPC64", "power10")],
        &[("GOFLAGS", "-tags=darwin,arm64")],
    ];
    for settings in settings {
        let loader = settings.iter().fold(fixture.loader(""), |loader, (k, v)| loader.env(k, v));
        let judged = fixture.go("", settings, &["list", "-f", "{{join .GoFiles \" \"}}"]);
        assert_eq!(files(loader), judged, "{settings:?}");
    }
}

#[test]
fn the_nearest_setting_wins() {
    let fixture = constrained(&["stored", "variable", "given"]);
    fixture.write("goenv", "GOFLAGS=-tags=stored\r\n");
    assert_eq!(files(fixture.loader("")), "0.go z.go");
    let loader = fixture.loader("").env("GOFLAGS", "-v --tags=variable");
    assert_eq!(files(loader.clone()), "1.go z.go");
    assert_eq!(files(loader.tags(["given"])), "2.go z.go");
    assert_eq!(files(fixture.loader("").env("GOENV", "off")), "z.go");
}

#[test]
fn the_target_can_come_from_go_env() {
    let fixture = constrained(&[]);
    fixture.write("goenv", "GOOS=windows\nGOARCH=386\n");
    let graph = clean(fixture.loader("").env("GOOS", "").env("GOARCH", ""));
    assert_eq!((graph.goos(), graph.goarch()), ("windows", "386"));
}

#[test]
fn bad_settings_are_named() {
    let fixture = constrained(&[]);
    for (name, value) in [
        ("GOOS", "linus"),
        ("GOARCH", "x64"),
        ("GOAMD64", "v9"),
        ("GOEXPERIMENT", "nosuchthing"),
        ("GOFLAGS", "tags"),
        ("GOFLAGS", "-mod=sometimes"),
        ("GOMODCACHE", "relative"),
        ("GOWORK", "go.work"),
        ("GO111MODULE", "yes"),
        ("GOTOOLCHAIN", "latest"),
    ] {
        let error = fixture.error(fixture.loader("").env(name, value));
        assert!(error.starts_with(&format!("invalid {name}: ")), "{error}");
    }
}

#[test]
fn cgo_decides_on_go_and_other_files() {
    let fixture = Fixture::new(
        r#"
        -- go.mod
        module m
        -- plain.go
        package m
        -- with_c.go
        package m
        import "C"
        import "unsafe"
        -- a.c
        -- a.h
        -- b.S
        -- c.s
        //go:build never
        -- d_windows.s
        -- notes.txt
        "#,
    );
    let graph = clean(fixture.loader(""));
    let m = package(&graph, "m");
    assert_eq!(names(m.files()), ["plain.go", "with_c.go"]);
    assert_eq!(targets(&graph, m.imports()), ["unsafe"]);
    assert_eq!(path_names(m.other_files()), ["a.c", "a.h", "b.S"]);
    assert_eq!(path_names(m.ignored_files()), ["c.s", "d_windows.s"]);

    let graph = clean(fixture.loader("").env("CGO_ENABLED", "0"));
    let m = package(&graph, "m");
    assert_eq!(path_names(m.other_files()), ["a.h"]);
    assert_eq!(path_names(m.ignored_files()), ["b.S", "c.s", "d_windows.s", "with_c.go"]);
}

#[test]
fn cgo_needs_a_compiler_and_a_native_build() {
    let fixture = constrained(&["cgo"]);
    let goroot = clean(fixture.loader("")).goroot().to_owned();
    let native = (["GOOS", "GOARCH", "CGO_ENABLED", "CC", "PATH"].iter())
        .fold(fixture.loader("").env("GOROOT", goroot), |loader, name| loader.env(name, ""));
    assert_eq!(files(native.clone()), "z.go");
    assert_eq!(files(native.clone().env("CC", "cc")), "0.go z.go");
    assert_eq!(files(native.env("CC", "cc").env("GOOS", "plan9")), "z.go");
}

#[test]
fn marks_and_line_ends_hide_no_constraint() {
    let fixture = constrained(&[]);
    fixture.write("a.go", "\u{feff}//go:build never\r\n\r\npackage m\r\n");
    fixture.write("b.go", "\u{feff}// +build never\r\n\r\npackage m");
    let text = "\u{feff}//go:build go1.20 && linux\r\n\r\npackage m\r\nimport \"absent\"";
    fixture.write("c.go", text);
    fixture.write("d.s", "//go:build never");
    let graph = loaded(fixture.loader(""));
    let m = package(&graph, "m");
    assert_eq!(path_names(m.ignored_files()), ["a.go", "b.go", "d.s"]);
    assert_eq!(**m.files()[0].contents(), *text.as_bytes());
    assert_eq!(
        m.files().iter().map(|f| f.language_version()).collect::<Vec<_>>(),
        [Some(20), None]
    );
    expect![[r#"
        missing-package $ROOT/c.go `"absent"`: package absent is not in the standard library; correct the path
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn a_malformed_constraint_costs_only_its_file() {
    let fixture = constrained(&["linux &&", "a\n//go:build b"]);
    let graph = loaded(fixture.loader(""));
    assert_eq!(names(package(&graph, "m").files()), ["z.go"]);
    expect![[r#"
        invalid-build-constraint $ROOT/0.go `//go:build linux &&`: malformed //go:build line: expected a tag at the end
        invalid-build-constraint $ROOT/1.go `//go:build b`: a file can have only one //go:build line; join them with &&
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn a_file_with_a_broken_header_is_left_to_the_parser() {
    let fixture = constrained(&[]);
    fixture.write("empty.go", "");
    fixture.write("half.go", "package m\nimport (\n\"fm\n\"unsafe\"\n");
    fixture.write("latin1.go", b"// caf\xE9\npackage m\n");
    fixture.write("utf16.go", b"\xFF\xFEp\0a\0c\0k\0a\0g\0e\0 \0m\0");
    let graph = clean(fixture.loader(""));
    let m = package(&graph, "m");
    assert_eq!(names(m.files()), ["empty.go", "half.go", "latin1.go", "utf16.go", "z.go"]);
    assert_eq!(targets(&graph, m.imports()), ["unsafe"]);
}

#[cfg(unix)]
#[test]
fn a_linked_file_is_read_and_a_dangling_one_reported() {
    let fixture = constrained(&[]);
    std::os::unix::fs::symlink("z.go", fixture.path("linked.go")).unwrap();
    std::os::unix::fs::symlink("gone", fixture.path("dangling.go")).unwrap();
    let graph = loaded(fixture.loader(""));
    assert_eq!(names(package(&graph, "m").files()), ["linked.go", "z.go"]);
    expect![[r#"
        unreadable-file $ROOT/dangling.go: cannot read $ROOT/dangling.go: No such file or directory (os error 2); repair or remove it
    "#]].assert_eq(&fixture.problems(&graph));
}
