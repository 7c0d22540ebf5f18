//! Unary, arithmetic, logical and shift operators.

use gosift_syntax::TokenKind::{
    self, Add, And, Arrow, LogicalAnd, LogicalOr, Mul, Not, Quo, Rem, Shl, Shr, Sub, Tilde, Xor,
};
use gosift_syntax::ast::{NodeKind, TreeNode, UnaryExpr};

use super::untyped::Misfit;
use super::{Checker, Code, Node, Operand};
use crate::constant::Const;
use crate::ty::{Basic, ChanDir, Class, Ty, TyKind};
use crate::unit::{Mode, Progress};

/// The largest constant shift count: enough to reach the smallest `float64` from 1.
const MAX_SHIFT: i64 = 1074;

impl<'a> Checker<'a> {
    pub(super) fn unary(&mut self, unary: UnaryExpr<Node<'a>>) -> Option<Operand<'a>> {
        let (cx, node, operator) = (self.cx, *unary, unary.operator()?);
        if operator == Tilde {
            return self.fail(
                node,
                Code::InvalidOperation,
                "~ belongs in a constraint; bitwise complement is ^",
            );
        }
        let x = self.value(unary.operand())?;
        let class = match operator {
            And if x.mode == Mode::Variable
                || x.node.unparen().kind() == NodeKind::CompositeLit =>
            {
                return Some(Operand::value(node, cx.pointer_to(x.ty)));
            }
            And => return self.reject(&x, Code::InvalidOperation, "cannot take address of {}"),
            Arrow => {
                self.met_call = true;
                return Some(Operand::new(
                    node,
                    Mode::CommaOk,
                    self.channel_element(&x, ChanDir::Receive)?,
                ));
            }
            Not => Class::BOOLEAN,
            Xor => Class::INTEGER,
            _ => Class::NUMERIC,
        };
        self.require_class(&x, operator, class)?;
        if !x.is_constant() || cx.is_param(x.ty) {
            return Some(Operand::value(node, x.ty));
        }
        let unsigned = cx.basic(x.ty).filter(|basic| basic.is_unsigned());
        let value =
            x.value.unary(operator, unsigned.map(|basic| u32::from(cx.basic_size(basic)) * 8));
        self.in_range(Operand::constant(node, x.ty, value))
    }

    /// The element type of a channel that values can flow through in the direction `flow`.
    pub(super) fn channel_element(&mut self, x: &Operand<'a>, flow: ChanDir) -> Option<Ty> {
        let element = self.cx.shared_part(x.ty, |kind| match *kind {
            TyKind::Chan(direction, element) if direction == ChanDir::Both || direction == flow => {
                Some(element)
            }
            _ => None,
        });
        let problem = match (flow, self.cx.under_kind(x.ty)) {
            (ChanDir::Send, TyKind::Chan(..)) => "cannot send to receive-only channel {}",
            (ChanDir::Send, _) => "cannot send to {}",
            (_, TyKind::Chan(..)) => "cannot receive from send-only channel {}",
            _ => "cannot receive from {}",
        };
        element.or_else(|| self.reject(x, Code::InvalidOperation, problem))
    }

    fn require_class(&mut self, x: &Operand<'a>, operator: TokenKind, class: Class) -> Option<()> {
        if self.cx.all(x.ty, class) {
            return Some(());
        }
        self.reject(x, Code::InvalidOperation, &format!("operator {operator} not defined on {{}}"))
    }

    /// `node` is the whole expression, or the statement of a compound assignment.
    pub(super) fn binary(
        &mut self,
        node: Node<'a>,
        left: Node<'a>,
        operator: TokenKind,
        right: Node<'a>,
    ) -> Option<Operand<'a>> {
        if self.resolving
            && matches!(operator, TokenKind::Eq | TokenKind::NotEq)
            && (self.resolves_around_function(left) || self.resolves_around_function(right))
        {
            return Some(Operand::value(node, Ty::UNTYPED_BOOL));
        }
        let (x, y) = (self.value(left), self.value(right));
        self.apply(node, x?, operator, y?)
    }

    pub(super) fn apply(
        &mut self,
        node: Node<'a>,
        mut x: Operand<'a>,
        operator: TokenKind,
        mut y: Operand<'a>,
    ) -> Option<Operand<'a>> {
        let cx = self.cx;
        if matches!(operator, Shl | Shr) {
            return self.shift(node, x, operator, y);
        }
        self.match_types(if operator.is_comparison() { y.node } else { node }, &mut x, &mut y)?;
        if operator.is_comparison() {
            return self.comparison(node, &x, operator, &y);
        }
        if !cx.identical(x.ty, y.ty) {
            return self.mismatch(node, &x, &y);
        }
        let class = match operator {
            Add => Class::NUMERIC.or(Class::STRING),
            Sub | Mul | Quo => Class::NUMERIC,
            LogicalAnd | LogicalOr => Class::BOOLEAN,
            _ => Class::INTEGER,
        };
        self.require_class(&x, operator, class)?;
        let is_division = matches!(operator, Quo | Rem);
        if is_division
            && y.is_constant()
            && y.value.is_zero()
            && (x.is_constant() || cx.all(x.ty, Class::INTEGER))
        {
            return self.fail(y.node, Code::DivisionByZero, "division by zero");
        }
        if x.is_constant() && y.is_constant() {
            let value = x.value.binary(operator, &y.value, cx.is(x.ty, Class::INTEGER));
            return self.in_range(Operand::constant(node, x.ty, value));
        }
        Some(Operand::value(node, x.ty))
    }

    /// Gives an untyped operand the type of the other one.
    pub(super) fn match_types(
        &mut self,
        node: Node<'a>,
        x: &mut Operand<'a>,
        y: &mut Operand<'a>,
    ) -> Option<()> {
        let outcome = match self.adopt_type(x, y.ty) {
            Ok(()) => self.adopt_type(y, x.ty).map_err(|misfit| (misfit, &*y, x.ty)),
            Err(misfit) => Err((misfit, &*x, y.ty)),
        };
        match outcome {
            Ok(()) => Some(()),
            Err((Misfit::Kind, ..)) => self.mismatch(node, x, y),
            Err((misfit, operand, target)) => self.reject_misfit(operand, target, misfit),
        }
    }

    pub(super) fn mismatch<T>(
        &mut self,
        node: Node<'a>,
        x: &Operand<'a>,
        y: &Operand<'a>,
    ) -> Option<T> {
        let (a, b) = (self.show(x.ty), self.show(y.ty));
        let message = format!(
            "mismatched types {a} and {b} (of {} and {})",
            self.text(x.node),
            self.text(y.node)
        );
        self.fail(node, Code::MismatchedTypes, message)
    }

    fn shift(
        &mut self,
        node: Node<'a>,
        x: Operand<'a>,
        operator: TokenKind,
        mut count: Operand<'a>,
    ) -> Option<Operand<'a>> {
        let cx = self.cx;
        let is_whole_constant = x.is_constant() && x.ty.is_untyped_number() && x.value.is_integer();
        if !is_whole_constant && !cx.all(x.ty, Class::INTEGER) {
            return self.reject(
                &x,
                Code::InvalidOperation,
                "cannot shift {}, which is not an integer",
            );
        }
        if count.is_constant() && count.value.is_negative() {
            return self.reject(&count, Code::InvalidOperation, "negative shift count {}");
        }
        if count.is_constant() && count.ty.is_untyped() {
            if let Err(misfit) = self.represent(&count.value, Basic::Uint) {
                return self.reject_misfit(&count, Ty::UINT, misfit);
            }
        } else if cx.all(count.ty, Class::INTEGER) {
            if !count.is_constant() && !cx.all(count.ty, Class::UNSIGNED) {
                self.require(13, count.node, "a signed shift count");
            }
        } else if count.ty.is_untyped() {
            self.convert_untyped(&mut count, Ty::UINT)?;
        } else {
            return self.reject(
                &count,
                Code::InvalidOperation,
                "shift count {} must be an integer",
            );
        }

        if x.is_constant() && count.is_constant() {
            let value = match count.value.as_i64() {
                Some(bits @ 0..=MAX_SHIFT) => x.value.shift(operator, bits as usize),
                _ if count.value.is_unknown() => Const::Unknown,
                _ => {
                    return self.reject(
                        &count,
                        Code::Unrepresentable,
                        &format!("shift count {{}} is above the limit of {MAX_SHIFT}"),
                    );
                }
            };
            let ty = if cx.is(x.ty, Class::INTEGER) { x.ty } else { Ty::UNTYPED_INT };
            return self.in_range(Operand::constant(node, ty, value));
        }
        if x.is_constant() && x.ty.is_untyped() {
            // It takes the type that it would have without the shift.
            self.info_mut(x.node).progress = Progress::UntypedShifted;
        }
        Some(Operand::value(node, x.ty))
    }
}
