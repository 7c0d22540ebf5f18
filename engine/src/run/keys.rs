//! The salsa keys of the engine's own queries.

use std::hash::Hash;

use gosift_types::internal::KeyTable;
use salsa::Durability;

use super::EngineDb;

/// An entry of one of the database's key tables; the query knows which.
#[salsa::input]
pub(super) struct Key {
    #[returns(copy)]
    pub(super) index: u32,
}

pub(super) fn intern<K: Hash + Eq>(
    db: &dyn EngineDb,
    table: &KeyTable<K, Key>,
    value: K,
    label: impl FnOnce() -> String,
) -> Key {
    let index = table.intern(value);
    *table.handle(index).get_or_init(|| new_key(db, index, label))
}

pub(super) fn new_key(db: &dyn EngineDb, index: u32, label: impl FnOnce() -> String) -> Key {
    db.store().label(Key::builder(index).durability(Durability::NEVER_CHANGE).new(db), label)
}

/// Lets an id be the argument of a `query!`. It has a `label` method and a table in the database.
macro_rules! keyed {
    ($id:ident in $table:ident) => {
        impl $id {
            fn key(self, db: &dyn $crate::run::EngineDb) -> $crate::run::keys::Key {
                $crate::run::keys::intern(db, &db.tables().$table, self, || self.label(db))
            }

            fn of_key(db: &dyn $crate::run::EngineDb, key: $crate::run::keys::Key) -> Self {
                *db.tables().$table.get(key.index(db))
            }
        }
    };
}

pub(super) use keyed;
