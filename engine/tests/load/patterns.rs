//! What patterns name, and from where.

use expect_test::expect;

use crate::fixture::{Fixture, clean, names, package, roots, targets};

const MODULE: &str = r#"
    -- m/go.mod
    module x.io/m
    go 1.21
    require x.io/dep v1.0.0
    replace x.io/dep => ../dep
    tool x.io/dep/gen
    -- m/m.go
    package m
    import "x.io/dep"
    -- m/m_test.go
    package m
    import "unsafe"
    -- m/a/a.go
    package a
    -- m/a/internal/i/i.go
    package i
    -- m/a/run.go
    //go:build ignore
    package main
    import "x.io/m/a/internal/i"
    -- m/ab/ab.go
    package ab
    -- m/nats.go/n.go
    package nats
    -- m/win/w_windows.go
    package win
    -- m/empty/README
    -- m/testdata/t/t.go
    package t
    -- m/_old/o.go
    package o
    -- m/.hidden/h.go
    package h
    -- m/nested/go.mod
    module x.io/nested
    -- m/nested/n.go
    package nested
    -- dep/go.mod
    module x.io/dep
    go 1.21
    -- dep/d.go
    package dep
    -- dep/gen/main.go
    package main
    -- dep/unused/u.go
    package unused
"#;

#[test]
fn patterns_name_what_go_list_names() {
    let fixture = Fixture::new(MODULE);
    let absolute = fixture.path("m/a").join("...");
    for (dir, pattern) in [
        ("m", "./..."),
        ("m", "."),
        ("m", "./a..."),
        ("m", "./a/"),
        ("m", "./.../i"),
        ("m", "./nats.go"),
        ("m", "./testdata/t"),
        ("m/testdata", "./..."),
        ("m/a", "../..."),
        ("m/ab", absolute.to_str().unwrap()),
        ("m", "x.io/..."),
        ("m", "x.io/m/a"),
        ("m", "container/..."),
        ("m", "cmd/gofmt/..."),
        ("m", "all"),
        ("m", "tool"),
        ("", "std"),
    ] {
        let judged = fixture.go(dir, &[], &["list", pattern]);
        let mut judged: Vec<_> = judged.lines().collect();
        judged.sort_unstable();
        assert_eq!(roots(&clean(fixture.loader(dir).patterns([pattern]))), judged, "{pattern}");
    }
}

#[test]
fn overlapping_patterns_give_each_package_once() {
    let fixture = Fixture::new(MODULE);
    let graph = clean(fixture.loader("m").patterns(["./a/...", "x.io/m/a", "./a"]));
    assert_eq!(roots(&graph), ["x.io/m/a", "x.io/m/a/internal/i"]);
}

#[test]
fn ignore_directives_hide_folders_from_wildcards() {
    let fixture = Fixture::new("-- go.mod\nmodule m\ngo 1.21\nignore (\n./top\nany\n)");
    for dir in ["top", "top/x", "topmost", "p/top", "any", "p/any/x", "p/many"] {
        fixture.write(&format!("{dir}/p.go"), "package p");
    }
    for pattern in ["./...", "m/...", "work"] {
        let graph = clean(fixture.loader("").patterns([pattern]));
        assert_eq!(roots(&graph), ["m/p/many", "m/p/top", "m/topmost"]);
    }
    assert_eq!(roots(&clean(fixture.loader("").patterns(["./top"]))), ["m/top"]);
}

#[test]
fn a_pattern_that_matches_nothing_is_an_error() {
    let fixture = Fixture::new(MODULE);
    let patterns = [
        "./absent/...",
        "./empty",
        "./empty/...",
        "./win",
        "./testdata/...",
        "./nested",
        "x.io/m/absent",
        "y.io/...",
        "m.go",
        "",
    ];
    let error = |pattern| fixture.error(fixture.loader("m").patterns(["./a", pattern])) + "\n";
    let mut errors = patterns.map(error).concat();
    errors += &fixture.error(fixture.loader(""));
    expect![[r#"
        pattern ./absent/...: there is no folder $ROOT/m/absent; check the pattern
        pattern ./empty: $ROOT/m/empty has no Go files; add /... to take the folders below it
        pattern ./empty/...: matches no packages; check the pattern and the folder
        pattern ./win: no Go file is built for linux/amd64 with cgo on; check the build constraints and tags
        pattern ./testdata/...: wildcards skip folders called testdata, .* or _*; name each package
        pattern ./nested: $ROOT/m/nested is outside the main module; run from $ROOT/m/nested
        pattern x.io/m/absent: module x.io/m has no package x.io/m/absent; correct the path
        pattern y.io/...: matches no packages; check the pattern and the folder
        pattern ./a: not a Go file beside m.go; name files of one folder only
        pattern : "" is not a valid import path; write the full path, such as "example.com/m/p"
        pattern ./...: there is no go.mod in $ROOT or above it; run `go mod init`"#]].assert_eq(&errors);
    assert!(fixture.error(fixture.loader("absent")).starts_with("cannot read $ROOT/absent: "));
}

#[test]
fn named_files_take_the_version_of_their_module() {
    let fixture = Fixture::new(MODULE);
    for (dir, file) in [("m/a", "run.go"), ("m", "./a/run.go"), ("dep", "../m/a/run.go")] {
        let graph = clean(fixture.loader(dir).patterns([file]));
        assert_eq!(roots(&graph), ["command-line-arguments"]);
        let named = package(&graph, "command-line-arguments");
        assert_eq!((named.name(), named.language_version()), ("main", Some(21)));
        assert_eq!(targets(&graph, named.imports()), ["x.io/m/a/internal/i"]);
    }
    let graph = clean(fixture.loader("m").patterns(["m_test.go", "m.go"]));
    assert_eq!(names(package(&graph, "command-line-arguments").test_files()), ["m_test.go"]);
}

#[test]
fn a_named_file_needs_no_module() {
    let fixture = Fixture::new("-- x.go\npackage main\nimport \"unsafe\"");
    let graph = clean(fixture.loader("").patterns(["x.go"]));
    assert_eq!(package(&graph, "command-line-arguments").language_version(), None);
}

#[test]
fn the_toolchain_loads_from_inside_too() {
    let fixture = Fixture::new("");
    let inside = clean(fixture.loader("").patterns(["unsafe"])).goroot().join("src/container");
    let graph = clean(fixture.loader(inside.to_str().unwrap()));
    assert_eq!(roots(&graph), ["container/heap", "container/list", "container/ring"]);
}

#[cfg(unix)]
#[test]
fn symbolic_links_lead_to_the_same_packages() {
    let fixture = Fixture::new(MODULE);
    for (target, link) in [("m", "to_root"), ("m/a", "to_a"), ("..", "m/a/loop")] {
        std::os::unix::fs::symlink(target, fixture.path(link)).unwrap();
    }
    let direct = clean(fixture.loader("m"));
    let linked = clean(fixture.loader("to_root"));
    assert_eq!(roots(&linked), roots(&direct));
    assert_eq!(fixture.dir(&linked, "x.io/m/a"), "$ROOT/to_root/a");
    let below_a = ["x.io/m/a", "x.io/m/a/internal/i"];
    assert_eq!(roots(&clean(fixture.loader("to_a"))), below_a);
    assert_eq!(roots(&clean(fixture.loader("m").patterns(["../to_a/..."]))), below_a);
}
