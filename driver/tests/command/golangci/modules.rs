//! Which modules of a workspace `run` takes in.

use crate::{gosift, module};

#[test]
fn a_wildcard_stays_in_its_module_as_it_does_for_the_go_command() {
    let mistake = "package p\n\nfunc F(x int) { x = x }\n";
    let module = module(&format!(
        "{mistake}-- go.work --\ngo 1.26\nuse (\n.\n./tools\n)\n\
         -- tools/go.mod --\nmodule example.com/tools\ngo 1.26\n-- tools/b.go --\n{mistake}"
    ));
    let has_both = |args| {
        let found = gosift(&module, args).stdout;
        assert!(found.contains("a.go:3"), "{found}");
        found.contains("b.go:3")
    };
    assert!(!has_both("run --no-config"));
    assert!(has_both("run --no-config ./... ./tools/..."));
    assert!(has_both("check"));
}
