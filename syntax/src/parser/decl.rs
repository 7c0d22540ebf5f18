//! Declarations.

use super::{Bodies, Mark, Parser};
use crate::TokenKind::{self, *};
use crate::ast::{NodeKind, Role};
use crate::outline::PieceKind;

impl Parser<'_> {
    pub(super) fn piece(&mut self, kind: PieceKind) {
        match kind {
            PieceKind::Package => self.package_clause(),
            PieceKind::Import => self.spec(Import),
            PieceKind::Const => self.spec(Const),
            PieceKind::Var => self.spec(Var),
            PieceKind::Type => self.spec(Type),
            PieceKind::Func => self.func_decl(),
            PieceKind::Junk => {
                let mark = self.mark();
                self.expected("a declaration");
                self.abandon("");
                self.node(mark, NodeKind::BadDecl);
            }
        }
        self.eat(Semicolon);
        if !self.at(Eof) {
            self.quiet |= !self.errors.is_empty();
            self.expected("the end of the declaration");
        }
    }

    #[cfg(test)]
    pub(super) fn unsplit_file(&mut self) {
        let mark = self.mark();
        self.child(Role::Decls, Self::package_clause);
        while self.faults == 0 && !self.at(Eof) && self.expect(Semicolon) {
            match self.token.kind {
                Import | Const | Var | Type => self.child(Role::Decls, Self::gen_decl),
                Func => self.child(Role::Decls, Self::func_decl),
                Eof => {}
                _ => self.expected("a declaration"),
            }
        }
        self.node(mark, NodeKind::SourceFile);
    }

    /// The package clause and the imports, up to the first error.
    pub(super) fn head(&mut self) {
        let mark = self.mark();
        self.child(Role::Decls, Self::package_clause);
        while self.faults == 0 && self.eat(Semicolon) && self.at(Import) {
            self.child(Role::Decls, Self::gen_decl);
        }
        self.node(mark, NodeKind::SourceFile);
    }

    fn package_clause(&mut self) {
        let mark = self.mark();
        self.expect(Package);
        self.child(Role::Name, Self::ident);
        self.node(mark, NodeKind::PackageClause);
    }

    pub(super) fn gen_decl(&mut self) {
        let (mark, keyword) = (self.mark(), self.token.kind);
        self.bump();
        if self.eat(LParen) {
            while !matches!(self.token.kind, RParen | RBrace | Eof) {
                self.child(Role::Specs, |p| p.spec(keyword));
                self.end_item(RParen);
            }
            self.expect(RParen);
        } else {
            self.child(Role::Specs, |p| p.spec(keyword));
        }
        self.node_with(mark, NodeKind::GenDecl, Some(keyword), 0);
    }

    fn spec(&mut self, keyword: TokenKind) {
        let mark = self.mark();
        match keyword {
            Import => self.import_spec(mark),
            Type => self.type_spec(mark),
            _ => self.value_spec(mark, keyword),
        }
    }

    fn import_spec(&mut self, mark: Mark) {
        let dot = self.eat(Dot).then_some(Dot);
        if dot.is_none() && self.at(Ident) {
            self.child(Role::Name, Self::ident);
        }
        self.child(Role::Path, |p| {
            if p.at(String) { p.basic_lit() } else { p.missing("an import path") }
        });
        self.node_with(mark, NodeKind::ImportSpec, dot, 0);
    }

    fn value_spec(&mut self, mark: Mark, keyword: TokenKind) {
        self.name_list();
        if self.token.kind.starts_type() || (keyword == Var && !self.at(Assign)) {
            self.child(Role::Ty, Self::ty);
        }
        if self.eat(Assign) {
            self.expr_list(Role::Values);
        }
        self.node(mark, if keyword == Var { NodeKind::VarSpec } else { NodeKind::ConstSpec });
    }

    pub(super) fn name_list(&mut self) -> u32 {
        let mut count = 0;
        loop {
            self.child(Role::Names, Self::ident);
            count += 1;
            if !self.eat(Comma) {
                return count;
            }
        }
    }

    fn type_spec(&mut self, mark: Mark) {
        let ordinal = if self.in_body { self.take_ordinals(1) } else { 0 };
        self.child(Role::Name, Self::ident);
        if self.at(LBracket) && self.at_type_params() {
            self.child(Role::TypeParams, Self::type_params);
        }
        let alias = self.eat(Assign).then_some(Assign);
        self.child(Role::Ty, Self::ty);
        self.node_with(mark, NodeKind::TypeSpec, alias, ordinal);
    }

    /// Tells `type T[P C] ...` from the array in `type T [N]E`.
    fn at_type_params(&mut self) -> bool {
        let mut ahead = self.lexer;
        if ahead.next().kind != Ident {
            return false;
        }
        match ahead.next().kind {
            // `P *C` and `P (C)` are expressions too. The spec makes them a length unless a
            // comma follows or a part of them can only be a type.
            Mul | LParen => self
                .speculate(|p| {
                    p.bump();
                    p.expr();
                    p.at(Comma) || p.has_type_element(p.out.len() - 1)
                })
                .unwrap_or(false),
            kind => kind == Comma || kind == Tilde || kind.starts_type(),
        }
    }

    fn has_type_element(&self, root: u32) -> bool {
        use NodeKind::*;
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            let node = self.out.get(index);
            match node.kind {
                ArrayType | SliceType | StructType | FuncType | InterfaceType | MapType
                | ChanType | SendChanType | RecvChanType => return true,
                UnaryExpr if node.operator == Some(Tilde) => return true,
                BinaryExpr | ParenExpr | StarExpr => pending.extend(self.out.children(index)),
                // Only the call that starts right at the name is `P (C)`.
                CallExpr if node.span.start == self.out.get(0).span.start => {
                    pending.extend(self.out.children(index));
                }
                _ => {}
            }
        }
        false
    }

    fn func_decl(&mut self) {
        let mark = self.mark();
        self.expect(Func);
        if self.at(LParen) {
            self.child(Role::Receiver, |p| p.params(false));
        }
        self.child(Role::Name, Self::ident);
        if self.at(LBracket) {
            self.child(Role::TypeParams, Self::type_params);
        }
        self.child(Role::Signature, |p| p.signature(p.mark()));
        if self.at(LBrace) && self.bodies == Bodies::Skip {
            // The splitter has matched the braces already.
            let body = self.mark();
            self.lexer.resume(self.text.len(), Eof);
            self.bump();
            self.child(Role::Body, |p| p.node(body, NodeKind::BlockStmt));
        } else if self.at(LBrace) {
            self.child(Role::Body, Self::function_body);
        }
        self.node(mark, NodeKind::FuncDecl);
    }
}
