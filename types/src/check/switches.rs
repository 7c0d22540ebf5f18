//! Expression switches, type switches and `select`.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{NodeKind, Role, SelectStmt, Shape, SwitchStmt, TreeNode, TypeSwitchStmt};
use gosift_syntax::internal::Name;
use rustc_hash::FxHashMap;

use super::assignments::Context;
use super::composite_literals::SeenConstants;
use super::{Checker, Code, Node, Operand};
use crate::constant::Const;
use crate::ty::{Flags, Ty};
use crate::unit::{LocalKind, Obj};

impl<'a> Checker<'a> {
    fn check_defaults(&mut self, statement: Node<'a>) {
        let mut defaults = statement.child_nodes().filter(|clause| {
            clause.role() == Role::Clauses && clause.operator() == Some(TokenKind::Default)
        });
        if let (Some(first), Some(second)) = (defaults.next(), defaults.next()) {
            self.error_with_first(
                second,
                self.place(first),
                Code::Duplicate,
                "more than one default".to_owned(),
            );
        }
    }

    pub(super) fn expression_switch(&mut self, statement: SwitchStmt<Node<'a>>) {
        self.statements(statement.init());
        let tag = match statement.tag() {
            Some(node) => self.switch_tag(node),
            None => Some(Operand::constant(*statement, Ty::UNTYPED_BOOL, Const::Bool(true))),
        };
        self.check_defaults(*statement);
        let mut seen = SeenConstants::default();
        for clause in statement.clauses() {
            for node in clause.values() {
                if let (Some(case), Some(tag)) = (self.value(node), &tag) {
                    self.switch_case(case, tag.clone(), &mut seen);
                }
            }
            self.in_scope(*clause, |checker| checker.statements(clause.stmts()));
        }
    }

    fn switch_tag(&mut self, node: Node<'a>) -> Option<Operand<'a>> {
        let x = self.value(node)?;
        let x = self.assign(x, None, Context::In("switch expression"))?;
        if !self.cx.is_comparable(x.ty) && !self.cx.has_nil(x.ty) {
            return self.fail(
                node,
                Code::InvalidStatement,
                format!("cannot switch on {}: {}", self.describe(&x), self.why_incomparable(x.ty)),
            );
        }
        Some(x)
    }

    fn switch_case(
        &mut self,
        mut case: Operand<'a>,
        mut tag: Operand<'a>,
        seen: &mut SeenConstants,
    ) -> Option<()> {
        if tag.ty == Ty::UNTYPED_BOOL {
            // There is no tag, and the implied `true` has no node to speak of.
            tag = Operand { node: case.node, ty: Ty::BOOL, ..tag };
            if !case.ty.is_untyped() && !self.cx.assignable(Ty::BOOL, case.ty)
                || (case.ty.is_untyped() && case.ty != Ty::UNTYPED_BOOL)
            {
                return self.reject(
                    &case,
                    Code::MismatchedTypes,
                    "case {} is not a bool, and the switch has no value to compare it with",
                );
            }
        }
        self.match_types(case.node, &mut case, &mut tag)?;
        self.comparison(case.node, &case, TokenKind::Eq, &Operand { node: case.node, ..tag })?;
        if !matches!(case.value, Const::Bool(_)) && !self.cx.is(case.ty, crate::ty::Class::COMPLEX)
        {
            self.require_distinct(&case, seen, "case", "switch");
        }
        Some(())
    }

    pub(super) fn type_switch(&mut self, statement: TypeSwitchStmt<Node<'a>>) {
        self.statements(statement.init());
        let name = statement.name().map(|name| *name).filter(|name| {
            let is_blank = name.ident_name().is_blank();
            if is_blank {
                self.error(*name, Code::InvalidStatement, "no new variables on left side of :=");
            }
            !is_blank
        });
        let subject =
            self.value(statement.guard().operand()).filter(|x| self.require_interface(x).is_some());
        self.check_defaults(*statement);
        let mut seen = FxHashMap::default();
        let mut used = subject.is_none();
        for clause in statement.clauses() {
            let types: Vec<Ty> = clause
                .values()
                .map(|node| self.type_case(node, subject.as_ref(), &mut seen))
                .collect();
            let ty = match types[..] {
                [only] if only != Ty::UNTYPED_NIL => only,
                _ => subject.as_ref().map_or(Ty::INVALID, |subject| subject.ty),
            };
            self.in_scope(*clause, |checker| {
                let first = clause.stmts().next().map_or(clause.end(), |first| first.id());
                let local = name.map(|name| checker.declare(name, LocalKind::Var, ty, first));
                checker.statements(clause.stmts());
                if let Some(local) = local {
                    checker.info_mut(*clause).obj = Some(Obj::Local(local));
                    used |= std::mem::replace(&mut checker.locals[local].used, true);
                }
            });
        }
        if let Some(name) = name {
            // Each clause has its own variable, so the name itself declares none.
            self.info_mut(name).obj = None;
            if !used {
                self.error(
                    name,
                    Code::UnusedVariable,
                    format!("declared and not used: {}", self.text(name)),
                );
            }
        }
    }

    fn type_case(
        &mut self,
        node: Node<'a>,
        subject: Option<&Operand<'a>>,
        seen: &mut FxHashMap<Ty, Node<'a>>,
    ) -> Ty {
        let cx = self.cx;
        let is_nil =
            node.unparen().ident_name() == Name::NIL && self.find(Name::NIL) == Ok(Obj::Nil);
        let ty = if is_nil { self.evaluate(node).ty } else { self.value_type(node) };
        if cx.has(ty, Flags::INVALID) {
            return ty;
        }
        let canonical = cx.store.types.canonical(ty);
        // Interfaces with embedded elements can be identical without being spelled alike.
        let spelled_otherwise = || {
            seen.iter()
                .filter(|(other, _)| cx.identical(**other, ty))
                .map(|(_, node)| *node)
                .min_by_key(|node| node.id())
        };
        if let Some(first) = if cx.has(canonical, Flags::INTERFACE) {
            spelled_otherwise()
        } else {
            seen.get(&canonical).copied()
        } {
            self.error_with_first(
                node,
                self.place(first),
                Code::Duplicate,
                format!("duplicate case {} in type switch", self.text(node)),
            );
            return ty;
        }
        seen.insert(canonical, node);
        if let Some(subject) = subject.filter(|_| !is_nil)
            && let Err(why) = cx.may_hold(subject.ty, ty)
        {
            self.error(
                node,
                Code::InvalidAssertion,
                format!("impossible case: {}", self.explain(ty, "implement", subject.ty, why)),
            );
        }
        ty
    }

    pub(super) fn select(&mut self, statement: SelectStmt<Node<'a>>) {
        self.check_defaults(*statement);
        for clause in statement.clauses() {
            self.in_scope(*clause, |checker| {
                let errors = checker.summary.errors.len();
                checker.statements(clause.comm());
                if let Some(comm) = clause.comm().filter(|&comm| !is_communication(comm)) {
                    checker.summary.errors.truncate(errors);
                    checker.error(
                        comm,
                        Code::InvalidStatement,
                        "a case of select must send or receive",
                    );
                }
                checker.statements(clause.stmts());
            });
        }
    }
}

fn is_communication(statement: Node<'_>) -> bool {
    let received = match Shape::of(statement) {
        Shape::SendStmt(_) => return true,
        Shape::ExprStmt(statement) => Some(statement.expr()),
        Shape::AssignStmt(assignment) if assignment.values().count() == 1 => {
            assignment.values().next()
        }
        _ => None,
    };
    received.map(|node| node.unparen()).is_some_and(|node| {
        node.kind() == NodeKind::UnaryExpr && node.operator() == Some(TokenKind::Arrow)
    })
}
