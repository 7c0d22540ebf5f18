//! Diagnostics, fixes, hover and definitions.

use serde_json::{Value, json};

use crate::{CLEAN, Editor, MISTAKE, module, range};

const LIBRARY: &str =
    "package lib\n\nimport \"fmt\"\n\nfunc Logf(f string, a ...any) { fmt.Printf(f, a...) }\n";
const USER: &str = "package p\n\nimport \"example.com/m/lib\"\n\nfunc F() { lib.Logf(\"%d\") }\n";

#[test]
fn the_edited_file_comes_first_and_its_importers_follow() {
    let module = module(&format!("{USER}-- lib/lib.go --\n{LIBRARY}"));
    let mut editor = Editor::start(&module);
    editor.open("lib/lib.go", LIBRARY);
    editor.comes_to_show(&["a.go:5 printf"]);
    editor.change("lib/lib.go", 2, json!([{ "text": LIBRARY.replace("f, a...", "\"\"") }]));
    let first = editor.until(|message| {
        message["params"]["version"] != 1 && message["method"] == "textDocument/publishDiagnostics"
    });
    assert_eq!(
        (&first["params"]["uri"], &first["params"]["version"]),
        (&editor.uri("lib/lib.go").into(), &2.into())
    );
    editor.comes_to_show(&[]);
    editor.close("lib/lib.go");
    editor.comes_to_show(&["a.go:5 printf"]);
}

#[test]
fn a_diagnostic_has_its_code_related_places_and_link_and_obeys_directives() {
    let module = module(CLEAN);
    let (mut editor, _) = Editor::start_with(
        module.dir(),
        json!({ "initializationOptions": { "only": ["SA4000"] } }),
    );
    editor
        .open("a.go", "package p\nvar A = 1\nvar A = 2\nvar B = A == A\nvar C = A == A //nolint\n");
    let found = editor.published("a.go", 1);
    assert_eq!(editor.shown(), ["a.go:3 typecheck", "a.go:4 SA4000"]);
    assert_eq!((&found[0]["severity"], &found[0]["source"]), (&1.into(), &"gosift".into()));
    assert_eq!(
        found[0]["relatedInformation"][0]["location"],
        json!({ "uri": editor.uri("a.go"), "range": range([1, 4, 1, 5]) })
    );
    assert_eq!(found[1]["codeDescription"]["href"], "https://staticcheck.dev/docs/checks/#SA4000");
}

#[test]
fn a_client_that_pulls_is_told_when_to_pull_again() {
    let module = module(&format!("{USER}-- lib/lib.go --\n{LIBRARY}"));
    let abilities = json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": { "refreshSupport": true } } });
    let (mut editor, capabilities) =
        Editor::start_with(module.dir(), json!({ "capabilities": abilities }));
    assert_eq!(capabilities["diagnosticProvider"]["interFileDependencies"], true);
    editor.comes_to_show(&["a.go:5 printf"]);
    editor.open("a.go", USER);
    assert_eq!(editor.ask("diagnostic", "a.go", json!({}))["items"][0]["code"], "printf");
    assert!(editor.shown().is_empty());
    editor.open("lib/lib.go", &LIBRARY.replace("f, a...", "\"\""));
    editor.until(|message| message["method"] == "workspace/diagnostic/refresh");
    assert_eq!(editor.ask("diagnostic", "a.go", json!({}))["items"], json!([]));
}

#[test]
fn fixes_come_singly_and_all_at_once() {
    let text = MISTAKE.replace("\treturn", "\tprint()\n\tx = x\n\treturn");
    let module = module(CLEAN);
    let abilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let (mut editor, _) = Editor::start_with(module.dir(), json!({ "capabilities": abilities }));
    editor.open("a.go", &text);
    let mut actions = |line, only: Value| {
        let found = editor.ask("codeAction", "a.go", json!({ "range": range([line, 0, line, 0]), "context": { "diagnostics": [], "only": only } }));
        let describe = |action: &Value| {
            let change = &action["edit"]["documentChanges"][0];
            assert_eq!(change["textDocument"]["version"], 1);
            (action["kind"].as_str().unwrap().to_owned(), change["edits"].clone())
        };
        Vec::from_iter(found.as_array().unwrap().iter().map(describe))
    };
    let removal = |line: u32| json!({ "range": range([line, 0, line + 1, 0]), "newText": "" });
    let (one, all) = (
        ("quickfix".to_owned(), json!([removal(3)])),
        ("source.fixAll.gosift".to_owned(), json!([removal(3), removal(5)])),
    );
    assert_eq!(actions(3, Value::Null), [one.clone(), all.clone()]);
    assert_eq!(actions(3, json!(["quickfix"])), [one]);
    assert_eq!(actions(0, json!(["source.fixAll"])), [all]);
    assert_eq!(actions(0, Value::Null), []);
}

#[test]
fn a_fix_that_would_break_an_importer_is_disabled_and_left_out_of_all() {
    let text = "package p\n\ntype T struct {\n\tA bool\n\tB int64\n\tC bool\n}\n\nfunc F(x int) {\n\tx = x\n}\n";
    let user = "-- q/q.go --\npackage q\nimport \"example.com/m\"\nvar _ = p.T{true, 1, true}\n";
    let module = module(&format!("{text}{user}"));
    let abilities = json!({ "textDocument": { "codeAction": { "disabledSupport": true } } });
    let options = json!({ "only": ["assign", "fieldalignment"] });
    let params = json!({ "capabilities": abilities, "initializationOptions": options });
    let (mut editor, _) = Editor::start_with(module.dir(), params);
    editor.open("a.go", text);
    let place = json!({ "range": range([2, 0, 2, 0]), "context": { "diagnostics": [] } });
    let actions = editor.ask("codeAction", "a.go", place);
    let reason = actions[0]["disabled"]["reason"].as_str().unwrap();
    assert!(reason.contains("q.go") && actions[0]["edit"].is_null(), "{actions}");
    assert!(actions[1]["title"].as_str().unwrap().ends_with(reason), "{actions}");
    let edits = actions[1]["edit"]["changes"].as_object().unwrap().values().next().unwrap();
    assert_eq!(*edits, json!([{ "range": range([9, 0, 10, 0]), "newText": "" }]));
}

#[test]
fn hover_has_the_type_and_facts_and_definitions_reach_dependencies() {
    let module = module(&format!("{USER}-- lib/lib.go --\n{LIBRARY}"));
    let mut editor = Editor::start(&module);
    let at = |line, character| json!({ "position": { "line": line, "character": character } });
    let hover = editor.ask("hover", "a.go", at(4, 16));
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(
        text.starts_with("func example.com/m/lib.Logf(f string, a ...any)\n// printf: "),
        "{text}"
    );
    assert_eq!(hover["range"], range([4, 15, 4, 19]));
    assert_eq!(
        editor.ask("definition", "a.go", at(4, 16)),
        json!({ "uri": editor.uri("lib/lib.go"), "range": range([4, 5, 4, 9]) })
    );
    assert!(
        editor.ask("definition", "lib/lib.go", at(4, 37))["uri"]
            .as_str()
            .unwrap()
            .ends_with("/src/fmt/print.go")
    );
    assert_eq!(editor.ask("hover", "a.go", at(1, 999)), Value::Null);
}

#[test]
fn beside_gopls_it_can_leave_errors_and_navigation_to_that() {
    let module = module(&format!("{MISTAKE}var _ = undefined\n"));
    let settings = json!({ "only": ["vet"], "typeErrors": false, "navigation": false });
    let (mut editor, capabilities) =
        Editor::start_with(module.dir(), json!({ "initializationOptions": settings }));
    assert_eq!([&capabilities["hoverProvider"], &capabilities["definitionProvider"]], [false; 2]);
    editor.comes_to_show(&["a.go:4 assign"]);
}
