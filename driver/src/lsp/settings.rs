//! What the client can do, and what its user wants.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::positions::Encoding;
use crate::project::Choices;

/// The section `gosift` of the editor's settings. It overrides the configuration file.
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Settings {
    only: Vec<String>,
    enable: Vec<String>,
    disable: Vec<String>,
    flags: BTreeMap<String, String>,
    tags: Vec<String>,
    tests: Option<bool>,
    threads: Option<NonZeroUsize>,
    cache: Option<bool>,
    pub(super) env: BTreeMap<String, String>,
    type_errors: Option<bool>,
    navigation: Option<bool>,
    workspace: Option<bool>,
}

impl Settings {
    /// `None` if the client has nothing to say.
    pub(super) fn from(value: &Value) -> Option<serde_json::Result<Self>> {
        let section = value.get("gosift").unwrap_or(value);
        let is_silent = section.is_null()
            || section.as_array().is_some_and(Vec::is_empty)
            || section.as_object().is_some_and(|all| all.is_empty());
        (!is_silent).then(|| Self::deserialize(section))
    }

    pub(super) fn choices(&self, dir: &Path) -> Choices {
        let Self { only, enable, disable, flags, tags, tests, threads, cache, .. } = self.clone();
        let (dir, no_cache, flags) =
            (Some(dir.to_owned()), cache == Some(false), flags.into_iter().collect());
        Choices {
            only,
            enable,
            disable,
            flags,
            tags,
            tests,
            threads,
            dir,
            no_cache,
            ..Choices::default()
        }
    }

    pub(super) fn shows_type_errors(&self) -> bool {
        self.type_errors != Some(false)
    }

    pub(super) fn navigates(&self) -> bool {
        self.navigation != Some(false)
    }

    pub(super) fn covers_workspace(&self) -> bool {
        self.workspace != Some(false)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    /// It asks for the findings of open files, and can be told to ask again.
    pub(super) pulls: bool,
    pub(super) shows_progress: bool,
    pub(super) watches_files: bool,
    pub(super) tells_settings: bool,
    pub(super) takes_versions: bool,
    pub(super) renders_markdown: bool,
}

impl Abilities {
    /// With the name of the encoding.
    pub(super) fn from(capabilities: &Value) -> (Self, &'static str) {
        let has = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let lists = |path, item: &str| {
            capabilities
                .pointer(path)
                .and_then(Value::as_array)
                .is_some_and(|all| all.iter().any(|one| one == item))
        };
        let offered =
            Encoding::NAMED.into_iter().find(|(name, _)| lists("/general/positionEncodings", name));
        let (name, encoding) = offered.unwrap_or(("utf-16", Encoding::Utf16));
        let abilities = Self {
            encoding,
            pulls: capabilities.pointer("/textDocument/diagnostic").is_some_and(Value::is_object)
                && has("/workspace/diagnostics/refreshSupport"),
            shows_progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            tells_settings: has("/workspace/configuration"),
            takes_versions: has("/workspace/workspaceEdit/documentChanges"),
            renders_markdown: lists("/textDocument/hover/contentFormat", "markdown"),
        };
        (abilities, name)
    }
}
