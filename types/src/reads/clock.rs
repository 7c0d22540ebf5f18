//! Keeps the results of queries that can be part of a cycle from seeming older than they are.
//!
//! Salsa dates a result by the newest input that it read. What a member of a cycle reads depends on
//! where the cycle was entered, so a new result can get an earlier date than the one that it
//! replaces. Salsa then panics in a debug build, or lets readers keep the old result.

use std::cell::Cell;

use salsa::{Durability, Revision};

use crate::db::Db;

/// An input that is made in one revision and never set.
#[salsa::input]
struct Tick {
    is_made: bool,
}

#[derive(Default)]
pub(super) struct Clock(Cell<Option<(Revision, Tick)>>);

/// Dates the running query's result now, unless it equals the old one. That makes nothing run again.
pub fn read_clock(db: &dyn Db) {
    if db.store().frozen {
        return;
    }
    let (Clock(latest), now) = (&db.reader().clock, salsa::plumbing::current_revision(db));
    let tick = match latest.get() {
        Some((revision, tick)) if revision == now => tick,
        _ => Tick::builder(true).durability(Durability::HIGH).new(db),
    };
    latest.set(Some((now, tick)));
    tick.is_made(db);
}
