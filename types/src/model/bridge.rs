//! Between handles and ids, for the engine.

use gosift_syntax::internal::{Name, Names};

use super::object::Identity;
use super::{Cx, Declaration, File, Location, Node, Object, ObjectKey, Package};
use crate::db::{FileId, PackageId, Store};
use crate::decl::DeclId;
use crate::error::Place;
use crate::unit::Obj;

/// The package-level name in whose declaration an object is declared.
pub fn key_owner(key: ObjectKey) -> DeclId {
    key.owner
}

/// A name for traces.
pub fn key_label(key: ObjectKey, store: &Store) -> String {
    match key.identity {
        Identity::Decl(decl) => decl.label(store),
        _ => format!("a name in {}", key.owner.label(store)),
    }
}

/// The object behind a key; `None` if it is no longer there.
pub fn object<'a>(cx: Cx<'a>, key: ObjectKey) -> Option<Object<'a>> {
    match key.identity {
        Identity::Decl(decl) => Some(Object::global(cx, Obj::Decl(decl))),
        Identity::Local(unit, local) => Object::local(cx, cx.unit(unit), local),
        Identity::Member(site) => {
            let unit = cx.unit(site.unit);
            Node::new(cx, unit, crate::locate::member_name(&unit.tree, site.ordinal)?.id())
                .defined_object()
        }
        Identity::Other(..) => None,
    }
}

/// The id behind a handle.
pub fn declaration_id(declaration: Declaration<'_>) -> DeclId {
    declaration.id
}

/// The object that a package-level name or method declares.
pub fn declared_object<'a>(cx: Cx<'a>, decl: DeclId) -> Object<'a> {
    Object::global(cx, Obj::Decl(decl))
}

/// An object, and if it names a defined type, that type's own methods and fields.
pub fn with_parts(object: Object<'_>) -> Vec<Object<'_>> {
    object.with_parts()
}

/// The handle of a unit.
pub fn declaration<'a>(cx: Cx<'a>, unit: DeclId) -> Declaration<'a> {
    Declaration { cx, id: unit }
}

/// The handle of a file.
pub fn file<'a>(cx: Cx<'a>, id: FileId) -> File<'a> {
    File { cx, id }
}

/// The handle of a package.
pub fn package<'a>(cx: Cx<'a>, id: PackageId) -> Package<'a> {
    Package { cx, id }
}

/// The id behind a handle.
pub fn package_id(package: Package<'_>) -> PackageId {
    package.id
}

/// Whether the asker sees the package's test files.
pub fn sees_tests(package: Package<'_>) -> bool {
    package.sees_tests()
}

/// The place behind a location.
pub fn place(location: Location) -> Place {
    location.0
}

/// The table that a node's names are in.
pub fn names_of(node: Node<'_>) -> &Names {
    &node.cx.store.names
}

/// The name of an identifier, without the cost of its text.
pub fn ident_name(node: Node<'_>) -> Name {
    node.flat().ident_name()
}
