#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use smallvec::SmallVec;

/// The `SA4020` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4020", include_str!("doc.md"))
        .with_alias("shadowedcase")
        .in_group("staticcheck")
        .on_type_switch_stmt(run)
}

/// How many interface cases each later one is compared with.
const MAX_INTERFACES: usize = 256;

fn run<'a>(pass: &mut Pass<'a>, switch: TypeSwitchStmt<'a>) {
    let mut interfaces = SmallVec::<[(Node<'a>, Type<'a>); 4]>::new();
    for clause in switch.clauses() {
        let cases = clause
            .values()
            .filter(|case| case.is_type())
            .filter_map(|case| Some((case, case.ty()?)));
        let cases = cases.filter(|(_, ty)| !ty.is_incomplete());
        let hidden = cases.clone().find_map(|(case, ty)| {
            let mut earlier = interfaces.iter().take(MAX_INTERFACES);
            Some((case, earlier.find(|&&(_, interface)| ty.implements(interface))?.0))
        });
        if let Some((case, earlier)) = hidden {
            pass.report(
                clause,
                format!("{case} is never matched here, because {earlier} matches it first"),
            )
            .related(earlier, "the earlier case");
        }
        interfaces.extend(cases.filter(|(_, ty)| ty.as_interface().is_some()));
    }
}
