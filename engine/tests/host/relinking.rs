//! An edit of imports needs no full load, and leaves what a full load would give.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use gosift_engine::load::Loader;
use gosift_engine::testing::Fixture;
use gosift_engine::{Host, Snapshot, Suite};

use crate::{fixture, found, risky};

/// The module `m` and what it can import, with a small toolchain. `x.test/deep` is known only to the module graph, and
/// `x.test/lib/twice` is ambiguous once that has been read.
const WORLD: &str = "
-- goroot/VERSION --
go1.26.0
-- goroot/src/unsafe/unsafe.go --
package unsafe
-- goroot/src/embed/embed.go --
package embed
-- goroot/src/unicode/utf8/utf8.go --
package utf8
const S, RuneError = \"\", 'x'
-- gopath/src/m/go.mod --
module m
go 1.24
require x.test/lib v1.0.0
require x.test/near v1.0.0
require x.test/absent v1.0.0
replace x.test/near => ../x.test/near
-- gopath/src/m/go.work.off --
go 1.24
use .
-- gopath/src/m/embedder.go --
package m
import _ \"embed\"
//go:embed b/second.go
var Source string
-- gopath/src/m/cmd/main.go --
package main
-- gopath/src/m/a/internal/secret/secret.go --
package secret
const S = \"\"
-- gopath/src/x.test/near/go.mod --
module x.test/near
go 1.24
-- gopath/src/x.test/near/near.go --
package near
const S = \"\"
-- cache/cache/download/x.test/absent/@v/v1.0.0.mod --
module x.test/absent
go 1.24
-- cache/x.test/lib@v1.0.0/go.mod --
module x.test/lib
go 1.24
require x.test/deep v1.0.0
require x.test/lib/twice v1.0.0
require x.test/near v1.1.0
-- cache/x.test/lib@v1.0.0/lib.go --
package lib
import \"unicode/utf8\"
const S = string(utf8.RuneError)
-- cache/x.test/lib@v1.0.0/twice/twice.go --
package twice
const S = \"\"
-- cache/x.test/lib/twice@v1.0.0/twice.go --
package twice
const S = \"\"
-- cache/x.test/deep@v1.0.0/deep.go --
package deep
const S = \"\"
";

const FOLDERS: &[&str] = &["a", "b", "c", "d", "../x.test/near"];
const IMPORTS: &[&str] = &[
    "m/a",
    "m/b",
    "m/c",
    "m/d",
    "m/cmd",
    "m/a/internal/secret",
    "m/nowhere",
    "x.test/near",
    "x.test/lib",
    "x.test/lib/twice",
    "x.test/deep",
    "x.test/absent",
    "unicode/utf8",
    "./b",
];

fn source(random: &mut Rng, folder: &str, file: &str) -> String {
    let name = folder.rsplit('/').next().unwrap();
    let suffix = if file == "outer_test.go" { "_test" } else { "" };
    let constraint =
        if file != "first.go" && random.u8(..8) == 0 { "//go:build never\n" } else { "" };
    let mut text =
        format!("{constraint}{}package {name}{suffix}\n", "\n".repeat(random.usize(..3)));
    let count = random.usize(..3);
    let imports = random.choose_multiple(IMPORTS, count);
    for (number, path) in imports.iter().enumerate() {
        writeln!(text, "import i{number} {path:?}").unwrap();
    }
    // Each is an error only if its import leads to a package.
    for number in 0..imports.len() {
        writeln!(text, "var _ int = i{number}.S").unwrap();
    }
    if file == "first.go" { text + "const S = \"\"\n" } else { text }
}

/// All that a snapshot tells of its graph.
fn describe(snapshot: &Snapshot) -> String {
    let mut text = format!("{:#?}\n", snapshot.findings().unwrap());
    for file in snapshot.files() {
        let contents = String::from_utf8_lossy(&snapshot.file_text(file).unwrap()).into_owned();
        writeln!(text, "{file:?} {:?} {contents:?}", snapshot.package_path(file)).unwrap();
    }
    for package in IMPORTS {
        let (digests, compiles) = (snapshot.digests(package), snapshot.compiles(package));
        writeln!(text, "{package} {digests:?} {compiles:?}").unwrap();
    }
    let folders = Vec::from_iter(snapshot.local_folders());
    text + &format!("{:?} {folders:?}", Vec::from_iter(snapshot.packages()))
}

fn random_edits(seed: u64, configure: impl Fn(Loader, &Path) -> Loader) {
    let (world, mut random) = (fixture(WORLD), Rng::with_seed(seed));
    fs::remove_file(world.dir().join("go.mod")).unwrap();
    let root = world.dir().join("gopath/src/m");
    for folder in FOLDERS.iter().filter(|folder| !folder.starts_with('.')) {
        fs::create_dir_all(root.join(folder)).unwrap();
        fs::write(root.join(folder).join("first.go"), source(&mut random, folder, "first.go"))
            .unwrap();
    }
    let loader = Loader::new(&root)
        .env("GOFLAGS", "")
        .env("GOWORK", "off")
        .env("GOROOT", world.dir().join("goroot"));
    let loader = loader
        .env("GOMODCACHE", world.dir().join("cache"))
        .env("GOPATH", world.dir().join("gopath"));
    let builder = || {
        Host::builder(configure(loader.clone(), &root)).analyzers(Suite::new([risky()]).unwrap())
    };
    let mut host = builder().open().unwrap();
    for step in 0..300 {
        let folder = random.choice(FOLDERS).unwrap();
        let names = ["first.go", "first.go", "second.go", "inner_test.go", "outer_test.go"];
        let file = random.choice(&names[if folder.starts_with('.') { 2.. } else { 0.. }]).unwrap();
        let path = root.join(folder).join(file);
        let text = match (random.u8(..5), fs::read_to_string(&path)) {
            (0, Ok(_)) if *file != "first.go" => None,
            // This moves the imports, at which a later edit of another file may find a cycle.
            (1, Ok(old)) => Some(old.replacen("package", "\npackage", 1)),
            _ => Some(source(&mut random, folder, file)),
        };
        match &text {
            Some(text) => fs::write(&path, text).unwrap(),
            None => fs::remove_file(&path).unwrap(),
        }
        match text {
            _ if random.bool() => host.reset_file(&path).unwrap(),
            Some(text) => host.open_file(&path, text.into_bytes()).unwrap(),
            None => host.remove_file(&path).unwrap(),
        }
        let (own, fresh) = (host.snapshot(), builder().one_shot().open().unwrap().snapshot());
        assert_eq!(describe(&own), describe(&fresh), "step {step}");
        for path in fresh.watched_paths() {
            assert!(own.watched_paths().any(|own| own == path), "step {step}: {path:?}");
        }
    }
}

#[test]
fn in_one_module() {
    random_edits(1, |loader, _| loader);
}

#[test]
fn with_packages_that_come_and_go_as_dependencies() {
    random_edits(2, |loader, _| loader.patterns(["./a", "./b/..."]).go_version(20));
}

#[test]
fn in_a_workspace() {
    random_edits(3, |loader, root| loader.env("GOWORK", root.join("go.work.off")).tests(false));
}

#[test]
fn in_gopath() {
    random_edits(4, |loader, _| loader.env("GO111MODULE", "off"));
}

fn two_packages() -> (Fixture, Host) {
    let module = fixture("-- a/a.go --\npackage a\n-- b/b.go --\npackage b\n");
    let host = Host::builder(module.loader()).open().unwrap();
    (module, host)
}

#[test]
fn an_edit_of_imports_reads_no_other_package_again() {
    let (module, mut host) = two_packages();
    // Only a full load would find this.
    fs::write(module.dir().join("b/b.go"), "package b\nvar _ = unseen\n").unwrap();
    for (file, import, expected) in [
        ("a/a.go", "os", &[][..]),
        ("a/a.go", "example.com/m/b", &[]),
        ("a/a.go", "example.com/m/c", &["a.go:2 typecheck"]),
        ("a/a.go", "example.com/m/a", &["a.go:2 typecheck"]),
        ("a/a.go", "net/url", &[]),
        ("a/new_test.go", "example.com/other", &["new_test.go:2 typecheck"]),
    ] {
        host.set_file(file, format!("package a\nimport _ {import:?}\n").into_bytes()).unwrap();
        assert_eq!(found(&host), expected, "{import}");
    }
    assert!(host.snapshot().digests("net/url").unwrap().is_some());
    host.remove_file("a/new_test.go").unwrap();
    host.reset_file("a/a.go").unwrap();
    assert_eq!((host.snapshot().digests("net/url").unwrap(), found(&host).len()), (None, 0));
    host.reload().unwrap();
    assert_eq!(found(&host), ["b.go:2 typecheck"]);
}

#[test]
fn a_new_import_finds_a_package_or_requirement_that_the_host_was_not_told_of() {
    let (module, mut host) = two_packages();
    let write = |path: &str, text: &str| {
        let path = module.dir().join(path);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    };
    write("c/c.go", "package c\n");
    host.set_file("a/a.go", *b"package a\nimport _ \"example.com/m/c\"\n").unwrap();
    assert!(host.snapshot().packages().any(|package| package == "example.com/m/c"));

    write("_lib/go.mod", "module x.test/lib\n");
    write("_lib/lib.go", "package lib\n");
    write(
        "go.mod",
        "module example.com/m\ngo 1.26\nrequire x.test/lib v1.0.0\nreplace x.test/lib => ./_lib\n",
    );
    host.set_file("a/a.go", *b"package a\nimport _ \"x.test/lib\"\n").unwrap();
    assert_eq!(found(&host), [""; 0]);
}
