//! Printing findings.

mod folder;
mod json;
mod snippets;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use gosift_engine::{Finding, Snapshot};

use crate::Error;
pub(crate) use folder::{Folder, position};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    /// With source snippets
    Pretty,
    /// file:line:column: message (analyzer)
    Text,
    /// One JSON object a line
    Json,
}

/// Prints findings on stdout. Paths are shown from `folder`, except in JSON.
pub(crate) fn print(
    format: Format,
    findings: &[Finding],
    snapshot: &Snapshot,
    folder: &Folder,
) -> io::Result<()> {
    let mut out: BufWriter<Box<dyn Write>> = BufWriter::new(match format {
        Format::Pretty => Box::new(anstream::stdout().lock()),
        Format::Text | Format::Json => Box::new(io::stdout().lock()),
    });
    findings.iter().try_for_each(|finding| match format {
        Format::Pretty => snippets::write(&mut out, finding, snapshot, folder),
        Format::Text => writeln!(
            out,
            "{}: {} ({})",
            folder.position(&finding.range),
            printable(&finding.message),
            finding.analyzer
        ),
        Format::Json => json::write(&mut out, finding),
    })?;
    out.flush()
}

/// A reader that has closed the pipe has all that it wants, so that is no error.
pub(crate) fn finish(written: io::Result<()>) -> Result<(), Error> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Prints a line on stderr. If that fails, there is nowhere left to say so.
pub(crate) fn note(line: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "{line}");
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
