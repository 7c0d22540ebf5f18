#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::{arguments, callee_name};

/// The `SA1006` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA1006", include_str!("doc.md"))
        .with_alias("dynamicformat")
        .in_group("staticcheck")
        .yields_to("printf")
        .on_calls_to(CALLEES, run)
}

const CALLEES: &[&str] = &[
    "fmt.Errorf",
    "fmt.Fprintf",
    "fmt.Printf",
    "fmt.Sprintf",
    "log.Fatalf",
    "log.Panicf",
    "log.Printf",
    "(*log.Logger).Printf",
    "(*testing.common).Errorf",
    "(*testing.common).Fatalf",
    "(*testing.common).Logf",
    "(*testing.common).Skipf",
    "(testing.TB).Errorf",
    "(testing.TB).Fatalf",
    "(testing.TB).Logf",
    "(testing.TB).Skipf",
];

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let name = callee_name(call);
    let mut rest = arguments(call).skip(usize::from(name == "Fprintf"));
    if let (Some(format), None) = (rest.next(), rest.next())
        && matches!(format.unparen().kind(), NodeKind::Ident | NodeKind::CallExpr)
    {
        let report = pass.report(
            call,
            format!("{name} takes {format} for a format, and would garble any % in it"),
        );
        // A constant may hold a deliberate `%%`.
        if format
            .constant()
            .is_none_or(|text| text.as_bytes().is_some_and(|it| !it.contains(&b'%')))
        {
            report.fix(Fix::new("Print it with %s").replace(format.before(), "\"%s\", "));
        }
    }
}
