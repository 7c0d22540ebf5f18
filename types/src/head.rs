//! The head of a file, which is its package clause and imports, as a tree that analyzers can walk.
//!
//! It passes for a unit, so that its nodes work like any others. No scope or list has that unit.

use gosift_syntax::ast::{ImportSpec, TreeNode};
use gosift_syntax::internal::{Name, parse_head, unquote_string};
use triomphe::Arc;

use crate::constant::{Const, Text};
use crate::db::{Db, FileId, Store};
use crate::decl::{DeclData, DeclId, DeclKind, ImportName, file_imports};
use crate::ty::Ty;
use crate::unit::{Mode, Obj, Unit};

/// No file can repeat a name this often.
const HEAD: u32 = u32::MAX;

impl DeclId {
    /// The unit that stands for a Go file's head.
    pub fn head_of(store: &Store, file: FileId) -> Self {
        Self(store.decls.intern(DeclData {
            file,
            package: file.package(store),
            in_test: file.in_test(store),
            kind: DeclKind::Var,
            receiver: None,
            name: Name::BLANK,
            repetition: HEAD,
        }))
    }

    pub(crate) fn is_head(self, store: &Store) -> bool {
        self.data(store).repetition == HEAD
    }
}

/// It reads the file's text.
pub(crate) fn checked(db: &dyn Db, id: DeclId) -> Unit {
    let file = id.file(db.store());
    let tree = Arc::new(parse_head(file.text(db), &db.store().names).tree);
    let mut unit = Unit::unchecked(id, tree.clone());
    unit.has_errors = tree.has_errors();
    let specs = tree.root().subtree().filter_map(|node| node.cast::<ImportSpec<_>>());
    let mut paths = Vec::new();
    for (spec, import) in specs.zip(file_imports(db, file)) {
        if let ImportName::Named(name) = import.name {
            let info = &mut unit.info[spec.name().map_or(spec.id(), |name| name.id()).index()];
            info.obj = Some(Obj::Import(name, import.target));
            info.defines = true;
        }
        if let Some(path) = unquote_string(spec.path().literal()) {
            let info = &mut unit.info[spec.path().id().index()];
            (info.mode, info.ty, info.value) =
                (Mode::Constant, Ty::UNTYPED_STRING, paths.len() as u32);
            paths.push(Const::Text(Text::new(path)));
        }
    }
    unit.values = paths.into();
    unit
}
