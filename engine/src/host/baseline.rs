//! Making a baseline from a snapshot.

use std::path::PathBuf;

use super::Snapshot;
use crate::{Baseline, Finding};

impl Baseline {
    /// A baseline of `findings`, errors and failures aside. Paths are kept relative to `dir`, the
    /// absolute path of the folder in which it will be stored.
    pub fn new(dir: impl Into<PathBuf>, findings: &[Finding], snapshot: &Snapshot) -> Self {
        Self::of_findings(dir.into(), findings, |file| snapshot.file_text(file).unwrap_or_default())
    }
}
