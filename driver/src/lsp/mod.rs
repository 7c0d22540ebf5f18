//! `gosift lsp`: a language server on stdio.
//!
//! The main thread takes messages and changes the hosts. All analysis happens on other threads,
//! on snapshots, where the next change cancels it.

mod positions;
mod projects;
mod publisher;
mod requests;
mod settings;
mod sync;
mod view;
mod wire;

use std::collections::BTreeSet;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};

use gosift_engine::Suite;
use serde_json::{Value, json};

use crate::command::Program;
use crate::uri;
use crate::watcher::{Batch, EXTENSIONS, MANIFESTS, Watcher};
use projects::{Context, Served};
use settings::{Abilities, Settings};
use view::View;
use wire::{Failure, Message};

enum Event {
    Message(Message),
    Answered(Value, Result<Value, Failure>),
    Disk(Batch),
    EndOfInput,
}

#[derive(PartialEq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

struct Server<'a> {
    context: Context<'a>,
    stage: Stage,
    /// Nothing is loaded until the client says so.
    is_initialized: bool,
    events: mpsc::Sender<Event>,
    folders: Vec<PathBuf>,
    served: Vec<Served>,
    /// The folders and files that could not be loaded, and are not tried again until the disk changes.
    failed: BTreeSet<PathBuf>,
    /// The requests that are being worked on.
    in_flight: Vec<Value>,
    settings_request: Option<Value>,
    /// For a client that does not watch files.
    watcher: Option<Watcher>,
}

pub(crate) fn run(program: &Program, suite: Suite) -> ExitCode {
    let (events, inbox) = mpsc::channel();
    let reader = events.clone();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while wire::read(&mut input)
            .is_some_and(|message| reader.send(Event::Message(message)).is_ok())
        {}
        reader.send(Event::EndOfInput)
    });
    let (client, abilities, settings, documents) = Default::default();
    let mut server = Server {
        context: Context { program, suite, client, abilities, settings, documents },
        stage: Stage::New,
        is_initialized: false,
        events,
        folders: Vec::new(),
        served: Vec::new(),
        failed: BTreeSet::new(),
        in_flight: Vec::new(),
        settings_request: None,
        watcher: None,
    };
    while let Ok(first) = inbox.recv() {
        // Edits that have piled up are analysed as one.
        if !([first].into_iter().chain(inbox.try_iter())).all(|event| server.take(event)) {
            break;
        }
        server.catch_up();
        server.start_rounds();
    }
    server.close_all(false);
    if server.stage == Stage::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Does `work` on a new thread, and tells `failed` if that cannot start or panics.
fn spawn(work: impl FnOnce() + Send + 'static, failed: impl Fn(&str) + Clone + Send + 'static) {
    let on_thread = failed.clone();
    let guarded = move || {
        catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|_| on_thread("internal error; set GOSIFT_BACKTRACE=1 to see it"))
    };
    if let Err(error) = std::thread::Builder::new().stack_size(16 << 20).spawn(guarded) {
        failed(&format!("cannot start a thread: {error}"));
    }
}

fn path_at(uri: &Value) -> Result<Option<PathBuf>, Failure> {
    uri.as_str()
        .map(uri::to_path)
        .ok_or_else(|| Failure::new(wire::INVALID_PARAMS, "a uri is missing"))
}

impl Server<'_> {
    /// Says whether to go on.
    fn take(&mut self, event: Event) -> bool {
        let client = Arc::clone(&self.context.client);
        match event {
            Event::EndOfInput => return false,
            Event::Message(Message::Notification { method, .. }) if method == "exit" => {
                return false;
            }
            Event::Message(Message::Malformed { id, failure }) => client.respond(&id, Err(failure)),
            Event::Message(Message::Request { id, method, params }) => {
                if let Some(outcome) = self.request(&id, &method, params).transpose() {
                    client.respond(&id, outcome);
                }
            }
            Event::Answered(id, outcome) => self.finish(&id, outcome),
            _ if self.stage != Stage::Running => {}
            Event::Message(Message::Notification { method, params }) => {
                if let Err(failure) = self.notification(&method, params) {
                    client.log(format_args!("{method}: {}", failure.message));
                }
            }
            Event::Message(Message::Response { id, result }) => {
                if self.settings_request.take_if(|asked| *asked == id).is_some() {
                    self.configure(&result[0]);
                }
            }
            Event::Disk(batch) => self.disk_changed(batch),
        }
        true
    }

    fn finish(&mut self, id: &Value, outcome: Result<Value, Failure>) {
        if let Some(at) = self.in_flight.iter().position(|own| own == id) {
            self.context.client.respond(&self.in_flight.remove(at), outcome);
        }
    }

    /// `None` if the answer comes later.
    fn request(
        &mut self,
        id: &Value,
        method: &str,
        params: Value,
    ) -> Result<Option<Value>, Failure> {
        match (&self.stage, method) {
            (Stage::New, "initialize") => return self.initialize(&params).map(Some),
            (Stage::New, _) => {
                return Err(Failure::new(wire::NOT_INITIALIZED, "initialize comes first"));
            }
            (Stage::ShutDown, _) | (_, "initialize") => {
                return Err(Failure::new(wire::INVALID_REQUEST, "it is too late for that"));
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.close_all(false);
                return Ok(Some(Value::Null));
            }
            _ => {}
        }
        let (handle, nothing) = requests::handler(method).ok_or_else(|| {
            Failure::new(wire::METHOD_NOT_FOUND, format_args!("there is no {method}"))
        })?;
        let is_navigation = matches!(method, "textDocument/hover" | "textDocument/definition");
        let path = path_at(&params["textDocument"]["uri"])?
            .filter(|_| !is_navigation || self.context.settings.navigates());
        self.catch_up();
        let served = path.as_ref().and_then(|path| {
            Some(&self.served[self.owner(path)?]).filter(|one| one.is_current(path))
        });
        let Some((served, path)) = served.zip(path) else { return Ok(Some(nothing)) };
        let (state, events, id) = (served.state(&self.context), self.events.clone(), id.clone());
        self.in_flight.push(id.clone());
        let answer = move |outcome| _ = events.send(Event::Answered(id.clone(), outcome));
        let fail = answer.clone();
        spawn(
            move || answer(handle(&View::new(state), &path, &params)),
            move |why| fail(Err(Failure::new(wire::INTERNAL_ERROR, why))),
        );
        Ok(None)
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, Failure> {
        if !params.is_object() {
            return Err(Failure::new(wire::INVALID_PARAMS, "the parameters must be an object"));
        }
        let (abilities, encoding) = Abilities::from(&params["capabilities"]);
        let folders = params["workspaceFolders"]
            .as_array()
            .map(|all| all.iter().map(|folder| &folder["uri"]).collect());
        let folders: Vec<_> =
            folders.filter(|all: &Vec<_>| !all.is_empty()).unwrap_or(vec![&params["rootUri"]]);
        self.folders = folders.into_iter().filter_map(|uri| uri::to_path(uri.as_str()?)).collect();
        (self.context.abilities, self.stage) = (abilities, Stage::Running);
        self.configure(&params["initializationOptions"]);
        let navigates = self.context.settings.navigates();
        let mut capabilities = json!({
            "positionEncoding": encoding,
            "textDocumentSync": { "openClose": true, "change": 2, "save": { "includeText": false } },
            "hoverProvider": navigates,
            "definitionProvider": navigates,
            "codeActionProvider": { "codeActionKinds": [requests::QUICK_FIX, requests::FIX_ALL] },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        if abilities.pulls {
            capabilities["diagnosticProvider"] = json!({ "identifier": "gosift", "interFileDependencies": true, "workspaceDiagnostics": false });
        }
        Ok(
            json!({ "capabilities": capabilities, "serverInfo": { "name": self.context.program.name, "version": env!("CARGO_PKG_VERSION") } }),
        )
    }

    fn notification(&mut self, method: &str, params: Value) -> Result<(), Failure> {
        match method {
            "initialized" => self.initialized(),
            "$/cancelRequest" => {
                self.finish(&params["id"], Err(Failure::new(wire::REQUEST_CANCELLED, "cancelled")))
            }
            "textDocument/didOpen" => self.open(params)?,
            "textDocument/didChange" => self.edit(params)?,
            "textDocument/didClose" => self.close(&params)?,
            "textDocument/didSave" => {
                let paths = path_at(&params["textDocument"]["uri"])?
                    .into_iter()
                    .filter(|path| !projects::is_go(path));
                self.disk_changed(Batch { paths: paths.collect(), is_sweeping: false });
            }
            "workspace/didChangeWatchedFiles" => {
                let changes = params["changes"].as_array().into_iter().flatten();
                let paths = changes.filter_map(|change| uri::to_path(change["uri"].as_str()?));
                self.disk_changed(Batch { paths: paths.collect(), is_sweeping: false });
            }
            "workspace/didChangeWorkspaceFolders" => self.change_folders(&params["event"]),
            "workspace/didChangeConfiguration" if self.context.abilities.tells_settings => {
                self.ask_for_settings()
            }
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]),
            _ => {}
        }
        Ok(())
    }

    fn initialized(&mut self) {
        let Context { client, abilities, program, .. } = &self.context;
        if abilities.watches_files {
            let names = format!("**/{{{},{}}}", MANIFESTS.join(","), program.config_name());
            // A folder that is deleted or renamed may be the only event for all the files in it.
            let watchers = json!([
                { "globPattern": format!("**/*.{{json,{}}}", EXTENSIONS.join(",")) },
                { "globPattern": names },
                { "globPattern": "**/*", "kind": 5 },
            ]);
            let registration = json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": { "watchers": watchers } });
            client.request(
                "client/registerCapability",
                Some(json!({ "registrations": [registration] })),
            );
        } else {
            let events = self.events.clone();
            let watcher = Watcher::new(program.config_name(), move |batch| {
                _ = events.send(Event::Disk(batch))
            });
            self.watcher = watcher
                .map_err(|error| client.alert(format_args!("cannot watch the files: {error}")))
                .ok();
            self.disk_changed(Batch { is_sweeping: true, ..Batch::default() });
        }
        self.is_initialized = true;
        if self.context.abilities.tells_settings {
            self.ask_for_settings();
        }
    }

    fn ask_for_settings(&mut self) {
        let params = json!({ "items": [{ "section": "gosift" }] });
        self.settings_request =
            Some(self.context.client.request("workspace/configuration", Some(params)));
    }

    fn configure(&mut self, value: &Value) {
        match Settings::from(value) {
            Some(Err(error)) => {
                self.context.client.alert(format_args!("the settings are not used: {error}"))
            }
            Some(Ok(settings)) if settings != self.context.settings => {
                self.context.settings = settings;
                self.close_all(true);
            }
            _ => {}
        }
    }
}
