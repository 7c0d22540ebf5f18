#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_passes::internal::arguments::swap;
use gosift_passes::internal::effects::has_effects;

use super::assertion::{Assertion, Problem};
use super::precedence::assertion_check;
use super::settings::OptionalPattern;
use super::values::{is_nil, length_of, signed_literal};
use crate::shared::names::call_of;
use crate::shared::text_edits::keeps_comments;

static PATTERN: Flag<OptionalPattern> = Flag::new(
    "pattern",
    "",
    "A regular expression for the names of expected values, in place of the usual words.",
);

const ASSERTIONS: &str = "Equal EqualExportedValues EqualValues Exactly InDelta InDeltaMapValues \
    InDeltaSlice InEpsilon InEpsilonSlice IsNotType IsType JSONEq NotEqual NotEqualValues NotSame \
    Same WithinDuration YAMLEq";

pub(super) fn analyzer() -> Analyzer {
    assertion_check(
        "testifylint-expected-actual",
        include_str!("doc.md"),
        ASSERTIONS,
        |pass, it| problem(it, pass.flag(&PATTERN)),
    )
    .with_flag(&PATTERN)
}

pub(super) fn problem(assertion: &Assertion<'_>, pattern: &OptionalPattern) -> Option<Problem> {
    let (first, second) =
        assertion.pair().filter(|_| ASSERTIONS.split(' ').any(|it| it == assertion.name))?;
    if !looks_expected(second, pattern) || looks_expected(first, pattern) {
        return None;
    }
    let can_swap = !(has_effects(first) && has_effects(second))
        && keeps_comments(first, second, &[first, second]);
    let message = format!(
        "{} takes the expected value before the actual one; reverse them",
        assertion.call.fun()
    );
    Some(Problem::new(message).fixed_by(can_swap.then(|| swap(first, second))))
}

fn looks_expected(mut node: Node<'_>, pattern: &OptionalPattern) -> bool {
    let has_name = |node: Node<'_>| {
        node.identifier().is_some_and(|name| match &pattern.0 {
            Some(pattern) => pattern.is_match(name),
            None => has_usual_word(name),
        })
    };
    let is_transparent = |node: &Node<'_>| match node.kind() {
        NodeKind::UnaryExpr => matches!(node.operator(), Some(TokenKind::And | TokenKind::Sub)),
        kind => matches!(kind, NodeKind::ParenExpr | NodeKind::StarExpr),
    };
    while let Some(operand) = node.first_child().filter(|_| is_transparent(&node)) {
        node = operand;
    }
    match Shape::of(node) {
        Shape::CompositeLit(_) => true,
        Shape::CallExpr(call) => match Shape::of(call.fun()) {
            // As in `(*T)(nil)`.
            Shape::ParenExpr(_) => true,
            Shape::SelectorExpr(function) => {
                has_name(function.selector().node()) || call_of(node, "time", "Date").is_some()
            }
            _ if length_of(node).is_some() => call.args().any(has_name),
            _ if is_basic_type(call.fun()) => {
                call.args().any(|it| has_name(it) || signed_literal(it).is_some())
            }
            _ => has_name(call.fun()),
        },
        _ if node.constant().is_some() || is_nil(node) => true,
        Shape::SelectorExpr(field) => {
            has_name(field.operand()) || has_name(field.selector().node())
        }
        _ => has_name(node),
    }
}

fn is_basic_type(node: Node<'_>) -> bool {
    let stem =
        node.identifier().unwrap_or_default().trim_end_matches(|it: char| it.is_ascii_digit());
    node.is_type() && matches!(stem, "int" | "uint" | "float" | "complex" | "rune" | "string")
}

/// Whether the first or last word of a name in camel case is one of those for an expected value.
fn has_usual_word(name: &str) -> bool {
    let is_first = |word: &&str| {
        name.strip_prefix(word).is_some_and(|rest| {
            rest.is_empty() || rest.starts_with(|it: char| it.is_ascii_uppercase())
        })
    };
    let is_last = |word: &&str| {
        name.strip_suffix(word).is_some_and(|rest| {
            rest.is_empty() || rest.ends_with(|it: char| it.is_ascii_lowercase())
        })
    };
    ["exp", "expected", "want", "wanted"].iter().any(is_first)
        || ["Exp", "Expected", "Want", "Wanted"].iter().any(is_last)
}
