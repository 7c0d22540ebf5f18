//! The packages and files of the index.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::Item;
use super::part::{FileEntry, ItemId, Part};
use super::program::{Address, Joined};

/// A package whose declarations the index has, with its own test files.
#[derive(Clone, Copy)]
pub struct IndexedPackage<'p> {
    pub(super) program: &'p Joined,
    pub(super) part: u32,
}

impl<'p> IndexedPackage<'p> {
    fn data(self) -> &'p Part {
        &self.program.parts[self.part as usize]
    }

    /// The import path; that of an external test ends in `_test`.
    pub fn path(self) -> &'p str {
        &self.data().packages[0].1
    }

    /// The name in its package clauses.
    pub fn name(self) -> &'p str {
        &self.data().name
    }

    /// The indexed packages that it imports, its test files aside.
    pub fn imports(self) -> impl Iterator<Item = Self> {
        self.imported(false)
    }

    /// The indexed packages that only its test files import.
    pub fn test_imports(self) -> impl Iterator<Item = Self> {
        self.imported(true)
    }

    fn imported(self, by_tests: bool) -> impl Iterator<Item = Self> {
        let imports = self.data().imports.iter().filter(move |(_, is_test)| *is_test == by_tests);
        imports.filter_map(move |(key, _)| self.program.package(key))
    }

    /// Otherwise it is there only because it imports a selected one, and findings in it are dropped.
    pub fn is_selected(self) -> bool {
        !self.program.unselected.contains(self.data().key())
    }

    /// Its Go files.
    pub fn files(self) -> impl Iterator<Item = IndexedFile<'p>> {
        self.data().files.iter().map(IndexedFile)
    }

    /// All that it declares, in source order. A type's members follow it.
    pub fn items(self) -> impl Iterator<Item = Item<'p>> {
        let Self { program, part } = self;
        let declared = self.data().declared.iter();
        declared.map(move |&entry| Item { program, address: Address { part, entry } })
    }

    /// The item with this [local name](Item::local_name). No name leads to an `init` or a blank.
    pub fn item(self, local_name: &str) -> Option<Item<'p>> {
        let find =
            |is_member| self.data().find(ItemId::new(self.data().key(), local_name, is_member));
        let address = Address { part: self.part, entry: find(false).or_else(|| find(true))? };
        Some(Item { program: self.program, address })
    }
}

impl PartialEq for IndexedPackage<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.data().key() == other.data().key()
    }
}

impl Eq for IndexedPackage<'_> {}

impl Hash for IndexedPackage<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.data().key().hash(state);
    }
}

impl fmt::Debug for IndexedPackage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.path())
    }
}

/// A Go file of an indexed package.
#[derive(Clone, Copy)]
pub struct IndexedFile<'p>(pub(super) &'p FileEntry);

impl<'p> IndexedFile<'p> {
    /// Whether only tests have it.
    pub fn is_test(self) -> bool {
        self.0.is_test
    }

    /// Whether it [says that it is generated](gosift_types::File::is_generated).
    pub fn is_generated(self) -> bool {
        self.0.is_generated
    }

    /// The texts of its [comments for tools](gosift_types::File::pragmas), each once.
    pub fn pragmas(self) -> impl Iterator<Item = &'p str> {
        self.0.pragmas.iter().map(|text| &**text)
    }
}

impl fmt::Debug for IndexedFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexedFile").field("is_test", &self.is_test()).finish_non_exhaustive()
    }
}
