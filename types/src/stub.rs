//! Export data, as Go source with the bodies cut out. The checker cannot tell it from the original,
//! since it finds the type of a declaration without them anyway.

use gosift_syntax::Span;
use gosift_syntax::ast::{NodeKind, Role, TreeNode};
use gosift_syntax::internal::{Bodies, FlatNode, Parsed, Piece, PieceKind, parse_piece};
use rustc_hash::FxHashSet;

use crate::db::{Db, FileId, PackageId};
use crate::decl::{Binding, DeclId, DeclKind, binding, file_index, member, methods, package_scope};

/// One top-level declaration without bodies, comments or positions.
pub struct Stub {
    pub file: FileId,
    pub text: String,
    pub declared: Vec<DeclId>,
}

/// The exports of a package and all that they mention, in any package.
pub fn export_stubs(db: &dyn Db, package: PackageId) -> Vec<Stub> {
    let exports = package_scope(db, package).names.iter().filter(|(name, _)| name.is_exported());
    let mut pending: Vec<DeclId> = exports.map(|(_, decl)| *decl).collect();
    let (mut seen, mut stubs) = (FxHashSet::default(), Vec::new());
    while let Some(decl) = pending.pop() {
        if !seen.contains(&decl)
            && let Some(stub) = stub(db, decl, &mut pending)
        {
            seen.extend(stub.declared.iter().copied());
            if decl.data(db.store()).kind == DeclKind::Type {
                pending.extend(methods(db, decl).iter().map(|(_, method)| *method));
            }
            stubs.push(stub);
        }
    }
    stubs
}

/// The import declarations of a file.
pub fn import_stubs(db: &dyn Db, file: FileId) -> Vec<String> {
    let specs =
        file_index(db, file).outline.pieces.iter().filter(|piece| piece.kind == PieceKind::Import);
    specs
        .map(|piece| format!("import {}", without(&file.text(db)[piece.span.range()], &[])))
        .collect()
}

fn stub(db: &dyn Db, decl: DeclId, mentioned: &mut Vec<DeclId>) -> Option<Stub> {
    let file = decl.file(db.store());
    let index = file_index(db, file);
    let (pieces, own) = (&index.outline.pieces, index.find(decl)?.0.piece as usize);
    // A constant's value depends on its place in its group.
    let is_const = pieces[own].kind == PieceKind::Const;
    let first = own.checked_sub(if is_const { pieces[own].iota as usize } else { 0 })?;
    let continues = |piece: &&Piece| is_const && piece.kind == PieceKind::Const && piece.iota > 0;
    let end = own + 1 + pieces[own + 1..].iter().take_while(continues).count();
    let (mut specs, mut declared) = (Vec::new(), Vec::new());
    for (number, piece) in pieces.iter().enumerate().take(end).skip(first) {
        let text = &file.text(db)[piece.span.range()];
        let parsed = parse_piece(piece.kind, text, Bodies::Skip, &db.store().names);
        mentioned.extend(parsed.tree.root().subtree().filter_map(|node| mention(db, file, node)));
        specs.push(without(text, &bodies(&parsed, text.len())));
        let unit = index.unit_of_piece(number as u32);
        declared.extend(
            unit.into_iter().flat_map(|unit| [unit].into_iter().chain(index.names_after(unit))),
        );
    }
    let specs = specs.join("\n");
    let text = match pieces[own].kind {
        PieceKind::Const => format!("const (\n{specs}\n)"),
        PieceKind::Var => format!("var {specs}"),
        PieceKind::Type => format!("type {specs}"),
        _ => specs,
    };
    Some(Stub { file, text, declared })
}

/// It errs towards too many: a parameter may hide the name.
fn mention(db: &dyn Db, file: FileId, node: FlatNode<'_>) -> Option<DeclId> {
    let meaning = |node: FlatNode<'_>| {
        (node.kind() == NodeKind::Ident).then(|| binding(db, file, node.ident_name()))
    };
    let found = match node.kind() {
        NodeKind::SelectorExpr => {
            let Binding::Import(import) = meaning(node.child(Role::Operand)?)? else { return None };
            let name = node.child(Role::Selector)?.ident_name();
            member(db, import.target.package()?, name, file.sees_tests_of(db.store()))
        }
        _ if matches!(node.role(), Role::Name | Role::Names | Role::Selector) => return None,
        _ => meaning(node)?,
    };
    if let Binding::Decl(decl) | Binding::Dotted(_, Some(decl)) = found { Some(decl) } else { None }
}

/// The bracketed text that the parser skipped, in order.
fn bodies(parsed: &Parsed, length: usize) -> Vec<Span> {
    let span = |node: FlatNode<'_>| parsed.spans[node.id().index()];
    let body = |node: FlatNode<'_>| {
        let head = match node.kind() {
            NodeKind::FuncDecl | NodeKind::FuncLit if node.child(Role::Body).is_some() => {
                node.child(Role::Signature)?
            }
            NodeKind::CompositeLit if node.child(Role::Elements).is_none() => {
                node.child(Role::Ty)?
            }
            _ => return None,
        };
        let end = if node.kind() == NodeKind::FuncDecl { length } else { span(node).end() };
        Some(Span::new(span(head).end(), end))
    };
    let mut found: Vec<_> = parsed.tree.root().subtree().filter_map(body).collect();
    found.sort();
    found
}

/// The text with `{}` for each of `bodies`, and with no comment or spacing but what Go needs.
fn without(text: &[u8], bodies: &[Span]) -> String {
    use gosift_syntax::TokenKind::{Comment, Whitespace};
    let (mut out, mut start) = (String::new(), 0);
    let ends = bodies.iter().map(|body| (body.start(), body.end(), "{}"));
    for (end, next, filler) in ends.chain([(text.len(), text.len(), "")]) {
        let Some(kept) = text.get(start..end) else { continue };
        for token in gosift_syntax::tokens(kept) {
            let own = &kept[token.span().range()];
            if !matches!(token.kind(), Comment | Whitespace) {
                out.push_str(&String::from_utf8_lossy(own));
            } else if !out.ends_with('\n') {
                out.truncate(out.trim_end_matches(' ').len());
                out.push(if own.contains(&b'\n') { '\n' } else { ' ' });
            }
        }
        out.push_str(filler);
        start = next;
    }
    out
}
