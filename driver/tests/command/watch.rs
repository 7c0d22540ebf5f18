//! `gosift watch`, with real file notifications.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use gosift::testing::Fixture;

use crate::{MISTAKE, command, module, outcome};

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Watch<'a> {
    module: &'a Fixture,
    /// The flags that say where to start.
    place: &'a str,
    env: Vec<(String, OsString)>,
    child: Child,
    first_report: String,
    lines: Receiver<String>,
    /// What its `+` and `-` lines add up to.
    shown: BTreeSet<String>,
}

impl<'a> Watch<'a> {
    fn start(module: &'a Fixture, flags: &'a str) -> Self {
        Self::start_with(module, flags, &[])
    }

    fn start_with(module: &'a Fixture, flags: &'a str, env: &[(&str, &OsStr)]) -> Self {
        let env =
            Vec::from_iter(env.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())));
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), mpsc::channel());
        let mut watch = command(module.dir(), &format!("watch --only vet {flags}"));
        watch.envs(env.clone());
        let child = watch.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        let place = if flags.starts_with("-C") { flags } else { "" };
        let (first_report, shown) = Default::default();
        let mut watch = Self { module, place, env, child, first_report, lines, shown };
        watch.first_report = watch.until(" resolved, in ");
        watch
    }

    fn shows(&self, text: &str) -> bool {
        self.shown.iter().any(|finding| finding.contains(text))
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
        let mut check = command(self.module.dir(), &format!("check --only vet {}", self.place));
        let printed = outcome(check.envs(self.env.clone())).stdout;
        let fresh = BTreeSet::from_iter(printed.lines().map(str::to_owned));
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

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.with_file_name("")).unwrap();
    fs::write(path, text).unwrap();
}

/// A module `app` that needs the package `example.com/lib/sub`, and has these lines in its go.mod.
fn app(lines: &str) -> Fixture {
    module(&format!(
        "-- app/go.mod --\nmodule app\ngo 1.24\nrequire example.com/lib v1.0.0\n{lines}\n\
         -- app/a.go --\npackage p\nimport \"example.com/lib/sub\"\nfunc F() bool {{ return sub.F == nil }}\n"
    ))
}

const LIB_MOD: &str = "module example.com/lib\ngo 1.24\n";

#[test]
fn it_notices_a_download() {
    let (module, cache) = (app(""), tempfile::tempdir().unwrap());
    let mut watch = Watch::start_with(&module, "-C app", &[("GOMODCACHE", cache.path().as_ref())]);
    assert!(watch.shows("go mod download"), "{:?}", watch.shown);
    // These are the steps of the go command.
    let path = |name| cache.path().join(name);
    write(&path("cache/download/example.com/lib/@v/v1.0.0.mod"), LIB_MOD);
    write(&path("cache/download/example.com/lib/@v/v1.0.0.ziphash"), "h1:");
    write(&path("cache/download/example.com/lib/@v/v1.0.0.partial"), "");
    write(&path("example.com/lib@v1.0.0/go.mod"), LIB_MOD);
    write(&path("example.com/lib@v1.0.0/sub/sub.go"), "package sub\nfunc F() {}\n");
    fs::remove_file(path("cache/download/example.com/lib/@v/v1.0.0.partial")).unwrap();
    watch.ends_as_a_fresh_run(1);
    assert!(watch.shows("(nilfunc)"), "{:?}", watch.shown);
}

#[test]
fn it_notices_a_replacement_and_a_package_in_it_that_come_later() {
    let module = app("replace example.com/lib => ../far/lib");
    let mut watch = Watch::start(&module, "-C app");
    write(&module.dir().join("far/lib/go.mod"), LIB_MOD);
    watch.ends_as_a_fresh_run(1);
    write(&module.dir().join("far/lib/sub/sub.go"), "package sub\nfunc F() {}\n");
    watch.ends_as_a_fresh_run(1);
    assert!(watch.shows("(nilfunc)"), "{:?}", watch.shown);
    write(&module.dir().join("far/lib/sub/sub.go"), "package sub\nvar F func()\n");
    watch.ends_as_a_fresh_run(0);
}

#[test]
fn it_recovers_when_what_a_failed_load_lacked_appears() {
    let module = module(
        "-- work/go.work --\ngo 1.24\nuse ./a\n-- work/a/go.mod --\nmodule a\n-- work/a/a.go --\npackage a\n",
    );
    let path = |name| module.dir().join(name);
    let mut watch = Watch::start(&module, "-C work");
    write(&path("work/a/a.go"), "package a\nimport \"b\"\nvar _ = b.G == nil\n");
    write(&path("work/go.work"), "go 1.24\nuse ./a\nuse ../b\n");
    watch.until("waiting for a change");
    write(&path("b/b.go"), "package b\nfunc G() {}\n");
    write(&path("b/go.mod"), "module b\n");
    watch.ends_as_a_fresh_run(1);
}

#[test]
fn it_follows_embedded_files() {
    let module = module(
        "package p\nimport \"embed\"\n//go:embed static/*.txt\nvar F embed.FS\n-- static/a.txt --\n",
    );
    let mut watch = Watch::start(&module, "");
    fs::remove_file(module.dir().join("static/a.txt")).unwrap();
    watch.ends_as_a_fresh_run(1);
    write(&module.dir().join("static/b.txt"), "");
    watch.ends_as_a_fresh_run(0);
}

#[cfg(unix)]
#[test]
fn it_looks_behind_links() {
    use std::os::unix::fs::symlink;
    let (module, elsewhere) = (module("package p\n"), tempfile::tempdir().unwrap());
    let far = |name| elsewhere.path().join(name);
    for (link, target, text) in
        [("b.go", "code.txt", "package p\n"), ("gosift.toml", "shared.toml", "")]
    {
        write(&far(target), text);
        symlink(far(target), module.dir().join(link)).unwrap();
    }
    let mut watch = Watch::start(&module, "");
    write(&far("code.txt"), MISTAKE);
    watch.ends_as_a_fresh_run(1);
    write(&far("shared.toml"), "exclude = [\"b.go\"]");
    watch.ends_as_a_fresh_run(0);
}

#[test]
fn at_the_limit_of_watches_it_polls_and_says_so() {
    let module = module("package p\n-- x/a.go --\npackage p\n-- y/a.go --\npackage p\n");
    let mut watch = Watch::start_with(&module, "", &[("GOSIFT_MAX_WATCHES", "1".as_ref())]);
    assert_eq!(watch.first_report.matches("warning: polling for changes").count(), 1);
    assert_eq!(
        watch.first_report.contains("fs.inotify.max_user_watches"),
        cfg!(target_os = "linux")
    );
    for (count, name) in (1..).zip(["a.go", "x/a.go", "y/z/a.go"]) {
        write(&module.dir().join(name), MISTAKE);
        watch.ends_as_a_fresh_run(count);
    }
    fs::remove_dir_all(module.dir().join("y")).unwrap();
    watch.ends_as_a_fresh_run(2);
}

#[cfg(target_os = "linux")]
#[test]
fn only_folders_with_go_take_a_watch_and_a_new_one_disturbs_no_other() {
    let module = module("package p\n-- x/a.go --\npackage p\n");
    for number in 0..100 {
        write(&module.dir().join(format!("assets/{number}/image.png")), "");
    }
    let mut watch = Watch::start(&module, "");
    let id = watch.child.id();
    // Each line has the number of a watch and the inode of its folder.
    let watches = || {
        let files = fs::read_dir(format!("/proc/{id}/fdinfo")).unwrap();
        let text =
            String::from_iter(files.flat_map(|file| fs::read_to_string(file.unwrap().path())));
        BTreeSet::from_iter(
            text.lines().filter(|line| line.starts_with("inotify wd:")).map(str::to_owned),
        )
    };
    let before = watches();
    assert!((2..10).contains(&before.len()), "{before:?}");
    write(&module.dir().join("assets/7/new/a.go"), MISTAKE);
    watch.ends_as_a_fresh_run(1);
    let after = watches();
    assert!(after.is_superset(&before) && after.len() == before.len() + 3, "{before:?} {after:?}");
}

#[test]
fn a_saved_rule_file_takes_effect() {
    let rule =
        |pattern: &str| format!("[[rule]]\nname = 'mine'\nmatch = '{pattern}'\nmessage = '$$'");
    let module = module(&format!(
        "package p\nvar _ = len(\"\") + cap([]int{{}})\n-- r.toml --\n{}",
        rule("len($_)")
    ));
    let mut watch = Watch::start(&module, "--rules r.toml --enable rules");
    assert!(watch.shows("len(\"\") (mine)"), "{}", watch.first_report);
    fs::write(module.dir().join("r.toml"), rule("cap(")).unwrap();
    watch.until("r.toml:3: match: ");
    fs::write(module.dir().join("r.toml"), rule("cap($_)")).unwrap();
    watch.until("cap([]int{}) (mine)");
    assert!(!watch.shows("len("));
}
