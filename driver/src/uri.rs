//! `file:` URIs.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

/// All but the separator and what RFC 3986 calls unreserved.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A path as the path of a URI.
pub(crate) fn escape(path: &Path) -> String {
    let text = percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED).to_string();
    if cfg!(windows) { text.replace("%5C", "/") } else { text }
}

pub(crate) fn of_path(path: &Path) -> String {
    format!("file:///{}", escape(path).trim_start_matches('/'))
}

/// `None` for another scheme or machine.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let bytes = Vec::from_iter(percent_decode_str(rest));
    #[cfg(unix)]
    let path =
        PathBuf::from(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let path = PathBuf::from(String::from_utf8(bytes).ok()?.trim_start_matches('/'));
    path.is_absolute().then(|| path.components().collect())
}
