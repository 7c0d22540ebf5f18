//! Both examples, run as their users would run them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use gosift_engine::testing::Fixture;

fn start(program: &str, module: &Fixture) -> Child {
    let mut command = Command::new(program);
    command
        .arg("a.go")
        .current_dir(module.dir())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn the_ide_follows_what_is_typed() {
    let module = Fixture::from_text("package p\n").unwrap();
    let mut ide = start(env!("CARGO_BIN_EXE_ide"), &module);
    ide.stdin.take().unwrap().write_all(b"var A = B\nvar B []int\n").unwrap();
    let printed = String::from_utf8(ide.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(printed, "line 2: undefined: B\nat the cursor: int\nin the workspace: 0\n");
}

#[test]
fn the_watcher_follows_what_is_saved() {
    let module = Fixture::from_text("package p\nvar A = B\n").unwrap();
    let mut watch = start(env!("CARGO_BIN_EXE_watch"), &module);
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines().map_while(Result::ok);
    let first = lines.next();
    std::fs::write(module.dir().join("b.go"), "package p\nvar B int\n").unwrap();
    let is_resolved = lines.any(|line| line == "- undefined: B");
    watch.kill().and_then(|()| watch.wait()).unwrap();
    assert_eq!((first.as_deref(), is_resolved), (Some("+ undefined: B"), true));
}
