//! The identifiers that denote an object.

use std::path::Path;

use gosift_types::internal::{self, Cx, Db, DeclId, ItemKey};
use gosift_types::{Node, Object, ObjectKey, ObjectKind};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Search, object_of};
use crate::ast::{NodeKind, Role, TreeNode, TypeSwitchStmt};
use crate::index::part::ItemId;
use crate::index::{LinkKind, Program};
use crate::{Cancelled, Range, Snapshot};

/// An identifier that denotes an object.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reference {
    /// Where it is.
    pub range: Range,
    /// Whether it declares the object.
    pub is_declaration: bool,
}

impl Snapshot {
    /// The declaration of what is named at `offset`, and its uses in the selected packages, sorted.
    ///
    /// Those of a method include the uses of the interfaces' methods that it implements, and the
    /// other way round. A name that is local to a function or a file needs no [index](Self::program).
    pub fn references(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Reference>, Cancelled> {
        let path = path.as_ref();
        let mut found =
            match self.search(path, offset, |search, name| search.local_references(name))? {
                Some(local) => local,
                None => self.search_program(path, offset, |search, program, object| {
                    let mut found = Vec::new();
                    search.for_each_use(program, object, |search, name| {
                        found.push(Reference { range: search.range(name), is_declaration: false });
                    });
                    let range = object.location().map(|location| search.range(location));
                    found.extend(range.map(|range| Reference { range, is_declaration: true }));
                    Some(found)
                })?,
            };
        found.sort();
        found.dedup();
        Ok(found)
    }
}

/// The switch whose header declares what an identifier names. Each clause has a variable of its own.
fn type_switch_of(name: Node<'_>) -> Option<TypeSwitchStmt<'_>> {
    if name.role() == Role::Name && name.parent()?.kind() == NodeKind::TypeSwitchStmt {
        return name.parent()?.cast();
    }
    let variable = name.used_object()?;
    let clause = variable.scope_node().filter(|it| it.implicit_object() == Some(variable))?;
    clause.parent()?.cast()
}

impl<'a> Search<'a> {
    /// `None` if other files can name the object.
    fn local_references(&mut self, name: Node<'a>) -> Option<Vec<Reference>> {
        let (objects, declared) = match type_switch_of(name) {
            Some(switch) => {
                let variables = switch.clauses().filter_map(|it| it.node().implicit_object());
                (FxHashSet::from_iter(variables), switch.child(Role::Name).map(Into::into))
            }
            None => {
                let object = object_of(name).filter(|&object| ItemKey::of(object).is_none())?;
                (FxHashSet::from_iter([object]), object.location())
            }
        };
        let (file, import) = (name.declaration().file(), name.used_object());
        let import = import.filter(|object| object.kind() == ObjectKind::Package);
        let spec = || file.imports().find(|it| Some(it.name) == import.map(Object::name));
        let declared = declared.or_else(|| Some(spec()?.location())).map(|at| self.range(at));
        let scope = if import.is_some() { file.declarations() } else { vec![name.declaration()] };
        let nodes = scope.into_iter().flat_map(|declaration| declaration.node().descendants());
        let uses = nodes.filter(|node| node.used_object().is_some_and(|it| objects.contains(&it)));
        let mut found = Vec::new();
        for range in uses.map(|node| self.range(node)).filter(|it| Some(it) != declared.as_ref()) {
            found.push(Reference { range, is_declaration: false });
        }
        found.extend(declared.map(|range| Reference { range, is_declaration: true }));
        Some(found)
    }

    /// Shows `visit` each identifier that uses an item or one of its counterparts.
    pub(super) fn for_each_use(
        &mut self,
        program: &'a Program,
        object: Object<'a>,
        mut visit: impl FnMut(&mut Self, Node<'_>),
    ) {
        let (db, key) = (self.db, ObjectKey::of(object));
        let counterparts = self.counterparts(program, object);
        let mut ids = FxHashSet::<ItemId>::from_iter(counterparts.iter().map(|item| item.id()));
        ids.extend(self.id_of(object).filter(|_| key.is_none()));
        let items =
            self.id_of(object).and_then(|id| program.find(id)).into_iter().chain(counterparts);
        let users = items.flat_map(|item| item.users()).filter(|it| it.is(LinkKind::Mention));
        let sites = Vec::from_iter(users.filter_map(|user| user.item().site()));
        let decls = sites.iter().filter_map(|site| self.placer.declaration(site));
        let units = FxHashSet::<DeclId>::from_iter(decls.map(|decl| decl.unit(db)));
        for unit in units {
            let cx = Cx::new(db, unit.file(db.store()));
            let nodes = internal::declaration(&cx, unit).node().descendants();
            for name in nodes.filter(|node| node.identifier() == Some(object.name())) {
                let Some(used) = name.used_object() else { continue };
                if (key.is_some() && ObjectKey::of(used) == key)
                    || self.id_of(used).is_some_and(|id| ids.contains(&id))
                {
                    visit(self, name);
                }
            }
        }
    }
}
