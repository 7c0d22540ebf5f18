//! GOPATH mode.

use expect_test::expect;

use crate::fixture::{Fixture, clean, loaded, package, roots, targets};

#[test]
fn the_nearest_vendor_folder_wins_then_the_first_entry() {
    let fixture = Fixture::new(
        r#"
        -- gopath/src/app/sub/s.go
        package sub
        import ("far"; "lib"; "near"; "unsafe")
        -- gopath/src/app/sub/vendor/near/n.go
        package near
        -- gopath/src/app/vendor/near/n.go
        package near
        -- gopath/src/app/vendor/far/f.go
        package far
        -- second/src/lib/l.go
        package lib
        "#,
    );
    let gopath = std::env::join_paths([fixture.path("gopath"), fixture.path("second")]).unwrap();
    for mode in ["off", "auto"] {
        let loader =
            fixture.loader("gopath/src/app").env("GO111MODULE", mode).env("GOPATH", &gopath);
        let graph = clean(loader.clone());
        assert_eq!(roots(&graph), ["app/sub"]);
        let sub = package(&graph, "app/sub");
        let expected = ["app/vendor/far", "lib", "app/sub/vendor/near", "unsafe"];
        assert_eq!(targets(&graph, sub.imports()), expected);
        assert_eq!((sub.module(), sub.language_version()), (None, None));
        assert_eq!(roots(&clean(loader.patterns(["app/...", "lib"]))), ["app/sub", "lib"]);
    }
}

#[test]
fn folders_decide_on_internal_and_major_versions_are_optional() {
    let fixture = Fixture::new(
        r#"
        -- gopath/src/app/go.mod
        module app
        -- gopath/src/app/a.go
        package app
        import ("absent"; "x.io/lib/internal/i"; "x.io/lib/v2/p")
        -- gopath/src/x.io/lib/go.mod
        module x.io/lib/v2
        -- gopath/src/x.io/lib/p/p.go
        package p
        import "x.io/lib/internal/i"
        -- gopath/src/x.io/lib/internal/i/i.go
        package i
        "#,
    );
    let graph = loaded(fixture.loader("gopath/src/app").env("GO111MODULE", "off"));
    let found = targets(&graph, package(&graph, "app").imports());
    assert_eq!(found, ["?", "x.io/lib/internal/i", "x.io/lib/p"]);
    expect![[r#"
        missing-package $ROOT/gopath/src/app/a.go `"absent"`: package absent is not in GOROOT or GOPATH; put it in GOPATH/src
        internal-import $ROOT/gopath/src/app/a.go `"x.io/lib/internal/i"`: x.io/lib/internal/i is internal to x.io/lib; use a package that is public
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn code_outside_gopath_may_import_by_relative_path() {
    let fixture = Fixture::new("-- p/p.go\npackage p\nimport \"./q\"\n-- p/q/q.go\npackage q");
    let graph = clean(fixture.loader("p").env("GO111MODULE", "off").patterns(["."]));
    let [q, p] = graph.packages() else { panic!("{graph:?}") };
    assert_eq!(q.dir(), fixture.path("p/q"));
    assert!(p.path().starts_with("_/"));
    assert_eq!(targets(&graph, p.imports()), [format!("{}/q", p.path())]);
}
