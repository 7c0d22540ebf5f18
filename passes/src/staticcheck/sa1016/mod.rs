#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::expressions::converted;

/// The `SA1016` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1016", include_str!("doc.md"))
        .with_alias("untrappable")
        .in_group("staticcheck")
        .on_calls_to(&["os/signal.Ignore", "os/signal.Notify", "os/signal.Reset"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    for argument in call.args() {
        let signal = converted(argument).unwrap_or(argument);
        let Some(object) = signal.object() else { continue };
        if object.is("os", "Kill") || object.is("syscall", "SIGKILL") {
            pass.report(
                signal,
                format!("{signal} never reaches the process; syscall.SIGTERM does"),
            );
        } else if object.is("syscall", "SIGSTOP") {
            pass.report(signal, format!("{signal} never reaches the process"));
        }
    }
}
