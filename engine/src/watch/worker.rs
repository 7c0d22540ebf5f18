//! The watcher's thread: it gathers notifications into batches, and polls between them.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use super::notifications::{Notification, Watches};
use super::survey::Survey;
use super::{WatchEvent, WatchList};

/// A save or a checkout is many notifications. A batch ends after this much quiet, ...
const QUIET: Duration = Duration::from_millis(20);
/// ... or at the latest after this long.
const LONGEST_BATCH: Duration = Duration::from_millis(500);

const SHORTEST_POLL_INTERVAL: Duration = Duration::from_millis(500);
const LONGEST_POLL_INTERVAL: Duration = Duration::from_secs(10);
/// The pause after polling is this many times as long as the polling took.
const PAUSE_FACTOR: u32 = 50;
/// So that a huge `node_modules` delays only the news of its own folders.
const FOLDERS_PER_POLL: usize = 1000;

const FIRST_RETRY: Duration = Duration::from_secs(1);
const LATEST_RETRY: Duration = Duration::from_secs(30);

pub(super) enum Task {
    Notified(Notification),
    /// With the moment after which its contents were read.
    Follow(WatchList, SystemTime),
    /// The sender is dropped when it is done.
    CheckNow(mpsc::Sender<()>),
    RetryLater,
    Stop,
}

struct Batch {
    paths: BTreeSet<PathBuf>,
    started: Instant,
    latest: Instant,
}

pub(super) struct Worker<F> {
    deliver: F,
    survey: Survey,
    watches: Watches,
    batch: Option<Batch>,
    next_poll: Instant,
    next_retry: Option<Instant>,
    retry_delay: Duration,
    has_reported_polling: bool,
}

impl<F: FnMut(WatchEvent)> Worker<F> {
    pub(super) fn new(watches: Watches, deliver: F) -> Self {
        Self {
            deliver,
            survey: Survey::default(),
            watches,
            batch: None,
            next_poll: Instant::now() + SHORTEST_POLL_INTERVAL,
            next_retry: None,
            retry_delay: FIRST_RETRY,
            has_reported_polling: false,
        }
    }

    pub(super) fn run(mut self, tasks: &Receiver<Task>) {
        loop {
            let Some(left) = self.deadline().checked_duration_since(Instant::now()) else {
                self.act_on_deadline();
                continue;
            };
            match tasks.recv_timeout(left) {
                Ok(Task::Notified(notification)) => self.note(notification),
                Ok(Task::Follow(list, since)) => {
                    self.survey.follow(list, since);
                    self.finish();
                }
                Ok(Task::CheckNow(_done)) => self.check_everything(),
                Ok(Task::RetryLater) => {
                    self.next_retry.get_or_insert(Instant::now() + self.retry_delay);
                }
                Ok(Task::Stop) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn deadline(&self) -> Instant {
        match &self.batch {
            Some(batch) => (batch.started + LONGEST_BATCH).min(batch.latest + QUIET),
            None => self.next_retry.map_or(self.next_poll, |retry| retry.min(self.next_poll)),
        }
    }

    fn note(&mut self, notification: Notification) {
        let Notification::Paths { paths, is_structural } = notification else {
            // Without watches, all sources are compared.
            self.watches.forget_below("".as_ref());
            self.survey.has_new_shape = true;
            return self.check_everything();
        };
        let paths = Vec::from_iter(paths.iter().flat_map(|path| self.watches.spellings_of(path)));
        for path in paths {
            // A folder of the same name, even with the same inode, may be a new one.
            let has_lost_watches = is_structural && self.watches.forget_below(&path);
            self.survey.has_new_shape |= has_lost_watches;
            if has_lost_watches || self.survey.is_concerned(&path, is_structural) {
                let now = Instant::now();
                let batch = self.batch.get_or_insert(Batch {
                    paths: BTreeSet::new(),
                    started: now,
                    latest: now,
                });
                batch.paths.insert(path);
                batch.latest = now;
            }
        }
    }

    fn act_on_deadline(&mut self) {
        let started = Instant::now();
        let is_poll_due = self.next_poll <= started;
        self.look(if is_poll_due { FOLDERS_PER_POLL } else { 0 });
        if is_poll_due {
            let pause = started.elapsed() * PAUSE_FACTOR;
            self.next_poll =
                Instant::now() + pause.clamp(SHORTEST_POLL_INTERVAL, LONGEST_POLL_INTERVAL);
        }
        self.finish();
        if self.next_retry.take_if(|retry| *retry <= started).is_some() {
            self.retry_delay = (self.retry_delay * 2).min(LATEST_RETRY);
            (self.deliver)(WatchEvent::Retry);
        }
    }

    fn check_everything(&mut self) {
        self.look(usize::MAX);
        self.finish();
    }

    fn look(&mut self, folder_count: usize) {
        if let Some(batch) = self.batch.take() {
            self.survey.look_at(batch.paths);
        }
        self.survey.poll_sources(|dir| self.watches.has(dir));
        if folder_count > 0 {
            self.survey.poll_folders(folder_count);
        }
    }

    /// Brings the watches up to date, and only then delivers, so that no change falls between.
    fn finish(&mut self) {
        while std::mem::take(&mut self.survey.has_new_shape) {
            for dir in std::mem::take(&mut self.survey.replaced) {
                self.watches.forget_below(&dir);
            }
            let update = self.watches.update(&self.survey.folders_to_watch());
            for dir in update.added {
                self.survey.scan(&dir, None);
            }
            if let Some(why) = update.refusal.filter(|_| !self.has_reported_polling) {
                self.has_reported_polling = true;
                (self.deliver)(WatchEvent::Polling(format!(
                    "polling for changes, which is slower: {why}"
                )));
            }
        }
        if !self.survey.changed.is_empty() {
            self.retry_delay = FIRST_RETRY;
            self.next_retry = None;
            (self.deliver)(WatchEvent::Changed(std::mem::take(&mut self.survey.changed)));
        }
    }
}
