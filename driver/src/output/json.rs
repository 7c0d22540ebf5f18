//! `--format json`. Scripts depend on these fields, so they can only be added to.

use std::borrow::Cow;
use std::io::{self, Write};

use gosift_engine::{Finding, Range, Severity};
use serde::Serialize;

#[derive(Serialize)]
struct Place<'a> {
    file: Cow<'a, str>,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl<'a> Place<'a> {
    fn physical(range: &'a Range) -> Self {
        let Range { start, end, .. } = range;
        Self {
            file: range.file.to_string_lossy(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }

    /// Where a `//line` directive gives no columns, the physical ones stand.
    fn restated(range: &'a Range) -> Option<Self> {
        let (Range { start, end, .. }, restated) = (range, range.restated.as_ref()?);
        let column = restated.column.unwrap_or(start.column);
        let end_column = if end.line == start.line {
            column.saturating_add(end.column - start.column)
        } else {
            end.column
        };
        let end_line = restated.line.saturating_add(end.line - start.line);
        Some(Self {
            file: restated.file.to_string_lossy(),
            line: restated.line,
            column,
            end_line,
            end_column,
        })
    }
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    analyzer: &'a str,
    message: &'a str,
    severity: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    category: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    url: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    physical: Option<Place<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fixes: Vec<Fix<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    failure: bool,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    targets: &'a [String],
    /// Only in watch mode.
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<&'a str>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    file: Cow<'a, str>,
    start: usize,
    end: usize,
    text: &'a str,
}

fn shown(range: &Range) -> Place<'_> {
    Place::restated(range).unwrap_or_else(|| Place::physical(range))
}

fn edit(edit: &gosift_engine::Edit) -> Edit<'_> {
    Edit {
        file: edit.range.file.to_string_lossy(),
        start: edit.range.start.offset,
        end: edit.range.end.offset,
        text: &edit.text,
    }
}

pub(super) fn write(
    out: &mut impl Write,
    finding: &Finding,
    change: Option<&str>,
) -> io::Result<()> {
    let line = Line {
        place: shown(&finding.range),
        analyzer: &finding.analyzer,
        message: &finding.message,
        severity: finding.severity,
        category: finding.category.as_deref(),
        url: finding.url.as_deref(),
        physical: finding.range.restated.as_ref().map(|_| Place::physical(&finding.range)),
        related: finding
            .related
            .iter()
            .map(|related| Related { place: shown(&related.range), message: &related.message })
            .collect(),
        fixes: finding
            .fixes
            .iter()
            .map(|fix| Fix { title: &fix.title, edits: fix.edits.iter().map(edit).collect() })
            .collect(),
        failure: finding.is_failure,
        targets: &finding.targets,
        change,
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
}
