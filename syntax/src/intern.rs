//! An append-only interning table whose lookups take no lock.
//!
//! Nearly every lookup is a hit, and a few names and types are hit by all threads at once, so
//! even a sharded lock would bounce between cores. A full index is replaced by a larger one and
//! kept, so that a reader who still probes it at worst misses and goes on to `insert`.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use parking_lot::Mutex;

const SHARDS: usize = 16;
const FIRST_CAPACITY: usize = 256;

pub struct InternTable<T> {
    values: boxcar::Vec<T>,
    shards: Box<[Shard; SHARDS]>,
}

/// A slot holds 32 bits of the hash above the value's index plus one; zero is empty.
type Index = Box<[AtomicU64]>;

#[derive(Default)]
struct Shard {
    generations: [OnceLock<Index>; 24],
    current: AtomicUsize,
    writer: Writer,
}

/// The number of entries, on a cache line that readers do not touch.
#[derive(Default)]
#[repr(align(64))]
struct Writer(Mutex<usize>);

impl<T> Default for InternTable<T> {
    fn default() -> Self {
        Self { values: boxcar::Vec::new(), shards: Box::default() }
    }
}

impl<T> InternTable<T> {
    pub fn count(&self) -> usize {
        self.values.count()
    }

    #[inline]
    pub fn get(&self, index: u32) -> &T {
        &self.values[index as usize]
    }

    #[inline]
    pub fn find(&self, hash: u64, mut is_it: impl FnMut(&T) -> bool) -> Option<(u32, &T)> {
        let (shard, tag) = self.locate(hash);
        let slots = shard.generations[shard.current.load(Ordering::Acquire)].get()?;
        let mut at = tag as usize;
        loop {
            let slot = slots[at & (slots.len() - 1)].load(Ordering::Acquire);
            let index = (slot as u32).checked_sub(1)?;
            if (slot >> 32) as u32 == tag {
                let value = self.get(index);
                if is_it(value) {
                    return Some((index, value));
                }
            }
            at += 1;
        }
    }

    /// Adds `value`, unless another thread has just added the same.
    pub fn insert(&self, hash: u64, value: T, same: impl Fn(&T, &T) -> bool) -> (u32, &T) {
        let (shard, tag) = self.locate(hash);
        let mut count = shard.writer.0.lock();
        if let Some(found) = self.find(hash, |other| same(other, &value)) {
            return found;
        }
        let generation = shard.current.load(Ordering::Acquire);
        let mut slots = shard.generations[generation].get_or_init(|| empty_index(FIRST_CAPACITY));
        *count += 1;
        if *count * 2 > slots.len() {
            let larger = empty_index(slots.len() * 4);
            for slot in slots.iter().map(|slot| slot.load(Ordering::Relaxed)).filter(|&s| s != 0) {
                place(&larger, slot);
            }
            slots = shard.generations[generation + 1].get_or_init(|| larger);
            shard.current.store(generation + 1, Ordering::Release);
        }
        let index = self.values.push(value) as u32;
        place(slots, u64::from(tag) << 32 | u64::from(index + 1));
        (index, self.get(index))
    }

    #[inline]
    fn locate(&self, hash: u64) -> (&Shard, u32) {
        (&self.shards[(hash >> 40) as usize % SHARDS], hash as u32)
    }
}

fn empty_index(capacity: usize) -> Index {
    (0..capacity).map(|_| AtomicU64::new(0)).collect()
}

fn place(slots: &[AtomicU64], slot: u64) {
    let mut at = (slot >> 32) as usize;
    while slots[at & (slots.len() - 1)].load(Ordering::Relaxed) != 0 {
        at += 1;
    }
    slots[at & (slots.len() - 1)].store(slot, Ordering::Release);
}
