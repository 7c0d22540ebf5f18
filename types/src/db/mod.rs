//! The database: its inputs, and the tables that give things stable ids.
//!
//! An id stands for what never changes about a file or package, so following it records no
//! dependency. All that can change is a field of a salsa input, and those are read only through the
//! methods here, which note the read.

mod file;
mod package;

use std::hash::{BuildHasher, Hash};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use gosift_syntax::internal::{InternTable, Names};
use parking_lot::{Mutex, RwLock};
use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::plumbing::AsId;

use crate::codec::Decoder;
use crate::decl::{Claims, DeclData, DeclKey, NameKey, NameQuery};
use crate::reads::{Question, Reader, Reads, Run};
use crate::ty::Types;
use file::FileData;
pub use file::{Dialect, FileId, FileInput, FileRole};
pub use package::{
    ImportMap, Module, PackageId, PackageInput, PackageSpec, Platform, Provenance, new_module,
};
use package::{Listing, PackageData};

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

fn differs<T: PartialEq>(new: &T, old: impl std::borrow::Borrow<T>) -> bool {
    new != old.borrow()
}

/// Sets the fields that differ, since salsa takes every write for a change.
macro_rules! update {
    ($db:ident, $input:ident: $($get:ident $set:ident = $value:expr),*) => {{
        $(if $crate::db::differs(&$value, $input.$get($db)) {
            $input.$set($db).to($value);
        })*
    }};
}

use update;

#[inline]
fn defined<T: Copy>(db: &dyn Db, input: &OnceLock<T>, package: impl FnOnce() -> PackageId) -> T {
    *input.get().unwrap_or_else(|| {
        db.define_late(package());
        input.get().expect("only the workspace's files and packages have ids")
    })
}
