//! The life of a session, and messages that are wrong.

use serde_json::{Value, json};

use crate::{CLEAN, Editor, MISTAKE, module, range, uri};

fn code(response: Value) -> i64 {
    response["error"]["code"].as_i64().unwrap_or_else(|| panic!("{response}"))
}

#[test]
fn a_session_starts_and_ends_in_order() {
    let module = module(CLEAN);
    let mut editor = Editor::spawn(module.dir());
    assert_eq!(code(editor.request("shutdown", Value::Null)), -32002);
    assert_eq!(code(editor.request("initialize", json!(1))), -32602);
    let initialize = json!({ "rootUri": uri(module.dir()), "capabilities": {} });
    assert_eq!(
        editor.request("initialize", initialize.clone())["result"]["serverInfo"]["name"],
        "gosift"
    );
    assert_eq!(code(editor.request("initialize", initialize)), -32600);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(editor.request("textDocument/hover", json!({}))), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut abandoned = Editor::start(&module);
    abandoned.write(b"Content-Length: 500\r\n\r\n{");
    drop(abandoned.server.stdin.take());
    assert_eq!(abandoned.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_costs_only_itself() {
    let module = module(CLEAN);
    let mut editor = Editor::start(&module);
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], _); 7] = [
        (b"{", -32700),
        (b"", -32700),
        (b"\xFF", -32700),
        (deep.as_bytes(), -32700),
        (b"[]", -32600),
        (b"{\"id\":7}", -32600),
        (b"{\"id\":{},\"method\":\"x\"}", -32600),
    ];
    for (body, wanted) in bodies {
        editor.frame(body);
        assert_eq!(code(editor.until(|message| message["error"].is_object())), wanted);
    }
    for header in [
        "Content-Type: text/plain\r\n\r\n{}",
        "Content-Length: -1\r\n\r\n",
        "Content-Length: 99999999999999\r\n\r\n",
    ] {
        editor.write(header.as_bytes());
        assert_eq!(code(editor.until(|message| message["error"].is_object())), -32700);
    }
    assert_eq!(code(editor.request("no/such", json!({}))), -32601);
    assert_eq!(code(editor.request("textDocument/hover", json!([1]))), -32602);
    let document = json!({ "uri": editor.uri("a.go") });
    assert_eq!(
        code(editor.request(
            "textDocument/hover",
            json!({ "textDocument": document, "position": { "line": -1 } })
        )),
        -32602
    );
    assert_eq!(
        editor
            .request("textDocument/hover", json!({ "textDocument": { "uri": "untitled:1" } }))
            .get("result"),
        Some(&Value::Null)
    );
    let notifications = [
        "textDocument/didOpen",
        "textDocument/didChange",
        "textDocument/didClose",
        "textDocument/didSave",
        "workspace/didChangeWatchedFiles",
        "workspace/didChangeWorkspaceFolders",
        "$/cancelRequest",
        "$/other",
    ];
    for method in notifications {
        for params in [
            Value::Null,
            json!("x"),
            json!([]),
            json!({ "textDocument": 1 }),
            json!({ "textDocument": document, "contentChanges": [{ "text": "" }] }),
        ] {
            editor.notify(method, params);
        }
    }
    editor.open("a.go", MISTAKE);
    editor.comes_to_show(&["a.go:4 assign"]);
}

#[test]
fn positions_are_in_the_encoding_that_was_agreed() {
    let text = "package p\n\nvar _, _ = \"é😀\", one\n";
    for (offered, agreed, column) in [
        (json!(null), "utf-16", 18),
        (json!(["utf-16", "utf-8"]), "utf-8", 21),
        (json!(["utf-32"]), "utf-32", 17),
    ] {
        let module = module(text);
        let (mut editor, capabilities) = Editor::start_with(
            module.dir(),
            json!({ "capabilities": { "general": { "positionEncodings": offered } } }),
        );
        assert_eq!(capabilities["positionEncoding"], agreed);
        editor.open("a.go", text);
        assert_eq!(editor.published("a.go", 1)[0]["range"], range([2, column, 2, column + 3]));
        editor.change(
            "a.go",
            2,
            json!([{ "range": range([2, column, 2, column + 1]), "text": "bo" }]),
        );
        assert_eq!(editor.published("a.go", 2)[0]["message"], "undefined: bone");
    }
}

#[test]
fn changes_apply_in_order_and_positions_past_an_end_are_clamped() {
    let module = module(CLEAN);
    let mut editor = Editor::start(&module);
    editor.open("a.go", "package p\r\nvar _ = a\r\n");
    let changes = json!([
        { "range": range([1, 999, 1, 9999]), "text": "b" },
        { "range": range([99, 0, 99, 5]), "text": "var _ = c\r\n" },
        { "range": range([2, 9, 2, 8]), "text": "d" },
    ]);
    editor.change("a.go", 2, changes);
    let messages = |diagnostics: Value| {
        Vec::from_iter(diagnostics.as_array().unwrap().iter().map(|one| one["message"].clone()))
    };
    assert_eq!(messages(editor.published("a.go", 2)), ["undefined: ab", "undefined: d"]);
    editor.change("a.go", 3, json!([{ "text": CLEAN }]));
    assert_eq!(editor.published("a.go", 3), json!([]));
}

/// Its analysis outlasts the passing of a few messages.
fn long_module() -> String {
    String::from_iter(
        ["package p\n".to_owned()]
            .into_iter()
            .chain((0..20_000).map(|n| format!("func F{n}(x int) int {{ return x + {n} }}\n"))),
    )
}

#[test]
fn a_request_is_answered_once_though_it_is_cancelled_or_overtaken() {
    let (text, document) =
        (long_module(), |editor: &Editor| json!({ "textDocument": { "uri": editor.uri("a.go") } }));
    let module = module(&text);
    let mut editor = Editor::start(&module);
    editor.open("a.go", &text);
    let cancelled = editor.send_request("textDocument/diagnostic", document(&editor));
    editor.notify("$/cancelRequest", json!({ "id": cancelled }));
    let overtaken = editor.send_request("textDocument/diagnostic", document(&editor));
    editor.change("a.go", 2, json!([{ "text": MISTAKE }]));
    let is_response = |message: &Value| message["method"].is_null();
    let [first, second] = [(); 2].map(|()| editor.until(is_response));
    assert_eq!((first["id"].clone(), code(first)), (cancelled.into(), -32800));
    assert_eq!((second["id"].clone(), code(second)), (overtaken.into(), -32802));
    let last = editor.send_request("textDocument/diagnostic", document(&editor));
    let answer = editor.until(is_response);
    assert_eq!(
        (&answer["id"], &answer["result"]["items"][0]["code"]),
        (&last.into(), &"assign".into())
    );
}

#[test]
fn the_first_analysis_shows_its_progress() {
    let module = module(MISTAKE);
    let (mut editor, _) = Editor::start_with(
        module.dir(),
        json!({ "capabilities": { "window": { "workDoneProgress": true } } }),
    );
    let token = editor.until(|message| message["method"] == "window/workDoneProgress/create")["params"]["token"].take();
    for kind in ["begin", "end"] {
        editor.until(|message| {
            message["params"]["token"] == token && message["params"]["value"]["kind"] == kind
        });
    }
    editor.comes_to_show(&["a.go:4 assign"]);
}
