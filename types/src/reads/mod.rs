//! What each package has read of the others.
//!
//! Salsa can tell whether a result still holds only by walking all that it depends on, and only
//! within one process. These notes let a host spare whole packages instead: a package's results
//! hold while its own files and the answers to its [`Question`]s are the same.
//!
//! Every query runs [`at_home`] in one package. Whoever takes the key of a query about another
//! package notes a question; unless it names a narrower one, that is [`Question::Anything`].

mod answers;
mod spelling;

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::BuildHasher;

use gosift_syntax::internal::Name;
use parking_lot::Mutex;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::ObjectKey;
use crate::db::{Db, FileId, PackageId, Store};
use crate::decl::DeclId;
pub use answers::Answerer;
pub(crate) use spelling::spell_decl;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// What a name means in a package.
    Name(PackageId, Name),
    /// What every name means there.
    Names(PackageId),
    /// What a name means in a file.
    Binding(FileId, Name),
    /// A declaration's type and value.
    Type(DeclId),
    Shape(DeclId),
    Unit(DeclId),
    Methods(DeclId),
    /// A package's name and provenance.
    About(PackageId),
    Imports(PackageId),
    Text(FileId),
    /// A fact, by the number of its type.
    ObjectFact(u16, ObjectKey),
    /// Likewise, with the package's tests or without.
    PackageFact(u16, PackageId, bool),
    /// Whether a package is one of those to report on.
    Selected(PackageId),
    /// Its answer changes with any edit of the package or of what that imports.
    Anything(PackageId),
}

impl Question {
    /// The package that has the answer.
    #[inline]
    pub fn package(self, store: &Store) -> PackageId {
        match self {
            Self::Type(decl) | Self::Shape(decl) | Self::Unit(decl) | Self::Methods(decl) => {
                decl.package(store)
            }
            Self::Binding(file, _) | Self::Text(file) => file.package(store),
            Self::ObjectFact(_, object) => object.owner.package(store),
            Self::Name(package, _)
            | Self::Names(package)
            | Self::About(package)
            | Self::Imports(package)
            | Self::PackageFact(_, package, _)
            | Self::Selected(package)
            | Self::Anything(package) => package,
        }
    }
}

/// The questions that each package has ever asked, in order. A memo that is reused asks none
/// again, so none is ever dropped.
#[derive(Default)]
pub struct Reads([Mutex<FxHashMap<PackageId, Log>>; 16]);

#[derive(Default)]
struct Log {
    known: FxHashSet<Question>,
    asked: Vec<Question>,
}

impl Reads {
    fn shard(&self, reader: PackageId) -> &Mutex<FxHashMap<PackageId, Log>> {
        &self.0[reader.index() % self.0.len()]
    }

    /// The questions of `reader` after the first `known`.
    pub fn since(&self, reader: PackageId, known: usize) -> Vec<Question> {
        let logs = self.shard(reader).lock();
        logs.get(&reader).and_then(|log| log.asked.get(known..)).unwrap_or_default().to_vec()
    }
}

/// A query that an explanation shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Work {
    /// It finds the answer to a question.
    Answer(Question),
    Parse(DeclId),
    Check(DeclId),
    /// With the number of a group of analyzers.
    Analyze(DeclId, usize),
}

/// One execution, with the questions that it asked of any package.
pub struct Run {
    pub work: Work,
    pub asked: Vec<Question>,
}

type Recent = Box<[Cell<Option<(PackageId, Question)>>]>;

/// What one handle of the database, and so one thread, is doing.
pub struct Reader {
    home: Cell<PackageId>,
    /// Spares the shared log nearly all repeats.
    recent: OnceCell<Recent>,
    /// For each query under way, if runs are kept.
    runs: RefCell<Vec<Option<Run>>>,
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            home: Cell::new(PackageId::UNIVERSE),
            recent: OnceCell::new(),
            runs: RefCell::default(),
        }
    }
}

impl Clone for Reader {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[inline]
pub fn note(db: &dyn Db, question: Question) {
    let store = db.store();
    if let Some(reads) = &store.reads {
        note_in(reads, db.reader(), store, question);
    }
}

fn note_in(reads: &Reads, reader: &Reader, store: &Store, question: Question) {
    const RECENT: usize = 2048;
    if store.runs.is_some()
        && let Some(Some(run)) = reader.runs.borrow_mut().last_mut()
        && run.asked.last() != Some(&question)
    {
        run.asked.push(question);
    }
    let (home, about) = (reader.home.get(), question.package(store));
    if home == about || home == PackageId::UNIVERSE || about == PackageId::UNIVERSE {
        return;
    }
    let recent = reader.recent.get_or_init(|| vec![Cell::new(None); RECENT].into());
    let slot = &recent[FxBuildHasher.hash_one(question) as usize % RECENT];
    if slot.replace(Some((home, question))) != Some((home, question)) {
        let mut logs = reads.shard(home).lock();
        let log = logs.entry(home).or_default();
        if log.known.insert(question) {
            log.asked.push(question);
        }
    }
}

/// While it lives, questions are those of one package.
#[must_use]
pub struct Home<'db>(Option<(&'db dyn Db, PackageId)>);

#[inline]
pub fn at_home(db: &dyn Db, package: PackageId) -> Home<'_> {
    enter(db, package, None)
}

/// Like [`at_home`], for a query that explanations show.
#[inline]
pub fn at_work(db: &dyn Db, work: Work) -> Home<'_> {
    let package = match work {
        Work::Answer(question) => question.package(db.store()),
        Work::Parse(unit) | Work::Check(unit) | Work::Analyze(unit, _) => unit.package(db.store()),
    };
    enter(db, package, Some(work))
}

/// For a query about the whole workspace, which any edit makes stale.
pub fn at_large(db: &dyn Db) -> Home<'_> {
    at_home(db, PackageId::UNIVERSE)
}

#[inline]
fn enter(db: &dyn Db, package: PackageId, work: Option<Work>) -> Home<'_> {
    let store = db.store();
    if store.runs.is_some() {
        db.reader().runs.borrow_mut().push(work.map(|work| Run { work, asked: Vec::new() }));
    }
    Home(store.reads.as_ref().map(|_| (db, db.reader().home.replace(package))))
}

impl Drop for Home<'_> {
    #[inline]
    fn drop(&mut self) {
        let Some((db, outer)) = self.0 else { return };
        let reader = db.reader();
        reader.home.set(outer);
        if let Some(runs) = &db.store().runs {
            let run = reader.runs.borrow_mut().pop().flatten();
            runs.lock().extend(run.filter(|_| !std::thread::panicking()));
        }
    }
}
