//! What a file declares, and where.

use gosift_syntax::internal::{Bodies, Names, Outline, Piece, PieceKind, parse_piece};
use rustc_hash::FxHashMap;

use super::{DeclData, DeclId, DeclKind};
use crate::db::{Db, FileId, FileInput};
use crate::query;
use crate::reads::{Question, firewall};

/// A file's outline with ids for its declarations. It holds offsets, so whoever reads it runs
/// again after every edit of the file.
pub(crate) struct FileIndex {
    pub(crate) outline: Outline,
    /// In source order.
    entries: Vec<Entry>,
    by_id: FxHashMap<DeclId, u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) decl: DeclId,
    pub(crate) piece: u32,
    /// Which of the piece's names this is.
    pub(crate) name_index: u32,
}

impl FileIndex {
    /// The declaration's rank in the file.
    fn order(&self, decl: DeclId) -> Option<u32> {
        self.by_id.get(&decl).copied()
    }

    /// Where `decl` stands, and the unit that it belongs to.
    pub(crate) fn find(&self, decl: DeclId) -> Option<(Entry, DeclId)> {
        let order = self.order(decl)?;
        let entry = self.entries[order as usize];
        Some((entry, self.entries[(order - entry.name_index) as usize].decl))
    }

    pub(crate) fn piece(&self, decl: DeclId) -> Option<&Piece> {
        Some(&self.outline.pieces[self.find(decl)?.0.piece as usize])
    }

    /// The names that `unit` declares after its first.
    pub(crate) fn names_after(&self, unit: DeclId) -> impl Iterator<Item = DeclId> {
        let following =
            self.order(unit).map_or(&[][..], |order| &self.entries[order as usize + 1..]);
        following.iter().take_while(|entry| entry.name_index > 0).map(|entry| entry.decl)
    }

    pub(crate) fn unit_of_piece(&self, piece: u32) -> Option<DeclId> {
        let entry = self.entries.get(self.entries.partition_point(|entry| entry.piece < piece))?;
        (entry.piece == piece).then_some(entry.decl)
    }
}

pub(crate) fn file_index(db: &dyn Db, file: FileId) -> &FileIndex {
    if file.has_draft(db) { draft_outline(db, file) } else { file_outline(db, file) }
}

/// For whoever looks into no body and at no position; with the text that it is an index of.
pub(crate) fn header_index(db: &dyn Db, file: FileId) -> (&FileIndex, &[u8]) {
    (file_outline(db, file), file.header_text(db))
}

/// Whether the readers of [`header_index`] could not tell `text` from what they have.
pub(crate) fn has_headers_of(db: &dyn Db, file: FileId, text: &[u8]) -> bool {
    let ((old, old_text), names) = (header_index(db, file), &db.store().names);
    same_headers((&old.outline, old_text), (&Outline::new(text, names), text), names)
}

/// Whether two texts of a file differ at most in bodies, comments and layout.
pub fn same_declarations(old: &[u8], new: &[u8]) -> bool {
    let names = &Names::default();
    same_headers((&Outline::new(old, names), old), (&Outline::new(new, names), new), names)
}

fn same_headers(
    (old, old_text): (&Outline, &[u8]),
    (new, new_text): (&Outline, &[u8]),
    names: &Names,
) -> bool {
    let is_same = |(a, b): (&Piece, &Piece)| {
        let head =
            |piece: &Piece| (piece.kind, piece.iota, piece.repeats, piece.receiver, piece.assigns);
        let (a_text, b_text) = (&old_text[a.span.range()], &new_text[b.span.range()]);
        let tree = |text| parse_piece(a.kind, text, Bodies::Skip, names).tree;
        head(a) == head(b)
            && old.names(a) == new.names(b)
            && (a_text == b_text || tree(a_text) == tree(b_text))
    };
    old.unreadable == new.unreadable
        && old.pieces.len() == new.pieces.len()
        && old.pieces.iter().zip(&new.pieces).all(is_same)
}

query!(
    /// Re-runs when the file's text changes; if it is open, only when more than bodies do.
    #[query(key = FileInput, within = Question::Text(file), no_eq)]
    fn file_outline(db: &dyn Db, file: FileId) -> FileIndex {
        index(db, file, file.header_text(db))
    }
);

query!(
    /// Re-runs after every edit of an open file.
    #[query(key = FileInput, within = Question::Text(file), no_eq)]
    fn draft_outline(db: &dyn Db, file: FileId) -> FileIndex {
        index(db, file, file.text(db))
    }
);

fn index(db: &dyn Db, file: FileId, text: &[u8]) -> FileIndex {
    let store = db.store();
    let (package, in_test) = (file.package(store), file.in_test(store));
    let outline = Outline::new(text, &store.names);
    let mut entries = Vec::with_capacity(outline.pieces.len());
    let mut by_id = FxHashMap::with_capacity_and_hasher(outline.pieces.len(), Default::default());
    let mut repetitions = FxHashMap::default();
    for (index, piece) in outline.pieces.iter().enumerate() {
        let kind = match piece.kind {
            PieceKind::Const => DeclKind::Const,
            PieceKind::Var => DeclKind::Var,
            PieceKind::Type if piece.assigns => DeclKind::Alias,
            PieceKind::Type => DeclKind::Type,
            PieceKind::Func => DeclKind::Func,
            PieceKind::Package | PieceKind::Import | PieceKind::Junk => continue,
        };
        for (name_index, &name) in outline.names(piece).iter().enumerate() {
            let data = DeclData {
                file,
                package,
                in_test,
                kind,
                receiver: piece.receiver,
                name,
                repetition: 0,
            };
            let mut decl = DeclId(store.decls.intern(data));
            if by_id.contains_key(&decl) {
                let repetition: &mut u32 = repetitions.entry(decl).or_default();
                *repetition += 1;
                decl = DeclId(store.decls.intern(DeclData { repetition: *repetition, ..data }));
            }
            by_id.insert(decl, entries.len() as u32);
            entries.push(Entry { decl, piece: index as u32, name_index: name_index as u32 });
        }
    }
    FileIndex { outline, entries, by_id }
}

#[derive(Clone, PartialEq)]
pub(crate) struct FileDecls {
    pub(crate) decls: Vec<DeclId>,
    pub(crate) units: Vec<DeclId>,
    pub(crate) unreadable: bool,
}

firewall!(
    /// Changes when a declaration is added, removed, renamed or moved.
    #[query(key = FileInput, within = Question::Declarations(file))]
    pub(crate) fn file_decls(db: &dyn Db, file: FileId) -> FileDecls {
        let (index, _) = header_index(db, file);
        FileDecls {
            decls: index.entries.iter().map(|entry| entry.decl).collect(),
            units: file_units(db, file).collect(),
            unreadable: index.outline.unreadable,
        }
    }
);

/// Does for one file what the first lookup in its package would do for all, one after the other.
pub fn prepare(db: &dyn Db, file: FileId) {
    header_index(db, file);
}

/// The file's units, in source order.
pub fn file_units(db: &dyn Db, file: FileId) -> impl Iterator<Item = DeclId> {
    header_index(db, file)
        .0
        .entries
        .iter()
        .filter(|entry| entry.name_index == 0)
        .map(|entry| entry.decl)
}
