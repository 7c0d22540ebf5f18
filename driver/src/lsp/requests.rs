//! The requests about a document.

use std::fmt::Write;
use std::path::Path;

use gosift_engine::types::ObjectKind;
use gosift_engine::{Finding, Fixed, FixedFile, Symbol};
use lsp_types::{
    CodeAction, CodeActionDisabled, CodeActionKind, FullDocumentDiagnosticReport, Hover,
    LspErrorCodes, MarkupContent, MarkupKind, OptionalVersionedTextDocumentIdentifier, Position,
    Range, TextDocumentEdit, TextDocumentIdentifier, TextEdit, WorkspaceEdit,
};
use serde::Deserialize;
use serde_json::{Value, json};
use similar::{DiffTag, TextDiff};

use super::capabilities::FIX_ALL;
use super::documents::uri_of;
use super::view::View;
use super::wire::Failure;
use super::{navigation, ranges, symbols};
use crate::fix;

pub(super) const PULL: &str = "textDocument/diagnostic";

type Answer = fn(&View, &Path, &Value) -> Result<Value, Failure>;

pub(super) struct Handler {
    pub(super) answer: Answer,
    /// The answer for a file that no project has.
    pub(super) nothing: Value,
    /// The setting `navigation` switches it off.
    pub(super) is_navigation: bool,
}

pub(super) fn handler(method: &str) -> Option<Handler> {
    let always = |answer: Answer, nothing| Handler { answer, nothing, is_navigation: false };
    let navigation = |answer: Answer| Handler { answer, nothing: Value::Null, is_navigation: true };
    Some(match method {
        "textDocument/hover" => navigation(hover),
        "textDocument/definition" => navigation(definition),
        "textDocument/references" => navigation(navigation::references),
        "textDocument/implementation" => navigation(navigation::implementations),
        "textDocument/prepareCallHierarchy" => navigation(navigation::prepare_calls),
        "callHierarchy/incomingCalls" => navigation(navigation::incoming_calls),
        "callHierarchy/outgoingCalls" => navigation(navigation::outgoing_calls),
        "textDocument/documentSymbol" => navigation(symbols::document_symbols),
        "textDocument/foldingRange" => navigation(ranges::folding_ranges),
        "textDocument/selectionRange" => navigation(ranges::selection_ranges),
        "textDocument/codeAction" => always(code_actions, json!([])),
        PULL => always(diagnostics, report(Vec::new())),
        _ => return None,
    })
}

fn report(items: Vec<lsp_types::Diagnostic>) -> Value {
    json!(FullDocumentDiagnosticReport { result_id: None, items })
}

fn diagnostics(view: &View, path: &Path, _: &Value) -> Result<Value, Failure> {
    let findings = view
        .file_findings(path)
        .map_err(|why| Failure::new(LspErrorCodes::ServerCancelled, why))?;
    Ok(report(findings.iter().map(|one| view.diagnostic(one)).collect()))
}

fn symbol(view: &View, path: &Path, params: &Value) -> Result<Option<Symbol>, Failure> {
    let offset = view.lines(path).offset(Position::deserialize(&params["position"])?);
    Ok(view.snapshot.symbol_at(path, offset)?)
}

fn definition(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let range = symbol(view, path, params)?.and_then(|symbol| symbol.definition?.range);
    Ok(json!(range.map(|range| view.location(&range))))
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
    if let Some(value) = &symbol.value {
        _ = write!(code, " = {value}");
    }
    for fact in symbol.definition.iter().flat_map(|definition| &definition.facts) {
        _ = write!(code, "\n// {}: {}", fact.analyzer, fact.text.replace('\n', " "));
    }
    let contents = if view.abilities.renders_markdown {
        // No line of it can be a fence, so whatever it quotes stays text.
        MarkupContent { kind: MarkupKind::Markdown, value: format!("```go\n{code}\n```") }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: code }
    };
    Ok(json!(Hover { contents: contents.into(), range: Some(view.range(&symbol.range)) }))
}

fn code_actions(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let (lines, only) =
        (view.lines(path), Option::<Vec<String>>::deserialize(&params["context"]["only"])?);
    let asked = lines.bytes(Range::deserialize(&params["range"])?);
    let is_wanted = |kind: CodeActionKind| {
        let covers = |wanted: &String| {
            kind.as_str()
                .strip_prefix(wanted)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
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
    for finding in findings.iter().filter(is_near).filter(|_| is_wanted(CodeActionKind::QuickFix)) {
        for (rank, suggested) in finding.fixes.iter().enumerate() {
            let action = CodeAction {
                title: suggested.title.clone(),
                kind: Some(CodeActionKind::QuickFix),
                is_preferred: Some(rank == 0),
                diagnostics: Some(vec![view.diagnostic(finding)]),
                ..CodeAction::default()
            };
            actions.extend(with_outcome(view, action, &fix::apply(&view.snapshot, [suggested])?));
        }
    }
    let all = Vec::from_iter(findings.iter().filter_map(|finding| finding.fixes.first()));
    if is_wanted(FIX_ALL) && !all.is_empty() && (only.is_some() || !actions.is_empty()) {
        let fixed = fix::apply(&view.snapshot, all)?;
        let mut title = "Apply all of gosift's fixes in this file".to_owned();
        if let Some(first) = fixed.withheld.first() {
            title += &format!(" but {}, the first because {}", fixed.withheld.len(), first.reason);
        }
        let action = CodeAction { title, kind: Some(FIX_ALL), ..CodeAction::default() };
        actions.extend(with_outcome(view, action, &fixed));
    }
    Ok(json!(actions))
}

/// An action whose every fix is withheld is disabled, or left out if the client cannot show that.
fn with_outcome(view: &View, action: CodeAction, fixed: &Fixed) -> Option<CodeAction> {
    let Some(withheld) = fixed.withheld.first().filter(|_| fixed.files.is_empty()) else {
        return Some(CodeAction { edit: Some(workspace_edit(view, fixed)), ..action });
    };
    let disabled = Some(CodeActionDisabled { reason: withheld.reason.clone() });
    view.abilities.shows_disabled_actions.then_some(CodeAction {
        disabled,
        is_preferred: None,
        ..action
    })
}

fn workspace_edit(view: &View, fixed: &Fixed) -> WorkspaceEdit {
    let uri = |file: &FixedFile| uri_of(&view.documents, &file.path);
    if !view.abilities.takes_versions {
        let changes = fixed.files.iter().map(|file| (uri(file), text_edits(view, file)));
        return WorkspaceEdit { changes: Some(changes.collect()), ..WorkspaceEdit::default() };
    }
    let change = |file: &FixedFile| {
        let text_document = OptionalVersionedTextDocumentIdentifier {
            version: view.documents.get(&file.path).map(|document| document.version),
            text_document_identifier: TextDocumentIdentifier { uri: uri(file) },
        };
        let edits = text_edits(view, file).into_iter().map(Into::into).collect();
        TextDocumentEdit { text_document, edits }.into()
    };
    WorkspaceEdit {
        document_changes: Some(fixed.files.iter().map(change).collect()),
        ..WorkspaceEdit::default()
    }
}

/// Whole lines, since formatting may have changed more than the fix itself did.
fn text_edits(view: &View, file: &FixedFile) -> Vec<TextEdit> {
    let (before, after) =
        (String::from_utf8_lossy(&file.before), String::from_utf8_lossy(&file.after));
    let (diff, lines) = (TextDiff::from_lines(&*before, &*after), view.lines(&file.path));
    let edit = |change: &similar::DiffOp| {
        let (old, new) = (change.old_range(), change.new_range());
        let [start, end] = [old.start, old.end]
            .map(|line| lines.offset(Position { line: line as u32, character: 0 }));
        TextEdit { range: lines.range(start..end), new_text: diff.new_slices()[new].concat() }
    };
    diff.ops().iter().filter(|change| change.tag() != DiffTag::Equal).map(edit).collect()
}
