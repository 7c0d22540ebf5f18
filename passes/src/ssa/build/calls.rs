//! Calls, built-in functions, and functions and methods as values.

use gosift_engine::prelude::*;

use super::places::Operand;
use super::{Builder, Ids};
use crate::ssa::Timing;
use crate::ssa::ir::Id;
use crate::ssa::op::Code;
use crate::ssa::shapes::{is, is_numeric, pointee, shape};

/// An expression that names a declared function or method, perhaps with type arguments.
struct NamedFunction<'a> {
    function: Object<'a>,
    /// The type of the whole expression, instantiated.
    ty: Type<'a>,
    /// `value.Method` or `Type.Method`.
    method: Option<SelectorExpr<'a>>,
}

impl<'a> NamedFunction<'a> {
    fn of(node: Node<'a>) -> Option<Self> {
        let node = node.unparen();
        let name = node.cast::<IndexExpr>().map_or(node, |index| index.operand().unparen());
        let function = name.object().filter(|object| object.is_function())?;
        let selector = name.cast::<SelectorExpr>();
        let is_generic = |ty: &Type<'a>| {
            ty.as_signature().is_some_and(|signature| signature.type_params().len() > 0)
        };
        let instance =
            || Some(selector.map_or(name, |selector| *selector.selector()).instance()?.ty);
        let ty = node.ty().filter(|ty| !is_generic(ty)).or_else(instance)?;
        Some(Self {
            function,
            ty,
            method: selector.filter(|_| function.kind() == ObjectKind::Method),
        })
    }
}

impl<'a> Builder<'_, 'a> {
    pub(super) fn function_value(&mut self, node: Node<'a>) -> Id {
        let Some(named) = NamedFunction::of(node) else { return self.opaque(node) };
        let function = self.object(named.function);
        let code = match named.method {
            None => Code::Function { function },
            Some(selector) if selector.operand().is_type() => Code::MethodExpr { method: function },
            Some(selector) => {
                let base = self.operand(selector.operand());
                Code::MethodValue {
                    method: function,
                    receiver: self.receiver(base, selector, named.function),
                }
            }
        };
        self.emit(code, named.ty, node)
    }

    /// What `method` gets as its receiver, given the operand that it is selected from.
    fn receiver(&mut self, base: Operand, selector: SelectorExpr<'a>, method: Object<'a>) -> Id {
        let node = *selector;
        if let Operand::Value(value) = base
            && !selector.operand().is_type()
        {
            self.record(selector.operand(), value);
        }
        let owner = self.through_embedded(base, selector);
        let wants_pointer = !method.is_abstract() && method.receiver().and_then(pointee).is_some();
        match (wants_pointer, self.type_of_operand(owner).pointee().is_some()) {
            (true, false) => self.address(owner, node),
            (false, true) => {
                let pointer = self.load(owner, node);
                self.load(Operand::At(pointer), node)
            }
            _ => self.load(owner, node),
        }
    }

    pub(super) fn call(&mut self, call: CallExpr<'a>, timing: Timing) -> Id {
        let (node, fun) = (*call, call.fun().unparen());
        if fun.is_type() {
            return self.conversion(call, self.type_of(fun));
        }
        if let Some(builtin) = fun.builtin() {
            return self.builtin(call, builtin, timing);
        }
        let (callee, receiver, args) = match NamedFunction::of(fun) {
            Some(NamedFunction { function, ty, method: Some(selector) }) => {
                self.method_call(call, selector, function, ty)
            }
            _ => {
                let callee = self.value(fun);
                (callee, None, self.arguments(call, self.ty(callee)))
            }
        };
        let ty = match timing {
            Timing::Now if node.category() != Some(Category::Void) => self.type_of(node),
            _ => self.types.void,
        };
        let args = self.list(&args);
        self.emit(Code::Call { callee, receiver, args, timing }, ty, node)
    }

    fn conversion(&mut self, call: CallExpr<'a>, ty: Type<'a>) -> Id {
        if let Some(arg) = call.args().next().filter(|arg| arg.constant().is_some())
            && ty.is_type_param()
            && is(ty, is_numeric)
        {
            return self.number_as(arg, ty);
        }
        let value = self.first_value(call.args(), *call);
        self.convert(value, ty, *call)
    }

    /// The callee, receiver and arguments. `T.Method(x, y)` is the same as `x.Method(y)`.
    fn method_call(
        &mut self,
        call: CallExpr<'a>,
        selector: SelectorExpr<'a>,
        method: Object<'a>,
        mut ty: Type<'a>,
    ) -> (Id, Option<Id>, Ids) {
        let (receiver, args);
        if selector.operand().is_type() {
            let all = self.arguments(call, ty);
            receiver =
                all.first().map(|&first| self.receiver(Operand::Value(first), selector, method));
            args = all.into_iter().skip(1).collect();
            ty = self.without_first_parameter(ty);
        } else {
            let base = self.operand(selector.operand());
            receiver = Some(self.receiver(base, selector, method));
            args = self.arguments(call, ty);
        }
        let code = Code::Function { function: self.object(method) };
        (self.emit(code, ty, *selector), receiver, args)
    }

    fn without_first_parameter(&self, ty: Type<'a>) -> Type<'a> {
        let Some(signature) = ty.as_signature() else { return ty };
        let params = Vec::from_iter(signature.params().skip(1).map(|param| param.ty));
        let results = Vec::from_iter(signature.results().map(|result| result.ty));
        self.pass.types().function(&params, &results, signature.is_variadic())
    }

    /// The arguments as written, with the results of a single call spread out.
    fn plain_arguments(&mut self, call: CallExpr<'a>) -> (Ids, smallvec::SmallVec<[Node<'a>; 4]>) {
        if let Some(only) = call.args().next()
            && only.unparen().kind() == NodeKind::CallExpr
            && let Some(TypeKind::Tuple(parts)) = only.ty().map(Type::kind)
        {
            return (self.several(only, parts.len()), smallvec::smallvec![only; parts.len()]);
        }
        call.args().map(|arg| (self.value(arg), arg)).unzip()
    }

    /// One value for each parameter of `callee`.
    fn arguments(&mut self, call: CallExpr<'a>, callee: Type<'a>) -> Ids {
        let (mut args, nodes) = self.plain_arguments(call);
        let Some(signature) = shape(callee).as_signature() else {
            return args.into_iter().map(|arg| self.settled(arg)).collect();
        };
        let packs = signature.is_variadic() && call.operator().is_none();
        let fixed = signature.params().len() - usize::from(packs);
        for ((arg, param), &node) in args.iter_mut().zip(signature.params().take(fixed)).zip(&nodes)
        {
            *arg = self.convert(*arg, param.ty, node);
        }
        // Only a call of C can stand for several arguments without saying so.
        while args.len() < fixed {
            args.push(self.unknown(&[], *call));
        }
        if let Some(last) = signature.params().next_back().filter(|_| packs) {
            let rest =
                self.pack(&args[fixed..], nodes.get(fixed..).unwrap_or_default(), last.ty, *call);
            args.truncate(fixed);
            args.push(rest);
        }
        args
    }

    /// The slice that a `...` parameter gets.
    fn pack(&mut self, args: &[Id], nodes: &[Node<'a>], slice: Type<'a>, call: Node<'a>) -> Id {
        if args.is_empty() {
            return self.zero(slice, call);
        }
        let element = self.known(shape(slice).element());
        let values: Ids =
            args.iter().zip(nodes).map(|(&arg, &node)| self.convert(arg, element, node)).collect();
        self.assemble(&[], &values, slice, call)
    }

    fn builtin(&mut self, call: CallExpr<'a>, builtin: Builtin, timing: Timing) -> Id {
        let node = *call;
        let has_result = timing == Timing::Now && node.category() != Some(Category::Void);
        let ty = if has_result { self.type_of(node) } else { self.types.void };
        let args = match builtin {
            Builtin::New => {
                let initial = call.args().next().filter(|arg| arg.is_value());
                let base = self.known(ty.pointee());
                let value = initial.map(|initial| self.value_as(initial, base));
                return self.allocate(base, value, true, node);
            }
            Builtin::Make => {
                let sizes: Ids = call.args().skip(1).map(|size| self.value(size)).collect();
                let sizes = self.list(&sizes);
                return self.emit(Code::Make { sizes }, ty, node);
            }
            // These do not evaluate their operands.
            Builtin::Sizeof | Builtin::Alignof | Builtin::Offsetof => Ids::new(),
            _ => self.builtin_arguments(call, builtin),
        };
        if let (Builtin::Panic, Timing::Now, &[value]) = (builtin, timing, &args[..]) {
            self.terminate(Code::Panic { value }, &[], node);
            return self.unknown(&[], node);
        }
        let args = self.list(&args);
        self.emit(Code::Builtin { builtin, args, timing }, ty, node)
    }

    fn builtin_arguments(&mut self, call: CallExpr<'a>, builtin: Builtin) -> Ids {
        let (mut args, nodes) = self.plain_arguments(call);
        let Some(first) = args.first().map(|&first| self.ty(first)) else { return args };
        match (builtin, &mut args[..]) {
            (Builtin::Append, [slice, rest @ ..]) if call.operator().is_none() => {
                let ty = self.known(shape(first).element()).slice_of();
                args = Ids::from_slice(&[*slice, self.pack(rest, &nodes[1..], ty, *call)]);
            }
            (Builtin::Append, [_, rest]) if nodes[1].is_nil() => {
                *rest = self.convert(*rest, first, nodes[1])
            }
            (Builtin::Delete, [_, key]) if let TypeKind::Map(ty, _) = shape(first).kind() => {
                *key = self.convert(*key, ty, nodes[1])
            }
            (Builtin::Panic, [value]) => {
                *value = self.convert(*value, self.pass.types().any(), nodes[0])
            }
            (Builtin::Add, [pointer, _]) => {
                *pointer =
                    self.convert(*pointer, self.pass.types().basic(Basic::UnsafePointer), nodes[0]);
            }
            _ => {}
        }
        args.into_iter().map(|arg| self.settled(arg)).collect()
    }
}
