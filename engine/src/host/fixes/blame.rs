//! Guessing which fixes of a batch are behind its new errors.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use gosift_syntax::ast::{Role, TreeNode};
use gosift_syntax::internal::{Bodies, Name, Names, Outline, Piece, PieceKind, parse_piece};
use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::bytes;
use super::{FixedFile, Texts, position_of};
use crate::{Finding, SuggestedFix};

/// A declaration, by what no fix of its body changes: its file, receiver and name.
type Site<'a> = (&'a Path, Option<Name>, Name);

/// Where one fix edits.
#[derive(Default)]
struct Extent<'a> {
    files: BTreeSet<&'a Path>,
    sites: FxHashSet<Site<'a>>,
    /// It edits a declaration outside a function's body, so that others can see it.
    is_visible: bool,
}

pub(super) struct Blamer<'a> {
    texts: &'a Texts<'a>,
    fixes: &'a [&'a SuggestedFix],
    names: Names,
    /// By fix. They are worked out at the first error.
    extents: Vec<Extent<'a>>,
}

pub(super) struct Blame {
    /// The fixes that are surely at fault, with the reason.
    pub(super) culprits: BTreeMap<usize, String>,
    /// The other fixes, as two batches that are each smaller than the one that failed.
    pub(super) retries: [Vec<usize>; 2],
}

impl<'a> Blamer<'a> {
    pub(super) fn new(texts: &'a Texts<'a>, fixes: &'a [&'a SuggestedFix]) -> Self {
        Self { texts, fixes, names: Names::default(), extents: Vec::new() }
    }

    /// `files` have the texts in which the errors lie.
    pub(super) fn blame(
        &mut self,
        batch: &[usize],
        errors: &[Finding],
        files: &[FixedFile],
    ) -> Blame {
        if self.extents.is_empty() {
            self.extents = self.find_extents();
        }
        let mut by_site = FxHashMap::<Site<'_>, Vec<usize>>::default();
        for &fix in batch {
            for &site in &self.extents[fix].sites {
                by_site.entry(site).or_default().push(fix);
            }
        }
        let visible =
            Vec::from_iter(batch.iter().copied().filter(|&fix| self.extents[fix].is_visible));
        let (mut culprits, mut groups) = (BTreeMap::new(), BTreeSet::new());
        for in_file in errors.chunk_by(|a, b| a.range.file == b.range.file) {
            let path = &*in_file[0].range.file;
            let original = || self.texts.get(path).map(|text| &**text);
            let text = position_of(files, path).map(|at| &*files[at].after).or_else(original);
            let outline = Outline::new(text.unwrap_or_default(), &self.names);
            let mut seen = FxHashSet::default();
            for error in in_file {
                let piece = piece_at(&outline, error.range.start.offset);
                let site = piece.and_then(|piece| site_of(path, &outline, piece));
                let near = site.and_then(|site| by_site.get(&site));
                if !seen.insert(site.filter(|_| near.is_some())) {
                    continue;
                }
                match (batch, near.map(Vec::as_slice)) {
                    (&[fix], _) => _ = culprits.entry(fix).or_insert_with(|| reason(error)),
                    (_, Some(&[fix])) if visible.iter().all(|&other| other == fix) => {
                        culprits.entry(fix).or_insert_with(|| reason(error));
                    }
                    (_, Some(near)) => _ = groups.insert(near.to_vec()),
                    (_, None) => _ = groups.insert(self.distant_suspects(batch, &visible, path)),
                }
            }
        }
        let retries = split(batch, &groups, &culprits);
        Blame { culprits, retries }
    }

    /// For an error in a declaration that no fix edits, or outside any.
    fn distant_suspects(&self, batch: &[usize], visible: &[usize], file: &Path) -> Vec<usize> {
        let editing = |fixes: &[usize], is_near: &dyn Fn(&Path) -> bool| {
            let edits_near = |&fix: &usize| self.extents[fix].files.iter().any(|own| is_near(own));
            Vec::from_iter(fixes.iter().copied().filter(edits_near))
        };
        let guesses = [
            editing(visible, &|own| own.parent() == file.parent()),
            visible.to_vec(),
            editing(batch, &|own| own == file),
            editing(batch, &|own| own.parent() == file.parent()),
        ];
        guesses.into_iter().find(|guess| !guess.is_empty()).unwrap_or_else(|| batch.to_vec())
    }

    fn find_extents(&self) -> Vec<Extent<'a>> {
        let mut outlines = BTreeMap::new();
        let mut body_starts = FxHashMap::default();
        let mut extents = Vec::with_capacity(self.fixes.len());
        for fix in self.fixes {
            let mut extent = Extent::default();
            for edit in &fix.edits {
                let (path, edited) = (&*edit.range.file, bytes(edit));
                let Some(text) = self.texts.get(path) else { continue };
                let outline =
                    outlines.entry(path).or_insert_with(|| Outline::new(text, &self.names));
                extent.files.insert(path);
                let Some(piece) = piece_at(outline, edited.start) else { continue };
                let Some(site) = site_of(path, outline, piece) else { continue };
                extent.sites.insert(site);
                let body_start = *body_starts
                    .entry((path, piece.span.start()))
                    .or_insert_with(|| self.body_start(text, piece));
                extent.is_visible |= edited.start < body_start || edited.end >= piece.span.end();
            }
            extents.push(extent);
        }
        extents
    }

    /// The end of a function's signature, or of any other declaration.
    fn body_start(&self, text: &[u8], piece: &Piece) -> usize {
        let parsed = parse_piece(piece.kind, &text[piece.span.range()], Bodies::Skip, &self.names);
        let signature = parsed.tree.root().child(Role::Signature);
        let end = signature.map(|node| parsed.spans[node.id().index()].end());
        end.map_or(piece.span.end(), |end| piece.span.start() + end + 1)
    }
}

fn piece_at(outline: &Outline, offset: usize) -> Option<&Piece> {
    let next = outline.pieces.partition_point(|piece| piece.span.end() <= offset);
    outline.pieces.get(next).filter(|piece| piece.span.start() <= offset)
}

fn site_of<'a>(path: &'a Path, outline: &Outline, piece: &Piece) -> Option<Site<'a>> {
    let name = *outline.names(piece).first().filter(|_| piece.kind != PieceKind::Import)?;
    Some((path, piece.receiver.map(|receiver| receiver.base), name))
}

fn reason(error: &Finding) -> String {
    let name = error.range.file.file_name().unwrap_or_default().display();
    format!("it would bring an error to {name}: {}", error.message)
}

/// Parts the suspects from the rest. If all are suspects, it halves every group of them, so that
/// the next checks narrow down many errors at once.
fn split(
    batch: &[usize],
    groups: &BTreeSet<Vec<usize>>,
    culprits: &BTreeMap<usize, String>,
) -> [Vec<usize>; 2] {
    let suspects = BTreeSet::from_iter(groups.iter().flatten().copied());
    let partition = |first: &BTreeSet<usize>| {
        let left = batch.iter().filter(|fix| !culprits.contains_key(fix));
        <[Vec<usize>; 2]>::from(left.partition(|fix| first.contains(fix)))
    };
    let later_halves = groups.iter().flat_map(|group| &group[group.len().div_ceil(2)..]).copied();
    let later_half = batch[batch.len() / 2..].iter().copied();
    let ways = [suspects, later_halves.collect(), later_half.collect()];
    let mut splits = ways.iter().map(partition);
    splits.find(|parts| parts.iter().all(|part| part.len() < batch.len())).unwrap_or_default()
}
