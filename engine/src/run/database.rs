//! The salsa database.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use gosift_types::internal::{Db, DeclId, FileId, KeyTable, PackageId, Store};
use parking_lot::Mutex;
use salsa::{Database as _, DatabaseKeyIndex, Durability, EventKind, Setter};

use super::{Plan, Subject};
use crate::{ExecutedQuery, Suite};

#[salsa::db]
pub(crate) trait EngineDb: Db {
    fn common(&self) -> &Common;
}

/// What all handles of a database share.
pub(crate) struct Common {
    store: Store,
    plan: OnceLock<PlanInput>,
    /// A declaration, and a group of analyzers or a type of summary.
    pub(super) group_keys: KeyTable<(DeclId, usize), Key>,
    /// A fact type and what it is about.
    pub(super) fact_keys: KeyTable<(usize, Subject), Key>,
    /// A package, whether with its tests, and an analyzer.
    pub(super) package_keys: KeyTable<(PackageId, bool, usize), Key>,
    /// An analyzer.
    pub(super) workspace_keys: KeyTable<usize, Key>,
}

/// An entry of one of the key tables; the query knows which.
#[salsa::input]
pub(super) struct Key {
    #[returns(copy)]
    pub(super) index: u32,
}

pub(super) fn key<K: Hash + Eq>(
    db: &dyn EngineDb,
    table: &KeyTable<K, Key>,
    value: K,
    label: impl FnOnce() -> String,
) -> Key {
    let index = table.intern(value);
    *table.handle(index).get_or_init(|| {
        db.store().label(Key::builder(index).durability(Durability::NEVER_CHANGE).new(db), label)
    })
}

#[salsa::input]
struct PlanInput {
    plan: Plan,
    root_files: Vec<FileId>,
}

fn plan_input(db: &dyn EngineDb) -> PlanInput {
    *db.common().plan.get().expect("a database is made with a plan")
}

pub(super) fn root_files(db: &dyn EngineDb) -> &[FileId] {
    plan_input(db).root_files(db)
}

impl Plan {
    pub(crate) fn of(db: &dyn EngineDb) -> &Self {
        plan_input(db).plan(db)
    }
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    common: Arc<Common>,
    executed: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    #[inline]
    fn store(&self) -> &Store {
        &self.common.store
    }
}

#[salsa::db]
impl EngineDb for Database {
    fn common(&self) -> &Common {
        &self.common
    }
}

impl Database {
    pub(crate) fn new(suite: Suite, frozen: bool, traced: bool) -> Self {
        let executed: Arc<Mutex<Vec<_>>> = Arc::default();
        let log = Arc::clone(&executed);
        let listener = move |event: salsa::Event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().push(database_key);
            }
        };
        let common = Common {
            store: Store::new(frozen, traced),
            plan: OnceLock::new(),
            group_keys: KeyTable::default(),
            fact_keys: KeyTable::default(),
            package_keys: KeyTable::default(),
            workspace_keys: KeyTable::default(),
        };
        let db = Self {
            storage: salsa::Storage::new(traced.then(|| Box::new(listener) as _)),
            common: Arc::new(common),
            executed,
        };
        let plan = Plan::new(suite, &db.store().names);
        db.common.plan.get_or_init(|| {
            PlanInput::builder(plan, Vec::new())
                .durability(db.durability(Durability::HIGH))
                .root_files_durability(Durability::MEDIUM)
                .new(&db)
        });
        db
    }

    /// In a frozen database nothing changes, and salsa then records no dependencies at all.
    pub(crate) fn durability(&self, otherwise: Durability) -> Durability {
        if self.store().frozen { Durability::NEVER_CHANGE } else { otherwise }
    }

    pub(crate) fn set_suite(&mut self, suite: Suite) {
        let plan = Plan::new(suite, &self.store().names);
        plan_input(self).set_plan(self).to(plan);
    }

    pub(crate) fn set_root_files(&mut self, files: &[FileId]) {
        if root_files(self) != files {
            plan_input(self).set_root_files(self).to(files.to_vec());
        }
    }

    pub(crate) fn take_executed(&self) -> Vec<ExecutedQuery> {
        let describe = |key: DatabaseKeyIndex| ExecutedQuery {
            name: self.ingredient_debug_name(key.ingredient_index()).into_owned(),
            subject: self.store().label_of(key.key_index()).unwrap_or_default(),
        };
        std::mem::take(&mut *self.executed.lock()).into_iter().map(describe).collect()
    }
}
