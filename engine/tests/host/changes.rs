//! Changing a workspace through its host.

use std::sync::mpsc;

use gosift_engine::load::Loader;
use gosift_engine::testing::Fixture;
use gosift_engine::{Analyzer, Host, HostError, Phase, Suite, Tracker};

use crate::{LAYERS, builder, fixture, found, literal, places, rewrite, risky};

fn messages(host: &Host) -> Vec<String> {
    host.snapshot().findings().unwrap().into_iter().map(|finding| finding.message).collect()
}

#[test]
fn files_and_packages_come_and_go() {
    let fixture = Fixture::from_text("package p\nvar _ = helper\n").unwrap();
    let mut host = Host::builder(fixture.loader()).open().unwrap();
    assert_eq!(messages(&host), ["undefined: helper"]);

    host.set_file("lib/lib.go", *b"package lib\nconst N = 1\n").unwrap();
    host.set_file("b.go", *b"package p\nimport \"example.com/m/lib\"\nconst helper = lib.N\n")
        .unwrap();
    assert_eq!(messages(&host), [""; 0]);

    host.set_file("lib/lib.go", *b"package lib\nconst M = 1\n").unwrap();
    assert_eq!(messages(&host), ["undefined: lib.N"]);

    host.remove_file("a.go").unwrap();
    host.reset_file("b.go").unwrap();
    assert_eq!(messages(&host), [""; 0]);

    host.reset_file("a.go").unwrap();
    assert_eq!(messages(&host), ["undefined: helper"]);
}

#[test]
fn the_go_line_takes_effect_and_a_failed_change_leaves_none() {
    let fixture = Fixture::from_text("package p\nvar _ = min(1, 2)\n").unwrap();
    let mut host = Host::builder(fixture.loader()).open().unwrap();
    assert_eq!(messages(&host), [""; 0]);

    host.set_file("go.mod", *b"module example.com/m\ngo 1.20\n").unwrap();
    let too_new = ["min requires go1.21 or later (this file is go1.20)"];
    assert_eq!(messages(&host), too_new);

    assert!(matches!(host.set_file("go.mod", *b"module ("), Err(HostError::Load(_))));
    host.reload().unwrap();
    assert_eq!(messages(&host), too_new);
}

#[test]
fn a_one_shot_host_refuses_changes() {
    let fixture = Fixture::from_text("package p\n").unwrap();
    let mut host = Host::builder(fixture.loader()).one_shot().open().unwrap();
    assert!(matches!(host.set_file("a.go", *b"package p\n\n"), Err(HostError::OneShot)));
}

#[test]
fn a_change_cancels_work_in_flight() {
    let (started, has_started) = mpsc::channel();
    let endless = Analyzer::new("endless", "Works for as long as there is a name stay.")
        .on_func_decl(move |pass, _| {
            started.send(()).unwrap();
            while pass.package().lookup("stay").is_some() {}
        });
    let fixture = Fixture::from_text("package p\nfunc stay() {}\n").unwrap();
    let mut host =
        Host::builder(fixture.loader()).analyzers(Suite::new([endless]).unwrap()).open().unwrap();
    let snapshot = host.snapshot();
    let reader = std::thread::spawn(move || snapshot.findings());
    has_started.recv().unwrap();

    host.set_file("a.go", *b"package p\nfunc leave() {}\n").unwrap();
    assert!(reader.join().unwrap().is_err());
    assert_eq!(messages(&host), [""; 0]);
}

#[test]
fn a_workspace_can_lie_wholly_in_memory() {
    let dir = std::env::temp_dir().join("gosift has no such folder");
    let loader = Loader::new(&dir).overlay("go.mod", *b"module m\ngo 1.24\n");
    let mut host =
        Host::builder(loader.overlay("a.go", *b"package m\nvar _ = one\n")).open().unwrap();
    assert_eq!(messages(&host), ["undefined: one"]);
    host.edit_file("a.go", 18..21, "two").unwrap();
    assert_eq!(messages(&host), ["undefined: two"]);
    assert!(matches!(host.edit_file("a.go", 18..99, ""), Err(HostError::BadEdit { .. })));
    assert!(matches!(host.edit_file("b.go", 0..0, ""), Err(HostError::BadEdit { .. })));
    assert!(!dir.exists());
}

#[test]
fn refreshing_follows_the_disk_except_where_a_file_is_set() {
    let module = fixture("package p\nvar _ = a\n-- b.go --\npackage p\nvar _ = b\n");
    let mut host = Host::builder(module.loader()).open().unwrap();
    host.set_file("b.go", *b"package p\nvar _ = unsaved\n").unwrap();
    rewrite(&module, "a.go", "= a", "= c");
    rewrite(&module, "b.go", "= b", "= d");
    host.refresh(["a.go", "b.go"]).unwrap();
    assert_eq!(messages(&host), ["undefined: c", "undefined: unsaved"]);
    std::fs::remove_file(module.dir().join("a.go")).unwrap();
    host.refresh(["a.go"]).unwrap();
    host.reset_file("b.go").unwrap();
    assert_eq!(messages(&host), ["undefined: d"]);
}

#[test]
fn analyzers_their_flags_and_the_loader_can_be_changed() {
    let module = fixture(LAYERS);
    let mut suite = Suite::new([risky()]).unwrap();
    let mut host = Host::builder(module.loader()).analyzers(suite.clone()).open().unwrap();
    assert_eq!(messages(&host), ["Do may panic"; 2]);
    suite.set_flag("risky.word", "is risky").unwrap();
    host.set_analyzers(suite.clone()).unwrap();
    assert_eq!(messages(&host), ["Do is risky"; 2]);
    host.set_loader(module.loader().patterns(["./app"])).unwrap();
    assert_eq!(messages(&host), ["Do is risky"]);
    suite.disable("risky").unwrap();
    host.set_analyzers(suite).unwrap();
    assert_eq!(messages(&host), [""; 0]);

    // The same name and settings, but other code.
    host.set_loader(module.loader()).unwrap();
    for (text, count) in [("1", 2), ("2", 0)] {
        host.set_analyzers(Suite::new([literal("same", text)]).unwrap()).unwrap();
        assert_eq!(messages(&host).len(), count);
    }
}

#[test]
fn only_packages_that_read_what_changed_are_looked_at() {
    for retained in [usize::MAX, 0] {
        let module = fixture(LAYERS);
        let mut host = builder(&module, [risky()]).retain_source(retained).open().unwrap();
        let mut analyzed_after = |old, new| {
            rewrite(&module, "base/base.go", old, new);
            host.refresh(["base/base.go"]).unwrap();
            (found(&host).len(), host.take_statistics().packages_analyzed)
        };
        assert_eq!(analyzed_after("", ""), (2, 4));
        assert_eq!(analyzed_after("", ""), (2, 0));
        assert_eq!(analyzed_after("return 1", "return 2"), (2, 1));
        assert_eq!(analyzed_after("panic(1)", "panic(2)"), (2, 1));
        assert_eq!(analyzed_after("N int", "N, M int"), (2, 2));
        assert_eq!(analyzed_after("panic(2)", ""), (0, 3));
    }
}

#[test]
fn the_database_is_replaced_now_and_then_and_the_findings_stay() {
    let module = fixture(LAYERS);
    let mut host = builder(&module, [risky()]).trace_queries().open().unwrap();
    let (path, mut first_uses) = (module.dir().join("base/base.go"), 0);
    let original = host.snapshot().file_text(&path).unwrap();
    for round in 0..2000 {
        host.set_file(&path, [&original, format!("func f{round}() {{}}\n").as_bytes()].concat())
            .unwrap();
        assert_eq!(found(&host), ["app.go:5 risky", "mid.go:5 risky"]);
        let ran = host.take_executed_queries();
        first_uses += ran
            .iter()
            .filter(|query| query.to_string() == "type_check(example.com/m/base.Idle)")
            .count();
        assert!(round == 0 || ran.iter().all(|query| !query.subject.contains("m/app")), "{ran:?}");
    }
    assert_eq!(first_uses, 2);
}

#[test]
fn a_tracker_tells_new_and_resolved_findings_from_moved_ones() {
    let module = fixture("package p\nvar _ = 1\nvar _ = 1\n");
    let (mut host, mut tracker) =
        (builder(&module, [literal("one", "1")]).open().unwrap(), Tracker::new());
    let mut after = |text: &str| {
        host.set_file("a.go", text.as_bytes()).unwrap();
        let changes = tracker.update(host.snapshot().findings().unwrap());
        (places(&changes.new).join(","), places(&changes.resolved).join(","), changes.files.len())
    };
    assert_eq!(
        after("package p\nvar _ = 1\nvar _ = 1\n"),
        ("a.go:2 one,a.go:3 one".into(), "".into(), 1)
    );
    assert_eq!(after("package p\nvar _ = 1\nvar _ = 1\n\n"), ("".into(), "".into(), 0));
    assert_eq!(after("package p\nvar _ = 1\n\nvar _ = 1\n"), ("".into(), "".into(), 1));
    assert_eq!(
        after("package p\nvar _ = 1\nvar _ = x\n"),
        ("a.go:3 typecheck".into(), "a.go:4 one".into(), 1)
    );
}

#[test]
fn progress_counts_packages_and_statistics_time_analyzers() {
    let (module, (sender, reports)) = (fixture(LAYERS), mpsc::channel());
    let options = builder(&module, [risky()]).measure().threads(1.try_into().unwrap());
    let host = options.on_progress(move |progress| sender.send(progress).unwrap()).open().unwrap();
    found(&host);
    let reports = Vec::from_iter(reports.try_iter());
    assert_eq!(reports[0].phase, Phase::Loading);
    let analysing = reports.iter().filter(|one| one.phase == Phase::Analyzing);
    let counts = Vec::from_iter(analysing.map(|one| (one.done, one.total, one.workers)));
    assert_eq!(counts, [(1, 4, 1), (2, 4, 1), (3, 4, 1), (4, 4, 1)]);
    let statistics = host.take_statistics();
    assert_eq!(Vec::from_iter(statistics.analyzers.keys()), ["risky"]);
    assert_eq!(statistics.queries["type_check"], 6);
    assert!(host.take_statistics().queries.is_empty());
}
