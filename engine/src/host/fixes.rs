//! Working out what files become when fixes are applied. Nothing here writes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_syntax::internal::{Names, Outline, PieceKind};
use gosift_syntax::{TokenKind, tokens};

use crate::{Cancelled, Edit, Snapshot, SuggestedFix};

/// What a set of fixes comes to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fixed {
    /// The files that change, sorted by path.
    pub files: Vec<FixedFile>,
    /// For each fix, the indexes of its files; `None` if it was left out, because it overlaps an
    /// earlier one or does not fit the text.
    pub fixes: Vec<Option<Vec<usize>>>,
}

/// One file, before and after.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FixedFile {
    /// The absolute path.
    pub path: PathBuf,
    /// The text that was analysed.
    pub before: Arc<[u8]>,
    /// The text with the fixes, and without the imports whose last use they removed.
    pub after: Vec<u8>,
}

/// By their starts and ends.
type Edits<'a> = BTreeMap<(usize, usize), Vec<&'a str>>;

impl Snapshot {
    /// Applies fixes of this snapshot's findings to its texts, each whole or not at all.
    pub fn apply_fixes<'a>(
        &self,
        fixes: impl IntoIterator<Item = &'a SuggestedFix>,
    ) -> Result<Fixed, Cancelled> {
        let mut by_file = BTreeMap::<&Path, Edits<'_>>::new();
        let mut applied = Vec::new();
        for fix in fixes {
            let mut own = BTreeMap::<&Path, Edits<'_>>::new();
            let is_free = fix.edits.iter().all(|edit| {
                let (path, size) =
                    (&*edit.range.file, self.file_text(&edit.range.file).map(|text| text.len()));
                let own = own.entry(path).or_default();
                let fits = size.is_some_and(|size| {
                    bytes(edit).start <= bytes(edit).end && bytes(edit).end <= size
                });
                fits && !clashes(own, edit)
                    && by_file.get(path).is_none_or(|taken| !clashes(taken, edit))
                    && add(own, edit)
            });
            for edit in fix.edits.iter().filter(|_| is_free) {
                add(by_file.entry(&edit.range.file).or_default(), edit);
            }
            applied.push(is_free.then(|| Vec::from_iter(own.into_keys())));
        }
        let paths = Vec::from_iter(by_file.keys().copied());
        let indexes = |own: Vec<&Path>| {
            own.iter().filter_map(|path| paths.binary_search(path).ok()).collect()
        };
        let mut fixed = Fixed {
            files: Vec::new(),
            fixes: applied.into_iter().map(|own| own.map(indexes)).collect(),
        };
        for (path, edits) in by_file {
            let before = self.file_text(path).unwrap_or_default();
            let edits = edits.into_iter().map(|((start, end), texts)| (start..end, texts.concat()));
            let after = splice(&before, edits);
            let names = self.inspect(path, |file| {
                Vec::from_iter(file.imports().map(|import| import.name.to_owned()))
            })?;
            let after = without_orphans(&before, &names.unwrap_or_default(), after);
            fixed.files.push(FixedFile { path: path.to_owned(), before, after });
        }
        Ok(fixed)
    }
}

fn bytes(edit: &Edit) -> Range<usize> {
    edit.range.start.offset..edit.range.end.offset
}

/// Equal edits are one, and insertions at one place all happen: two fixes may each add an import.
fn clashes(taken: &Edits<'_>, edit: &Edit) -> bool {
    let Range { start, end } = bytes(edit);
    match taken.get(&(start, end)) {
        Some(texts) => start < end && texts[0] != edit.text,
        None => {
            let before = taken
                .range(..(start, end))
                .next_back()
                .is_some_and(|(&(_, other), _)| other > start);
            before || taken.range((start, end)..).next().is_some_and(|(&(other, _), _)| other < end)
        }
    }
}

fn add<'a>(edits: &mut Edits<'a>, edit: &'a Edit) -> bool {
    let texts = edits.entry((bytes(edit).start, bytes(edit).end)).or_default();
    if !texts.contains(&&*edit.text) {
        texts.push(&edit.text);
    }
    true
}

/// The edits are sorted and apart.
fn splice(text: &[u8], edits: impl IntoIterator<Item = (Range<usize>, String)>) -> Vec<u8> {
    let (mut out, mut done) = (Vec::with_capacity(text.len()), 0);
    for (range, new) in edits {
        out.extend_from_slice(&text[done..range.start.max(done)]);
        out.extend_from_slice(new.as_bytes());
        done = range.end.max(done);
    }
    out.extend_from_slice(&text[done..]);
    out
}

fn import_specs(text: &[u8]) -> Vec<Range<usize>> {
    let pieces = Outline::new(text, &Names::default()).pieces;
    pieces
        .iter()
        .filter(|piece| piece.kind == PieceKind::Import)
        .map(|piece| piece.span.range())
        .collect()
}

/// Whether `name.` occurs other than after a dot. A local of that name counts too, which at worst
/// keeps an import.
fn is_qualifier(text: &[u8], name: &str) -> bool {
    let mut last = [(TokenKind::Eof, false); 2];
    tokens(text)
        .filter(|token| !matches!(token.kind(), TokenKind::Whitespace | TokenKind::Comment))
        .any(|token| {
            let found = token.kind() == TokenKind::Dot && last[1].1 && last[0].0 != TokenKind::Dot;
            last = [last[1], (token.kind(), text[token.span().range()] == *name.as_bytes())];
            found
        })
}

/// `names` are those that the imports of `before` declare.
fn without_orphans(before: &[u8], names: &[String], mut after: Vec<u8>) -> Vec<u8> {
    for (spec, name) in import_specs(before).into_iter().zip(names).filter(|(_, name)| *name != "C")
    {
        if !is_qualifier(&after, name)
            && is_qualifier(before, name)
            && let Some(own) = import_specs(&after)
                .into_iter()
                .find(|own| after[own.clone()] == before[spec.clone()])
        {
            after = splice(&after, [(with_surroundings(&after, own), String::new())]);
        }
    }
    after
}

/// What goes with an import spec: its lines, or its whole declaration if it is the only one.
fn with_surroundings(text: &[u8], spec: Range<usize>) -> Range<usize> {
    let (head, tail) = (text[..spec.start].trim_ascii_end(), &text[spec.end..]);
    let rest_of_line = tail.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let comment =
        if rest_of_line.trim_ascii_start().starts_with(b"//") { rest_of_line.len() } else { 0 };
    let closed = tail[comment..].trim_ascii_start().strip_prefix(b")");
    let opened = head.strip_suffix(b"(").map(<[u8]>::trim_ascii_end);
    let (start, end) = match (
        head.strip_suffix(b"import"),
        opened.and_then(|head| head.strip_suffix(b"import")).zip(closed),
    ) {
        (Some(head), _) => (head.len(), spec.end + comment),
        (_, Some((head, rest))) => (head.len(), text.len() - rest.len()),
        _ => (spec.start, spec.end + comment),
    };
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r');
    let line_start = start - text[..start].iter().rev().take_while(is_space).count();
    let line_end = |from: usize| {
        let end = from + text[from..].iter().take_while(is_space).count();
        (text.get(end) == Some(&b'\n')).then_some(end + 1)
    };
    match line_end(end).filter(|_| text[..line_start].ends_with(b"\n")) {
        // Two blank lines would be left in a row.
        Some(end)
            if text[..line_start].trim_ascii_end().len() + 2
                <= line_start - usize::from(text[..line_start].ends_with(b"\r\n")) =>
        {
            line_start..line_end(end).unwrap_or(end)
        }
        Some(end) => line_start..end,
        None => start..end + usize::from(text.get(end) == Some(&b';')),
    }
}
