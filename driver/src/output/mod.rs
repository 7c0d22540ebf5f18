//! Printing findings.

mod folder;
mod github;
mod json;
mod progress;
mod repository;
mod sarif;
mod snippets;
mod statistics;

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};

use gosift_engine::{Changes, Finding, Snapshot, Suite};

use crate::error::Error;
pub(crate) use folder::{Folder, is_in_module, position};
pub(crate) use progress::ProgressBar;
use repository::Repository;
pub(crate) use statistics::{milliseconds, statistics};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    /// With source snippets
    Pretty,
    /// file:line:column: message (analyzer)
    Text,
    /// One JSON object a line
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

impl Default for Format {
    fn default() -> Self {
        if io::stdout().is_terminal() { Self::Pretty } else { Self::Text }
    }
}

fn stdout(format: Format) -> BufWriter<Box<dyn Write>> {
    BufWriter::new(match format {
        Format::Pretty => Box::new(anstream::stdout().lock()),
        _ => Box::new(io::stdout().lock()),
    })
}

fn line(finding: &Finding, folder: &Folder) -> String {
    format!(
        "{}: {} ({})",
        folder.position(&finding.range),
        printable(&finding.message),
        finding.analyzer
    ) + &targets_of(finding)
}

/// What follows a message to say for which targets it holds; nothing in a run without targets.
pub(crate) fn targets_of(finding: &Finding) -> String {
    if finding.targets.is_empty() {
        String::new()
    } else {
        format!(" [{}]", finding.targets.join(", "))
    }
}

/// For the formats that have no other place for the targets.
fn with_targets_in_message(finding: &Finding) -> Cow<'_, Finding> {
    let mut finding = Cow::Borrowed(finding);
    if !finding.targets.is_empty() {
        let targets = targets_of(&finding);
        finding.to_mut().message += &targets;
    }
    finding
}

/// The end of a summary, if any package's names of `C` had no types.
pub(crate) fn about_untyped_c(packages: usize) -> String {
    if packages == 0 {
        String::new()
    } else {
        format!("; {} had untyped C", count(packages, "package"))
    }
}

/// Prints findings on stdout. `suite` and the name of the `program` say who found them.
pub(crate) fn print(
    format: Format,
    findings: &[Finding],
    snapshot: &Snapshot,
    folder: &Folder,
    suite: &Suite,
    program: &str,
) -> io::Result<()> {
    let (mut out, mut each) = (stdout(format), findings.iter());
    match format {
        Format::Pretty => each.try_for_each(|finding| {
            snippets::write(&mut out, &with_targets_in_message(finding), snapshot, folder)
        }),
        Format::Text => each.try_for_each(|finding| writeln!(out, "{}", line(finding, folder))),
        Format::Json => each.try_for_each(|finding| json::write(&mut out, finding, None)),
        Format::Github => {
            let repository = Repository::around(folder);
            each.try_for_each(|finding| {
                github::write(&mut out, &with_targets_in_message(finding), &repository)
            })
        }
        Format::Sarif => {
            let findings = Vec::from_iter(each.map(|it| with_targets_in_message(it).into_owned()));
            sarif::write(&mut out, &findings, snapshot, &Repository::around(folder), suite, program)
        }
    }?;
    out.flush()
}

/// Prints the findings that are resolved, then those that are new.
pub(crate) fn print_changes(
    format: Format,
    changes: &Changes,
    snapshot: &Snapshot,
    folder: &Folder,
) -> io::Result<()> {
    let mut out = stdout(format);
    changes.resolved.iter().try_for_each(|finding| match format {
        Format::Json => json::write(&mut out, finding, Some("resolved")),
        Format::Pretty => writeln!(out, "\x1b[1;32mresolved\x1b[0m: {}", line(finding, folder)),
        _ => writeln!(out, "- {}", line(finding, folder)),
    })?;
    changes.new.iter().try_for_each(|finding| match format {
        Format::Json => json::write(&mut out, finding, Some("new")),
        Format::Pretty => {
            snippets::write(&mut out, &with_targets_in_message(finding), snapshot, folder)
        }
        _ => writeln!(out, "+ {}", line(finding, folder)),
    })?;
    out.flush()
}

/// `1 fix`, `2 fixes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if number == 1 => format!("1 {noun}"),
        Some(stem) => format!("{number} {stem}ies"),
        None if noun.ends_with('x') => format!("{number} {noun}es"),
        None => format!("{number} {noun}s"),
    }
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
