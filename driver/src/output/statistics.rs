//! `--stats`.

use std::fmt::Write;
use std::time::Duration;

use gosift_engine::{Cutoff, Statistics};

const MAX_CUTOFFS_SHOWN: usize = 20;

pub(crate) fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}

pub(crate) fn statistics(statistics: &Statistics, total: Duration) -> String {
    let Statistics { packages_analyzed, packages_reused, cache_hits, cache_writes, .. } =
        statistics;
    let phases = statistics.phases.iter().map(|(phase, time)| (phase.to_string(), *time));
    let mut analyzers = Vec::from_iter(statistics.analyzers.clone());
    analyzers.sort_by_key(|(_, time)| std::cmp::Reverse(*time));
    let timed = |(name, time)| (name, milliseconds(time));
    let counts = [
        ("analysed", packages_analyzed),
        ("reused", packages_reused),
        ("cache hits", cache_hits),
        ("cache writes", cache_writes),
    ];
    let queries = statistics.queries.iter().map(|(name, count)| (name.clone(), count.to_string()));
    let all_queries = ("all".to_owned(), statistics.queries.values().sum::<u64>().to_string());
    let sections: [(&str, Vec<(String, String)>); 4] = [
        ("phases", phases.chain([("all".to_owned(), total)]).map(timed).collect()),
        ("analyzers, over all threads", analyzers.into_iter().map(timed).collect()),
        ("queries run", queries.chain([all_queries]).collect()),
        ("packages", counts.map(|(name, count)| (name.to_owned(), count.to_string())).into()),
    ];
    let mut text = String::new();
    for (title, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        _ = writeln!(text, "{title}:");
        rows.iter().for_each(|(name, value)| _ = writeln!(text, "  {name:<24}{value:>12}"));
    }
    if !statistics.cutoffs.is_empty() {
        _ = writeln!(text, "changes stopped at these unchanged digests:");
    }
    for Cutoff { subject, digest, .. } in statistics.cutoffs.iter().take(MAX_CUTOFFS_SHOWN) {
        _ = writeln!(text, "  {:.12}  {}", digest.to_string(), super::printable(subject));
    }
    if let Some(more @ 1..) = statistics.cutoffs.len().checked_sub(MAX_CUTOFFS_SHOWN) {
        _ = writeln!(text, "  and {more} more");
    }
    text.trim_end().to_owned()
}
