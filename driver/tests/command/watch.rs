//! `gosift watch`, with real file notifications.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use gosift::testing::Fixture;

use crate::{MISTAKE, command, gosift, module};

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Watch<'a> {
    module: &'a Fixture,
    child: Child,
    lines: Receiver<String>,
    /// What its `+` and `-` lines add up to.
    shown: BTreeSet<String>,
}

impl<'a> Watch<'a> {
    fn start(module: &'a Fixture, flags: &str) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), mpsc::channel());
        let mut watch = command(module.dir(), &format!("watch --only vet {flags}"));
        let child = watch.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        let mut watch = Self { module, child, lines, shown: BTreeSet::new() };
        watch.until(" resolved, in ");
        watch
    }

    /// The lines up to one that has `text`.
    fn until(&mut self, text: &str) -> String {
        let mut seen = String::new();
        while !seen.contains(text) {
            let line = self
                .lines
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("no {text:?} after {seen:?}; {:?}", self.shown));
            match line.split_at_checked(2) {
                Some(("+ ", finding)) => assert!(self.shown.insert(finding.to_owned())),
                Some(("- ", finding)) => assert!(self.shown.remove(finding)),
                _ => {}
            }
            seen = format!("{seen}{line}\n");
        }
        seen
    }

    #[track_caller]
    fn ends_as_a_fresh_run(&mut self, count: usize) {
        let fresh = BTreeSet::from_iter(
            gosift(self.module, "check --only vet").stdout.lines().map(str::to_owned),
        );
        assert_eq!(fresh.len(), count, "{fresh:?}");
        while self.shown != fresh {
            self.until(" resolved, in ");
        }
    }
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn it_follows_files_folders_manifests_and_configuration() {
    let module = module("package p\nvar _ = min(1)\n");
    let path = |name: &str| module.dir().join(name);
    let write = |name: &str, text: &str| {
        fs::create_dir_all(path(name).with_file_name(""))
            .and_then(|()| fs::write(path(name), text))
            .unwrap()
    };
    let mut watch = Watch::start(&module, "");
    write("b.go", MISTAKE);
    watch.ends_as_a_fresh_run(1);
    // An editor's save.
    write(".b.go.swp", "package p\n");
    fs::rename(path(".b.go.swp"), path("b.go")).unwrap();
    watch.ends_as_a_fresh_run(0);
    write("x/y/a.go", MISTAKE);
    watch.ends_as_a_fresh_run(1);
    // A checkout replaces a folder, which must be watched anew.
    fs::remove_dir_all(path("x")).unwrap();
    write("x/y/b.go", MISTAKE);
    write("x/c.go", MISTAKE);
    watch.ends_as_a_fresh_run(2);
    write("x/y/b.go", "package p\n");
    watch.ends_as_a_fresh_run(1);
    fs::rename(path("x"), path("z")).unwrap();
    watch.ends_as_a_fresh_run(1);
    write("gosift.toml", "exclude = [\"z\"]");
    watch.ends_as_a_fresh_run(0);
    write("go.mod", "module (");
    watch.until("waiting for a change");
    write("go.mod", "module example.com/m\ngo 1.20\n");
    watch.ends_as_a_fresh_run(1);
    fs::remove_dir_all(path("z"))
        .and_then(|()| fs::remove_file(path("gosift.toml")))
        .and_then(|()| fs::remove_file(path("a.go")))
        .unwrap();
    watch.ends_as_a_fresh_run(0);
}

#[test]
fn it_explains_a_change_and_a_silence() {
    let module = module(MISTAKE);
    let mut watch = Watch::start(&module, "--explain --why nilfunc@a.go:3");
    fs::write(module.dir().join(".new"), MISTAKE.replace("f == nil", "f == nothing")).unwrap();
    fs::rename(module.dir().join(".new"), module.dir().join("a.go")).unwrap();
    let report = watch.until("1 finding: 1 new, 1 resolved, in ");
    for part in [
        "because of a.go:\n  checked example.com/m.f: it was edited; stopped here",
        "it was skipped, because f does not compile",
    ] {
        assert!(report.contains(part), "{report}");
    }
}
