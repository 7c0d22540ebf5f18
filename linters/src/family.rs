//! The headings under which checks are listed, by the command and in the reference.

use gosift_engine::Analyzer;

use crate::categories;

/// A check is in the first of these that has it. Those with no larger family go by purpose.
const FAMILIES: &[(&str, &str)] = &[
    ("rules", "the rules of rule files"),
    ("vet", "go vet's analyzers"),
    ("staticcheck", "staticcheck's checks for mistakes and unused code"),
    ("gosimple", "staticcheck's simplifications"),
    ("stylecheck", "staticcheck's style checks"),
    ("quickfix", "staticcheck's refactorings"),
    ("revive", "revive's rules"),
    ("gocritic", "gocritic's checks"),
    ("modernize", "what modernize and `go fix` rewrite"),
    ("gosec", "gosec's rules"),
    ("testifylint", "testifylint's checkers"),
    ("bugs", "the other checks for likely mistakes"),
    ("security", "the other checks for security"),
    ("performance", "the other checks for waste"),
    ("testing", "the other checks of tests"),
    ("modern", "the other checks for dated code"),
    ("style", "the other checks of style"),
    ("other", "the analyzers that are in none of gosift's families"),
];

/// Checks that are listed together. Every check is in one family.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Family<'a> {
    /// Its name, such as `gosec`.
    pub name: &'static str,
    /// What it has, as a phrase.
    pub about: &'static str,
    /// Its checks, in the order in which they were given.
    pub checks: Vec<&'a Analyzer>,
}

fn index_of(check: &Analyzer) -> usize {
    let own = FAMILIES.iter().position(|(name, _)| categories::is_in(check, name));
    own.unwrap_or(FAMILIES.len() - 1)
}

/// The name of a check's [`Family`]. For an analyzer of your own it may be `other`.
pub fn family_of(check: &Analyzer) -> &'static str {
    FAMILIES[index_of(check)].0
}

/// Sorts checks into their families, and leaves out the families that get none.
pub fn by_family<'a>(checks: impl IntoIterator<Item = &'a Analyzer>) -> Vec<Family<'a>> {
    let empty = FAMILIES.iter().map(|&(name, about)| Family { name, about, checks: Vec::new() });
    let mut families = Vec::from_iter(empty);
    for check in checks {
        families[index_of(check)].checks.push(check);
    }
    families.retain(|family| !family.checks.is_empty());
    families
}
