//! How much work `printf` causes: in dependencies, and after an edit.

use gosift_engine::testing::Fixture;
use gosift_engine::{Host, Suite};

const LOGS: &str = r#"package p

import "fmt"

type Logger interface{ Logf(string, ...any) }

type console struct{}

func (console) Logf(format string, args ...any) { fmt.Printf(format, args...) }

var debugf = func(format string, args ...any) { fmt.Printf(format, args...) }

func open() Logger { return console{} }

func unrelated() int { return 1 }
"#;

const CALLERS: &str = r#"package p

import "fmt"

func direct() { fmt.Printf("%d") }

func throughInterface(logger Logger) { logger.Logf("%d") }

func throughVariable() { debugf("%d") }
"#;

fn open(fixture: &Fixture) -> Host {
    let suite = Suite::new([gosift_passes::printf::analyzer()]).unwrap();
    Host::builder(fixture.loader()).analyzers(suite).trace_queries().open().unwrap()
}

/// The number of findings, and the subjects for which `query` ran to get them.
fn run(host: &mut Host, query: &str) -> (usize, Vec<String>) {
    let count = host.snapshot().findings().unwrap().len();
    let executed = host.take_executed_queries().into_iter().filter(|it| it.name == query);
    let mut subjects = Vec::from_iter(executed.map(|it| it.subject));
    subjects.sort();
    (count, subjects)
}

#[test]
fn an_edit_reaches_only_the_callers_whose_wrapper_changed() {
    let fixture = Fixture::from_text(&format!("{CALLERS}-- logs.go --\n{LOGS}")).unwrap();
    let (mut host, path) = (open(&fixture), fixture.dir().join("logs.go"));
    assert_eq!(run(&mut host, "analyze_with_facts").0, 3);

    let text = LOGS.replace("return 1", "return 2");
    host.set_file(&path, text.as_bytes()).unwrap();
    assert_eq!(run(&mut host, "analyze_with_facts"), (3, vec![]));

    host.set_file(&path, text.replace("return console{}", "return nil").as_bytes()).unwrap();
    let caller = "example.com/m.throughInterface: printf".to_owned();
    assert_eq!(run(&mut host, "analyze_with_facts"), (2, vec![caller]));
}

#[test]
fn known_functions_cost_no_body_of_a_dependency() {
    let fixture = Fixture::from_text(
        r#"package p

import (
	"fmt"
	"log"
	"net/http"
	"testing"
)

func serve(tb testing.TB, w http.ResponseWriter, server *http.Server) {
	fmt.Fprintf(w, "%d")
	log.Printf("%d")
	server.ErrorLog.Printf("%d")
	tb.Fatalf("%d")
}
"#,
    )
    .unwrap();
    let own = vec!["example.com/m.serve".to_owned()];
    assert_eq!(run(&mut open(&fixture), "type_check"), (4, own));
}
