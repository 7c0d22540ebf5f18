//! One main module: its `go.mod` file, the module cache and replacements.

use expect_test::expect;
use gosift_engine::load::Origin;

use crate::fixture::{Fixture, clean, loaded, package, roots, targets};

/// A main module in `m` whose one package has these imports.
fn importing(rest_of_go_mod: &str, imports: &[&str]) -> Fixture {
    let fixture = Fixture::new("");
    fixture.write("m/go.mod", format!("module m\n{rest_of_go_mod}\n"));
    let imports: String = imports.iter().map(|path| format!("import {path:?}\n")).collect();
    fixture.write("m/m.go", format!("package m\n{imports}"));
    fixture
}

#[test]
fn the_cache_escapes_upper_case() {
    let fixture =
        importing("go 1.22.1\nrequire x.io/BigCo/lib v1.0.0-RC1", &["x.io/BigCo/lib/Sub"]);
    fixture.write("cache/x.io/!big!co/lib@v1.0.0-!r!c1/Sub/s.go", "package sub");
    fixture
        .write("cache/cache/download/x.io/!big!co/lib/@v/v1.0.0-!r!c1.mod", "go 1.19\nnovelty x");
    let graph = clean(fixture.loader("m"));
    let sub = package(&graph, "x.io/BigCo/lib/Sub");
    assert_eq!((sub.origin(), sub.language_version()), (Origin::ModuleCache, Some(19)));
    let module = sub.module().unwrap();
    assert_eq!((module.path(), module.version()), ("x.io/BigCo/lib", Some("v1.0.0-RC1")));
    let m = package(&graph, "m");
    assert_eq!((m.origin(), m.language_version()), (Origin::Local, Some(22)));
    assert_eq!(m.module().unwrap().go_version(), Some("1.22.1"));
    assert!(m.module().unwrap().is_main() && !module.is_main());
}

#[test]
fn a_module_without_a_go_line_is_go_1_16() {
    let fixture = importing("require x.io/old v2.0.0+incompatible", &[]);
    assert_eq!(package(&clean(fixture.loader("m")), "m").language_version(), Some(16));

    let fixture = importing("go 1.22\nrequire x.io/old v2.0.0+incompatible", &["x.io/old"]);
    fixture.write("cache/x.io/old@v2.0.0+incompatible/old.go", "package old");
    assert_eq!(package(&clean(fixture.loader("m")), "x.io/old").language_version(), Some(16));
}

#[test]
fn replacements_name_folders_or_versions() {
    let fixture = importing(
        r#"go 1.22
        require (
            x.io/a v1.0.0
            x.io/b v1.0.0 // indirect
            x.io/c v1.0.0
        )
        replace x.io/a => "../my a"
        replace (
            x.io/b v1.0.0 => x.io/fork v1.5.0
            x.io/b => ../wrong
            x.io/c v0.9.0 => ../wrong
        )"#,
        &["x.io/a", "x.io/b", "x.io/c"],
    );
    fixture.write("my a/go.mod", "module x.io/a\ngo 1.20\nreplace x.io/c => ../wrong");
    fixture.write("my a/a.go", "package a");
    fixture.publish("x.io/fork@v1.5.0", "go 1.18");
    fixture.publish("x.io/c@v1.0.0", "go 1.17");
    let graph = clean(fixture.loader("m"));
    let facts = |path| (fixture.dir(&graph, path), package(&graph, path).language_version());
    assert_eq!(facts("x.io/a"), ("$ROOT/my a".into(), Some(20)));
    assert_eq!(facts("x.io/b"), ("$ROOT/cache/x.io/fork@v1.5.0".into(), Some(18)));
    assert_eq!(facts("x.io/c"), ("$ROOT/cache/x.io/c@v1.0.0".into(), Some(17)));
    assert_eq!(package(&graph, "x.io/a").origin(), Origin::Local);
    assert_eq!(roots(&clean(fixture.loader("m").patterns(["../my a"]))), ["x.io/a"]);
}

#[test]
fn a_nested_module_is_not_part_of_its_parent() {
    let fixture = importing("go 1.22\nrequire m/sub v1.0.0\nreplace m/sub => ./sub", &["m/sub/p"]);
    fixture.write("m/sub/go.mod", "module m/sub\ngo 1.18");
    fixture.write("m/sub/p/p.go", "package p");
    let graph = clean(fixture.loader("m"));
    assert_eq!(roots(&graph), ["m"]);
    assert_eq!(package(&graph, "m/sub/p").module().unwrap().path(), "m/sub");
}

#[test]
fn a_module_that_is_not_downloaded_is_one_problem() {
    let go_mod = "go 1.22\nrequire x.io/a v1.0.0\nrequire x.io/b v1.0.0\nreplace x.io/b => ../b";
    let fixture = importing(go_mod, &["unsafe", "x.io/a/p", "x.io/a/q", "x.io/b"]);
    let graph = loaded(fixture.loader("m"));
    assert_eq!(targets(&graph, package(&graph, "m").imports()), ["unsafe", "?", "?", "?"]);
    expect![[r#"
        missing-module $ROOT/m/m.go `"x.io/a/p"`: module x.io/a@v1.0.0 is not downloaded; run `go mod download`
        missing-module $ROOT/m/m.go `"x.io/b"`: module x.io/b is replaced by $ROOT/b, which has no go.mod; correct the `replace` directive
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn a_package_in_two_modules_is_ambiguous() {
    let fixture =
        importing("go 1.22\nrequire x.io/a v1.0.0\nrequire x.io/a/b v1.0.0", &["x.io/a/b"]);
    fixture.publish("x.io/a/b@v1.0.0", "");
    fixture.publish("x.io/a@v1.0.0", "");
    clean(fixture.loader("m"));
    fixture.write("cache/x.io/a@v1.0.0/b/b.go", "package b");
    expect![[r#"
        ambiguous-import $ROOT/m/m.go `"x.io/a/b"`: package x.io/a/b is both in $ROOT/cache/x.io/a/b@v1.0.0 and in $ROOT/cache/x.io/a@v1.0.0/b; rename one, or change the requirements so that only one has it
    "#]].assert_eq(&fixture.problems(&loaded(fixture.loader("m"))));
}

#[test]
fn an_unpruned_graph_is_followed_to_any_depth() {
    let fixture = importing("go 1.16\nrequire x.io/a v1.0.0\nexclude x.io/d v1.11.0", &["x.io/a"]);
    fixture.publish("x.io/a@v1.0.0", "go 1.20\nrequire x.io/b v1.0.0\nrequire x.io/d v1.9.0");
    fixture.write("cache/x.io/a@v1.0.0/lib.go", "package lib\nimport \"x.io/d\"");
    fixture.publish("x.io/b@v1.0.0", "go 1.20\nrequire x.io/c v1.0.0\nrequire x.io/d v1.11.0");
    fixture.publish("x.io/c@v1.0.0", "go 1.20\nrequire x.io/d v1.10.0\nrequire x.io/a v1.0.0");
    for version in ["v1.9.0", "v1.10.0", "v1.11.0"] {
        fixture.publish(&format!("x.io/d@{version}"), "");
    }
    assert_eq!(fixture.dir(&clean(fixture.loader("m")), "x.io/d"), "$ROOT/cache/x.io/d@v1.10.0");
}

#[test]
fn an_untidy_go_mod_is_one_problem() {
    let fixture = importing("go 1.22\nrequire x.io/a v1.0.0\nrequire x.io/b v1.0.0", &["x.io/a"]);
    fixture.publish("x.io/a@v1.0.0", "go 1.22\nrequire x.io/b v1.1.0\nrequire x.io/c v1.0.0");
    fixture.publish("x.io/c@v1.0.0", "go 1.22");
    expect![[r#"
        untidy-go-mod $ROOT/m/go.mod `require x.io/b v1.0.0`: x.io/a@v1.0.0 requires x.io/b@v1.1.0, which is newer than what go.mod lists; run `go mod tidy`
    "#]].assert_eq(&fixture.problems(&loaded(fixture.loader("m"))));

    fixture.write("m/c.go", "package m\nimport \"x.io/c\"");
    expect![[r#"
        untidy-go-mod $ROOT/m/c.go `"x.io/c"`: go.mod does not require x.io/c; run `go mod tidy`
    "#]]
    .assert_eq(&fixture.problems(&loaded(fixture.loader("m"))));
    clean(fixture.loader("m").env("GOFLAGS", "-mod=mod"));
}

#[test]
fn a_dependency_with_a_broken_go_mod_still_loads() {
    let fixture = importing("go 1.16\nrequire x.io/a v1.0.0", &["x.io/a"]);
    fixture.publish("x.io/a@v1.0.0", "require (");
    let graph = loaded(fixture.loader("m"));
    assert!(graph.used_go_command());
    assert_eq!(targets(&graph, package(&graph, "m").imports()), ["x.io/a"]);
    expect![[r#"
        invalid-go-mod $ROOT/m/go.mod `require x.io/a v1.0.0`: the go.mod of x.io/a@v1.0.0 cannot be used: $ROOT/cache/cache/download/x.io/a/@v/v1.0.0.mod:2: this `require` block is not closed; add `)`
    "#]].assert_eq(&fixture.problems(&graph));
}

#[test]
fn modfile_stands_in_for_go_mod() {
    let fixture = importing("go 1.22", &[]);
    fixture.write("other/alt.mod", "module alt\ngo 1.19");
    let graph = clean(fixture.loader("m").env("GOFLAGS", "-modfile=../other/alt.mod"));
    assert_eq!(fixture.dir(&graph, "alt"), "$ROOT/m");
}

#[test]
fn marks_and_line_ends_do_not_change_go_mod() {
    let fixture = importing("", &["x.io/a"]);
    fixture.publish("x.io/a@v1.0.0", "");
    let text = "\u{feff}module \"m\"\r\n\r\nrequire (\r\n\tx.io/a v1.0.0 // c\r\n)\r\ngo 1.21";
    fixture.write("m/go.mod", text);
    let graph = clean(fixture.loader("m"));
    assert_eq!(package(&graph, "m").language_version(), Some(21));
    assert_eq!(targets(&graph, package(&graph, "m").imports()), ["x.io/a"]);
}

#[test]
fn a_malformed_go_mod_is_an_error_with_its_line() {
    let fixture = importing("", &[]);
    let texts: [&[u8]; 11] = [
        b"// Comment.\rmodule m\r",
        b"",
        b"\xFF\xFEm\0o\0d\0",
        b"module m\ngo 1.x",
        b"module m\ngo 1.21\ngo 1.22",
        b"module m\nrequire (\na.b/c v1.0.0",
        b"module m\nrequire a.b/c master",
        b"module m\nrequire ../c v1.0.0",
        b"module m\nreplace a.b/c => c",
        b"module m\nrequires a.b/c v1.0.0",
        b"module m\ngo\xC2\xA01.21",
    ];
    let errors =
        texts.map(|text| fixture.error(fixture.loader("m").overlay("go.mod", text)) + "\n");
    expect![[r#"
        $ROOT/m/go.mod:1: lines end in a lone CR; save the file with LF or CRLF
        $ROOT/m/go.mod:1: there is no `module` line; add one such as `module example.com/m`
        $ROOT/m/go.mod:1: the file is in UTF-16 or UTF-32; save it as UTF-8
        $ROOT/m/go.mod:2: malformed `go` directive; the form is `go 1.22.0`
        $ROOT/m/go.mod:3: there is a `go` line already; remove one
        $ROOT/m/go.mod:2: this `require` block is not closed; add `)`
        $ROOT/m/go.mod:2: "master" is not a version such as v1.2.3; correct it or run `go mod tidy`
        $ROOT/m/go.mod:2: "../c" is not a module path; use one such as example.com/m
        $ROOT/m/go.mod:2: malformed `replace` directive; the form is `replace example.com/m [v1.2.3] => ../folder | example.com/n v1.2.4`
        $ROOT/m/go.mod:2: unknown directive "requires"; correct or remove it
        $ROOT/m/go.mod:2: unexpected character U+00A0; remove it
    "#]].assert_eq(&errors.concat());
}

#[test]
fn replace_and_exclude_take_any_path_as_go_does() {
    let fixture = Fixture::new("-- a.go\npackage a\n-- l/go.mod\nmodule a.b/c");
    for line in [
        "replace a/b@v1 => ./l",
        "replace a/b@v1 v1.0.0 => ./l",
        "replace ./x => ./l",
        "replace \"a b\" => ./l",
        "replace a/b => a/c@v1 v1.0.0",
        "exclude a/b@v1 v1.0.0",
    ] {
        fixture.write("go.mod", format!("module m\ngo 1.26\n{line}\n"));
        assert_eq!(fixture.go("", &[], &["list"]), "m");
        assert_eq!(clean(fixture.loader("")).packages().len(), 1, "{line}");
    }
    // Such a path is never taken for a folder below the cache.
    fixture.write("l@v1.0.0/l.go", "package l");
    fixture.write("a.go", "package a\nimport _ \"a.b/c\"");
    fixture.write(
        "go.mod",
        "module m\ngo 1.26\nrequire a.b/c v1.0.0\nreplace a.b/c => x/../../l v1.0.0",
    );
    fixture.write("cache/x/note.txt", "");
    assert_eq!(loaded(fixture.loader("").patterns(["."])).problems()[0].code(), "missing-module");
}
