//! The structure of types.

use super::{Object, Package, Type};
use crate::decl::{self, DeclId};
use crate::ty::{self, Basic, ChanDir, Member, Ty, TyKind};
use crate::unit::{LocalKind, Obj};

/// What a type is, looking through aliases but not through defined types.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TypeKind<'a> {
    /// It has an error, or comes from C.
    Unknown,
    /// A predeclared type that is not an interface, or `unsafe.Pointer`.
    Basic(Basic),
    /// A defined type.
    Named(Named<'a>),
    /// A type parameter.
    Param(TypeParam<'a>),
    /// `*T`
    Pointer(Type<'a>),
    /// `[]T`
    Slice(Type<'a>),
    /// `[N]T`
    Array(u64, Type<'a>),
    /// `map[K]V`
    Map(Type<'a>, Type<'a>),
    /// `chan T`
    Chan(ChanDir, Type<'a>),
    /// A function type.
    Func(Signature<'a>),
    /// A struct type.
    Struct(Struct<'a>),
    /// An interface type.
    Interface(Interface<'a>),
    /// `A | ~B`, in a constraint.
    Union(Vec<Term<'a>>),
    /// The results of a call that has none or several.
    Tuple(Vec<Type<'a>>),
}

/// A term of a union.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Term<'a> {
    /// Whether it stands for all types with this underlying type.
    pub tilde: bool,
    /// The type.
    pub ty: Type<'a>,
}

impl<'a> Type<'a> {
    /// What the type is.
    pub fn kind(self) -> TypeKind<'a> {
        let ty = self.unaliased();
        match self.cx.kind(ty.ty) {
            TyKind::Basic(basic) | TyKind::BasicAlias(basic) => TypeKind::Basic(*basic),
            TyKind::Named(named) => TypeKind::Named(Named(ty, named)),
            TyKind::Param(param) => TypeKind::Param(TypeParam(ty, *param)),
            TyKind::Pointer(base) => TypeKind::Pointer(ty.with(*base)),
            TyKind::Slice(element) => TypeKind::Slice(ty.with(*element)),
            TyKind::Array(length, element) => TypeKind::Array(*length, ty.with(*element)),
            TyKind::Map(key, element) => TypeKind::Map(ty.with(*key), ty.with(*element)),
            TyKind::Chan(direction, element) => TypeKind::Chan(*direction, ty.with(*element)),
            TyKind::Func(signature) => TypeKind::Func(Signature(ty, signature)),
            TyKind::Struct(_) => TypeKind::Struct(Struct(ty)),
            TyKind::Interface(interface) => TypeKind::Interface(Interface(ty, interface)),
            TyKind::Union(terms) => TypeKind::Union(
                terms.iter().map(|term| Term { tilde: term.tilde, ty: ty.with(term.ty) }).collect(),
            ),
            TyKind::Tuple(_) => TypeKind::Tuple(Type::list(self.cx, ty.ty).collect()),
            TyKind::Invalid | TyKind::Alias(..) | TyKind::Infer(_) => TypeKind::Unknown,
        }
    }

    /// The object that declares a defined type or alias.
    pub(super) fn declared_name(self, named: &ty::Named) -> Option<Object<'a>> {
        let cx = self.cx;
        match named.site {
            site if site.unit == DeclId::UNIVERSE => Some(Object::global(cx, Obj::Type(self.ty))),
            site if site.ordinal == 0 => Some(Object::global(cx, Obj::Decl(site.unit))),
            site => self.local_type(site.unit, |kind| matches!(kind, TyKind::Named(own) | TyKind::Alias(own, _) if own.site == site)),
        }
    }

    fn local_type(self, unit: DeclId, is_it: impl Fn(&TyKind) -> bool) -> Option<Object<'a>> {
        let unit = self.cx.unit(unit);
        let (id, _) =
            unit.locals.iter().rev().find(|(_, local)| {
                local.kind == LocalKind::Type && is_it(self.cx.kind(local.ty))
            })?;
        Object::local(self.cx, unit, id)
    }
}

/// A defined type, or an instance of a generic one.
#[derive(Clone, Copy, Debug)]
pub struct Named<'a>(Type<'a>, &'a ty::Named);

impl<'a> Named<'a> {
    /// The declared name, without package or type arguments.
    pub fn name(self) -> &'a str {
        self.0.cx.text(self.1.name)
    }

    /// The package that declares it; `None` for `error` and `comparable`.
    pub fn package(self) -> Option<Package<'a>> {
        (self.1.site.unit != DeclId::UNIVERSE)
            .then(|| Package { cx: self.0.cx, id: self.1.site.unit.package(self.0.cx.store) })
    }

    /// The type name that declares it.
    pub fn object(self) -> Option<Object<'a>> {
        self.0.declared_name(self.1)
    }

    pub(super) fn is_local(self) -> bool {
        self.1.site.unit != DeclId::UNIVERSE && self.1.site.ordinal != 0
    }

    /// The type arguments of an instance.
    pub fn type_args(self) -> impl ExactSizeIterator<Item = Type<'a>> {
        Type::list(self.0.cx, self.1.args)
    }

    /// The type parameters of the declaration.
    pub fn type_params(self) -> impl ExactSizeIterator<Item = Type<'a>> {
        Type::list(
            self.0.cx,
            if self.1.is_generic { self.0.cx.def(self.1.site).params } else { Ty::EMPTY },
        )
    }

    /// The methods declared with it or its pointer as receiver, in source order.
    pub fn methods(self) -> impl Iterator<Item = Object<'a>> {
        let Type { cx, ty } = self.0;
        let declared = cx.method_owner(ty).map_or(&[][..], |owner| decl::methods(cx.db, owner));
        let visible =
            declared.iter().filter(move |(_, method)| method.is_visible(cx.db, cx.tests_of));
        visible.map(move |&(_, method)| Object::global(cx, Obj::Member(Member::Method(method, ty))))
    }
}

/// A type parameter.
#[derive(Clone, Copy, Debug)]
pub struct TypeParam<'a>(Type<'a>, ty::Param);

impl<'a> TypeParam<'a> {
    /// Its name.
    pub fn name(self) -> &'a str {
        self.0.cx.text(self.1.name)
    }

    /// Its constraint, as written.
    pub fn constraint(self) -> Type<'a> {
        self.0.with(self.0.cx.constraint(self.1))
    }

    /// The type name that declares it.
    pub fn object(self) -> Option<Object<'a>> {
        self.0.local_type(self.1.owner.unit, |kind| *kind == TyKind::Param(self.1))
    }
}

/// A function type. A method's receiver is no part of it.
#[derive(Clone, Copy, Debug)]
pub struct Signature<'a>(Type<'a>, &'a ty::Signature);

/// A parameter or result of a [`Signature`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parameter<'a> {
    /// Its name, if it has one.
    pub name: Option<&'a str>,
    /// Its type; a slice for a variadic parameter.
    pub ty: Type<'a>,
}

impl<'a> Signature<'a> {
    /// The signature as a type.
    pub fn ty(self) -> Type<'a> {
        self.0
    }

    /// The parameters.
    pub fn params(
        self,
    ) -> impl ExactSizeIterator<Item = Parameter<'a>> + DoubleEndedIterator + Clone {
        self.list(self.1.params, 0)
    }

    /// The results.
    pub fn results(
        self,
    ) -> impl ExactSizeIterator<Item = Parameter<'a>> + DoubleEndedIterator + Clone {
        self.list(self.1.results, self.0.cx.list(self.1.params).len())
    }

    fn list(
        self,
        tuple: Ty,
        first: usize,
    ) -> impl ExactSizeIterator<Item = Parameter<'a>> + DoubleEndedIterator + Clone {
        let name = move |index: usize| Some(self.0.cx.text((*self.1.names.get(first + index)?)?));
        Type::list(self.0.cx, tuple)
            .enumerate()
            .map(move |(index, ty)| Parameter { name: name(index), ty })
    }

    /// Whether the last parameter is written with `...`.
    pub fn is_variadic(self) -> bool {
        self.1.variadic
    }

    /// The type parameters of a generic function.
    pub fn type_params(self) -> impl ExactSizeIterator<Item = Type<'a>> {
        Type::list(self.0.cx, self.1.type_params)
    }
}

/// A struct type.
#[derive(Clone, Copy, Debug)]
pub struct Struct<'a>(Type<'a>);

impl<'a> Struct<'a> {
    /// The fields, in order.
    pub fn fields(self) -> impl ExactSizeIterator<Item = Object<'a>> + DoubleEndedIterator + Clone {
        let Type { cx, ty } = self.0;
        (0..cx.fields(ty).len() as u32)
            .map(move |index| Object::global(cx, Obj::Member(Member::Field(ty, index))))
    }

    /// The field with this index.
    pub fn field(self, index: usize) -> Option<Object<'a>> {
        let Type { cx, ty } = self.0;
        cx.fields(ty)
            .get(index)
            .map(|_| Object::global(cx, Obj::Member(Member::Field(ty, index as u32))))
    }

    /// The offset in bytes of the field with this index, on the target machine.
    pub fn offset(self, index: usize) -> Option<u64> {
        self.field(index).and_then(|_| self.0.cx.offset(self.0.cx.fields(self.0.ty), index).ok())
    }
}

/// An interface type.
#[derive(Clone, Copy, Debug)]
pub struct Interface<'a>(Type<'a>, &'a ty::Interface);

impl<'a> Interface<'a> {
    /// All methods, embedded ones included, sorted by name.
    pub fn methods(self) -> impl ExactSizeIterator<Item = Object<'a>> + Clone {
        let Type { cx, ty } = self.0;
        (0..cx.type_set(ty).methods.len() as u32)
            .map(move |index| Object::global(cx, Obj::Member(Member::Abstract(ty, index))))
    }

    /// The methods that it lists itself, sorted by name.
    pub fn explicit_methods(self) -> impl Iterator<Item = Object<'a>> {
        let all = self.0.cx.type_set(self.0.ty).methods.iter().zip(self.methods());
        all.filter(move |(method, _)| self.1.methods.contains(method)).map(|(_, object)| object)
    }

    /// The embedded types and unions, in source order.
    pub fn embedded(self) -> impl ExactSizeIterator<Item = Type<'a>> {
        self.1.embeds.iter().map(move |&embed| self.0.with(embed))
    }

    /// Whether every type implements it.
    pub fn is_empty(self) -> bool {
        self.0.cx.type_set(self.0.ty).is_all()
    }
}
