//! Joining the summaries of a package's declarations into its part of the index.

use gosift_types::internal::{self, Cx, ItemKey, PackageId, Store};
use gosift_types::{Declaration, Digest, File, FileRole, ObjectKind, Package, Type};
use rustc_hash::FxHashMap;

use super::summary::{Declared, IndexSummary, method_set};
use super::{outside_go, summarize};
use crate::index::SignatureKey;
use crate::index::part::{
    Definition, Entry, EntryIndex, FileEntry, ItemId, LinkKinds, Part, key_of_package,
};
use crate::run::EngineDb;

struct Assembler<'a> {
    store: &'a Store,
    /// Its entries are in the order of first use until the end.
    part: Part,
    keys: Vec<ItemKey>,
    by_key: FxHashMap<ItemKey, EntryIndex>,
    /// Two declarations of one name, which is an error, share an entry.
    by_id: FxHashMap<ItemId, EntryIndex>,
    packages: FxHashMap<Option<PackageId>, u32>,
}

pub(super) fn part<'a>(db: &'a dyn EngineDb, cx: &'a Cx<'a>, package: Package<'a>) -> Part {
    let mut assembler = Assembler {
        store: db.store(),
        part: Part { name: package.name().into(), ..Part::default() },
        keys: Vec::new(),
        by_key: FxHashMap::default(),
        by_id: FxHashMap::default(),
        packages: FxHashMap::default(),
    };
    assembler.package_number(Some(internal::package_id(package)));
    for file in package.files() {
        for declaration in file.declarations() {
            match summarize(db, internal::declaration_id(declaration)) {
                Ok(summary) => assembler.add_declaration(summary),
                Err(why) => assembler.part.failure = Some(why.to_owned()),
            }
        }
        file.constant_blocks().iter().for_each(|block| assembler.add_block(db, block));
        assembler.add_file(file);
    }
    assembler.add_interfaces(cx);
    let mut part = assembler.part;
    part.named_outside_go.extend(outside_go::in_assembly(package, &part.key().clone()));
    part.has_unread_sources =
        package.has_non_go_sources() && package.other_files().next().is_none();
    normalize(&mut part);
    part.digest = postcard::to_stdvec(&part).ok().map(|bytes| Digest::of(&bytes));
    part
}

impl Assembler<'_> {
    fn package_number(&mut self, package: Option<PackageId>) -> u32 {
        *self.packages.entry(package).or_insert_with(|| {
            let path = package.map_or("", |id| id.path(self.store));
            self.part.packages.push((key_of_package(package, self.store).into(), path.into()));
            self.part.packages.len() as u32 - 1
        })
    }

    fn index_of(&mut self, key: ItemKey) -> EntryIndex {
        if let Some(&known) = self.by_key.get(&key) {
            return known;
        }
        let (id, next) = (ItemId::of_key(key, self.store), self.keys.len() as EntryIndex);
        let index = *self.by_id.entry(id).or_insert(next);
        self.by_key.insert(key, index);
        if index == next {
            let package = self.package_number(key.package(self.store));
            self.keys.push(key);
            self.part.entries.push(Entry {
                id,
                package,
                local_name: key.local_name(self.store).into(),
                kind: key.kind(self.store),
                is_member: key.is_member(),
                signature: None,
                interface: None,
                method_set: Vec::new(),
                is_interface: false,
                definition: None,
            });
        }
        index
    }

    fn entry(&mut self, index: EntryIndex) -> &mut Entry {
        &mut self.part.entries[index as usize]
    }

    fn definition(&mut self, key: ItemKey) -> Option<&mut Definition> {
        let index = *self.by_key.get(&key)?;
        self.entry(index).definition.as_deref_mut()
    }

    fn add_method(&mut self, &(key, signature): &(ItemKey, SignatureKey)) -> EntryIndex {
        let index = self.index_of(key);
        let known = &mut self.entry(index).signature;
        *known = Some(known.map_or(signature, |known| known.joined(signature)));
        index
    }

    fn add_declaration(&mut self, summary: &IndexSummary) {
        let mut owner = None;
        for declared in &summary.items {
            let index = self.index_of(declared.key);
            let mut definition = match self.entry(index).definition.take() {
                Some(earlier) => earlier,
                None => self.define(index, owner.zip(declared.ordinal)),
            };
            self.add_item(index, declared, &mut definition);
            if declared.ordinal.is_none() {
                definition.unresolved.extend_from_slice(&summary.unresolved);
                owner = Some(index);
            }
            self.entry(index).definition = Some(definition);
        }
    }

    fn define(&mut self, index: EntryIndex, within: Option<(EntryIndex, u32)>) -> Box<Definition> {
        self.part.declared.push(index);
        if let Some(owner) = within.and_then(|(owner, _)| self.entry(owner).definition.as_mut()) {
            owner.members.push(index);
        }
        Box::new(Definition { file: self.part.files.len() as u32, within, ..Definition::default() })
    }

    fn add_item(&mut self, index: EntryIndex, declared: &Declared, definition: &mut Definition) {
        let Declared { key, traits, is_interface, signature, method_set, links, .. } = declared;
        definition.traits = *traits;
        for &(target, kinds) in &links.targets {
            definition.links.push((self.index_of(target), LinkKinds(kinds)));
        }
        for &(function, value) in &links.values {
            definition.values.push((self.index_of(function), value));
        }
        definition.value_calls.extend_from_slice(&links.value_calls);
        for method in links.abstract_methods.iter().chain(&signature.map(|it| (*key, it))) {
            self.add_method(method);
        }
        self.entry(index).method_set = method_set.iter().map(|it| self.add_method(it)).collect();
        self.entry(index).is_interface = *is_interface;
    }

    /// Its declarations come first.
    fn add_file(&mut self, file: File<'_>) {
        let (is_test, mut pragmas) = (file.role() == FileRole::Test, Vec::new());
        for pragma in file.pragmas() {
            let named = outside_go::in_pragma(&pragma, self.part.key(), self.store);
            self.part.named_outside_go.extend(named);
            for key in pragma.objects().into_iter().filter_map(ItemKey::of) {
                if let Some(definition) = self.definition(key) {
                    definition.pragmas.push(pragma.text().into());
                }
            }
            pragmas.push(Box::from(pragma.text()));
        }
        pragmas.sort_unstable();
        pragmas.dedup();
        for import in file.imports().filter_map(|import| import.package) {
            self.part.imports.push((import.path().into(), is_test));
        }
        let (is_generated, has_stray_text) = (file.is_generated(), file.has_stray_text());
        self.part.files.push(FileEntry { is_test, is_generated, has_stray_text, pragmas });
    }

    /// Joins the constants of a block, blanks aside, in a ring.
    fn add_block(&mut self, db: &dyn EngineDb, specs: &[Declaration<'_>]) {
        let summaries = specs.iter().map(|&spec| summarize(db, internal::declaration_id(spec)));
        let keys = summaries.flatten().flat_map(|summary| &summary.items).map(|item| item.key);
        let ring = Vec::from_iter(keys.filter(|key| key.repetition(self.store).is_none()));
        for (&key, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let next = self.index_of(next);
            if let Some(definition) = self.definition(key) {
                definition.next_constant = Some(next);
            }
        }
    }

    /// Gives each method of an interface the interface that lists it, with all its methods.
    fn add_interfaces<'a>(&mut self, cx: &'a Cx<'a>) {
        for index in 0..self.keys.len() {
            let key = self.keys[index];
            if !key.is_member() || key.kind(self.store) != ObjectKind::Method {
                continue;
            }
            let Some(owner) = key.decl.map(ItemKey::of_declaration) else { continue };
            if owner.kind(self.store) != ObjectKind::Type {
                continue;
            }
            let interface = self.index_of(owner);
            let entry = self.entry(interface);
            if entry.definition.is_none() && !entry.is_interface {
                let ty = key.decl.and_then(|decl| internal::declared_object(cx, decl).ty());
                let Some(ty) = ty.filter(|&ty| is_defined_interface(ty)) else { continue };
                let methods = method_set(ty).iter().map(|it| self.add_method(it)).collect();
                let entry = self.entry(interface);
                (entry.method_set, entry.is_interface) = (methods, true);
            }
            if self.entry(interface).is_interface {
                self.part.entries[index].interface = Some(interface);
            }
        }
    }
}

fn is_defined_interface(ty: Type<'_>) -> bool {
    ty.alias().is_none() && ty.as_interface().is_some()
}

/// Sorts all that has no order of its own, so that reordering a body's statements changes nothing.
fn normalize(part: &mut Part) {
    let packages = sort_and_renumber(&mut part.packages[1..], |(key, _)| key.clone());
    let numbers = sort_and_renumber(&mut part.entries, |entry| entry.id);
    let renumber = |index: &mut EntryIndex| *index = numbers[*index as usize];
    part.declared.iter_mut().for_each(renumber);
    for entry in &mut part.entries {
        entry.package = entry.package.checked_sub(1).map_or(0, |at| packages[at as usize] + 1);
        entry.method_set.iter_mut().chain(&mut entry.interface).for_each(renumber);
        let Some(own) = &mut entry.definition else { continue };
        let targets = own.links.iter_mut().map(|it| &mut it.0);
        let targets = targets.chain(own.values.iter_mut().map(|it| &mut it.0));
        let others = own.members.iter_mut().chain(&mut own.next_constant);
        targets.chain(others).chain(own.within.iter_mut().map(|it| &mut it.0)).for_each(renumber);
        own.links.sort_unstable_by_key(|(target, _)| *target);
        own.links.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            kept.1.0 |= if is_same { later.1.0 } else { 0 };
            is_same
        });
        own.values.sort_unstable();
        own.value_calls.sort_unstable();
    }
    part.imports.sort_unstable();
    part.imports.dedup_by(|later, kept| later.0 == kept.0);
    part.named_outside_go.sort_unstable();
    part.named_outside_go.dedup();
}

/// Returns each element's new position, by its old one. The keys are distinct.
fn sort_and_renumber<T, K: Ord>(list: &mut [T], key: impl Fn(&T) -> K) -> Vec<u32> {
    let old = Vec::from_iter(list.iter().map(&key));
    list.sort_unstable_by_key(&key);
    old.iter().map(|own| list.partition_point(|other| key(other) < *own) as u32).collect()
}
