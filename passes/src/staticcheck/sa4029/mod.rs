#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::conversion;

/// The `SA4029` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4029", include_str!("doc.md"))
        .with_alias("unsortedconversion")
        .in_group("staticcheck")
        .on_assign_stmt(run)
}

const SORTERS: [(&str, &str); 3] =
    [("Float64Slice", "Float64s"), ("IntSlice", "Ints"), ("StringSlice", "Strings")];

fn run(pass: &mut Pass<'_>, assignment: AssignStmt<'_>) {
    if assignment.operator() == Some(TokenKind::Assign)
        && let Some(target) = assignment.first_child().filter(|it| it.kind() == NodeKind::Ident)
        && let Some((ty, operand)) =
            target.next_sibling().filter(|it| it.role() == Role::Values).and_then(conversion)
        && let Some(ty) = ty.cast::<SelectorExpr>().filter(|_| operand.looks_like(target))
        && let Some((_, sorter)) =
            SORTERS.iter().find(|(name, _)| ty.object().is_some_and(|it| it.is("sort", name)))
        && target.ty().is_some_and(|ty| matches!(ty.kind(), TypeKind::Slice(_)))
    {
        let sorter = format!("{}.{sorter}", ty.operand());
        pass.report(
            assignment,
            format!("{} is a type, so this converts {target} and sorts nothing", *ty),
        )
        .fix(Fix::new(format!("Call {sorter}")).replace(assignment, format!("{sorter}({target})")));
    }
}
