//! What the client can do, and what the server offers it.

use gosift_engine::{Encoding, WatchList};
use lsp_types::{
    CodeActionKind, CodeActionOptions, DiagnosticOptions, DidChangeWatchedFilesRegistrationOptions,
    FileSystemWatcher, PositionEncodingKind, Registration, SaveOptions, ServerCapabilities,
    TextDocumentSyncKind, TextDocumentSyncOptions, WatchKind, WorkspaceFoldersServerCapabilities,
    WorkspaceOptions,
};
use serde_json::{Value, json};

pub(super) const FIX_ALL: CodeActionKind =
    CodeActionKind::Custom(std::borrow::Cow::Borrowed("source.fixAll.gosift"));

/// In the order of preference.
const ENCODINGS: [(PositionEncodingKind, Encoding); 3] = [
    (PositionEncodingKind::UTF8, Encoding::Utf8),
    (PositionEncodingKind::UTF32, Encoding::Utf32),
    (PositionEncodingKind::UTF16, Encoding::Utf16),
];

#[derive(Clone, Copy, Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    /// It asks for the findings of open files, and can be told to ask again.
    pub(super) pulls: bool,
    pub(super) shows_progress: bool,
    pub(super) watches_files: bool,
    pub(super) tells_settings: bool,
    pub(super) takes_versions: bool,
    pub(super) shows_disabled_actions: bool,
    pub(super) renders_markdown: bool,
    pub(super) nests_symbols: bool,
}

impl Abilities {
    /// Each is read by itself, so that a malformed capability costs no other.
    pub(super) fn of(capabilities: &Value) -> Self {
        let has = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let lists = |path, item: &str| {
            let listed = capabilities.pointer(path).and_then(Value::as_array);
            listed.is_some_and(|all| all.iter().any(|one| one == item))
        };
        let offered = ENCODINGS
            .into_iter()
            .find(|(name, _)| lists("/general/positionEncodings", name.as_str()));
        Self {
            encoding: offered.map(|(_, encoding)| encoding).unwrap_or_default(),
            pulls: capabilities.pointer("/textDocument/diagnostic").is_some_and(Value::is_object)
                && has("/workspace/diagnostics/refreshSupport"),
            shows_progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            tells_settings: has("/workspace/configuration"),
            takes_versions: has("/workspace/workspaceEdit/documentChanges"),
            shows_disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            renders_markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
        }
    }
}

pub(super) fn of_server(client: Abilities, navigates: bool) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(SaveOptions { include_text: Some(false) }.into()),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QuickFix, FIX_ALL]),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(true.into()),
    };
    // With an identifier, Helix would keep a closed file's pulled findings beside the pushed ones.
    let pulling =
        DiagnosticOptions { identifier: None, inter_file_dependencies: true, ..Default::default() };
    let encoding = ENCODINGS.into_iter().find(|(_, encoding)| *encoding == client.encoding);
    ServerCapabilities {
        position_encoding: encoding.map(|(name, _)| name),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(navigates.into()),
        definition_provider: Some(navigates.into()),
        references_provider: Some(navigates.into()),
        implementation_provider: Some(navigates.into()),
        call_hierarchy_provider: Some(navigates.into()),
        document_symbol_provider: Some(navigates.into()),
        folding_range_provider: Some(navigates.into()),
        selection_range_provider: Some(navigates.into()),
        code_action_provider: Some(actions.into()),
        diagnostic_provider: client.pulls.then(|| pulling.into()),
        workspace: Some(WorkspaceOptions {
            workspace_folders: Some(folders),
            ..Default::default()
        }),
        ..Default::default()
    }
}

/// Asks the client for its news of the disk too, which may be sooner than ours on a remote one.
pub(super) fn file_watching(config_name: &str) -> Registration {
    let watcher = |glob: String, kind| FileSystemWatcher {
        glob_pattern: lsp_types::GlobPattern::Pattern(glob),
        kind,
    };
    let comes_or_goes = u32::from(WatchKind::Create) | u32::from(WatchKind::Delete);
    let watchers = vec![
        watcher(format!("**/*.{{json,{}}}", WatchList::EXTENSIONS.join(",")), None),
        watcher(format!("**/{{{},{config_name}}}", WatchList::MANIFESTS.join(",")), None),
        // A folder that is deleted or renamed may be the only event for all the files in it.
        watcher("**/*".to_owned(), Some(comes_or_goes.into())),
    ];
    Registration {
        id: "files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(json!(DidChangeWatchedFilesRegistrationOptions { watchers })),
    }
}
