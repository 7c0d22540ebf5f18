//! Vendor folders, as `go` itself writes them.

use expect_test::expect;
use gosift_engine::load::Origin;

use crate::fixture::{Fixture, clean, loaded, package, roots, targets};

const GO_MOD: &str = "module m\ngo 1.23\nrequire x.io/a v1.0.0\nreplace x.io/a => \"../a\"\n";

fn unvendored() -> Fixture {
    let fixture = Fixture::new(
        r#"
        -- m/m.go
        package m
        import "x.io/a/p"
        -- a/go.mod
        module x.io/a
        go 1.19
        -- a/p/p.go
        package p
        "#,
    );
    fixture.write("m/go.mod", GO_MOD);
    fixture
}

fn vendored() -> Fixture {
    let fixture = unvendored();
    fixture.go("m", &[], &["mod", "vendor"]);
    fixture
}

#[test]
fn vendored_packages_keep_their_module() {
    let fixture = vendored();
    let graph = clean(fixture.loader("m"));
    assert_eq!(roots(&graph), ["m"]);
    assert_eq!(fixture.dir(&graph, "x.io/a/p"), "$ROOT/m/vendor/x.io/a/p");
    let p = package(&graph, "x.io/a/p");
    assert_eq!((p.origin(), p.language_version()), (Origin::Local, Some(19)));
    assert_eq!(p.module().unwrap().version(), Some("v1.0.0"));
    for pattern in ["./vendor/...", "x.io/..."] {
        assert_eq!(roots(&clean(fixture.loader("m").patterns([pattern]))), ["x.io/a/p"]);
    }
}

#[test]
fn the_flag_and_the_go_line_turn_vendoring_off() {
    let fixture = vendored();
    let dir = |loader| fixture.dir(&clean(loader), "x.io/a/p");
    assert_eq!(dir(fixture.loader("m").env("GOFLAGS", "-mod=readonly")), "$ROOT/a/p");
    fixture.write("m/go.mod", GO_MOD.replace("1.23", "1.13"));
    assert_eq!(dir(fixture.loader("m")), "$ROOT/a/p");
    assert_eq!(dir(fixture.loader("m").env("GOFLAGS", "-mod=vendor")), "$ROOT/m/vendor/x.io/a/p");
}

#[test]
fn a_workspace_has_its_own_vendor_folder() {
    let fixture = vendored();
    fixture.write("go.work", "go 1.23\nuse ./m\n");
    assert_eq!(fixture.dir(&clean(fixture.loader("m")), "x.io/a/p"), "$ROOT/a/p");
    fixture.go("", &[], &["work", "vendor"]);
    assert_eq!(fixture.dir(&clean(fixture.loader("m")), "x.io/a/p"), "$ROOT/vendor/x.io/a/p");
}

#[test]
fn marks_and_line_ends_do_not_change_the_list() {
    let fixture = vendored();
    let list = std::fs::read_to_string(fixture.path("m/vendor/modules.txt")).unwrap();
    fixture.write("m/vendor/modules.txt", format!("\u{feff}{}", list.trim().replace('\n', "\r\n")));
    assert_eq!(package(&clean(fixture.loader("m")), "x.io/a/p").language_version(), Some(19));
}

#[test]
fn an_inconsistent_list_is_one_problem() {
    let fixture = vendored();
    let mut problems = String::new();
    for (old, new) in [
        ("v1.0.0", "v1.1.0"),
        ("require x.io/a v1.0.0", ""),
        ("../a", "../b"),
        ("replace", "replace x.io/b => ../b\nreplace"),
    ] {
        fixture.write("m/go.mod", GO_MOD.replace(old, new));
        let graph = loaded(fixture.loader("m"));
        assert_eq!(targets(&graph, package(&graph, "m").imports()), ["x.io/a/p"]);
        problems += &fixture.problems(&graph);
    }
    fixture.write("m/go.mod", format!("{GO_MOD}require x.io/new v1.0.0"));
    fixture.write("m/new.go", "package m\nimport \"x.io/new\"");
    problems += &fixture.problems(&loaded(fixture.loader("m")));
    expect![[r#"
        inconsistent-vendor $ROOT/m/vendor/modules.txt: vendor/modules.txt is out of date: go.mod requires x.io/a@v1.1.0, which it does not record (and 1 more); run `go mod vendor`
        inconsistent-vendor $ROOT/m/vendor/modules.txt: vendor/modules.txt is out of date: it records x.io/a@v1.0.0, which go.mod does not require; run `go mod vendor`
        inconsistent-vendor $ROOT/m/vendor/modules.txt: vendor/modules.txt is out of date: it disagrees with go.mod on what replaces x.io/a (and 1 more); run `go mod vendor`
        inconsistent-vendor $ROOT/m/vendor/modules.txt: vendor/modules.txt is out of date: go.mod replaces x.io/b, which it does not record; run `go mod vendor`
        inconsistent-vendor $ROOT/m/vendor/modules.txt: vendor/modules.txt is out of date: go.mod requires x.io/new@v1.0.0, which it does not record; run `go mod vendor`
    "#]].assert_eq(&problems);
}

#[test]
fn an_unlisted_package_cannot_be_imported() {
    let fixture = vendored();
    fixture.write("m/vendor/x.io/a/q/q.go", "package q");
    fixture.write("m/q.go", "package m\nimport \"x.io/a/q\"");
    expect![[r#"
        missing-package $ROOT/m/q.go `"x.io/a/q"`: package x.io/a/q is not vendored; run `go mod vendor`
    "#]].assert_eq(&fixture.problems(&loaded(fixture.loader("m"))));
}
