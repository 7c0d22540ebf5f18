//! The last step: from places to offsets.
//!
//! No spans are kept in the database. Findings are rare, so a unit that has one is parsed again.

use gosift_syntax::ast::{Field, NodeKind, Role, TreeNode};
use gosift_syntax::internal::{Bodies, FlatNode, FlatTree, Parsed, parse_head, parse_piece};
use gosift_syntax::{Span, Token, TokenKind, tokens};
use rustc_hash::FxHashMap;

use crate::db::{Db, FileId};
use crate::decl::{DeclId, file_index};
use crate::error::{Part, Place};
use crate::ty::Cx;

/// Each unit's offset in its file, and its parse.
pub(crate) type Parses = FxHashMap<DeclId, Option<(usize, Parsed)>>;

/// Whoever uses one depends on the text of each file that it is asked about.
pub struct Locator<'db> {
    db: &'db dyn Db,
    parsed: Parses,
}

impl<'db> Locator<'db> {
    pub fn new(db: &'db dyn Db) -> Self {
        Self { db, parsed: FxHashMap::default() }
    }

    /// The unit's offset in its file, and its parse.
    pub(crate) fn parsed(&mut self, unit: DeclId) -> Option<&(usize, Parsed)> {
        let (db, store) = (self.db, self.db.store());
        let parse = || {
            let file = unit.file(store);
            if unit.is_head(store) {
                return Some((0, parse_head(file.text(db), &store.names)));
            }
            let piece = file_index(db, file).piece(unit)?;
            let text = &file.text(db)[piece.span.range()];
            Some((piece.span.start(), parse_piece(piece.kind, text, Bodies::Parse, &store.names)))
        };
        self.parsed.entry(unit).or_insert_with(parse).as_ref()
    }

    pub fn locate(&mut self, place: Place) -> (FileId, Span) {
        match place {
            Place::Span(file, span) => (file, span),
            Place::Node(unit, ..) | Place::Name(unit) | Place::Member(unit, _) => {
                (unit.file(self.db.store()), self.in_unit(unit, place).unwrap_or_default())
            }
        }
    }

    fn in_unit(&mut self, decl: DeclId, place: Place) -> Option<Span> {
        let store = self.db.store();
        let (name_index, unit) = match file_index(self.db, decl.file(store)).find(decl) {
            Some((entry, unit)) => (entry.name_index, unit),
            None => decl.is_head(store).then_some((0, decl))?,
        };
        let text = unit.file(self.db.store()).text(self.db);
        let (offset, parsed) = self.parsed(unit)?;
        let (node, part) = match place {
            Place::Node(_, node, part) => (node, part),
            Place::Member(_, ordinal) => (member_name(&parsed.tree, ordinal)?.id(), Part::Whole),
            _ => (declared_names(parsed.tree.root()).nth(name_index as usize)?.id(), Part::Whole),
        };
        let span = *parsed.spans.get(node.index())?;
        let span = match part {
            Part::Whole => span,
            Part::Close => Span::new(span.end().saturating_sub(1).max(span.start()), span.end()),
            Part::Through(last) => Span::new(span.start(), parsed.spans.get(last.index())?.end()),
            Part::Inside(inner) => inner.shifted(span.start()),
            Part::Before => Span::new(span.start(), span.start()),
            Part::After => Span::new(span.end(), span.end()),
            Part::NextToken => {
                let rest = text.get(offset + span.end()..)?;
                let is_trivia = |token: &Token| {
                    matches!(token.kind(), TokenKind::Whitespace | TokenKind::Comment)
                };
                tokens(rest).find(|token| !is_trivia(token))?.span().shifted(span.end())
            }
        };
        Some(span.shifted(*offset))
    }
}

impl Cx<'_> {
    pub fn locate(&self, place: Place) -> (FileId, Span) {
        let mut locator = Locator { db: self.db, parsed: self.parses.take() };
        let located = locator.locate(place);
        self.parses.replace(locator.parsed);
        located
    }
}

pub(crate) fn declared_names(root: FlatNode<'_>) -> impl Iterator<Item = FlatNode<'_>> {
    root.child_nodes().filter(|child| matches!(child.role(), Role::Name | Role::Names))
}

/// The identifier that declares the field, method or local type with this ordinal.
pub(crate) fn member_name(tree: &FlatTree, ordinal: u32) -> Option<FlatNode<'_>> {
    tree.root().subtree().find_map(|node| {
        if node.kind() == NodeKind::TypeSpec && node.ordinal() == ordinal {
            return node.child(Role::Name);
        }
        let field = node.cast::<Field<_>>()?;
        let index = ordinal.checked_sub(node.ordinal())? as usize;
        field
            .names()
            .nth(index)
            .map(|name| *name)
            .or_else(|| embedded_name(field.ty()).filter(|_| index == 0))
    })
}

/// The `T` of an embedded `*pkg.T[A]`.
pub(crate) fn embedded_name(mut node: FlatNode<'_>) -> Option<FlatNode<'_>> {
    loop {
        node = match node.kind() {
            NodeKind::Ident => return Some(node),
            NodeKind::SelectorExpr => node.child(Role::Selector)?,
            NodeKind::StarExpr | NodeKind::IndexExpr => node.child(Role::Operand)?,
            _ => return None,
        };
    }
}
