//! Pushing findings: those of the edited files first, then those of the whole project.
//!
//! A round publishes only while it holds its snapshot, and the next change waits for that to be
//! dropped. So nothing stale can follow what is newer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use gosift_engine::load::is_go_file;
use gosift_engine::{Cancelled, Finding, Phase, Progress};
use lsp_types::{
    DiagnosticRefreshRequest, ProgressNotification, ProgressParams, ProgressToken,
    PublishDiagnosticsParams, WorkDoneProgressBegin, WorkDoneProgressCreateParams,
    WorkDoneProgressCreateRequest, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use serde_json::{Value, json};

use super::documents::uri_of;
use super::shown::{ProjectId, Shown};
use super::view::{Coverage, View};
use super::wire::Client;

const PROGRESS_DELAY: Duration = Duration::from_millis(200);

/// What the client has been told of one project.
pub(super) struct Publisher {
    project: ProjectId,
    client: Arc<Client>,
    shown: Arc<Shown>,
    /// The client's findings by file; none are empty.
    known: Mutex<BTreeMap<PathBuf, Vec<Finding>>>,
    /// Open files that must be published even if their findings are the same, since the client's
    /// copy has moved with the text.
    due: Mutex<Vec<PathBuf>>,
    progress: Mutex<Option<ProgressState>>,
    /// The whole project has been analysed once, so further rounds are seldom worth showing.
    is_settled: AtomicBool,
    /// The client has yet to be told to pull again. This outlasts a cancelled round.
    owes_refresh: AtomicBool,
}

struct ProgressState {
    next: Instant,
    token: Option<ProgressToken>,
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Publisher {
    pub(super) fn new(project: ProjectId, client: Arc<Client>, shown: Arc<Shown>) -> Self {
        Self {
            project,
            client,
            shown,
            known: Mutex::default(),
            due: Mutex::default(),
            progress: Mutex::default(),
            is_settled: false.into(),
            owes_refresh: false.into(),
        }
    }

    /// Puts a file first in the next round.
    pub(super) fn make_due(&self, path: &Path) {
        let mut due = lock(&self.due);
        due.retain(|other| other != path);
        due.push(path.to_owned());
    }

    /// A client pulls an edited file unasked, but may have done so before this other change.
    /// `edited` are the files that are about to be made due.
    pub(super) fn note_change(&self, path: Option<&Path>, edited: &[PathBuf]) {
        let overtakes = lock(&self.due).iter().chain(edited).any(|own| Some(&**own) != path);
        self.owes_refresh.fetch_or(overtakes, Ordering::Relaxed);
    }

    /// `foreign` are open files that it must say nothing of.
    pub(super) fn round(&self, view: &View, foreign: &BTreeSet<PathBuf>) -> Result<(), Cancelled> {
        let covers_project = view.coverage == Coverage::Project;
        lock(&self.due).retain(|path| !foreign.contains(path));
        loop {
            let Some(path) = lock(&self.due).last().cloned() else { break };
            let is_wanted = covers_project || view.documents.contains_key(&path);
            let findings = if is_wanted { view.file_findings(&path)? } else { Vec::new() };
            self.publish(view, &path, findings, true);
            lock(&self.due).retain(|other| *other != path);
            // The editor is often woken on this core, where it would wait for what follows.
            std::thread::yield_now();
        }
        for path in view.documents.keys().filter(|&path| !foreign.contains(path)) {
            if view.snapshot.is_selected(path)
                || !is_go_file(path)
                || lock(&self.known).contains_key(path)
            {
                self.publish(view, path, view.file_findings(path)?, false);
            }
        }
        let outcome = if covers_project { self.publish_all(view, foreign) } else { Ok(()) };
        if self.owes_refresh.swap(false, Ordering::Relaxed) && view.abilities.pulls {
            self.client.request::<DiagnosticRefreshRequest>(());
        }
        outcome
    }

    fn publish_all(&self, view: &View, foreign: &BTreeSet<PathBuf>) -> Result<(), Cancelled> {
        let delay =
            if self.is_settled.load(Ordering::Relaxed) { PROGRESS_DELAY } else { Duration::ZERO };
        *lock(&self.progress) = view
            .abilities
            .shows_progress
            .then(|| ProgressState { next: Instant::now() + delay, token: None });
        let findings = view.snapshot.findings();
        if let Some(token) = lock(&self.progress).take().and_then(|state| state.token) {
            self.send_progress(token, json!(WorkDoneProgressEnd::default()));
        }
        self.is_settled.fetch_or(findings.is_ok(), Ordering::Relaxed);
        let mut by_file: BTreeMap<_, Vec<_>> =
            lock(&self.known).keys().map(|path| (path.clone(), Vec::new())).collect();
        for finding in findings?.into_iter().filter(|finding| view.is_shown(finding)) {
            by_file.entry(finding.range.file.clone()).or_default().push(finding);
        }
        by_file.retain(|path, _| !foreign.contains(path));
        for (path, findings) in by_file {
            self.publish(view, &path, findings, false);
        }
        Ok(())
    }

    fn publish(&self, view: &View, path: &Path, findings: Vec<Finding>, is_due: bool) {
        let mut known = lock(&self.known);
        if !is_due && known.get(path).map_or(findings.is_empty(), |known| *known == findings) {
            return;
        }
        let document = view.documents.get(path);
        let params = PublishDiagnosticsParams {
            uri: uri_of(&view.documents, path),
            version: document.map(|document| document.version),
            diagnostics: findings.iter().map(|one| view.diagnostic(one)).collect(),
        };
        let is_owner = document.is_some() && view.snapshot.file_role(path).is_some();
        let is_pulled = self.shown.push(self.project, is_owner, path, params);
        if findings.is_empty() {
            known.remove(path)
        } else {
            known.insert(path.to_owned(), findings)
        };
        self.owes_refresh.fetch_or(is_pulled && !is_due, Ordering::Relaxed);
    }

    /// Makes the next round publish these files again.
    pub(super) fn forget(&self, paths: &[PathBuf]) {
        let mut known = lock(&self.known);
        for path in paths {
            known.remove(path);
        }
    }

    pub(super) fn report(&self, Progress { phase, done, total, .. }: Progress) {
        let mut state = lock(&self.progress);
        let Some(state) = state
            .as_mut()
            .filter(|state| phase == Phase::Analyzing && state.next <= Instant::now())
        else {
            return;
        };
        let message = Some(format!("{done}/{total} packages"));
        let percentage = u32::try_from(done * 100 / total.max(1)).ok();
        if let Some(token) = state.token.clone() {
            self.send_progress(
                token,
                json!(WorkDoneProgressReport { message, percentage, cancellable: None }),
            );
        } else {
            let token = ProgressToken::String(format!("gosift-{:?}", state.next));
            state.token = Some(token.clone());
            let creation = WorkDoneProgressCreateParams { token: token.clone() };
            self.client.request::<WorkDoneProgressCreateRequest>(creation);
            let title = "Analysing".to_owned();
            self.send_progress(
                token,
                json!(WorkDoneProgressBegin { title, message, percentage, cancellable: None }),
            );
        }
        state.next = Instant::now() + PROGRESS_DELAY / 2;
    }

    fn send_progress(&self, token: ProgressToken, value: Value) {
        self.client.notify::<ProgressNotification>(ProgressParams { token, value });
    }
}
