//! Merging the edits of many fixes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use super::Texts;
use crate::{Edit, SuggestedFix};

/// Edits that do not overlap, by file.
#[derive(Clone, Default)]
pub(super) struct EditSet<'a>(pub(super) BTreeMap<&'a Path, FileEdits<'a>>);

/// The new texts, by the start and end of what they replace.
#[derive(Clone, Default)]
pub(super) struct FileEdits<'a>(BTreeMap<(usize, usize), Vec<&'a str>>);

impl<'a> EditSet<'a> {
    /// Adds all of a fix, unless it does not fit the text or overlaps itself or another.
    pub(super) fn try_add(&mut self, fix: &'a SuggestedFix, texts: &Texts<'_>) -> bool {
        let mut own = Self::default();
        for edit in &fix.edits {
            let Range { start, end } = bytes(edit);
            let fits =
                texts.get(&edit.range.file).is_some_and(|text| start <= end && end <= text.len());
            if !fits || own.clashes(edit) || self.clashes(edit) {
                return false;
            }
            own.add(edit);
        }
        fix.edits.iter().for_each(|edit| self.add(edit));
        true
    }

    /// Equal edits are one, and insertions at one place all happen: two fixes may each add an import.
    fn clashes(&self, edit: &Edit) -> bool {
        let Some(FileEdits(taken)) = self.0.get(&*edit.range.file) else { return false };
        let Range { start, end } = bytes(edit);
        if let Some(texts) = taken.get(&(start, end)) {
            return start < end && texts[0] != edit.text;
        }
        let before = taken.range(..(start, end)).next_back();
        let after = taken.range((start, end)..).next();
        before.is_some_and(|(&(_, other), _)| other > start)
            || after.is_some_and(|(&(other, _), _)| other < end)
    }

    fn add(&mut self, edit: &'a Edit) {
        let FileEdits(edits) = self.0.entry(&edit.range.file).or_default();
        let texts = edits.entry((bytes(edit).start, bytes(edit).end)).or_default();
        if !texts.contains(&&*edit.text) {
            texts.push(&edit.text);
        }
    }
}

impl FileEdits<'_> {
    pub(super) fn apply(&self, text: &[u8]) -> Vec<u8> {
        splice(text, self.0.iter().map(|(&(start, end), texts)| (start..end, texts.concat())))
    }
}

pub(super) fn bytes(edit: &Edit) -> Range<usize> {
    edit.range.start.offset..edit.range.end.offset
}

/// The edits are sorted and apart.
pub(super) fn splice(
    text: &[u8],
    edits: impl IntoIterator<Item = (Range<usize>, String)>,
) -> Vec<u8> {
    let (mut out, mut done) = (Vec::with_capacity(text.len()), 0);
    for (range, new) in edits {
        out.extend_from_slice(&text[done..range.start.max(done)]);
        out.extend_from_slice(new.as_bytes());
        done = range.end.max(done);
    }
    out.extend_from_slice(&text[done..]);
    out
}
