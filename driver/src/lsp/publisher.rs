//! Pushing findings: those of the edited files first, then those of the whole project.
//!
//! A round publishes only while it holds its snapshot, and the next change waits for that to be
//! dropped. So nothing stale can follow what is newer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use gosift_engine::{Cancelled, Finding, Phase, Progress};
use serde_json::{Value, json};

use super::view::{Documents, View, uri_of};
use super::wire::Client;

const PROGRESS_DELAY: Duration = Duration::from_millis(200);

/// What the client has been told of one project.
pub(super) struct Publisher {
    client: Arc<Client>,
    /// The client's findings by file; none are empty.
    known: Mutex<BTreeMap<PathBuf, Vec<Finding>>>,
    /// Open files that must be published even if their findings are the same, since the client's
    /// copy has moved with the text.
    due: Mutex<Vec<PathBuf>>,
    progress: Mutex<Option<Meter>>,
    /// The whole project has been analysed once, so further rounds are seldom worth showing.
    is_settled: AtomicBool,
    /// The client has yet to be told to pull again. This outlasts a cancelled round.
    owes_refresh: AtomicBool,
}

struct Meter {
    next: Instant,
    token: Option<String>,
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Publisher {
    pub(super) fn new(client: Arc<Client>) -> Self {
        Self {
            client,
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
    pub(super) fn round(
        &self,
        view: &View,
        covers_project: bool,
        foreign: &BTreeSet<PathBuf>,
    ) -> Result<(), Cancelled> {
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
        for path in view
            .documents
            .keys()
            .filter(|&path| view.snapshot.is_selected(path) && !foreign.contains(path))
        {
            self.publish(view, path, view.file_findings(path)?, false);
        }
        let outcome = if covers_project { self.publish_all(view, foreign) } else { Ok(()) };
        if self.owes_refresh.swap(false, Ordering::Relaxed) && view.abilities.pulls {
            self.client.request("workspace/diagnostic/refresh", None);
        }
        outcome
    }

    fn publish_all(&self, view: &View, foreign: &BTreeSet<PathBuf>) -> Result<(), Cancelled> {
        let delay =
            if self.is_settled.load(Ordering::Relaxed) { PROGRESS_DELAY } else { Duration::ZERO };
        *lock(&self.progress) = view
            .abilities
            .shows_progress
            .then(|| Meter { next: Instant::now() + delay, token: None });
        let findings = view.snapshot.findings();
        if let Some(token) = lock(&self.progress).take().and_then(|meter| meter.token) {
            self.client.notify("$/progress", json!({ "token": token, "value": { "kind": "end" } }));
        }
        self.is_settled.fetch_or(findings.is_ok(), Ordering::Relaxed);
        let mut by_file: BTreeMap<_, Vec<_>> =
            lock(&self.known).keys().map(|path| (path.clone(), Vec::new())).collect();
        for finding in findings?.into_iter().filter(|finding| view.is_shown(finding)) {
            by_file.entry(finding.range.file.clone()).or_default().push(finding);
        }
        by_file.retain(|path, _| !foreign.contains(path));
        by_file.into_iter().for_each(|(path, findings)| self.publish(view, &path, findings, false));
        Ok(())
    }

    fn publish(&self, view: &View, path: &Path, findings: Vec<Finding>, is_due: bool) {
        let mut known = lock(&self.known);
        if !is_due && known.get(path).map_or(findings.is_empty(), |known| *known == findings) {
            return;
        }
        let is_pulled = view.abilities.pulls && view.documents.contains_key(path);
        if !is_pulled {
            send(
                &self.client,
                &view.documents,
                path,
                findings.iter().map(|one| view.diagnostic(one)).collect(),
            );
        }
        if findings.is_empty() {
            known.remove(path)
        } else {
            known.insert(path.to_owned(), findings)
        };
        self.owes_refresh.fetch_or(is_pulled && !is_due, Ordering::Relaxed);
    }

    /// Takes back all findings.
    pub(super) fn clear(&self, documents: &Documents) {
        for path in std::mem::take(&mut *lock(&self.known)).keys() {
            send(&self.client, documents, path, Vec::new());
        }
    }

    pub(super) fn report(&self, Progress { phase, done, total, .. }: Progress) {
        let mut meter = lock(&self.progress);
        let Some(meter) = meter
            .as_mut()
            .filter(|meter| phase == Phase::Analyzing && meter.next <= Instant::now())
        else {
            return;
        };
        let mut value = json!({ "kind": "report", "message": format!("{done}/{total} packages"), "percentage": done * 100 / total.max(1) });
        let token = meter.token.get_or_insert_with(|| {
            let token = format!("gosift-{:?}", meter.next);
            self.client.request("window/workDoneProgress/create", Some(json!({ "token": token })));
            (value["kind"], value["title"]) = ("begin".into(), "Analysing".into());
            token
        });
        self.client.notify("$/progress", json!({ "token": token, "value": value }));
        meter.next = Instant::now() + PROGRESS_DELAY / 2;
    }
}

pub(super) fn send(client: &Client, documents: &Documents, path: &Path, diagnostics: Vec<Value>) {
    let mut params = json!({ "uri": uri_of(documents, path), "diagnostics": diagnostics });
    documents
        .get(path)
        .into_iter()
        .for_each(|document| params["version"] = document.version.into());
    client.notify("textDocument/publishDiagnostics", params);
}
