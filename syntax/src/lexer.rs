//! Bytes to tokens.
//!
//! The tokens cover the text without gaps. A literal or comment that never closes ends with its
//! line, so that the code below is still read. The lexer only finds where a literal ends;
//! `literal` judges what is inside.

use unicode_general_category::{GeneralCategory, get_general_category};

use crate::encoding::BOM;
use crate::{Span, TokenKind};

/// A token's kind and place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) span: Span,
}

impl Token {
    /// What the token is.
    pub fn kind(self) -> TokenKind {
        self.kind
    }

    /// Where the token is.
    pub fn span(self) -> Span {
        self.span
    }
}

/// Every token of `text`, comments and white space included, automatic semicolons not.
pub fn tokens(text: &[u8]) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || {
        let start = lexer.pos;
        let kind = match *text.get(start)? {
            0xEF if start == 0 && text.starts_with(BOM) => {
                lexer.pos = BOM.len();
                TokenKind::Whitespace
            }
            b' ' | b'\t' | b'\r' | b'\n' => {
                lexer.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'));
                TokenKind::Whitespace
            }
            byte => match comment_end(text, start) {
                Some(end) => {
                    lexer.pos = end;
                    TokenKind::Comment
                }
                None => lexer.scan(byte),
            },
        };
        Some(Token { kind, span: Span::new(start, lexer.pos) })
    })
}

/// Yields the tokens that the grammar sees. It is `Copy`, which is all that lookahead needs.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a [u8],
    pos: usize,
    semicolon_due: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Self { text, pos: 0, semicolon_due: false }
    }

    /// Goes on at `pos`, as if a token of kind `previous` ended there.
    pub(crate) fn resume(&mut self, pos: usize, previous: TokenKind) {
        self.pos = pos;
        self.semicolon_due = previous.ends_statement();
    }

    /// An automatic semicolon is an empty token right after the one that caused it.
    #[inline]
    pub(crate) fn next(&mut self) -> Token {
        let previous_end = self.pos as u32;
        let automatic = Token {
            kind: TokenKind::Semicolon,
            span: Span { start: previous_end, end: previous_end },
        };
        loop {
            let start = self.pos;
            let Some(&byte) = self.text.get(start) else {
                if std::mem::take(&mut self.semicolon_due) {
                    return automatic;
                }
                return Token { kind: TokenKind::Eof, span: Span::new(start, start) };
            };
            match byte {
                b' ' | b'\t' | b'\r' => self.pos += 1,
                b'\n' => {
                    self.pos += 1;
                    if std::mem::take(&mut self.semicolon_due) {
                        return automatic;
                    }
                }
                b'/' if let Some(end) = comment_end(self.text, start) => {
                    self.pos = end;
                    if self.semicolon_due && self.text[start..end].contains(&b'\n') {
                        self.semicolon_due = false;
                        return automatic;
                    }
                }
                _ => {
                    let kind = self.scan(byte);
                    self.semicolon_due = kind.ends_statement();
                    return Token {
                        kind,
                        span: Span { start: start as u32, end: self.pos as u32 },
                    };
                }
            }
        }
    }

    #[inline]
    fn scan(&mut self, first: u8) -> TokenKind {
        use TokenKind::*;
        let start = self.pos;
        self.pos += 1;
        match first {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(start),
            b'0'..=b'9' => self.number(start),
            b'.' if self.peek().is_ascii_digit() => self.number(start),
            b'.' if self.text[start..].starts_with(b"...") => {
                self.pos += 2;
                Ellipsis
            }
            b'.' => Dot,
            b'"' | b'\'' | b'`' => {
                let (end, closed) = quoted_end(self.text, start);
                self.pos = end;
                match (closed, first) {
                    (false, _) => Illegal,
                    (true, b'\'') => Rune,
                    (true, _) => String,
                }
            }
            b'(' => LParen,
            b')' => RParen,
            b'[' => LBracket,
            b']' => RBracket,
            b'{' => LBrace,
            b'}' => RBrace,
            b',' => Comma,
            b';' => Semicolon,
            b'~' => Tilde,
            b':' => self.with_equals(Colon, Define),
            b'=' => self.with_equals(Assign, Eq),
            b'!' => self.with_equals(Not, NotEq),
            b'*' => self.with_equals(Mul, MulAssign),
            b'%' => self.with_equals(Rem, RemAssign),
            b'^' => self.with_equals(Xor, XorAssign),
            b'/' if self.eat(b'*') => {
                self.pos = line_end(self.text, start);
                Illegal
            }
            b'/' => self.with_equals(Quo, QuoAssign),
            b'+' if self.eat(b'+') => Inc,
            b'+' => self.with_equals(Add, AddAssign),
            b'-' if self.eat(b'-') => Dec,
            b'-' => self.with_equals(Sub, SubAssign),
            b'|' if self.eat(b'|') => LogicalOr,
            b'|' => self.with_equals(Or, OrAssign),
            b'&' if self.eat(b'&') => LogicalAnd,
            b'&' if self.eat(b'^') => self.with_equals(AndNot, AndNotAssign),
            b'&' => self.with_equals(And, AndAssign),
            b'<' if self.eat(b'-') => Arrow,
            b'<' if self.eat(b'<') => self.with_equals(Shl, ShlAssign),
            b'<' => self.with_equals(Less, LessEq),
            b'>' if self.eat(b'>') => self.with_equals(Shr, ShrAssign),
            b'>' => self.with_equals(Greater, GreaterEq),
            0x80.. => match char_at(self.text, start) {
                Some(letter) => {
                    self.pos = start + letter.len_utf8();
                    if is_letter(letter) { self.word(start) } else { Illegal }
                }
                None => Illegal,
            },
            _ => Illegal,
        }
    }

    #[inline]
    fn word(&mut self, start: usize) -> TokenKind {
        loop {
            self.skip_while(is_word_byte);
            if self.peek() < 0x80 {
                return TokenKind::of_word(&self.text[start..self.pos]);
            }
            match char_at(self.text, self.pos) {
                Some(c)
                    if is_letter(c)
                        || get_general_category(c) == GeneralCategory::DecimalNumber =>
                {
                    self.pos += c.len_utf8();
                }
                _ => return TokenKind::of_word(&self.text[start..self.pos]),
            }
        }
    }

    fn number(&mut self, start: usize) -> TokenKind {
        self.pos = start;
        let prefix = match self.text[start..] {
            [b'0', prefix @ (b'x' | b'X' | b'o' | b'O' | b'b' | b'B'), ..] => prefix | 0x20,
            _ => 0,
        };
        self.pos += if prefix == 0 { 0 } else { 2 };
        let is_digit = |byte: u8| {
            byte == b'_' || byte.is_ascii_digit() || (prefix == b'x' && byte.is_ascii_hexdigit())
        };
        let mut kind = TokenKind::Int;
        self.skip_while(is_digit);
        if self.eat(b'.') {
            kind = TokenKind::Float;
            self.skip_while(is_digit);
        }
        if matches!(self.peek(), b'e' | b'E' | b'p' | b'P') {
            kind = TokenKind::Float;
            self.pos += 1;
            let _ = self.eat(b'+') || self.eat(b'-');
            self.skip_while(|byte| byte == b'_' || byte.is_ascii_digit());
        }
        if self.eat(b'i') { TokenKind::Imaginary } else { kind }
    }

    #[inline]
    fn with_equals(&mut self, without: TokenKind, with: TokenKind) -> TokenKind {
        if self.eat(b'=') { with } else { without }
    }

    #[inline]
    fn peek(&self) -> u8 {
        self.text.get(self.pos).copied().unwrap_or(0)
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.pos += usize::from(found);
        found
    }

    #[inline]
    fn skip_while(&mut self, accept: impl Fn(u8) -> bool) {
        let rest = &self.text[self.pos..];
        self.pos += rest.iter().position(|&byte| !accept(byte)).unwrap_or(rest.len());
    }
}

#[inline]
fn is_word_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[byte as usize]
}

fn is_letter(c: char) -> bool {
    use GeneralCategory::*;
    matches!(
        get_general_category(c),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    )
}

pub(crate) fn char_at(text: &[u8], pos: usize) -> Option<char> {
    text.get(pos..text.len().min(pos + 4))?.utf8_chunks().next()?.valid().chars().next()
}

pub(crate) fn line_end(text: &[u8], pos: usize) -> usize {
    memchr::memchr(b'\n', &text[pos..]).map_or(text.len(), |length| pos + length)
}

/// The end of the comment that starts at `start`, if one does and it closes.
#[inline]
pub(crate) fn comment_end(text: &[u8], start: usize) -> Option<usize> {
    match text[start..] {
        [b'/', b'/', ..] => Some(line_end(text, start)),
        [b'/', b'*', ref rest @ ..] => memchr::memmem::find(rest, b"*/").map(|at| start + at + 4),
        _ => None,
    }
}

/// The end of the string or rune literal whose quote is at `start`, and whether it closes.
#[inline]
pub(crate) fn quoted_end(text: &[u8], start: usize) -> (usize, bool) {
    let quote = text[start];
    let mut pos = start + 1;
    if quote == b'`' {
        return match memchr::memchr(b'`', &text[pos..]) {
            Some(length) => (pos + length + 1, true),
            None => (line_end(text, start), false),
        };
    }
    while let Some(length) = memchr::memchr3(quote, b'\\', b'\n', &text[pos..]) {
        pos += length;
        match text[pos] {
            b'\n' => return (pos, false),
            b'\\' => pos += if matches!(text.get(pos + 1), None | Some(b'\n')) { 1 } else { 2 },
            _ => return (pos + 1, true),
        }
    }
    (text.len(), false)
}
