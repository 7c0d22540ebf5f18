#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA1008` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1008", include_str!("doc.md"))
        .with_alias("headerkey")
        .in_group("staticcheck")
        .on_index_expr(run)
}

fn run<'a>(pass: &mut Pass<'a>, index: IndexExpr<'a>) {
    let Some(key) = index.indices().next().and_then(|key| key.constant()?.as_str()) else { return };
    let sets_header = |assignment: AssignStmt<'_>| {
        assignment.targets().filter_map(|it| it.cast()).any(is_in_header)
    };
    if is_in_header(index)
        && let Some(canonical) = canonical(key).filter(|canonical| canonical != key)
        && !index.ancestors().filter_map(|node| node.cast()).any(sets_header)
    {
        pass.report(index, format!("a header keeps {key:?} under the key {canonical:?}"));
    }
}

fn is_in_header(index: IndexExpr<'_>) -> bool {
    index.operand().ty().is_some_and(|ty| ty.is_named("net/http", "Header"))
}

/// A key that is not an HTTP token has no canonical form.
fn canonical(key: &str) -> Option<String> {
    let mut starts_word = true;
    let recase = |next: char| {
        let cased = if starts_word { next.to_ascii_uppercase() } else { next.to_ascii_lowercase() };
        starts_word = next == '-';
        (next.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(next)).then_some(cased)
    };
    key.chars().map(recase).collect()
}
