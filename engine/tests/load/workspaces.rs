//! Several main modules under a `go.work` file.

use expect_test::expect;

use crate::fixture::{Fixture, clean, loaded, package, roots, targets};

const WORKSPACE: &str = r#"
    -- w/go.work
    go 1.22
    use (
        ./libs/a
        ./b
        ../outside
    )
    -- w/libs/a/go.mod
    module x.io/a
    go 1.20
    -- w/libs/a/a.go
    package a
    -- w/b/go.mod
    module x.io/b
    go 1.22
    require x.io/a v0.0.0
    -- w/b/b.go
    package b
    import "x.io/a"
    -- outside/go.mod
    module x.io/outside
    -- outside/o.go
    package outside
    -- w/unused/go.mod
    module x.io/unused
    go 1.19
    -- w/unused/u.go
    package unused
"#;

#[test]
fn the_root_covers_every_used_module() {
    let fixture = Fixture::new(WORKSPACE);
    let graph = clean(fixture.loader("w"));
    assert_eq!(roots(&graph), ["x.io/a", "x.io/b", "x.io/outside"]);
    assert_eq!(targets(&graph, package(&graph, "x.io/b").imports()), ["x.io/a"]);
    assert_eq!(package(&graph, "x.io/a").language_version(), Some(20));
    assert_eq!(roots(&clean(fixture.loader("w/b").patterns(["work"]))), roots(&graph));
    assert_eq!(roots(&clean(fixture.loader("w/b"))), ["x.io/b"]);
    assert_eq!(roots(&clean(fixture.loader("w/libs"))), ["x.io/a"]);
}

#[test]
fn a_module_at_the_root_does_not_hide_the_others() {
    let fixture = Fixture::new(WORKSPACE);
    fixture.write("w/go.work", "\u{feff}go 1.22\r\nuse .\r\nuse (\r\n\t\"./libs/a\"\r\n)");
    fixture.write("w/go.mod", "module x.io/top");
    fixture.write("w/top.go", "package top");
    assert_eq!(roots(&clean(fixture.loader("w"))), ["x.io/a", "x.io/top"]);
}

#[test]
fn gowork_chooses_the_file_or_none() {
    let fixture = Fixture::new(WORKSPACE);
    assert_eq!(roots(&clean(fixture.loader("w/unused").env("GOWORK", "off"))), ["x.io/unused"]);
    let loader = fixture.loader("outside").env("GOWORK", fixture.path("w/go.work"));
    assert_eq!(roots(&clean(loader.patterns(["x.io/b"]))), ["x.io/b"]);
}

#[test]
fn an_unused_module_is_an_error_but_its_files_load() {
    let fixture = Fixture::new(WORKSPACE);
    expect!["pattern ./...: go.work does not use the module of $ROOT/w/unused; run `go work use $ROOT/w/unused`"].assert_eq(&fixture.error(fixture.loader("w/unused")));
    let graph = clean(fixture.loader("w").patterns(["unused/u.go"]));
    assert_eq!(package(&graph, "command-line-arguments").language_version(), Some(19));
}

#[test]
fn faults_in_go_work_are_errors() {
    let fixture = Fixture::new(WORKSPACE);
    fixture.write("w/b/go.mod", "module x.io/b\nreplace x.io/c => ./c");
    fixture.write("outside/go.mod", "module x.io/outside\nreplace x.io/c => ./c");
    let with = |text: &str| fixture.loader("w").overlay("go.work", text.as_bytes());
    let texts =
        ["use ./gone", "use ./b\nuse b", "require x.io/c v1.0.0", "use ./b\nuse ../outside"];
    expect![[r#"
        $ROOT/w/go.work:1: ./gone has no go.mod; correct or remove this `use`
        $ROOT/w/go.work:2: module x.io/b is used twice; remove one `use`
        $ROOT/w/go.work:1: unknown directive "require"; correct or remove it
        $ROOT/outside/go.mod:2: another module of the workspace replaces x.io/c differently; settle it with a `replace` in go.work
    "#]].assert_eq(&texts.map(|text| fixture.error(with(text)) + "\n").concat());
    clean(with("use ./libs/a\nuse ./b\nuse ../outside\nreplace x.io/c => ./c"));
}

/// `one` needs `p` 1.0, but `two` lifts it to 1.1 from afar. Only through it is `q` 1.2 needed.
fn lifted() -> Fixture {
    let fixture = Fixture::new(
        r#"
        -- w/go.work
        go 1.22
        use ./one
        use ./two
        -- w/one/go.mod
        module x.io/one
        go 1.22
        require x.io/p v1.0.0
        require x.io/q v1.0.0
        require x.io/r v1.0.0
        -- w/one/one.go
        package one
        import ("x.io/p"; "x.io/q"; "x.io/r")
        -- w/two/go.mod
        module x.io/two
        go 1.22
        require x.io/far v1.0.0
        "#,
    );
    fixture.publish("x.io/far@v1.0.0", "go 1.22\nrequire x.io/p v1.1.0\nrequire x.io/deep v1.0.0");
    fixture.publish("x.io/deep@v1.0.0", "go 1.22\nrequire x.io/r v1.9.0");
    fixture.publish("x.io/p@v1.1.0", "go 1.22\nrequire x.io/via v1.0.0");
    fixture.publish("x.io/via@v1.0.0", "go 1.22\nrequire x.io/q v1.2.0");
    for module in ["p@v1.0.0", "q@v1.0.0", "q@v1.2.0", "r@v1.0.0", "r@v1.9.0"] {
        fixture.publish(&format!("x.io/{module}"), "go 1.22");
    }
    fixture
}

#[test]
fn versions_are_selected_over_the_pruned_graph() {
    let fixture = lifted();
    let graph = clean(fixture.loader("w"));
    let paths = ["x.io/p", "x.io/q", "x.io/r"];
    let ours = paths.map(|path| package(&graph, path).module().unwrap().version().unwrap());
    assert_eq!(ours, ["v1.1.0", "v1.2.0", "v1.0.0"]);
    let arguments = [["list", "-m", "-e", "-f", "{{.Version}}"].as_slice(), &paths].concat();
    assert_eq!(fixture.go("w", &[], &arguments), ours.join("\n"));
}

#[test]
fn a_gap_in_the_graph_is_one_problem() {
    let fixture = lifted();
    let loader = (fixture.loader("w"))
        .without_file("../cache/cache/download/x.io/far/@v/v1.0.0.mod")
        .without_file("../cache/x.io/far@v1.0.0/go.mod");
    let graph = loaded(loader);
    assert_eq!(
        targets(&graph, package(&graph, "x.io/one").imports()),
        ["x.io/p", "x.io/q", "x.io/r"]
    );
    expect![[r#"
        missing-module $ROOT/w/two/go.mod `require x.io/far v1.0.0`: module x.io/far@v1.0.0 is not downloaded; run `go mod download`
    "#]].assert_eq(&fixture.problems(&graph));
}
