//! What can be done with the values of a type.

use gosift_syntax::internal::with_stack;

use super::{Basic, Class, Cx, Flags, Ty, TyKind};

impl Cx<'_> {
    /// Whether the underlying type is an interface. A type parameter is not one.
    #[inline]
    pub(crate) fn is_interface(&self, ty: Ty) -> bool {
        matches!(self.under_kind(ty), TyKind::Interface(_))
    }

    /// Whether the type is predeclared, defined or a type parameter, rather than a literal.
    pub(crate) fn has_name(&self, ty: Ty) -> bool {
        matches!(
            self.kind(self.unalias(ty)),
            TyKind::Basic(_) | TyKind::BasicAlias(_) | TyKind::Named(_) | TyKind::Param(_)
        )
    }

    /// Whether it is a generic type or function that lacks its type arguments.
    pub(crate) fn is_generic(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            TyKind::Named(named) | TyKind::Alias(named, _) => {
                named.is_generic && named.args == Ty::EMPTY
            }
            TyKind::Func(signature) => signature.type_params != Ty::EMPTY,
            _ => false,
        }
    }

    pub(crate) fn has_nil(&self, ty: Ty) -> bool {
        use TyKind::*;
        self.each_term(ty, |ty| {
            let under = self.under(ty);
            under == Ty::UNSAFE_POINTER
                || matches!(
                    self.kind(under),
                    Pointer(_) | Slice(_) | Map(..) | Chan(..) | Func(_) | Interface(_)
                )
        })
    }

    pub(crate) fn is_slice_of(&self, ty: Ty, basic: Basic) -> bool {
        matches!(self.under_kind(ty), TyKind::Slice(element) if self.basic(*element) == Some(basic))
    }

    pub(crate) fn is_string_or_bytes(&self, ty: Ty) -> bool {
        self.is(ty, Class::STRING)
            || matches!(self.under_kind(ty), TyKind::Slice(element) if self.identical(*element, Ty::BYTE))
    }

    /// Whether an error elsewhere, or C, hides part of what the type is.
    pub(crate) fn is_incomplete(&self, mut ty: Ty) -> bool {
        for _ in 0..4 {
            match self.under_kind(ty) {
                _ if self.has(ty, Flags::INVALID) => return true,
                TyKind::Struct(_) => return false,
                TyKind::Param(_) | TyKind::Interface(_) => return self.type_set(ty).incomplete,
                _ if self.has(self.under(ty), Flags::INVALID) => return true,
                TyKind::Pointer(part) | TyKind::Slice(part) => ty = *part,
                _ => return false,
            }
        }
        false
    }

    /// Whether `==` is defined on the type, even if it may panic.
    pub(crate) fn is_comparable(&self, ty: Ty) -> bool {
        self.comparable(ty, false)
    }

    /// Whether `==` is defined on the type and never panics.
    pub(crate) fn is_strictly_comparable(&self, ty: Ty) -> bool {
        self.comparable(ty, true)
    }

    fn comparable(&self, ty: Ty, strict: bool) -> bool {
        let under = self.under(ty);
        let all_parts = |check: &dyn Fn() -> bool| {
            self.comparable.get((under, strict)).unwrap_or_else(|| {
                // A type that contains itself is reported at its declaration.
                self.comparable.set((under, strict), true);
                self.comparable.set((under, strict), with_stack(check))
            })
        };
        match self.kind(under) {
            TyKind::Basic(_) | TyKind::BasicAlias(_) => under != Ty::UNTYPED_NIL,
            TyKind::Invalid | TyKind::Pointer(_) | TyKind::Chan(..) | TyKind::Infer(_) => true,
            TyKind::Array(_, element) => all_parts(&|| self.comparable(*element, strict)),
            TyKind::Struct(fields) => {
                all_parts(&|| fields.iter().all(|field| self.comparable(field.ty, strict)))
            }
            TyKind::Interface(_) if !strict => true,
            TyKind::Interface(_) | TyKind::Param(_) => all_parts(&|| {
                let set = self.type_set(ty);
                match &set.terms {
                    Some(terms) => {
                        !terms.is_empty() && terms.iter().all(|term| self.comparable(term.ty, true))
                    }
                    None => set.comparable || set.incomplete,
                }
            }),
            _ => false,
        }
    }
}
