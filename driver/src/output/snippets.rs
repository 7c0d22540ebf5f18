//! Findings with the source lines that they point at.

use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use gosift_engine::{Finding, Range, Severity, Snapshot};

use super::{Folder, printable};

/// Longer lines are generated or binary, and of no help on a screen.
const MAX_LINE_LENGTH: usize = 2000;

pub(super) fn write(
    out: &mut impl Write,
    finding: &Finding,
    snapshot: &Snapshot,
    folder: &Folder,
) -> io::Result<()> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::INFO,
    };
    let mut group =
        Group::with_title(level.primary_title(printable(&finding.message)).id(&finding.analyzer));
    let related = finding.related.iter().zip(1..).map(|(related, number)| {
        let label = printable(&related.message);
        let label = if finding.has_path { format!("{number}. {label}").into() } else { label };
        (&related.range, AnnotationKind::Context, Some(label))
    });
    for (range, kind, label) in
        std::iter::once((&finding.range, AnnotationKind::Primary, None)).chain(related)
    {
        let path = folder.short_path(&range.file);
        group = match excerpt(range, snapshot) {
            Some((line, marked)) => {
                let annotation: Annotation<'_> = kind.span(marked).label(label);
                group.element(
                    Snippet::source(line)
                        .line_start(range.start.line as usize)
                        .path(path)
                        .annotation(annotation),
                )
            }
            None => {
                let origin = Origin::path(path).line(range.start.line as usize);
                let group = group.element(origin.char_column(range.start.column as usize));
                // A path would have a gap without the step's words.
                group.elements(label.filter(|_| finding.has_path).map(|it| Level::NOTE.message(it)))
            }
        };
    }
    if finding.range.restated.is_some() {
        group = group.element(
            Level::NOTE.message(format!("generated from {}", folder.position(&finding.range))),
        );
    }
    for fix in &finding.fixes {
        group = group.element(Level::HELP.message(printable(&fix.title)));
    }
    writeln!(out, "{}\n", Renderer::styled().render(&[group]))
}

/// The line on which a range starts, and the bytes of it that the range covers.
fn excerpt(range: &Range, snapshot: &Snapshot) -> Option<(String, std::ops::Range<usize>)> {
    let text = snapshot
        .file_text(&range.file)
        .or_else(|| Some(std::fs::read(&range.file).ok()?.into()))?;
    let before = range.start.column as usize - 1;
    let line =
        text.get(range.start.offset.checked_sub(before)?..)?.split(|&byte| byte == b'\n').next()?;
    let line = str::from_utf8(line)
        .ok()
        .filter(|line| line.len() <= MAX_LINE_LENGTH)?
        .trim_end_matches('\r');
    let marked =
        before.min(line.len())..(before + range.end.offset - range.start.offset).min(line.len());
    line.get(marked.clone()).map(|_| (line.to_owned(), marked))
}
