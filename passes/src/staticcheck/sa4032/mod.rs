#![doc = include_str!("doc.md")]

use gosift_engine::load::{is_known_os, is_unix};
use gosift_engine::prelude::*;

use crate::shared::constraint::Constraint;
use crate::shared::header_comments;

/// The `SA4032` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4032", include_str!("doc.md"))
        .with_alias("impossibleplatform")
        .in_group("staticcheck")
        .on_binary_expr(run)
}

const ARCHITECTURES: &[&str] = &[
    "386", "amd64", "arm", "arm64", "loong64", "mips", "mips64", "mips64le", "mipsle", "ppc64",
    "ppc64le", "riscv64", "s390x", "sparc64", "wasm",
];

/// Two of the reserved names have no port in Go's own tree.
fn is_system(name: &str) -> bool {
    is_known_os(name) && !matches!(name, "nacl" | "zos")
}

fn run(pass: &mut Pass<'_>, comparison: BinaryExpr<'_>) {
    let Some(operator @ (TokenKind::Eq | TokenKind::NotEq)) = comparison.operator() else { return };
    let literal = Some(comparison.right().unparen()).filter(|it| it.kind() == NodeKind::BasicLit);
    let Some(value) = literal.and_then(|it| it.constant()?.as_str()) else { return };
    let Some(setting) = comparison.left().unparen().object() else { return };
    let truth: fn(&str, &str) -> Option<bool> = match setting {
        _ if setting.is("runtime", "GOOS") && is_system(value) => on_system,
        _ if setting.is("runtime", "GOARCH") && ARCHITECTURES.contains(&value) => on_architecture,
        _ => return,
    };
    if !may_hold(&constraint(pass.file()), &|tag| truth(value, tag)) {
        let (name, outcome) = (setting.name(), operator == TokenKind::NotEq);
        pass.report(
            comparison,
            format!("this file is never built with {name}={value}, so this is always {outcome}"),
        );
    }
}

/// Whether a tag is set when building for a system; `None` if that does not decide it.
fn on_system(system: &str, tag: &str) -> Option<bool> {
    match (system, tag) {
        ("android", "linux") | ("illumos", "solaris") | ("ios", "darwin") => Some(true),
        (_, "unix") => Some(is_unix(system)),
        _ => is_system(tag).then_some(tag == system),
    }
}

fn on_architecture(architecture: &str, tag: &str) -> Option<bool> {
    ARCHITECTURES.contains(&tag).then_some(tag == architecture)
}

fn may_hold(constraint: &Constraint<'_>, truth: &dyn Fn(&str) -> Option<bool>) -> bool {
    match constraint {
        Constraint::Tag { name, is_negated } => truth(name) != Some(*is_negated),
        Constraint::All(parts) => parts.iter().all(|part| may_hold(part, truth)),
        Constraint::Any(parts) => parts.iter().any(|part| may_hold(part, truth)),
    }
}

/// What the file's header and name ask for together.
fn constraint(file: File<'_>) -> Constraint<'_> {
    let lines = header_comments::lines(file, 0);
    let header = lines.iter().filter(|line| line.is_in_header && !line.is_in_block);
    let mut parts = match header.clone().find_map(|line| line.text.strip_prefix("//go:build ")) {
        Some(text) => Vec::from_iter(Constraint::of_go_build(text).ok()),
        None => {
            let old = header
                .filter(|line| line.is_set_off)
                .filter_map(|line| line.text[2..].trim_start().strip_prefix("+build "));
            old.map(Constraint::of_plus_build).collect()
        }
    };
    let name = file
        .path()
        .file_name()
        .and_then(|name| name.to_str()?.split('.').next())
        .unwrap_or_default();
    let suffixes =
        name.strip_suffix("_test").unwrap_or(name).split_once('_').map_or("", |(_, rest)| rest);
    let mut suffixes = suffixes.rsplit('_').peekable();
    let tags =
        [suffixes.next_if(|it| ARCHITECTURES.contains(it)), suffixes.next_if(|it| is_system(it))];
    parts
        .extend(tags.into_iter().flatten().map(|name| Constraint::Tag { name, is_negated: false }));
    Constraint::All(parts)
}
