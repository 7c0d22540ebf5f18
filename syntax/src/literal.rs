//! What is inside a literal: whether it is well formed, and the value of a quoted one.

use crate::TokenKind;
use crate::lexer::char_at;

/// Why a token that the lexer delimited is not a valid literal.
pub(crate) fn fault(kind: TokenKind, text: &[u8]) -> Option<&'static str> {
    match kind {
        TokenKind::Rune => unquote_rune(text).err(),
        TokenKind::String if text[0] == b'"' => {
            let mut rest = inside_quotes(text);
            while let Some(at) = memchr::memchr(b'\\', rest) {
                match escape(&rest[at + 1..], b'"') {
                    Ok((_, length)) => rest = &rest[at + 1 + length..],
                    Err(fault) => return Some(fault),
                }
            }
            None
        }
        TokenKind::String => None,
        _ => number_fault(kind, text),
    }
}

/// Why the lexer could make no token of `text`.
pub(crate) fn illegal(text: &[u8]) -> String {
    match text {
        [b'"' | b'`', ..] => "string literal is not closed".to_owned(),
        [b'\'', ..] => "rune literal is not closed".to_owned(),
        [b'/', ..] => "comment is not closed".to_owned(),
        _ => match char_at(text, 0) {
            Some(c) => format!("illegal character U+{:04X} {c:?}", u32::from(c)),
            None => "invalid UTF-8".to_owned(),
        },
    }
}

fn number_fault(kind: TokenKind, text: &[u8]) -> Option<&'static str> {
    if matches!(text, [_] | [b'1'..=b'9', ..]) && text.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let text = text.strip_suffix(b"i").unwrap_or(text);
    let (radix, prefixed, rest) = match text {
        [b'0', b'x' | b'X', rest @ ..] => (16, true, rest),
        [b'0', b'o' | b'O', rest @ ..] => (8, true, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, true, rest),
        [b'0', ..] if kind == TokenKind::Int => (8, false, text),
        _ => (10, false, text),
    };
    let is_exponent = |&byte: &u8| byte | 0x20 == b'p' || (radix != 16 && byte | 0x20 == b'e');
    let (mantissa, exponent) =
        rest.split_at(rest.iter().position(is_exponent).unwrap_or(rest.len()));
    let mut digits = mantissa.iter().filter(|byte| byte.is_ascii_hexdigit()).peekable();
    let has_point = mantissa.contains(&b'.');
    let separates_digits = |at: usize| {
        let is_digit =
            |byte: &u8| byte.is_ascii_digit() || (radix == 16 && byte.is_ascii_hexdigit());
        let after_digit = if at == 0 { prefixed } else { is_digit(&rest[at - 1]) };
        after_digit && rest.get(at + 1).is_some_and(is_digit)
    };
    Some(match exponent.first().map(|letter| letter | 0x20) {
        _ if digits.peek().is_none() => "number has no digits",
        _ if digits.any(|&digit| !char::from(digit).is_digit(radix)) => {
            "digit is too large for the number's base"
        }
        Some(_) if radix < 10 => "octal and binary numbers take no exponent",
        _ if radix < 10 && has_point => "octal and binary numbers take no fraction",
        Some(b'p') if radix != 16 => "only hexadecimal numbers take a 'p' exponent",
        None if radix == 16 && has_point => "hexadecimal fraction needs a 'p' exponent",
        Some(_) if !exponent.iter().any(u8::is_ascii_digit) => "exponent has no digits",
        _ if (0..rest.len()).any(|at| rest[at] == b'_' && !separates_digits(at)) => {
            "'_' must stand between digits"
        }
        _ => return None,
    })
}

enum Escape {
    Byte(u8),
    Char(char),
}

/// Decodes what follows a backslash, and says how many bytes that took.
fn escape(text: &[u8], quote: u8) -> Result<(Escape, usize), &'static str> {
    let digits = |from: usize, count: usize, radix: u32| {
        let digits = text.get(from..from + count).unwrap_or(b"?");
        digits
            .iter()
            .try_fold(0, |value, &digit| Some(value * radix + char::from(digit).to_digit(radix)?))
            .ok_or("escape sequence has too few digits")
    };
    let code_point = |count: usize| {
        let c =
            char::from_u32(digits(1, count, 16)?).ok_or("escape is not a Unicode code point")?;
        Ok((Escape::Char(c), count + 1))
    };
    let simple = match text.first() {
        Some(b'a') => 7,
        Some(b'b') => 8,
        Some(b'f') => 12,
        Some(b'n') => b'\n',
        Some(b'r') => b'\r',
        Some(b't') => b'\t',
        Some(b'v') => 11,
        Some(&byte) if byte == b'\\' || byte == quote => byte,
        Some(b'x') => return Ok((Escape::Byte(digits(1, 2, 16)? as u8), 3)),
        Some(b'0'..=b'7') => {
            let byte = u8::try_from(digits(0, 3, 8)?).map_err(|_| "octal escape is above 255")?;
            return Ok((Escape::Byte(byte), 3));
        }
        Some(b'u') => return code_point(4),
        Some(b'U') => return code_point(8),
        _ => return Err("unknown escape sequence"),
    };
    Ok((Escape::Byte(simple), 1))
}

fn inside_quotes(text: &[u8]) -> &[u8] {
    text.get(1..text.len().saturating_sub(1)).unwrap_or_default()
}

/// The value of a rune literal.
pub fn unquote_rune(text: &[u8]) -> Result<char, &'static str> {
    let inside = inside_quotes(text);
    let (value, length) = match inside {
        [] => return Err("rune literal is empty"),
        [b'\\', rest @ ..] => match escape(rest, b'\'')? {
            (Escape::Byte(byte), length) => (char::from(byte), length + 1),
            (Escape::Char(c), length) => (c, length + 1),
        },
        _ => char_at(inside, 0).map(|c| (c, c.len_utf8())).ok_or("invalid UTF-8")?,
    };
    if length == inside.len() { Ok(value) } else { Err("rune literal has more than one character") }
}

/// The value of a string literal; `None` if it is malformed.
pub fn unquote_string(text: &[u8]) -> Option<Vec<u8>> {
    let mut rest = inside_quotes(text);
    let raw = text.first() == Some(&b'`');
    let mut value = Vec::with_capacity(rest.len());
    while let Some(at) = memchr::memchr(if raw { b'\r' } else { b'\\' }, rest) {
        value.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        if !raw {
            let (escaped, length) = escape(rest, b'"').ok()?;
            match escaped {
                Escape::Byte(byte) => value.push(byte),
                Escape::Char(c) => value.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
            rest = &rest[length..];
        }
    }
    value.extend_from_slice(rest);
    Some(value)
}
