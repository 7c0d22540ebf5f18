//! Where finished queries leave what they read.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Packed, Purpose, Question};
use crate::db::{PackageId, Store};

/// A log for each package. A memo that is reused asks nothing again, so no read is ever dropped.
#[derive(Default)]
pub struct Reads([Mutex<FxHashMap<PackageId, Log>>; 16]);

#[derive(Default)]
struct Log {
    numbers: FxHashMap<Packed, u32>,
    nodes: Vec<LoggedQuestion>,
    foreign: Vec<ForeignRead>,
}

/// A question that a package has asked or answered.
#[derive(Clone)]
pub struct LoggedQuestion {
    pub question: Question,
    /// What its latest run read, in order, as indexes into the same list. There may be repeats.
    pub edges: Option<Box<[u32]>>,
    /// The package's scopes depend on it.
    pub is_read_by_scopes: bool,
}

/// A read of another package, or of the platform.
#[derive(Clone, Copy)]
pub enum ForeignRead {
    Asked(Question),
    /// The node with this index in the reader's stored trace was found to hold still.
    Confirmed(u32),
}

impl Log {
    fn number(
        &mut self,
        (packed, question): (Packed, Question),
        is_foreign: impl FnOnce() -> bool,
    ) -> u32 {
        *self.numbers.entry(packed).or_insert_with(|| {
            self.foreign.extend(is_foreign().then_some(ForeignRead::Asked(question)));
            self.nodes.push(LoggedQuestion { question, edges: None, is_read_by_scopes: false });
            self.nodes.len() as u32 - 1
        })
    }
}

impl Reads {
    fn with_log<R>(&self, package: PackageId, work: impl FnOnce(&mut Log) -> R) -> R {
        work(self.0[package.index() % self.0.len()].lock().entry(package).or_default())
    }

    pub(super) fn add(
        &self,
        store: &Store,
        home: PackageId,
        purpose: Purpose,
        asked: &[(Packed, Question)],
    ) {
        self.with_log(home, |log| {
            let is_foreign = |one: Question| one.package(store) != home || one.is_about_platform();
            let number = |&one: &(_, Question)| log.number(one, || is_foreign(one.1));
            let edges = Box::from_iter(asked.iter().map(number));
            match purpose {
                Purpose::Other => {}
                Purpose::Scope => {
                    edges
                        .iter()
                        .for_each(|&edge| log.nodes[edge as usize].is_read_by_scopes = true);
                }
                Purpose::Answer(question) | Purpose::Restored(question) => {
                    let own = log.number((question.packed(), question), || false) as usize;
                    log.nodes[own].edges = matches!(purpose, Purpose::Answer(_)).then_some(edges);
                }
            }
        });
    }

    pub fn confirm(&self, reader: PackageId, stored_node: u32) {
        self.with_log(reader, |log| log.foreign.push(ForeignRead::Confirmed(stored_node)));
    }

    /// The reads of other packages by `reader`, after the first `known`.
    pub fn since(&self, reader: PackageId, known: usize) -> Vec<ForeignRead> {
        self.with_log(reader, |log| log.foreign.get(known..).unwrap_or_default().to_vec())
    }

    pub fn questions(&self, package: PackageId) -> Vec<LoggedQuestion> {
        self.with_log(package, |log| log.nodes.clone())
    }

    pub(crate) fn has_edges(&self, package: PackageId, question: Question) -> bool {
        self.with_log(package, |log| {
            log.numbers
                .get(&question.packed())
                .is_some_and(|&at| log.nodes[at as usize].edges.is_some())
        })
    }
}
