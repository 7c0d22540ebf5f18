//! The requests about a document.

use std::fmt::Write;
use std::path::Path;

use gosift_engine::types::ObjectKind;
use gosift_engine::{Finding, Fixed, FixedFile, Symbol};
use serde::Deserialize;
use serde_json::{Value, json};
use similar::{DiffTag, TextDiff};

use super::positions::{Position, Range};
use super::view::{View, uri_of};
use super::wire::{Failure, SERVER_CANCELLED};
use crate::fix;

pub(super) const QUICK_FIX: &str = "quickfix";
pub(super) const FIX_ALL: &str = "source.fixAll.gosift";

pub(super) type Handler = fn(&View, &Path, &Value) -> Result<Value, Failure>;

/// With the answer for a file that no project has.
pub(super) fn handler(method: &str) -> Option<(Handler, Value)> {
    Some(match method {
        "textDocument/hover" => (hover, Value::Null),
        "textDocument/definition" => (definition, Value::Null),
        "textDocument/codeAction" => (code_actions, json!([])),
        "textDocument/diagnostic" => (diagnostics, json!({ "kind": "full", "items": [] })),
        _ => return None,
    })
}

fn diagnostics(view: &View, path: &Path, _: &Value) -> Result<Value, Failure> {
    let findings = view.file_findings(path).map_err(|why| Failure::new(SERVER_CANCELLED, why))?;
    Ok(
        json!({ "kind": "full", "items": Vec::from_iter(findings.iter().map(|one| view.diagnostic(one))) }),
    )
}

fn symbol(view: &View, path: &Path, params: &Value) -> Result<Option<Symbol>, Failure> {
    let offset = view.lines(path).offset(Position::deserialize(&params["position"])?);
    Ok(view.snapshot.symbol_at(path, offset)?)
}

fn definition(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let range = symbol(view, path, params)?.and_then(|symbol| symbol.definition?.range);
    Ok(range.map(|range| view.location(&range)).unwrap_or_default())
}

fn hover(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let Some(symbol) = symbol(view, path, params)? else { return Ok(Value::Null) };
    let ty = symbol.ty.as_deref().unwrap_or_default();
    let mut code =
        match symbol.definition.as_ref().map(|definition| (definition.kind, &definition.name)) {
            None => ty.to_owned(),
            Some((ObjectKind::Func | ObjectKind::Method | ObjectKind::Builtin, name)) => {
                format!("func {name}{}", ty.strip_prefix("func").unwrap_or_default())
            }
            Some((ObjectKind::Const, name)) => format!("const {name} {ty}"),
            Some((ObjectKind::Type, name)) => format!("type {name} {ty}"),
            Some((ObjectKind::Field, name)) => format!("field {name} {ty}"),
            Some((ObjectKind::Package, name)) => format!("package {name}"),
            Some((ObjectKind::Label, name)) => format!("label {name}"),
            Some((_, name)) => format!("var {name} {ty}"),
        };
    symbol.value.iter().for_each(|value| _ = write!(code, " = {value}"));
    for fact in symbol.definition.iter().flat_map(|definition| &definition.facts) {
        _ = write!(code, "\n// {}: {}", fact.analyzer, fact.text.replace('\n', " "));
    }
    let contents = if view.abilities.renders_markdown {
        // No line of it can be a fence, so whatever it quotes stays text.
        json!({ "kind": "markdown", "value": format!("```go\n{code}\n```") })
    } else {
        json!({ "kind": "plaintext", "value": code })
    };
    Ok(json!({ "contents": contents, "range": view.range(&symbol.range) }))
}

fn code_actions(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let (lines, only) =
        (view.lines(path), Option::<Vec<String>>::deserialize(&params["context"]["only"])?);
    let asked = lines.bytes(Range::deserialize(&params["range"])?);
    let is_wanted = |kind: &str| {
        let covers = |wanted: &String| {
            kind.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    // Editors ask for where the cursor is, which may be anywhere on the finding's line.
    let line = |offset| lines.position(offset).line;
    let is_near = |finding: &&Finding| {
        line(finding.range.start.offset) <= line(asked.end)
            && line(asked.start) <= line(finding.range.end.offset)
    };
    let (findings, mut actions) = (view.file_findings(path)?, Vec::new());
    for finding in findings.iter().filter(is_near).filter(|_| is_wanted(QUICK_FIX)) {
        for (rank, suggested) in finding.fixes.iter().enumerate() {
            actions.push(json!({
                "title": suggested.title,
                "kind": QUICK_FIX,
                "isPreferred": rank == 0,
                "diagnostics": [view.diagnostic(finding)],
                "edit": workspace_edit(view, &fix::apply(&view.snapshot, [suggested])?),
            }));
        }
    }
    let all = Vec::from_iter(findings.iter().filter_map(|finding| finding.fixes.first()));
    if is_wanted(FIX_ALL) && !all.is_empty() && (only.is_some() || !actions.is_empty()) {
        let edit = workspace_edit(view, &fix::apply(&view.snapshot, all)?);
        actions.push(json!({ "title": "Apply all of gosift's fixes in this file", "kind": FIX_ALL, "edit": edit }));
    }
    Ok(actions.into())
}

fn workspace_edit(view: &View, fixed: &Fixed) -> Value {
    let files = fixed
        .files
        .iter()
        .map(|file| (file, uri_of(&view.documents, &file.path), text_edits(view, file)));
    if !view.abilities.takes_versions {
        return json!({ "changes": Value::from_iter(files.map(|(_, uri, edits)| (uri, edits))) });
    }
    let change = |(file, uri, edits): (&FixedFile, _, _)| {
        let version = view.documents.get(&file.path).map(|document| document.version);
        json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits })
    };
    json!({ "documentChanges": Vec::from_iter(files.map(change)) })
}

/// Whole lines, since formatting may have changed more than the fix itself did.
fn text_edits(view: &View, file: &FixedFile) -> Value {
    let (before, after) =
        (String::from_utf8_lossy(&file.before), String::from_utf8_lossy(&file.after));
    let (diff, lines) = (TextDiff::from_lines(&*before, &*after), view.lines(&file.path));
    let edit = |change: &similar::DiffOp| {
        let (old, new) = (change.old_range(), change.new_range());
        let [start, end] =
            [old.start, old.end].map(|line| lines.bytes(Range::of_line(line as u32)).start);
        json!({ "range": lines.range(start..end), "newText": diff.new_slices()[new].concat() })
    };
    diff.ops().iter().filter(|change| change.tag() != DiffTag::Equal).map(edit).collect()
}
