//! Packages: their ids, and their files, imports and provenance as inputs.

use std::sync::Arc;

use gosift_syntax::internal::Name;
use salsa::{Durability, Setter};

use super::{Db, FileId, FileRole, Store, defined, update};
use crate::reads::{Question, note};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PackageId(u32);

#[derive(PartialEq, Eq, Hash)]
pub(super) struct PackageData {
    path: Box<str>,
    under_test: Option<PackageId>,
}

/// Import paths as written, sorted, and what each leads to. The loader reports the failures.
pub type ImportMap = Box<[(Box<str>, Option<PackageId>)]>;

/// Where a package comes from. Only analyzers read it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Provenance {
    pub module: Option<Module>,
    pub toolchain: Arc<str>,

    pub is_standard: bool,
    /// The lists of its `staticcheck.conf` besides `checks`, by key.
    pub options: Vec<(String, Vec<String>)>,
}

/// What a package is built for. Each part is a question of its own, which few queries ask, so
/// that most results hold for other platforms too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Platform {
    pub goos: Arc<str>,
    pub goarch: Arc<str>,
    pub word_size: u8,
}

/// The module that a package belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Module {
    /// The module path.
    pub path: String,
    /// The selected version; none for a main module.
    pub version: Option<String>,
    /// The `go` line, such as `1.26.0`.
    pub go_version: Option<String>,
    /// If a `replace` directive puts a folder in its place, the module path that the `go.mod`
    /// there declares, or an empty one.
    pub local_replacement: Option<String>,
}

/// Other crates cannot write the literal of a struct that may grow.
pub fn new_module(path: &str, version: Option<&str>, go_version: Option<&str>) -> Module {
    Module {
        path: path.to_owned(),
        version: version.map(str::to_owned),
        go_version: go_version.map(str::to_owned),
        local_replacement: None,
    }
}

#[salsa::input]
pub struct PackageInput {
    #[returns(copy)]
    id: PackageId,
    #[returns(copy)]
    name: Name,
    /// The in-package test files come last.
    files: Box<[FileId]>,
    /// Those that are not type-checked, if an analyzer wants them.
    other_files: Box<[FileId]>,
    imports: ImportMap,
    test_imports: ImportMap,
    /// Functions may be implemented outside Go.
    #[returns(copy)]
    has_foreign_code: bool,
    about: Provenance,
    platform: Platform,
}

/// A copy of a package's inputs that salsa does not track.
pub struct Listing {
    /// The Go files, then the others.
    pub(super) files: Box<[FileId]>,
    pub toolchain: Arc<str>,
}

pub struct PackageSpec {
    pub name: Name,
    pub files: Box<[FileId]>,
    pub other_files: Box<[FileId]>,
    pub imports: ImportMap,
    pub test_imports: ImportMap,
    pub has_foreign_code: bool,
    pub about: Provenance,
    pub platform: Platform,
}

impl PackageId {
    pub const UNIVERSE: Self = Self(0);

    /// An external test package names the package that it tests.
    pub fn new(store: &Store, path: &str, under_test: Option<Self>) -> Self {
        Self(store.packages.intern(PackageData { path: path.into(), under_test }))
    }

    pub fn path(self, store: &Store) -> &str {
        &store.packages.get(self.0).path
    }

    pub fn under_test(self, store: &Store) -> Option<Self> {
        store.packages.get(self.0).under_test
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    fn input(self, db: &dyn Db, question: Question) -> PackageInput {
        note(db, question);
        self.key(db)
    }

    pub fn name(self, db: &dyn Db) -> Name {
        self.input(db, Question::About(self)).name(db)
    }

    pub fn about(self, db: &dyn Db) -> &Provenance {
        self.input(db, Question::About(self)).about(db)
    }

    /// `question` says which part is read.
    pub(crate) fn platform(self, db: &dyn Db, question: fn(Self) -> Question) -> &Platform {
        self.input(db, question(self)).platform(db)
    }

    /// The file of cgo's declarations, if the go command has given them.
    pub(crate) fn cgo_file(self, db: &dyn Db) -> Option<FileId> {
        self.other_files(db).last().copied().filter(|file| file.role(db.store()) == FileRole::Cgo)
    }

    pub(crate) fn has_foreign_code(self, db: &dyn Db) -> bool {
        self.input(db, Question::About(self)).has_foreign_code(db)
    }

    pub(crate) fn imports(self, db: &dyn Db, of_tests: bool) -> &ImportMap {
        let input = self.input(db, Question::Imports(self));
        if of_tests { input.test_imports(db) } else { input.imports(db) }
    }

    /// The Go files, with any test files last.
    pub fn files(self, db: &dyn Db) -> &[FileId] {
        self.input(db, Question::Files(self)).files(db)
    }

    pub(crate) fn other_files(self, db: &dyn Db) -> &[FileId] {
        self.input(db, Question::Files(self)).other_files(db)
    }

    /// What stored names are looked up in. The lookup is no read, since any query that comes to follow
    /// a name has already read where it got that name from.
    pub fn listing(self, db: &dyn Db) -> Option<Arc<Listing>> {
        let store = db.store();
        if store.packages.handle(self.0).get().is_none() {
            db.define_late(self);
        }
        store.listings.read().get(&self).cloned()
    }

    pub(crate) fn file_named(self, db: &dyn Db, name: &[u8]) -> Option<FileId> {
        let is_it = |file: &FileId| file.name(db.store()).as_encoded_bytes() == name;
        self.listing(db)?.files.iter().copied().find(is_it)
    }

    pub(crate) fn has_file(self, db: &dyn Db, file: FileId) -> bool {
        self.listing(db).is_some_and(|listing| listing.files.contains(&file))
    }

    fn set_listing(self, store: &Store, spec: &PackageSpec) {
        let files = spec.files.iter().chain(&spec.other_files).copied().collect();
        let toolchain = Arc::clone(&spec.about.toolchain);
        store.listings.write().insert(self, Arc::new(Listing { files, toolchain }));
    }

    /// Defines it, unless it is defined already.
    pub fn create(self, db: &dyn Db, spec: PackageSpec, durability: Durability) {
        self.set_listing(db.store(), &spec);
        let PackageSpec {
            name,
            files,
            other_files,
            imports,
            test_imports,
            has_foreign_code,
            about,
            platform,
        } = spec;
        let store = db.store();
        store.packages.handle(self.0).get_or_init(|| {
            let input = PackageInput::builder(
                self,
                name,
                files,
                other_files,
                imports,
                test_imports,
                has_foreign_code,
                about,
                platform,
            );
            let input =
                input.durability(durability).id_durability(Durability::NEVER_CHANGE).new(db);
            store.label(input, || self.path(store).to_owned())
        });
    }

    pub fn define(self, db: &mut dyn Db, spec: PackageSpec, durability: Durability) {
        let Some(&input) = db.store().packages.handle(self.0).get() else {
            return self.create(db, spec, durability);
        };
        self.set_listing(db.store(), &spec);
        if *input.files(db) != spec.files {
            self.make_drafts_durable(db);
        }
        let PackageSpec {
            name,
            files,
            other_files,
            imports,
            test_imports,
            has_foreign_code,
            about,
            platform,
        } = spec;
        update!(db, input:
            name set_name = name,
            files set_files = files,
            other_files set_other_files = other_files,
            about set_about = about,
            platform set_platform = platform,
            imports set_imports = imports,
            test_imports set_test_imports = test_imports,
            has_foreign_code set_has_foreign_code = has_foreign_code
        )
    }
}

/// For [`query!`](crate::query), which notes the question that goes with a key.
impl PackageId {
    #[inline]
    pub fn key(self, db: &dyn Db) -> PackageInput {
        defined(db, db.store().packages.handle(self.0), || self)
    }

    pub fn of_key(db: &dyn Db, key: PackageInput) -> Self {
        key.id(db)
    }
}
