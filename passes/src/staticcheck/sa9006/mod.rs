#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA9006` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9006", include_str!("doc.md"))
        .with_alias("overshift")
        .in_group("staticcheck")
        .yields_to("shift")
        .on_nodes(&[NodeKind::BinaryExpr, NodeKind::AssignStmt], run)
}

fn run<'a>(pass: &mut Pass<'a>, shift: Node<'a>) {
    use TokenKind::{Shl, ShlAssign, Shr, ShrAssign};
    if matches!(shift.operator(), Some(Shl | Shr | ShlAssign | ShrAssign))
        && let Some(value) = shift.first_child()
        && let Some(count) = value.next_sibling().and_then(|count| count.constant()?.as_int())
        && let Some(bits) = value.ty().and_then(Type::as_basic).and_then(fixed_width)
        && count >= bits
    {
        pass.report(shift, format!("a shift by {count} drops all {bits} bits of {value}"));
    }
}

fn fixed_width(basic: Basic) -> Option<i128> {
    match basic {
        Basic::Int8 | Basic::Uint8 => Some(8),
        Basic::Int16 | Basic::Uint16 => Some(16),
        Basic::Int32 | Basic::Uint32 => Some(32),
        Basic::Int64 | Basic::Uint64 => Some(64),
        _ => None,
    }
}
