//! `file:` URIs.

use std::fmt::Write;
use std::path::{Path, PathBuf};

/// A path as the path of a URI.
pub(crate) fn escape(path: &Path) -> String {
    let mut text = String::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\\' if cfg!(windows) => text.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => text.push(byte.into()),
            _ => _ = write!(text, "%{byte:02X}"),
        }
    }
    text
}

pub(crate) fn of_path(path: &Path) -> String {
    format!("file:///{}", escape(path).trim_start_matches('/'))
}

/// `None` for another scheme or machine.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let (mut rest, mut bytes) = (rest.as_bytes(), Vec::new());
    while let Some((&byte, after)) = rest.split_first() {
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        match digit(0).zip(digit(1)).filter(|_| byte == b'%') {
            Some((high, low)) => (_, rest) = (bytes.push((high * 16 + low) as u8), &after[2..]),
            None => (_, rest) = (bytes.push(byte), after),
        }
    }
    #[cfg(unix)]
    let path =
        PathBuf::from(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let path = PathBuf::from(String::from_utf8(bytes).ok()?.trim_start_matches('/'));
    path.is_absolute().then(|| path.components().collect())
}
