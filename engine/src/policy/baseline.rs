//! The findings that a project has decided to live with.
//!
//! A finding is known by its file, its analyzer and the text of its first line. So it survives
//! moved lines, new indentation and reworded messages, but not an edit of that line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_syntax::internal::without_bom;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::paths;
use crate::load::absolute_path;
use crate::{Finding, SUPPRESSION, TYPECHECK};

const VERSION: u64 = 1;
/// A generated line can be megabytes long.
const MAX_CODE: usize = 300;

/// Findings to hide, so that old code need not be clean before new code is checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Baseline {
    dir: PathBuf,
    /// If its file is a link, the target's folder. Paths may have been written from either.
    target_dir: Option<PathBuf>,
    counts: BTreeMap<Key, usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    file: String,
    analyzer: String,
    code: String,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    file: String,
    analyzer: String,
    code: String,
    count: usize,
}

/// Why a text is not a baseline.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BaselineError {
    /// It is not in the format; holds the reason and position.
    #[error("this is not a baseline: {0}")]
    Malformed(String),
    /// It is in a version of the format that this release does not know.
    #[error(
        "the baseline has version {0}, but this release of gosift knows only {VERSION}; upgrade gosift"
    )]
    Version(u64),
    /// Its file cannot be read; holds the reason.
    #[error("{0}")]
    Unreadable(String),
}

impl Baseline {
    pub(crate) fn of_findings(
        dir: PathBuf,
        findings: &[Finding],
        text_of: impl Fn(&Path) -> Arc<[u8]>,
    ) -> Self {
        let mut baseline = Self { dir, target_dir: None, counts: BTreeMap::new() };
        let can_be_hidden =
            |one: &&Finding| !one.is_failure && ![TYPECHECK, SUPPRESSION].contains(&&*one.analyzer);
        for run in findings.chunk_by(|a, b| a.range.file == b.range.file) {
            let text = text_of(&run[0].range.file);
            let file = paths::relative(&baseline.dir, &run[0].range.file);
            for finding in run.iter().filter(can_be_hidden) {
                *baseline.counts.entry(Key::new(&file, finding, &text)).or_default() += 1;
            }
        }
        baseline
    }

    /// Reads the file at `path`, which may be a link or be named through one.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, BaselineError> {
        let path = absolute_path(path.as_ref());
        let text = paths::read_file(&path).map_err(BaselineError::Unreadable)?;
        let baseline = Self::parse(path.with_file_name(""), &text)?;
        Ok(Self { target_dir: paths::folder_of_target(&path), ..baseline })
    }

    /// Reads one that is stored in the folder `dir`.
    pub fn parse(dir: impl Into<PathBuf>, text: &[u8]) -> Result<Self, BaselineError> {
        #[derive(Deserialize)]
        struct Head {
            version: u64,
        }
        #[derive(Deserialize)]
        struct Body {
            findings: Vec<Entry>,
        }
        let malformed = |error: serde_json::Error| BaselineError::Malformed(error.to_string());
        let text = without_bom(text);
        if str::from_utf8(text).is_err() || text.contains(&0) {
            return Err(BaselineError::Malformed("it is not encoded as UTF-8".to_owned()));
        }
        match serde_json::from_slice::<Head>(text).map_err(malformed)?.version {
            VERSION => {}
            other => return Err(BaselineError::Version(other)),
        }
        let mut counts = BTreeMap::<_, usize>::new();
        for Entry { file, analyzer, code, count } in
            serde_json::from_slice::<Body>(text).map_err(malformed)?.findings
        {
            let known = counts.entry(Key { file, analyzer, code }).or_default();
            *known = known.saturating_add(count);
        }
        Ok(Self { dir: dir.into(), target_dir: None, counts })
    }

    /// The text to store: JSON, sorted, an entry a line.
    pub fn to_text(&self) -> String {
        let line = |(key, &count): (&Key, _)| {
            let Key { file, analyzer, code } = key.clone();
            format!(
                "\n    {}",
                serde_json::to_string(&Entry { file, analyzer, code, count }).unwrap_or_default()
            )
        };
        let entries = Vec::from_iter(self.counts.iter().map(line)).join(",");
        format!("{{\n  \"version\": {VERSION},\n  \"findings\": [{entries}\n  ]\n}}\n")
    }

    /// How many findings it hides at most.
    pub fn finding_count(&self) -> usize {
        self.counts.values().fold(0, |sum, &count| sum.saturating_add(count))
    }

    /// For the findings of one file, which has this text.
    pub(super) fn matcher<'a>(&'a self, file: &Path, text: &'a [u8]) -> Matcher<'a> {
        let mut spellings = vec![paths::relative(&self.dir, file), paths::lexical(&self.dir, file)];
        spellings.extend(self.target_dir.as_ref().map(|dir| paths::relative(dir, file)));
        let is_recorded = |file: &String| {
            let first = Key { file: file.clone(), analyzer: String::new(), code: String::new() };
            self.counts.range(first..).next().is_some_and(|(key, _)| key.file == *file)
        };
        let file = spellings.into_iter().find(is_recorded);
        Matcher { baseline: self, file, text, taken: FxHashMap::default() }
    }
}

impl Key {
    fn new(file: &str, finding: &Finding, text: &[u8]) -> Self {
        let start = finding.range.start;
        let line_start = start.offset.saturating_sub(start.column.saturating_sub(1) as usize);
        let rest = text.get(line_start..).unwrap_or_default();
        let rest = without_bom(&rest[..rest.len().min(4 * MAX_CODE)]);
        let line =
            String::from_utf8_lossy(rest.split(|&byte| byte == b'\n').next().unwrap_or_default());
        let code =
            Vec::from_iter(line.split_whitespace()).join(" ").chars().take(MAX_CODE).collect();
        Self { file: file.to_owned(), analyzer: finding.analyzer.clone(), code }
    }
}

/// Counts off the findings of one file against a baseline.
pub(super) struct Matcher<'a> {
    baseline: &'a Baseline,
    /// As the baseline spells it, if it has any entry for the file.
    file: Option<String>,
    text: &'a [u8],
    taken: FxHashMap<Key, usize>,
}

impl Matcher<'_> {
    pub(super) fn take(&mut self, finding: &Finding) -> bool {
        let Some(file) = &self.file else { return false };
        let key = Key::new(file, finding, self.text);
        let Some(&count) = self.baseline.counts.get(&key) else { return false };
        let taken = self.taken.entry(key).or_default();
        *taken += 1;
        *taken <= count
    }
}
