//! References, implementations and the call hierarchy.

use std::path::Path;

use gosift_engine::types::ObjectKind;
use gosift_engine::{CallSites, Definition};
use lsp_types::{CallHierarchyItem, Position, SymbolKind};
use serde::Deserialize;
use serde_json::{Value, json};

use super::view::View;
use super::wire::Failure;

fn offset(view: &View, path: &Path, position: &Value) -> Result<usize, Failure> {
    Ok(view.lines(path).offset(Position::deserialize(position)?))
}

pub(super) fn references(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let mut found = view.snapshot.references(path, offset(view, path, &params["position"])?)?;
    found.retain(|one| !one.is_declaration || params["context"]["includeDeclaration"] == true);
    Ok(found.iter().map(|one| json!(view.location(&one.range))).collect())
}

pub(super) fn implementations(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let found = view.snapshot.implementations(path, offset(view, path, &params["position"])?)?;
    Ok(found.iter().map(|range| json!(view.location(range))).collect())
}

pub(super) fn prepare_calls(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let symbol = view.snapshot.symbol_at(path, offset(view, path, &params["position"])?)?;
    let is_function = |it: &Definition| matches!(it.kind, ObjectKind::Func | ObjectKind::Method);
    let function = symbol.and_then(|symbol| symbol.definition).filter(is_function);
    Ok(json!(function.and_then(|function| item(view, &function)).map(|item| [item])))
}

pub(super) fn incoming_calls(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let name = offset(view, path, &params["item"]["selectionRange"]["start"])?;
    Ok(calls(view, "from", &view.snapshot.incoming_calls(path, name)?))
}

pub(super) fn outgoing_calls(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let name = offset(view, path, &params["item"]["selectionRange"]["start"])?;
    Ok(calls(view, "to", &view.snapshot.outgoing_calls(path, name)?))
}

/// `key` is the protocol's name for the other function.
fn calls(view: &View, key: &str, calls: &[CallSites]) -> Value {
    let call = |CallSites { function, sites, .. }: &CallSites| {
        let ranges = Vec::from_iter(sites.iter().map(|site| view.range(site)));
        Some(json!({ key: item(view, function)?, "fromRanges": ranges }))
    };
    calls.iter().filter_map(call).collect()
}

fn item(view: &View, function: &Definition) -> Option<CallHierarchyItem> {
    let location = view.location(function.range.as_ref()?);
    let kind = match function.kind {
        ObjectKind::Func => SymbolKind::Function,
        ObjectKind::Method => SymbolKind::Method,
        _ => SymbolKind::Variable,
    };
    Some(CallHierarchyItem {
        name: function.name.rsplit('.').next()?.to_owned(),
        kind,
        tags: None,
        detail: Some(function.name.clone()),
        uri: location.uri,
        range: location.range,
        selection_range: location.range,
        data: None,
    })
}
