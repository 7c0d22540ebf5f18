#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use memchr::memmem;
use rustc_hash::FxHashSet;

use crate::shared::header_comments;

/// The `SA4019` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4019", include_str!("doc.md"))
        .with_alias("repeatedconstraint")
        .in_group("staticcheck")
        .on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    if memmem::find_iter(file.text(), b"+build").nth(1).is_none() {
        return;
    }
    let mut seen = FxHashSet::default();
    for line in
        header_comments::lines(file, 0).iter().filter(|line| line.is_in_header && !line.is_in_block)
    {
        let mut words = line.text[2..].split_whitespace();
        if words.next() != Some("+build") {
            continue;
        }
        let mut options = Vec::from_iter(words);
        options.sort_unstable();
        if !seen.insert(options)
            && !file.is_generated()
            && let Some(clause) = file.package_clause()
        {
            pass.report(
                file.at(clause),
                format!("the constraint `{}` repeats an earlier one", line.text),
            )
            .related(file.at(line.span), "the repetition");
        }
    }
}
