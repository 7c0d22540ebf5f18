//! One package's share of the index, as plain data that means the same in every process.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use gosift_types::internal::{ItemKey, PackageId, Store};
use gosift_types::{Digest, ObjectKind};
use serde::{Deserialize, Serialize};

use super::{LinkKind, SignatureKey};

/// A hash of an item's package and name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct ItemId(u64);

impl ItemId {
    /// `is_member` tells a field of a nested struct from a method of the same name.
    pub(crate) fn new(package_key: &str, local_name: &str, is_member: bool) -> Self {
        Self(hash_of((package_key, local_name, is_member)))
    }

    pub(crate) fn of_key(key: ItemKey, store: &Store) -> Self {
        let package = key_of_package(key.package(store), store);
        let id = Self::new(&package, &key.local_name(store), key.is_member());
        key.repetition(store).map_or(id, |repetition| Self(hash_of((id, repetition))))
    }
}

/// The same in every process of one build.
pub(crate) fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The path, marked for an external test, since a real package may end in `_test` too.
pub(crate) fn package_key(path: &str, is_external_test: bool) -> String {
    if is_external_test { format!("{path} [test]") } else { path.to_owned() }
}

/// Empty for the universe.
pub(crate) fn key_of_package(package: Option<PackageId>, store: &Store) -> String {
    let key = |id: PackageId| package_key(id.path(store), id.under_test(store).is_some());
    package.map(key).unwrap_or_default()
}

/// An index into a part's `entries`.
pub(crate) type EntryIndex = u32;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Part {
    /// Of all the rest. Parts are compared by it.
    pub(crate) digest: Option<Digest>,
    pub(crate) name: Box<str>,
    /// The keys and paths of the packages that it speaks of, its own first.
    pub(crate) packages: Vec<(Arc<str>, Box<str>)>,
    /// The keys of the packages that its files import, each with whether only tests do.
    pub(crate) imports: Vec<(Box<str>, bool)>,
    /// In the order of the package's Go files.
    pub(crate) files: Vec<FileEntry>,
    /// What it declares or mentions, sorted by id.
    pub(crate) entries: Vec<Entry>,
    /// What it declares, in source order.
    pub(crate) declared: Vec<EntryIndex>,
    /// What its assembly and its directives to the linker may name, in any package. Sorted.
    pub(crate) named_outside_go: Vec<ItemId>,
    /// It has sources other than Go that were not loaded.
    pub(crate) has_unread_sources: bool,
    /// Why some declaration has no summary.
    pub(crate) failure: Option<String>,
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Part {
    pub(crate) fn key(&self) -> &Arc<str> {
        &self.packages[0].0
    }

    pub(crate) fn find(&self, id: ItemId) -> Option<EntryIndex> {
        self.entries.binary_search_by_key(&id, |entry| entry.id).ok().map(|at| at as EntryIndex)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct FileEntry {
    pub(crate) is_test: bool,
    pub(crate) is_generated: bool,
    pub(crate) has_stray_text: bool,
    pub(crate) pragmas: Vec<Box<str>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) id: ItemId,
    /// An index into `packages`.
    pub(crate) package: u32,
    pub(crate) local_name: Box<str>,
    pub(crate) kind: ObjectKind,
    pub(crate) is_member: bool,
    /// Of a method, if it is declared here, is in a method set, or is an interface's.
    pub(crate) signature: Option<SignatureKey>,
    /// The interface that lists a method.
    pub(crate) interface: Option<EntryIndex>,
    /// Of a type that is declared here, or an interface whose method is mentioned.
    pub(crate) method_set: Vec<EntryIndex>,
    pub(crate) is_interface: bool,
    pub(crate) definition: Option<Box<Definition>>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Definition {
    /// An index into `files`.
    pub(crate) file: u32,
    /// For a member, what it is declared in, and its place there.
    pub(crate) within: Option<(EntryIndex, u32)>,
    pub(crate) traits: Traits,
    /// Sorted.
    pub(crate) links: Vec<(EntryIndex, LinkKinds)>,
    pub(crate) members: Vec<EntryIndex>,
    /// The functions that it takes as values, with the type of each value.
    pub(crate) values: Vec<(EntryIndex, SignatureKey)>,
    /// The types of the function values that it calls.
    pub(crate) value_calls: Vec<SignatureKey>,
    pub(crate) unresolved: Vec<Box<str>>,
    pub(crate) pragmas: Vec<Box<str>>,
    /// The next constant of its block, or else the first.
    pub(crate) next_constant: Option<EntryIndex>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Traits {
    pub(crate) has_errors: bool,
    /// A function without parameters, results or statements.
    pub(crate) is_empty: bool,
    pub(crate) is_embedded: bool,
    pub(crate) has_tag: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LinkKinds(pub(crate) u8);

impl LinkKinds {
    pub(crate) fn add(&mut self, kind: LinkKind) {
        self.0 |= 1 << kind as u8;
    }

    pub(crate) fn has(self, kind: LinkKind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }
}
