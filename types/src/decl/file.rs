//! What a file declares, and where.

use gosift_syntax::internal::{Outline, Piece, PieceKind};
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

    fn units(&self) -> impl Iterator<Item = DeclId> {
        self.entries.iter().filter(|entry| entry.name_index == 0).map(|entry| entry.decl)
    }

    pub(crate) fn unit_of_piece(&self, piece: u32) -> Option<DeclId> {
        let entry = self.entries.get(self.entries.partition_point(|entry| entry.piece < piece))?;
        (entry.piece == piece).then_some(entry.decl)
    }
}

pub(crate) fn file_index(db: &dyn Db, file: FileId) -> &FileIndex {
    if file.has_draft(db) { draft_outline(db, file) } else { file_outline(db, file) }
}

/// For whoever looks into no body and at no position; with the text that it is an index of. It may
/// lack the declarations that a [draft](super::drafts) adds.
pub(super) fn header_index(db: &dyn Db, file: FileId) -> (&FileIndex, &[u8]) {
    (file_outline(db, file), file.header_text(db))
}

/// The durable index if it has `decl`, and otherwise the present one; with its text.
pub(super) fn header_index_with(db: &dyn Db, decl: DeclId) -> (&FileIndex, &[u8]) {
    let file = decl.file(db.store());
    match header_index(db, file) {
        (index, _) if index.find(decl).is_none() => (file_index(db, file), file.text(db)),
        durable => durable,
    }
}

query!(
    /// Re-runs when the file's text changes; if it is open, only when its durable text does.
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

pub(super) fn index(db: &dyn Db, file: FileId, text: &[u8]) -> FileIndex {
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

impl FileDecls {
    fn of(index: &FileIndex) -> Self {
        let decls = index.entries.iter().map(|entry| entry.decl).collect();
        Self { decls, units: index.units().collect(), unreadable: index.outline.unreadable }
    }
}

firewall!(
    /// Changes when a declaration is added, removed, renamed or moved.
    #[query(key = FileInput, within = Question::Declarations(file))]
    pub(crate) fn file_decls(db: &dyn Db, file: FileId) -> FileDecls {
        FileDecls::of(file_index(db, file))
    }
);

firewall!(
    /// The same without those that only a draft has.
    #[query(key = FileInput, within = Question::Declarations(file))]
    pub(super) fn durable_decls(db: &dyn Db, file: FileId) -> FileDecls {
        FileDecls::of(header_index(db, file).0)
    }
);

/// Does for one file what the first lookup in its package would do for all, one after the other.
pub fn prepare(db: &dyn Db, file: FileId) {
    header_index(db, file);
}

/// The file's units, in source order.
pub fn file_units(db: &dyn Db, file: FileId) -> impl Iterator<Item = DeclId> {
    file_index(db, file).units()
}
