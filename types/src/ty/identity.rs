//! Type identity.

use gosift_syntax::internal::with_stack;
use rustc_hash::FxHashSet;

use super::{Cx, Flags, Ty, TyKind};

impl Cx<'_> {
    #[inline]
    pub(crate) fn identical(&self, a: Ty, b: Ty) -> bool {
        if a == b {
            return true;
        }
        let (a, b) = (self.store.types.canonical(a), self.store.types.canonical(b));
        a == b
            || ((self.has(a, Flags::EMBEDDING) || self.has(b, Flags::EMBEDDING))
                && self.same_structure(a, b, true))
    }

    /// Identity as conversions see it.
    pub(crate) fn identical_ignoring_tags(&self, a: Ty, b: Ty) -> bool {
        self.same_structure(self.store.types.canonical(a), self.store.types.canonical(b), false)
    }

    fn same_structure(&self, a: Ty, b: Ty, tags: bool) -> bool {
        Comparison { cx: self, tags, assumed: FxHashSet::default() }.same(a, b)
    }

    /// Whether two types have the same constructor and `same` accepts each pair of their parts.
    /// Interfaces are compared by their type sets.
    pub(super) fn same_shape(
        &self,
        a: Ty,
        b: Ty,
        tags: bool,
        mut same: impl FnMut(Ty, Ty) -> bool,
    ) -> bool {
        use TyKind::*;
        match (self.kind(a), self.kind(b)) {
            (Basic(x) | BasicAlias(x), Basic(y) | BasicAlias(y)) => x == y,
            (Named(x), Named(y)) => x.site == y.site && same(x.args, y.args),
            (Pointer(x), Pointer(y)) | (Slice(x), Slice(y)) => same(*x, *y),
            (Array(n, x), Array(m, y)) => n == m && same(*x, *y),
            (Chan(d, x), Chan(e, y)) => d == e && same(*x, *y),
            (Map(k, x), Map(l, y)) => same(*k, *l) && same(*x, *y),
            (Tuple(x), Tuple(y)) => {
                x.len() == y.len() && x.iter().zip(y).all(|(x, y)| same(*x, *y))
            }
            (Func(x), Func(y)) => {
                x.variadic == y.variadic
                    && x.type_params == y.type_params
                    && same(x.params, y.params)
                    && same(x.results, y.results)
            }
            (Struct(x), Struct(y)) => {
                x.len() == y.len()
                    && x.iter().zip(y).all(|(x, y)| {
                        x.id == y.id
                            && x.embedded == y.embedded
                            && (!tags || x.tag == y.tag)
                            && same(x.ty, y.ty)
                    })
            }
            (Interface(_), Interface(_)) => {
                let (x, y) = (self.type_set(a), self.type_set(b));
                x.methods.len() == y.methods.len()
                    && self.same_terms(x, y)
                    && x.methods
                        .iter()
                        .all(|x| y.method(x.id).is_some_and(|y| same(x.signature, y.signature)))
            }
            _ => false,
        }
    }
}

struct Comparison<'a> {
    cx: &'a Cx<'a>,
    tags: bool,
    /// Pairs met before: either they are being compared, or they were found the same.
    assumed: FxHashSet<(Ty, Ty)>,
}

impl Comparison<'_> {
    fn same(&mut self, a: Ty, b: Ty) -> bool {
        let cx = self.cx;
        let (a, b) = (cx.unalias(a), cx.unalias(b));
        if a == b {
            return true;
        }
        if a.is_atom() && b.is_atom() {
            return cx.identical(a, b);
        }
        !self.assumed.insert((a, b))
            || with_stack(|| cx.same_shape(a, b, self.tags, |a, b| self.same(a, b)))
    }
}
