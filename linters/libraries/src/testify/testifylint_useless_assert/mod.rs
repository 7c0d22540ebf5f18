#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use super::assertion::{Assertion, Problem};
use super::precedence::assertion_check;
use super::values::{is_integer_literal, is_never_negative, is_nil, is_zero, truth};
use crate::shared::operands::is_empty_interface;

/// The assertions whose outcome is settled if both operands are the same.
const PAIRWISE: &str = "\
    Contains ElementsMatch Equal EqualExportedValues EqualValues ErrorAs ErrorIs Exactly Greater \
    GreaterOrEqual Implements InDelta InDeltaMapValues InDeltaSlice InEpsilon InEpsilonSlice \
    IsNotType IsType JSONEq Less LessOrEqual NotElementsMatch NotEqual NotEqualValues NotErrorAs \
    NotErrorIs NotRegexp NotSame NotSubset Regexp Same Subset WithinDuration YAMLEq";

pub(super) fn analyzer() -> Analyzer {
    assertion_check("testifylint-useless-assert", include_str!("doc.md"), "", |_, it| problem(it))
}

pub(super) fn problem(assertion: &Assertion<'_>) -> Option<Problem> {
    let own = assertion.call.fun();
    if is_settled(assertion)? {
        return Some(Problem::new(format!(
            "{own} is meaningless here: its outcome is always the same"
        )));
    }
    let (left, right) = match assertion.condition() {
        Some((condition, _)) => condition.cast::<BinaryExpr>().map(|it| (it.left(), it.right()))?,
        None => assertion.pair()?,
    };
    let is_pairwise =
        || assertion.condition().is_some() || PAIRWISE.split(' ').any(|it| it == assertion.name);
    (left.looks_like(right) && is_pairwise())
        .then(|| Problem::new(format!("{own} has the same variable or expression on both sides")))
}

fn is_settled(assertion: &Assertion<'_>) -> Option<bool> {
    let first = assertion.first()?;
    let is_text = first.operator() == Some(TokenKind::String);
    Some(match assertion.name {
        "True" | "False" => truth(first).is_some(),
        "Nil" | "NotNil" | "Error" | "NoError" => is_nil(first),
        "Empty" | "NotEmpty" => is_text,
        "Zero" | "NotZero" => {
            is_text || is_nil(first) || truth(first).is_some() || is_integer_literal(first)
        }
        "Implements" | "NotImplements" => {
            first.ty().and_then(Type::pointee).is_some_and(is_empty_interface)
        }
        "Positive" => is_integer_literal(first),
        "Negative" => is_integer_literal(first) || is_never_negative(first),
        _ => match assertion.ascending() {
            Some((value, TokenKind::Less, zero) | (zero, TokenKind::LessEq, value)) => {
                is_zero(zero) && is_never_negative(value)
            }
            _ => false,
        },
    })
}
