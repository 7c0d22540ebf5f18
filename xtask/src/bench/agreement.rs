//! Whether a peer and gosift find the same, without which their times mean nothing side by side.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Subject;
use super::tools::Site;

/// Each side must find something in this file, so that two silent tools do not agree.
pub(super) const PLANTED_FILE: &str = "benchplanted.go";

/// What follows the package clause there: mistakes for printf, SA4000 and errcheck.
pub(super) const PLANTED_CODE: &str = r#"
import benchfmt "fmt"

func BenchPlanted(x int) bool {
	benchfmt.Printf("%d", "text")
	benchfmt.Sscan("1", &x)
	return x+1 == x+1
}
"#;

pub(super) const PLANTED_PACKAGE: &str = "benchplanted";

/// Writes a file of a package that holds only planted code. `code` follows the package clause.
pub(super) fn plant_package(subject: &Subject, file: &str, code: &str) -> std::io::Result<()> {
    let dir = subject.dir.join(PLANTED_PACKAGE);
    std::fs::create_dir_all(&dir)?;
    std::fs::write(dir.join(file), format!("package {PLANTED_PACKAGE}\n{code}"))
}

#[derive(Serialize, Deserialize)]
pub(super) struct Agreement {
    pub(super) peer: String,
    pub(super) scenario: String,
    /// Findings with the same file, line and analyzer.
    pub(super) agreed: usize,
    /// Those of them that were planted.
    pub(super) planted: usize,
    pub(super) missed: Vec<String>,
    pub(super) extra: Vec<String>,
}

impl Agreement {
    pub(super) fn new(
        peer: &str,
        scenario: &str,
        theirs: &BTreeSet<Site>,
        ours: &BTreeSet<Site>,
    ) -> Self {
        let show = |(file, line, analyzer): &Site| format!("{}:{line} {analyzer}", file.display());
        let is_planted = |(file, ..): &&Site| file.ends_with(PLANTED_FILE);
        Self {
            peer: peer.to_owned(),
            scenario: scenario.to_owned(),
            agreed: theirs.intersection(ours).count(),
            planted: theirs.intersection(ours).filter(is_planted).count(),
            missed: theirs.difference(ours).map(show).collect(),
            extra: ours.difference(theirs).map(show).collect(),
        }
    }

    /// Finding more cannot make gosift look fast, so only what it misses counts.
    pub(super) fn is_enough(&self) -> bool {
        let misses_planted = self.missed.iter().any(|site| site.contains(PLANTED_FILE));
        self.planted > 0
            && !misses_planted
            && self.missed.len() * 50 <= self.agreed + self.missed.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_enough(theirs: &[(&str, &str)], ours: &[(&str, &str)]) -> bool {
        let sites = |all: &[(&str, &str)]| {
            all.iter().map(|&(file, analyzer)| (file.into(), 1, analyzer.to_owned())).collect()
        };
        Agreement::new("peer", "cold", &sites(theirs), &sites(ours)).is_enough()
    }

    #[test]
    fn it_takes_the_same_analyzer_and_a_planted_finding() {
        let (planted, other) = ((PLANTED_FILE, "printf"), ("a.go", "SA4006"));
        assert!(is_enough(&[planted, other], &[planted, other, ("b.go", "assign")]));
        assert!(!is_enough(&[planted, other], &[planted, ("a.go", "assign")]));
        assert!(!is_enough(&[other], &[other]));
        assert!(!is_enough(&[], &[]));
    }
}
