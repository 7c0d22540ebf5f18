//! Initialization options, and the settings that come later.

use serde_json::{Value, json};

use crate::{Editor, MISTAKE, module};

fn set(editor: &mut Editor, pulls: bool, section: Value) {
    editor.settings = section;
    let pushed = (!pulls).then(|| json!({ "gosift": editor.settings }));
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": pushed }));
}

fn alert(editor: &mut Editor) -> String {
    let alert = editor.until(|message| message["method"] == "window/showMessage");
    alert["params"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn later_settings_go_on_top_of_the_options_and_an_empty_section_takes_them_back() {
    for pulls in [false, true] {
        let module = module(&format!("{MISTAKE}var _ = undefined\n"));
        let options = json!({ "only": ["SA4018"] });
        let abilities = json!({ "workspace": { "configuration": pulls } });
        let (mut editor, _) = Editor::start_with(
            module.dir(),
            json!({ "capabilities": abilities, "initializationOptions": options }),
        );
        editor.comes_to_show(&["a.go:4 SA4018", "a.go:7 typecheck"]);
        set(&mut editor, pulls, json!({ "typeErrors": false }));
        editor.comes_to_show(&["a.go:4 SA4018"]);
        set(&mut editor, pulls, json!({}));
        editor.comes_to_show(&["a.go:4 SA4018", "a.go:7 typecheck"]);
    }
}

#[test]
fn the_settings_of_another_server_change_nothing() {
    let module = module(MISTAKE);
    let mut editor = Editor::start(&module);
    set(&mut editor, false, json!({ "only": ["SA4018"] }));
    for others in [json!({ "gopls": { "staticcheck": true } }), Value::Null] {
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": others }));
    }
    assert_eq!(editor.ask("diagnostic", "a.go", json!({}))["items"][0]["code"], "SA4018");
}

#[test]
fn a_bad_value_or_name_costs_only_itself() {
    let module = module(&format!(
        "{MISTAKE}var _ = F(1)\nvar _ = undefined\n-- gosift.toml --\nflags.findcall.name = \"F\"\n"
    ));
    let mut editor = Editor::start(&module);
    editor.comes_to_show(&["a.go:4 assign", "a.go:8 typecheck"]);
    let loose = json!({ "only": "findcall", "tags": null, "flags": { "shadow.strict": true }, "env": { "CGO_ENABLED": 0 }, "threads": "two" });
    set(&mut editor, false, loose);
    assert!(alert(&mut editor).contains("threads: expected a positive integer"));
    editor.comes_to_show(&["a.go:7 findcall", "a.go:8 typecheck"]);

    set(&mut editor, false, json!({ "only": ["asign", "findcall"], "typeErrors": false }));
    assert!(alert(&mut editor).contains("did you mean \"assign\"?"));
    editor.comes_to_show(&["a.go:7 findcall"]);
}

#[test]
fn a_baseline_that_was_missing_is_used_once_it_is_there() {
    let module = module(&format!("{MISTAKE}-- gosift.toml --\nbaseline = \"ci/known.txt\"\n"));
    let mut editor = Editor::start(&module);
    assert!(alert(&mut editor).contains("known.txt"));
    editor.comes_to_show(&["a.go:4 assign"]);
    let entry = json!({ "file": "../a.go", "analyzer": "assign", "code": "x = x", "count": 1 });
    std::fs::create_dir(module.dir().join("ci")).unwrap();
    let baseline = json!({ "version": 1, "findings": [entry] });
    std::fs::write(module.dir().join("ci/known.txt"), baseline.to_string()).unwrap();
    editor.comes_to_show(&[]);
    assert_eq!(editor.ask("diagnostic", "a.go", json!({}))["items"], json!([]));
}
