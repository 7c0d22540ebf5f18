//! The salsa keys of a fact. One that has never been in a cycle has a single key.

use std::sync::OnceLock;

use parking_lot::Mutex;

use super::FactId;
use crate::run::EngineDb;
use crate::run::keys::{Key, new_key};

pub(in crate::run) struct FactKeys {
    index: u32,
    first: Key,
    later: OnceLock<Box<Mutex<LaterKeys>>>,
}

struct LaterKeys {
    current: Key,
    cycle: Option<Key>,
}

impl FactKeys {
    pub(super) fn of(db: &dyn EngineDb, id: FactId) -> &Self {
        let table = &db.tables().fact_keys;
        let index = table.intern(id);
        table.handle(index).get_or_init(|| Self {
            index,
            first: new_key(db, index, || id.label(db)),
            later: OnceLock::new(),
        })
    }

    /// The key under which readers ask for the fact.
    pub(super) fn current(&self) -> Key {
        self.later.get().map_or(self.first, |later| later.lock().current)
    }

    /// The key whose memo had the fact's cycle when that was last solved. It may be out of date.
    pub(super) fn cycle(&self) -> Option<Key> {
        self.later.get()?.lock().cycle
    }

    /// A key for the fact that has no memo.
    pub(super) fn unused(&self, db: &dyn EngineDb) -> Key {
        new_key(db, self.index, || db.tables().fact_keys.get(self.index).label(db))
    }

    pub(super) fn replace_current(&self, db: &dyn EngineDb) {
        let key = self.unused(db);
        self.later().lock().current = key;
    }

    pub(super) fn set_cycle(&self, key: Key) {
        self.later().lock().cycle = Some(key);
    }

    pub(super) fn forget_cycle(&self, is_outdated: impl FnOnce(&mut Key) -> bool) {
        if let Some(later) = self.later.get() {
            later.lock().cycle.take_if(is_outdated);
        }
    }

    fn later(&self) -> &Mutex<LaterKeys> {
        let keys = || LaterKeys { current: self.first, cycle: None };
        self.later.get_or_init(|| Box::new(Mutex::new(keys())))
    }
}

impl FactId {
    /// The key for queries other than `fact`.
    pub(super) fn key(self, db: &dyn EngineDb) -> Key {
        FactKeys::of(db, self).first
    }

    pub(super) fn of_key(db: &dyn EngineDb, key: Key) -> Self {
        *db.tables().fact_keys.get(key.index(db))
    }
}
