//! The cache on disk. Each run is a new host, as it would be in a new process.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use gosift_engine::load::Loader;
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Finding, Host, Statistics, Suite};
use tempfile::TempDir;

use crate::{LAYERS, builder, fixture, found, literal, places, rewrite, risky};

/// Also checks the findings against a run without the cache.
#[track_caller]
fn run_with(cache: Cache, loader: Loader, suite: Suite) -> (Vec<Finding>, Statistics) {
    let options = || Host::builder(loader.clone()).analyzers(suite.clone()).one_shot();
    let host = options().cache(cache).measure().open().unwrap();
    let findings = host.snapshot().findings().unwrap();
    assert_eq!(findings, options().open().unwrap().snapshot().findings().unwrap());
    (findings, host.take_statistics())
}

#[track_caller]
fn run(dir: &TempDir, module: &Fixture) -> Statistics {
    run_with(Cache::new(dir.path()), module.loader(), Suite::new([risky()]).unwrap()).1
}

fn entries(dir: &Path) -> Vec<PathBuf> {
    let below = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
    below
        .flat_map(|path| if path.is_dir() { entries(&path) } else { vec![path] })
        .filter(|path| !path.ends_with("trimmed"))
        .collect()
}

#[test]
fn an_unchanged_run_parses_and_checks_nothing() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    let first = run(&dir, &module);
    assert_eq!((first.packages_analyzed, first.cache_hits, first.cache_writes), (4, 0, 4));
    let second = run(&dir, &module);
    assert_eq!((second.packages_analyzed, second.cache_hits, second.cache_writes), (0, 4, 0));
    assert_eq!(second.queries, [].into());
}

#[test]
fn a_second_worktree_analyses_nothing_and_has_its_own_paths_and_suppressions() {
    let pointing = Analyzer::new("pointing", "Points at callees.").on_call_expr(|pass, call| {
        if let Some(callee) = call.callee().and_then(Object::location) {
            pass.report(call, "a call")
                .related(callee, "of this")
                .fix(Fix::new("Drop it").remove(call));
        }
    });
    let text =
        format!("{LAYERS}-- gen/gen.go --\npackage gen\n//line ../from.y:7\nfunc f() {{ f() }}\n");
    let (dir, [first, second]) = (TempDir::new().unwrap(), [fixture(&text), fixture(&text)]);
    let run = |module: &Fixture| {
        run_with(Cache::new(dir.path()), module.loader(), Suite::new([pointing.clone()]).unwrap())
    };
    assert_eq!(run(&first).0.len(), 3);
    let (findings, statistics) = run(&second);
    assert_eq!((statistics.packages_analyzed, statistics.queries.len()), (0, 0));
    assert_eq!(findings[1].range.restated.as_ref().unwrap().file, second.dir().join("from.y"));
    let own = first.dir().as_os_str().as_encoded_bytes();
    assert!(
        entries(dir.path()).iter().all(|entry| memchr::memmem::find(
            &fs::read(entry).unwrap(),
            own
        )
        .is_none())
    );

    rewrite(&second, "app/app.go", "mid.Do() }", "mid.Do() } //nolint");
    assert_eq!([run(&second).0.len(), run(&first).0.len()], [2, 3]);
    // A finding that points into a dependency moves with it.
    rewrite(&first, "base/base.go", "\n", "\n\n");
    assert_eq!(run(&first).1.packages_analyzed, 2);
}

#[test]
fn an_importer_is_analysed_only_if_what_it_read_has_changed() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    run(&dir, &module);
    for (old, new, analyzed, checked) in [
        ("return 1", "return 2", 1, 1),
        ("panic(1)", "panic(2)", 1, 1),
        ("Idle() int", "Idle() int64", 1, 1),
        ("N int", "N, M int", 2, 2),
        ("panic(2)", "", 3, 3),
    ] {
        rewrite(&module, "base/base.go", old, new);
        let statistics = run(&dir, &module);
        assert_eq!(
            (statistics.packages_analyzed, statistics.queries["type_check"]),
            (analyzed, checked),
            "{new}"
        );
        assert_eq!(run(&dir, &module).queries, [].into(), "after {new}");
    }
}

#[test]
fn a_change_in_a_package_that_is_not_selected_is_seen() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    let run = || {
        run_with(
            Cache::new(dir.path()),
            module.loader().patterns(["./app"]),
            Suite::new([risky()]).unwrap(),
        )
    };
    assert_eq!(run().0.len(), 1);
    rewrite(&module, "base/base.go", "return 1", "return 2");
    assert_eq!(run().1.packages_analyzed, 0);
    assert_eq!(run().1.queries, [].into());
    rewrite(&module, "base/base.go", "panic(1)", "");
    assert_eq!(run().0.len(), 0);
    rewrite(&module, "mid/mid.go", "Do()", "Do(broken)");
    assert_eq!(places(&run().0), ["app.go:5 typecheck", "mid.go:5 typecheck"]);
}

#[test]
fn a_restarted_editor_does_only_what_changed() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    let open = || builder(&module, [risky()]).cache(Cache::new(dir.path())).open().unwrap();
    let mut host = open();
    found(&host);
    rewrite(&module, "other/other.go", "t.N", "t.N + 1");
    host.reload().unwrap();
    found(&host);
    drop(host);
    let mut host = open();
    assert_eq!((found(&host).len(), host.take_statistics().packages_analyzed), (2, 0));
    rewrite(&module, "base/base.go", "panic(1)", "");
    host.refresh(["base/base.go"]).unwrap();
    assert_eq!((found(&host).len(), host.take_statistics().packages_analyzed), (0, 3));
}

#[test]
fn a_damaged_entry_is_a_miss() {
    let damages: [fn(&Path, Vec<u8>); 6] = [
        |path, _| fs::remove_file(path).unwrap(),
        |path, _| fs::write(path, "").unwrap(),
        |path, bytes| fs::write(path, &bytes[..bytes.len() - 1]).unwrap(),
        |path, mut bytes| {
            bytes[40] ^= 1;
            fs::write(path, bytes).unwrap();
        },
        |path, _| {
            let other = entries(path.ancestors().nth(2).unwrap());
            fs::copy(other.iter().find(|other| *other != path).unwrap(), path).unwrap();
        },
        |path, _| fs::remove_file(path).and_then(|()| fs::create_dir(path)).unwrap(),
    ];
    for (number, damage) in damages.into_iter().enumerate() {
        let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
        run(&dir, &module);
        entries(dir.path()).iter().for_each(|path| damage(path, fs::read(path).unwrap()));
        assert!(run(&dir, &module).cache_hits <= usize::from(number == 4), "damage {number}");
    }
}

#[test]
fn a_cache_that_cannot_be_written_only_costs_time() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    // Permissions would not stop the superuser.
    fs::write(dir.path().join("gosift-entries"), "a file where a folder should be").unwrap();
    for _ in 0..2 {
        let statistics = run(&dir, &module);
        assert_eq!((statistics.packages_analyzed, statistics.cache_writes), (4, 0));
    }
}

#[test]
fn all_that_matters_is_in_the_key() {
    let text = "package p\nimport \"unsafe\"\nvar _ = min(1, 2)\nvar _ [8]int = [unsafe.Sizeof(0)]int{}\nfunc f() { panic(f) }\nfunc g() { f() }\n-- b.go --\n//go:build extra\n\npackage p\nvar _ = x\n";
    let (dir, module) = (TempDir::new().unwrap(), fixture(text));
    let (cache, suite) =
        (Cache::new(dir.path()), Suite::new([risky(), literal("one", "1").opt_in()]).unwrap());
    let changed = |change: fn(&mut Suite)| {
        let mut suite = suite.clone();
        change(&mut suite);
        suite
    };
    let usual = run_with(cache.clone(), module.loader(), suite.clone()).0;
    for (loader, suite) in [
        (module.loader().env("GOARCH", "386"), suite.clone()),
        (module.loader().tags(["extra"]), suite.clone()),
        (module.loader().go_version(20), suite.clone()),
        (module.loader().overlay("go.mod", *b"module example.com/m\ngo 1.20\n"), suite.clone()),
        (module.loader(), changed(|suite| suite.enable("one").unwrap())),
        (module.loader(), changed(|suite| suite.set_flag("risky.word", "other").unwrap())),
    ] {
        assert_ne!(run_with(cache.clone(), loader, suite).0, usual);
    }
    // Another build, or an analyzer made from other data.
    for text in ["1", "2"] {
        let (findings, statistics) = run_with(
            cache.clone().salt(text),
            module.loader(),
            Suite::new([literal("same", text)]).unwrap(),
        );
        assert_eq!((&*findings[0].message, statistics.cache_hits), (text, 0));
    }
}

#[test]
fn a_file_rewritten_with_the_same_size_and_time_is_noticed() {
    let (dir, module) = (TempDir::new().unwrap(), fixture("package p\nvar _ = aaa\n"));
    let (path, then) = (module.dir().join("a.go"), SystemTime::now() - Duration::from_secs(100));
    let write = |name: &str| {
        fs::write(&path, format!("package p\nvar _ = {name}\n")).unwrap();
        fs::File::open(&path).unwrap().set_modified(then).unwrap();
    };
    let message =
        || run_with(Cache::new(dir.path()), module.loader(), Suite::default()).0.remove(0).message;
    for name in ["bbb", "ccc"] {
        write(name);
        assert_eq!(message(), format!("undefined: {name}"));
    }
    // Now it is old enough to be known by its stamp.
    std::thread::sleep(Duration::from_millis(2100));
    message();
    write("ddd");
    assert_eq!(message(), "undefined: ddd");
}

#[test]
fn a_file_that_changes_during_a_run_is_a_failure_and_is_not_cached() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    std::thread::sleep(Duration::from_millis(2100));
    let loader = module.loader().patterns(["./app"]);
    let options = Host::builder(loader.clone()).analyzers(Suite::new([risky()]).unwrap());
    let host = options.cache(Cache::new(dir.path())).one_shot().open().unwrap();
    rewrite(&module, "base/base.go", "panic(1)", "print(1)");
    let findings = host.snapshot().findings().unwrap();
    assert!(
        findings.iter().any(|one| one.is_failure && one.range.file.ends_with("base.go")),
        "{findings:?}"
    );
    drop(host);
    rewrite(&module, "base/base.go", "print(1)", "panic(1)");
    assert_eq!(run_with(Cache::new(dir.path()), loader, Suite::new([risky()]).unwrap()).0.len(), 1);
}

#[test]
fn many_runs_can_share_it_at_once() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    std::thread::scope(|scope| (0..8).for_each(|_| _ = scope.spawn(|| run(&dir, &module))));
    assert_eq!(run(&dir, &module).packages_analyzed, 0);
}

#[test]
fn trimming_drops_the_old_and_the_excess_and_cleaning_only_entries() {
    let (dir, module) = (TempDir::new().unwrap(), fixture(LAYERS));
    run(&dir, &module);
    let (cache, all) = (Cache::new(dir.path()), entries(dir.path()));
    let age = |path, days: u64| {
        fs::File::open(path)
            .unwrap()
            .set_modified(SystemTime::now() - Duration::from_hours(24 * days))
            .unwrap()
    };
    age(&all[0], 15);
    age(&all[1], 2);
    cache.trim().unwrap();
    assert_eq!([all[0].exists(), all[1].exists()], [false, true]);
    let usage = cache.usage().unwrap();
    cache.clone().limit(usage.bytes - 1).trim().unwrap();
    assert_eq!((all[1].exists(), cache.usage().unwrap().entries), (false, usage.entries - 1));

    fs::write(dir.path().join("mine"), "").unwrap();
    cache.clean().unwrap();
    assert_eq!(entries(dir.path()), [dir.path().join("mine")]);
}
