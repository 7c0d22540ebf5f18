//! Assignments, short variable declarations and returns.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{
    AssignStmt, NodeKind, ParenExpr, ReturnStmt, Role, SelectorExpr, TreeNode,
};
use smallvec::SmallVec;

use super::operand::Operands;
use super::report::count;
use super::untyped::Misfit;
use super::{Checker, Code, Node, Operand};
use crate::ty::{Ty, TyKind};
use crate::unit::{LocalKind, Mode, Obj, Progress};

/// Where a value is being assigned, for messages.
#[derive(Clone, Copy)]
pub(super) enum Context<'a> {
    In(&'static str),
    ArgumentTo(Node<'a>),
}

pub(super) const ASSIGNMENT: Context<'static> = Context::In("assignment");

/// A left-hand side; `None` is the blank identifier, which takes any type.
type Target = Option<Ty>;

impl<'a> Checker<'a> {
    /// Checks that `x` can be assigned to `target`, and returns the type that the value gets.
    #[inline]
    pub(super) fn assign(
        &mut self,
        x: Operand<'a>,
        target: Target,
        context: Context<'a>,
    ) -> Option<Operand<'a>> {
        if Some(x.ty) == target {
            x.valid()
        } else {
            self.assign_otherwise(x.valid()?, target, context)
        }
    }

    fn assign_otherwise(
        &mut self,
        mut x: Operand<'a>,
        target: Target,
        context: Context<'a>,
    ) -> Option<Operand<'a>> {
        let cx = self.cx;
        if target == Some(Ty::INVALID) {
            return None;
        }
        if x.ty.is_untyped() {
            let to = match target {
                None if x.is_nil() => {
                    return self.fail(
                        x.node,
                        Code::IncompatibleType,
                        format!("use of untyped nil in {}", self.context(context)),
                    );
                }
                Some(target) if x.is_nil() || !cx.is_interface(target) => target,
                _ => x.ty.defaulted(),
            };
            if let Err(misfit) = self.adopt_type(&mut x, to) {
                let code = if misfit == Misfit::Kind {
                    Code::IncompatibleType
                } else {
                    Code::Unrepresentable
                };
                return self.reject_assignment(&x, to, context, code, misfit.suffix());
            }
        } else if cx.is_generic(x.ty) {
            self.infer_function_value(&mut x, target);
            x = x.valid()?;
        }
        match target {
            Some(target) if !cx.assignable(x.ty, target) => self.reject_assignment(
                &x,
                target,
                context,
                Code::IncompatibleType,
                &self.why_unassignable(x.ty, target),
            ),
            Some(target) => {
                self.note_conversion(&x, target);
                Some(x)
            }
            None => Some(x),
        }
    }

    /// Evaluates `node` and assigns it. Before Go 1.27 only declarations, assignments, returns
    /// and calls infer a generic function's type arguments from the target.
    pub(super) fn assign_element(
        &mut self,
        node: Node<'a>,
        target: Ty,
        context: &'static str,
    ) -> Option<Operand<'a>> {
        let x = if self.cx.dialect.toolchain >= 27 {
            self.value_or_generic(node)
        } else {
            self.value(node)
        };
        self.assign(x?, Some(target), Context::In(context))
    }

    #[cold]
    fn reject_assignment<T>(
        &mut self,
        x: &Operand<'a>,
        target: Ty,
        context: Context<'a>,
        code: Code,
        reason: &str,
    ) -> Option<T> {
        let message = format!(
            "cannot use {} as {} value in {}{reason}",
            self.describe(x),
            self.show(target),
            self.context(context)
        );
        self.fail(x.node, code, message)
    }

    fn context(&self, context: Context<'a>) -> String {
        match context {
            Context::In(place) => place.to_owned(),
            Context::ArgumentTo(callee) => format!("argument to {}", self.text(callee)),
        }
    }

    /// More than the two types say by themselves, with a leading colon; or nothing.
    pub(super) fn why_unassignable(&self, from: Ty, to: Ty) -> String {
        let cx = self.cx;
        if cx.is_interface(to)
            && let Err(why) = cx.implements(from, to)
        {
            format!(": {}", self.explain(from, "implement", to, why))
        } else if cx.is_interface(from) && !cx.is_param(to) && cx.implements(to, from).is_ok() {
            ": it needs a type assertion".to_owned()
        } else {
            String::new()
        }
    }

    /// Evaluates the right-hand side for `wanted` variables. `None` if the count is wrong.
    pub(super) fn right_side(
        &mut self,
        statement: Node<'a>,
        wanted: usize,
    ) -> Option<Operands<'a>> {
        let nodes = statement.child_nodes().filter(|child| child.role() == Role::Values);
        let mut values = self.values(nodes.clone());
        match &values[..] {
            _ if values.len() == wanted => return Some(values),
            [x] if wanted == 2 && matches!(x.mode, Mode::MapIndex | Mode::CommaOk) => {
                values.push(Operand::value(x.node, Ty::UNTYPED_BOOL));
                return Some(values);
            }
            _ if values.iter().any(Operand::is_invalid) => return None,
            _ => {}
        }
        let extra = nodes.clone().nth(wanted).filter(|_| statement.kind() == NodeKind::VarSpec);
        let have = match (values.first().map(|x| x.node.unparen()), nodes.count()) {
            (Some(call), 1) if call.kind() == NodeKind::CallExpr => {
                format!(
                    "{} returns {}",
                    self.text(call.child(Role::Fun)?),
                    count(values.len(), "value")
                )
            }
            _ => count(values.len(), "value"),
        };
        self.fail(
            extra.unwrap_or(statement),
            Code::CountMismatch,
            format!("assignment mismatch: {} but {have}", count(wanted, "variable")),
        )
    }

    /// Assigns the values of `statement` to the targets, and returns the types that they get.
    pub(super) fn assign_all(
        &mut self,
        statement: Node<'a>,
        targets: &[Target],
        context: Context<'a>,
    ) -> SmallVec<[Option<Ty>; 4]> {
        let Some(values) = self.right_side(statement, targets.len()) else {
            return smallvec::smallvec![None; targets.len()];
        };
        let comma_ok = values
            .first()
            .filter(|x| {
                values.len() == 2 && x.node.id() == values[1].node.id() && x.mode != Mode::Value
            })
            .map(|x| x.node);
        let types: SmallVec<_> = values
            .into_iter()
            .zip(targets)
            .map(|(x, &target)| Some(self.assign(x, target, context)?.ty))
            .collect();
        if let (Some(node), &[Some(first), Some(second)]) = (comma_ok, &types[..]) {
            let pair = self.cx.tuple(&[first, second]);
            for node in std::iter::successors(Some(node), |node| {
                Some(node.cast::<ParenExpr<_>>()?.operand())
            }) {
                self.info_mut(node).ty = pair;
            }
        }
        types
    }

    /// Evaluates a left-hand side. Assigning to a variable does not use it.
    pub(super) fn target(&mut self, node: Node<'a>) -> Target {
        let inner = node.unparen();
        let name = inner.ident_name();
        if inner.kind() == NodeKind::Ident && name.is_blank() {
            self.info_mut(node).progress = Progress::Done;
            return None;
        }
        let unused = self.local(name).filter(|&local| !self.locals[local].used);
        let x = self.value(node);
        if let Some(local) = unused {
            self.locals[local].used = false;
        }
        Some(x.and_then(|x| self.require_target(&x)).unwrap_or(Ty::INVALID))
    }

    pub(super) fn require_target(&mut self, x: &Operand<'a>) -> Option<Ty> {
        match x.node.cast::<SelectorExpr<_>>() {
            _ if matches!(x.mode, Mode::Variable | Mode::MapIndex) => Some(x.ty),
            Some(field) if self.info(field.operand()).mode == Mode::MapIndex => self.fail(
                x.node,
                Code::InvalidTarget,
                format!("cannot assign to {}, a field of a value in a map", self.text(x.node)),
            ),
            _ => self.reject(x, Code::InvalidTarget, "cannot assign to {}"),
        }
    }

    /// A variable whose assignment failed is not reported as unused as well.
    fn excuse(&mut self, target: Node<'a>) {
        if let Some(Obj::Local(local)) = self.info(target.unparen()).obj {
            self.locals[local].used = true;
        }
    }

    pub(super) fn assignment(&mut self, statement: AssignStmt<Node<'a>>) {
        match statement.operator() {
            Some(TokenKind::Define) => self.short_declaration(statement),
            Some(operator) if let Some(operator) = operator.assigned_operator() => {
                self.compound_assignment(statement, operator);
            }
            _ => {
                let targets: SmallVec<[Target; 4]> =
                    statement.targets().map(|node| self.target(node)).collect();
                let types = self.assign_all(*statement, &targets, ASSIGNMENT);
                for (node, _) in statement.targets().zip(types).filter(|(_, ty)| ty.is_none()) {
                    self.excuse(node);
                }
            }
        }
    }

    fn compound_assignment(
        &mut self,
        statement: AssignStmt<Node<'a>>,
        operator: TokenKind,
    ) -> Option<()> {
        let (mut targets, mut values) = (statement.targets(), statement.values());
        let (Some(left), None, Some(right), None) =
            (targets.next(), targets.next(), values.next(), values.next())
        else {
            self.salvage(*statement);
            return self.fail(
                *statement,
                Code::CountMismatch,
                format!("{operator}= takes one operand on each side"),
            );
        };
        let (x, y) = (self.value(left), self.value(right));
        let (x, y) = (x?, y?);
        self.apply(*statement, x.clone(), operator, y)?;
        self.require_target(&x).map(drop)
    }

    fn short_declaration(&mut self, statement: AssignStmt<Node<'a>>) {
        let mut targets: SmallVec<[Target; 4]> = SmallVec::new();
        let mut malformed = false;
        for (index, node) in statement.targets().enumerate() {
            let name = node.ident_name();
            let is_repeat = !name.is_blank()
                && statement.targets().take(index).any(|earlier| earlier.ident_name() == name);
            targets.push(if node.kind() != NodeKind::Ident || is_repeat {
                let problem =
                    if is_repeat { "is repeated" } else { "is not a name, so it cannot stand" };
                self.error(
                    node,
                    Code::InvalidTarget,
                    format!("{} {problem} on the left side of :=", self.text(node)),
                );
                malformed = true;
                if !is_repeat {
                    self.evaluate(node);
                }
                Some(Ty::INVALID)
            } else if let Some(local) = self.local_in_this_scope(name) {
                self.record_use(node, Obj::Local(local));
                if matches!(self.locals[local].kind, LocalKind::Const | LocalKind::Type) {
                    self.error(
                        node,
                        Code::InvalidTarget,
                        format!("cannot assign to {}", self.text(node)),
                    );
                    Some(Ty::INVALID)
                } else {
                    Some(self.locals[local].ty)
                }
            } else {
                None
            });
        }
        let types = self.assign_all(*statement, &targets, ASSIGNMENT);
        let mut declares = malformed;
        for ((node, target), ty) in statement.targets().zip(targets).zip(types) {
            if target.is_none() {
                declares |= !node.ident_name().is_blank();
                self.declare(node, LocalKind::Var, ty.unwrap_or(Ty::INVALID), statement.end());
            }
            if ty.is_none() || malformed {
                self.excuse(node);
            }
        }
        if !declares {
            self.error(*statement, Code::InvalidStatement, "no new variables on left side of :=");
        }
    }

    pub(super) fn return_statement(&mut self, statement: ReturnStmt<Node<'a>>) {
        let results = self.cx.list(self.function.results);
        let values = self.values(statement.values());
        if values.is_empty() && !self.function.named_results.is_empty() {
            return self.bare_return(*statement);
        }
        if values.len() == results.len() {
            for (x, &result) in values.into_iter().zip(results) {
                self.assign(x, Some(result), Context::In("return statement"));
            }
        } else if results.is_empty() || !values.iter().any(Operand::is_invalid) {
            let (node, problem) = match values.get(results.len()) {
                Some(extra) => (extra.node, "too many"),
                None => (values.last().map_or(*statement, |last| last.node), "not enough"),
            };
            let (have, want) = (
                self.show_all(values.iter().map(|x| x.ty)),
                self.show_all(results.iter().copied()),
            );
            // The count is wrong whatever the types are.
            self.tainted.set(false);
            self.error(
                node,
                Code::CountMismatch,
                format!("{problem} return values: have {have}, want {want}"),
            );
        }
    }

    fn bare_return(&mut self, statement: Node<'a>) {
        let shadowed = self.function.named_results.iter().find_map(|&result| {
            self.local(self.locals[result].name).filter(|&inner| inner != result)
        });
        if let Some(inner) = shadowed.map(|inner| self.tree.node(self.locals[inner].node)) {
            let message = format!("result {} is shadowed at this return", self.text(inner));
            self.error_with_first(statement, self.place(inner), Code::InvalidStatement, message);
        }
    }

    pub(super) fn element_of_slice(&self, ty: Ty) -> Option<Ty> {
        self.cx.shared_part(ty, |kind| {
            if let TyKind::Slice(element) = kind { Some(*element) } else { None }
        })
    }
}
