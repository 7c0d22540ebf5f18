#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::integer_literal;
use crate::shared::types::is_always;

/// The `SA4003` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4003", include_str!("doc.md"))
        .with_alias("extremecomparison")
        .in_group("staticcheck")
        .on_binary_expr(run)
}

fn run(pass: &mut Pass<'_>, comparison: BinaryExpr<'_>) {
    use TokenKind::{Greater, GreaterEq, Less, LessEq};
    let (operator, mirrored) = match comparison.operator() {
        Some(Less) => (Less, Greater),
        Some(Greater) => (Greater, Less),
        Some(LessEq) => (LessEq, GreaterEq),
        Some(GreaterEq) => (GreaterEq, LessEq),
        _ => return,
    };
    let (left, right) = (comparison.left(), comparison.right());
    let Some(message) = verdict(left, operator, right).or_else(|| verdict(right, mirrored, left))
    else {
        return;
    };
    if !pass.file().is_generated() {
        pass.report(comparison, message);
    }
}

fn verdict(value: Node<'_>, operator: TokenKind, limit: Node<'_>) -> Option<String> {
    use TokenKind::{Greater, GreaterEq, Less, LessEq};
    let (limit, ty) = (fixed_number(limit)?, value.ty()?);
    let (least, greatest) =
        if is_always(ty, Basic::is_unsigned) && limit == 0 { (0, 1) } else { range(ty)? };
    let (beyond, outcome) = match operator {
        Less if limit == least => ("less", "always false"),
        GreaterEq if limit == least => ("less", "always true"),
        // `n <= 0` is a common way to write `n == 0`.
        LessEq if limit == least && limit != 0 => ("less", "the same as =="),
        Greater if limit == greatest => ("greater", "always false"),
        LessEq if limit == greatest => ("greater", "always true"),
        GreaterEq if limit == greatest => ("greater", "the same as =="),
        _ => return None,
    };
    Some(format!("no {ty} is {beyond} than {limit}, so this is {outcome}"))
}

/// A literal, or a limit of package `math` that is the same on every machine.
fn fixed_number(node: Node<'_>) -> Option<i128> {
    let value = node.constant()?.as_int();
    let is_sized_limit = |constant: Object<'_>| {
        constant.is("math", constant.name())
            && constant.name().ends_with(|last: char| last.is_ascii_digit())
    };
    if node.object().is_some_and(is_sized_limit) { value } else { integer_literal(node) }
}

/// `int` and `uint` count as 64 bits wide, the most that they have on any machine.
fn range(ty: Type<'_>) -> Option<(i128, i128)> {
    let basic = ty.core()?.as_basic()?;
    let bits = match basic {
        Basic::Int8 | Basic::Uint8 => 8,
        Basic::Int16 | Basic::Uint16 => 16,
        Basic::Int32 | Basic::Uint32 => 32,
        Basic::Int64 | Basic::Uint64 | Basic::Int | Basic::Uint => 64,
        _ => return None,
    };
    Some(if basic.is_unsigned() {
        (0, (1 << bits) - 1)
    } else {
        (-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    })
}
