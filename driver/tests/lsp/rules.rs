//! Rule files, in a running editor.

use std::fs;

use serde_json::json;

use crate::{Editor, module};

const CODE: &str = "package p\n\nvar _ = len(\"\")\nvar _ = cap([]int{})\n";

fn rule(pattern: &str) -> String {
    format!("[[rule]]\nname = 'my-rule'\nmatch = '{pattern}'\nmessage = 'no'\n")
}

fn alert(editor: &mut Editor) -> String {
    let alert = editor.until(|message| message["method"] == "window/showMessage");
    alert["params"]["message"].as_str().unwrap().to_owned()
}

fn project(pattern: &str) -> String {
    format!("{CODE}-- gosift.toml --\nrules = ['r.toml']\n-- r.toml --\n{}", rule(pattern))
}

#[test]
fn a_saved_rule_changes_the_findings_in_place_and_a_broken_one_keeps_the_old() {
    let module = module(&project("len($_)"));
    let (mut editor, _) = Editor::start_with(module.dir(), json!({ "initializationOptions": {} }));
    editor.open("a.go", CODE);
    editor.comes_to_show(&["a.go:3 my-rule"]);

    fs::write(module.dir().join("r.toml"), rule("cap($_)")).unwrap();
    while editor.shown() != ["a.go:4 my-rule"] {
        // A new host would have taken the old findings back first.
        assert!(!editor.shown().is_empty());
        editor.until(|_| true);
    }

    fs::write(module.dir().join("r.toml"), rule("time.Nwo()")).unwrap();
    assert!(alert(&mut editor).contains("r.toml:3: match: time has no Nwo"));
    assert_eq!(
        editor.ask("diagnostic", "a.go", json!({}))["items"][0]["range"]["start"]["line"],
        3
    );
}

#[test]
fn a_rule_file_that_is_broken_at_the_start_is_loaded_once_it_is_mended() {
    let module = module(&project("len("));
    let (mut editor, _) = Editor::start_with(module.dir(), json!({ "initializationOptions": {} }));
    assert!(alert(&mut editor).contains("r.toml:3: match: "));
    fs::write(module.dir().join("r.toml"), rule("len($_)")).unwrap();
    editor.comes_to_show(&["a.go:3 my-rule"]);
}
