//! Types: small, `Copy` and interned.
//!
//! A type keeps how it was spelled (aliases, parameter names, where fields were declared), so
//! `==` is stricter than Go's identity; [`Cx::identical`] is that. A defined type is only its
//! declaration and its arguments: the rest is looked up through a [`Cx`] when it is needed.

mod assignable;
mod basic;
mod containment;
mod context;
mod identity;
mod implements;
mod lookup;
mod print;
mod properties;
mod sizes;
mod substitute;
mod table;
mod type_set;
mod unify;

use gosift_syntax::internal::Name;

use crate::db::PackageId;
use crate::decl::DeclId;
pub use basic::Basic;
pub(crate) use basic::Class;
pub(crate) use containment::Containment;
pub use context::Cx;
pub(crate) use context::MAX_INSTANCES;
pub(crate) use implements::Unsatisfied;
pub(crate) use lookup::{Found, Lookup, Member};
pub(crate) use print::Qualify;
pub(crate) use sizes::Layout;
pub(crate) use table::{Flags, Types};
pub(crate) use unify::{Matching, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ty(u32);

/// Something declared in a unit: the unit itself (ordinal 0), a local type, a field or a method
/// of an interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) unit: DeclId,
    pub(crate) ordinal: u32,
}

impl Site {
    pub(crate) const NOWHERE: Self = Self::of(DeclId::UNIVERSE);

    pub(crate) const fn of(unit: DeclId) -> Self {
        Self { unit, ordinal: 0 }
    }
}

/// A declared type name, with the tuple of its type arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Named {
    pub(crate) site: Site,
    pub(crate) name: Name,
    pub(crate) args: Ty,
    /// It has type parameters, whether or not `args` supplies them.
    pub(crate) is_generic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Param {
    pub(crate) owner: Site,
    pub(crate) index: u32,
    pub(crate) name: Name,
}

/// Which way a channel's values may flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(clippy::exhaustive_enums, reason = "there is no fourth direction")]
pub enum ChanDir {
    /// `chan T`
    Both,
    /// `chan<- T`
    Send,
    /// `<-chan T`
    Receive,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    /// A tuple; a variadic parameter is a slice in it.
    pub(crate) params: Ty,
    pub(crate) results: Ty,
    pub(crate) variadic: bool,
    pub(crate) type_params: Ty,
    pub(crate) constraints: Ty,
    /// Of the parameters, then the results; empty if none has a name.
    pub(crate) names: Box<[Option<Name>]>,
}

impl Signature {
    pub(crate) fn plain(params: Ty, results: Ty, variadic: bool) -> Self {
        Self {
            params,
            results,
            variadic,
            type_params: Ty::EMPTY,
            constraints: Ty::EMPTY,
            names: Box::default(),
        }
    }
}

/// The name of a field or method. An unexported one differs from package to package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MemberName {
    pub(crate) name: Name,
    package: PackageId,
}

impl MemberName {
    #[inline]
    pub(crate) fn new(name: Name, package: PackageId) -> Self {
        Self { name, package: if name.is_exported() { PackageId::UNIVERSE } else { package } }
    }

    /// The universe, for an exported name.
    pub(crate) fn package(self) -> PackageId {
        self.package
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(crate) id: MemberName,
    pub(crate) ty: Ty,
    pub(crate) embedded: bool,
    pub(crate) tag: Box<[u8]>,
    pub(crate) site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Method {
    pub(crate) id: MemberName,
    pub(crate) signature: Ty,
    pub(crate) site: Site,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Interface {
    /// Sorted by the text of their names.
    pub(crate) methods: Box<[Method]>,
    pub(crate) embeds: Box<[Ty]>,
    /// Written as a bare union in a type parameter list.
    pub(crate) implicit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub(crate) tilde: bool,
    pub(crate) ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TyKind {
    /// The type of what has an error, or comes from C. No rule objects to it.
    Invalid,
    Basic(Basic),
    /// `byte` or `rune`.
    BasicAlias(Basic),
    Named(Named),
    Alias(Named, Ty),
    Param(Param),
    /// A type argument being inferred. It never outlives the inference.
    Infer(u32),
    Pointer(Ty),
    Slice(Ty),
    Array(u64, Ty),
    Map(Ty, Ty),
    Chan(ChanDir, Ty),
    Func(Signature),
    Struct(Box<[Field]>),
    Interface(Interface),
    Union(Box<[Term]>),
    Tuple(Box<[Ty]>),
}

impl TyKind {
    /// Calls `visit` with each type that this one is written with.
    pub(crate) fn for_each_part(&self, mut visit: impl FnMut(Ty)) {
        match self {
            Self::Invalid
            | Self::Basic(_)
            | Self::BasicAlias(_)
            | Self::Param(_)
            | Self::Infer(_) => {}
            Self::Named(named) => visit(named.args),
            Self::Alias(named, target) => [named.args, *target].into_iter().for_each(visit),
            Self::Pointer(part)
            | Self::Slice(part)
            | Self::Array(_, part)
            | Self::Chan(_, part) => visit(*part),
            Self::Map(key, element) => [*key, *element].into_iter().for_each(visit),
            Self::Func(signature) => [signature.params, signature.results, signature.constraints]
                .into_iter()
                .for_each(visit),
            Self::Struct(fields) => fields.iter().for_each(|field| visit(field.ty)),
            Self::Interface(interface) => {
                interface
                    .methods
                    .iter()
                    .map(|method| method.signature)
                    .chain(interface.embeds.iter().copied())
                    .for_each(visit);
            }
            Self::Union(terms) => terms.iter().for_each(|term| visit(term.ty)),
            Self::Tuple(parts) => parts.iter().copied().for_each(visit),
        }
    }

    /// The same kind of type, with each part replaced.
    pub(crate) fn map_parts(&self, mut map: impl FnMut(Ty) -> Ty) -> Self {
        let mut kind = self.clone();
        let mut replace = |ty: &mut Ty| *ty = map(*ty);
        match &mut kind {
            Self::Invalid
            | Self::Basic(_)
            | Self::BasicAlias(_)
            | Self::Param(_)
            | Self::Infer(_) => {}
            Self::Named(named) => replace(&mut named.args),
            Self::Alias(named, target) => [&mut named.args, target].into_iter().for_each(replace),
            Self::Pointer(part)
            | Self::Slice(part)
            | Self::Array(_, part)
            | Self::Chan(_, part) => replace(part),
            Self::Map(key, element) => [key, element].into_iter().for_each(replace),
            Self::Func(Signature { params, results, constraints, .. }) => {
                [params, results, constraints].into_iter().for_each(replace);
            }
            Self::Struct(fields) => fields.iter_mut().for_each(|field| replace(&mut field.ty)),
            Self::Interface(Interface { methods, embeds, .. }) => {
                methods
                    .iter_mut()
                    .map(|method| &mut method.signature)
                    .chain(embeds.iter_mut())
                    .for_each(replace);
            }
            Self::Union(terms) => terms.iter_mut().for_each(|term| replace(&mut term.ty)),
            Self::Tuple(parts) => parts.iter_mut().for_each(replace),
        }
        kind
    }
}
