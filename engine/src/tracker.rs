//! What is different from one report to the next.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Finding;

/// Remembers the findings that were last reported.
#[derive(Clone, Debug, Default)]
pub struct Tracker {
    reported: Vec<Finding>,
}

/// The difference between two lists of findings. One that has only moved within its file is
/// neither new nor resolved.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Changes {
    /// What was not there before.
    pub new: Vec<Finding>,
    /// What is no longer there, as it last was.
    pub resolved: Vec<Finding>,
    /// The files whose findings differ in any way, positions included.
    pub files: BTreeSet<PathBuf>,
}

impl Tracker {
    /// One that has reported nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The findings of the last [`update`](Self::update), sorted.
    pub fn findings(&self) -> &[Finding] {
        &self.reported
    }

    /// Takes the present findings, and says what has changed since the last call.
    pub fn update(&mut self, mut findings: Vec<Finding>) -> Changes {
        findings.sort();
        let (old, new) = (std::mem::replace(&mut self.reported, findings), &self.reported);
        let mut by_file = BTreeMap::<_, [&[Finding]; 2]>::new();
        for (side, list) in [&old, new].into_iter().enumerate() {
            for run in list.chunk_by(|a, b| a.range.file.as_os_str() == b.range.file.as_os_str()) {
                by_file.entry(&run[0].range.file).or_default()[side] = run;
            }
        }
        let mut changes = Changes::default();
        for (file, [old, new]) in by_file.into_iter().filter(|(_, [old, new])| old != new) {
            changes.files.insert(file.clone());
            changes.compare(old, new);
        }
        changes.new.sort();
        changes.resolved.sort();
        changes
    }
}

impl Changes {
    fn compare(&mut self, old: &[Finding], new: &[Finding]) {
        let mut alike = BTreeMap::<_, [Vec<&Finding>; 2]>::new();
        for (side, list) in [old, new].into_iter().enumerate() {
            list.iter().for_each(|one| {
                alike.entry((&one.analyzer, &one.message, &one.targets)).or_default()[side]
                    .push(one)
            });
        }
        for [old, new] in alike.into_values() {
            // An edit leaves in place those before it, and moves those after it.
            let stayed = old.iter().zip(&new).take_while(|(a, b)| a.range == b.range).count();
            let moved = old.len().min(new.len()) - stayed;
            self.resolved.extend(old[stayed..old.len() - moved].iter().map(|&one| one.clone()));
            self.new.extend(new[stayed..new.len() - moved].iter().map(|&one| one.clone()));
        }
    }
}
