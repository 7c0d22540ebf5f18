#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::argument;
use crate::shared::origins;

/// The `SA1017` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1017", include_str!("doc.md"))
        .with_alias("unbufferedsignal")
        .in_group("staticcheck")
        .yields_to("sigchanyzer")
        .requires(origins::analyzer)
        .on_calls_to(&["os/signal.Notify"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(channel) = argument(call, 0) else { return };
    let make = origins::trace(pass, channel, |origin| {
        let make = origin.expr()?.cast::<CallExpr>()?;
        let may_be_zero = |size: Node<'_>| size.constant().is_none_or(|it| it.as_int() == Some(0));
        (make.fun().builtin() == Some(Builtin::Make) && make.args().skip(1).all(may_be_zero))
            .then_some(make)
    });
    let Some((make, ty)) = make.and_then(|make| Some((make, make.args().next()?))) else { return };
    let size = make.args().nth(1);
    if size.is_some_and(|size| {
        origins::trace(pass, size, |it| it.int().filter(|&it| it == 0)).is_none()
    }) {
        return;
    }
    let report = pass.report(
        channel,
        "this channel has no buffer, so a signal is lost unless a receiver is waiting",
    );
    report.related(make, "the channel is made here");
    if size.is_none() {
        report.fix(Fix::new("Give the channel a buffer").replace(ty.after(), ", 1"));
    }
}
