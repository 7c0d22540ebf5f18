//! Expressions.

use super::{Mark, Parser};
use crate::TokenKind::*;
use crate::ast::{NodeKind, Role};
use crate::literal;
use crate::name::Name;

/// How many operators or suffixes may follow each other; each deepens the tree by one.
pub(crate) const MAX_CHAIN: u32 = 200_000;

impl Parser<'_> {
    pub(super) fn expr_list(&mut self, role: Role) -> u32 {
        let mut count = 0;
        loop {
            self.child(role, Self::expr);
            count += 1;
            if !self.eat(Comma) {
                return count;
            }
        }
    }

    pub(super) fn expr(&mut self) {
        self.nested(NodeKind::BadExpr, |p| p.binary(1));
    }

    fn binary(&mut self, weakest: u8) {
        let mark = self.mark();
        self.unary();
        let mut length = 0;
        while self.token.kind.precedence() >= weakest {
            let operator = self.token.kind;
            self.out.set_role(Role::Left);
            self.bump();
            self.child(Role::Right, |p| p.binary(operator.precedence() + 1));
            self.node_with(mark, NodeKind::BinaryExpr, Some(operator), 0);
            self.lengthen_chain(&mut length);
        }
    }

    #[inline]
    pub(super) fn lengthen_chain(&mut self, length: &mut u32) {
        *length += 1;
        if *length > MAX_CHAIN {
            self.abandon(&format!("expression is longer than the limit of {MAX_CHAIN} operators"));
        }
    }

    fn unary(&mut self) {
        let (mark, operator) = (self.mark(), self.token.kind);
        match operator {
            Arrow if self.at_receive_only_type() => self.ty(),
            Add | Sub | Not | Xor | And | Arrow | Tilde | Mul => {
                self.bump();
                self.child(Role::Operand, |p| p.nested(NodeKind::BadExpr, Self::unary));
                if operator == Mul {
                    self.node(mark, NodeKind::StarExpr);
                } else {
                    self.node_with(mark, NodeKind::UnaryExpr, Some(operator), 0);
                }
            }
            _ => self.primary(),
        }
    }

    /// `<-chan T` is a type, but `<-chan T(x)` receives from a conversion.
    fn at_receive_only_type(&mut self) -> bool {
        self.peek() == Chan
            && self
                .speculate(|p| {
                    p.ty();
                    !p.at(LParen)
                })
                .unwrap_or(true)
    }

    fn primary(&mut self) {
        let mark = self.mark();
        self.operand(mark);
        let mut length = 0;
        loop {
            match self.token.kind {
                Dot => self.selector_or_assertion(mark),
                LParen => self.bracketed(|p| p.call(mark)),
                LBracket => self.bracketed(|p| p.index_or_slice(mark)),
                LBrace if self.last_is_literal_type() => {
                    self.out.set_role(Role::Ty);
                    self.composite_lit(mark, self.last_is_open_array());
                }
                _ => return,
            }
            self.lengthen_chain(&mut length);
        }
    }

    fn operand(&mut self, mark: Mark) {
        match self.token.kind {
            Ident => self.ident(),
            Int | Float | Imaginary | Rune | String => self.basic_lit(),
            LParen => {
                self.bump();
                self.bracketed(|p| p.child(Role::Operand, Self::expr));
                self.expect(RParen);
                self.node(mark, NodeKind::ParenExpr);
            }
            Func => {
                self.ty();
                if self.at(LBrace) && self.out.last().kind == NodeKind::FuncType {
                    self.out.set_role(Role::Signature);
                    self.child(Role::Body, Self::function_body);
                    self.node(mark, NodeKind::FuncLit);
                }
            }
            LBracket | Map | Chan | Struct | Interface => self.ty(),
            _ => self.missing("an expression"),
        }
    }

    #[inline]
    pub(super) fn ident(&mut self) {
        let mark = self.mark();
        let mut name = Name::BLANK;
        if self.at(Ident) {
            name = self.names.intern(self.token_text());
            self.bump();
        } else {
            self.expected("a name");
        }
        self.node_with(mark, NodeKind::Ident, None, name.0);
    }

    pub(super) fn basic_lit(&mut self) {
        let (mark, kind, text) = (self.mark(), self.token.kind, self.token_text());
        if let Some(fault) = literal::fault(kind, text) {
            self.error(self.token.span, fault);
        }
        let index = self.out.add_literal(text);
        self.bump();
        self.node_with(mark, NodeKind::BasicLit, Some(kind), index);
    }

    fn selector_or_assertion(&mut self, mark: Mark) {
        self.out.set_role(Role::Operand);
        self.bump();
        if self.eat(LParen) {
            if !self.eat(Type) {
                self.child(Role::Ty, Self::ty);
            }
            self.expect(RParen);
            self.node(mark, NodeKind::TypeAssertExpr);
        } else {
            self.child(Role::Selector, Self::ident);
            self.node(mark, NodeKind::SelectorExpr);
        }
    }

    fn call(&mut self, mark: Mark) {
        self.out.set_role(Role::Fun);
        self.bump();
        let mut spread = None;
        self.comma_list(RParen, |p| {
            if spread.is_some() {
                p.expected("')' after '...'");
            }
            p.child(Role::Args, Self::expr);
            if p.eat(Ellipsis) {
                spread = Some(Ellipsis);
            }
        });
        self.node_with(mark, NodeKind::CallExpr, spread, 0);
    }

    fn index_or_slice(&mut self, mark: Mark) {
        self.out.set_role(Role::Operand);
        self.bump();
        if !self.at(Colon) {
            self.child(Role::Low, Self::expr);
            if !self.at(Colon) {
                self.out.set_role(Role::Indices);
                if self.eat(Comma) {
                    self.comma_list(RBracket, |p| p.child(Role::Indices, Self::ty));
                } else {
                    self.expect(RBracket);
                }
                return self.node(mark, NodeKind::IndexExpr);
            }
        }
        self.bump();
        if !self.at(RBracket) {
            self.child(Role::High, Self::expr);
            if self.eat(Colon) {
                self.child(Role::Max, Self::expr);
            }
        }
        self.expect(RBracket);
        self.node(mark, NodeKind::SliceExpr);
    }

    fn last_is_literal_type(&self) -> bool {
        use NodeKind::*;
        match self.out.last().kind {
            Ident | SelectorExpr | IndexExpr => !self.in_header,
            ArrayType | SliceType | StructType | MapType => true,
            _ => false,
        }
    }

    fn last_is_open_array(&self) -> bool {
        self.out.last().kind == NodeKind::ArrayType
            && self
                .out
                .children(self.out.len() - 1)
                .any(|c| self.out.get(c).kind == NodeKind::Ellipsis)
    }

    /// The elements of `[...]T{}` decide its type, so they are never skipped.
    fn composite_lit(&mut self, mark: Mark, elements_count: bool) {
        let elements = |p: &mut Self| {
            p.bump();
            p.comma_list(RBrace, |p| p.child(Role::Elements, Self::keyed_element));
        };
        if elements_count {
            self.bracketed(elements)
        } else {
            self.body(elements)
        }
        self.node(mark, NodeKind::CompositeLit);
    }

    fn keyed_element(&mut self) {
        let mark = self.mark();
        self.literal_element();
        if self.eat(Colon) {
            self.out.set_role(Role::Key);
            self.child(Role::Value, Self::literal_element);
            self.node(mark, NodeKind::KeyValueExpr);
        }
    }

    fn literal_element(&mut self) {
        if self.at(LBrace) {
            self.nested(NodeKind::BadExpr, |p| p.composite_lit(p.mark(), false));
        } else {
            self.expr();
        }
    }
}
