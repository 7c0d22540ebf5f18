//! `--format sarif`: SARIF 2.1.0. Positions are physical, since readers show the repository's files.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use gosift_engine::{
    Analyzer, Finding, Position, Range, Related, SUPPRESSION, Severity, Snapshot, SuggestedFix,
    Suite, TYPECHECK,
};
use serde_json::{Value, json};

use super::Repository;
use crate::uri;

/// GitHub takes at most 1,024 characters, and escaping may double their number.
const MAX_DESCRIPTION: usize = 500;
/// A generated line can be megabytes long.
const MAX_HASHED_LINE: usize = 1000;

pub(super) fn write(
    out: &mut impl Write,
    findings: &[Finding],
    snapshot: &Snapshot,
    repository: &Repository<'_>,
    suite: &Suite,
    program: &str,
) -> io::Result<()> {
    let names =
        Vec::from_iter(BTreeSet::from_iter(findings.iter().map(|finding| &*finding.analyzer)));
    let rules =
        names.iter().map(|&name| rule(name, suite.analyzers().find(|one| one.name() == name)));
    let places = Places { snapshot, repository };
    let mut occurrences = BTreeMap::<String, usize>::new();
    let result = |finding: &Finding| {
        let hash = places.line_hash(finding);
        let occurrence = occurrences.entry(hash.clone()).or_default();
        *occurrence += 1;
        let related = finding.related.iter().zip(0..).map(|(related, id)| {
            json!({ "id": id, "message": message(&related.message), "physicalLocation": places.location(&related.range) })
        });
        let mut result = json!({
            "ruleId": finding.analyzer,
            "ruleIndex": names.binary_search(&&*finding.analyzer).ok(),
            "level": match finding.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                _ => "note",
            },
            "message": message(&finding.message),
            "locations": [{ "physicalLocation": places.location(&finding.range) }],
            "partialFingerprints": { "primaryLocationLineHash": format!("{hash}:{occurrence}") },
            "relatedLocations": Vec::from_iter(related),
            "fixes": Vec::from_iter(finding.fixes.iter().filter(|fix| !fix.edits.is_empty()).map(|fix| places.fix(fix))),
        });
        if finding.has_path {
            result["codeFlows"] = json!([places.code_flow(finding)]);
        }
        result
    };
    let driver = json!({ "name": program, "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(rules) });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "invocations": [{ "executionSuccessful": findings.iter().all(|finding| !finding.is_failure) }],
            "originalUriBaseIds": { "SRCROOT": { "uri": format!("{}/", uri::of_path(&repository.root).trim_end_matches('/')) } },
            "columnKind": "utf16CodeUnits",
            "results": Vec::from_iter(findings.iter().map(result)),
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

/// Code scanning requires both descriptions and the help of every rule.
fn rule(name: &str, analyzer: Option<&Analyzer>) -> Value {
    let doc = match (analyzer, name) {
        (Some(analyzer), _) if !analyzer.doc().trim().is_empty() => analyzer.doc().trim(),
        (_, TYPECHECK) => "Reports syntax, load and type errors.",
        (_, SUPPRESSION) => "Reports directives that are malformed or suppress nothing.",
        _ => name,
    };
    let mut paragraphs = doc.split("\n\n");
    let summary = paragraphs.next().unwrap_or_default();
    let prose = paragraphs.take_while(|paragraph| !paragraph.starts_with("```"));
    let full = Vec::from_iter([summary].into_iter().chain(prose)).join(" ");
    let description = |text: &str| {
        let line = Vec::from_iter(text.split_whitespace()).join(" ");
        match line.char_indices().nth(MAX_DESCRIPTION) {
            Some((end, _)) => message(&format!("{}…", &line[..end])),
            None => message(&line),
        }
    };
    let mut rule = json!({
        "id": name,
        "name": analyzer.and_then(Analyzer::alias).unwrap_or(name),
        "shortDescription": description(summary),
        "fullDescription": description(&full),
        "help": { "text": braces(doc), "markdown": braces(doc) },
    });
    if let Some(url) = analyzer.and_then(Analyzer::url) {
        rule["helpUri"] = url.into();
    }
    rule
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
    repository: &'a Repository<'a>,
}

impl Places<'_> {
    fn artifact(&self, file: &Path) -> Value {
        match self.repository.path_of(file) {
            Some(below) => json!({ "uri": uri::escape(&below), "uriBaseId": "SRCROOT" }),
            None => json!({ "uri": uri::of_path(file) }),
        }
    }

    /// Identifies a finding across commits, so it must not depend on the line's number or
    /// indentation, the message or the checkout's folder.
    fn line_hash(&self, finding: &Finding) -> String {
        let Range { file, start, .. } = &finding.range;
        let text = self.snapshot.file_text(file).unwrap_or_default();
        let line_start = start.offset.saturating_sub(start.column.saturating_sub(1) as usize);
        let rest = text.get(line_start..).unwrap_or_default().iter().copied();
        let line =
            rest.take_while(|&byte| byte != b'\n').filter(|byte| !byte.is_ascii_whitespace());
        let path = uri::escape(&self.repository.path_of(file).unwrap_or_default());
        let mut hashed = format!("{}\n{path}\n", finding.analyzer).into_bytes();
        hashed.extend(line.take(MAX_HASHED_LINE));
        blake3::hash(&hashed).to_hex()[..16].to_owned()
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

    /// The steps of a path, and then the finding unless a step is on its line.
    fn code_flow(&self, finding: &Finding) -> Value {
        let own = &finding.range;
        let is_shown = finding.related.iter().any(|Related { range, .. }| {
            range.file == own.file && (range.start.line..=range.end.line).contains(&own.start.line)
        });
        let steps = finding.related.iter().map(|step| (&step.range, &step.message));
        let steps = steps.chain((!is_shown).then_some((own, &finding.message))).map(|(range, text)| {
            json!({ "location": { "message": message(text), "physicalLocation": self.location(range) } })
        });
        json!({ "threadFlows": [{ "locations": Vec::from_iter(steps) }] })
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
