//! Whatever can alter a load is among the watched paths, and refreshing it gives a fresh load.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use gosift_engine::load::Loader;
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Host};

use crate::{fixture, found};

/// A host on the module in the fixture's folder `app`.
struct Watched {
    fixture: Fixture,
    host: Host,
}

fn loader(fixture: &Fixture) -> Loader {
    let dir = fixture.dir();
    let loader = Loader::new(dir.join("app")).env("GOFLAGS", "").env("GOWORK", "");
    loader.env("GOMODCACHE", dir.join("cache")).env("GOENV", dir.join("settings/env"))
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

impl Watched {
    fn new(text: &str, links: &[(&str, &str)]) -> Self {
        let fixture = fixture(text);
        for (link, target) in links {
            symlink(target, fixture.dir().join(link)).unwrap();
        }
        Self { host: Host::builder(loader(&fixture)).open().unwrap(), fixture }
    }

    fn path(&self, path: &str) -> PathBuf {
        self.fixture.dir().join(path)
    }

    fn is_watched(&self, path: &Path) -> bool {
        self.host.snapshot().watched_paths().any(|watched| watched == path)
    }

    /// Changes `path`, which is `watched` or an entry of it, and returns the findings.
    #[track_caller]
    fn change(&mut self, watched: &str, path: &str, change: impl FnOnce(&Path)) -> Vec<String> {
        assert!(self.is_watched(&self.path(watched)), "{watched} is not watched");
        let (before, path) = (self.host.snapshot().findings().unwrap(), self.path(path));
        change(&path);
        self.host.refresh([path]).unwrap();
        let fresh = Host::builder(loader(&self.fixture)).one_shot().open().unwrap();
        let after = self.host.snapshot().findings().unwrap();
        assert_eq!(after, fresh.snapshot().findings().unwrap());
        assert_ne!(after, before);
        after.into_iter().map(|finding| finding.message).collect()
    }

    #[track_caller]
    fn write(&mut self, path: &str, text: &str) -> Vec<String> {
        self.change(path, path, |path| write(path, text))
    }
}

const CLEAN: [&str; 0] = [];
const USES_LIB: &str =
    "-- app/a.go --\npackage app\nimport \"example.com/lib\"\nvar _ int = lib.N\n";
const REQUIRES_LIB: &str =
    "-- app/go.mod --\nmodule app\ngo 1.26\nrequire example.com/lib v1.0.0\n";

#[test]
fn a_module_counts_once_its_download_has_finished() {
    let mut watched = Watched::new(&format!("{USES_LIB}{REQUIRES_LIB}"), &[]);
    let (module, marker) =
        ("cache/example.com/lib@v1.0.0", "cache/cache/download/example.com/lib/@v/v1.0.0.partial");
    assert!(watched.is_watched(&watched.path(module)));
    write(&watched.path(marker), "");
    write(&watched.path(module).join("lib.go"), "package lib\nconst N = 1\n");
    watched.host.refresh([watched.path(module)]).unwrap();
    let messages = watched.host.snapshot().findings().unwrap();
    assert!(messages[0].message.contains("go mod download"), "{messages:?}");

    assert_eq!(watched.change(marker, marker, |path| fs::remove_file(path).unwrap()), CLEAN);
    let snapshot = watched.host.snapshot();
    let library = snapshot.goroot().unwrap().join("src");
    for path in snapshot.watched_paths() {
        assert!(!path.starts_with(watched.path(module)) && !path.starts_with(&library), "{path:?}");
    }
}

#[test]
fn a_replacement_and_its_packages_may_appear_later() {
    let text = format!("{USES_LIB}{REQUIRES_LIB}replace example.com/lib => ../far/lib\n");
    let mut watched = Watched::new(&text.replace("/lib\"", "/lib/x/lib\""), &[]);
    let messages = watched.change("far/lib", "far", |far| {
        write(&far.join("lib/go.mod"), "module example.com/lib\n");
    });
    assert!(messages[0].contains("example.com/lib/x/lib"), "{messages:?}");
    let messages = watched.change("far/lib/x/lib", "far/lib/x", |folder| {
        write(&folder.join("lib/lib.go"), "package lib\nconst N = 1 << 3\n");
    });
    assert_eq!(messages, CLEAN);
    let messages = watched.write("far/lib/go.mod", "module example.com/lib\nrequire (\n");
    assert!(messages[0].contains("go.mod"), "{messages:?}");
}

#[test]
fn settings_above_the_module_are_watched_though_absent() {
    let text = format!(
        "{USES_LIB}-- app/go.mod --\nmodule app\ngo 1.26\n-- app/b.go --\n//go:build b\npackage app\nvar _ = b
-- lib/go.mod --\nmodule example.com/lib\n-- lib/lib.go --\npackage lib\nconst N = 1\n"
    );
    let mut watched = Watched::new(&text, &[]);
    assert_eq!(watched.write("go.work", "go 1.26\nuse ./app\nuse ./lib\n"), CLEAN);
    assert_eq!(watched.write("settings/env", "GOFLAGS=-tags=b\n"), ["undefined: b"]);
}

#[test]
fn a_linked_file_follows_its_target_and_every_link_on_the_way() {
    let text = "-- app/go.mod --\nmodule app\n-- far/one.txt --\npackage app\n-- far/two.txt --\npackage app\nvar _ = two\n";
    let mut watched = Watched::new(text, &[("app/a.go", "../far/now"), ("far/now", "one.txt")]);
    assert_eq!(watched.write("far/one.txt", "package app\nvar _ = one\n"), ["undefined: one"]);
    let retarget = |target| {
        move |link: &Path| fs::remove_file(link).and_then(|()| symlink(target, link)).unwrap()
    };
    assert_eq!(watched.change("far/now", "far/now", retarget("two.txt")), ["undefined: two"]);
    assert!(watched.change("far/now", "far/now", retarget("three.txt"))[0].contains("cannot read"));
    assert_eq!(watched.write("far/three.txt", "package app\n"), CLEAN);
}

#[test]
fn a_file_that_two_packages_share_changes_in_both() {
    let text =
        "-- app/go.mod --\nmodule app\n-- app/x/a.go --\npackage p\n-- app/y/b.go --\npackage p\n";
    let mut watched = Watched::new(text, &[("app/y/a.go", "../x/a.go")]);
    assert_eq!(watched.write("app/x/a.go", "package p\nvar _ = x\n"), ["undefined: x"; 2]);
    // What is being typed into the target stays there, but the link shows the disk.
    watched.host.set_file("x/a.go", *b"package p\n").unwrap();
    write(&watched.path("app/x/a.go"), "package p\n\nvar _ = x\n");
    watched.host.refresh(["x/a.go"]).unwrap();
    assert_eq!(found(&watched.host), ["a.go:3 typecheck"]);
}

#[test]
fn a_linked_folder_may_be_refreshed_by_its_real_name() {
    let text = format!(
        "{USES_LIB}{REQUIRES_LIB}replace example.com/lib => ../lib
-- real/go.mod --\nmodule example.com/lib\n-- real/lib.go --\npackage lib\nconst N = 1\n"
    );
    let mut watched = Watched::new(&text, &[("lib", "real")]);
    let messages = watched.change("real", "real/lib.go", |path| write(path, "package lib\n"));
    assert!(messages[0].contains("lib.N"), "{messages:?}");
    let add = |path: &Path| write(path, "package lib\nconst N = 2\n");
    assert_eq!(watched.change("real", "real/more.go", add), CLEAN);
    assert!(watched.change("lib", "lib", |link| fs::remove_file(link).unwrap())[0].contains("lib"));
}

const EMBEDS: &str = "-- app/go.mod --\nmodule app\ngo 1.26\n-- app/a.go --\npackage app
import \"embed\"\n//go:embed one.txt site/*.css\nvar F embed.FS\n-- app/one.txt --\n-- app/site/a.css --\n";

#[test]
fn embedded_files_may_go_and_come() {
    let mut watched = Watched::new(EMBEDS, &[]);
    let remove = |path: &Path| fs::remove_file(path).unwrap();
    assert!(watched.change("app/one.txt", "app/one.txt", remove)[0].contains("one.txt"));
    assert_eq!(watched.write("app/one.txt", ""), CLEAN);
    assert!(watched.change("app/site/a.css", "app/site/a.css", remove)[0].contains("*.css"));
    assert_eq!(watched.change("app/site", "app/site/b.css", |path| write(path, "")), CLEAN);

    let text = fs::read_to_string(watched.path("app/a.go")).unwrap();
    watched.host.set_file("a.go", text.replace("one.txt", "two.txt").into_bytes()).unwrap();
    assert_eq!(found(&watched.host), ["a.go:3 typecheck"]);
}

#[test]
fn a_cache_does_not_hide_that_an_embedded_file_has_gone() {
    let (module, folder) = (fixture(EMBEDS), tempfile::tempdir().unwrap());
    let run = || {
        let builder = Host::builder(loader(&module)).cache(Cache::new(folder.path()));
        found(&builder.one_shot().open().unwrap())
    };
    assert_eq!(run(), CLEAN);
    fs::remove_file(module.dir().join("app/one.txt")).unwrap();
    assert_eq!(run(), ["a.go:3 typecheck"]);
}

#[test]
fn a_file_that_cannot_matter_causes_no_load() {
    let mut watched = Watched::new(EMBEDS, &[]);
    // Only a load would find this.
    write(&watched.path("app/b.go"), "package app\nvar _ = b\n");
    write(&watched.path("app/notes.md"), "");
    watched.host.refresh(["notes.md"]).unwrap();
    assert_eq!(found(&watched.host), CLEAN);
    watched.host.refresh(["go.sum"]).unwrap();
    assert_eq!(found(&watched.host), ["b.go:2 typecheck"]);
}

#[test]
fn a_file_that_goflags_replace_follows_its_stand_in() {
    let text = r#"-- app/go.mod --
module app
-- settings/env --
GOFLAGS=-overlay=../overlay.json
-- overlay.json --
{"Replace": {"a.go": "../a.txt"}}
-- a.txt --
package app
-- app/a.go --
package app
"#;
    let mut watched = Watched::new(text, &[]);
    write(&watched.path("app/a.go"), "package app\nvar _ = hidden\n");
    watched.host.refresh(["a.go"]).unwrap();
    assert_eq!(found(&watched.host), CLEAN);
    assert_eq!(watched.write("a.txt", "package app\nvar _ = seen\n"), ["undefined: seen"]);
}
