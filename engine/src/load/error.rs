//! The two ways in which loading goes wrong. Every message names the cause and the remedy.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// The loader could not do what was asked, so there is no graph.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// No usable Go toolchain was found.
    #[error("{message}")]
    #[non_exhaustive]
    Toolchain {
        /// The cause and the remedy.
        message: String,
    },
    /// A setting of Go's environment has a value that cannot be used.
    #[error("invalid {name}: {message}")]
    #[non_exhaustive]
    Setting {
        /// The variable, such as `GOOS`.
        name: String,
        /// The cause and the remedy.
        message: String,
    },
    /// The starting folder, a main `go.mod` or the `go.work` file cannot be read.
    #[error("cannot read {}: {error}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        error: std::io::Error,
    },
    /// A main `go.mod` or the `go.work` file is malformed.
    #[error("{}:{line}: {message}", path.display())]
    #[non_exhaustive]
    Manifest {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// The cause and the remedy.
        message: String,
    },
    /// A pattern names no package.
    #[error("pattern {pattern}: {message}")]
    #[non_exhaustive]
    Pattern {
        /// The pattern as it was given.
        pattern: String,
        /// The cause and the remedy.
        message: String,
    },
    /// The `go` command was needed and failed.
    #[error("`{command}` failed: {message}")]
    #[non_exhaustive]
    GoCommand {
        /// The command, without its arguments.
        command: String,
        /// What it printed.
        message: String,
    },
}

impl LoadError {
    pub(super) fn setting(name: &str, message: impl Into<String>) -> Self {
        Self::Setting { name: name.to_owned(), message: message.into() }
    }

    pub(crate) fn pattern(pattern: &str, message: impl Into<String>) -> Self {
        Self::Pattern { pattern: pattern.to_owned(), message: message.into() }
    }

    pub(super) fn unreadable(path: &Path, error: std::io::Error) -> Self {
        Self::Unreadable { path: path.to_owned(), error }
    }
}

/// Something wrong with a part of the workspace. Each cause is reported once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    code: &'static str,
    message: String,
    file: Option<PathBuf>,
    range: Option<Range<usize>>,
}

impl Problem {
    pub(super) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), file: None, range: None }
    }

    pub(super) fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    pub(super) fn at(self, file: &Path, range: Range<usize>) -> Self {
        Self { range: Some(range), ..self.in_file(file) }
    }

    /// A stable name for the kind of problem, such as `missing-module` or `import-cycle`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// The cause and the remedy.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file in which the problem shows. It need not be a Go file.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The bytes of [`file`](Self::file) at fault, such as an import's path literal.
    pub fn range(&self) -> Option<Range<usize>> {
        self.range.clone()
    }
}
