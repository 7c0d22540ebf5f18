//! Type unification, by the rules of the spec's appendix.
//!
//! The type parameters being solved for are first replaced by [`TyKind::Infer`] variables, so
//! that a recursive call does not confuse them with the caller's own.

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use gosift_syntax::internal::with_stack;

use super::{ChanDir, Cx, Flags, Ty, TyKind};

/// Constraints can make unification unfold without end; real code stays far below these.
const MAX_DEPTH: u32 = 1000;
const MAX_STEPS: u32 = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Matching {
    Exact,
    /// Loose at the top, exact in the elements.
    Assign,
    Loose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Variable(u32);

#[derive(Clone, Copy, Debug)]
struct Solution(Option<Ty>);

impl UnifyKey for Variable {
    type Value = Solution;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "Variable"
    }
}

impl UnifyValue for Solution {
    type Error = NoError;

    /// A later solution replaces an earlier one; `unify` has decided that it should.
    fn unify_values(old: &Self, new: &Self) -> Result<Self, NoError> {
        Ok(Self(new.0.or(old.0)))
    }
}

pub(crate) struct Unifier<'a> {
    cx: &'a Cx<'a>,
    table: InPlaceUnificationTable<Variable>,
    depth: u32,
    steps: u32,
}

impl<'a> Unifier<'a> {
    pub(crate) fn new(cx: &'a Cx<'a>) -> Self {
        Self { cx, table: InPlaceUnificationTable::new(), depth: 0, steps: 0 }
    }

    pub(crate) fn new_variable(&mut self, solution: Option<Ty>) -> Ty {
        let variable = self.table.new_key(Solution(solution));
        self.cx.intern(TyKind::Infer(variable.0))
    }

    pub(crate) fn solution(&mut self, index: u32) -> Option<Ty> {
        self.table.probe_value(Variable(index)).0
    }

    pub(crate) fn solve(&mut self, index: u32, ty: Ty) {
        self.table.union_value(Variable(index), Solution(Some(ty)));
    }

    /// Solves a variable's equation with its constraint as far as is possible yet.
    pub(crate) fn apply_constraint(&mut self, index: u32, constraint: Ty) -> bool {
        let cx = self.cx;
        if cx.under(constraint) == Ty::EMPTY_INTERFACE {
            return true;
        }
        let set = cx.type_set(constraint);
        let terms = set.terms.as_deref().unwrap_or_default();
        let Some(known) = self.solution(index) else {
            if let [only] = terms
                && !only.tilde
            {
                self.solve(index, only.ty);
            }
            return true;
        };
        let core = if let [only] = terms { Some(only.ty) } else { cx.shared_under(terms) };
        if core.is_some_and(|core| !self.unify(known, core, Matching::Loose)) {
            return false;
        }
        // A type with a variable in it, such as the `*T` of a constraint, has no methods yet.
        cx.has(known, Flags::INFER)
            || cx
                .has_methods(known, &set.methods, |have, want| {
                    self.unify(have, want, Matching::Exact)
                })
                .is_ok()
    }

    pub(crate) fn unify(&mut self, a: Ty, b: Ty, matching: Matching) -> bool {
        self.depth += 1;
        self.steps += 1;
        let unified = self.depth < MAX_DEPTH
            && self.steps < MAX_STEPS
            && with_stack(|| self.unify_here(a, b, matching));
        self.depth -= 1;
        unified
    }

    fn unify_here(&mut self, spelled_a: Ty, spelled_b: Ty, matching: Matching) -> bool {
        let cx = self.cx;
        let (a, b) = (cx.unalias(spelled_a), cx.unalias(spelled_b));
        match (cx.kind(a), cx.kind(b)) {
            _ if a == b => true,
            (&TyKind::Infer(x), &TyKind::Infer(y)) => match (self.solution(x), self.solution(y)) {
                (Some(a), Some(b)) => self.unify(a, b, matching),
                _ => {
                    self.table.union(Variable(x), Variable(y));
                    true
                }
            },
            (&TyKind::Infer(variable), _) => self.bind(variable, spelled_b, matching),
            (_, &TyKind::Infer(variable)) => self.bind(variable, spelled_a, matching),
            (TyKind::Invalid, _) | (_, TyKind::Invalid) => true,
            _ if !cx.has(a, Flags::INFER) && cx.identical(a, b) => true,
            _ if matching == Matching::Exact => self.by_structure(a, b, matching),
            _ => self.loosely(a, b, matching),
        }
    }

    fn bind(&mut self, variable: u32, ty: Ty, matching: Matching) -> bool {
        let cx = self.cx;
        let Some(known) = self.solution(variable) else {
            self.solve(variable, ty);
            return true;
        };
        if !self.unify(known, ty, matching) {
            return false;
        }
        let (known_is_defined, is_defined) = (cx.named(known).is_some(), cx.named(ty).is_some());
        match (cx.is_interface(known), cx.is_interface(ty)) {
            (true, true) if known_is_defined && is_defined => return cx.identical(known, ty),
            (true, true) if cx.type_set(known).methods.len() == cx.type_set(ty).methods.len() => {}
            (false, false) => {}
            _ => return false,
        }
        // Prefer the type to which both can be assigned, whichever came first.
        let is_directed =
            matches!(cx.under_kind(ty), TyKind::Chan(direction, _) if *direction != ChanDir::Both);
        if matching != Matching::Exact && !known_is_defined && (is_defined || is_directed) {
            self.solve(variable, ty);
        }
        true
    }

    fn loosely(&mut self, mut a: Ty, mut b: Ty, matching: Matching) -> bool {
        let cx = self.cx;
        let by_methods = cx.dialect.language >= 21;
        let is_literal =
            |ty| cx.named(ty).is_none() && !cx.is_param(ty) && !(by_methods && cx.is_interface(ty));
        if is_literal(a) && cx.named(b).is_some() {
            b = cx.under(b);
        } else if is_literal(b) && cx.named(a).is_some() {
            a = cx.under(a);
        }
        let (interface, other) = match (cx.is_interface(a), cx.is_interface(b)) {
            _ if a == b => return true,
            (true, true) if by_methods => {
                let (x, y) = (cx.type_set(a), cx.type_set(b));
                if !cx.same_terms(x, y) {
                    return false;
                }
                if x.methods.len() <= y.methods.len() { (a, b) } else { (b, a) }
            }
            (true, false) if by_methods => (a, b),
            (false, true) if by_methods => (b, a),
            _ => return self.by_structure(a, b, matching),
        };
        cx.has_methods(other, &cx.type_set(interface).methods, |have, want| {
            self.unify(have, want, Matching::Exact)
        })
        .is_ok()
    }

    fn by_structure(&mut self, a: Ty, b: Ty, matching: Matching) -> bool {
        let cx = self.cx;
        let elements = if matching == Matching::Loose { Matching::Loose } else { Matching::Exact };
        match (cx.kind(a), cx.kind(b)) {
            (TyKind::Param(_), _) => {
                cx.core(a).is_some_and(|core| self.unify(core, b, Matching::Assign))
            }
            (_, TyKind::Param(_)) => {
                cx.core(b).is_some_and(|core| self.unify(a, core, Matching::Assign))
            }
            (&TyKind::Chan(_, x), &TyKind::Chan(_, y)) if matching != Matching::Exact => {
                self.unify(x, y, elements)
            }
            _ => cx.same_shape(a, b, true, |a, b| self.unify(a, b, elements)),
        }
    }
}
