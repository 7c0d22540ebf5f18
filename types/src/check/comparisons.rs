//! Comparison operators.

use gosift_syntax::TokenKind;

use super::{Checker, Code, Node, Operand};
use crate::ty::{Class, Ty, TyKind};

impl<'a> Checker<'a> {
    /// Compares two operands whose untyped sides have been matched.
    pub(super) fn comparison(
        &mut self,
        node: Node<'a>,
        x: &Operand<'a>,
        operator: TokenKind,
        y: &Operand<'a>,
    ) -> Option<Operand<'a>> {
        let cx = self.cx;
        if !cx.assignable(x.ty, y.ty) && !cx.assignable(y.ty, x.ty) {
            return self.mismatch(y.node, x, y);
        }
        let is_equality = matches!(operator, TokenKind::Eq | TokenKind::NotEq);
        if is_equality && (x.is_nil() || y.is_nil()) {
            if x.is_nil() && y.is_nil() {
                return self.fail(y.node, Code::InvalidOperation, "cannot compare nil with nil");
            }
        } else {
            for side in [x, y] {
                if is_equality && !cx.is_comparable(side.ty) {
                    let message = format!(
                        "cannot compare {}: {}",
                        self.describe(side),
                        self.why_incomparable(side.ty)
                    );
                    return self.fail(side.node, Code::InvalidOperation, message);
                }
                if !is_equality && !cx.all(side.ty, Class::ORDERED) {
                    return self.reject(
                        side,
                        Code::InvalidOperation,
                        &format!("operator {operator} not defined on {{}}"),
                    );
                }
            }
        }
        if x.is_constant() && y.is_constant() {
            return Some(Operand::constant(
                node,
                Ty::UNTYPED_BOOL,
                x.value.compare(operator, &y.value),
            ));
        }
        // The result says nothing more about the operands, so they take their default types.
        for side in [x, y].into_iter().filter(|side| side.ty.is_untyped()) {
            self.retype_operand(side.node, side.ty.defaulted(), true);
        }
        Some(Operand::value(node, Ty::UNTYPED_BOOL))
    }

    pub(super) fn why_incomparable(&self, ty: Ty) -> String {
        let cx = self.cx;
        match cx.under_kind(ty) {
            TyKind::Slice(_) => "a slice can only be compared to nil".to_owned(),
            TyKind::Map(..) => "a map can only be compared to nil".to_owned(),
            TyKind::Func(_) => "a function can only be compared to nil".to_owned(),
            TyKind::Param(_) => "its constraint allows types that are not comparable".to_owned(),
            TyKind::Array(_, element) => {
                format!("its elements of type {} are not comparable", self.show(*element))
            }
            _ => match cx.fields(ty).iter().find(|field| !cx.is_comparable(field.ty)) {
                Some(field) => format!(
                    "its field {} of type {} is not comparable",
                    cx.text(field.id.name),
                    self.show(field.ty)
                ),
                None => "it is not comparable".to_owned(),
            },
        }
    }
}
