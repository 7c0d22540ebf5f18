//! Go's string literals, as import declarations and `go.mod` use them.

use std::borrow::Cow;

/// The value and length of the literal that starts `bytes`. `None` if it is malformed, spans lines
/// or is not UTF-8.
pub(in crate::load) fn string_literal(bytes: &[u8]) -> Option<(Cow<'_, str>, usize)> {
    let (&quote @ (b'"' | b'`'), body) = bytes.split_first()? else { return None };
    let mut decoded = Vec::new();
    let mut at = 0;
    loop {
        let is_special =
            |&byte: &u8| byte == quote || byte == b'\n' || (byte, quote) == (b'\\', b'"');
        let stop = at + body[at..].iter().position(is_special)?;
        match body[stop] {
            b'\n' => return None,
            b'\\' => {
                decoded.extend_from_slice(&body[at..stop]);
                at = stop + 1 + decode_escape(&body[stop + 1..], &mut decoded)?;
            }
            _ if at == 0 => return Some((str::from_utf8(&body[..stop]).ok()?.into(), stop + 2)),
            _ => {
                decoded.extend_from_slice(&body[at..stop]);
                return Some((String::from_utf8(decoded).ok()?.into(), stop + 2));
            }
        }
    }
}

/// Appends the value of the escape whose backslash precedes `bytes`, and returns its length.
fn decode_escape(bytes: &[u8], decoded: &mut Vec<u8>) -> Option<usize> {
    let value = |digits: std::ops::Range<usize>, radix: u32| {
        let digit = |byte: u8| char::from(byte).to_digit(radix);
        bytes.get(digits)?.iter().try_fold(0, |sum, &byte| Some(sum * radix + digit(byte)?))
    };
    let (byte, length) = match *bytes.first()? {
        b'0'..=b'7' => (value(0..3, 8)?, 3),
        b'x' => (value(1..3, 16)?, 3),
        letter @ (b'u' | b'U') => {
            let length = if letter == b'u' { 5 } else { 9 };
            let character = char::from_u32(value(1..length, 16)?)?;
            decoded.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return Some(length);
        }
        letter => {
            let at = b"abfnrtv\\\"".iter().position(|&known| known == letter)?;
            (b"\x07\x08\x0C\n\r\t\x0B\\\""[at].into(), 1)
        }
    };
    decoded.push(u8::try_from(byte).ok()?);
    Some(length)
}
