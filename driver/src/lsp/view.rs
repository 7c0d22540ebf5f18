//! A snapshot, in the protocol's terms. Requests and publishing work on one, off the main thread.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use gosift_engine::{Cancelled, Finding, Range, Severity, Snapshot, TYPECHECK};
use serde_json::{Value, json};

use super::positions::{self, Lines};
use super::settings::Abilities;
use crate::uri;

/// An open file.
#[derive(Clone)]
pub(super) struct Document {
    /// As the client spells it.
    pub(super) uri: String,
    pub(super) version: i64,
    pub(super) text: Arc<[u8]>,
}

pub(super) type Documents = BTreeMap<PathBuf, Document>;

type Texts = BTreeMap<PathBuf, Rc<Lines<Arc<[u8]>>>>;

/// What a view is made from; unlike one, it can be sent to a thread.
pub(super) struct State {
    pub(super) snapshot: Snapshot,
    pub(super) documents: Documents,
    pub(super) abilities: Abilities,
    pub(super) shows_type_errors: bool,
}

pub(super) struct View {
    state: State,
    texts: RefCell<Texts>,
}

impl std::ops::Deref for View {
    type Target = State;

    fn deref(&self) -> &State {
        &self.state
    }
}

pub(super) fn uri_of(documents: &Documents, path: &Path) -> String {
    documents.get(path).map_or_else(|| uri::of_path(path), |document| document.uri.clone())
}

impl View {
    pub(super) fn new(state: State) -> Self {
        Self { state, texts: RefCell::default() }
    }

    pub(super) fn lines(&self, path: &Path) -> Rc<Lines<Arc<[u8]>>> {
        let read = || {
            let open = || Some(Arc::clone(&self.documents.get(path)?.text));
            let on_disk = || Some(path.is_file().then(|| std::fs::read(path))?.ok()?.into());
            let text = self.snapshot.file_text(path).or_else(open).or_else(on_disk);
            Rc::new(Lines::new(text.unwrap_or_default(), self.abilities.encoding))
        };
        Rc::clone(self.texts.borrow_mut().entry(path.to_owned()).or_insert_with(read))
    }

    pub(super) fn range(&self, range: &Range) -> positions::Range {
        self.lines(&range.file).range(range.start.offset..range.end.offset)
    }

    pub(super) fn location(&self, range: &Range) -> Value {
        json!({ "uri": uri_of(&self.documents, &range.file), "range": self.range(range) })
    }

    pub(super) fn is_shown(&self, finding: &Finding) -> bool {
        self.shows_type_errors || finding.analyzer != TYPECHECK || finding.is_failure
    }

    /// A dependency's file has none, though one could be asked for them.
    pub(super) fn file_findings(&self, path: &Path) -> Result<Vec<Finding>, Cancelled> {
        let is_dependency =
            self.snapshot.package_path(path).is_some() && !self.snapshot.is_selected(path);
        let mut findings =
            if is_dependency { Vec::new() } else { self.snapshot.file_findings(path)? };
        findings.retain(|finding| self.is_shown(finding));
        Ok(findings)
    }

    pub(super) fn diagnostic(&self, finding: &Finding) -> Value {
        let severity = match finding.severity {
            Severity::Error => 1,
            Severity::Warning => 2,
            Severity::Info => 3,
            _ => 4,
        };
        let mut diagnostic = json!({
            "range": self.range(&finding.range),
            "severity": severity,
            "code": finding.analyzer,
            "source": "gosift",
            "message": finding.message,
        });
        if let Some(url) = &finding.url {
            diagnostic["codeDescription"] = json!({ "href": url });
        }
        if !finding.related.is_empty() {
            let related = finding.related.iter();
            diagnostic["relatedInformation"] = related
                .map(|one| json!({ "location": self.location(&one.range), "message": one.message }))
                .collect();
        }
        diagnostic
    }
}
