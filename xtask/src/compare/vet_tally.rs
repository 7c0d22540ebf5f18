//! Matching our findings with a peer's, by file, line and analyzer.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use gosift_engine::Finding;

/// A finding of either side.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub(super) file: PathBuf,
    pub(super) line: u32,
    pub(super) analyzer: String,
    pub(super) column: Option<u32>,
    pub(super) message: String,
}

impl Site {
    pub(super) fn of(Finding { range, analyzer, message, .. }: Finding) -> Self {
        let (file, line, column) = match range.restated {
            Some(restated) => (restated.file, restated.line, restated.column),
            None => (range.file, range.start.line, Some(range.start.column)),
        };
        Self { file, line, analyzer, column, message }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, analyzer, column, message } = self;
        let column = column.map(|column| format!(":{column}")).unwrap_or_default();
        write!(f, "{}:{line}{column}: {analyzer}: {message}", file.display())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Counts {
    agreed: usize,
    missed: usize,
    extra: usize,
    /// Those of the agreed that are in another column.
    shifted: usize,
}

impl Counts {
    fn percent(self) -> f64 {
        match self.agreed + self.missed + self.extra {
            0 => 100.0,
            all => 100.0 * self.agreed as f64 / all as f64,
        }
    }
}

/// Counts for each analyzer.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<String, Counts>);

impl Tally {
    /// Pairs the findings off, one for one, and prints the differences.
    pub(super) fn compare(&mut self, theirs: Vec<Site>, ours: Vec<Site>) {
        let mut lines: BTreeMap<_, [Vec<Site>; 2]> = BTreeMap::new();
        for (side, sites) in [theirs, ours].into_iter().enumerate() {
            for site in sites {
                let key = (site.file.clone(), site.line, site.analyzer.clone());
                let known = &mut lines.entry(key).or_default()[side];
                // go vet can say the very same thing twice; gosift does not.
                if !known.contains(&site) {
                    known.push(site);
                }
            }
        }
        for ((_, _, analyzer), [mut theirs, mut ours]) in lines {
            let counts = self.0.entry(analyzer).or_default();
            counts.agreed += theirs.len().min(ours.len());
            theirs.retain(|their| {
                let twin = ours.iter().position(|our| our.column == their.column);
                twin.map(|index| ours.remove(index)).is_none()
            });
            let paired = theirs.len().min(ours.len());
            for (their, our) in theirs.drain(..paired).zip(ours.drain(..paired)) {
                if let Some(column) = their.column {
                    counts.shifted += 1;
                    println!("column {our} (the peer has column {column})");
                }
            }
            counts.missed += theirs.len();
            counts.extra += ours.len();
            theirs.iter().for_each(|site| println!("missed {site}"));
            ours.iter().for_each(|site| println!("extra  {site}"));
        }
    }

    fn total(&self) -> Counts {
        self.0.values().fold(Counts::default(), |sum, one| Counts {
            agreed: sum.agreed + one.agreed,
            missed: sum.missed + one.missed,
            extra: sum.extra + one.extra,
            shifted: sum.shifted + one.shifted,
        })
    }

    /// The agreed findings, as a share of those that either side has.
    pub(super) fn percent(&self) -> f64 {
        self.total().percent()
    }

    /// The agreed findings and our extra ones, each as a share of the peer's.
    pub(super) fn found_and_extra_percent(&self) -> (f64, f64) {
        let Counts { agreed, missed, extra, .. } = self.total();
        let share = |count: usize| 100.0 * count as f64 / (agreed + missed).max(1) as f64;
        (100.0 - share(missed), share(extra))
    }

    /// The analyzers that have findings, and none that is agreed.
    pub(super) fn without_agreement(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, counts)| counts.agreed == 0).map(|(name, _)| &**name)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:20} agreed missed  extra agreement  other column", "analyzer")?;
        let rows = self.0.iter().map(|(name, counts)| (&**name, *counts));
        for (name, counts) in rows.chain([("total", self.total())]) {
            let (Counts { agreed, missed, extra, shifted }, percent) = (counts, counts.percent());
            write!(f, "\n{name:20} {agreed:6} {missed:6} {extra:6} {percent:8.1}% {shifted:13}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn findings_pair_off_by_line_and_columns_count_apart() {
        let sites = |places: &[(u32, u32)]| {
            Vec::from_iter(places.iter().map(|&(line, column)| Site {
                file: "a.go".into(),
                line,
                analyzer: "shift".to_owned(),
                column: Some(column),
                message: String::new(),
            }))
        };
        let mut tally = Tally::default();
        tally.compare(sites(&[(1, 1), (1, 5), (2, 1), (3, 1)]), sites(&[(1, 5), (2, 2), (4, 1)]));
        assert_eq!(tally.total(), Counts { agreed: 2, missed: 2, extra: 1, shifted: 1 });
        assert_eq!(tally.percent(), 40.0);
        assert_eq!(tally.found_and_extra_percent(), (50.0, 25.0));
    }
}
