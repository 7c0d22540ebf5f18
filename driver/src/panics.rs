//! The engine turns an analyzer's panic into a finding, so Rust is not to print it as well.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};

use crate::error::Error;

/// Runs `work` with panics silent, unless `GOSIFT_BACKTRACE` is set. One that gets out is an error.
pub(crate) fn contain<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let latest = Arc::new(Mutex::new(String::new()));
    if std::env::var_os("GOSIFT_BACKTRACE").is_none_or(|value| value.is_empty()) {
        let latest = Arc::clone(&latest);
        panic::set_hook(Box::new(move |info| {
            if let Ok(mut latest) = latest.lock() {
                *latest = format!(": {}", info.to_string().replace('\n', " "));
            }
        }));
    }
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let cause = latest.lock().map(|latest| latest.clone()).unwrap_or_default();
        Err(format!("internal error{cause}").into())
    })
}
