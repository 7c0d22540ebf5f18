//! Implementing an interface, and satisfying a constraint.

use super::{Cx, Lookup, Member, Method, Term, Ty, TyKind};

/// Why a type is not in an interface's type set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unsatisfied {
    MissingMethod(Method),
    /// It has the method with this other signature.
    WrongSignature(Method, Ty),
    PointerReceiver(Method),
    Ambiguous(Method),
    Field(Method),
    NotComparable,
    /// Comparing it may panic, which `comparable` tolerates from Go 1.20.
    NotStrictlyComparable,
    NotATerm,
    /// It would be a term if that term had a `~`.
    NeedsTilde(Ty),
}

impl Cx<'_> {
    pub(crate) fn implements(&self, ty: Ty, interface: Ty) -> Result<(), Unsatisfied> {
        if self.under(interface) == Ty::EMPTY_INTERFACE
            || self.satisfied.get((ty, interface)).is_some()
        {
            return Ok(());
        }
        self.in_type_set(ty, interface, false)?;
        self.satisfied.set((ty, interface), ());
        Ok(())
    }

    pub(crate) fn satisfies(&self, ty: Ty, constraint: Ty) -> Result<(), Unsatisfied> {
        if self.under(constraint) == Ty::EMPTY_INTERFACE {
            return Ok(());
        }
        self.in_type_set(ty, constraint, true)
    }

    fn in_type_set(&self, ty: Ty, interface: Ty, as_constraint: bool) -> Result<(), Unsatisfied> {
        if self.is_param(interface) {
            // Reported where it was declared as a constraint.
            return Ok(());
        }
        let wanted = self.type_set(interface);
        let own = matches!(self.under_kind(ty), TyKind::Interface(_) | TyKind::Param(_))
            .then(|| self.type_set(ty));
        if self.under(ty) == Ty::INVALID || own.is_some_and(|own| own.is_empty() || own.incomplete)
        {
            return Ok(());
        }
        self.has_methods(ty, &wanted.methods, |have, want| self.identical(have, want))?;
        match (&wanted.terms, own) {
            (Some(_), Some(own)) if !self.terms_within(own, wanted) => {
                return Err(Unsatisfied::NotATerm);
            }
            (Some(terms), None)
                if !terms.iter().any(|&term| self.covers(term, Term { tilde: false, ty })) =>
            {
                let near = terms.iter().find(|term| self.identical(term.ty, self.under(ty)));
                return Err(
                    near.map_or(Unsatisfied::NotATerm, |term| Unsatisfied::NeedsTilde(term.ty))
                );
            }
            _ => {}
        }
        if !wanted.comparable || self.is_strictly_comparable(ty) {
            Ok(())
        } else if !as_constraint || !self.is_comparable(ty) {
            Err(Unsatisfied::NotComparable)
        } else if self.dialect.language < 20 {
            Err(Unsatisfied::NotStrictlyComparable)
        } else {
            Ok(())
        }
    }

    /// Whether the method set of `ty` has each of `methods`, with a signature that `fits`.
    pub(crate) fn has_methods(
        &self,
        ty: Ty,
        methods: &[Method],
        mut fits: impl FnMut(Ty, Ty) -> bool,
    ) -> Result<(), Unsatisfied> {
        for &wanted in methods {
            let found = match self.lookup(ty, wanted.id) {
                Lookup::Found(found) => found,
                Lookup::Unknown => continue,
                Lookup::Ambiguous => return Err(Unsatisfied::Ambiguous(wanted)),
                Lookup::Missing => return Err(Unsatisfied::MissingMethod(wanted)),
            };
            if let Member::Field(..) = found.member {
                return Err(Unsatisfied::Field(wanted));
            }
            if self.needs_address(&found) {
                return Err(Unsatisfied::PointerReceiver(wanted));
            }
            let have = self.member_type(found.member);
            if !fits(have, wanted.signature)
                && !self.is_incomplete(have)
                && !self.is_incomplete(wanted.signature)
            {
                return Err(Unsatisfied::WrongSignature(wanted, have));
            }
        }
        Ok(())
    }

    /// Whether a value of type `interface` could have the dynamic type `ty`.
    pub(crate) fn may_hold(&self, interface: Ty, ty: Ty) -> Result<(), Unsatisfied> {
        if self.is_interface(ty) || self.is_param(ty) {
            Ok(())
        } else {
            self.implements(ty, interface)
        }
    }
}
