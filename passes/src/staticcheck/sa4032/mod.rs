#![doc = include_str!("doc.md")]

use gosift_engine::load::is_unix;
use gosift_engine::prelude::*;

use crate::shared::constraint::Constraint;
use crate::shared::platforms::{ARCHITECTURES, constraint_of, is_system};

/// The `SA4032` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4032", include_str!("doc.md"))
        .with_alias("impossibleplatform")
        .in_group("staticcheck")
        .on_binary_expr(run)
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
    if !may_hold(&constraint_of(pass.file()), &|tag| truth(value, tag)) {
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
