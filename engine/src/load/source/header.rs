//! Scans a source file for its build constraints, package clause, imports and embed patterns.
//!
//! Any bytes give a header, in time linear in their number. Syntax errors are the parser's to
//! report; the scanner steps over them, so that a half-typed import does not hide the others.

use std::borrow::Cow;
use std::ops::Range;

use gosift_syntax::internal::without_bom;
use gosift_syntax::{TokenKind, tokens};
use serde::{Deserialize, Serialize};

use super::literal::string_literal;

/// A piece of a file and where it stands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::load) struct Spanned<'a> {
    #[serde(borrow)]
    pub(in crate::load) text: Cow<'a, str>,
    pub(in crate::load) range: Range<usize>,
}

/// The constraint comments that are in a position to count, without their keywords.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::load) struct ConstraintLines<'a> {
    #[serde(borrow)]
    pub(in crate::load) go_build: Vec<Spanned<'a>>,
    #[serde(borrow)]
    pub(in crate::load) plus_build: Vec<Spanned<'a>>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::load) struct Declarations<'a> {
    #[serde(borrow)]
    pub(in crate::load) package: Option<Spanned<'a>>,
    /// The values of the path literals, with the ranges of the literals.
    #[serde(borrow)]
    pub(in crate::load) imports: Vec<Spanned<'a>>,
    /// The patterns of `//go:embed` directives, which count only where `embed` is imported.
    #[serde(borrow)]
    pub(in crate::load) embeds: Vec<Spanned<'a>>,
}

/// Whether two versions of a file have the same build constraints, package name, import paths and
/// embed patterns, so that the edit from one to the other leaves the package graph as it is.
pub(crate) fn same_header(old: &[u8], new: &[u8]) -> bool {
    fn same(old: &[Spanned<'_>], new: &[Spanned<'_>]) -> bool {
        old.iter().map(|piece| &piece.text).eq(new.iter().map(|piece| &piece.text))
    }
    let (old_lines, new_lines) = (constraint_lines(old), constraint_lines(new));
    let (old, new) = (declarations(old), declarations(new));
    same(&old_lines.go_build, &new_lines.go_build)
        && same(&old_lines.plus_build, &new_lines.plus_build)
        && same(old.package.as_slice(), new.package.as_slice())
        && same(&old.imports, &new.imports)
        && same(&old.embeds, &new.embeds)
}

/// Finds the constraints among the comments that open a file of any language.
pub(in crate::load) fn constraint_lines(bytes: &[u8]) -> ConstraintLines<'_> {
    let mut lines = ConstraintLines::default();
    // `+build` counts only before any block comment, and only once a blank line follows.
    let mut unconfirmed = Vec::new();
    let mut seen_block_comment = false;
    let mut cursor = Cursor::new(bytes);
    let mut line_is_empty = true;
    loop {
        let start = cursor.at;
        match cursor.rest() {
            [b' ' | b'\t' | b'\r' | b'\x0B' | b'\x0C', ..] => cursor.at += 1,
            [b'\n', ..] => {
                if line_is_empty && !seen_block_comment {
                    lines.plus_build.append(&mut unconfirmed);
                }
                cursor.at += 1;
                line_is_empty = true;
            }
            [b'/', b'*', ..] => {
                cursor.skip_block_comment();
                (seen_block_comment, line_is_empty) = (true, false);
            }
            [b'/', b'/', ..] => {
                cursor.skip_to_line_end();
                let comment = bytes[start + 2..cursor.at].trim_ascii_end();
                let range = start..start + 2 + comment.len();
                let spanned = |text| Spanned { text, range: range.clone() };
                if line_is_empty {
                    lines.go_build.extend(after_keyword(comment, b"go:build").map(spanned));
                    let comment = comment.trim_ascii_start();
                    unconfirmed.extend(after_keyword(comment, b"+build").map(spanned));
                }
                line_is_empty = false;
            }
            _ => return lines,
        }
    }
}

fn after_keyword<'a>(comment: &'a [u8], keyword: &[u8]) -> Option<Cow<'a, str>> {
    let rest = comment.strip_prefix(keyword)?;
    let is_whole_word = rest.first().is_none_or(u8::is_ascii_whitespace);
    is_whole_word.then(|| String::from_utf8_lossy(rest.trim_ascii_start()))
}

/// Reads the package clause and the import declarations of a Go file.
pub(in crate::load) fn declarations(bytes: &[u8]) -> Declarations<'_> {
    let mut found = Declarations::default();
    let mut cursor = Cursor::new(bytes);
    let (mut after_package, mut in_import, mut in_group) = (false, false, false);
    while let Some((token, range)) = cursor.token() {
        let names_package = std::mem::take(&mut after_package);
        match token {
            Token::Word(b"func" | b"type" | b"var" | b"const") => break,
            Token::Word(b"package") => after_package = found.package.is_none(),
            Token::Word(b"import") => (in_import, in_group) = (true, false),
            Token::Word(name) if names_package => {
                let name = str::from_utf8(name).ok();
                found.package = name.map(|name| Spanned { text: name.into(), range });
            }
            Token::String(text) if in_import => {
                found.imports.push(Spanned { text, range });
                in_import = in_group;
            }
            Token::Other(b'(') => in_group = in_import,
            Token::Other(b')') => (in_import, in_group) = (false, false),
            _ => {}
        }
    }
    if found.imports.iter().any(|import| import.text == "embed") {
        found.embeds = embed_patterns(bytes);
    }
    found
}

fn embed_patterns(bytes: &[u8]) -> Vec<Spanned<'_>> {
    const DIRECTIVE: &[u8] = b"//go:embed";
    let Some(last) = memchr::memmem::rfind(bytes, DIRECTIVE) else { return Vec::new() };
    let mut patterns = Vec::new();
    for token in tokens(bytes).take_while(|token| token.span().start() <= last) {
        let Range { start, end } = token.span().range();
        if token.kind() == TokenKind::Comment && bytes[start..end].starts_with(DIRECTIVE) {
            // A malformed directive is for the compiler to report.
            patterns.extend(arguments(&bytes[..end], start + DIRECTIVE.len()).unwrap_or_default());
        }
    }
    patterns
}

/// The words and string literals from `at` on, each of which follows a space.
fn arguments(bytes: &[u8], mut at: usize) -> Option<Vec<Spanned<'_>>> {
    let mut found = Vec::new();
    loop {
        let rest = bytes[at..].trim_ascii_start();
        let start = bytes.len() - rest.len();
        let (text, length) = match rest {
            [] => return Some(found),
            _ if start == at => return None,
            [b'"' | b'`', ..] => string_literal(rest)?,
            _ => {
                let word = rest.split(u8::is_ascii_whitespace).next()?;
                (String::from_utf8_lossy(word), word.len())
            }
        };
        at = start + length;
        found.push(Spanned { text, range: start..at });
    }
}

enum Token<'a> {
    Word(&'a [u8]),
    String(Cow<'a, str>),
    Other(u8),
}

struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: bytes.len() - without_bom(bytes).len() }
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    fn skip_to_line_end(&mut self) {
        self.at += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len());
    }

    fn skip_block_comment(&mut self) {
        self.at += 2;
        self.at += memchr::memmem::find(self.rest(), b"*/").map_or(self.rest().len(), |at| at + 2);
    }

    fn token(&mut self) -> Option<(Token<'a>, Range<usize>)> {
        let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        loop {
            let (start, rest) = (self.at, self.rest());
            let (token, length) = match *rest {
                [] => return None,
                [b' ' | b'\t' | b'\r' | b'\n', ..] => (None, 1),
                [b'/', b'*', ..] => {
                    self.skip_block_comment();
                    continue;
                }
                [b'"' | b'`', ..] if let Some((text, length)) = string_literal(rest) => {
                    (Some(Token::String(text)), length)
                }
                // A broken literal takes the rest of its line with it, as a comment does.
                [b'/', b'/', ..] | [b'"' | b'`', ..] => {
                    self.skip_to_line_end();
                    continue;
                }
                [first, ..] if in_word(first) => {
                    let length = rest.iter().take_while(|&&byte| in_word(byte)).count();
                    (Some(Token::Word(&rest[..length])), length)
                }
                [other, ..] => (Some(Token::Other(other)), 1),
            };
            self.at += length;
            if let Some(token) = token {
                return Some((token, start..self.at));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(pieces: &[Spanned<'_>]) -> Vec<String> {
        pieces.iter().map(|piece| piece.text.to_string()).collect()
    }

    #[test]
    fn reads_every_form_of_import() {
        let text = "\u{feff}/* import \"no\" */ package é; import `a`\r\n\
                    import ( . \"\\x62\"; _ \"c\" // \"no\"\n d \"\\u0064\" )\nvar s = \"no\"";
        let found = declarations(text.as_bytes());
        assert_eq!(texts(found.package.as_slice()), ["é"]);
        assert_eq!(texts(&found.imports), ["a", "b", "c", "d"]);
        assert_eq!(&text[found.imports[1].range.clone()], "\"\\x62\"");
    }

    #[test]
    fn a_broken_import_hides_no_other() {
        let found =
            declarations(b"package p\nimport (\n\"a\n=======\n\"b\"\nfunc f() { g(\"c\") }");
        assert_eq!(texts(&found.imports), ["b"]);
    }

    #[test]
    fn constraints_count_only_in_position() {
        let text = "// +build a\n\n// +build b\n/*\n//go:build c\n*/ //go:build d\n\n\
                    //go:builder\n  //go:build e\r\npackage p\n//go:build f\n";
        let lines = constraint_lines(text.as_bytes());
        assert_eq!(texts(&lines.plus_build), ["a"]);
        assert_eq!(texts(&lines.go_build), ["e"]);
    }

    #[test]
    fn only_the_header_decides_sameness() {
        let old = b"//go:build a\npackage p\nimport \"x\"\nfunc f() {}";
        assert!(same_header(
            old,
            b"//go:build a\n\n// Doc.\npackage p\nimport (y \"x\")\nvar v int"
        ));
        assert!(!same_header(old, b"//go:build b\npackage p\nimport \"x\""));
        assert!(!same_header(old, b"//go:build a\npackage q\nimport \"x\""));
        assert!(!same_header(old, b"//go:build a\npackage p\nimport \"x\"\nimport \"C\""));
    }
}
