//! `--format sarif`: SARIF 2.1.0. Positions are physical, since readers show the repository's files.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use gosift_engine::{Finding, Position, Range, Severity, Snapshot, SuggestedFix};
use serde_json::{Value, json};

use crate::command::Program;
use crate::project::Project;
use crate::uri;

pub(super) fn write(
    out: &mut impl Write,
    findings: &[Finding],
    snapshot: &Snapshot,
    project: &Project,
    program: &Program,
) -> io::Result<()> {
    let names =
        Vec::from_iter(BTreeSet::from_iter(findings.iter().map(|finding| &*finding.analyzer)));
    let rule = |name: &&str| {
        let mut rule = json!({ "id": name });
        if let Some(analyzer) = project.suite.analyzers().find(|analyzer| analyzer.name() == *name)
        {
            rule["name"] = analyzer.alias().unwrap_or(name).into();
            rule["shortDescription"] = message(&analyzer.summary());
            rule["help"] =
                json!({ "text": braces(analyzer.doc()), "markdown": braces(analyzer.doc()) });
            analyzer.url().into_iter().for_each(|url| rule["helpUri"] = url.into());
        }
        rule
    };
    let places = Places { snapshot, root: &project.folder.given };
    let result = |finding: &Finding| {
        let related = finding.related.iter().zip(0..).map(|(related, id)| {
            json!({ "id": id, "message": message(&related.message), "physicalLocation": places.location(&related.range) })
        });
        json!({
            "ruleId": finding.analyzer,
            "ruleIndex": names.binary_search(&&*finding.analyzer).ok(),
            "level": match finding.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                _ => "note",
            },
            "message": message(&finding.message),
            "locations": [{ "physicalLocation": places.location(&finding.range) }],
            "relatedLocations": Vec::from_iter(related),
            "fixes": Vec::from_iter(finding.fixes.iter().filter(|fix| !fix.edits.is_empty()).map(|fix| places.fix(fix))),
        })
    };
    let driver = json!({ "name": program.name, "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(names.iter().map(rule)) });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "invocations": [{ "executionSuccessful": findings.iter().all(|finding| !finding.is_failure) }],
            "originalUriBaseIds": { "SRCROOT": { "uri": format!("{}/", uri::of_path(places.root).trim_end_matches('/')) } },
            "columnKind": "utf16CodeUnits",
            "results": Vec::from_iter(findings.iter().map(result)),
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

/// A single brace would open a placeholder.
fn braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn message(text: &str) -> Value {
    // `f[T](x)` would be taken for a link.
    let text = if text.contains("](") {
        text.replace('[', "\\[").replace(']', "\\]")
    } else {
        text.to_owned()
    };
    json!({ "text": braces(&text) })
}

struct Places<'a> {
    snapshot: &'a Snapshot,
    root: &'a Path,
}

impl Places<'_> {
    fn artifact(&self, file: &Path) -> Value {
        match file.strip_prefix(self.root).ok().filter(|below| below.file_name().is_some()) {
            Some(below) => json!({ "uri": uri::escape(below), "uriBaseId": "SRCROOT" }),
            None => json!({ "uri": uri::of_path(file) }),
        }
    }

    fn region(&self, range: &Range) -> Value {
        let text = self.snapshot.file_text(&range.file).unwrap_or_default();
        let column = |at: Position| {
            let before = text.get(at.offset.saturating_sub(at.column as usize - 1)..at.offset);
            let units = |bytes| {
                1 + String::from_utf8_lossy(bytes)
                    .trim_start_matches('\u{feff}')
                    .encode_utf16()
                    .count()
            };
            before.map_or(at.column as usize, units)
        };
        let (start, end) = (range.start, range.end);
        json!({ "startLine": start.line, "startColumn": column(start), "endLine": end.line, "endColumn": column(end) })
    }

    fn location(&self, range: &Range) -> Value {
        json!({ "artifactLocation": self.artifact(&range.file), "region": self.region(range) })
    }

    fn fix(&self, fix: &SuggestedFix) -> Value {
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        for edit in &fix.edits {
            let replacement = json!({ "deletedRegion": self.region(&edit.range), "insertedContent": { "text": edit.text } });
            by_file.entry(&edit.range.file).or_default().push(replacement);
        }
        let change = |(file, replacements): (&std::path::PathBuf, _)| json!({ "artifactLocation": self.artifact(file), "replacements": replacements });
        json!({ "description": message(&fix.title), "artifactChanges": Vec::from_iter(by_file.into_iter().map(change)) })
    }
}
