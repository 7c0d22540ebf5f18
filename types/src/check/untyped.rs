//! Untyped values, and representability of constants.
//!
//! An untyped expression is recorded as such, and given its type once the context is known. For
//! one that is not constant, such as `1 << n`, that type reaches down into its operands.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{Shape, TreeNode};
use gosift_syntax::internal::with_stack;

use super::{Checker, Code, Node, Operand};
use crate::constant::{Const, MAX_INTEGER_BITS, MAX_STRING_LENGTH};
use crate::ty::{Basic, Class, Ty};
use crate::unit::{Mode, Progress};

/// Why an untyped value does not become a value of some type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Misfit {
    Kind,
    Overflows,
    Truncated,
}

impl Misfit {
    pub(super) fn suffix(self) -> &'static str {
        match self {
            Self::Kind => "",
            Self::Overflows => " (overflows)",
            Self::Truncated => " (truncated)",
        }
    }
}

impl<'a> Checker<'a> {
    /// The value that a constant takes in a basic type, which may be rounded.
    pub(super) fn represent(&self, value: &Const, basic: Basic) -> Result<Const, Misfit> {
        let fits = match value {
            Const::Unknown => basic.is(Class::CONSTANT),
            Const::Bool(_) => basic.is_boolean(),
            Const::Text(_) => basic.is_string(),
            _ if basic.is_integer() => return self.represent_integer(value, basic),
            Const::Complex(_) if basic.is_float() => return Err(Misfit::Truncated),
            _ if !basic.is(Class::NUMERIC) => false,
            Const::Int(small) if small.unsigned_abs() < 1 << 24 => true,
            _ if basic.is_untyped() => true,
            _ => {
                let single = matches!(basic, Basic::Float32 | Basic::Complex64);
                let (real, imaginary) = value.as_parts().ok_or(Misfit::Kind)?;
                let parts =
                    real.rounded(single).zip(imaginary.rounded(single)).ok_or(Misfit::Overflows)?;
                return Ok(Const::complex(parts.0, parts.1));
            }
        };
        if fits { Ok(value.clone()) } else { Err(Misfit::Kind) }
    }

    fn represent_integer(&self, value: &Const, basic: Basic) -> Result<Const, Misfit> {
        let range = |size: u8| {
            let bits = u32::from(size) * 8;
            if basic.is_unsigned() { 0..1i128 << bits } else { -(1 << (bits - 1))..1 << (bits - 1) }
        };
        // What fits the smallest word does not depend on the platform.
        let fits = |exact: i128| {
            range(basic.size(4)).contains(&exact)
                || range(self.cx.basic_size(basic)).contains(&exact)
        };
        match value.as_i128() {
            _ if basic.is_untyped() && value.is_integer() => Ok(value.clone()),
            Some(exact) if fits(exact) => Ok(value.clone()),
            _ if value.is_integer() => Err(Misfit::Overflows),
            _ => Err(Misfit::Truncated),
        }
    }

    /// Makes sure that the result of a constant operation fits its type, or our limits.
    #[inline]
    pub(super) fn in_range(&mut self, mut x: Operand<'a>) -> Option<Operand<'a>> {
        let problem = match &x.value {
            Const::Text(text) if text.len() > MAX_STRING_LENGTH => {
                return self.fail(
                    x.node,
                    Code::Limit,
                    format!("string is longer than the limit of {} MiB", MAX_STRING_LENGTH >> 20),
                );
            }
            value if !x.ty.is_untyped() => match self.represent(value, self.cx.basic(x.ty)?) {
                Ok(rounded) => {
                    x.value = rounded;
                    return Some(x);
                }
                Err(_) => format!("constant {value} overflows {}", self.show(x.ty)),
            },
            Const::Real(real)
                if self.cx.is(x.ty, Class::INTEGER) && real.integer_bits() > MAX_INTEGER_BITS =>
            {
                format!("integer constant is larger than the limit of {MAX_INTEGER_BITS} bits")
            }
            Const::Real(real) if real.is_too_large() => {
                "constant's exponent is larger than the limit of 32 bits".to_owned()
            }
            Const::Complex(parts) if parts.0.is_too_large() || parts.1.is_too_large() => {
                "constant's exponent is larger than the limit of 32 bits".to_owned()
            }
            _ => return Some(x),
        };
        self.fail(x.node, Code::Unrepresentable, problem)
    }

    /// Gives an untyped operand the type `target`, or its default type if that is an interface.
    pub(super) fn adopt_type(&mut self, x: &mut Operand<'a>, target: Ty) -> Result<(), Misfit> {
        let cx = self.cx;
        if !x.ty.is_untyped() || cx.under(target) == Ty::INVALID {
            return Ok(());
        }
        let ty = if target.is_untyped() {
            x.ty.wider_untyped(target).ok_or(Misfit::Kind)?
        } else if !cx.accepts_untyped(x.ty, target) {
            return Err(Misfit::Kind);
        } else if x.is_nil() {
            return Ok(());
        } else if cx.is_interface(target) {
            x.ty.defaulted()
        } else {
            target
        };
        if x.is_constant() {
            match cx.basic(ty) {
                Some(basic) => x.value = self.represent(&x.value, basic)?,
                None => self.fits_each_term(&x.value, ty)?,
            }
            let info = *self.info(x.node);
            if info.mode == Mode::Constant {
                self.values[info.value as usize] = x.value.clone();
            }
        }
        if ty != x.ty {
            x.ty = ty;
            self.retype(x.node, ty, !ty.is_untyped());
        }
        Ok(())
    }

    fn fits_each_term(&self, value: &Const, param: Ty) -> Result<(), Misfit> {
        let mut terms = self.cx.type_set(param).terms.iter().flatten();
        terms.try_for_each(|term| {
            self.represent(value, self.cx.basic(term.ty).ok_or(Misfit::Kind)?).map(drop)
        })
    }

    /// Like `adopt_type`, with an error if that fails.
    pub(super) fn convert_untyped(&mut self, x: &mut Operand<'a>, target: Ty) -> Option<()> {
        let Err(misfit) = self.adopt_type(x, target) else { return Some(()) };
        self.reject_misfit(x, target, misfit)
    }

    pub(super) fn reject_misfit<T>(
        &mut self,
        x: &Operand<'a>,
        target: Ty,
        misfit: Misfit,
    ) -> Option<T> {
        let (code, problem) = match misfit {
            Misfit::Kind => (Code::IncompatibleType, "is not a value of type"),
            Misfit::Overflows => (Code::Unrepresentable, "overflows"),
            Misfit::Truncated => (Code::Unrepresentable, "would be truncated in"),
        };
        self.fail(x.node, code, format!("{} {problem} {}", self.describe(x), self.show(target)))
    }

    /// Changes the recorded type of an untyped expression; for good if `settle` says so.
    pub(super) fn retype(&mut self, node: Node<'a>, ty: Ty, settle: bool) {
        let info = *self.info(node);
        if !matches!(info.progress, Progress::Untyped | Progress::UntypedShifted) {
            return;
        }
        // The operands of a constant expression never become values, so they stay untyped.
        let is_constant = info.mode == Mode::Constant;
        let operands = match (Shape::of(node), node.operator()) {
            (Shape::ParenExpr(paren), _) => [Some(paren.operand()), None],
            _ if is_constant => [None, None],
            (Shape::UnaryExpr(unary), _) => [Some(unary.operand()), None],
            (Shape::BinaryExpr(shift), Some(TokenKind::Shl | TokenKind::Shr)) => {
                [Some(shift.left()), None]
            }
            (Shape::BinaryExpr(binary), Some(operator)) if !operator.is_comparison() => {
                [Some(binary.left()), Some(binary.right())]
            }
            _ => [None, None],
        };
        for operand in operands.into_iter().flatten() {
            with_stack(|| self.retype_operand(operand, ty, settle));
        }
        self.info_mut(node).ty = ty;
        if settle {
            self.info_mut(node).progress = Progress::Done;
            if info.progress == Progress::UntypedShifted && !self.cx.all(ty, Class::INTEGER) {
                let message = format!(
                    "cannot shift {}, which has type {} here",
                    self.text(node),
                    self.show(ty)
                );
                self.error(node, Code::InvalidOperation, message);
            }
        }
    }

    /// Retypes a part of a larger expression, whose value nobody has checked against `ty`.
    pub(super) fn retype_operand(&mut self, node: Node<'a>, ty: Ty, settle: bool) {
        let info = *self.info(node);
        if settle
            && info.mode == Mode::Constant
            && info.progress != Progress::Done
            && !ty.is_untyped()
        {
            let x = Operand::constant(node, info.ty, self.values[info.value as usize].clone());
            let fits = match self.cx.basic(ty) {
                Some(basic) => self.represent(&x.value, basic).map(drop),
                None => self.fits_each_term(&x.value, ty),
            };
            if let Err(misfit) = fits {
                self.reject_misfit::<()>(&x, ty, misfit);
                return;
            }
        }
        self.retype(node, ty, settle);
    }
}
