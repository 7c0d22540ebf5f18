//! Skipping bracketed text without making tokens of it.
//!
//! Only the opener's own kind of bracket is counted, so a missing `)` inside a body does not
//! hide the body's end. Strings and comments end exactly where the lexer ends them.

use crate::TokenKind;
use crate::lexer::{Lexer, comment_end, line_end, quoted_end};

/// Which lines prove that a bracket was left open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GiveUp {
    /// One that starts with `func name`, which valid Go never has inside brackets.
    AtFunction,
    /// One that starts with any declaration keyword. For text already known to be broken.
    AtDeclaration,
}

const STOPS: [bool; 256] = {
    let mut table = [false; 256];
    let stops = b"\"'`/\n";
    let mut at = 0;
    while at < stops.len() {
        table[stops[at] as usize] = true;
        at += 1;
    }
    table
};

/// The offset past the bracket that closes the one at `open`, or else where the search ended.
pub(crate) fn skip(text: &[u8], open: usize, give_up: GiveUp) -> Result<usize, usize> {
    let opener = text[open];
    let closer = if opener == b'(' { b')' } else { opener + 2 };
    let mut depth = 1usize;
    let mut pos = open + 1;
    let is_stop = |&byte: &u8| STOPS[byte as usize] | (byte == opener) | (byte == closer);
    while let Some(length) = text[pos..].iter().position(is_stop) {
        let at = pos + length;
        pos = at + 1;
        match text[at] {
            b'"' | b'\'' | b'`' => pos = quoted_end(text, at).0,
            b'/' if matches!(text.get(pos), Some(b'/' | b'*')) => {
                pos = comment_end(text, at).unwrap_or_else(|| line_end(text, at));
            }
            b'\n'
                if matches!(text.get(pos), Some(b'c'..=b'v'))
                    && declares(&text[pos..], give_up) =>
            {
                return Err(pos);
            }
            b'/' | b'\n' => {}
            byte if byte == opener => depth += 1,
            _ if depth == 1 => return Ok(pos),
            _ => depth -= 1,
        }
    }
    Err(text.len())
}

/// Whether `text` starts with a declaration.
pub(crate) fn declares(text: &[u8], give_up: GiveUp) -> bool {
    use TokenKind::*;
    let mut lexer = Lexer::new(text);
    match lexer.next().kind {
        Func => give_up == GiveUp::AtDeclaration || lexer.next().kind == Ident,
        Const | Var | Type | Import => give_up == GiveUp::AtDeclaration,
        _ => false,
    }
}
