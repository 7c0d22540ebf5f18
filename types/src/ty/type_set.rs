//! The type sets of interfaces and type parameters.

use gosift_syntax::internal::with_stack;

use super::{ChanDir, Class, Cx, MemberName, Method, Term, Ty, TyKind};

#[derive(Default)]
pub(crate) struct TypeSet {
    /// Own and embedded, sorted by name.
    pub(crate) methods: Vec<Method>,
    /// `None` stands for all types.
    pub(crate) terms: Option<Vec<Term>>,
    /// Only the comparable ones of all types; with terms, those have been filtered instead.
    pub(crate) comparable: bool,
    /// An element is invalid, so nothing may be concluded from what the set lacks.
    pub(crate) incomplete: bool,
}

static INCOMPLETE: TypeSet =
    TypeSet { methods: Vec::new(), terms: None, comparable: false, incomplete: true };

impl TypeSet {
    pub(crate) fn method(&self, id: MemberName) -> Option<&Method> {
        self.methods.iter().find(|method| method.id == id)
    }

    /// Whether methods alone describe it, so that it can be the type of a value.
    pub(crate) fn is_basic(&self) -> bool {
        self.terms.is_none() && !self.comparable
    }

    pub(crate) fn is_all(&self) -> bool {
        self.is_basic() && self.methods.is_empty()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.terms.as_ref().is_some_and(Vec::is_empty)
    }
}

impl Cx<'_> {
    /// The type set of an interface or type parameter, or of any type used as a constraint.
    pub(crate) fn type_set(&self, ty: Ty) -> &TypeSet {
        if let Some(set) = self.type_sets.get(&ty) {
            return set;
        }
        let identity = self.named(ty).map_or(ty, |named| {
            self.intern(TyKind::Named(super::Named { args: Ty::EMPTY, ..*named }))
        });
        if self.open_interfaces.borrow().contains(&identity) {
            // It embeds itself, which its declaration reports.
            return &INCOMPLETE;
        }
        self.open_interfaces.borrow_mut().push(identity);
        let mut set = with_stack(|| self.collect_type_set(ty));
        self.open_interfaces.borrow_mut().pop();
        if let Some(terms) = set.terms.as_mut().filter(|_| set.comparable) {
            // A term may hold the very type parameter that it constrains.
            self.open_interfaces.borrow_mut().push(identity);
            terms.retain(|term| self.is_strictly_comparable(term.ty));
            self.open_interfaces.borrow_mut().pop();
            set.comparable = false;
        }
        self.type_sets.insert(ty, Box::new(set))
    }

    fn collect_type_set(&self, ty: Ty) -> TypeSet {
        let mut set = TypeSet::default();
        match self.under_kind(ty) {
            _ if self.under(ty) == Ty::COMPARABLE_INTERFACE => set.comparable = true,
            TyKind::Invalid => set.incomplete = true,
            TyKind::Param(param) => match self.constraint(*param) {
                constraint if self.is_param(constraint) => set.incomplete = true,
                constraint => self.restrict(&mut set, self.type_set(constraint)),
            },
            TyKind::Interface(interface) => {
                set.methods = interface.methods.to_vec();
                for &embed in &interface.embeds {
                    self.restrict(
                        &mut set,
                        if self.is_param(embed) { &INCOMPLETE } else { self.type_set(embed) },
                    );
                }
                if set.methods.len() > interface.methods.len() {
                    set.methods.sort_by_key(|method| self.text(method.id.name));
                }
            }
            TyKind::Union(terms) => {
                set.terms = Some(Vec::new());
                terms.iter().for_each(|&term| self.widen(&mut set, term));
            }
            _ => set.terms = Some(vec![Term { tilde: false, ty }]),
        }
        set
    }

    fn restrict(&self, set: &mut TypeSet, by: &TypeSet) {
        let own = set.methods.len();
        for method in &by.methods {
            if !set.methods[..own].iter().any(|known| known.id == method.id) {
                set.methods.push(*method);
            }
        }
        set.comparable |= by.comparable;
        set.incomplete |= by.incomplete;
        set.terms = match (set.terms.take(), &by.terms) {
            (Some(own), Some(other)) => {
                let narrower = |a: Term, b: Term| {
                    if self.covers(a, b) { Some(b) } else { self.covers(b, a).then_some(a) }
                };
                Some(
                    own.iter()
                        .flat_map(|&a| other.iter().filter_map(move |&b| narrower(a, b)))
                        .collect(),
                )
            }
            (own, other) => own.or_else(|| other.clone()),
        };
    }

    fn widen(&self, set: &mut TypeSet, term: Term) {
        let own = [term];
        let added = match self.under_kind(term.ty) {
            TyKind::Interface(_) => {
                let inner = self.type_set(term.ty);
                set.incomplete |= inner.incomplete;
                inner.terms.as_deref()
            }
            TyKind::Invalid | TyKind::Param(_) => {
                set.incomplete = true;
                None
            }
            _ => Some(&own[..]),
        };
        let (Some(terms), Some(added)) = (&mut set.terms, added) else {
            set.terms = None;
            return;
        };
        for &term in added {
            if !terms.iter().any(|&known| self.covers(known, term)) {
                terms.retain(|&known| !self.covers(term, known));
                terms.push(term);
            }
        }
    }

    /// Whether every type of `inner` is one of `outer`.
    pub(crate) fn covers(&self, outer: Term, inner: Term) -> bool {
        if outer.tilde {
            self.identical(outer.ty, self.under(inner.ty))
        } else {
            !inner.tilde && self.identical(outer.ty, inner.ty)
        }
    }

    pub(super) fn terms_within(&self, inner: &TypeSet, outer: &TypeSet) -> bool {
        match (&inner.terms, &outer.terms) {
            (_, None) => true,
            (None, Some(_)) => false,
            (Some(inner), Some(outer)) => {
                inner.iter().all(|&term| outer.iter().any(|&outer| self.covers(outer, term)))
            }
        }
    }

    pub(super) fn same_terms(&self, a: &TypeSet, b: &TypeSet) -> bool {
        a.comparable == b.comparable && self.terms_within(a, b) && self.terms_within(b, a)
    }

    /// Whether `test` holds for the type or, if it is a type parameter, for each of its terms.
    /// A type parameter without terms fails.
    #[inline]
    pub(crate) fn each_term(&self, ty: Ty, mut test: impl FnMut(Ty) -> bool) -> bool {
        if !self.is_param(ty) {
            return test(ty);
        }
        self.type_set(ty)
            .terms
            .as_ref()
            .is_some_and(|terms| !terms.is_empty() && terms.iter().all(|term| test(term.ty)))
    }

    /// Whether the underlying type is basic and of `class`. A type parameter is not.
    #[inline]
    pub(crate) fn is(&self, ty: Ty, class: Class) -> bool {
        self.basic(ty).is_some_and(|basic| basic.is(class))
    }

    /// Whether every type that `ty` can stand for is of `class`.
    #[inline]
    pub(crate) fn all(&self, ty: Ty, class: Class) -> bool {
        self.each_term(ty, |ty| self.is(ty, class))
    }

    /// The underlying type that all types of a type parameter share; for other types, their own.
    #[inline]
    pub(crate) fn core(&self, ty: Ty) -> Option<Ty> {
        if self.is_param(ty) {
            self.shared_under(self.type_set(ty).terms.as_deref()?)
        } else {
            Some(self.under(ty))
        }
    }

    /// Channels may differ in direction as long as they do not conflict.
    pub(super) fn shared_under(&self, terms: &[Term]) -> Option<Ty> {
        let mut unders = terms.iter().map(|term| self.under(term.ty));
        let first = unders.next()?;
        unders.try_fold(first, |shared, next| match (self.kind(shared), self.kind(next)) {
            (TyKind::Chan(ChanDir::Both, a), TyKind::Chan(_, b)) if self.identical(*a, *b) => {
                Some(next)
            }
            (TyKind::Chan(_, a), TyKind::Chan(ChanDir::Both, b)) if self.identical(*a, *b) => {
                Some(shared)
            }
            _ => self.identical(shared, next).then_some(shared),
        })
    }

    /// What `part` gives for every type that `ty` can stand for, if it is always the same.
    pub(crate) fn shared_part(
        &self,
        ty: Ty,
        mut part: impl FnMut(&TyKind) -> Option<Ty>,
    ) -> Option<Ty> {
        let mut shared = None;
        let agree = self.each_term(ty, |ty| {
            part(self.under_kind(ty))
                .is_some_and(|part| self.identical(*shared.get_or_insert(part), part))
        });
        shared.filter(|_| agree)
    }
}
