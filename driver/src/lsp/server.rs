//! The main loop: the life of a session, and what each message means.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};

use gosift_engine::load::is_go_file;
use gosift_engine::{CancelToken, Suite, WatchEvent};
use lsp_types::{
    ConfigurationItem, ConfigurationParams, ConfigurationRequest, ErrorCodes, InitializeResult,
    LspErrorCodes, RegistrationParams, RegistrationRequest, ServerInfo, Uri,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::capabilities::{self, Abilities};
use super::documents::Document;
use super::projects::Context;
use super::requests;
use super::settings::{self, Settings};
use super::threads::spawn;
use super::view::View;
use super::wire::{self, Client, Failure, Message};
use super::workspace::Workspace;
use crate::program::Program;
use crate::{uri, watcher};

enum Event {
    Message(Message),
    /// With the request's id.
    Answered(Value, Result<Value, Failure>),
    Disk(WatchEvent),
    EndOfInput,
}

#[derive(PartialEq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

struct Request {
    id: Value,
    method: String,
    params: Value,
    /// The editor has changed a file since, so the request's positions may mean nothing.
    is_overtaken: bool,
    token: CancelToken,
}

struct Server<'a> {
    workspace: Workspace<'a>,
    client: Arc<Client>,
    stage: Stage,
    events: mpsc::Sender<Event>,
    /// The requests that are being worked on.
    in_flight: Vec<Request>,
    /// The initialization options. Later settings go on top of them.
    initial_settings: Settings,
    /// The id of our latest request for the settings.
    settings_request: Option<Value>,
}

pub(crate) fn run(program: &Program, suite: Suite, config: Option<PathBuf>) -> ExitCode {
    let (events, inbox) = mpsc::channel();
    let reader = events.clone();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = wire::read(&mut input) {
            reader.send(Event::Message(message))?;
        }
        reader.send(Event::EndOfInput)
    });
    let context = Context::new(program, suite);
    let config = config.and_then(|path| std::path::absolute(path).ok());
    let mut server = Server {
        client: Arc::clone(&context.client),
        workspace: Workspace::new(context),
        stage: Stage::New,
        events,
        in_flight: Vec::new(),
        initial_settings: Settings::with_config(config),
        settings_request: None,
    };
    while let Ok(first) = inbox.recv() {
        // Edits that have piled up are analysed as one.
        if !([first].into_iter().chain(inbox.try_iter())).all(|event| server.take(event)) {
            break;
        }
        server.workspace.catch_up();
        server.workspace.start_rounds();
        server.workspace.follow_disk();
    }
    server.workspace.stop();
    if server.stage == Stage::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// `None` for a document that is no file.
fn document_path(params: &Value) -> Result<Option<PathBuf>, Failure> {
    let uri = params["textDocument"]["uri"].as_str().or(params["item"]["uri"].as_str());
    uri.map(uri::to_path).ok_or_else(|| Failure::new(ErrorCodes::InvalidParams, "a uri is missing"))
}

/// The files in a list of objects that have a `uri`.
fn listed_paths(list: &Value) -> Vec<PathBuf> {
    let items = list.as_array().into_iter().flatten();
    items.filter_map(|item| uri::to_path(item["uri"].as_str()?)).collect()
}

impl Server<'_> {
    /// Says whether to go on.
    fn take(&mut self, event: Event) -> bool {
        match event {
            Event::EndOfInput => return false,
            Event::Message(Message::Notification { method, .. }) if method == "exit" => {
                return false;
            }
            Event::Message(Message::Malformed { id, failure }) => {
                self.client.respond(&id, Err(failure))
            }
            Event::Message(Message::Request { id, method, params }) => {
                self.answer(Request {
                    id,
                    method,
                    params,
                    is_overtaken: false,
                    token: CancelToken::new(),
                });
            }
            Event::Answered(id, outcome) => self.finish(&id, outcome),
            _ if self.stage != Stage::Running => {}
            Event::Message(Message::Notification { method, params }) => {
                if let Err(failure) = self.notification(&method, params) {
                    self.client.log(format_args!("{method}: {}", failure.message));
                }
            }
            Event::Message(Message::Response { id, result }) => {
                let is_awaited = self.settings_request.take_if(|asked| *asked == id).is_some();
                if let Some(section) = result.get(0).filter(|_| is_awaited) {
                    self.configure(section);
                }
            }
            Event::Disk(event) => self.workspace.take_watch_event(event),
        }
        true
    }

    fn answer(&mut self, request: Request) {
        match self.start_request(&request).transpose() {
            Some(outcome) => self.client.respond(&request.id, outcome),
            None => self.in_flight.push(request),
        }
    }

    fn finish(&mut self, id: &Value, outcome: Result<Value, Failure>) {
        let Some(at) = self.in_flight.iter().position(|request| request.id == *id) else { return };
        let request = self.in_flight.remove(at);
        // The client does not know of a change on disk, so it would not ask again.
        let is_repeated = self.stage == Stage::Running && !request.is_overtaken;
        if is_repeated && outcome.as_ref().is_err_and(Failure::is_due_to_change) {
            self.answer(request);
        } else {
            // If the client has cancelled it, the work is still going on.
            request.token.cancel();
            self.client.respond(id, outcome);
        }
    }

    /// `None` if the answer comes later.
    fn start_request(
        &mut self,
        Request { id, method, params, token, .. }: &Request,
    ) -> Result<Option<Value>, Failure> {
        match (&self.stage, &**method) {
            (Stage::New, "initialize") => return self.initialize(params).map(Some),
            (Stage::New, _) => {
                return Err(Failure::new(
                    ErrorCodes::ServerNotInitialized,
                    "initialize comes first",
                ));
            }
            (Stage::ShutDown, _) | (_, "initialize") => {
                return Err(Failure::new(ErrorCodes::InvalidRequest, "it is too late for that"));
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.workspace.stop();
                return Ok(Some(Value::Null));
            }
            _ => {}
        }
        let handler = requests::handler(method).ok_or_else(|| {
            Failure::new(ErrorCodes::MethodNotFound, format_args!("there is no {method}"))
        })?;
        let is_offered = !handler.is_navigation || self.workspace.context.settings.navigates();
        let Some(path) = document_path(params)?.filter(|_| is_offered) else {
            return Ok(Some(handler.nothing));
        };
        self.workspace.catch_up();
        let (path, context) = (self.workspace.path_of(&path), &self.workspace.context);
        let owner = self.workspace.owner(&path);
        let Some(served) = owner.filter(|one| one.is_current(&path, &context.documents)) else {
            return Ok(Some(handler.nothing));
        };
        if let Some(document) = context.documents.get(&path)
            && method == requests::PULL
            && context.abilities.pulls
        {
            context.shown.start_pulling(served.id, &path, document.uri.clone());
        }
        let (mut state, params) = (served.state(context), params.clone());
        state.snapshot = state.snapshot.for_file(&path).with_token(token);
        let (events, id) = (self.events.clone(), id.clone());
        let answer = move |outcome| _ = events.send(Event::Answered(id.clone(), outcome));
        let fail = answer.clone();
        spawn(
            move || answer((handler.answer)(&View::new(state), &path, &params)),
            move |why| fail(Err(Failure::new(ErrorCodes::InternalError, why))),
        );
        Ok(None)
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, Failure> {
        if !params.is_object() {
            return Err(Failure::new(
                ErrorCodes::InvalidParams,
                "the parameters must be an object",
            ));
        }
        let folders = match params["workspaceFolders"].as_array() {
            Some(folders) if !folders.is_empty() => listed_paths(&params["workspaceFolders"]),
            _ => Vec::from_iter(params["rootUri"].as_str().and_then(uri::to_path)),
        };
        self.stage = Stage::Running;
        self.workspace.context.abilities = Abilities::of(&params["capabilities"]);
        self.workspace.change_folders(&[], folders);
        self.configure(&params["initializationOptions"]);
        let Context { abilities, settings, program, .. } = &self.workspace.context;
        self.initial_settings = settings.clone();
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(json!(InitializeResult {
            capabilities: capabilities::of_server(*abilities, settings.navigates()),
            server_info: Some(ServerInfo { name: program.name.clone(), version }),
        }))
    }

    fn notification(&mut self, method: &str, params: Value) -> Result<(), Failure> {
        match method {
            "initialized" => self.initialized(),
            "$/cancelRequest" => {
                self.finish(
                    &params["id"],
                    Err(Failure::new(LspErrorCodes::RequestCancelled, "cancelled")),
                );
            }
            "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose" => {
                self.change_document(method, params)?;
                for request in &mut self.in_flight {
                    request.is_overtaken = true;
                }
            }
            "textDocument/didSave" => {
                self.note_disk_change(document_path(&params)?.filter(|path| !is_go_file(path)));
            }
            "workspace/didChangeWatchedFiles" => {
                self.note_disk_change(listed_paths(&params["changes"]))
            }
            "workspace/didChangeWorkspaceFolders" => {
                let [removed, added] =
                    ["removed", "added"].map(|key| listed_paths(&params["event"][key]));
                self.workspace.change_folders(&removed, added);
            }
            "workspace/didChangeConfiguration" => {
                if self.workspace.context.abilities.tells_settings {
                    self.ask_for_settings();
                } else if let Some(section) = settings::own_section(&params["settings"]) {
                    self.configure(section);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn change_document(&mut self, method: &str, mut params: Value) -> Result<(), Failure> {
        /// Unlike the protocol's own type, it does without the language.
        #[derive(Deserialize)]
        struct Opened {
            uri: Uri,
            version: i32,
            text: String,
        }
        let Some(client_path) = document_path(&params)? else { return Ok(()) };
        match method {
            "textDocument/didOpen" => {
                let Opened { uri, version, text } =
                    serde_json::from_value(params["textDocument"].take())?;
                self.workspace.open(Document {
                    uri,
                    client_path,
                    version,
                    text: text.into_bytes().into(),
                });
            }
            "textDocument/didChange" => {
                let version = i32::deserialize(&params["textDocument"]["version"]).ok();
                let changes = serde_json::from_value(params["contentChanges"].take())?;
                if !self.workspace.edit(&client_path, version, changes) {
                    return Err(Failure::new(ErrorCodes::InvalidParams, "the file is not open"));
                }
            }
            _ => self.workspace.close(&client_path),
        }
        Ok(())
    }

    fn note_disk_change(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.workspace.note_disk_change(&BTreeSet::from_iter(paths));
    }

    fn initialized(&mut self) {
        let Context { abilities, program, .. } = self.workspace.context;
        if abilities.watches_files {
            let registrations = vec![capabilities::file_watching(&program.config_name())];
            self.client.request::<RegistrationRequest>(RegistrationParams { registrations });
        }
        let events = self.events.clone();
        let watcher = watcher::start(move |event| _ = events.send(Event::Disk(event)));
        self.workspace.start(watcher.map_err(|why| self.client.alert(why)).ok());
        if abilities.tells_settings {
            self.ask_for_settings();
        }
    }

    fn ask_for_settings(&mut self) {
        let item =
            ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.to_owned()) };
        let params = ConfigurationParams { items: vec![item] };
        self.settings_request = Some(self.client.request::<ConfigurationRequest>(params));
    }

    fn configure(&mut self, section: &Value) {
        let (settings, faults) = self.initial_settings.merged(section);
        for fault in faults {
            self.client.alert(format_args!("a setting is not used: {fault}"));
        }
        self.workspace.configure(settings);
    }
}
