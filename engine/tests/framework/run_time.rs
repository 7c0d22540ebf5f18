//! Analyzers that are made while the program runs, and the triggers that index them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gosift_engine::prelude::*;
use gosift_engine::testing::{Fixture, check};
use gosift_engine::{Cache, Host, Suite, SuiteError};
use tempfile::TempDir;

use crate::{Note, builder, listing, named};

/// Reports each identifier that is spelled `word`.
fn banning(word: &str) -> Analyzer {
    let message = format!("{word} is banned");
    named("ban").with_fingerprint(word).on_identifiers(&[word], move |pass, name| {
        pass.report(name, &message);
    })
}

fn returns() -> Analyzer {
    named("returns").on_return_stmt(|pass, statement| _ = pass.report(statement, "a return"))
}

fn messages(host: &Host) -> Vec<String> {
    host.snapshot().findings().unwrap().into_iter().map(|finding| finding.message).collect()
}

const CODE: &str = "package p\nfunc f(a, b int) {\n\treturn\n}\n";

#[test]
fn closures_and_owned_names_serve_where_functions_do() {
    let (prefix, wanted) = ("slow".to_owned(), "g".to_owned());
    let marker = named("marker").derives_where(
        move |object| object.name().starts_with(&prefix),
        |_, object| Some(Note(object.name().to_owned())),
    );
    let suffix =
        Flag::<String>::owned("suffix".to_owned(), "!".to_owned(), "An ending.".to_owned());
    let analyzer = Analyzer::new("no-slow".to_owned(), "Reports slow calls.".to_owned())
        .allow_hyphens()
        .requires_analyzer(marker)
        .with_flag(&suffix)
        .on_nodes_filtered(
            &[NodeKind::CallExpr],
            move |call| call.declaration().object().name() == wanted,
            move |pass, call| {
                if let Some(note) = call.callee().and_then(|callee| pass.fact::<Note>(callee)) {
                    pass.report(call, format!("{note}{}", pass.flag(&suffix)));
                }
            },
        );
    let code = "package p\nfunc slowly() {}\nfunc f() { slowly() }\n";
    check(analyzer, &format!("{code}func g() {{ f(); slowly() }} // want `^slowly!$`"));
    let dangling = Suite::new([named("a-").allow_hyphens()]);
    assert_eq!(dangling.unwrap_err(), SuiteError::BadName("a-".to_owned()));
}

#[test]
fn operators_and_identifiers_trigger_only_their_own_nodes() {
    let analyzer = named("a")
        .on_operator(NodeKind::BinaryExpr, TokenKind::Sub, |pass, node| {
            pass.report(node, format!("after {}", node.previous_sibling().unwrap()));
        })
        .on_identifiers(&["y"], |pass, node| {
            pass.report(node, format!("{:?} {:?}", node.role(), node.previous_sibling()));
        });
    let code = "package p
type T struct{ y int } // want `Names None`
func f(t T, x int) { f(T{x + -x}, x - t.y) } // want `after T` `Selector Some.Ident.t`";
    check(analyzer, code);
}

#[test]
fn a_lazy_setup_runs_only_when_a_declaration_is_analysed() {
    let (dir, fixture) = (TempDir::new().unwrap(), Fixture::from_text(CODE).unwrap());
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let lazy = named("lazy").set_up_lazily(move |blank| {
        counter.fetch_add(1, Ordering::Relaxed);
        blank.on_return_stmt(|pass, statement| _ = pass.report(statement, "late"))
    });
    let run = |analyzer: Analyzer| {
        let host = builder(&fixture, [analyzer, returns()]).cache(Cache::new(dir.path()));
        (messages(&host.one_shot().open().unwrap()).len(), calls.load(Ordering::Relaxed))
    };
    assert_eq!(run(lazy.clone().opt_in()), (1, 0));
    assert_eq!(run(lazy.clone()), (2, 1));
    assert_eq!(run(lazy), (2, 1));
}

#[test]
fn a_lazy_setup_that_goes_wrong_is_a_failure() {
    let wide = named("wide").set_up_lazily(|blank| blank.on_file(|_, _| ()));
    let broken = named("broken").set_up_lazily(|_| panic!("no patterns"));
    let found = listing(&[wide, broken], CODE);
    assert!(found.contains("broken failed: its lazy setup panicked: no patterns"), "{found}");
    assert!(found.contains("wide failed: its lazy setup adds more than"), "{found}");
}

#[test]
fn a_fingerprint_enters_the_cache_key() {
    let (dir, fixture) = (TempDir::new().unwrap(), Fixture::from_text(CODE).unwrap());
    for (word, hits) in [("a", 0), ("b", 0), ("a", 1)] {
        let host = builder(&fixture, [banning(word)]).cache(Cache::new(dir.path()));
        let host = host.one_shot().measure().open().unwrap();
        assert_eq!(messages(&host), [format!("{word} is banned")]);
        assert_eq!(host.take_statistics().cache_hits, hits);
    }
    let digest = |analyzer| Suite::new([analyzer]).unwrap().fingerprint();
    assert_eq!(digest(returns()), None);
    assert_ne!(digest(banning("a")), digest(banning("b")));
    assert_ne!(
        digest(banning("a").with_fingerprint("c")),
        digest(banning("b").with_fingerprint("c"))
    );
}

#[test]
fn a_new_suite_with_fingerprints_keeps_the_types_and_the_cache() {
    let (dir, fixture) = (TempDir::new().unwrap(), Fixture::from_text(CODE).unwrap());
    let open = |word| {
        let host = builder(&fixture, [returns(), banning(word)]).cache(Cache::new(dir.path()));
        host.measure().open().unwrap()
    };
    messages(&open("f"));
    let mut host = open("a");
    assert_eq!(messages(&host), ["a is banned", "a return"]);
    assert!(host.take_statistics().queries.contains_key("type_check"));

    host.set_analyzers(Suite::new([returns(), banning("b")]).unwrap()).unwrap();
    assert_eq!(messages(&host), ["b is banned", "a return"]);
    let queries = host.take_statistics().queries;
    assert!(queries.contains_key("analyze") && !queries.contains_key("type_check"), "{queries:?}");

    host.set_analyzers(Suite::new([returns(), banning("f")]).unwrap()).unwrap();
    assert_eq!(messages(&host), ["f is banned", "a return"]);
    assert_eq!(host.take_statistics().cache_hits, 1);

    // The cache has findings under these names and settings, but they came from other code.
    let impostor = named("returns").on_return_stmt(|pass, node| _ = pass.report(node, "other"));
    host.set_analyzers(Suite::new([impostor, banning("f")]).unwrap()).unwrap();
    assert_eq!(messages(&host), ["f is banned", "other"]);
}

#[test]
fn a_suite_keeps_its_choices_when_it_gets_more_analyzers() {
    static LIMIT: Flag<i64> = Flag::new("limit", "3", "A number.");
    let counting = named("count").with_flag(&LIMIT).opt_in().on_func_decl(|pass, func| {
        pass.report(func, pass.flag(&LIMIT).to_string());
    });
    let mut suite = Suite::new([returns(), counting]).unwrap();
    suite.disable("returns").unwrap();
    suite.enable("count").unwrap();
    suite.set_flag("count.limit", "7").unwrap();
    let fixture = Fixture::from_text(CODE).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(suite.with([banning("a")]).unwrap());
    assert_eq!(messages(&host.open().unwrap()), ["7", "a is banned"]);
    assert_eq!(suite.with([returns()]).unwrap_err(), SuiteError::DuplicateName("returns".into()));
}

#[test]
fn a_selective_run_checks_only_the_wanted_declarations() {
    let code = "package p\nfunc f() { g(); return }\nfunc g() { return 1 }\nfunc h() { g(0) }\n";
    let fixture = Fixture::from_text(code).unwrap();
    let host = builder(&fixture, [returns()]).one_shot().measure().open().unwrap();
    let has_call = |text: &[u8]| text.windows(3).any(|word| word == b"g(0" || word == b"();");
    let found = host.snapshot().findings_where(has_call).unwrap();
    let places = found.iter().map(|one| (one.range.start.line, &*one.analyzer));
    assert_eq!(Vec::from_iter(places), [(2, "returns"), (4, "typecheck")]);
    assert_eq!(host.take_statistics().queries["type_check"], 2);
}
