//! Calls, and passing arguments to parameters.

use gosift_syntax::ast::{CallExpr, NodeKind, TreeNode};
use smallvec::SmallVec;

use super::assignments::Context;
use super::operand::Operands;
use super::{Checker, Code, Node, Operand};
use crate::ty::{Signature, Ty, TyKind};
use crate::unit::Mode;

pub(super) type Call<'a> = CallExpr<Node<'a>>;

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, call: Call<'a>) -> Option<Operand<'a>> {
        let (cx, node) = (self.cx, *call);
        let callee = self.evaluate(call.fun());
        let mut callee = match callee.mode {
            Mode::Type => {
                let target = self.instantiated(callee.node, callee.ty);
                return self.conversion(call, target);
            }
            Mode::Builtin(builtin) => {
                let result = self.builtin(call, builtin)?;
                self.met_call |= !result.is_constant();
                return Some(result);
            }
            _ => self.single_value(callee)?,
        };
        let Some(mut signature) = cx.core(callee.ty).and_then(|core| cx.signature(core)) else {
            return self.reject(
                &callee,
                Code::InvalidCall,
                "cannot call {}, which is not a function",
            );
        };
        let is_generic = cx.is_generic(callee.ty);
        if is_generic || !self.resolving {
            let mut args = self.values(call.args());
            if cx.dialect.language < 21 {
                // Then only its own constraints could complete a function's type arguments.
                for arg in args
                    .iter_mut()
                    .filter(|arg| cx.is_generic(arg.ty) && arg.node.kind() == NodeKind::IndexExpr)
                {
                    self.infer_function_value(arg, None);
                }
            }
            let counts_agree = self.count_arguments(call, signature, &args).is_some();
            if is_generic || args.iter().any(|arg| cx.is_generic(arg.ty)) {
                if counts_agree && self.infer_call(call, &mut callee, &mut args).is_some() {
                    signature = cx.signature(callee.ty).unwrap_or(signature);
                } else if is_generic {
                    return None;
                } else {
                    args.clear();
                }
            }
            if counts_agree {
                let params = self.parameter_types(call, signature, args.len());
                for (arg, param) in args.into_iter().zip(params) {
                    self.assign(arg, Some(param), Context::ArgumentTo(call.fun()));
                }
            }
        }
        self.met_call = true;
        Some(match cx.list(signature.results) {
            [] => Operand::void(node),
            &[only] => Operand::value(node, only),
            _ => Operand::value(node, signature.results),
        })
    }

    /// The type that each of `count` arguments is assigned to.
    pub(super) fn parameter_types(
        &self,
        call: Call<'a>,
        signature: &Signature,
        count: usize,
    ) -> SmallVec<[Ty; 8]> {
        let mut params = SmallVec::from_slice(self.cx.list(signature.params));
        if signature.variadic && !Self::is_spread(*call) {
            let element = match params.pop().map(|last| self.cx.kind(last)) {
                Some(TyKind::Slice(element)) => *element,
                _ => Ty::INVALID,
            };
            params.resize(count, element);
        }
        params
    }

    fn count_arguments(
        &mut self,
        call: Call<'a>,
        signature: &Signature,
        args: &Operands<'a>,
    ) -> Option<()> {
        let params = self.cx.list(signature.params);
        let spread = Self::is_spread(*call);
        if spread && !signature.variadic {
            let message = format!(
                "cannot use ... in a call to {}, which is not variadic",
                self.text(call.fun())
            );
            self.error_after(call.args().last()?, Code::InvalidCall, message);
            return None;
        }
        if spread && args.len() > call.args().count() {
            return self.fail(
                args[0].node,
                Code::InvalidCall,
                "cannot use ... on a call with several results",
            );
        }
        if args.len() == params.len()
            || (signature.variadic && !spread && args.len() + 1 >= params.len())
        {
            return Some(());
        }
        // An invalid argument may be a call with any number of results.
        if args.iter().any(Operand::is_invalid) {
            return None;
        }
        let have = self.show_all(args.iter().map(|arg| arg.ty));
        let want = self.cx.intern(TyKind::Func(Signature::plain(
            signature.params,
            Ty::EMPTY,
            signature.variadic,
        )));
        let detail = format!(
            "arguments in call to {}: have {have}, want {}",
            self.text(call.fun()),
            self.cx.print_method("", want)
        );
        self.tainted.set(false);
        match args.get(params.len()) {
            Some(extra) => {
                self.error(extra.node, Code::CountMismatch, format!("too many {detail}"))
            }
            None => self.error_at_close(*call, Code::CountMismatch, format!("not enough {detail}")),
        }
        None
    }
}
