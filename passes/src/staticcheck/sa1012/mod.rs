#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA1012` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1012", include_str!("doc.md"))
        .with_alias("nilcontext")
        .in_group("staticcheck")
        .on_call_expr(run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    if let Some(nil) = call.args().next().filter(|first| first.is_nil())
        && let Some(callee) = call.callee().filter(|callee| callee.is_function())
        && !call.fun().unparen().child(Role::Operand).is_some_and(Node::is_type)
        && let Some(first) = callee.signature().and_then(|signature| signature.params().next())
        && first.ty.is_named("context", "Context")
    {
        let report = pass.report(
            nil,
            format!("{} needs a context, not nil; context.TODO() will do", callee.name()),
        );
        let imported = nil.scope().lookup("context").and_then(Object::imported_package);
        if imported.is_some_and(|package| package.path() == "context") {
            report.fix(Fix::new("Pass context.TODO()").replace(nil, "context.TODO()"));
        }
    }
}
