//! Mistakes in patterns and rule files.

use std::path::PathBuf;

/// A mistake in a pattern, a condition, a message or a fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct PatternError {
    /// The line of that text, counted from 1.
    pub line: u32,
    /// What is wrong.
    pub message: String,
}

impl PatternError {
    pub(crate) fn new(line: u32, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }

    /// The same mistake, for a text that starts on `line` of another.
    pub(crate) fn starting_at(self, line: u32) -> Self {
        Self { line: line + self.line - 1, ..self }
    }

    /// Says which part of a rule has the mistake.
    pub(crate) fn in_part(self, part: &str) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }
}

/// A mistake in a rule file, or an example that does not behave as the file says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}: {message}", path.display())]
#[non_exhaustive]
pub struct RuleError {
    /// The file.
    pub path: PathBuf,
    /// The line, counted from 1.
    pub line: u32,
    /// What is wrong.
    pub message: String,
}

pub(crate) type Result<T, E = PatternError> = std::result::Result<T, E>;

/// The line, counted from 1, on which a byte stands.
pub(crate) fn line_at(text: &[u8], offset: usize) -> u32 {
    1 + memchr::memchr_iter(b'\n', &text[..offset.min(text.len())]).count() as u32
}

/// A remark on the name that was probably meant, or nothing.
pub(crate) fn suggestion<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let lower = given.to_lowercase();
    let distance = |name: &'a str| (strsim::osa_distance(&lower, &name.to_lowercase()), name);
    match names.into_iter().map(distance).min() {
        Some((distance, name)) if distance <= 1 + given.len() / 4 && distance < given.len() => {
            format!("; did you mean {name}?")
        }
        _ => String::new(),
    }
}
