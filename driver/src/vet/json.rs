//! `go vet -json`: for each package an object that maps its path, then analyzers, to findings.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use gosift_engine::{Finding, Range, Snapshot};
use serde::Serialize;
use serde_json::ser::{PrettyFormatter, Serializer};

use crate::output::position;

#[derive(Serialize)]
struct Diagnostic<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    category: Option<&'a str>,
    #[serde(flatten)]
    remark: Remark<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    suggested_fixes: Vec<Fix<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Remark<'a>>,
}

#[derive(Serialize)]
struct Remark<'a> {
    posn: String,
    end: String,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    message: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    filename: Cow<'a, str>,
    start: usize,
    end: usize,
    new: &'a str,
}

impl<'a> Remark<'a> {
    fn new(range: &Range, message: &'a str) -> Self {
        let mut end = range.clone();
        end.start = range.end;
        if let Some(restated) = &mut end.restated {
            let lines = range.end.line.saturating_sub(range.start.line);
            let width = range.end.column.saturating_sub(range.start.column);
            restated.line = restated.line.saturating_add(lines);
            restated.column = restated.column.map(|column| {
                if lines == 0 { column.saturating_add(width) } else { range.end.column }
            });
        }
        let absolute = |range| position(range, |file| file.to_string_lossy().into_owned());
        Self { posn: absolute(range), end: absolute(&end), message }
    }
}

impl<'a> Diagnostic<'a> {
    fn new(finding: &'a Finding) -> Self {
        let edit = |gosift_engine::Edit { range, text, .. }: &'a _| Edit {
            filename: range.file.to_string_lossy(),
            start: range.start.offset,
            end: range.end.offset,
            new: text,
        };
        let fixes = finding.fixes.iter();
        Self {
            category: finding.category.as_deref(),
            remark: Remark::new(&finding.range, &finding.message),
            suggested_fixes: fixes
                .map(|fix| Fix { message: &fix.title, edits: fix.edits.iter().map(edit).collect() })
                .collect(),
            related: finding
                .related
                .iter()
                .map(|one| Remark::new(&one.range, &one.message))
                .collect(),
        }
    }
}

pub(super) fn write(
    out: &mut impl Write,
    findings: &[Finding],
    snapshot: &Snapshot,
) -> io::Result<()> {
    let paths = snapshot.files().filter_map(|file| snapshot.package_path(file));
    let mut packages: BTreeMap<_, Vec<_>> = paths.map(|path| (path, Vec::new())).collect();
    for finding in findings {
        packages
            .entry(snapshot.package_path(&finding.range.file).unwrap_or_default())
            .or_default()
            .push(finding);
    }
    packages.into_iter().try_for_each(|(path, findings)| write_package(out, path, findings))?;
    out.flush()
}

pub(super) fn write_package<'a>(
    out: &mut impl Write,
    id: &str,
    findings: impl IntoIterator<Item = &'a Finding>,
) -> io::Result<()> {
    let mut analyzers = BTreeMap::<&str, Vec<_>>::new();
    findings
        .into_iter()
        .for_each(|one| analyzers.entry(&one.analyzer).or_default().push(Diagnostic::new(one)));
    let tree = BTreeMap::from_iter((!analyzers.is_empty()).then_some((id, analyzers)));
    tree.serialize(&mut Serializer::with_formatter(
        &mut *out,
        PrettyFormatter::with_indent(b"\t"),
    ))?;
    writeln!(out)
}
