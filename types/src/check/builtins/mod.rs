//! Built-in functions: their arity and versions, and those that belong to no family.

mod collections;
mod numbers;
mod unsafe_package;

use super::assignments::Context;
use super::calls::Call;
use super::operand::Operands;
use super::report::count;
use super::{Checker, Code, Operand};
use crate::ty::{ChanDir, Ty, TyKind};
use crate::unit::Mode;
use crate::universe::Builtin::{self, *};

impl Builtin {
    /// The least and the most arguments.
    fn arity(self) -> (usize, usize) {
        match self {
            Recover => (0, 0),
            Print | Println => (0, usize::MAX),
            Append | Max | Min => (1, usize::MAX),
            Make => (1, 3),
            Complex | Copy | Delete | Add | Slice | String => (2, 2),
            _ => (1, 1),
        }
    }

    fn since(self) -> u16 {
        match self {
            Add | Slice => 17,
            SliceData | String | StringData => 20,
            Clear | Max | Min => 21,
            _ => 0,
        }
    }

    /// Whether a call can stand as a statement.
    pub(super) fn has_effect(self) -> bool {
        matches!(self, Clear | Close | Copy | Delete | Panic | Print | Println | Recover)
    }
}

impl<'a> Checker<'a> {
    pub(super) fn builtin(&mut self, call: Call<'a>, builtin: Builtin) -> Option<Operand<'a>> {
        let node = *call;
        if Self::is_spread(node) && builtin != Append {
            return self.fail(
                call.args().last()?,
                Code::InvalidCall,
                format!("{} cannot take ...", builtin.name()),
            );
        }
        self.require(builtin.since(), call.fun(), builtin.name());
        if matches!(builtin, Make | New | Offsetof) {
            self.count_builtin_arguments(call, builtin, call.args().count())?;
            return match builtin {
                Make => self.make(call),
                New => self.new_value(call),
                _ => self.offset_of(call),
            };
        }
        if matches!(builtin, Alignof | Sizeof)
            && let Some(arg) = call.args().next().filter(|&arg| self.resolves_around_function(arg))
        {
            // Every function value is laid out as a pointer is.
            let pointer = Operand::value(arg, Ty::UNSAFE_POINTER);
            return self.unsafe_function(call, builtin, Operands::from_iter([pointer]));
        }
        let outer_call = std::mem::replace(&mut self.met_call, false);
        let mut args = self.values(call.args());
        let met_call = self.met_call;
        self.met_call |= outer_call;
        for arg in args.iter_mut().filter(|arg| self.cx.is_generic(arg.ty)) {
            self.infer_function_value(arg, None);
        }
        if args.iter().any(Operand::is_invalid) {
            return self.builtin_despite_errors(call, builtin, &args);
        }
        self.count_builtin_arguments(call, builtin, args.len())?;
        let context = Context::ArgumentTo(call.fun());
        match builtin {
            Append => self.append(call, args),
            Cap | Len => {
                let result = self.length(call, builtin, &args[0], met_call)?;
                self.met_call = outer_call;
                Some(result)
            }
            Clear => self.clear(call, &args[0]),
            Copy => self.copy(call, args),
            Delete => self.delete(call, args),
            Complex => self.complex(call, args),
            Real | Imag => self.complex_part(call, builtin, args.remove(0)),
            Max | Min => self.extreme(builtin, args),
            Close => {
                let can_send = |ty| matches!(self.cx.under_kind(ty), TyKind::Chan(direction, _) if *direction != ChanDir::Receive);
                if !self.cx.each_term(args[0].ty, can_send) {
                    return self.reject(
                        &args[0],
                        Code::InvalidArgument,
                        "cannot close {}, which is not a channel that can be sent to",
                    );
                }
                Some(Operand::void(node))
            }
            Panic | Print | Println => {
                for arg in args {
                    self.assign(arg, (builtin == Panic).then_some(Ty::EMPTY_INTERFACE), context);
                }
                Some(Operand::void(node))
            }
            Recover => Some(Operand::value(node, Ty::ANY)),
            _ => self.unsafe_function(call, builtin, args),
        }
    }

    /// What is known of the result when an argument is invalid, as those from C are.
    fn builtin_despite_errors(
        &self,
        call: Call<'a>,
        builtin: Builtin,
        args: &Operands<'a>,
    ) -> Option<Operand<'a>> {
        let unknown = |ty| Operand::constant(*call, ty, crate::constant::Const::Unknown);
        match builtin {
            Append => args
                .first()
                .filter(|slice| self.element_of_slice(slice.ty).is_some())
                .map(|slice| Operand::value(*call, slice.ty)),
            Cap | Len => Some(unknown(Ty::INT)),
            Alignof | Sizeof => Some(unknown(Ty::UINTPTR)),
            _ => None,
        }
    }

    fn count_builtin_arguments(
        &mut self,
        call: Call<'a>,
        builtin: Builtin,
        have: usize,
    ) -> Option<()> {
        let (least, most) = builtin.arity();
        let (problem, want) = if have < least { ("not enough", least) } else { ("too many", most) };
        if (least..=most).contains(&have) {
            return Some(());
        }
        let message = format!(
            "{problem} arguments in call to {}: have {have}, want {}",
            builtin.name(),
            count(want, "argument")
        );
        match call.args().nth(most) {
            Some(extra) => self.error(extra, Code::CountMismatch, message),
            None => self.error_at_close(*call, Code::CountMismatch, message),
        }
        None
    }

    fn new_value(&mut self, call: Call<'a>) -> Option<Operand<'a>> {
        let x = self.evaluate(call.args().next()?);
        let ty = if x.mode == Mode::Type {
            let ty = self.instantiated(x.node, x.ty);
            self.require_value_type(x.node, ty);
            ty
        } else {
            let x = self.single_value(x)?;
            self.require(26, x.node, "new with a value");
            self.assign(x, None, Context::ArgumentTo(call.fun()))?.ty
        };
        Some(Operand::value(*call, self.cx.pointer_to(ty)))
    }
}
