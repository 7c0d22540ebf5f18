//! Incremental equals fresh: after any edits, a long-lived host and a new one on a cache both say
//! what a new one without a cache says.

use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Host, Suite};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A declaration's file, and the forms that it can take. They refer to each other so as to make
/// and break cycles of types, constants, initializers and wrappers.
const SLOTS: &[(&str, &[&str])] = &[
    ("a/a.go", &["const N = 2", "const N = M", "const N = len(T{}.Cells)", "var N = 2", ""]),
    (
        "a/a.go",
        &[
            "type T struct{ Cells [N]int }",
            "type T struct{ Cells [2]U }",
            "type T = U",
            "type T struct{ Cells [2]int; U }",
        ],
    ),
    ("a/b.go", &["const M = 1", "const M = N + 1", "const (\n_ = iota\nM\n)"]),
    (
        "a/b.go",
        &["type U struct{ n int }", "type U T", "type U struct{ t *T }", "type U[P any] []P"],
    ),
    (
        "a/a.go",
        &[
            "func (T) String() string { return \"\" }",
            "func (*T) String() string { return \"\" }",
            "func (t T) String() string { return fmt.Sprint(t) }",
            "",
        ],
    ),
    (
        "a/a.go",
        &[
            "func Logf(f string, a ...any) { fmt.Printf(f, a...) }",
            "func Logf(f string, a ...any) { Again(f, a...) }",
            "func Logf(f string, a ...any) { Again(f, a...); fmt.Printf(f, a...) }",
            "func Logf(f string, a ...any) { if V > 0 {",
            "func Logf(f string, a ...any) { panic(f) }",
        ],
    ),
    (
        "a/b.go",
        &[
            "func Again(f string, a ...any) { Logf(f, a...) }",
            "func Again(f string, a ...any) { _ = V }",
            "func Again(f string, a ...int) {}",
        ],
    ),
    ("a/b.go", &["var V = 1", "var V = W", "var V int = func() int { Logf(\"\"); return 1 }()"]),
    ("a/a.go", &["var W = 1", "var W = V", "var W, V = 1, 2", "\n\n\n// W.\nvar W = 1"]),
    (
        "a/a_test.go",
        &["", "func (T) String() string { return \"\" }", "var X = T{}", "import \"fmt\""],
    ),
    (
        "c/c.go",
        &[
            "func f() { a.Again(\"%d\", \"s\"); a.Logf(\"%s\", a.T{}) }",
            "func f(p *int) { if p == nil { a.Logf(\"\"); _ = *p } }",
            "import _ \"example.com/m/absent\"",
        ],
    ),
    (
        "c/c.go",
        &["var _ [2]int = [a.N]int{}", "var _ interface{ String() string } = a.T{}", "var _ = a.X"],
    ),
];

const HEADERS: &[(&str, &str)] = &[
    ("a/a.go", "package a\nimport \"fmt\"\n"),
    ("a/b.go", "package a\n"),
    ("a/a_test.go", "package a\n"),
    ("c/c.go", "package c\nimport \"example.com/m/a\"\n"),
];

fn text(file: &str, choices: &[usize]) -> String {
    let header = HEADERS.iter().find(|(name, _)| *name == file).unwrap().1;
    let own = SLOTS.iter().zip(choices).filter(|((name, _), _)| *name == file);
    own.fold(header.to_owned(), |text, ((_, forms), choice)| {
        format!("{text}{}\n", forms[choice % forms.len()])
    })
}

proptest! {
    #![proptest_config(Config { cases: 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 60, ..Config::default() })]

    #[test]
    fn incremental_equals_fresh(edits in prop::collection::vec((0..SLOTS.len(), 0..60usize, 0..HEADERS.len()), 1..80)) {
        let mut choices = vec![0; SLOTS.len()];
        let files: String = HEADERS.iter().map(|(file, _)| format!("-- {file} --\n{}", text(file, &choices))).collect();
        let fixture = Fixture::from_text(&files).unwrap();
        let open = || Host::builder(fixture.loader()).analyzers(Suite::new(gosift_passes::all()).unwrap());
        let caches = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let open_cached = |which: usize| open().cache(Cache::new(caches[which].path()));
        let mut host = open_cached(0).open().unwrap();
        for (slot, choice, first) in edits {
            choices[slot] = choice;
            let (path, text) = (fixture.dir().join(SLOTS[slot].0), text(SLOTS[slot].0, &choices));
            if choice % 7 == 0 {
                drop(host);
                host = open_cached(choice % 2).open().unwrap();
            }
            std::fs::write(&path, &text).unwrap();
            match choice % 3 {
                0 => host.open_file(&path, text.into_bytes()).unwrap(),
                _ => host.set_file(&path, text.into_bytes()).unwrap(),
            }
            // Which file is asked about first decides where each cycle is entered.
            host.snapshot().file_findings(fixture.dir().join(HEADERS[first].0)).unwrap();
            let fresh = open().one_shot().open().unwrap().snapshot().findings().unwrap();
            prop_assert_eq!(&host.snapshot().findings().unwrap(), &fresh, "{:?}", choices);
            let command = open_cached(1).one_shot().open().unwrap().snapshot().findings().unwrap();
            prop_assert_eq!(&command, &fresh, "with a cache: {:?}", choices);
        }
    }
}
