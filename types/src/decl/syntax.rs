//! The text and the trees of one declaration. Nothing here holds an offset.

use gosift_syntax::ast::{NodeKind, StarExpr, TreeNode, TypeSpec};
use gosift_syntax::internal::{Bodies, FlatTree, Name, PieceKind, parse_piece};
use triomphe::Arc;

use super::{DeclId, DeclKey, file_index};
use crate::db::{Db, Keyed, firewall};
use crate::reads::{Question, Work, at_home, at_work};

#[derive(Clone, PartialEq)]
pub(crate) struct DeclarationText {
    pub(crate) unit: DeclId,
    pub(crate) name_index: u32,
    pub(super) kind: PieceKind,
    iota: u32,
    repeats: Option<DeclId>,
    other_names: Box<[DeclId]>,
    /// Kept by the unit's first name alone. A copy, so that no memo pins an old file.
    pub(crate) text: Box<[u8]>,
}

firewall! {
    /// Re-runs after every edit of the file; changes when this declaration's own text does.
    pub(crate) fn declaration_text(db, decl: DeclId as DeclKey) -> DeclarationText {
        let file = decl.file(db.store());
        let index = file_index(db, file);
        let Some((entry, unit)) = index.find(decl) else {
            // A memo about a deleted declaration is being revalidated.
            return DeclarationText { unit: decl, name_index: 0, kind: PieceKind::Junk, iota: 0, repeats: None, other_names: Box::default(), text: Box::default() };
        };
        let piece = &index.outline.pieces[entry.piece as usize];
        let text = if unit == decl { file.text(db)[piece.span.range()].into() } else { Box::default() };
        let repeats = piece.repeats.and_then(|piece| index.unit_of_piece(piece));
        let other_names = if unit == decl { index.names_after(unit).collect() } else { Box::default() };
        DeclarationText { unit, name_index: entry.name_index, kind: piece.kind, iota: piece.iota, repeats, other_names, text }
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Syntax {
    pub(crate) tree: Arc<FlatTree>,
    pub(crate) iota: u32,
    /// The constant spec whose type and expressions this one repeats.
    pub(crate) repeats: Option<DeclId>,
    /// What the spec declares after its first name.
    pub(crate) other_names: Box<[DeclId]>,
}

fn parse(db: &dyn Db, unit: DeclId, bodies: Bodies) -> Syntax {
    let source = declaration_text(db, unit);
    let tree = Arc::new(parse_piece(source.kind, &source.text, bodies, &db.store().names).tree);
    Syntax {
        tree,
        iota: source.iota,
        repeats: source.repeats,
        other_names: source.other_names.clone(),
    }
}

firewall! {
    /// The unit without its bodies. Changes when its type may have.
    pub(crate) fn header_syntax(db, unit: DeclId as DeclKey) -> Syntax {
        parse(db, unit, Bodies::Skip)
    }
}

firewall! {
    /// The whole unit. Changes when a token does, but not for comments or layout.
    pub(crate) fn declaration_syntax(db, unit: DeclId as DeclKey) -> Syntax {
        let _shown = at_work(db, Work::Parse(unit));
        parse(db, unit, Bodies::Parse)
    }
}

/// What is needed to name a type without resolving it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct TypeShape {
    pub(crate) type_params: u32,
    /// The `T` of `type A = T` or `type A = *T`.
    pub(crate) alias_of: Option<Name>,
}

pub(crate) fn type_shape(db: &dyn Db, decl: DeclId) -> TypeShape {
    /// Re-runs when the header changes.
    #[salsa::tracked(returns(copy))]
    fn type_shape(db: &dyn Db, key: DeclKey) -> TypeShape {
        let _home = at_home(db, key.id(db).package(db.store()));
        let header = header_syntax(db, key.id(db));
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
    type_shape(db, decl.key_for(db, Question::Shape(decl)))
}
