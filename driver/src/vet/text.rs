//! What go vet prints on stderr.

use std::io::{self, Write};

use gosift_engine::{Finding, Range, Snapshot};

use crate::output::{Folder, printable};

/// Errors in the code, and failures of analyzers, under the name of their package.
pub(super) fn errors(
    out: &mut impl Write,
    errors: &[Finding],
    snapshot: &Snapshot,
    folder: &Folder,
) -> io::Result<()> {
    let mut errors =
        Vec::from_iter(errors.iter().map(|one| (snapshot.package_path(&one.range.file), one)));
    errors.sort_by_key(|(package, _)| *package);
    let mut heading = None;
    for (package, error) in errors {
        if let Some(package) = package.filter(|&package| heading.replace(package) != Some(package))
        {
            writeln!(out, "# {}", printable(package))?;
        }
        let prefix = if package.is_some() { "vet: " } else { "" };
        writeln!(out, "{prefix}{}: {}", folder.position(&error.range), printable(&error.message))?;
    }
    Ok(())
}

pub(super) fn findings(
    out: &mut impl Write,
    findings: &[Finding],
    context: Option<usize>,
    snapshot: &Snapshot,
    folder: &Folder,
) -> io::Result<()> {
    findings.iter().try_for_each(|Finding { range, message, .. }| {
        writeln!(out, "{}: {}", folder.position(range), printable(message))?;
        context.map_or(Ok(()), |context| excerpt(out, range, context, snapshot))
    })
}

/// The numbered lines of a range, and `context` more on either side.
fn excerpt(
    out: &mut impl Write,
    range: &Range,
    context: usize,
    snapshot: &Snapshot,
) -> io::Result<()> {
    let (text, first) = match &range.restated {
        Some(restated) => (std::fs::read(&restated.file).ok().map(Into::into), restated.line),
        None => (snapshot.file_text(&range.file), range.start.line),
    };
    let Some(text) = text else { return Ok(()) };
    let (first, more) = (first as usize, range.end.line.saturating_sub(range.start.line) as usize);
    let lines =
        (1..).zip(text.split(|&byte| byte == b'\n')).take((first + more).saturating_add(context));
    for (number, line) in lines.skip(first.saturating_sub(context).saturating_sub(1)) {
        let line = String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line));
        writeln!(out, "{number}\t{}", Vec::from_iter(line.split('\t').map(printable)).join("\t"))?;
    }
    Ok(())
}
