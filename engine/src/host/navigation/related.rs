//! Types and methods that interfaces relate to each other.

use std::path::Path;

use gosift_types::internal::{self, Db, ItemKey};
use gosift_types::{Object, ObjectKind, Type};

use super::Search;
use crate::index::part::ItemId;
use crate::index::{IndexedPackage, Item, Program, SignatureKey};
use crate::{Cancelled, Range, Snapshot};

impl Snapshot {
    /// For the interface that is named at `offset`, the types that implement it; for any other type,
    /// the interfaces that it implements; and for a method, the methods of those. Sorted.
    ///
    /// The types are those at package level in the selected packages. The interfaces also include
    /// those of which a selected package mentions a method.
    pub fn implementations(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Range>, Cancelled> {
        self.search_program(path.as_ref(), offset, |search, program, object| {
            let is_type = object.kind() == ObjectKind::Type;
            let ty = if is_type { object.ty() } else { object.receiver() }?;
            let keys = keys_of(ty);
            let mut items = match ty.as_interface() {
                Some(_) => program.implementing(&keys),
                None => program.implemented_by(&keys),
            };
            if !is_type {
                let key = SignatureKey::of_method(object)?;
                items = items.into_iter().filter_map(|ty| ty.method_for(key)).collect();
            }
            let own = search.id_of(object);
            items.retain(|item| Some(item.id()) != own);
            let mut ranges = Vec::from_iter(items.into_iter().filter_map(|it| search.range_of(it)));
            ranges.sort();
            ranges.dedup();
            Some(ranges)
        })
    }
}

fn keys_of(ty: Type<'_>) -> Vec<SignatureKey> {
    SignatureKey::of_method_set(ty).into_iter().map(|(_, key)| key).collect()
}

impl<'a> Search<'a> {
    pub(super) fn id_of(&self, object: Object<'_>) -> Option<ItemId> {
        Some(ItemId::of_key(ItemKey::of(object)?, self.db.store()))
    }

    fn range_of(&mut self, item: Item<'_>) -> Option<Range> {
        match item.site() {
            Some(site) => self.placer.range_of(&site),
            None => Some(self.range(self.object_of(item)?.location()?)),
        }
    }

    /// The type or method behind an item.
    fn object_of(&self, item: Item<'_>) -> Option<Object<'a>> {
        let store = self.db.store();
        let (first, method) = match item.local_name().split_once('.') {
            Some((ty, method)) => (ty, Some(method)),
            None => (item.local_name(), None),
        };
        let Some(package) = self.workspace.with_key(item.package_key()) else {
            let error = internal::package(self.cx, internal::own_package(self.cx)).types().error();
            return error.method(method?);
        };
        // Its test files may declare the type, which only they can look up.
        let files = self.workspace.file_ids(store, package).filter(|file| file.in_test(store));
        let mut names = files.flat_map(|file| internal::file_names(self.db, file));
        let is_it = |&decl: &_| ItemKey::of_declaration(decl).local_name(store) == first;
        let package = internal::package(self.cx, self.workspace.package_id(store, package));
        let in_tests = || Some(internal::declared_object(self.cx, names.find(is_it)?));
        let object = package.lookup(first).or_else(in_tests)?;
        let Some(method) = method else { return Some(object) };
        let mut methods = SignatureKey::of_method_set(object.ty()?).into_iter().map(|it| it.0);
        methods.find(|own| own.name() == method)
    }
}

/// A method, with what it takes to find those that may stand for it.
pub(super) struct Method {
    key: SignatureKey,
    /// The method set of its receiver.
    keys: Vec<SignatureKey>,
    is_abstract: bool,
}

impl Method {
    pub(super) fn of(object: Object<'_>) -> Option<Self> {
        let (keys, key) = (keys_of(object.receiver()?), SignatureKey::of_method(object)?);
        Some(Self { key, keys, is_abstract: object.is_abstract() })
    }

    /// Whether one is of an interface that the other's receiver implements.
    pub(super) fn corresponds_to(&self, other: &Self) -> bool {
        let stands_for =
            |a: &Self, b: &Self| a.is_abstract && SignatureKey::covers(&b.keys, &a.keys);
        self.key.matches(other.key) && (stands_for(self, other) || stands_for(other, self))
    }

    /// The methods for it in the selected packages' types that implement its interface, and in their
    /// interfaces that its receiver implements.
    pub(super) fn counterparts<'p>(&self, program: &'p Program) -> Vec<Item<'p>> {
        let mut types = program.implemented_by(&self.keys);
        if self.is_abstract {
            types.extend(program.implementing(&self.keys));
        }
        types.retain(|ty| ty.package().is_some_and(IndexedPackage::is_selected));
        types.into_iter().filter_map(|ty| ty.method_for(self.key)).collect()
    }
}
