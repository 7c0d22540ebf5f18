//! Edits of an open file that leave its durable text as it is.
//!
//! Setting the durable text makes salsa revalidate every body of the package. An edit of bodies
//! does not need to, and neither does one that adds declarations whose names nobody has looked for:
//! no memo depends on their absence. Those names are *claimed*, and looked up in the drafts.
//!
//! Whenever a package's durable declarations change, all its drafts become durable. So an added
//! name never clashes with a durable one.

use gosift_syntax::internal::{Bodies, Name, Names, Outline, Piece, PieceKind, parse_piece};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::file::{FileIndex, header_index, index};
use super::scope::durable_scope;
use crate::db::{Db, FileId, PackageId};

/// For each name that is not among a package's durable ones, whether it is claimed. The first to
/// ask decides for good, so every run of a query sees the same.
#[derive(Default)]
pub(crate) struct Claims(Mutex<FxHashMap<(PackageId, Name), bool>>);

impl Claims {
    /// If not, it never will be.
    pub(super) fn is_claimed(&self, package: PackageId, name: Name) -> bool {
        *self.0.lock().entry((package, name)).or_insert(false)
    }

    fn try_claim(&self, package: PackageId, name: Name) -> bool {
        *self.0.lock().entry((package, name)).or_insert(true)
    }
}

/// Whether `draft` can stand beside the file's durable text. This claims the names that it adds.
pub(crate) fn fits_durable_text(db: &dyn Db, file: FileId, draft: &[u8]) -> bool {
    let (store, package) = (db.store(), file.package(db.store()));
    let ((old, old_text), new) = (header_index(db, file), index(db, file, draft));
    // Pieces are told apart by the ids of their units, since their indexes shift.
    let ids = |index: &FileIndex, at: usize| {
        let repeated = index.outline.pieces[at].repeats.and_then(|at| index.unit_of_piece(at));
        (index.unit_of_piece(at as u32), repeated)
    };
    let can_claim = |&name: &Name| {
        name.is_blank()
            || (!durable_scope(db, package).names.contains_key(&name)
                && store.claims.try_claim(package, name))
    };
    let mut kept = 0;
    for (at, piece) in new.outline.pieces.iter().enumerate() {
        let is_kept = old.outline.pieces.get(kept).is_some_and(|own| {
            ids(old, kept) == ids(&new, at)
                && same_header(
                    (&old.outline, own, old_text),
                    (&new.outline, piece, draft),
                    &store.names,
                )
        });
        if is_kept {
            kept += 1;
        } else if !can_be_added(piece) || !new.outline.names(piece).iter().all(can_claim) {
            return false;
        }
    }
    kept == old.outline.pieces.len() && old.outline.unreadable == new.outline.unreadable
}

/// A method or an alias may change the methods of a durable type.
fn can_be_added(piece: &Piece) -> bool {
    match piece.kind {
        PieceKind::Func => piece.receiver.is_none(),
        PieceKind::Type => !piece.assigns,
        PieceKind::Const | PieceKind::Var | PieceKind::Junk => true,
        PieceKind::Package | PieceKind::Import => false,
    }
}

/// Whether two texts of a file differ at most in bodies, comments and layout.
pub fn same_declarations(old_text: &[u8], new_text: &[u8]) -> bool {
    let names = &Names::default();
    let (old, new) = (Outline::new(old_text, names), Outline::new(new_text, names));
    let is_same = |(a, b): (&Piece, &Piece)| {
        a.repeats == b.repeats && same_header((&old, a, old_text), (&new, b, new_text), names)
    };
    old.unreadable == new.unreadable
        && old.pieces.len() == new.pieces.len()
        && old.pieces.iter().zip(&new.pieces).all(is_same)
}

/// A piece, with the outline and the text of its file.
type PieceOf<'a> = (&'a Outline, &'a Piece, &'a [u8]);

fn same_header(
    (old, a, old_text): PieceOf<'_>,
    (new, b, new_text): PieceOf<'_>,
    names: &Names,
) -> bool {
    let head = |piece: &Piece| (piece.kind, piece.iota, piece.receiver, piece.assigns);
    let (a_text, b_text) = (&old_text[a.span.range()], &new_text[b.span.range()]);
    let tree = |text| parse_piece(a.kind, text, Bodies::Skip, names).tree;
    head(a) == head(b)
        && old.names(a) == new.names(b)
        && (a_text == b_text || tree(a_text) == tree(b_text))
}
