//! What Go demands of a file's bytes: UTF-8, no NUL, and a byte-order mark only at the start.

use crate::{Span, SyntaxError};

pub(crate) const BOM: &[u8] = b"\xEF\xBB\xBF";

/// Offsets are 32 bits wide, and a tree needs several times the size of its text.
pub(crate) const MAX_FILE_SIZE: usize = 256 << 20;

/// `text` without a leading UTF-8 byte-order mark.
pub fn without_bom(text: &[u8]) -> &[u8] {
    text.strip_prefix(BOM).unwrap_or(text)
}

/// An error that leaves nothing in the file worth parsing.
pub fn unreadable(text: &[u8]) -> Option<SyntaxError> {
    let message = match text {
        _ if text.len() > MAX_FILE_SIZE => {
            format!("file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20)
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            "file is encoded as UTF-32; Go source must be UTF-8".to_owned()
        }
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => {
            "file is encoded as UTF-16; Go source must be UTF-8".to_owned()
        }
        _ => return None,
    };
    Some(SyntaxError::new(Span::default(), message))
}

/// The first byte that Go forbids.
pub(crate) fn forbidden_byte(text: &[u8]) -> Option<SyntaxError> {
    let at =
        |offset: usize, message: String| SyntaxError::new(Span::new(offset, offset + 1), message);
    let nul = memchr::memchr(0, text).map(|offset| at(offset, "illegal NUL byte".to_owned()));
    if text.is_ascii() {
        return nul;
    }
    let invalid = str::from_utf8(text).err().map(|error| {
        let offset = error.valid_up_to();
        let byte = text[offset];
        at(offset, format!("invalid UTF-8: byte {byte:#04X}; save the file as UTF-8"))
    });
    let mark = memchr::memmem::find(&text[1..], BOM)
        .map(|offset| at(offset + 1, "byte-order mark in the middle of the file".to_owned()));
    [nul, invalid, mark].into_iter().flatten().min_by_key(|error| error.span)
}
