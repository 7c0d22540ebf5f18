//! Printing findings.

mod json;
mod snippets;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use gosift_engine::{Finding, Range, Snapshot};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    /// With source snippets
    Pretty,
    /// file:line:column: message (analyzer)
    Text,
    /// One JSON object a line
    Json,
}

/// Paths below `dir` are shown relative to it, except in JSON.
pub(crate) fn write(
    out: &mut impl Write,
    format: Format,
    findings: &[Finding],
    snapshot: &Snapshot,
    dir: &Path,
) -> io::Result<()> {
    findings.iter().try_for_each(|finding| match format {
        Format::Pretty => snippets::write(out, finding, snapshot, dir),
        Format::Text => writeln!(
            out,
            "{}: {} ({})",
            position(&finding.range, dir),
            printable(&finding.message),
            finding.analyzer
        ),
        Format::Json => json::write(out, finding),
    })
}

/// `file:line:column`, as any `//line` directive has it.
pub(crate) fn position(range: &Range, dir: &Path) -> String {
    let (file, line, column) = match &range.restated {
        Some(restated) => (&restated.file, restated.line, restated.column),
        None => (&range.file, range.start.line, Some(range.start.column)),
    };
    format!(
        "{}:{line}{}",
        short_path(file, dir),
        column.map(|column| format!(":{column}")).unwrap_or_default()
    )
}

fn short_path(path: &Path, dir: &Path) -> String {
    let relative = path.strip_prefix(dir).ok().filter(|relative| !relative.as_os_str().is_empty());
    printable(&relative.unwrap_or(path).to_string_lossy()).into_owned()
}

/// Messages quote source text, which must not steer the terminal or break the line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
