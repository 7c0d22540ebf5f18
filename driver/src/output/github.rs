//! `--format github`: the workflow commands with which GitHub Actions annotates a change.

use std::io::{self, Write};

use gosift_engine::{Finding, Severity};

use super::{Repository, printable};

pub(super) fn write(
    out: &mut impl Write,
    finding: &Finding,
    repository: &Repository<'_>,
) -> io::Result<()> {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };
    let (path, start, end) = (&finding.range.file, finding.range.start, finding.range.end);
    let path = repository.path_of(path).unwrap_or_else(|| path.clone());
    let file = path.to_string_lossy();
    write!(out, "::{level} file={},line={},endLine={}", property(&file), start.line, end.line)?;
    // Columns are allowed only within one line.
    if start.line == end.line {
        write!(out, ",col={},endColumn={}", start.column, end.column)?;
    }
    // Only ten annotations of a step are shown. The log has the rest, as bare messages.
    let message = format!("{file}:{}:{}: {}", start.line, start.column, finding.message);
    writeln!(out, ",title={}::{}", property(&finding.analyzer), data(&message))
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
