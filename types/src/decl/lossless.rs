//! The lossless tree of a file. An edit builds green nodes only for the declarations that it touches.

use gosift_syntax::SyntaxTree;
use gosift_syntax::internal::{PieceTree, assemble};

use super::{DeclId, DeclKey, declaration_text, file_index};
use crate::db::{Db, FileId, FileInput};
use crate::reads::{Question, firewall};

/// A tree has the offsets of its text, so a new one never counts as equal to the old.
#[derive(Clone)]
pub(crate) struct Unequal<T>(pub(crate) T);

impl<T> PartialEq for Unequal<T> {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

firewall!(
    /// Re-runs when the unit's own bytes change.
    #[query(key = DeclKey, within = Question::Source(unit))]
    fn declaration_tree(db: &dyn Db, unit: DeclId) -> Unequal<PieceTree> {
        let source = declaration_text(db, unit);
        Unequal(PieceTree::new(source.kind, &source.text, &db.store().names))
    }
);

firewall!(
    /// Re-runs after every edit of the file, but builds only what lies between the units.
    #[query(key = FileInput, within = Question::Text(file))]
    pub(crate) fn file_tree(db: &dyn Db, file: FileId) -> Unequal<SyntaxTree> {
        let index = file_index(db, file);
        let of_unit = |piece| Some(declaration_tree(db, index.unit_of_piece(piece)?).0.clone());
        Unequal(assemble(file.text(db), &index.outline, &db.store().names, of_unit))
    }
);
