//! Work off the main thread.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Does `work` on a new thread, and tells `failed` if that cannot start or panics.
pub(super) fn spawn(
    work: impl FnOnce() + Send + 'static,
    failed: impl Fn(&str) + Clone + Send + 'static,
) {
    let on_thread = failed.clone();
    let guarded = move || {
        if catch_unwind(AssertUnwindSafe(work)).is_err() {
            on_thread("internal error; set GOSIFT_BACKTRACE=1 to see it");
        }
    };
    if let Err(error) = std::thread::Builder::new().stack_size(16 << 20).spawn(guarded) {
        failed(&format!("cannot start a thread: {error}"));
    }
}
