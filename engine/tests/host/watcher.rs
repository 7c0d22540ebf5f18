//! The watcher by itself. It only polls here, and is told when, so nothing depends on time.

use std::fs;
use std::sync::mpsc::{self, Receiver};

use gosift_engine::testing::Fixture;
use gosift_engine::{Host, WatchEvent, WatchList, Watcher};

use crate::{LAYERS, builder, fixture, found, literal, rewrite};

fn start() -> (Watcher, Receiver<WatchEvent>) {
    let (sender, events) = mpsc::channel();
    (Watcher::start_with_limit(0, move |event| _ = sender.send(event)).unwrap(), events)
}

/// Refreshes the host, and gives the changes below the fixture's folder.
fn catch_up(
    fixture: &Fixture,
    host: &mut Host,
    (watcher, events): &mut (Watcher, Receiver<WatchEvent>),
) -> Vec<String> {
    watcher.follow(WatchList::new().tree(fixture.dir()).snapshot(&host.snapshot()));
    watcher.check_now();
    let mut names = std::collections::BTreeSet::new();
    for event in events.try_iter() {
        if let WatchEvent::Changed(paths) = event {
            host.refresh(&paths).unwrap();
            let own = paths.iter().filter_map(|path| path.strip_prefix(fixture.dir()).ok());
            names.extend(own.map(|path| path.to_string_lossy().replace('\\', "/")));
        }
    }
    names.into_iter().collect()
}

#[test]
fn a_change_between_the_load_and_the_first_list_is_reported() {
    let (fixture, mut watching) = (fixture(LAYERS), start());
    let mut host = builder(&fixture, [literal("seven", "7")]).open().unwrap();
    rewrite(&fixture, "base/base.go", "return 1", "return 7");
    catch_up(&fixture, &mut host, &mut watching);
    assert_eq!(found(&host), ["base.go:7 seven"]);
}

#[test]
fn only_what_can_matter_is_reported() {
    let (fixture, mut watching) = (fixture(LAYERS), start());
    let path = |name| fixture.dir().join(name);
    let mut host = builder(&fixture, [literal("seven", "7")]).open().unwrap();
    catch_up(&fixture, &mut host, &mut watching);

    fs::create_dir_all(path("docs/deep")).unwrap();
    for name in ["docs/deep/page.md", "base/notes.txt", "base/.base.go"] {
        fs::write(path(name), "text").unwrap();
    }
    assert_eq!(catch_up(&fixture, &mut host, &mut watching), [""; 0]);

    // The size stays the same.
    rewrite(&fixture, "base/base.go", "return 1", "return 7");
    fs::write(path("docs/deep/new.go"), "package deep\nvar _ = 7\n").unwrap();
    assert_eq!(catch_up(&fixture, &mut host, &mut watching), ["base/base.go", "docs/deep/new.go"]);
    assert_eq!(found(&host), ["base.go:7 seven", "new.go:2 seven"]);
}

#[test]
fn a_list_holds_until_the_next_load() {
    let fixture = fixture(LAYERS);
    let mut host = builder(&fixture, []).open().unwrap();
    let list = WatchList::new().snapshot(&host.snapshot());
    let included = ["base/new.go", "base", "go.mod", "base/notes.txt"]
        .map(|name| list.includes(&fixture.dir().join(name)));
    assert_eq!(included, [true, true, true, false]);
    host.set_file(
        "mid/mid.go",
        *b"package mid\n\nimport \"example.com/m/base\"\n\nfunc Do() { base.Idle() }\n",
    )
    .unwrap();
    assert!(list.covers(&host.snapshot()));
    host.reload().unwrap();
    assert!(!list.covers(&host.snapshot()));
}
