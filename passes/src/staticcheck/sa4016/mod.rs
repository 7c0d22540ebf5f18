#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::integer_literal;
use crate::shared::types::is_always;

/// The `SA4016` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4016", include_str!("doc.md"))
        .with_alias("idlebitwise")
        .in_group("staticcheck")
        .on_binary_expr(run)
}

fn run(pass: &mut Pass<'_>, operation: BinaryExpr<'_>) {
    let Some(operator @ (TokenKind::And | TokenKind::Or | TokenKind::Xor)) = operation.operator()
    else {
        return;
    };
    let (left, right) = (operation.left(), operation.right());
    if right.constant().and_then(Constant::as_int) != Some(0)
        || !operation.ty().is_some_and(|ty| is_always(ty, Basic::is_integer))
    {
        return;
    }
    let hint = match integer_literal(right) {
        Some(_) => String::new(),
        None if is_bare_iota(pass, right) => {
            format!(", as {right} is iota and so 0; 1 << iota may be meant")
        }
        None => return,
    };
    let result = if operator == TokenKind::And { "0".to_owned() } else { left.to_string() };
    pass.report(operation, format!("this is always {result}{hint}"));
}

/// Whether the name is that of a constant of this package that is declared as `= iota`.
fn is_bare_iota(pass: &Pass<'_>, name: Node<'_>) -> bool {
    let is_own =
        |it: &Object<'_>| it.package().is_some_and(|it| it.path() == pass.package().path());
    let spec = name
        .used_object()
        .filter(is_own)
        .and_then(|it| it.definition()?.parent()?.cast::<ConstSpec>());
    spec.is_some_and(|spec| {
        let is_iota = |value: Node<'_>| {
            value.used_object().is_some_and(|it| it.name() == "iota" && it.package().is_none())
        };
        spec.values().count() == 1 && spec.values().all(is_iota)
    })
}
