//! Which files the client shows findings for, and whose they are.
//!
//! All projects push through here, so that a file's findings are in the client exactly once: under
//! one URI, and either pushed or pulled. An open file is pushed until the client first pulls it,
//! since VS Code opens files that it never pulls.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_types::{PublishDiagnosticsNotification, PublishDiagnosticsParams, Uri};

use super::wire::Client;

pub(super) type ProjectId = u64;

pub(super) struct Shown {
    client: Arc<Client>,
    files: Mutex<BTreeMap<PathBuf, ShownFile>>,
}

struct ShownFile {
    uri: Uri,
    /// `None` if the project of a pulled file has been closed.
    project: Option<ProjectId>,
    is_pulled: bool,
}

impl Shown {
    pub(super) fn new(client: Arc<Client>) -> Self {
        Self { client, files: Mutex::default() }
    }

    fn files(&self) -> MutexGuard<'_, BTreeMap<PathBuf, ShownFile>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends a project's findings, unless the client pulls that file; then it returns true. Only
    /// the owner of an open file may take away what another project has shown.
    pub(super) fn push(
        &self,
        project: ProjectId,
        is_owner: bool,
        path: &Path,
        params: PublishDiagnosticsParams,
    ) -> bool {
        let mut files = self.files();
        if let Some(file) = files.get_mut(path) {
            let is_foreign = !is_owner && file.project.is_some_and(|other| other != project);
            if is_foreign && params.diagnostics.is_empty() {
                return false;
            }
            if file.is_pulled {
                file.project = Some(project);
                return true;
            }
            if file.uri != params.uri {
                self.clear(&file.uri, None);
            }
        }
        if params.diagnostics.is_empty() {
            files.remove(path);
        } else {
            let file =
                ShownFile { uri: params.uri.clone(), project: Some(project), is_pulled: false };
            files.insert(path.to_owned(), file);
        }
        self.client.notify::<PublishDiagnosticsNotification>(params);
        false
    }

    /// The client is pulling an open file. Call it before answering.
    pub(super) fn start_pulling(&self, project: ProjectId, path: &Path, uri: Uri) {
        let mut files = self.files();
        let file = ShownFile { uri, project: Some(project), is_pulled: true };
        if let Some(pushed) = files.insert(path.to_owned(), file).filter(|old| !old.is_pulled) {
            self.clear(&pushed.uri, None);
        }
    }

    /// The file was closed. A client may keep what it pulled, until the next push replaces that.
    pub(super) fn stop_pulling(&self, path: &Path) {
        if let Some(file) = self.files().get_mut(path) {
            file.is_pulled = false;
        }
    }

    /// Takes back what a project has pushed, and gives the files. `version` is that of an open one.
    pub(super) fn take_back(
        &self,
        project: ProjectId,
        version: impl Fn(&Path) -> Option<i32>,
    ) -> Vec<PathBuf> {
        let mut cleared = Vec::new();
        self.files().retain(|path, file| {
            let is_own = file.project.take_if(|own| *own == project).is_some();
            let is_cleared = is_own && !file.is_pulled;
            if is_cleared {
                self.clear(&file.uri, version(path));
                cleared.push(path.clone());
            }
            !is_cleared
        });
        cleared
    }

    fn clear(&self, uri: &Uri, version: Option<i32>) {
        let params =
            PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics: Vec::new() };
        self.client.notify::<PublishDiagnosticsNotification>(params);
    }
}
