//! Statements.

use super::{Mark, Parser};
use crate::Span;
use crate::TokenKind::{self, *};
use crate::ast::{NodeKind, Role};

/// Where a simple statement stands, which decides what else it may turn out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Block,
    ForHeader,
    Elsewhere,
}

/// The parts of a range clause have been parsed; holds its `=` or `:=`.
struct RangeClause(Option<TokenKind>);

impl Parser<'_> {
    pub(super) fn function_body(&mut self) {
        let mark = self.mark();
        self.body(Self::braced_statements);
        self.node(mark, NodeKind::BlockStmt);
    }

    fn block(&mut self) {
        let mark = self.mark();
        self.braced_statements();
        self.node(mark, NodeKind::BlockStmt);
    }

    fn braced_statements(&mut self) {
        if !self.open_block() {
            return;
        }
        self.statements();
        while matches!(self.token.kind, Case | Default) {
            self.expected("a statement");
            self.bump();
            self.statements();
        }
        self.expect(RBrace);
    }

    /// Takes the `{`, even after stray text on its line, so that the braces stay paired.
    fn open_block(&mut self) -> bool {
        if !self.at(LBrace) {
            self.expected("'{'");
            while !matches!(self.token.kind, LBrace | RBrace | Semicolon | Eof) {
                self.bump();
            }
        }
        self.eat(LBrace)
    }

    fn statements(&mut self) {
        while !matches!(self.token.kind, RBrace | Case | Default | Eof) {
            let faults = self.faults;
            self.child(Role::Stmts, Self::stmt);
            self.end_item(RBrace);
            if self.faults == faults && self.out.last().kind != NodeKind::EmptyStmt {
                self.quiet = false;
            }
        }
    }

    fn stmt(&mut self) {
        self.nested(NodeKind::BadStmt, Self::stmt_here);
    }

    fn stmt_here(&mut self) {
        let (mark, keyword) = (self.mark(), self.token.kind);
        match keyword {
            Const | Var | Type => self.gen_decl(),
            LBrace => self.block(),
            If => self.if_stmt(),
            For => self.for_stmt(mark),
            Switch => self.switch_stmt(mark),
            Select => {
                self.bump();
                self.clauses(NodeKind::CommClause);
                self.node(mark, NodeKind::SelectStmt);
            }
            Go | Defer => {
                self.bump();
                self.child(Role::Call, Self::expr);
                if self.out.last().kind != NodeKind::CallExpr {
                    let end = Span { start: self.end, end: self.end };
                    self.error(
                        end,
                        &format!(
                            "'{keyword}' needs a function call, without parentheses around it"
                        ),
                    );
                }
                self.node(mark, if keyword == Go { NodeKind::GoStmt } else { NodeKind::DeferStmt });
            }
            Return => {
                self.bump();
                if !self.at(Semicolon) && !self.at(RBrace) {
                    self.expr_list(Role::Values);
                }
                self.node(mark, NodeKind::ReturnStmt);
            }
            Break | Continue | Goto | Fallthrough => {
                self.bump();
                if keyword == Goto || (keyword != Fallthrough && self.at(Ident)) {
                    self.child(Role::Label, Self::ident);
                }
                self.node_with(mark, NodeKind::BranchStmt, Some(keyword), 0);
            }
            Semicolon | RBrace => self.node(mark, NodeKind::EmptyStmt),
            _ => drop(self.simple_stmt(Place::Block)),
        }
    }

    fn simple_stmt(&mut self, place: Place) -> Option<RangeClause> {
        let mark = self.mark();
        if place == Place::ForHeader && self.at(Range) {
            return Some(self.range_clause(mark, None));
        }
        let count = self.expr_list(Role::Targets);
        let operator = self.token.kind;
        if matches!(operator, Assign | Define) || operator.assigned_operator().is_some() {
            self.bump();
            if place == Place::ForHeader && self.at(Range) && matches!(operator, Assign | Define) {
                return Some(self.range_clause(mark, Some(operator)));
            }
            self.expr_list(Role::Values);
            self.node_with(mark, NodeKind::AssignStmt, Some(operator), 0);
            return None;
        }
        if count > 1 {
            self.expected("':=' or '='");
            self.out.set_roles(mark, Role::None);
        }
        match operator {
            Colon if place == Place::Block && self.out.last().kind == NodeKind::Ident => {
                self.out.set_role(Role::Label);
                self.bump();
                self.child(Role::Stmt, Self::stmt);
                self.node(mark, NodeKind::LabeledStmt);
            }
            Arrow => {
                self.out.set_role(Role::Channel);
                self.bump();
                self.child(Role::Value, Self::expr);
                self.node(mark, NodeKind::SendStmt);
            }
            Inc | Dec => {
                self.out.set_role(Role::Operand);
                self.bump();
                self.node_with(mark, NodeKind::IncDecStmt, Some(operator), 0);
            }
            _ => {
                self.out.set_role(Role::Expr);
                self.node(mark, NodeKind::ExprStmt);
            }
        }
        None
    }

    fn range_clause(&mut self, mark: Mark, operator: Option<TokenKind>) -> RangeClause {
        let targets: Vec<u32> = self.out.roots(mark.node, self.out.len()).collect();
        self.out.set_roles(mark, Role::None);
        for (&target, role) in targets.iter().rev().zip([Role::Key, Role::Value]) {
            self.out.set_role_of(target, role);
        }
        if targets.len() > 2 {
            self.reject_last("a range clause has at most two variables");
        }
        self.bump();
        self.child(Role::Operand, Self::expr);
        RangeClause(operator)
    }

    fn header<R>(&mut self, parse: impl FnOnce(&mut Self) -> R) -> R {
        self.bump();
        let outer = std::mem::replace(&mut self.in_header, true);
        let result = parse(self);
        self.in_header = outer;
        result
    }

    /// Parses `[init ;] [statement]`, and says whether the statement was there.
    fn init_and_statement(&mut self) -> bool {
        if self.at(LBrace) {
            return false;
        }
        if !self.at(Semicolon) {
            self.simple_stmt(Place::Elsewhere);
            if !self.at(Semicolon) {
                return true;
            }
            self.out.set_role(Role::Init);
        }
        self.bump();
        let present = !self.at(LBrace);
        if present {
            self.simple_stmt(Place::Elsewhere);
        }
        present
    }

    /// Takes the statement just parsed as an expression.
    fn last_as_expr(&mut self, role: Role) {
        if self.out.last().kind == NodeKind::ExprStmt {
            self.out.unwrap_last();
        } else {
            self.reject_last("expected an expression, found a statement");
            let empty = Mark { node: self.out.len(), start: self.end };
            self.node(empty, NodeKind::BadExpr);
        }
        self.out.set_role(role);
    }

    fn if_stmt(&mut self) {
        // An else-if chain is long in generated code without being nested in any real sense.
        let mut open = Vec::new();
        let mut length = 0;
        let innermost = loop {
            let mark = self.mark();
            if self.header(Self::init_and_statement) {
                self.last_as_expr(Role::Condition);
            } else {
                self.child(Role::Condition, |p| p.missing("a condition"));
            }
            self.child(Role::Body, Self::block);
            self.lengthen_chain(&mut length);
            if !self.eat(Else) {
                break mark;
            }
            if !self.at(If) {
                self.child(Role::Otherwise, Self::block);
                break mark;
            }
            open.push(mark);
        };
        self.node(innermost, NodeKind::IfStmt);
        for mark in open.into_iter().rev() {
            self.out.set_role(Role::Otherwise);
            self.node(mark, NodeKind::IfStmt);
        }
    }

    fn for_stmt(&mut self, mark: Mark) {
        let range = self.header(Self::for_header);
        self.child(Role::Body, Self::block);
        match range {
            Some(RangeClause(operator)) => self.node_with(mark, NodeKind::RangeStmt, operator, 0),
            None => self.node(mark, NodeKind::ForStmt),
        }
    }

    fn for_header(&mut self) -> Option<RangeClause> {
        if self.at(LBrace) {
            return None;
        }
        if !self.at(Semicolon) {
            if let Some(range) = self.simple_stmt(Place::ForHeader) {
                return Some(range);
            }
            if !self.at(Semicolon) {
                self.last_as_expr(Role::Condition);
                return None;
            }
            self.out.set_role(Role::Init);
        }
        self.bump();
        if !self.at(Semicolon) {
            self.child(Role::Condition, Self::expr);
        }
        if self.expect(Semicolon) && !self.at(LBrace) {
            self.simple_stmt(Place::Elsewhere);
            self.out.set_role(Role::Post);
        }
        None
    }

    fn switch_stmt(&mut self, mark: Mark) {
        let mut kind = NodeKind::SwitchStmt;
        if self.header(Self::init_and_statement) {
            if self.last_as_type_switch_guard() {
                kind = NodeKind::TypeSwitchStmt;
            } else {
                self.last_as_expr(Role::Tag);
            }
        }
        self.clauses(NodeKind::CaseClause);
        self.node(mark, kind);
    }

    fn last_as_type_switch_guard(&mut self) -> bool {
        let out = &mut self.out;
        let parts: Vec<u32> = out.children(out.len() - 1).take(3).collect();
        let (guard, name) = match (out.last().kind, out.last().operator, &parts[..]) {
            (NodeKind::ExprStmt, _, &[guard]) => (guard, None),
            (NodeKind::AssignStmt, Some(Define), &[guard, name])
                if out.get(name).kind == NodeKind::Ident =>
            {
                (guard, Some(name))
            }
            _ => return false,
        };
        if out.get(guard).kind != NodeKind::TypeAssertExpr || out.children(guard).count() != 1 {
            return false;
        }
        out.unwrap_last();
        out.set_role_of(guard, Role::Guard);
        if let Some(name) = name {
            out.set_role_of(name, Role::Name);
        }
        true
    }

    fn clauses(&mut self, kind: NodeKind) {
        if !self.open_block() {
            return;
        }
        if !matches!(self.token.kind, Case | Default | RBrace) {
            self.expected("'case' or 'default'");
            let stray = self.mark();
            self.statements();
            self.out.set_roles(stray, Role::None);
        }
        while let keyword @ (Case | Default) = self.token.kind {
            let mark = self.mark();
            self.bump();
            if keyword == Case && kind == NodeKind::CaseClause {
                self.expr_list(Role::Values);
            } else if keyword == Case {
                self.simple_stmt(Place::Elsewhere);
                self.out.set_role(Role::Comm);
            }
            self.expect(Colon);
            self.statements();
            self.child(Role::Clauses, |p| p.node_with(mark, kind, Some(keyword), 0));
        }
        self.expect(RBrace);
    }
}
