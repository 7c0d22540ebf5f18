//! References, implementations and the call hierarchy.

use serde_json::{Value, json};

use crate::{Editor, module, range};

const LIB: &str = "package p\n\ntype I interface{ M() }\n\nfunc Call(i I) { i.M() }\n";
const USER: &str = "package p\n\ntype T int\n\nfunc (T) M() { Call(nil) }\n";

fn at(line: u32, character: u32) -> Value {
    json!({ "position": { "line": line, "character": character }, "context": { "includeDeclaration": false } })
}

#[test]
fn references_and_implementations_follow_edits() {
    let module = module(&format!("{LIB}-- b.go --\n{USER}"));
    let mut editor = Editor::start(&module);
    let in_b =
        |editor: &Editor, place| json!([{ "uri": editor.uri("b.go"), "range": range(place) }]);
    assert_eq!(editor.ask("references", "a.go", at(4, 5)), in_b(&editor, [4, 15, 4, 19]));
    assert_eq!(editor.ask("implementation", "a.go", at(2, 5)), in_b(&editor, [2, 5, 2, 6]));

    editor.open("b.go", &USER.replace("M() { Call(nil) }", "N() {}"));
    assert_eq!(editor.ask("references", "a.go", at(4, 5)), json!([]));
    assert_eq!(editor.ask("implementation", "a.go", at(2, 5)), json!([]));
}

#[test]
fn the_call_hierarchy_goes_through_interfaces() {
    let module = module(&format!("{LIB}-- b.go --\n{USER}"));
    let mut editor = Editor::start(&module);
    let item = editor.ask("prepareCallHierarchy", "b.go", at(4, 9))[0].take();
    assert_eq!((&item["name"], &item["detail"]), (&json!("M"), &json!("(example.com/m.T).M")));
    for (method, key, site) in
        [("incomingCalls", "from", [4, 19, 4, 20]), ("outgoingCalls", "to", [4, 15, 4, 19])]
    {
        let calls = editor.request(&format!("callHierarchy/{method}"), json!({ "item": item }));
        assert_eq!(calls["result"][0][key]["name"], "Call");
        assert_eq!(calls["result"][0]["fromRanges"], json!([range(site)]));
    }
    assert_eq!(editor.ask("prepareCallHierarchy", "b.go", at(2, 5)), Value::Null);
}
