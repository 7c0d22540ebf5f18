#![doc = include_str!("doc.md")]

use std::collections::BTreeMap;
use std::fmt;

use gosift_engine::prelude::*;
use serde::{Deserialize, Serialize};

/// The `pkgfact` analyzer.
pub fn analyzer() -> Analyzer {
    // Package scope is the point of the example: it pushes its fact, as a go/analysis analyzer does.
    Analyzer::new("pkgfact", include_str!("doc.md"))
        .opt_in()
        .with_severity(Severity::Info)
        .exports::<Pairs>()
        .on_package(run)
}

/// The pairs that a package and its dependencies declare.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Pairs(BTreeMap<String, String>);

impl Fact for Pairs {}

impl fmt::Display for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &Vec::from_iter(self.0.iter().map(|(name, value)| format!("{name}={value}")))
                .join(", "),
        )
    }
}

fn run(pass: &mut Pass<'_>, package: Package<'_>) {
    let mut pairs = Pairs::default();
    for file in package.files() {
        for import in file.imports() {
            let Some(imported) = import.package else { continue };
            if let Some(theirs) = pass.package_fact::<Pairs>(imported) {
                pass.report(import.location(), format!("{} brings {theirs}", imported.path()));
                pairs.0.extend(theirs.0);
            }
        }
    }
    for member in package.members() {
        let name = member
            .name()
            .strip_prefix('_')
            .and_then(|rest| rest.strip_suffix('_'))
            .filter(|name| !name.is_empty());
        pairs
            .0
            .extend(name.and_then(|name| Some((name.to_owned(), member.constant()?.to_string()))));
    }
    if !pairs.0.is_empty() {
        pass.export_package_fact(pairs);
    }
}
