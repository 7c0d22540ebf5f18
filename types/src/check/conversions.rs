//! Conversions.

use gosift_syntax::ast::CallExpr;

use super::untyped::Misfit;
use super::{Checker, Code, Node, Operand};
use crate::constant::{Const, Text};
use crate::ty::{Basic, Class, Ty};

impl<'a> Checker<'a> {
    pub(super) fn conversion(
        &mut self,
        call: CallExpr<Node<'a>>,
        target: Ty,
    ) -> Option<Operand<'a>> {
        let (cx, node) = (self.cx, *call);
        let mut args = call.args();
        let arg = match (args.next(), args.last()) {
            (Some(arg), None) => arg,
            (None, _) => {
                self.error_at_close(
                    node,
                    Code::CountMismatch,
                    format!("conversion to {} needs an argument", self.text(call.fun())),
                );
                return None;
            }
            (_, Some(last)) => {
                return self.fail(
                    last,
                    Code::CountMismatch,
                    format!("conversion to {} takes one argument", self.text(call.fun())),
                );
            }
        };
        if Self::is_spread(node) {
            return self.fail(arg, Code::InvalidCall, "a conversion cannot take ...");
        }
        if self.resolves_around_function(arg) {
            return Some(Operand::value(node, target));
        }
        let is_constant_type = cx.is(target, Class::CONSTANT);
        let Some(mut x) = self.value_or_generic(arg) else {
            // The type is known all the same, but not whether the argument was a constant.
            return Some(if is_constant_type {
                Operand::constant(node, target, Const::Unknown)
            } else {
                Operand::value(node, target)
            });
        };
        if cx.is_generic(x.ty) {
            self.infer_function_value(&mut x, Some(target).filter(|_| cx.dialect.toolchain >= 27));
            x = x.valid()?;
        }
        if cx.under(target) == Ty::INVALID {
            return None;
        }
        if cx.is_interface(target) && !cx.type_set(target).is_basic() {
            return self.fail(
                node,
                Code::InvalidConversion,
                format!("cannot convert to {}, which can only be a constraint", self.show(target)),
            );
        }

        let result = match cx.basic(target) {
            Some(basic) if x.is_constant() && is_constant_type => {
                self.convert_constant(&x, basic).map(|value| Operand::constant(node, target, value))
            }
            _ if x.is_constant() && cx.is_param(target) => {
                let converts = |term: Ty| match cx.basic(term) {
                    Some(basic) => self.convert_constant(&x, basic).is_ok(),
                    None => {
                        cx.is(x.ty, Class::STRING)
                            && (cx.is_slice_of(term, Basic::Uint8)
                                || cx.is_slice_of(term, Basic::Int32))
                    }
                };
                cx.each_term(target, converts)
                    .then(|| Operand::value(node, target))
                    .ok_or(Misfit::Kind)
            }
            _ => match cx.convertible_since(x.ty, target) {
                Some(since) => {
                    self.require(since, arg, "converting a slice to an array or its pointer");
                    Ok(Operand::value(node, target))
                }
                None if cx.under(x.ty) == Ty::INVALID => Ok(Operand::value(node, target)),
                None => Err(Misfit::Kind),
            },
        };
        match result {
            Ok(result) => {
                self.settle_converted(&x, target, is_constant_type);
                self.note_conversion(&x, target);
                Some(result)
            }
            Err(Misfit::Kind) => {
                let message = format!(
                    "cannot convert {} to type {}{}",
                    self.describe(&x),
                    self.show(target),
                    self.why_unassignable(x.ty, target)
                );
                self.fail(arg, Code::InvalidConversion, message)
            }
            Err(misfit) => self.reject_misfit(&x, target, misfit),
        }
    }

    fn convert_constant(&self, x: &Operand<'a>, target: Basic) -> Result<Const, Misfit> {
        if target.is_string() && self.cx.is(x.ty, Class::INTEGER) && !x.value.is_unknown() {
            let code_point =
                x.value.as_i64().and_then(|code| char::from_u32(code.try_into().ok()?));
            return Ok(Const::Text(Text::new(
                code_point.unwrap_or(char::REPLACEMENT_CHARACTER).to_string().into_bytes(),
            )));
        }
        self.represent(&x.value, target)
    }

    /// An untyped argument takes the target type, where it could be a value of that type.
    fn settle_converted(&mut self, x: &Operand<'a>, target: Ty, is_constant_type: bool) {
        let cx = self.cx;
        if !x.ty.is_untyped() {
            return;
        }
        if cx.is_interface(target) || x.is_nil() || (x.is_constant() && !is_constant_type) {
            self.retype_operand(x.node, x.ty.defaulted(), true);
        } else if x.is_constant() && cx.is(x.ty, Class::INTEGER) && cx.is(target, Class::STRING) {
            self.retype(x.node, x.ty, true);
        } else {
            self.retype(x.node, target, true);
        }
    }
}
