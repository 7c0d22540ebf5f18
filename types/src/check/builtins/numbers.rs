//! `complex`, `real`, `imag`, `min` and `max`.

use std::cmp::Ordering;

use crate::check::calls::Call;
use crate::check::operand::Operands;
use crate::check::{Checker, Code, Operand};
use crate::constant::Const;
use crate::ty::{Class, Ty};
use crate::universe::Builtin;

/// Each floating-point type, and the complex type with such parts.
const PAIRS: [(Ty, Ty); 3] = [
    (Ty::FLOAT32, Ty::COMPLEX64),
    (Ty::FLOAT64, Ty::COMPLEX128),
    (Ty::UNTYPED_FLOAT, Ty::UNTYPED_COMPLEX),
];

impl<'a> Checker<'a> {
    pub(super) fn complex(
        &mut self,
        call: Call<'a>,
        mut args: Operands<'a>,
    ) -> Option<Operand<'a>> {
        let [x, y] = &mut args[..] else { return None };
        if !x.ty.is_untyped() || !y.ty.is_untyped() {
            self.match_types(*call, x, y)?;
        } else if x.is_constant() && y.is_constant() {
            for part in [&mut *x, &mut *y].into_iter().filter(|part| {
                part.ty.is_untyped_number() && !matches!(part.value, Const::Complex(_))
            }) {
                part.ty = Ty::UNTYPED_FLOAT;
            }
        } else {
            self.convert_untyped(x, Ty::FLOAT64)?;
            self.convert_untyped(y, Ty::FLOAT64)?;
        }
        if !self.cx.identical(x.ty, y.ty) {
            return self.mismatch(*call, x, y);
        }
        let Some(&(_, ty)) = PAIRS.iter().find(|pair| pair.0 == self.cx.under(x.ty)) else {
            return self.reject(
                x,
                Code::InvalidArgument,
                "complex needs floating-point arguments, not {}",
            );
        };
        if !x.is_constant() || !y.is_constant() {
            return Some(Operand::value(*call, ty));
        }
        let value = x
            .value
            .as_real()
            .zip(y.value.as_real())
            .map_or(Const::Unknown, |(real, imaginary)| Const::complex(real, imaginary));
        Some(Operand::constant(*call, ty, value))
    }

    pub(super) fn complex_part(
        &mut self,
        call: Call<'a>,
        builtin: Builtin,
        mut x: Operand<'a>,
    ) -> Option<Operand<'a>> {
        if x.is_constant() && x.ty.is_untyped_number() {
            x.ty = Ty::UNTYPED_COMPLEX;
        } else if !x.is_constant() {
            self.convert_untyped(&mut x, Ty::COMPLEX128)?;
        }
        let Some(&(ty, _)) = PAIRS.iter().find(|pair| pair.1 == self.cx.under(x.ty)) else {
            return self.reject(
                &x,
                Code::InvalidArgument,
                &format!("{} needs a complex argument, not {{}}", builtin.name()),
            );
        };
        if !x.is_constant() {
            return Some(Operand::value(*call, ty));
        }
        let part = x
            .value
            .as_parts()
            .map(|(real, imaginary)| if builtin == Builtin::Real { real } else { imaginary });
        Some(Operand::constant(*call, ty, part.map_or(Const::Unknown, Const::from)))
    }

    pub(super) fn extreme(&mut self, builtin: Builtin, args: Operands<'a>) -> Option<Operand<'a>> {
        let cx = self.cx;
        if let Some(odd) = args.iter().find(|arg| !cx.all(arg.ty, Class::ORDERED)) {
            return self.reject(
                odd,
                Code::InvalidArgument,
                &format!("{} needs ordered arguments, not {{}}", builtin.name()),
            );
        }
        let better = if builtin == Builtin::Min { Ordering::Less } else { Ordering::Greater };
        let mut best = args[0].clone();
        for mut arg in args.iter().skip(1).cloned() {
            self.match_types(arg.node, &mut best, &mut arg)?;
            if !cx.identical(best.ty, arg.ty) {
                return self.mismatch(arg.node, &best, &arg);
            }
            if !best.is_constant() || !arg.is_constant() {
                best = Operand::value(best.node, best.ty);
            } else if arg.value.is_unknown() || arg.value.order(&best.value) == Some(better) {
                best = arg;
            }
        }
        if !best.is_constant() {
            best = Operand::value(best.node, best.ty.defaulted());
        }
        for arg in &args {
            self.retype_operand(arg.node, best.ty, true);
        }
        Some(best)
    }
}
