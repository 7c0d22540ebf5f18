#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA1005` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1005", include_str!("doc.md"))
        .with_alias("shellcommand")
        .in_group("staticcheck")
        .on_calls_to(&["os/exec.Command"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    if let Some(program) = call.args().next()
        && let Some(name) = program.constant().and_then(Constant::as_str)
        && let Some((first, _)) = name.split_once(' ')
        && !name.contains(['/', '\\'])
    {
        let message = format!(
            "this is all taken for the name of the program; pass \
             {first:?} and its arguments separately"
        );
        pass.report(program, message);
    }
}
