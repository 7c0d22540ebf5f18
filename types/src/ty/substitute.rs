//! Replacing type parameters by type arguments.

use gosift_syntax::internal::with_stack;
use rustc_hash::FxHashMap;

use super::{Cx, Flags, Named, Signature, Ty, TyKind};

impl Cx<'_> {
    /// Replaces each of `params` by the argument in its place; those without one stay.
    pub(crate) fn substitute(&self, ty: Ty, params: &[Ty], args: &[Ty]) -> Ty {
        if args.is_empty() || params == args {
            return ty;
        }
        Substitution { cx: self, params, args, done: FxHashMap::default() }.apply(ty)
    }

    /// A generic type or alias with its arguments.
    pub(crate) fn instantiate_type(&self, generic: Ty, args: &[Ty]) -> Ty {
        match *self.kind(generic) {
            TyKind::Named(named) => {
                self.intern(TyKind::Named(Named { args: self.tuple(args), ..named }))
            }
            TyKind::Alias(named, target) => {
                let target = self.substitute(target, self.list(self.def(named.site).params), args);
                self.intern(TyKind::Alias(Named { args: self.tuple(args), ..named }, target))
            }
            _ => Ty::INVALID,
        }
    }

    /// The signature of a generic function with its arguments.
    pub(crate) fn instantiate_signature(&self, generic: &Signature, args: &[Ty]) -> Ty {
        let type_params = self.list(generic.type_params);
        let [params, results] =
            [generic.params, generic.results].map(|ty| self.substitute(ty, type_params, args));
        let names = generic.names.clone();
        self.intern(TyKind::Func(Signature {
            names,
            ..Signature::plain(params, results, generic.variadic)
        }))
    }

    /// Calls `visit` once with each distinct type in the spelling of `ty` that has `flags`.
    pub(crate) fn walk(&self, ty: Ty, flags: Flags, mut visit: impl FnMut(Ty)) {
        if !self.has(ty, flags) {
            return;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if self.has(ty, flags) && seen.insert(ty) {
                visit(ty);
                self.kind(ty).for_each_part(|part| pending.push(part));
            }
        }
    }
}

struct Substitution<'a> {
    cx: &'a Cx<'a>,
    params: &'a [Ty],
    args: &'a [Ty],
    /// A deep type may share its parts so much that, as a tree, it has exponential size.
    done: FxHashMap<Ty, Ty>,
}

impl Substitution<'_> {
    fn apply(&mut self, ty: Ty) -> Ty {
        let cx = self.cx;
        if !cx.has(ty, Flags::VARIABLE) {
            return ty;
        }
        match cx.kind(ty) {
            TyKind::Param(_) | TyKind::Infer(_) => {
                let place = self.params.iter().position(|&param| param == ty);
                place.and_then(|place| self.args.get(place)).copied().unwrap_or(ty)
            }
            kind if cx.store.types.depth(ty) < 5 => {
                cx.intern(kind.map_parts(|part| self.apply(part)))
            }
            _ if let Some(&done) = self.done.get(&ty) => done,
            kind => {
                let result = with_stack(|| cx.intern(kind.map_parts(|part| self.apply(part))));
                self.done.insert(ty, result);
                result
            }
        }
    }
}
