//! The joined index. The tables that span packages are made when they are first needed.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::part::{EntryIndex, ItemId, Part, package_key};
use super::{IndexedPackage, Item, SignatureKey};

/// An entry of one of the program's parts.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub(super) part: u32,
    pub(super) entry: EntryIndex,
}

/// The index of one state of the workspace. It holds no snapshot, and is cheap to clone.
///
/// It has the declarations of the selected packages and their tests, and of any other loaded package
/// that imports one of those, directly or not. So it has every use of what the selected ones
/// declare. Other declarations are known only by name, where an indexed package mentions them.
#[derive(Clone)]
pub struct Program(pub(super) Arc<Joined>);

pub(super) struct Joined {
    /// Sorted by key.
    pub(super) parts: Vec<Arc<Part>>,
    /// The keys of the parts of the packages that are not selected.
    pub(super) unselected: BTreeSet<Arc<str>>,
    pub(super) by_key: FxHashMap<Arc<str>, u32>,
    /// For each entry of each part, the entry that declares it, or else itself.
    homes: Vec<OnceLock<Box<[Address]>>>,
    named_outside_go: OnceLock<FxHashSet<ItemId>>,
    /// The types and interfaces that have a method, by the outline of its key.
    pub(super) by_method: OnceLock<FxHashMap<u64, Vec<Address>>>,
    /// The functions that are taken as values, by the outline of the value's key.
    pub(super) values: OnceLock<FxHashMap<u64, Vec<(SignatureKey, Address)>>>,
}

impl Program {
    /// `parts` are sorted by key.
    pub(crate) fn join(parts: Vec<Arc<Part>>, unselected: BTreeSet<Arc<str>>) -> Self {
        Self(Arc::new(Joined {
            by_key: parts.iter().map(|part| Arc::clone(part.key())).zip(0..).collect(),
            homes: parts.iter().map(|_| OnceLock::new()).collect(),
            parts,
            unselected,
            named_outside_go: OnceLock::new(),
            by_method: OnceLock::new(),
            values: OnceLock::new(),
        }))
    }

    pub(crate) fn is_joined_from(
        &self,
        parts: &[Arc<Part>],
        unselected: &BTreeSet<Arc<str>>,
    ) -> bool {
        self.0.parts == parts && self.0.unselected == *unselected
    }

    /// The indexed packages, sorted by path. An external test is a package of its own.
    pub fn packages(&self) -> impl Iterator<Item = IndexedPackage<'_>> {
        (0..self.0.parts.len() as u32).map(|part| IndexedPackage { program: &self.0, part })
    }

    /// The indexed package with this import path.
    pub fn package(&self, path: &str) -> Option<IndexedPackage<'_>> {
        let test = || self.0.package(&package_key(path, true));
        self.0.package(path).or_else(test)
    }

    /// All that the indexed packages declare, in the order of packages and of their source.
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.packages().flat_map(IndexedPackage::items)
    }

    /// Whether it is sure to have every declaration. A syntax error between two may hide others.
    pub fn is_complete(&self) -> bool {
        let is_whole = |part: &Arc<Part>| {
            part.failure.is_none() && part.files.iter().all(|file| !file.has_stray_text)
        };
        self.0.parts.iter().all(is_whole)
    }

    /// The first package in which a summary could not be made, and why.
    pub(crate) fn failure(&self) -> Option<(&Arc<str>, &str)> {
        self.0.parts.iter().find_map(|part| Some((part.key(), part.failure.as_deref()?)))
    }

    /// The item with this id, if an indexed package declares or mentions it.
    pub(crate) fn find(&self, id: ItemId) -> Option<Item<'_>> {
        self.0.mentions(id).next().map(|address| self.0.item(address))
    }
}

impl Joined {
    pub(super) fn package(&self, key: &str) -> Option<IndexedPackage<'_>> {
        Some(IndexedPackage { program: self, part: *self.by_key.get(key)? })
    }

    /// The item of an entry, as the package that declares it has it.
    pub(super) fn item(&self, address: Address) -> Item<'_> {
        let homes = self.homes[address.part as usize].get_or_init(|| self.homes_of(address.part));
        Item { program: self, address: homes[address.entry as usize] }
    }

    fn homes_of(&self, own: u32) -> Box<[Address]> {
        let part = &self.parts[own as usize];
        let parts = Vec::from_iter(part.packages.iter().map(|(key, _)| self.by_key.get(key)));
        let home = |(entry, index): (&super::part::Entry, EntryIndex)| {
            let declared = parts[entry.package as usize].and_then(|&part| {
                Some(Address { part, entry: self.parts[part as usize].find(entry.id)? })
            });
            declared.unwrap_or(Address { part: own, entry: index })
        };
        part.entries.iter().zip(0..).map(home).collect()
    }

    /// Every entry of every part.
    pub(super) fn addresses(&self) -> impl Iterator<Item = Address> {
        self.parts.iter().zip(0..).flat_map(|(own, part)| {
            (0..own.entries.len() as EntryIndex).map(move |entry| Address { part, entry })
        })
    }

    /// The entries that the parts have for one item.
    pub(super) fn mentions(&self, id: ItemId) -> impl Iterator<Item = Address> {
        let parts = self.parts.iter().zip(0..);
        parts.filter_map(move |(own, part)| Some(Address { part, entry: own.find(id)? }))
    }

    pub(super) fn is_named_outside_go(&self, id: ItemId) -> bool {
        let all = || self.parts.iter().flat_map(|part| &part.named_outside_go).copied().collect();
        self.named_outside_go.get_or_init(all).contains(&id)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.packages()).finish()
    }
}
