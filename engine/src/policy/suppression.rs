//! Matches the findings of a file with its directives, in time nearly linear in their numbers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::analysis::Member;
use crate::{Directive, Finding};

/// For each finding, the first directive that suppresses it. All that would are marked as used.
///
/// Findings and directives are in source order. `members` has the analyzer of each finding that
/// can be suppressed.
pub(super) fn suppressors<'a>(
    findings: &[Finding],
    members: &[Option<&Member>],
    directives: &'a [Directive],
    is_used: &mut [bool],
) -> Vec<Option<&'a Directive>> {
    let mut suppressors = vec![None; findings.len()];
    if directives.is_empty() {
        return suppressors;
    }
    let mut by_analyzer = FxHashMap::<&str, (&Member, Vec<usize>)>::default();
    for (index, member) in members.iter().enumerate() {
        if let Some(member) = member {
            by_analyzer.entry(member.analyzer.name()).or_insert((member, Vec::new())).1.push(index);
        }
    }
    let line_of = |finding: usize| findings[finding].range.start.line;
    for (member, own) in by_analyzer.values() {
        let covers_one = |directive: &Directive| {
            let first = own.partition_point(|&finding| line_of(finding) < directive.first_line);
            own.get(first).is_some_and(|&finding| line_of(finding) <= directive.last_line)
        };
        let mut used = Vec::from_iter(0..directives.len());
        used.retain(|&at| {
            covers_one(&directives[at]) && directives[at].applies_to(&member.analyzer)
        });
        used.sort_by_key(|&at| directives[at].first_line);

        let mut upcoming = used.into_iter().peekable();
        let mut started = BinaryHeap::new();
        for &finding in own {
            let line = line_of(finding);
            while let Some(at) = upcoming.next_if(|&at| directives[at].first_line <= line) {
                is_used[at] = true;
                started.push(Reverse(at));
            }
            while started.peek().is_some_and(|&Reverse(at)| directives[at].last_line < line) {
                started.pop();
            }
            suppressors[finding] = started.peek().map(|&Reverse(at)| &directives[at]);
        }
    }
    suppressors
}
