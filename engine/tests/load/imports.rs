//! Tests' files, cycles and the rules on who may import what.

use expect_test::expect;
use gosift_engine::load::Origin;

use crate::fixture::{Fixture, clean, loaded, names, package, path_names, roots, targets};

const WITH_TESTS: &str = r#"
    -- go.mod
    module m
    -- a/a.go
    package a
    -- a/export_test.go
    package a
    import "unsafe"
    -- a/x_test.go
    package a_test
    import ("m/a"; "m/b")
    -- b/b.go
    package b
    import "m/a"
    -- b/b_test.go
    package b
    -- only/x_test.go
    package only_test
"#;

#[test]
fn tests_share_the_one_package_of_their_folder() {
    let fixture = Fixture::new(WITH_TESTS);
    let graph = clean(fixture.loader(""));
    let paths: Vec<_> = graph.packages().iter().map(|package| package.path()).collect();
    assert_eq!(paths, ["m/a", "m/b", "m/only", "unsafe"]);
    let a = package(&graph, "m/a");
    assert_eq!(names(a.files()), ["a.go"]);
    assert_eq!(names(a.test_files()), ["export_test.go"]);
    assert_eq!(names(a.external_test_files()), ["x_test.go"]);
    assert_eq!(targets(&graph, a.test_imports()), ["unsafe"]);
    assert_eq!(targets(&graph, a.external_test_imports()), ["m/a", "m/b"]);
    assert_eq!(package(&graph, "m/only").name(), "only");
}

#[test]
fn tests_are_loaded_only_for_roots_and_on_request() {
    let fixture = Fixture::new(WITH_TESTS);
    let graph = clean(fixture.loader("").patterns(["./a"]));
    assert!(package(&graph, "m/b").test_files().is_empty());

    let graph = clean(fixture.loader("").tests(false));
    assert_eq!(roots(&graph), ["m/a", "m/b", "m/only"]);
    assert_eq!(graph.packages().len(), 3);
    assert!(
        graph.packages().iter().all(|p| p.test_files().len() + p.external_test_files().len() == 0)
    );
}

#[test]
fn each_cycle_is_cut_once() {
    let fixture = Fixture::new(
        r#"
        -- go.mod
        module m
        -- a/a.go
        package a
        import "m/b"
        -- b/b.go
        package b
        import "m/a"
        -- me/me.go
        package me
        import "m/me"
        -- t/t.go
        package t
        -- t/t_test.go
        package t
        import ("m/a"; "m/u")
        -- u/u.go
        package u
        import "m/t"
        "#,
    );
    let graph = loaded(fixture.loader(""));
    assert_eq!(targets(&graph, package(&graph, "m/a").imports()), ["m/b"]);
    assert_eq!(targets(&graph, package(&graph, "m/b").imports()), ["?"]);
    assert_eq!(targets(&graph, package(&graph, "m/t").test_imports()), ["m/a", "?"]);
    expect![[r#"
        import-cycle $ROOT/b/b.go `"m/a"`: import cycle: m/b -> m/a -> m/b; move what they share to a package of its own
        import-cycle $ROOT/me/me.go `"m/me"`: import cycle: m/me -> m/me; move what they share to a package of its own
        import-cycle $ROOT/t/t_test.go `"m/u"`: import cycle in a test: m/t -> m/u -> m/t; move the test to package t_test
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn a_long_chain_of_imports_loads() {
    let fixture = Fixture::new("-- go.mod\nmodule m\n-- p3000/p.go\npackage p");
    let loader = (0..3000).fold(fixture.loader(""), |loader, at| {
        let text = format!("package p\nimport \"m/p{}\"", at + 1);
        loader.overlay(format!("p{at}/p.go"), text.as_bytes())
    });
    assert_eq!(clean(loader).packages()[0].path(), "m/p3000");
}

#[test]
fn forbidden_imports_keep_their_targets() {
    let fixture = Fixture::new(
        r#"
        -- go.mod
        module m
        -- a/a.go
        package a
        import "m/a/internal/x"
        -- a/internal/x/x.go
        package x
        -- ab/ab.go
        package ab
        import ("internal/goos"; "m/a/internal/x"; "m/tool")
        -- tool/main.go
        package main
        -- tool/main_test.go
        package main_test
        import "m/tool"
        "#,
    );
    let graph = loaded(fixture.loader(""));
    let found = targets(&graph, package(&graph, "m/ab").imports());
    assert_eq!(found, ["internal/goos", "m/a/internal/x", "m/tool"]);
    expect![[r#"
        internal-import $ROOT/ab/ab.go `"internal/goos"`: internal/goos is internal to the standard library; use a package that is public
        internal-import $ROOT/ab/ab.go `"m/a/internal/x"`: m/a/internal/x is internal to m/a; use a package that is public
        import-of-program $ROOT/ab/ab.go `"m/tool"`: m/tool is a program and cannot be imported; move the shared code to another package
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn an_unresolved_import_is_one_problem_however_often_it_occurs() {
    let fixture = Fixture::new(
        r#"
        -- go.mod
        module m
        go 1.22
        -- a/a.go
        package a
        import (""; "../b"; "a.b/../c"; "example.com/unknown"; "fmtt"; "m/absent"; "m/win")
        -- b/b.go
        package b
        import ("example.com/unknown"; "m/win")
        -- win/x_windows.go
        package win
        "#,
    );
    let graph = loaded(fixture.loader(""));
    assert_eq!(graph.packages().len(), 2);
    assert_eq!(targets(&graph, package(&graph, "m/b").imports()), ["?", "?"]);
    expect![[r#"
        invalid-import $ROOT/a/a.go `""`: "" is not a valid import path; write the full path, such as "example.com/m/p"
        invalid-import $ROOT/a/a.go `"../b"`: "../b" is not a valid import path; write the full path, such as "example.com/m/p"
        invalid-import $ROOT/a/a.go `"a.b/../c"`: "a.b/../c" is not a valid import path; write the full path, such as "example.com/m/p"
        missing-package $ROOT/a/a.go `"example.com/unknown"`: no module in go.mod has package example.com/unknown; run `go get example.com/unknown`
        missing-package $ROOT/a/a.go `"fmtt"`: package fmtt is not in the standard library; correct the path
        missing-package $ROOT/a/a.go `"m/absent"`: module m has no package m/absent; correct the path
        no-go-files $ROOT/a/a.go `"m/win"`: cannot import m/win: no Go file is built for linux/amd64 with cgo on; check the build constraints and tags
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn the_commoner_of_two_package_names_keeps_the_folder() {
    let fixture = Fixture::new(
        r#"
        -- go.mod
        module m
        -- a_gen.go
        package main
        import "m"
        -- b.go
        package lib
        -- c.go
        package lib
        -- c_test.go
        package lib
        import "C"
        "#,
    );
    let graph = loaded(fixture.loader(""));
    let m = package(&graph, "m");
    assert_eq!((m.name(), names(m.files())), ("lib", vec!["b.go", "c.go"]));
    assert_eq!(path_names(m.ignored_files()), ["a_gen.go"]);
    expect![[r#"
        multiple-packages $ROOT/a_gen.go `main`: this file is in package main, but its folder holds package lib; give the files one package name or move them to separate folders
        cgo-in-test $ROOT/c_test.go `"C"`: a test file cannot use cgo; move that code to a non-test file
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn the_standard_library_uses_its_own_vendor_folder() {
    let fixture = Fixture::new("-- go.mod\nmodule m\n-- m.go\npackage m\nimport \"net\"");
    let graph = clean(fixture.loader(""));
    let net = package(&graph, "net");
    assert_eq!(
        (net.origin(), net.module(), net.language_version()),
        (Origin::Toolchain, None, None)
    );
    assert!(targets(&graph, net.imports()).contains(&"vendor/golang.org/x/net/dns/dnsmessage"));
    assert!(package(&graph, "runtime").has_non_go_sources());
    assert!(!package(&graph, "errors").has_non_go_sources());
}

#[test]
fn the_graph_is_the_same_on_any_number_of_threads() {
    let fixture = Fixture::new("");
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        format!("{:?}", pool.install(|| clean(fixture.loader("").patterns(["net/..."]))))
    };
    assert!(on(1) == on(4));
}
