//! Several targets, and files that the build leaves out.

use serde_json::json;

use super::{Editor, module};

const PLAN9: &str = "package p\n\nfunc F(x int) int {\n\tx = x\n\treturn shared(x)\n}\n";

fn ported() -> gosift::testing::Fixture {
    let shared = "package p\n\nfunc shared(x int) int { return x }\n";
    module(&format!("-- a.go --\n{shared}-- a_plan9.go --\n{PLAN9}"))
}

#[test]
fn the_setting_covers_the_files_of_all_targets() {
    let module = ported();
    let options = json!({ "only": ["vet", "U1000"], "targets": ["linux/amd64", "plan9/amd64"] });
    let (mut editor, _) =
        Editor::start_with(module.dir(), json!({ "initializationOptions": options }));
    editor.comes_to_show(&["a_plan9.go:4 assign"]);
    editor.open("a_plan9.go", PLAN9);
    let message = editor.published("a_plan9.go", 1)[0]["message"].take();
    assert!(message.as_str().unwrap().ends_with(" [plan9/amd64]"), "{message}");
    let position = json!({ "position": { "line": 4, "character": 9 } });
    assert!(editor.ask("definition", "a_plan9.go", position).to_string().contains("/a.go"));

    editor.change("a_plan9.go", 2, json!([{ "text": "package p\n" }]));
    editor.comes_to_show(&["a.go:3 U1000"]);
}

#[test]
fn an_open_file_that_the_build_leaves_out_is_checked_with_its_package() {
    let module = ported();
    let mut editor = Editor::start(&module);
    editor.open("a_plan9.go", PLAN9);
    editor.comes_to_show(&["a_plan9.go:4 assign"]);
    let shown = &editor.diagnostics[&editor.uri("a_plan9.go")]["diagnostics"][0]["message"];
    assert!(shown.as_str().unwrap().contains(" [plan9/"), "{shown}");
    editor.close("a_plan9.go");
    editor.comes_to_show(&[]);
}
