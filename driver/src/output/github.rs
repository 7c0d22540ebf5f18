//! `--format github`: the workflow commands with which GitHub Actions annotates a change.

use std::io::{self, Write};
use std::path::PathBuf;

use gosift_engine::{Finding, Severity};

use super::{Folder, printable};

pub(super) fn write(out: &mut impl Write, finding: &Finding, folder: &Folder) -> io::Result<()> {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };
    // Paths count from the repository's root, wherever the step runs.
    let root = std::env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
    let (path, start, end) = (&finding.range.file, finding.range.start, finding.range.end);
    let below = root.iter().chain([&folder.given]).find_map(|root| path.strip_prefix(root).ok());
    let file = property(&below.unwrap_or(path).to_string_lossy());
    write!(out, "::{level} file={file},line={},endLine={}", start.line, end.line)?;
    // Columns are allowed only within one line.
    if start.line == end.line {
        write!(out, ",col={},endColumn={}", start.column, end.column)?;
    }
    writeln!(out, ",title={}::{}", property(&finding.analyzer), data(&finding.message))
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
