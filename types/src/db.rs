//! The database: its inputs, and the tables that give things stable ids.
//!
//! An id stands for what never changes about a file or package, so following it records no
//! dependency. All that can change is a field of a salsa input, and those are read only through the
//! methods here, which note the read.

use std::hash::{BuildHasher, Hash};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use gosift_syntax::internal::{InternTable, Name, Names};
use parking_lot::{Mutex, RwLock};
use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::plumbing::AsId;
use salsa::{Durability, Setter};

use crate::codec::Decoder;
use crate::decl::{Claims, DeclData, DeclKey, NameKey, NameQuery, fits_durable_text};
use crate::reads::{Question, Reader, Reads, Run, note};
use crate::text::Text;
use crate::ty::Types;

/// The newest Go 1.x whose language we know.
pub const LATEST_GO: u16 = 27;

#[salsa::db]
pub trait Db: salsa::Database {
    fn store(&self) -> &Store;

    fn reader(&self) -> &Reader;

    /// Defines a package and its files, in a database that does so only on demand.
    fn define_late(&self, package: PackageId);

    /// Whether an earlier process has stored a result for `question`, current or not.
    fn has_stored(&self, question: Question) -> bool;

    /// Shows that result to `accept`, if all that it read is unchanged.
    fn restore(&self, question: Question, accept: &mut dyn FnMut(&mut Decoder<'_>) -> bool);
}

/// What all handles of one database share besides salsa's own storage.
pub struct Store {
    pub names: Names,
    pub(crate) types: Types,
    pub(crate) decls: KeyTable<DeclData, DeclKey>,
    pub(crate) name_queries: KeyTable<NameQuery, NameKey>,
    files: KeyTable<FileData, FileInput>,
    packages: KeyTable<PackageData, PackageInput>,
    pub(crate) claims: Claims,
    listings: RwLock<FxHashMap<PackageId, Arc<Listing>>>,
    /// No input will ever change, so queries that only stop changes from spreading are skipped.
    pub frozen: bool,
    /// What each salsa key stands for, kept only while queries are traced.
    labels: Option<Mutex<FxHashMap<salsa::Id, String>>>,
    pub reads: Option<Reads>,
    /// `reads` also has what each query read of its own package, for the disk cache.
    pub keeps_edges: bool,
    /// What has run, for explanations.
    pub runs: Option<Mutex<Vec<Run>>>,
}

/// What a database keeps track of.
#[derive(Clone, Copy)]
pub struct Tracking {
    pub frozen: bool,
    pub labels: bool,
    pub reads: bool,
    pub edges: bool,
    pub runs: bool,
}

impl Store {
    pub fn new(Tracking { frozen, labels, reads, edges, runs }: Tracking) -> Self {
        let store = Self {
            names: Names::default(),
            types: Types::default(),
            decls: KeyTable::default(),
            name_queries: KeyTable::default(),
            files: KeyTable::default(),
            packages: KeyTable::default(),
            claims: Claims::default(),
            listings: RwLock::default(),
            frozen,
            labels: labels.then(Mutex::default),
            reads: (reads || runs).then(Reads::default),
            keeps_edges: edges,
            runs: runs.then(Mutex::default),
        };
        // The first entry of each table stands for the universe.
        let package = PackageId::new(&store, "", None);
        store.decls.intern(DeclData::universe(FileId::new(
            &store,
            package,
            Path::new(""),
            "".as_ref(),
            FileRole::Source,
        )));
        store
    }

    pub fn declaration_count(&self) -> usize {
        self.decls.0.count()
    }

    pub fn label<K: AsId>(&self, key: K, label: impl FnOnce() -> String) -> K {
        if let Some(labels) = &self.labels {
            let label = label();
            labels.lock().insert(key.as_id(), label);
        }
        key
    }

    pub fn label_of(&self, key: salsa::Id) -> Option<String> {
        self.labels.as_ref()?.lock().get(&key).cloned()
    }
}

/// Interns keys, and pairs each with a salsa handle that is made when a query first needs it.
pub struct KeyTable<K, H>(InternTable<(K, OnceLock<H>)>);

impl<K, H> Default for KeyTable<K, H> {
    fn default() -> Self {
        Self(InternTable::default())
    }
}

impl<K: Hash + Eq, H> KeyTable<K, H> {
    #[inline]
    pub fn intern(&self, key: K) -> u32 {
        let hash = FxBuildHasher.hash_one(&key);
        match self.0.find(hash, |entry| entry.0 == key) {
            Some((id, _)) => id,
            None => self.0.insert(hash, (key, OnceLock::new()), |a, b| a.0 == b.0).0,
        }
    }

    #[inline]
    pub fn get(&self, id: u32) -> &K {
        &self.0.get(id).0
    }

    #[inline]
    pub fn handle(&self, id: u32) -> &OnceLock<H> {
        &self.0.get(id).1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PackageId(u32);

#[derive(PartialEq, Eq, Hash)]
struct PackageData {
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
    pub goos: Arc<str>,
    pub goarch: Arc<str>,
    pub is_standard: bool,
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
}

/// Other crates cannot write the literal of a struct that may grow.
pub fn new_module(path: &str, version: Option<&str>, go_version: Option<&str>) -> Module {
    Module {
        path: path.to_owned(),
        version: version.map(str::to_owned),
        go_version: go_version.map(str::to_owned),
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
}

/// A copy of a package's inputs that salsa does not track.
pub struct Listing {
    /// The Go files, then the others.
    files: Box<[FileId]>,
    /// The toolchain, operating system and architecture.
    pub target: [Arc<str>; 3],
}

pub struct PackageSpec {
    pub name: Name,
    pub files: Box<[FileId]>,
    pub other_files: Box<[FileId]>,
    pub imports: ImportMap,
    pub test_imports: ImportMap,
    pub has_foreign_code: bool,
    pub about: Provenance,
}

fn differs<T: PartialEq>(new: &T, old: impl std::borrow::Borrow<T>) -> bool {
    new != old.borrow()
}

/// Sets the fields that differ, since salsa takes every write for a change.
macro_rules! update {
    ($db:ident, $input:ident: $($get:ident $set:ident = $value:expr),*) => {{
        $(if differs(&$value, $input.$get($db)) {
            $input.$set($db).to($value);
        })*
    }};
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

    fn make_drafts_durable(self, db: &mut dyn Db) {
        let Some(listing) = self.listing(db) else { return };
        for &file in &listing.files {
            let input = file.key(db);
            if let Some(draft) = input.draft(db).clone() {
                update!(db, input: text set_text = draft.clone());
            }
        }
    }

    fn set_listing(self, store: &Store, spec: &PackageSpec) {
        let files = spec.files.iter().chain(&spec.other_files).copied().collect();
        let Provenance { toolchain, goos, goarch, .. } = &spec.about;
        let target = [toolchain, goos, goarch].map(Arc::clone);
        store.listings.write().insert(self, Arc::new(Listing { files, target }));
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
        } = spec;
        update!(db, input:
            name set_name = name,
            files set_files = files,
            other_files set_other_files = other_files,
            about set_about = about,
            imports set_imports = imports,
            test_imports set_test_imports = test_imports,
            has_foreign_code set_has_foreign_code = has_foreign_code
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub(crate) u32);

#[derive(PartialEq, Eq, Hash)]
struct FileData {
    package: PackageId,
    path: Box<Path>,
    /// What tells it from the package's other files, wherever they all are.
    name: Box<std::ffi::OsStr>,
    role: FileRole,
}

/// What a file is to its package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileRole {
    /// Go code of the package proper.
    Source,
    /// Go code in a `_test.go` file.
    Test,
    /// Assembly, C or the like that is part of the build.
    Other,
    /// A file of any language that the build constraints leave out.
    Ignored,
}

impl FileRole {
    /// Whether the file is Go that gets type-checked.
    pub fn is_checked(self) -> bool {
        matches!(self, Self::Source | Self::Test)
    }
}

/// Which Go a file is written in, and for which machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// The minor number of the language version.
    pub language: u16,
    /// The toolchain's minor version; some rules changed without regard to `language`.
    pub toolchain: u16,
    pub word_size: u8,
}

#[salsa::input]
pub struct FileInput {
    #[returns(copy)]
    id: FileId,
    /// For an open file, its durable text: an earlier one, which may lack new declarations and have
    /// other bodies.
    text: Text,
    /// The present text of an open file. It is the least durable input, so an edit of a body leaves
    /// all that read only `text` valid without a look.
    draft: Option<Text>,
    #[returns(copy)]
    dialect: Dialect,
}

impl FileId {
    pub fn new(
        store: &Store,
        package: PackageId,
        path: &Path,
        name: &std::ffi::OsStr,
        role: FileRole,
    ) -> Self {
        Self(store.files.intern(FileData { package, path: path.into(), name: name.into(), role }))
    }

    #[inline]
    pub fn package(self, store: &Store) -> PackageId {
        store.files.get(self.0).package
    }

    pub fn path(self, store: &Store) -> &Path {
        &store.files.get(self.0).path
    }

    #[inline]
    pub fn in_test(self, store: &Store) -> bool {
        self.role(store) == FileRole::Test
    }

    #[inline]
    pub fn role(self, store: &Store) -> FileRole {
        store.files.get(self.0).role
    }

    /// The package whose test declarations this file can see. Assembly can implement those too.
    pub(crate) fn sees_tests_of(self, store: &Store) -> Option<PackageId> {
        let package = self.package(store);
        (self.role(store) != FileRole::Source).then(|| package.under_test(store).unwrap_or(package))
    }

    pub fn name(self, store: &Store) -> &std::ffi::OsStr {
        &store.files.get(self.0).name
    }

    #[inline]
    fn input(self, db: &dyn Db, question: Question) -> FileInput {
        note(db, question);
        self.key(db)
    }

    /// Whether it is open, so that its [`header_text`](Self::header_text) may be an earlier one.
    pub(crate) fn has_draft(self, db: &dyn Db) -> bool {
        self.input(db, Question::Text(self)).draft(db).is_some()
    }

    /// The durable text.
    pub(crate) fn header_text(self, db: &dyn Db) -> &[u8] {
        self.input(db, Question::Text(self)).text(db).bytes()
    }

    pub(crate) fn contents(self, db: &dyn Db) -> &Text {
        let input = self.input(db, Question::Text(self));
        input.draft(db).as_ref().unwrap_or_else(|| input.text(db))
    }

    pub fn text(self, db: &dyn Db) -> &[u8] {
        self.contents(db).bytes()
    }

    pub(crate) fn dialect(self, db: &dyn Db) -> Dialect {
        self.input(db, Question::Dialect(self)).dialect(db)
    }

    pub fn label(self, store: &Store) -> String {
        let name = self.path(store).file_name().unwrap_or_default().to_string_lossy();
        format!("{}/{name}", self.package(store).path(store))
    }

    pub fn set_text(self, db: &mut dyn Db, text: Text) {
        if *self.contents(db) == text {
            return;
        }
        let (input, is_open) = (self.key(db), self.has_draft(db));
        let needs_durable = !is_open || !fits_durable_text(db, self, text.bytes());
        if is_open {
            input.set_draft(db).to(Some(text));
        } else {
            input.set_text(db).to(text);
        }
        if needs_durable {
            self.package(db.store()).make_drafts_durable(db);
        }
    }

    /// Salsa keeps no memo whose durability drops, so the file's bodies are checked once more.
    pub fn open(self, db: &mut dyn Db) {
        let input = self.key(db);
        if input.draft(db).is_none() {
            let text = input.text(db).clone();
            input.set_draft(db).with_durability(Durability::LOW).to(Some(text));
        }
    }

    /// Defines it, unless it is defined already.
    pub fn create(self, db: &dyn Db, text: Text, dialect: Dialect, durability: Durability) {
        let store = db.store();
        store.files.handle(self.0).get_or_init(|| {
            let input = FileInput::builder(self, text, None, dialect)
                .durability(durability.max(Durability::HIGH));
            let input = input
                .text_durability(durability)
                .draft_durability(durability)
                .id_durability(Durability::NEVER_CHANGE)
                .new(db);
            store.label(input, || self.label(store))
        });
    }

    pub fn define(self, db: &mut dyn Db, text: Text, dialect: Dialect, durability: Durability) {
        let Some(&input) = db.store().files.handle(self.0).get() else {
            return self.create(db, text, dialect, durability);
        };
        self.set_text(db, text);
        update!(db, input: dialect set_dialect = dialect)
    }
}

#[inline]
fn defined<T: Copy>(db: &dyn Db, input: &OnceLock<T>, package: impl FnOnce() -> PackageId) -> T {
    *input.get().unwrap_or_else(|| {
        db.define_late(package());
        input.get().expect("only the workspace's files and packages have ids")
    })
}

/// For [`query!`](crate::query), which notes the question that goes with a key.
impl FileId {
    #[inline]
    pub fn key(self, db: &dyn Db) -> FileInput {
        defined(db, db.store().files.handle(self.0), || self.package(db.store()))
    }

    pub fn of_key(db: &dyn Db, key: FileInput) -> Self {
        key.id(db)
    }
}

/// Likewise.
impl PackageId {
    #[inline]
    pub fn key(self, db: &dyn Db) -> PackageInput {
        defined(db, db.store().packages.handle(self.0), || self)
    }

    pub fn of_key(db: &dyn Db, key: PackageInput) -> Self {
        key.id(db)
    }
}
