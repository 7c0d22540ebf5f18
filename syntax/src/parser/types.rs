//! Types, and the lists of fields and parameters inside them.

use super::{Mark, Parser};
use crate::TokenKind::{self, *};
use crate::ast::{NodeKind, Role};
use crate::lexer::Lexer;

impl Parser<'_> {
    pub(super) fn ty(&mut self) {
        self.nested(NodeKind::BadExpr, Self::type_here);
    }

    fn type_here(&mut self) {
        let mark = self.mark();
        match self.token.kind {
            Ident => self.type_name(),
            Mul => {
                self.bump();
                self.child(Role::Operand, Self::ty);
                self.node(mark, NodeKind::StarExpr);
            }
            LParen => {
                self.bump();
                self.child(Role::Operand, Self::ty);
                self.expect(RParen);
                self.node(mark, NodeKind::ParenExpr);
            }
            LBracket => self.array_or_slice_type(mark),
            Func => {
                self.bump();
                self.signature(mark);
            }
            Map => {
                self.bump();
                self.expect(LBracket);
                self.child(Role::Key, Self::ty);
                self.expect(RBracket);
                self.element(mark, NodeKind::MapType);
            }
            Chan => {
                self.bump();
                let kind =
                    if self.eat(Arrow) { NodeKind::SendChanType } else { NodeKind::ChanType };
                self.element(mark, kind);
            }
            Arrow => {
                self.bump();
                self.expect(Chan);
                self.element(mark, NodeKind::RecvChanType);
            }
            Struct => self.members(mark, NodeKind::StructType, Self::struct_field),
            Interface => self.members(mark, NodeKind::InterfaceType, Self::interface_element),
            _ => self.missing("a type"),
        }
    }

    fn element(&mut self, mark: Mark, kind: NodeKind) {
        self.child(Role::Element, Self::ty);
        self.node(mark, kind);
    }

    fn type_name(&mut self) {
        let mark = self.mark();
        self.ident();
        if self.eat(Dot) {
            self.out.set_role(Role::Operand);
            self.child(Role::Selector, Self::ident);
            self.node(mark, NodeKind::SelectorExpr);
        }
        if self.eat(LBracket) {
            self.out.set_role(Role::Operand);
            if self.at(RBracket) {
                self.child(Role::Indices, |p| p.missing("a type argument"));
            }
            self.bracketed(|p| p.comma_list(RBracket, |p| p.child(Role::Indices, Self::ty)));
            self.node(mark, NodeKind::IndexExpr);
        }
    }

    fn array_or_slice_type(&mut self, mark: Mark) {
        self.bump();
        if self.eat(RBracket) {
            return self.element(mark, NodeKind::SliceType);
        }
        let length = self.mark();
        if self.eat(Ellipsis) {
            self.node(length, NodeKind::Ellipsis);
        } else {
            self.bracketed(Self::expr);
        }
        self.out.set_role(Role::Length);
        self.expect(RBracket);
        self.element(mark, NodeKind::ArrayType);
    }

    fn members(&mut self, mark: Mark, kind: NodeKind, member: fn(&mut Self)) {
        self.bump();
        if self.expect(LBrace) {
            while !self.at(RBrace) && !self.at(Eof) {
                self.child(Role::Fields, member);
                self.end_item(RBrace);
            }
            self.expect(RBrace);
        }
        self.node(mark, kind);
    }

    /// Finishes a field that has `names` names.
    fn field(&mut self, mark: Mark, names: u32) {
        let ordinal = self.take_ordinals(names.max(1));
        self.node_with(mark, NodeKind::Field, None, ordinal);
    }

    fn struct_field(&mut self) {
        let mark = self.mark();
        let mut names = 0;
        if self.at(Ident) && (self.peek() == Comma || type_follows(self.lexer)) {
            names = self.name_list();
            self.ty();
        } else {
            let pointer = self.eat(Mul);
            if self.at(Ident) {
                self.type_name()
            } else {
                self.missing("a field or an embedded type")
            }
            if pointer {
                self.out.set_role(Role::Operand);
                self.node(mark, NodeKind::StarExpr);
            }
        }
        self.out.set_role(Role::Ty);
        if self.at(String) {
            self.child(Role::Tag, Self::basic_lit);
        }
        self.field(mark, names);
    }

    fn interface_element(&mut self) {
        let mark = self.mark();
        if self.at(Ident) && self.peek() == LParen {
            self.child(Role::Names, Self::ident);
            self.child(Role::Ty, |p| p.signature(p.mark()));
        } else {
            self.child(Role::Ty, Self::union);
            if self.at(LParen) && self.out.last().kind == NodeKind::IndexExpr {
                self.reject_last("an interface method cannot have type parameters");
            }
        }
        self.field(mark, 1);
    }

    fn union(&mut self) {
        let mark = self.mark();
        self.term();
        let mut length = 0;
        while self.eat(Or) {
            self.out.set_role(Role::Left);
            self.child(Role::Right, Self::term);
            self.node_with(mark, NodeKind::BinaryExpr, Some(Or), 0);
            self.lengthen_chain(&mut length);
        }
    }

    fn term(&mut self) {
        let mark = self.mark();
        if self.eat(Tilde) {
            self.child(Role::Operand, Self::ty);
            self.node_with(mark, NodeKind::UnaryExpr, Some(Tilde), 0);
        } else {
            self.ty();
        }
    }

    pub(super) fn signature(&mut self, mark: Mark) {
        if self.at(LBracket) {
            self.error(self.token.span, "only a declared function can have type parameters");
            self.type_params();
        }
        self.child(Role::Params, |p| p.params(true));
        if self.at(LParen) {
            self.child(Role::Results, |p| p.params(false));
        } else if self.token.kind.starts_type() {
            let result = self.mark();
            self.child(Role::Ty, Self::ty);
            self.child(Role::Fields, |p| p.field(result, 0));
            self.child(Role::Results, |p| p.node(result, NodeKind::FieldList));
        }
        self.node(mark, NodeKind::FuncType);
    }

    pub(super) fn params(&mut self, may_be_variadic: bool) {
        let mark = self.mark();
        if self.expect(LParen) {
            let named = self.at_named_params();
            self.param_list(RParen, named, Self::param_type);
            self.check_variadic(mark, may_be_variadic);
        }
        self.node(mark, NodeKind::FieldList);
    }

    pub(super) fn type_params(&mut self) {
        let mark = self.mark();
        self.bump();
        if self.at(RBracket) {
            self.expected("a type parameter");
        }
        self.param_list(RBracket, true, Self::union);
        self.node(mark, NodeKind::FieldList);
    }

    fn param_list(&mut self, close: TokenKind, named: bool, ty: fn(&mut Self)) {
        self.bracketed(|p| {
            p.comma_list(close, |p| {
                let mark = p.mark();
                let names = if named { p.name_list() } else { 0 };
                p.child(Role::Ty, ty);
                p.child(Role::Fields, |p| p.field(mark, names));
            });
        });
    }

    /// Only one name, the last of a function's parameters, can have `...`.
    fn check_variadic(&mut self, list: Mark, allowed: bool) {
        let out = &self.out;
        let misplaced =
            out.roots(list.node, out.len()).enumerate().filter_map(|(from_end, field)| {
                let ty = out.get(field - 1);
                let fits = || allowed && from_end == 0 && out.children(field).count() <= 2;
                (ty.kind == NodeKind::Ellipsis && !fits()).then_some(ty.span)
            });
        if let Some(span) = misplaced.last() {
            self.error(span, "only the last parameter can have '...'");
        }
    }

    fn param_type(&mut self) {
        let mark = self.mark();
        if self.eat(Ellipsis) { self.element(mark, NodeKind::Ellipsis) } else { self.ty() }
    }

    /// Either all parameters have names or none has, and the first type decides.
    fn at_named_params(&self) -> bool {
        let (mut kind, mut ahead) = (self.token.kind, self.lexer);
        while kind == Ident {
            let after_name = ahead;
            if ahead.next().kind != Comma {
                return type_follows(after_name);
            }
            kind = ahead.next().kind;
        }
        false
    }
}

/// Whether the name just read is followed by its type, rather than being a type itself.
fn type_follows(mut ahead: Lexer<'_>) -> bool {
    match ahead.next().kind {
        // `a [N]T` goes on after the bracket, `a[T]` does not.
        LBracket => {
            let mut depth = 1;
            while depth > 0 {
                match ahead.next().kind {
                    LBracket => depth += 1,
                    RBracket => depth -= 1,
                    Eof => return false,
                    _ => {}
                }
            }
            ahead.next().kind.starts_type()
        }
        kind => kind == Ellipsis || kind.starts_type(),
    }
}
