//! What each query has read, in terms that outlast the database.
//!
//! Salsa can tell whether a result still holds only by walking all that it depends on, and only
//! within one process. So the same edges are noted a second time, as [`Question`]s: a result holds
//! while the answers to its questions have the same digests.
//!
//! Every query is declared with [`query!`](crate::query), which takes its question. Calling the query
//! notes that question for the caller, and running it opens a frame in that question's package.

mod answers;
mod clock;
mod declare;
mod log;
mod question;

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::codec::Decoder;
use crate::db::{Db, PackageId};
pub use answers::{Answer, answer, has_subject, is_cyclic};
use clock::Clock;
pub use clock::read_clock;
pub(crate) use declare::firewall;
pub use log::{ForeignRead, LoggedQuestion, Reads};
use question::Packed;
pub use question::{Class, Question};

/// One execution of a query that explanations show, with the questions that it asked.
pub struct Run {
    pub question: Question,
    pub asked: Vec<Question>,
}

/// What becomes of a frame's reads, besides that those of other packages are logged.
#[derive(Clone, Copy)]
enum Purpose {
    /// They are the edges of this question.
    Answer(Question),
    /// The question keeps the edges that its stored trace has.
    Restored(Question),
    /// They count for all the package's questions of [`Class::Scope`].
    Scope,
    Other,
}

/// The innermost query under way.
#[derive(Clone, Copy)]
struct Frame {
    home: PackageId,
    /// Distinguishes it from the handle's other frames.
    serial: u64,
    /// Whether questions about its own package are noted too.
    notes_own: bool,
    is_restored: bool,
}

type RecentNotes = Box<[Cell<(u64, Packed)>]>;

/// What one handle of the database, and so one thread, is doing.
pub struct Reader {
    frame: Cell<Frame>,
    last_serial: Cell<u64>,
    /// The questions of all open frames, the innermost last.
    asked: RefCell<Vec<(Packed, Question)>>,
    /// Filters out nearly all repeats within a frame.
    recent: OnceCell<RecentNotes>,
    clock: Clock,
}

impl Default for Reader {
    fn default() -> Self {
        let frame =
            Frame { home: PackageId::UNIVERSE, serial: 0, notes_own: false, is_restored: false };
        Self {
            frame: Cell::new(frame),
            last_serial: Cell::new(0),
            asked: RefCell::default(),
            recent: OnceCell::new(),
            clock: Clock::default(),
        }
    }
}

impl Clone for Reader {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Notes that the query under way depends on the answer to `question`.
#[inline(always)]
pub fn note(db: &dyn Db, question: Question) {
    let store = db.store();
    if store.reads.is_none() {
        return;
    }
    let reader = db.reader();
    let (frame, about) = (reader.frame.get(), question.package(store));
    if about == frame.home {
        if frame.notes_own || question.is_about_platform() {
            reader.note(question.packed(), &question);
        }
    } else if frame.home != PackageId::UNIVERSE && about != PackageId::UNIVERSE {
        let question =
            if question.class() == Class::Task { Question::Anything(about) } else { question };
        reader.note(question.packed(), &question);
    }
}

impl Reader {
    fn note(&self, packed: Packed, question: &Question) {
        const RECENT: usize = 512;
        let recent = self.recent.get_or_init(|| vec![Cell::default(); RECENT].into());
        let entry = (self.frame.get().serial, packed);
        if recent[FxBuildHasher.hash_one(packed) as usize % RECENT].replace(entry) != entry {
            self.asked.borrow_mut().push((packed, *question));
        }
    }

    /// Says that the query under way took its result from a stored trace, without asking again.
    pub fn mark_restored(&self) {
        self.frame.set(Frame { is_restored: true, ..self.frame.get() });
    }
}

/// While it lives, questions are those of one package.
#[must_use]
pub struct Home<'db>(Option<OpenFrame<'db>>);

struct OpenFrame<'db> {
    db: &'db dyn Db,
    outer: Frame,
    /// Where its questions start in the reader's list.
    start: usize,
    purpose: Purpose,
    /// The question under which explanations show it.
    shown: Option<Question>,
}

/// For work outside any query whose results belong to a package.
#[inline]
pub fn at_home(db: &dyn Db, package: PackageId) -> Home<'_> {
    if db.store().reads.is_none() {
        return Home(None);
    }
    enter(db, package, Purpose::Other, None)
}

/// For a query that tells no more than the answer to `question` does.
#[inline]
pub fn within(db: &dyn Db, question: Question) -> Home<'_> {
    let store = db.store();
    if store.reads.is_none() {
        return Home(None);
    }
    let purpose = if question.class() == Class::Scope { Purpose::Scope } else { Purpose::Other };
    enter(db, question.package(store), purpose, None)
}

/// For the one query whose reads are the edges of `question`.
#[inline]
pub fn answers(db: &dyn Db, question: Question) -> Home<'_> {
    let store = db.store();
    if store.reads.is_none() {
        return Home(None);
    }
    let has_edges = store.keeps_edges && matches!(question.class(), Class::Derived | Class::Task);
    let purpose = if has_edges { Purpose::Answer(question) } else { Purpose::Other };
    enter(db, question.package(store), purpose, store.runs.as_ref().map(|_| question))
}

#[inline]
fn enter(db: &dyn Db, home: PackageId, purpose: Purpose, shown: Option<Question>) -> Home<'_> {
    let reader = db.reader();
    reader.last_serial.update(|serial| serial + 1);
    let notes_own = shown.is_some() || matches!(purpose, Purpose::Answer(_));
    let frame = Frame { home, serial: reader.last_serial.get(), notes_own, is_restored: false };
    let (outer, start) = (reader.frame.replace(frame), reader.asked.borrow().len());
    Home(Some(OpenFrame { db, outer, start, purpose, shown }))
}

impl Drop for Home<'_> {
    #[inline]
    fn drop(&mut self) {
        let Some(open) = &self.0 else { return };
        let reader = open.db.reader();
        let frame = reader.frame.replace(open.outer);
        if frame.notes_own || reader.asked.borrow().len() > open.start {
            open.close(frame);
        }
    }
}

impl OpenFrame<'_> {
    fn close(&self, frame: Frame) {
        let (store, mut asked) = (self.db.store(), self.db.reader().asked.borrow_mut());
        let own = &asked[self.start..];
        let purpose = match self.purpose {
            Purpose::Answer(_) if std::thread::panicking() => Purpose::Other,
            Purpose::Answer(question) if frame.is_restored => Purpose::Restored(question),
            purpose => purpose,
        };
        if let Some(reads) = &store.reads {
            reads.add(store, frame.home, purpose, own);
        }
        if let Some((runs, question)) = store.runs.as_ref().zip(self.shown)
            && !std::thread::panicking()
        {
            runs.lock()
                .push(Run { question, asked: own.iter().map(|(_, question)| *question).collect() });
        }
        asked.truncate(self.start);
    }
}

/// The result that an earlier process stored for `question`, if all that it read is unchanged.
pub fn restored<T>(
    db: &dyn Db,
    question: Question,
    mut decode: impl FnMut(&mut Decoder<'_>) -> Option<T>,
) -> Option<T> {
    let mut value = None;
    if db.store().keeps_edges {
        db.restore(question, &mut |input| {
            value = decode(input);
            value.is_some()
        });
    }
    value
}
