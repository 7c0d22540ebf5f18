#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::interfaces;

pub(crate) fn analyzer() -> Analyzer {
    interfaces::check("iface-unused", include_str!("doc.md"))
        .needs_all_targets()
        .yields_to("U1000")
        .with_flag(&interfaces::EXCLUDE)
        .requires(interfaces::uses)
        .on_package(run)
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    let Some(is_used) = interfaces::used(pass, package) else { return };
    for spec in interfaces::declared(pass, package) {
        if !is_used(spec.name()) && !interfaces::is_ignored(*spec, "unused") {
            let message = format!("interface `{}` is unused in its own package", *spec.name());
            let report = pass.report(spec.name(), message);
            if let Some(fix) = remove(spec) {
                report.fix(fix);
            }
        }
    }
}

/// Removes an unexported interface that is a paragraph of its own, with the blank line above it.
fn remove(spec: TypeSpec<'_>) -> Option<Fix> {
    spec.name().defined_object().filter(|it| it.is_package_level() && !it.is_exported())?;
    let (file, span) = (spec.declaration().file(), spec.span());
    let start = file.text().get(..span.start())?.strip_suffix(b"\n\ntype ")?.len();
    let is_alone = matches!(file.text().get(span.end()..)?, [b'\n'] | [b'\n', b'\n', ..]);
    let has_comment = spec.source_text().contains('/');
    let fix = Fix::new("Remove the interface").remove(file.at(Span::new(start, span.end())));
    (is_alone && !has_comment).then_some(fix)
}
