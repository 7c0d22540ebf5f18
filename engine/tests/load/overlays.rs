//! Unsaved files.

use crate::fixture::{Fixture, clean, names, package, roots, targets};

const MODULE: &str = "
    -- go.mod
    module m
    go 1.22
    -- a/a.go
    package a
    -- a/b.go
    package a
    -- gone/g.go
    package gone
";

#[test]
fn an_overlay_replaces_adds_and_deletes() {
    let fixture = Fixture::new(MODULE);
    let text = "package a\nimport \"n/new/deep\"";
    let loader = (fixture.loader(""))
        .overlay("go.mod", "module n\ngo 1.19".as_bytes())
        .overlay(fixture.path("a/a.go"), text.as_bytes())
        .overlay("new/deep/d.go", "package deep".as_bytes())
        .without_file("a/b.go")
        .without_file("gone/g.go");
    let graph = clean(loader);
    assert_eq!(roots(&graph), ["n/a", "n/new/deep"]);
    let a = package(&graph, "n/a");
    assert_eq!((names(a.files()), a.language_version()), (vec!["a.go"], Some(19)));
    assert_eq!(**a.files()[0].contents(), *text.as_bytes());
    assert_eq!(targets(&graph, a.imports()), ["n/new/deep"]);
}

#[test]
fn a_whole_module_can_be_unsaved() {
    let fixture = Fixture::new(MODULE);
    let unsaved = |dir| {
        (fixture.loader(dir))
            .overlay(fixture.path("fresh/go.mod"), "module fresh".as_bytes())
            .overlay(fixture.path("fresh/f.go"), "package fresh".as_bytes())
    };
    assert_eq!(roots(&clean(unsaved("fresh"))), ["fresh"]);
    assert_eq!(roots(&clean(unsaved(""))), ["m/a", "m/gone"]);
}

#[test]
fn goflags_can_name_an_overlay() {
    let fixture = Fixture::new(MODULE);
    fixture.write("o.json", r#"{"Replace": {"a/c.go": "a/a.go", "a/b.go": ""}}"#);
    let graph = clean(fixture.loader("").env("GOFLAGS", "-overlay=o.json"));
    assert_eq!(names(package(&graph, "m/a").files()), ["a.go", "c.go"]);
}
