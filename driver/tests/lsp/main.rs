//! The language server, over its real pipes.

mod features;
mod golangci;
mod navigation;
mod once;
mod protocol;
mod rules;
mod settings;
mod structure;
mod targets;
mod workspaces;

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use gosift::testing::Fixture;
use serde_json::{Value, json};

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

const CLEAN: &str = "package p\n\nfunc F(x int) int {\n\treturn x\n}\n";
const MISTAKE: &str = "package p\n\nfunc F(x int) int {\n\tx = x\n\treturn x\n}\n";

struct Editor {
    dir: PathBuf,
    server: Child,
    inbox: Receiver<Value>,
    last_id: u64,
    /// The latest that were published for each URI.
    diagnostics: BTreeMap<String, Value>,
    /// The answer to `workspace/configuration`.
    settings: Value,
    progress_reports: usize,
}

fn module(text: &str) -> Fixture {
    Fixture::from_text(text).unwrap()
}

fn uri(path: &Path) -> String {
    format!("file://{}", path.to_str().unwrap().replace(' ', "%20").replace('@', "%40"))
}

fn range([line, character, end_line, end_character]: [u32; 4]) -> Value {
    json!({ "start": { "line": line, "character": character }, "end": { "line": end_line, "character": end_character } })
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    serde_json::from_reader(
        input.take(header.trim().strip_prefix("Content-Length: ")?.parse().ok()?),
    )
    .ok()
}

impl Editor {
    fn spawn(dir: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gosift"));
        command.arg("lsp").env("GOSIFT_CACHE", "off").env_remove("GOFLAGS");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message))
        });
        Self {
            dir: dir.to_owned(),
            server,
            inbox,
            last_id: 0,
            diagnostics: BTreeMap::new(),
            settings: Value::Null,
            progress_reports: 0,
        }
    }

    /// With the server's capabilities. `params` adds to or replaces the usual ones.
    fn start_with(dir: &Path, params: Value) -> (Self, Value) {
        let mut editor = Self::spawn(dir);
        let mut all = json!({ "rootUri": uri(dir), "capabilities": {}, "initializationOptions": { "only": ["vet"] } });
        all.as_object_mut().unwrap().extend(params.as_object().unwrap().clone());
        let capabilities = editor.request("initialize", all)["result"]["capabilities"].take();
        editor.notify("initialized", json!({}));
        (editor, capabilities)
    }

    fn start(module: &Fixture) -> Self {
        Self::start_with(module.dir(), json!({})).0
    }

    fn uri(&self, file: &str) -> String {
        uri(&self.dir.join(file))
    }

    fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    fn frame(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.frame(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.frame(
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
        self.last_id
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.until(|message| message["id"] == id && message["method"].is_null())
    }

    fn ask(&mut self, method: &str, file: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(file) });
        self.request(&format!("textDocument/{method}"), params)["result"].take()
    }

    #[track_caller]
    fn until(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            let Ok(message) = self.inbox.recv_timeout(PATIENCE) else {
                panic!("the server is silent; it has said {:?}", self.shown())
            };
            if message["method"] == "textDocument/publishDiagnostics" {
                self.diagnostics.insert(
                    message["params"]["uri"].as_str().unwrap().to_owned(),
                    message["params"].clone(),
                );
            } else if message["method"].is_string() && !message["id"].is_null() {
                self.frame(
                    json!({ "jsonrpc": "2.0", "id": message["id"], "result": [self.settings] })
                        .to_string()
                        .as_bytes(),
                );
            }
            self.progress_reports += usize::from(message["method"] == "$/progress");
            if is_it(&message) {
                return message;
            }
        }
    }

    /// `file:line code` for all that the editor would show.
    fn shown(&self) -> Vec<String> {
        let all = self.diagnostics.iter().flat_map(|(uri, params)| {
            params["diagnostics"].as_array().unwrap().iter().map(move |one| (uri, one))
        });
        let line = |one: &Value| one["range"]["start"]["line"].as_u64().unwrap() + 1;
        all.map(|(uri, one)| {
            format!(
                "{}:{} {}",
                uri.rsplit('/').next().unwrap(),
                line(one),
                one["code"].as_str().unwrap()
            )
        })
        .collect()
    }

    #[track_caller]
    fn comes_to_show(&mut self, wanted: &[&str]) {
        while self.shown() != wanted {
            self.until(|_| true);
        }
    }

    fn open(&mut self, file: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(file), "languageId": "go", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn change(&mut self, file: &str, version: u32, changes: Value) {
        let document = json!({ "uri": self.uri(file), "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    fn close(&mut self, file: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(file) } }));
    }

    /// The diagnostics of this version of a file.
    fn published(&mut self, file: &str, version: u32) -> Value {
        let uri = self.uri(file);
        self.until(|message| {
            message["params"]["uri"] == uri && message["params"]["version"] == version
        })["params"]["diagnostics"]
            .take()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
