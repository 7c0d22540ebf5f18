//! Declarations that are typed into open files.

use gosift_engine::testing::Fixture;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{builder, fixture, found, risky};

#[test]
fn a_new_name_looks_up_nothing_again_unless_it_was_looked_for() {
    let text = "package p\nfunc a() { b(); wanted() }\n";
    let module = fixture(&format!("{text}-- b.go --\npackage p\nfunc b() {{ a() }}\n"));
    let mut host = builder(&module, []).trace_queries().open().unwrap();
    host.open_file("a.go", text.as_bytes()).unwrap();
    assert_eq!(found(&host), ["a.go:2 typecheck"]);
    let mut lookups_after = |added: &str, findings: usize| {
        host.take_executed_queries();
        host.set_file("a.go", format!("{text}{added}\n").into_bytes()).unwrap();
        assert_eq!(found(&host).len(), findings, "{added}");
        let queries = host.take_executed_queries().into_iter();
        let mut lookups =
            Vec::from_iter(queries.filter(|one| one.name == "name_lookup").map(|one| one.subject));
        lookups.sort();
        lookups.join(", ").replace("example.com/m/", "")
    };
    assert_eq!(lookups_after("func fresh() {}", 1), "");
    assert_eq!(lookups_after("type T struct{ t *T }", 1), "T in a.go");
    assert_eq!(lookups_after("func wanted() {}", 0), "a in b.go, b in a.go, wanted in a.go");
}

/// `1` and `2` stand for names.
const LINES: &[&str] = &[
    "func 1() { 2() }",
    "func 1() { panic(0) }",
    "func 1(2) {}",
    "type 1 struct{ f 2 }",
    "type 1 = 2",
    "func (1) M() { panic(0) }",
    "var _ = 1.M",
    "var 1 = 2",
    "const (\n1 = iota\n2\n)",
    "var _ [1]int",
    "func init() { 1() }",
    "func _() { _ = 1 }",
    "fun",
    "func 1(",
];
const FILES: [&str; 3] = ["a.go", "b.go", "closed.go"];

fn check_edits(module: &Fixture, edits: Vec<(usize, usize, usize, [usize; 2])>) {
    let mut host = builder(module, [risky()]).open().unwrap();
    let mut files = FILES.map(|_| Vec::<String>::new());
    for (step, (file, place, form, names)) in edits.into_iter().enumerate() {
        let lines = &mut files[file];
        match LINES.get(form) {
            Some(line) => {
                // Names come into use a few at a time, so that many are new when they are declared.
                let name = |which: usize| format!("n{}", "x".repeat(step / 3 + names[which]));
                let line = line.replace('1', &name(0)).replace('2', &name(1));
                lines.insert(place % (lines.len() + 1), line);
            }
            None if lines.is_empty() => {}
            None => _ = lines.remove(place % lines.len()),
        }
        let text = format!("package p\n{}\n", lines.join("\n"));
        std::fs::write(module.dir().join(FILES[file]), &text).unwrap();
        match FILES[file] {
            "closed.go" => host.refresh(["closed.go"]).unwrap(),
            name => host.open_file(name, text.as_bytes()).unwrap(),
        }
        let fresh = builder(module, [risky()]).one_shot().open().unwrap().snapshot().findings();
        assert_eq!(host.snapshot().findings(), fresh, "{files:#?}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 40, ..Config::default() })]

    #[test]
    fn incremental_equals_fresh_as_declarations_come_and_go(
        edits in prop::collection::vec((prop_oneof![0..2usize, 0..3usize], 0..20usize, 0..LINES.len() + 6, [0..3usize, 0..3usize]), 20..60)
    ) {
        check_edits(&fixture("package p\n-- b.go --\npackage p\n"), edits);
    }
}
