//! What the engine's program index needs to know of objects, beyond the public model.

use gosift_syntax::internal::Name;

use super::{Declaration, Identity, InterfaceConversion, Named, Object, ObjectKind, Type};
use crate::db::{Db, FileId, PackageId, Store};
use crate::decl::{DeclId, DeclKind, file_decls};
use crate::storable_struct;

/// An object that other declarations can name. Unlike with an [`ObjectKey`](crate::ObjectKey), its
/// name can be told without looking at its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemKey {
    /// The object, or what it is declared in. `None` for the method of `error`.
    pub decl: Option<DeclId>,
    /// The name of a field, or of an interface's method.
    member: Option<Name>,
    is_field: bool,
}

storable_struct!(ItemKey { decl, member, is_field });

impl ItemKey {
    /// `None` for local objects, package names and what is predeclared.
    pub fn of(object: Object<'_>) -> Option<Self> {
        match object.identity() {
            Identity::Decl(decl) => Some(Self::of_declaration(decl)),
            identity @ Identity::Member(_) => Some(Self {
                decl: identity.declaration(),
                member: Some(object.interned_name()),
                is_field: object.kind() == ObjectKind::Field,
            }),
            Identity::Local(..) | Identity::Other(..) => None,
        }
    }

    /// The key of a package-level name or a declared method.
    pub fn of_declaration(decl: DeclId) -> Self {
        Self { decl: Some(decl), member: None, is_field: false }
    }

    /// Whether it is a field, or a method of an interface.
    pub fn is_member(self) -> bool {
        self.member.is_some()
    }

    /// The package that declares it.
    pub fn package(self, store: &Store) -> Option<PackageId> {
        Some(self.decl?.package(store))
    }

    /// What kind of object it is.
    pub fn kind(self, store: &Store) -> ObjectKind {
        let Some(data) = self.decl.filter(|_| !self.is_member()).map(|decl| decl.data(store))
        else {
            return if self.is_field { ObjectKind::Field } else { ObjectKind::Method };
        };
        match data.kind {
            _ if data.receiver.is_some() => ObjectKind::Method,
            DeclKind::Const => ObjectKind::Const,
            DeclKind::Var => ObjectKind::Var,
            DeclKind::Type | DeclKind::Alias => ObjectKind::Type,
            DeclKind::Func => ObjectKind::Func,
        }
    }

    /// `Name`, or `Owner.Name` for a method or field.
    pub fn local_name(self, store: &Store) -> String {
        let mut name = self.decl.map_or_else(|| "error".to_owned(), |decl| decl.local_name(store));
        if let Some(member) = self.member {
            name.push('.');
            name.push_str(store.names.text(member));
        }
        name
    }

    /// For a name that a package may declare again and again, such as `init`: the name of its file,
    /// and how many there come before it.
    pub fn repetition(self, store: &Store) -> Option<(&std::ffi::OsStr, u32)> {
        let data = self.decl?.data(store);
        let is_init = data.receiver.is_none() && store.names.text(data.name) == "init";
        (is_init || data.name.is_blank()).then(|| (data.file.name(store), data.repetition))
    }
}

/// Where a field or an interface's method stands in its declaration, for a `Place::Member`.
pub fn member_ordinal(object: Object<'_>) -> Option<u32> {
    if let Identity::Member(site) = object.identity() { Some(site.ordinal) } else { None }
}

/// Whether a type is declared in a function. Asking for its object would check that function.
pub fn is_local_type(named: Named<'_>) -> bool {
    named.is_local()
}

/// The type arguments of the receiver with which a method was selected.
pub fn receiver_arguments(method: Object<'_>) -> Vec<Type<'_>> {
    let named = method.found_in().and_then(Type::as_named);
    named.into_iter().flat_map(Named::type_args).collect()
}

/// A declaration's conversions to interfaces, those without methods included.
pub fn all_interface_conversions(
    declaration: Declaration<'_>,
) -> impl Iterator<Item = InterfaceConversion<'_>> {
    declaration.conversions()
}

/// Every name and method that a file declares, in source order.
pub fn file_names(db: &dyn Db, file: FileId) -> Vec<DeclId> {
    file_decls(db, file).decls.clone()
}

/// The package whose view a context has.
pub fn own_package(cx: &crate::ty::Cx<'_>) -> PackageId {
    cx.package
}
