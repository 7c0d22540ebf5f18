//! Types, and the questions that apply to any of them.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Cx, Interface, Named, Object, Package, Signature, Struct, Term, TypeKind};
use crate::ty::{self, Basic, ChanDir, Layout, Lookup, Member, MemberName, Qualify, Ty, TyKind};
use crate::unit::Obj;

/// A Go type. `==` is Go's type identity.
///
/// It prints as in the package being analysed, with other packages' types qualified by name;
/// `{:#}` qualifies all by import path.
#[derive(Clone, Copy)]
pub struct Type<'a> {
    pub(super) cx: Cx<'a>,
    pub(super) ty: Ty,
}

/// Makes types that need not occur in the code. [`Package::types`] gives one.
#[derive(Clone, Copy)]
pub struct Predeclared<'a>(Cx<'a>);

impl<'a> Package<'a> {
    /// A source of predeclared and constructed types.
    pub fn types(self) -> Predeclared<'a> {
        Predeclared(self.cx)
    }
}

impl<'a> Predeclared<'a> {
    /// A basic type.
    pub fn basic(self, basic: Basic) -> Type<'a> {
        Type::new(self.0, Ty::basic(basic))
    }

    /// `error`.
    pub fn error(self) -> Type<'a> {
        Type::new(self.0, Ty::ERROR)
    }

    /// `any`.
    pub fn any(self) -> Type<'a> {
        Type::new(self.0, Ty::ANY)
    }

    /// The type that stands for an error or for C.
    pub fn unknown(self) -> Type<'a> {
        Type::new(self.0, Ty::INVALID)
    }

    /// A tuple, as a call with several results has.
    pub fn tuple(self, parts: &[Type<'a>]) -> Type<'a> {
        Type::new(self.0, self.0.tuple(&Vec::from_iter(parts.iter().map(|part| part.ty))))
    }

    /// A function type. The last parameter of a variadic one is a slice.
    pub fn function(
        self,
        params: &[Type<'a>],
        results: &[Type<'a>],
        is_variadic: bool,
    ) -> Type<'a> {
        Type::new(
            self.0,
            self.0.intern(TyKind::Func(ty::Signature::plain(
                self.tuple(params).ty,
                self.tuple(results).ty,
                is_variadic,
            ))),
        )
    }
}

impl<'a> Type<'a> {
    pub(super) fn new(cx: Cx<'a>, ty: Ty) -> Self {
        Self { cx, ty }
    }

    pub(super) fn list(
        cx: Cx<'a>,
        tuple: Ty,
    ) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        cx.list(tuple).iter().map(move |&ty| Self { cx, ty })
    }

    pub(super) fn with(self, ty: Ty) -> Self {
        Self { ty, ..self }
    }

    /// The underlying type. That of a type parameter is the type parameter.
    pub fn underlying(self) -> Self {
        self.with(self.cx.under(self.ty))
    }

    /// The type that an alias stands for; any other type itself.
    pub fn unaliased(self) -> Self {
        self.with(self.cx.unalias(self.ty))
    }

    /// The underlying type that all types of a type parameter share; for others, their own.
    pub fn core(self) -> Option<Self> {
        Some(self.with(self.cx.core(self.ty)?))
    }

    /// The default type of an untyped value; any other type itself.
    pub fn defaulted(self) -> Self {
        self.with(self.ty.defaulted())
    }

    /// `*T`.
    pub fn pointer_to(self) -> Self {
        self.with(self.cx.pointer_to(self.ty))
    }

    /// `[]T`.
    pub fn slice_of(self) -> Self {
        self.with(self.cx.intern(TyKind::Slice(self.ty)))
    }

    /// `[length]T`.
    pub fn array_of(self, length: u64) -> Self {
        self.with(self.cx.intern(TyKind::Array(length, self.ty)))
    }

    /// `map[T]element`.
    pub fn map_to(self, element: Self) -> Self {
        self.with(self.cx.intern(TyKind::Map(self.ty, element.ty)))
    }

    /// A channel of `T`.
    pub fn chan_of(self, direction: ChanDir) -> Self {
        self.with(self.cx.intern(TyKind::Chan(direction, self.ty)))
    }

    /// What it points to, if its underlying type is a pointer.
    pub fn pointee(self) -> Option<Self> {
        Some(self.with(self.cx.pointee(self.ty)?))
    }

    /// `T` for an unnamed `*T`; any other type itself.
    pub fn without_pointer(self) -> Self {
        if let TypeKind::Pointer(base) = self.kind() { base } else { self }
    }

    /// The element type, if the underlying type is a slice, array, map or channel.
    pub fn element(self) -> Option<Self> {
        match self.cx.under_kind(self.ty) {
            TyKind::Slice(element)
            | TyKind::Array(_, element)
            | TyKind::Map(_, element)
            | TyKind::Chan(_, element) => Some(self.with(*element)),
            _ => None,
        }
    }

    /// The underlying type, if that is basic.
    pub fn as_basic(self) -> Option<Basic> {
        self.cx.basic(self.ty)
    }

    /// The underlying type, if that is a struct.
    pub fn as_struct(self) -> Option<Struct<'a>> {
        if let TypeKind::Struct(fields) = self.underlying().kind() { Some(fields) } else { None }
    }

    /// The underlying type, if that is a function.
    pub fn as_signature(self) -> Option<Signature<'a>> {
        if let TypeKind::Func(signature) = self.underlying().kind() {
            Some(signature)
        } else {
            None
        }
    }

    /// The underlying type, if that is an interface. A type parameter is not one.
    pub fn as_interface(self) -> Option<Interface<'a>> {
        if let TypeKind::Interface(interface) = self.underlying().kind() {
            Some(interface)
        } else {
            None
        }
    }

    /// The defined type that this is, through any alias.
    pub fn as_named(self) -> Option<Named<'a>> {
        if let TypeKind::Named(named) = self.kind() { Some(named) } else { None }
    }

    /// The alias that the type is spelled with; `any`, `byte` and `rune` are such.
    pub fn alias(self) -> Option<Object<'a>> {
        match self.cx.kind(self.ty) {
            TyKind::BasicAlias(_) => Some(Object::global(self.cx, Obj::Type(self.ty))),
            TyKind::Alias(named, _) => self.declared_name(named),
            _ => None,
        }
    }

    /// Whether it is the defined type `path.name`, or an instance or alias of it.
    pub fn is_named(self, path: &str, name: &str) -> bool {
        let cx = self.cx;
        cx.named(self.ty).is_some_and(|named| {
            named.site.ordinal == 0
                && cx.text(named.name) == name
                && named.site.unit.package(cx.store).path(cx.store) == path
        })
    }

    /// Whether it is the predeclared `error`.
    pub fn is_error(self) -> bool {
        self.cx.unalias(self.ty) == Ty::ERROR
    }

    /// Whether it is a type parameter.
    pub fn is_type_param(self) -> bool {
        self.cx.is_param(self.ty)
    }

    /// Whether it is spelled with a type parameter anywhere.
    pub fn mentions_type_params(self) -> bool {
        self.cx.has(self.ty, ty::Flags::PARAM)
    }

    /// Whether an error or C hides part of it. Draw no conclusions from such a type.
    pub fn is_incomplete(self) -> bool {
        self.cx.is_incomplete(self.ty)
    }

    /// Whether `==` is defined on its values.
    pub fn is_comparable(self) -> bool {
        self.cx.is_comparable(self.ty)
    }

    /// Whether `nil` is one of its values.
    pub fn has_nil(self) -> bool {
        self.cx.has_nil(self.ty)
    }

    /// Whether its values can be assigned to variables of type `to`.
    pub fn is_assignable_to(self, to: Self) -> bool {
        self.cx.assignable(self.ty, to.ty)
    }

    /// Whether its values can be converted to `to`.
    pub fn is_convertible_to(self, to: Self) -> bool {
        self.cx.convertible_since(self.ty, to.ty).is_some()
    }

    /// Whether it is in the type set of `interface`.
    pub fn implements(self, interface: Self) -> bool {
        self.cx.implements(self.ty, interface.ty).is_ok()
    }

    /// The types that a type parameter or interface is restricted to; `None` if it is not.
    /// Any other type is its own only term.
    pub fn terms(self) -> Option<Vec<Term<'a>>> {
        let terms = self.cx.type_set(self.ty).terms.as_ref()?;
        Some(terms.iter().map(|term| Term { tilde: term.tilde, ty: self.with(term.ty) }).collect())
    }

    /// The field or method that `x.name` selects in the package being analysed, for an
    /// addressable `x`.
    pub fn member(self, name: &str) -> Option<Object<'a>> {
        let Lookup::Found(found) = self.cx.lookup(self.ty, self.member_name(name)) else {
            return None;
        };
        Some(Object::global(self.cx, Obj::Member(found.member)))
    }

    /// The method `name` of its method set, as the package being analysed can name it.
    pub fn method(self, name: &str) -> Option<Object<'a>> {
        self.method_by_id(self.member_name(name))
    }

    /// The method of its method set that has the name of `other`, even an unexported one.
    pub fn method_like(self, other: Object<'a>) -> Option<Object<'a>> {
        let package = other.package().map_or(self.cx.package, |package| package.id);
        self.method_by_id(MemberName::new(self.member_name(other.name()).name, package))
    }

    /// Its method set, promoted methods included, sorted by name.
    pub fn method_set(self) -> Vec<Object<'a>> {
        let cx = self.cx;
        let mut names = cx.member_names(self.ty);
        names.sort_by_key(|id| (cx.text(id.name), id.package().path(cx.store)));
        names.dedup();
        names.into_iter().filter_map(|id| self.method_by_id(id)).collect()
    }

    fn member_name(self, name: &str) -> MemberName {
        MemberName::new(self.cx.store.names.intern(name.as_bytes()), self.cx.package)
    }

    fn method_by_id(self, id: MemberName) -> Option<Object<'a>> {
        let Lookup::Found(found) = self.cx.lookup(self.ty, id) else { return None };
        let in_set = !matches!(found.member, Member::Field(..)) && !self.cx.needs_address(&found);
        in_set.then(|| Object::global(self.cx, Obj::Member(found.member)))
    }

    /// Its size in bytes on the target machine, unless that depends on a type parameter or C.
    pub fn size(self) -> Option<u64> {
        if let Layout::Fixed { size, .. } = self.cx.layout(self.ty) { Some(size) } else { None }
    }

    /// Its alignment in bytes on the target machine, where it has a [`size`](Self::size).
    pub fn align(self) -> Option<u64> {
        if let Layout::Fixed { align, .. } = self.cx.layout(self.ty) { Some(align) } else { None }
    }
}

impl PartialEq for Type<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cx.identical(self.ty, other.ty)
    }
}

impl Eq for Type<'_> {}

impl Hash for Type<'_> {
    /// Interface literals can be identical without being spelled alike, so types that hold one
    /// all hash the same.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let canonical = self.cx.store.types.canonical(self.ty);
        (!self.cx.has(canonical, ty::Flags::INTERFACE)).then_some(canonical).hash(state);
    }
}

impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.cx.print(self.ty, if f.alternate() { Qualify::ByPath } else { Qualify::ByName }),
        )
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
