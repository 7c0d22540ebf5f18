//! Changing a workspace through its host.

use std::sync::mpsc;

use gosift_engine::testing::Fixture;
use gosift_engine::{Analyzer, Host, HostError, Suite};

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
