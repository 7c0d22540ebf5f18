//! Document symbols, folding and selection ranges.

use serde_json::{Value, json};

use crate::{CLEAN, Editor, module, range};

const TEXT: &str = r#"// Package p
// is small.
package p

import (
	"io"
)

const (
	A, _ = 1, 2 // after
	B    = `one
two
`
)

type T struct {
	io.Reader
	x, y struct{ deep int }
}

type I interface{ M(int) error }

func (t *T) Get(key string) int {
	switch key {
	case "é":
		return len(key) + 1
	default:
		print(
			key,
		)
	}
	return 0
}
"#;

fn open(text: &str, nests: bool) -> (gosift::testing::Fixture, Editor) {
    let module = module(CLEAN);
    let abilities = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": nests } } });
    let (mut editor, offered) =
        Editor::start_with(module.dir(), json!({ "capabilities": abilities }));
    for provider in ["documentSymbolProvider", "foldingRangeProvider", "selectionRangeProvider"] {
        assert_eq!(offered[provider], true);
    }
    editor.open("a.go", text);
    (module, editor)
}

fn outline(symbols: &Value, indent: &str) -> String {
    let line = |one: &Value| {
        let (name, detail) = (one["name"].as_str().unwrap(), one["detail"].as_str().unwrap_or("-"));
        format!(
            "{indent}{name} {} {detail}\n{}",
            one["kind"],
            outline(&one["children"], &format!("{indent}  "))
        )
    };
    symbols.as_array().into_iter().flatten().map(line).collect()
}

fn chain(selection: &Value) -> Vec<&Value> {
    std::iter::successors(Some(selection), |one| one.get("parent"))
        .map(|one| &one["range"])
        .collect()
}

#[test]
fn symbols_are_nested_or_flat_and_follow_edits() {
    let (_module, mut editor) = open(TEXT, true);
    let symbols = editor.ask("documentSymbol", "a.go", json!({}));
    expect_test::expect![[r#"
        A 14 -
        B 14 -
        T 23 -
          io.Reader 8 -
          x 8 -
            deep 8 int
          y 8 -
        I 11 -
          M 6 (int) error
        (*T).Get 6 (key string) int
    "#]]
    .assert_eq(&outline(&symbols, ""));
    assert_eq!(
        [&symbols[2]["range"], &symbols[2]["selectionRange"]],
        [&range([15, 0, 18, 1]), &range([15, 5, 15, 6])]
    );
    editor.change("a.go", 2, json!([{ "text": "package p\nfunc Half(\nfunc\ntype\nvar V int\n" }]));
    let symbols = editor.ask("documentSymbol", "a.go", json!({}));
    assert_eq!(
        Vec::from_iter(symbols.as_array().unwrap().iter().map(|one| &one["name"])),
        ["Half", "V"]
    );

    let (_module, mut editor) = open(TEXT, false);
    let deep = editor.ask("documentSymbol", "a.go", json!({}))[5].take();
    assert_eq!(
        [&deep["name"], &deep["containerName"], &deep["location"]["uri"]],
        ["deep", "x", &editor.uri("a.go")]
    );
}

#[test]
fn brackets_clauses_comments_and_raw_strings_fold() {
    for text in [TEXT, &TEXT.replace('\n', "\r\n")] {
        let (_module, mut editor) = open(text, true);
        let folds = editor.ask("foldingRange", "a.go", json!({}));
        let show = |one: &Value| {
            format!("{}-{}{}", one["startLine"], one["endLine"], one["kind"].as_str().unwrap_or(""))
        };
        assert_eq!(
            Vec::from_iter(folds.as_array().unwrap().iter().map(show)).join(" "),
            "0-1comment 4-5imports 8-12 10-11 15-17 22-31 23-29 24-25 26-29 27-28"
        );
    }
}

#[test]
fn a_selection_grows_from_the_word_to_the_file() {
    let (_module, mut editor) = open(TEXT, true);
    let at = |line, character| json!({ "line": line, "character": character });
    let found =
        editor.ask("selectionRange", "a.go", json!({ "positions": [at(25, 16), at(999, 0)] }));
    let wanted = [
        [25, 13, 25, 16],
        [25, 9, 25, 17],
        [25, 9, 25, 21],
        [25, 2, 25, 21],
        [24, 1, 25, 21],
        [23, 1, 30, 2],
        [22, 32, 32, 1],
        [22, 0, 32, 1],
        [0, 0, 33, 0],
    ];
    assert_eq!(chain(&found[0]), Vec::from_iter(&wanted.map(range)));
    assert_eq!(chain(&found[1]), [&range([0, 0, 33, 0])]);

    editor.change(
        "a.go",
        2,
        json!([{ "text": format!("package p\nvar _ = 1{}\n", " + 1".repeat(10_000)) }]),
    );
    let found = editor.ask("selectionRange", "a.go", json!({ "positions": [at(1, 8)] }));
    assert_eq!(chain(&found[0]).len(), 64);
}
