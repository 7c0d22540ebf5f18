//! Rule files, in a running editor.

use std::fs;

use gosift::testing::Fixture;
use serde_json::json;

use crate::{Editor, module};

const CODE: &str = "package p\n\nvar _ = len(\"\")\nvar _ = cap([]int{})\n";

fn rule(pattern: &str) -> String {
    format!("[[rule]]\nname = 'my-rule'\nmatch = '{pattern}'\nmessage = 'no'\n")
}

/// In one step, since the server might read a file that is still empty, and has no rules.
fn save(module: &Fixture, rules: &str) {
    let draft = module.dir().join("draft");
    fs::write(&draft, rules).unwrap();
    fs::rename(draft, module.dir().join("r.toml")).unwrap();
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

    save(&module, &rule("cap($_)"));
    while editor.shown() != ["a.go:4 my-rule"] {
        // A new host would have taken the old findings back first.
        assert!(!editor.shown().is_empty());
        editor.until(|_| true);
    }

    save(&module, &rule("time.Nwo()"));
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
    save(&module, &rule("len($_)"));
    editor.comes_to_show(&["a.go:3 my-rule"]);
}

#[test]
fn a_tainted_path_is_related_information_and_follows_a_saved_rule() {
    let code = "package p\nimport \"os\"\nfunc f() {\n\ts := os.Getenv(\"A\")\n\tos.Remove(s)\n\tos.Chdir(s)\n}\n";
    let rule = |sink| {
        format!(
            "[[rule]]\nname = 'my-rule'\nsources = 'os.Getenv'\nsinks = '{sink}'\nmessage = 'no'\n"
        )
    };
    let settings = "-- gosift.toml --\nrules = ['r.toml']\nonly = ['rules']\n-- r.toml --\n";
    let module = module(&format!("{code}{settings}{}", rule("os.Remove")));
    let (mut editor, _) = Editor::start_with(module.dir(), json!({ "initializationOptions": {} }));
    editor.open("a.go", code);
    editor.comes_to_show(&["a.go:5 my-rule"]);

    save(&module, &rule("os.Chdir"));
    editor.comes_to_show(&["a.go:6 my-rule"]);
    let answer = editor.ask("diagnostic", "a.go", json!({}));
    let steps = answer["items"][0]["relatedInformation"].as_array().unwrap();
    let messages = Vec::from_iter(steps.iter().map(|step| &step["message"]));
    assert_eq!(messages, ["it comes from os.Getenv", "it reaches os.Chdir"]);
}
