//! A progress bar on stderr, for runs that take long enough to need one.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use gosift_engine::{Phase, Progress};

use crate::interrupt;

const DELAY: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(80);
const WIDTH: usize = 24;

/// It goes when it is dropped.
pub(crate) struct ProgressBar(Arc<Mutex<State>>);

struct State {
    /// `None` if there is nowhere to draw, or no longer a need.
    next_frame: Option<Instant>,
    is_drawn: bool,
}

impl ProgressBar {
    pub(crate) fn on_terminal() -> Self {
        let can_draw = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        Self(Arc::new(Mutex::new(State {
            next_frame: can_draw.then(|| Instant::now() + DELAY),
            is_drawn: false,
        })))
    }

    pub(crate) fn listener(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        let state = Arc::clone(&self.0);
        move |Progress { phase, done, total, .. }| {
            let Ok(mut state) = state.lock() else { return };
            if phase == Phase::Analyzing
                && state.next_frame.is_some_and(|next| next <= Instant::now())
            {
                let (_undisturbed, full) = (interrupt::postpone(), done * WIDTH / total.max(1));
                _ = write!(
                    io::stderr(),
                    "\r[{:<WIDTH$}] {done}/{total} packages\x1b[K",
                    "=".repeat(full)
                );
                *state = State { next_frame: Some(Instant::now() + FRAME), is_drawn: true };
            }
        }
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Ok(mut state) = self.0.lock() {
            state.next_frame = None;
            if state.is_drawn {
                _ = write!(io::stderr(), "\r\x1b[K");
            }
        }
    }
}
