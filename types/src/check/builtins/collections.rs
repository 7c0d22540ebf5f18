//! The built-ins on slices, maps, arrays, strings and channels.

use crate::check::assignments::Context;
use crate::check::calls::Call;
use crate::check::operand::Operands;
use crate::check::{Checker, Code, Operand};
use crate::constant::Const;
use crate::ty::{Class, Ty, TyKind};
use crate::universe::Builtin;

impl<'a> Checker<'a> {
    pub(super) fn append(&mut self, call: Call<'a>, args: Operands<'a>) -> Option<Operand<'a>> {
        let (cx, slice) = (self.cx, args[0].ty);
        let Some(mut target) = self.element_of_slice(slice) else {
            return self.reject(
                &args[0],
                Code::InvalidArgument,
                "cannot append to {}, which is not a slice",
            );
        };
        if Self::is_spread(*call) {
            if args.len() != 2 || call.args().count() != 2 {
                return self.fail(
                    args.last()?.node,
                    Code::CountMismatch,
                    "append with ... takes exactly two arguments",
                );
            }
            let has_string = !cx.each_term(args[1].ty, |ty| !cx.is(ty, Class::STRING));
            if has_string
                && cx.assignable(slice, Ty::BYTE_SLICE)
                && cx.each_term(args[1].ty, |ty| cx.is_string_or_bytes(ty))
            {
                return Some(Operand::value(*call, slice));
            }
            target = cx.intern(TyKind::Slice(target));
        }
        for arg in args.into_iter().skip(1) {
            self.assign(arg, Some(target), Context::ArgumentTo(call.fun()));
        }
        Some(Operand::value(*call, slice))
    }

    /// `met_call` says that evaluating the argument calls or receives.
    pub(super) fn length(
        &mut self,
        call: Call<'a>,
        builtin: Builtin,
        x: &Operand<'a>,
        met_call: bool,
    ) -> Option<Operand<'a>> {
        let cx = self.cx;
        let array_length = |ty| match cx.under_kind(cx.pointee(ty).unwrap_or(ty)) {
            TyKind::Array(length, _) => Some(*length),
            _ => None,
        };
        let has_length = |ty| match cx.under_kind(ty) {
            TyKind::Slice(_) | TyKind::Chan(..) => true,
            TyKind::Map(..) => builtin == Builtin::Len,
            _ => {
                array_length(ty).is_some() || (builtin == Builtin::Len && cx.is(ty, Class::STRING))
            }
        };
        if cx.under(x.ty) == Ty::INVALID {
            return Some(Operand::constant(*call, Ty::INT, Const::Unknown));
        }
        if !cx.each_term(x.ty, has_length) {
            return self.reject(
                x,
                Code::InvalidArgument,
                &format!("{} is not defined on {{}}", builtin.name()),
            );
        }
        let value = match (&x.value, array_length(x.ty)) {
            (Const::Text(text), _) if x.is_constant() => Const::Int(text.len() as i64),
            _ if x.is_constant() => Const::Unknown,
            (_, Some(length)) if !met_call => Const::Int(length as i64),
            _ => return Some(Operand::value(*call, Ty::INT)),
        };
        Some(Operand::constant(*call, Ty::INT, value))
    }

    pub(super) fn clear(&mut self, call: Call<'a>, x: &Operand<'a>) -> Option<Operand<'a>> {
        if !self.cx.each_term(x.ty, |ty| {
            matches!(self.cx.under_kind(ty), TyKind::Map(..) | TyKind::Slice(_))
        }) {
            return self.reject(
                x,
                Code::InvalidArgument,
                "cannot clear {}, which is not a map or slice",
            );
        }
        Some(Operand::void(*call))
    }

    pub(super) fn copy(&mut self, call: Call<'a>, args: Operands<'a>) -> Option<Operand<'a>> {
        let (cx, to, from) = (self.cx, &args[0], &args[1]);
        let Some(element) = self.element_of_slice(to.ty) else {
            return self.reject(
                to,
                Code::InvalidArgument,
                "cannot copy to {}, which is not a slice",
            );
        };
        let is_source = |ty| match cx.under_kind(ty) {
            TyKind::Slice(own) => cx.identical(*own, element),
            _ => cx.is(ty, Class::STRING) && cx.identical(element, Ty::BYTE),
        };
        if !cx.each_term(from.ty, is_source) {
            let message = format!("cannot copy {} to {}", self.describe(from), self.describe(to));
            return self.fail(from.node, Code::InvalidArgument, message);
        }
        Some(Operand::value(*call, Ty::INT))
    }

    pub(super) fn delete(&mut self, call: Call<'a>, mut args: Operands<'a>) -> Option<Operand<'a>> {
        let Some(key) = self.cx.shared_part(args[0].ty, |kind| {
            if let TyKind::Map(key, _) = kind { Some(*key) } else { None }
        }) else {
            return self.reject(
                &args[0],
                Code::InvalidArgument,
                "cannot delete from {}, which is not a map",
            );
        };
        self.assign(args.remove(1), Some(key), Context::ArgumentTo(call.fun()));
        Some(Operand::void(*call))
    }

    pub(super) fn make(&mut self, call: Call<'a>) -> Option<Operand<'a>> {
        let mut args = call.args();
        let written = args.next()?;
        let ty = self.value_type(written);
        let sizes = match self.cx.kind(self.cx.core(ty).unwrap_or(Ty::EMPTY)) {
            TyKind::Slice(_) => 1..=2,
            TyKind::Map(..) | TyKind::Chan(..) => 0..=1,
            _ => {
                return self.fail(
                    written,
                    Code::InvalidArgument,
                    format!("cannot make {}, which is not a slice, map or channel", self.show(ty)),
                );
            }
        };
        if !sizes.contains(&args.clone().count()) {
            let message = format!(
                "make({}) takes {} or {} more arguments",
                self.text(written),
                sizes.start(),
                sizes.end()
            );
            return self.fail(*call, Code::CountMismatch, message);
        }
        let mut size = || args.next().and_then(|node| Some((node, self.index_value(node, None)??)));
        if let (Some((node, length)), Some((_, capacity))) = (size(), size())
            && length > capacity
        {
            self.error(
                node,
                Code::InvalidArgument,
                format!("length {length} is larger than capacity {capacity}"),
            );
        }
        Some(Operand::value(*call, ty))
    }
}
