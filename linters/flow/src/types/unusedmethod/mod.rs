#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::interfaces;

pub(crate) fn analyzer() -> Analyzer {
    interfaces::check("unusedmethod", include_str!("doc.md"))
        .needs_all_targets()
        .with_flag(&interfaces::EXCLUDE)
        .requires(interfaces::uses)
        .on_package(run)
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    let Some(is_used) = interfaces::used(pass, package) else { return };
    let is_ignored = |node| interfaces::is_ignored(node, "unusedmethod");
    for spec in interfaces::declared(pass, package) {
        for method in spec.ty().child_nodes().filter_map(|node| node.cast::<Field>()) {
            if let Some(name) = method.names().next()
                && !is_used(name)
                && !is_ignored(*method)
                && !is_ignored(*spec)
            {
                let message = format!(
                    "method `{}` of interface `{}` is unused in its own package",
                    *name,
                    *spec.name()
                );
                pass.report(name, message);
            }
        }
    }
}
