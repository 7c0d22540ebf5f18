//! Ctrl-C. Dying at once is clean, since the cache is written atomically, except while files are
//! being replaced or a progress bar is drawn. So the handler is installed only for those.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

const INTERRUPTED: i32 = 130;

static BUSY: Mutex<()> = Mutex::new(());

/// An interrupt waits until the result is dropped, then clears the terminal's line and exits.
pub(crate) fn postpone() -> MutexGuard<'static, ()> {
    static INSTALL: Once = Once::new();
    let lock = || BUSY.lock().unwrap_or_else(PoisonError::into_inner);
    INSTALL.call_once(|| {
        // A user's checker may have a handler of its own.
        _ = ctrlc::set_handler(move || {
            let _idle = lock();
            if io::stderr().is_terminal() {
                _ = write!(io::stderr(), "\r\x1b[K");
            }
            std::process::exit(INTERRUPTED);
        });
    });
    lock()
}
