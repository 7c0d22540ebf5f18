//! From the text of files to declarations, and from names to declarations.
//!
//! A declaration's id comes from its file, kind, receiver and name, never from its position.
//! The checker learns about other declarations only through [`binding`], [`member`],
//! [`methods`], [`type_shape`] and [`resolved`].

pub(crate) mod comments;
mod drafts;
mod file;
mod imports;
mod lossless;
mod resolve;
mod scope;
mod syntax;

use gosift_syntax::internal::{Name, Receiver};
use salsa::Durability;

use crate::db::{Db, FileId, PackageId, Store};
pub use drafts::same_declarations;
pub(crate) use drafts::{Claims, fits_durable_text};
pub(crate) use file::{FileDecls, file_decls, file_index};
pub use file::{file_units, prepare};
pub(crate) use imports::{Import, ImportName, ImportTarget, file_imports, imports_c};
pub(crate) use lossless::file_tree;
pub(crate) use resolve::{Def, Resolved, declaration_type as resolved};
pub(crate) use scope::{Binding, NameKey, NameQuery, binding, member, methods, package_scope};
pub(crate) use syntax::{
    Syntax, TypeShape, declaration_place, declaration_syntax, declaration_text, header_syntax,
    type_shape,
};

/// One name declared at package level, or a method.
///
/// What gets checked and analysed is a *unit*: a function or a whole spec. A unit goes by the
/// id of the first name that it declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeclId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DeclKind {
    Const,
    Var,
    Type,
    Alias,
    Func,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DeclData {
    pub(crate) file: FileId,
    pub(crate) package: PackageId,
    pub(crate) in_test: bool,
    pub(crate) kind: DeclKind,
    pub(crate) receiver: Option<Receiver>,
    pub(crate) name: Name,
    /// Tells apart the `init`s, blanks and duplicates of one file.
    pub(crate) repetition: u32,
}

impl DeclData {
    pub(crate) fn universe(file: FileId) -> Self {
        let (package, kind) = (PackageId::UNIVERSE, DeclKind::Type);
        Self {
            file,
            package,
            in_test: false,
            kind,
            receiver: None,
            name: Name::BLANK,
            repetition: 0,
        }
    }
}

#[salsa::input]
pub struct DeclKey {
    #[returns(copy)]
    pub id: DeclId,
}

impl DeclId {
    /// Owns the predeclared types.
    pub(crate) const UNIVERSE: Self = Self(0);

    #[inline]
    pub(crate) fn data(self, store: &Store) -> &DeclData {
        store.decls.get(self.0)
    }

    pub fn file(self, store: &Store) -> FileId {
        self.data(store).file
    }

    #[inline]
    pub fn package(self, store: &Store) -> PackageId {
        self.data(store).package
    }

    /// The unit that declares this name.
    pub fn unit(self, db: &dyn Db) -> Self {
        match self.data(db.store()).kind {
            DeclKind::Const | DeclKind::Var => declaration_place(db, self).0,
            DeclKind::Type | DeclKind::Alias | DeclKind::Func => self,
        }
    }

    /// `Name` or `Receiver.Name`.
    pub(crate) fn local_name(self, store: &Store) -> String {
        let data = self.data(store);
        let name = store.names.text(data.name);
        match data.receiver {
            Some(receiver) => format!("{}.{name}", store.names.text(receiver.base)),
            None => name.to_owned(),
        }
    }

    pub fn label(self, store: &Store) -> String {
        format!("{}.{}", self.package(store).path(store), self.local_name(store))
    }
}

/// For [`query!`](crate::query), which notes the question that goes with a key.
impl DeclId {
    #[inline]
    pub fn key(self, db: &dyn Db) -> DeclKey {
        let store = db.store();
        *store.decls.handle(self.0).get_or_init(|| {
            store.label(DeclKey::builder(self).durability(Durability::NEVER_CHANGE).new(db), || {
                self.label(store)
            })
        })
    }

    pub fn of_key(db: &dyn Db, key: DeclKey) -> Self {
        key.id(db)
    }
}
