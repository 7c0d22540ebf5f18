//! Stopping work before it is done.

use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use salsa::Database as _;

use super::Database;
use crate::Cancelled;

/// Cancels the questions of the snapshots that were [given it](crate::Snapshot::with_token), and no
/// others. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes those questions end with [`Cancelled`] at the next declaration. Finished work is kept.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The two things that can cancel a question: a change of the host, and a token.
#[derive(Clone)]
pub(crate) struct Cancellation {
    pub(crate) host_db: Database,
    pub(crate) token: Option<CancelToken>,
    /// With several targets, a change waits for one database while the work may be in another.
    pub(crate) change: Option<CancelToken>,
}

impl Cancellation {
    /// Unwinds if the question is cancelled. The caller must be inside no query, so that other
    /// questions, which may be waiting for that query, are not disturbed.
    pub(crate) fn check(&self) {
        self.host_db.unwind_if_revision_cancelled();
        if self.token.iter().chain(&self.change).any(CancelToken::is_cancelled) {
            resume_unwind(Box::new(salsa::Cancelled::Local));
        }
    }

    pub(crate) fn catch<R>(&self, work: impl FnOnce() -> R) -> Result<R, Cancelled> {
        let checked = AssertUnwindSafe(|| {
            self.check();
            work()
        });
        salsa::Cancelled::catch(checked).map_err(|_| Cancelled)
    }
}
