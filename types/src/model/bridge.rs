//! Between handles and ids, for the engine.

use gosift_syntax::internal::Name;

use super::object::Identity;
use super::{Cx, Declaration, File, Location, Node, Object, Package};
use crate::db::{FileId, PackageId, Store};
use crate::decl::DeclId;
use crate::error::Place;
use crate::unit::Obj;

/// Names an object from one revision to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(Identity, DeclId);

impl ObjectId {
    /// `None` for what no declaration declares: predeclared names and imported packages.
    pub fn of(object: Object<'_>) -> Option<Self> {
        let identity = object.identity();
        Some(Self(identity, identity.declaration()?))
    }

    /// The file that declares it.
    pub fn file(self, store: &Store) -> FileId {
        self.1.file(store)
    }

    /// The declaration in which it is declared.
    pub fn unit(self, db: &dyn crate::db::Db) -> DeclId {
        self.1.unit(db)
    }

    /// A name for traces.
    pub fn label(self, store: &Store) -> String {
        match self.0 {
            Identity::Decl(decl) => decl.label(store),
            _ => format!("a name in {}", self.1.label(store)),
        }
    }

    /// `None` if the object is no longer there.
    pub fn object<'a>(self, cx: Cx<'a>) -> Option<Object<'a>> {
        match self.0 {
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

/// The name of an identifier, without the cost of its text.
pub fn ident_name(node: Node<'_>) -> Name {
    node.flat().ident_name()
}
