//! The text and the trees of one declaration. Nothing here holds an offset.

use gosift_syntax::ast::{NodeKind, StarExpr, TreeNode, TypeSpec};
use gosift_syntax::internal::{Bodies, FlatTree, Name, PieceKind, parse_piece};
use triomphe::Arc;

use super::file::{FileIndex, header_index_with};
use super::{DeclId, DeclKey, file_index};
use crate::db::Db;
use crate::reads::{Question, firewall};
use crate::{Encoder, query};

#[derive(Clone, PartialEq)]
pub(crate) struct DeclarationText<T = Box<[u8]>> {
    pub(super) kind: PieceKind,
    iota: u32,
    repeats: Option<DeclId>,
    other_names: Box<[DeclId]>,
    /// A memo has a copy, so that none pins an old file.
    pub(crate) text: T,
}

impl DeclarationText {
    pub(crate) fn encode(&self, out: &mut Encoder<'_>) {
        let Self { kind, iota, repeats, other_names, text } = self;
        out.put(&(*kind as u8, (*iota, *repeats)));
        out.list(other_names);
        out.bytes(text);
    }
}

fn cut_out<'a, T: From<&'a [u8]>>(
    index: &FileIndex,
    text: &'a [u8],
    unit: DeclId,
) -> DeclarationText<T> {
    // Without a piece, a memo about a deleted declaration is being revalidated.
    let piece =
        index.find(unit).filter(|(_, first)| *first == unit).and_then(|_| index.piece(unit));
    DeclarationText {
        kind: piece.map_or(PieceKind::Junk, |piece| piece.kind),
        iota: piece.map_or(0, |piece| piece.iota),
        repeats: piece.and_then(|piece| index.unit_of_piece(piece.repeats?)),
        other_names: piece.into_iter().flat_map(|_| index.names_after(unit)).collect(),
        text: piece.map_or(&[][..], |piece| &text[piece.span.range()]).into(),
    }
}

firewall!(
    /// Re-runs after every edit of the file; changes when this unit's own text does.
    #[query(key = DeclKey, within = Question::Source(unit))]
    pub(crate) fn declaration_text(db: &dyn Db, unit: DeclId) -> DeclarationText {
        let file = unit.file(db.store());
        cut_out(file_index(db, file), file.text(db), unit)
    }
);

firewall!(
    /// The unit that declares a name, and which of its names that is.
    #[query(key = DeclKey, within = Question::Unit(decl))]
    pub(crate) fn declaration_place(db: &dyn Db, decl: DeclId) -> (DeclId, u32) {
        let found = header_index_with(db, decl).0.find(decl);
        found.map_or((decl, 0), |(entry, unit)| (unit, entry.name_index))
    }
);

#[derive(Clone, PartialEq)]
pub(crate) struct Syntax {
    pub(crate) tree: Arc<FlatTree>,
    pub(crate) iota: u32,
    /// The constant spec whose type and expressions this one repeats.
    pub(crate) repeats: Option<DeclId>,
    /// What the spec declares after its first name.
    pub(crate) other_names: Box<[DeclId]>,
}

fn parse(db: &dyn Db, source: &DeclarationText<impl AsRef<[u8]>>, bodies: Bodies) -> Syntax {
    let tree =
        Arc::new(parse_piece(source.kind, source.text.as_ref(), bodies, &db.store().names).tree);
    Syntax {
        tree,
        iota: source.iota,
        repeats: source.repeats,
        other_names: source.other_names.clone(),
    }
}

firewall!(
    /// The unit without its bodies. Re-runs with its file's outline; changes when its type may have.
    #[query(key = DeclKey, within = Question::Source(unit))]
    pub(crate) fn header_syntax(db: &dyn Db, unit: DeclId) -> Syntax {
        let (index, text) = header_index_with(db, unit);
        parse(db, &cut_out::<&[u8]>(index, text, unit), Bodies::Skip)
    }
);

firewall!(
    /// The whole unit. Changes when a token does, but not for comments or layout.
    #[query(key = DeclKey, answers = Question::Source(unit))]
    pub(crate) fn declaration_syntax(db: &dyn Db, unit: DeclId) -> Syntax {
        parse(db, &*declaration_text(db, unit), Bodies::Parse)
    }
);

/// What is needed to name a type without resolving it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct TypeShape {
    pub(crate) type_params: u32,
    /// The `T` of `type A = T` or `type A = *T`.
    pub(crate) alias_of: Option<Name>,
}

query!(
    /// Re-runs when the header changes.
    #[query(key = DeclKey, within = Question::Shape(decl))]
    pub(crate) fn type_shape(db: &dyn Db, decl: DeclId) -> TypeShape {
        let header = header_syntax(db, decl);
        let Some(spec) = header.tree.root().cast::<TypeSpec<_>>() else {
            return TypeShape::default();
        };
        let target = spec.ty().unparen();
        let target =
            target.cast::<StarExpr<_>>().map_or(target, |pointer| pointer.operand().unparen());
        let is_simple_alias = spec.operator().is_some() && target.kind() == NodeKind::Ident;
        let type_params = spec
            .type_params()
            .map_or(0, |list| list.fields().flat_map(|field| field.names()).count() as u32);
        TypeShape { type_params, alias_of: is_simple_alias.then(|| target.ident_name()) }
    }
);
