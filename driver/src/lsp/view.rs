//! A snapshot, in the protocol's terms. Requests and publishing work on one, off the main thread.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use gosift_engine::{Cancelled, Finding, Range, Severity, Snapshot, TYPECHECK};
use lsp_types::{
    CodeDescription, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
};

use super::capabilities::Abilities;
use super::documents::{Documents, uri_of};
use super::positions::Lines;
use crate::output::targets_of;

/// The files that a project reports on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    Project,
    OpenFiles,
    Nothing,
}

/// What a view is made from; unlike one, it can be sent to a thread.
pub(super) struct State {
    pub(super) snapshot: Snapshot,
    pub(super) documents: Documents,
    pub(super) abilities: Abilities,
    pub(super) coverage: Coverage,
    pub(super) shows_type_errors: bool,
}

pub(super) struct View {
    state: State,
    texts: RefCell<BTreeMap<PathBuf, Rc<Lines>>>,
}

impl std::ops::Deref for View {
    type Target = State;

    fn deref(&self) -> &State {
        &self.state
    }
}

impl View {
    pub(super) fn new(state: State) -> Self {
        Self { state, texts: RefCell::default() }
    }

    pub(super) fn lines(&self, path: &Path) -> Rc<Lines> {
        let read = || {
            let open = || Some(Arc::clone(&self.documents.get(path)?.text));
            let on_disk = || Some(path.is_file().then(|| std::fs::read(path))?.ok()?.into());
            let text = self.snapshot.file_text(path).or_else(open).or_else(on_disk);
            Rc::new(Lines::new(text.unwrap_or_default(), self.abilities.encoding))
        };
        Rc::clone(self.texts.borrow_mut().entry(path.to_owned()).or_insert_with(read))
    }

    pub(super) fn range(&self, range: &Range) -> lsp_types::Range {
        self.lines(&range.file).range(range.start.offset..range.end.offset)
    }

    pub(super) fn location(&self, range: &Range) -> Location {
        Location { uri: uri_of(&self.documents, &range.file), range: self.range(range) }
    }

    pub(super) fn is_shown(&self, finding: &Finding) -> bool {
        self.shows_type_errors || finding.analyzer != TYPECHECK || finding.is_failure
    }

    /// A dependency's file has none, though one could be asked for them.
    pub(super) fn file_findings(&self, path: &Path) -> Result<Vec<Finding>, Cancelled> {
        let is_dependency = self.coverage == Coverage::Nothing
            || (self.snapshot.package_path(path).is_some() && !self.snapshot.is_selected(path));
        let mut findings =
            if is_dependency { Vec::new() } else { self.snapshot.file_findings(path)? };
        findings.retain(|finding| self.is_shown(finding));
        Ok(findings)
    }

    pub(super) fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let severity = match finding.severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
            Severity::Info => DiagnosticSeverity::Information,
            _ => DiagnosticSeverity::Hint,
        };
        let related = finding.related.iter().map(|one| DiagnosticRelatedInformation {
            location: self.location(&one.range),
            message: one.message.clone(),
        });
        Diagnostic {
            range: self.range(&finding.range),
            severity: Some(severity),
            code: Some(finding.analyzer.as_str().into()),
            code_description: finding
                .url
                .as_deref()
                .map(|url| CodeDescription { href: url.into() }),
            source: Some("gosift".to_owned()),
            message: format!("{}{}", finding.message, targets_of(finding)).into(),
            related_information: (!finding.related.is_empty()).then(|| related.collect()),
            ..Diagnostic::default()
        }
    }
}
