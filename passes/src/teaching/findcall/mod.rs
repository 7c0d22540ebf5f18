#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

static NAME: Flag<String> =
    Flag::new("name", "", "The name of the function or method to look for.");

/// The `findcall` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("findcall", include_str!("doc.md"))
        .opt_in()
        .with_severity(Severity::Info)
        .with_flag(&NAME)
        .on_call_expr(run)
}

fn run(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    if let Some(callee) = call.callee().filter(|callee| callee.name() == pass.flag(&NAME)) {
        pass.report(call, format!("call of {}", callee.full_name()));
    }
}
