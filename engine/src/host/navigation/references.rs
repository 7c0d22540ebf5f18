//! The identifiers that denote an object.

use std::path::Path;

use gosift_types::internal::{self, Cx, Db, DeclId, ItemKey, PackageId};
use gosift_types::{Node, Object, ObjectKey, ObjectKind};
use memchr::memmem::Finder;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::related::Method;
use super::{Search, object_of};
use crate::ast::{NodeKind, Role, TreeNode, TypeSwitchStmt};
use crate::index::part::ItemId;
use crate::index::{IndexedPackage, Item, LinkKind, Program};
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
    /// The declaration of what is named at `offset`, and its uses in its own package and the
    /// selected ones, sorted.
    ///
    /// Those of a method include the uses of the interfaces' methods that it implements, and the
    /// other way round: of any in its own package, and elsewhere of those that a selected package
    /// declares. A name that is local to a function or a file needs no [index](Self::program).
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

fn is_selected(item: Item<'_>) -> bool {
    item.package().is_some_and(IndexedPackage::is_selected)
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

    /// Shows `visit` each identifier that uses an item or one of its counterparts. In the item's own
    /// package, which need not be in the index, the counterparts of any package count.
    pub(super) fn for_each_use(
        &mut self,
        program: &'a Program,
        object: Object<'a>,
        mut visit: impl FnMut(&mut Self, Node<'_>),
    ) {
        let (db, store, key) = (self.db, self.db.store(), ObjectKey::of(object));
        let method = Method::of(object);
        let counterparts = method.as_ref().map(|it| it.counterparts(program)).unwrap_or_default();
        let mut ids = FxHashSet::<ItemId>::from_iter(counterparts.iter().map(|item| item.id()));
        // The method of `error` has no key.
        ids.extend(self.id_of(object).filter(|_| key.is_none()));

        let item = self.id_of(object).and_then(|id| program.find(id));
        let users = item.into_iter().chain(counterparts).flat_map(|item| item.users());
        let users = users.filter(|it| is_selected(it.item()));
        let sites = users.filter(|it| it.is(LinkKind::Mention)).filter_map(|it| it.item().site());
        let decls = Vec::from_iter(sites.filter_map(|site| self.placer.declaration(&site)));
        let mut units = FxHashSet::from_iter(decls.into_iter().map(|decl| decl.unit(db)));
        let home = object.package().map(internal::package_id);
        if let Some(home) =
            home.filter(|_| method.is_some() || item.is_none_or(|it| !is_selected(it)))
        {
            units.extend(self.units_with_word(home, object.name()));
        }

        for unit in units {
            let cx = Cx::new(db, unit.file(store));
            let at_home = method.as_ref().filter(|_| home == Some(unit.package(store)));
            let nodes = internal::declaration(&cx, unit).node().descendants();
            for name in nodes.filter(|node| node.identifier() == Some(object.name())) {
                let Some(used) = name.used_object() else { continue };
                if (key.is_some() && ObjectKey::of(used) == key)
                    || self.id_of(used).is_some_and(|id| ids.contains(&id))
                    || at_home
                        .zip(Method::of(used))
                        .is_some_and(|(own, other)| own.corresponds_to(&other))
                {
                    visit(self, name);
                }
            }
        }
    }

    fn units_with_word(&self, package: PackageId, word: &str) -> Vec<DeclId> {
        let (db, finder) = (self.db, Finder::new(word));
        let files = package.files(db).iter().filter(|file| finder.find(file.text(db)).is_some());
        let has_it =
            |&unit: &DeclId| finder.find(&internal::declaration(self.cx, unit).text()).is_some();
        files.flat_map(|&file| internal::file_units(db, file)).filter(has_it).collect()
    }
}
