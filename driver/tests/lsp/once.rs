//! The editor shows each finding exactly once, whatever is opened and closed.

use serde_json::{Value, json};

use crate::{CLEAN, Editor, MISTAKE, module, uri};

/// The URIs that have pushed findings.
fn shown_files(editor: &Editor) -> Vec<String> {
    let shown = editor.diagnostics.iter().filter(|(_, params)| params["diagnostics"] != json!([]));
    shown.map(|(uri, _)| uri.clone()).collect()
}

#[cfg(unix)]
#[test]
fn a_file_may_be_opened_on_either_side_of_a_link() {
    let (module, elsewhere) = (module(MISTAKE), tempfile::tempdir().unwrap());
    let (real, link) = (module.dir(), &*elsewhere.path().join("link"));
    std::os::unix::fs::symlink(real, link).unwrap();
    for (folder, other) in [(link, real), (real, link)] {
        let folders = json!([{ "uri": uri(folder) }, { "uri": uri(other) }]);
        for params in [json!({}), json!({ "workspaceFolders": folders })] {
            let (mut editor, _) = Editor::start_with(folder, params);
            editor.comes_to_show(&["a.go:4 assign"]);
            let file = other.join("a.go");
            editor.open(file.to_str().unwrap(), &format!("\n{MISTAKE}"));
            editor.published(file.to_str().unwrap(), 1);
            assert_eq!(editor.shown(), ["a.go:5 assign"]);
            assert_eq!(shown_files(&editor), [uri(&file)]);
            editor.close(file.to_str().unwrap());
            editor.comes_to_show(&["a.go:4 assign"]);
            assert_eq!(shown_files(&editor), [uri(&folder.join("a.go"))]);
        }
    }
}

#[test]
fn an_open_file_is_pushed_until_it_is_pulled_and_again_once_it_is_closed() {
    let module = module(MISTAKE);
    let abilities = json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": { "refreshSupport": true } } });
    let (mut editor, capabilities) =
        Editor::start_with(module.dir(), json!({ "capabilities": abilities }));
    // So that Helix files pulled and pushed findings under one key.
    assert_eq!(capabilities["diagnosticProvider"]["identifier"], Value::Null);
    editor.comes_to_show(&["a.go:4 assign"]);

    // VS Code opens a file without a tab, and never pulls it.
    editor.open("a.go", MISTAKE);
    assert_eq!(editor.published("a.go", 1)[0]["code"], "assign");

    for (version, text) in [(2, format!("\n{MISTAKE}")), (3, format!("\n\n{MISTAKE}"))] {
        editor.change("a.go", version, json!([{ "text": text }]));
        assert_eq!(editor.ask("diagnostic", "a.go", json!({}))["items"][0]["code"], "assign");
        assert_eq!(editor.shown(), [""; 0]);
    }
    editor.close("a.go");
    editor.comes_to_show(&["a.go:4 assign"]);
}

#[test]
fn what_was_pulled_is_replaced_on_closing_even_by_nothing() {
    let module = module(CLEAN);
    let abilities = json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": { "refreshSupport": true } } });
    let (mut editor, _) = Editor::start_with(module.dir(), json!({ "capabilities": abilities }));
    editor.open("a.go", MISTAKE);
    let pulled = editor.ask("diagnostic", "a.go", json!({}))["items"].take();
    // Helix keeps them.
    editor.diagnostics.insert(editor.uri("a.go"), json!({ "diagnostics": pulled }));
    assert_eq!(editor.shown(), ["a.go:4 assign"]);
    editor.close("a.go");
    editor.comes_to_show(&[]);
}

#[test]
fn a_folder_that_goes_leaves_the_findings_that_another_has_too() {
    let module = module(&format!("{CLEAN}-- sub/b.go --\n{MISTAKE}"));
    let mut editor = Editor::start(&module);
    editor.comes_to_show(&["b.go:4 assign"]);
    let inner = json!([{ "uri": editor.uri("sub") }]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": inner } }));
    editor.until(|message| message["method"] == "textDocument/publishDiagnostics");
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "removed": inner } }));
    editor.ask("hover", "a.go", json!({ "position": { "line": 0, "character": 0 } }));
    editor.comes_to_show(&["b.go:4 assign"]);
}
