//! The functions of package `unsafe`.

use gosift_syntax::ast::{SelectorExpr, TreeNode};

use crate::check::assignments::Context;
use crate::check::calls::Call;
use crate::check::operand::Operands;
use crate::check::{Checker, Code, Operand};
use crate::constant::Const;
use crate::ty::{Found, Layout, Lookup, Member, Ty, TyKind};
use crate::unit::{Mode, Obj, Progress};
use crate::universe::Builtin;

impl<'a> Checker<'a> {
    pub(super) fn unsafe_function(
        &mut self,
        call: Call<'a>,
        builtin: Builtin,
        mut args: Operands<'a>,
    ) -> Option<Operand<'a>> {
        let (cx, context) = (self.cx, Context::ArgumentTo(call.fun()));
        let x = args.remove(0);
        let core = cx.kind(cx.core(x.ty).unwrap_or(Ty::EMPTY));
        let ty = match (builtin, core) {
            (Builtin::Alignof | Builtin::Sizeof, _) => {
                let measure = match cx.layout(self.assign(x, None, context)?.ty) {
                    Layout::Fixed { size, align } => {
                        Ok(if builtin == Builtin::Sizeof { size } else { align })
                    }
                    other => Err(other),
                };
                return self.measurement(call, measure);
            }
            (Builtin::Add, _) => {
                self.assign(x, Some(Ty::UNSAFE_POINTER), context)?;
                self.require_integer(&mut args[0], "offset")?;
                return Some(Operand::value(*call, Ty::UNSAFE_POINTER));
            }
            (Builtin::String, _) => {
                self.assign(x, Some(cx.pointer_to(Ty::BYTE)), context).map(|_| Ty::STRING)?
            }
            (Builtin::StringData, _) => {
                self.assign(x, Some(Ty::STRING), context).map(|_| cx.pointer_to(Ty::BYTE))?
            }
            (Builtin::Slice, TyKind::Pointer(base)) => cx.intern(TyKind::Slice(*base)),
            (Builtin::Slice, _) => {
                return self.reject(&x, Code::InvalidArgument, "{} is not a pointer");
            }
            (_, TyKind::Slice(element)) => cx.pointer_to(*element),
            _ => return self.reject(&x, Code::InvalidArgument, "{} is not a slice"),
        };
        if let Some(length) = args.first_mut() {
            self.require_index(length, "length")?;
        }
        Some(Operand::value(*call, ty))
    }

    fn measurement(&mut self, call: Call<'a>, measure: Result<u64, Layout>) -> Option<Operand<'a>> {
        match measure {
            Ok(bytes) => Some(Operand::constant(*call, Ty::UINTPTR, Const::Int(bytes as i64))),
            Err(Layout::Variable) => Some(Operand::value(*call, Ty::UINTPTR)),
            Err(Layout::TooLarge) => {
                self.fail(*call, Code::InvalidArgument, "type is too large to measure")
            }
            Err(_) => Some(Operand::constant(*call, Ty::UINTPTR, Const::Unknown)),
        }
    }

    pub(super) fn offset_of(&mut self, call: Call<'a>) -> Option<Operand<'a>> {
        let (cx, arg) = (self.cx, call.args().next()?);
        let Some(selector) = arg.unparen().cast::<SelectorExpr<_>>() else {
            return self.fail(
                arg,
                Code::InvalidArgument,
                format!("{} does not select a field", self.text(arg)),
            );
        };
        self.info_mut(arg).progress = Progress::Done;
        let (x, name) = (self.value(selector.operand())?, selector.selector().node());
        let base = cx.pointee(x.ty).unwrap_or(x.ty);
        let (mut path, member, index) = match cx.lookup(base, self.member_name(name.ident_name())) {
            Lookup::Found(Found {
                member: member @ Member::Field(_, index),
                path,
                indirect: false,
            }) => (path, member, index),
            Lookup::Unknown => return None,
            _ => {
                return self.fail(
                    arg,
                    Code::InvalidArgument,
                    format!(
                        "{} is not a field stored in {} itself",
                        self.text(name),
                        self.show(base)
                    ),
                );
            }
        };
        self.record_use(name, Obj::Member(member));
        let is_addressable = x.mode == Mode::Variable || base != x.ty;
        self.record(&Operand::new(
            *selector,
            if is_addressable { Mode::Variable } else { Mode::Value },
            cx.member_type(member),
        ));
        if cx.layout(base) == Layout::Variable {
            return self.measurement(call, Err(Layout::Variable));
        }
        path.push(index);
        let offset = path.iter().try_fold((base, 0u64), |(ty, offset), &index| {
            let fields = cx.fields(ty);
            Ok((
                fields[index as usize].ty,
                offset.saturating_add(cx.offset(fields, index as usize)?),
            ))
        });
        self.measurement(call, offset.map(|(_, offset)| offset))
    }
}
