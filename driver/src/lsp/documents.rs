//! The files that are open in the editor.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_engine::Encoding;
use lsp_types::{Range, Uri};
use serde::Deserialize;

use super::positions::Lines;
use crate::uri;

#[derive(Clone)]
pub(super) struct Document {
    /// As the client spells it.
    pub(super) uri: Uri,
    /// The path in that URI.
    pub(super) client_path: PathBuf,
    pub(super) version: i32,
    pub(super) text: Arc<[u8]>,
}

/// By their paths as the projects spell them. Through a link, those differ from the client's.
pub(super) type Documents = BTreeMap<PathBuf, Document>;

/// Without a range it replaces the whole text.
#[derive(Deserialize)]
pub(super) struct TextChange {
    range: Option<Range>,
    text: String,
}

impl Document {
    pub(super) fn apply(&mut self, TextChange { range, text }: TextChange, encoding: Encoding) {
        let old = &self.text;
        let range =
            range.map_or(0..old.len(), |range| Lines::new(Arc::clone(old), encoding).bytes(range));
        self.text = [&old[..range.start], text.as_bytes(), &old[range.end..]].concat().into();
    }
}

pub(super) fn uri_of(documents: &Documents, path: &Path) -> Uri {
    documents.get(path).map_or_else(|| uri::of_path(path).into(), |document| document.uri.clone())
}
