//! The watcher of `watch` and `lsp`.

use gosift_engine::{WatchEvent, Watcher};

use crate::error::Error;

/// Bounds the system's watches that are taken. The other folders are polled.
const LIMIT_VARIABLE: &str = "GOSIFT_MAX_WATCHES";

pub(crate) fn start(deliver: impl FnMut(WatchEvent) + Send + 'static) -> Result<Watcher, Error> {
    let limit = match std::env::var(LIMIT_VARIABLE) {
        Ok(text) if !text.is_empty() => {
            text.parse().map_err(|_| format!("{LIMIT_VARIABLE} must be a number, not {text:?}"))?
        }
        _ => usize::MAX,
    };
    Watcher::start_with_limit(limit, deliver)
        .map_err(|why| format!("cannot watch the files: {why}").into())
}
