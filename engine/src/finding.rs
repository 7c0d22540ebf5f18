//! Findings as plain data.

use std::path::{Component, Path, PathBuf};

use gosift_syntax::Span;
use gosift_syntax::internal::LineIndex;
use serde::{Deserialize, Serialize};

/// The analyzer that syntax, load and type errors are reported as.
pub const TYPECHECK: &str = "typecheck";

/// The analyzer that directives which are malformed, or suppress nothing, are reported as.
pub const SUPPRESSION: &str = "suppression";

/// The category of a [report that is never shown](crate::Report::peer_only).
pub(crate) const PEER_ONLY: &str = "peer-only";

/// How the category of a [report about an unused directive](crate::Report::unless_directive_is_used)
/// starts.
pub(crate) const UNUSED_DIRECTIVE: &str = "unused-nolint:";

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The code does not compile, or is certainly wrong.
    Error,
    /// The code is probably wrong.
    Warning,
    /// Something worth knowing.
    Info,
    /// A possible improvement.
    Hint,
}

/// An error in the code, or what an analyzer has to say about it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Where it is. Findings sort by this first.
    pub range: Range,
    /// The analyzer's name, or [`TYPECHECK`].
    pub analyzer: String,
    /// What is wrong. It may quote source text, control characters included.
    pub message: String,
    /// The kind of finding within its analyzer; for `typecheck`, the stable error code.
    pub category: Option<String>,
    /// How much it matters.
    pub severity: Severity,
    /// Further documentation.
    pub url: Option<String>,
    /// Other places that help to understand it.
    pub related: Vec<Related>,
    /// Alternative ways to resolve it, the best first.
    pub fixes: Vec<SuggestedFix>,
    /// It is not about the code: an analyzer failed or was skipped here, so findings may be missing.
    pub is_failure: bool,
    /// The tool that its analyzer stands in for [would not report it](crate::Report::beyond_peer).
    #[serde(default)]
    pub is_beyond_peer: bool,
    /// Its related places are the [steps](crate::Report::step) of a path that leads to it, in order.
    #[serde(default)]
    pub has_path: bool,
    /// The [targets](crate::load::Loader::targets) for which it holds, if the host has any.
    #[serde(default)]
    pub targets: Vec<String>,
}

impl Finding {
    pub(crate) fn is_peer_only(&self) -> bool {
        self.category.as_deref() == Some(PEER_ONLY)
    }

    /// If it [says that a `//nolint` is unused](crate::Report::unless_directive_is_used), the name
    /// that it speaks of, which is empty for a directive that names none.
    pub fn unused_directive(&self) -> Option<&str> {
        self.category.as_deref()?.strip_prefix(UNUSED_DIRECTIVE)
    }

    /// The line of `text` on which it starts, without its end, and cut after 4,096 bytes.
    pub fn first_line<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let Position { offset, column, .. } = self.range.start;
        let rest = text.get((offset + 1).saturating_sub(column as usize)..).unwrap_or_default();
        let rest = &rest[..rest.len().min(4096)];
        let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        line.strip_suffix(b"\r").unwrap_or(line)
    }

    /// An error in a file that need not be Go.
    pub(crate) fn problem(code: &str, file: &Path, text: &[u8], span: Span, message: &str) -> Self {
        Self::error(code, Range::new(file, &LineIndex::new(text), span), message.to_owned())
    }

    pub(crate) fn ranges_mut(&mut self) -> impl Iterator<Item = &mut Range> {
        let edits =
            self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.range);
        self.related
            .iter_mut()
            .map(|related| &mut related.range)
            .chain(edits)
            .chain([&mut self.range])
    }

    /// All that an analyzer wrote of it.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &String> {
        let fixes = self
            .fixes
            .iter()
            .flat_map(|fix| fix.edits.iter().map(|edit| &edit.text).chain([&fix.title]));
        self.related
            .iter()
            .map(|related| &related.message)
            .chain(fixes)
            .chain([&self.message])
            .chain(&self.url)
    }

    pub(crate) fn error(code: &str, range: Range, message: String) -> Self {
        let (analyzer, category) = (TYPECHECK.to_owned(), Some(code.to_owned()));
        let (related, fixes) = (Vec::new(), Vec::new());
        Self {
            range,
            analyzer,
            message,
            category,
            severity: Severity::Error,
            url: None,
            related,
            fixes,
            is_failure: false,
            is_beyond_peer: false,
            has_path: false,
            targets: Vec::new(),
        }
    }
}

/// A range of bytes in a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Range {
    /// The absolute path.
    pub file: PathBuf,
    /// The first byte.
    pub start: Position,
    /// Just past the last byte.
    pub end: Position,
    /// Where a `//line` directive says that the start is.
    pub restated: Option<RestatedPosition>,
}

impl Range {
    pub(crate) fn move_to(&mut self, file: PathBuf) {
        if let Some(restated) = &mut self.restated {
            restated.file = RestatedPosition::resolve(&file, &restated.written);
        }
        self.file = file;
    }

    pub(crate) fn new(file: &Path, lines: &LineIndex, span: Span) -> Self {
        let position = |offset| {
            let at = lines.locate(offset);
            Position { offset, line: at.line, column: at.column }
        };
        Self {
            file: file.to_owned(),
            start: position(span.start()),
            end: position(span.end()),
            restated: None,
        }
    }
}

/// A physical position in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Position {
    /// In bytes, from 0.
    pub offset: usize,
    /// From 1.
    pub line: u32,
    /// In bytes, from 1.
    pub column: u32,
}

/// A position in the file that a Go file was generated from, which need not exist.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RestatedPosition {
    /// The absolute path.
    pub file: PathBuf,
    /// From 1.
    pub line: u32,
    /// From 1, if the directive gives columns.
    pub column: Option<u32>,
    /// The file's name as the directive gives it; empty if that means the Go file itself.
    pub written: String,
}

impl RestatedPosition {
    /// The file may not exist, so this is done by name alone.
    pub(crate) fn resolve(go_file: &Path, written: &str) -> PathBuf {
        let path = if written.is_empty() {
            go_file.to_owned()
        } else {
            go_file.with_file_name("").join(written)
        };
        path.components().fold(PathBuf::new(), |mut clean, part| {
            if part != Component::ParentDir || !clean.pop() {
                clean.push(part);
            }
            clean
        })
    }
}

/// Another place that bears on a finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Related {
    /// Where it is.
    pub range: Range,
    /// What it has to do with the finding.
    pub message: String,
}

/// Edits that together resolve a finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuggestedFix {
    /// What it does.
    pub title: String,
    /// Its edits, all in terms of the text before any of them.
    pub edits: Vec<Edit>,
}

/// Replaces a range of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edit {
    /// What goes.
    pub range: Range,
    /// What comes instead.
    pub text: String,
}
