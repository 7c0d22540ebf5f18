//! Assignability and convertibility between types. Constants have further rules of their own.

use super::{Basic, ChanDir, Class, Cx, Ty, TyKind};

impl Cx<'_> {
    /// Whether a value of type `from` can be assigned to a variable of type `to`.
    #[inline]
    pub(crate) fn assignable(&self, from: Ty, to: Ty) -> bool {
        from == to || self.assignable_otherwise(from, to)
    }

    fn assignable_otherwise(&self, from: Ty, to: Ty) -> bool {
        if from.is_untyped() {
            return self.accepts_untyped(from, to);
        }
        let to_under = self.under(to);
        if matches!(self.kind(to_under), TyKind::Interface(_)) {
            return self.identical(from, to) || self.implements(from, to).is_ok();
        }
        if self.identical(from, to) {
            return true;
        }
        let (from_named, to_named) = (self.has_name(from), self.has_name(to));
        if from_named && to_named {
            return false;
        }
        match (self.under_kind(from), self.kind(to_under)) {
            (_, TyKind::Param(_)) => self.each_term(to, |to| self.assignable(from, to)),
            (TyKind::Param(_), _) => self.each_term(from, |from| self.assignable(from, to)),
            (TyKind::Chan(ChanDir::Both, a), TyKind::Chan(_, b)) => self.identical(*a, *b),
            _ => self.identical(self.under(from), to_under),
        }
    }

    /// Whether `to` takes untyped values of this kind, leaving aside whether they fit.
    pub(crate) fn accepts_untyped(&self, untyped: Ty, to: Ty) -> bool {
        match untyped {
            Ty::UNTYPED_NIL => self.has_nil(to),
            _ if self.is_interface(to) => self.type_set(to).is_all(),
            Ty::UNTYPED_BOOL => self.all(to, Class::BOOLEAN),
            Ty::UNTYPED_STRING => self.all(to, Class::STRING),
            _ => self.all(to, Class::NUMERIC),
        }
    }

    /// The first language version in which a value of type `from` converts to `to`.
    pub(crate) fn convertible_since(&self, from: Ty, to: Ty) -> Option<u16> {
        if self.assignable(from, to) {
            return Some(0);
        }
        if self.is_param(from) || self.is_param(to) {
            let mut since = 0;
            let mut converts = |from, to| {
                self.convertible_since(from, to).map(|version| since = since.max(version)).is_some()
            };
            return self
                .each_term(from, |from| self.each_term(to, |to| converts(from, to)))
                .then_some(since);
        }
        let (from_under, to_under) = (self.under(from), self.under(to));
        if self.identical_ignoring_tags(from_under, to_under) {
            return Some(0);
        }
        if let (TyKind::Pointer(a), TyKind::Pointer(b)) =
            (self.kind(self.unalias(from)), self.kind(self.unalias(to)))
            && self.identical_ignoring_tags(self.under(*a), self.under(*b))
        {
            return Some(0);
        }
        let both = |class| self.is(from, class) && self.is(to, class);
        let is_text = |ty| self.is_slice_of(ty, Basic::Uint8) || self.is_slice_of(ty, Basic::Int32);
        let is_address = |ty| ty == Ty::UINTPTR || self.pointee(ty).is_some();
        if both(Class::REAL)
            || both(Class::COMPLEX)
            || (self.is(to, Class::STRING) && (self.is(from, Class::INTEGER) || is_text(from)))
            || (self.is(from, Class::STRING) && is_text(to))
            || (from_under == Ty::UNSAFE_POINTER && is_address(to_under))
            || (to_under == Ty::UNSAFE_POINTER && is_address(from_under))
        {
            return Some(0);
        }
        let TyKind::Slice(element) = *self.kind(from_under) else { return None };
        let (array, since) = self.pointee(to).map_or((to, 20), |array| (array, 17));
        matches!(self.under_kind(array), TyKind::Array(_, own) if self.identical(*own, element))
            .then_some(since)
    }
}
