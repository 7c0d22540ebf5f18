//! Following the disk, so that a long-lived host ends where a fresh one would.
//!
//! Only folders with sources, and those on the way to them, get one of the system's watches. The
//! rest are polled: folders without Go, paths that do not exist yet, and whatever the system's
//! limit leaves out.

mod list;
mod notifications;
mod state;
mod survey;
mod worker;

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::SystemTime;

pub use list::WatchList;
use notifications::Watches;
use worker::{Task, Worker};

/// What a [`Watcher`] has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WatchEvent {
    /// These files and folders may have changed. Pass them to [`Host::refresh`](crate::Host::refresh).
    Changed(BTreeSet<PathBuf>),
    /// The pause that [`Watcher::retry_later`] asked for is over.
    Retry,
    /// The system refuses to watch some folders, so their changes come later. This holds a message
    /// for the user, with the remedy, and comes at most once.
    Polling(String),
}

/// Reports the changes of what a [`WatchList`] has, until it is dropped.
///
/// Start it before opening the host, and give it a new list after each change of the host. Then no
/// change on disk is missed.
///
/// ```no_run
/// use gosift_engine::load::Loader;
/// use gosift_engine::{Host, WatchEvent, WatchList, Watcher};
///
/// let (dir, (sender, events)) = (std::env::current_dir()?, std::sync::mpsc::channel());
/// let mut watcher = Watcher::start(move |event| _ = sender.send(event))?;
/// let mut host = Host::builder(Loader::new(&dir)).open()?;
/// loop {
///     watcher.follow(WatchList::new().tree(&dir).snapshot(&host.snapshot()));
///     println!("{} findings", host.snapshot().findings()?.len());
///     if let WatchEvent::Changed(paths) = events.recv()? {
///         host.refresh(paths)?;
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Watcher {
    tasks: mpsc::Sender<Task>,
    /// Whatever the next list adds will have been read after this moment.
    last_followed: SystemTime,
}

impl Watcher {
    /// Starts a thread, which calls `deliver`.
    pub fn start(deliver: impl FnMut(WatchEvent) + Send + 'static) -> io::Result<Self> {
        Self::start_with_limit(usize::MAX, deliver)
    }

    /// Like [`start`](Self::start), but takes at most `limit` of the system's watches. With 0 it
    /// only polls, which suits a file system that sends no notifications.
    pub fn start_with_limit(
        limit: usize,
        deliver: impl FnMut(WatchEvent) + Send + 'static,
    ) -> io::Result<Self> {
        let (tasks, inbox) = mpsc::channel();
        let notified = tasks.clone();
        std::thread::Builder::new().name("gosift-watcher".to_owned()).spawn(move || {
            let watches = Watches::new(limit, move |news| _ = notified.send(Task::Notified(news)));
            Worker::new(watches, deliver).run(&inbox);
        })?;
        Ok(Self { tasks, last_followed: SystemTime::now() })
    }

    /// Replaces the list, without waiting. Of the paths that are new to it, those are reported
    /// that may have changed since the previous call, or since the start.
    pub fn follow(&mut self, list: WatchList) {
        let since = std::mem::replace(&mut self.last_followed, SystemTime::now());
        self.send(Task::Follow(list, since));
    }

    /// Polls at once, and waits until what that and the last list bring has been delivered.
    pub fn check_now(&self) {
        let (done, finished) = mpsc::channel();
        self.send(Task::CheckNow(done));
        _ = finished.recv();
    }

    /// Asks for a [`WatchEvent::Retry`], unless a change comes first. Call it when a load has
    /// failed, since no list says what that lacked. The pause doubles from a second to half a
    /// minute while the disk is quiet.
    pub fn retry_later(&self) {
        self.send(Task::RetryLater);
    }

    fn send(&self, task: Task) {
        // The thread ends early only if the caller's `deliver` has panicked.
        _ = self.tasks.send(task);
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.send(Task::Stop);
    }
}
