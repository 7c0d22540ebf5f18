//! `staticcheck.conf`. Its `checks` hold for its folder and those below.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_syntax::Span;
use gosift_syntax::internal::without_bom;
use gosift_types::internal::Text;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::{Analyzer, Finding};

/// The analyzers that it speaks of.
pub(crate) const GROUP: &str = "staticcheck";
const INHERIT: &str = "inherit";

pub(crate) fn is_staticcheck(analyzer: &Analyzer) -> bool {
    analyzer.groups().any(|group| group == GROUP)
}

/// A list of checks, in which `inherit` stands for the defaults.
#[derive(Clone)]
pub(crate) struct Checks(Arc<[String]>);

impl Checks {
    pub(crate) fn enables(&self, code: &str, by_default: bool) -> bool {
        self.0.iter().fold(false, |is_on, item| match item.strip_prefix('-') {
            _ if item == INHERIT => by_default,
            Some(pattern) => is_on && !selects(pattern, code),
            None => is_on || selects(item, code),
        })
    }
}

fn selects(pattern: &str, code: &str) -> bool {
    let pattern = pattern.to_ascii_uppercase();
    match pattern.strip_suffix('*') {
        // `S*` is the family S, which SA is no part of.
        Some(family) if !family.contains(|c: char| c.is_ascii_digit()) => {
            family.is_empty() || code.trim_end_matches(|c: char| c.is_ascii_digit()) == family
        }
        Some(start) => code.starts_with(start),
        None => pattern == code || pattern == "ALL",
    }
}

/// Its other keys are options of checks that gosift does not have.
#[derive(Deserialize)]
struct Conf {
    checks: Option<Vec<String>>,
}

pub(crate) struct ConfReader<'a> {
    read: &'a dyn Fn(&Path) -> io::Result<Text>,
    known: FxHashMap<PathBuf, Option<Checks>>,
    consulted: Vec<PathBuf>,
}

impl<'a> ConfReader<'a> {
    pub(crate) fn new(read: &'a dyn Fn(&Path) -> io::Result<Text>) -> Self {
        Self { read, known: FxHashMap::default(), consulted: Vec::new() }
    }

    /// The files that were looked for above the packages' folders, which are watched anyway.
    pub(crate) fn consulted(self) -> Vec<PathBuf> {
        self.consulted
    }

    /// `None` if no file says anything.
    pub(crate) fn checks_in(&mut self, dir: &Path, problems: &mut Vec<Finding>) -> Option<Checks> {
        let unknown: Vec<_> =
            dir.ancestors().take_while(|&dir| !self.known.contains_key(dir)).collect();
        let mut checks =
            dir.ancestors().nth(unknown.len()).and_then(|above| self.known[above].clone());
        let package_dir = dir;
        for dir in unknown.into_iter().rev() {
            let path = dir.join("staticcheck.conf");
            if dir != package_dir {
                self.consulted.push(path.clone());
            }
            if let Some(own) = self.list(&path, problems) {
                let expand = |item: String| match &checks {
                    Some(Checks(inherited)) if item == INHERIT => inherited.to_vec(),
                    _ => vec![item],
                };
                // A second `inherit` in each of many folders would double the list each time.
                let last_inherit = own.iter().rposition(|item| item == INHERIT);
                let counts =
                    |(at, item): &(usize, String)| item != INHERIT || Some(*at) == last_inherit;
                let own = own.into_iter().enumerate().filter(counts).map(|(_, item)| item);
                checks = Some(Checks(own.flat_map(expand).collect()));
            }
            self.known.insert(dir.to_owned(), checks.clone());
        }
        checks
    }

    fn list(&self, path: &Path, problems: &mut Vec<Finding>) -> Option<Vec<String>> {
        let (text, span, why) = match (self.read)(path).map(|text| text.borrowed()) {
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
                ) =>
            {
                return None;
            }
            Err(error) => (Arc::default(), 0..0, error.to_string()),
            Ok(text) => match toml::from_slice::<Conf>(without_bom(&text)) {
                Ok(conf) => return conf.checks,
                Err(error) => {
                    let (skipped, span) =
                        (text.len() - without_bom(&text).len(), error.span().unwrap_or_default());
                    (text, span.start + skipped..span.end + skipped, error.message().to_owned())
                }
            },
        };
        let message = format!("this configuration is not used: {why}");
        problems.push(Finding::problem(
            "configuration",
            path,
            &text,
            Span::new(span.start, span.end),
            &message,
        ));
        None
    }
}
