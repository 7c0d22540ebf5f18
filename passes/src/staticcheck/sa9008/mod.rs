#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::locals::{is_addressed, is_overwritten, local_variable};

/// The `SA9008` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9008", include_str!("doc.md"))
        .with_alias("failedassertion")
        .in_group("staticcheck")
        .on_if_stmt(run)
}

fn run<'a>(pass: &mut Pass<'a>, statement: IfStmt<'a>) {
    let Some(otherwise) = statement.otherwise() else { return };
    let Some(variable) = shadowing_result(statement) else { return };
    let mut reads: Vec<Node<'a>> = Vec::new();
    for name in otherwise.descendants().filter(|node| node.used_object() == Some(variable)) {
        let around = name.ancestors().take_while(|&node| node != *statement);
        let is_changed = is_overwritten(name)
            || name.role() == Role::Targets
            || name.parent().is_some_and(|it| it.kind() == NodeKind::IncDecStmt);
        if !is_changed
            && !is_addressed(name)
            && !around.clone().any(|it| it.kind() == NodeKind::FuncLit)
        {
            reads.push(name);
            continue;
        }
        // From here on it may hold something else, and so it may anywhere in a loop around here.
        let is_loop =
            |node: &Node<'a>| matches!(node.kind(), NodeKind::ForStmt | NodeKind::RangeStmt);
        if let Some(outermost) = around.filter(is_loop).last() {
            reads.retain(|&read| !outermost.contains(read));
        }
        break;
    }
    for read in reads {
        let message = format!(
            "{read} is the zero result of the failed assertion here, not \
             the value that was asserted"
        );
        let report = pass.report(read, message);
        if let Some(name) = variable.location() {
            report.related(name, "this variable hides the one that is asserted");
        }
    }
}

/// The new `x` of `if x, ok := x.(T); ok`.
fn shadowing_result(statement: IfStmt<'_>) -> Option<Object<'_>> {
    let init = statement.init()?.cast::<AssignStmt>()?;
    let asserted = init.values().next()?.unparen().cast::<TypeAssertExpr>()?.operand().unparen();
    let mut targets = init.targets();
    let (result, ok) = (targets.next()?, local_variable(targets.next()?)?);
    let is_tested =
        init.values().count() == 1 && local_variable(statement.condition().unparen()) == Some(ok);
    result.defined_object().filter(|_| is_tested && result.looks_like(asserted))
}
