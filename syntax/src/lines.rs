//! From byte offsets to lines and columns, physical or as `//line` directives restate them.

use crate::{TokenKind, tokens};

/// Both count from 1; the column in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &[u8]) -> Self {
        let after_newlines = memchr::memchr_iter(b'\n', text).map(|at| at as u32 + 1);
        Self { starts: std::iter::once(0).chain(after_newlines).collect() }
    }

    pub fn locate(&self, offset: usize) -> LineColumn {
        let line = self.starts.partition_point(|&start| start as usize <= offset);
        LineColumn { line: line as u32, column: offset as u32 - self.starts[line - 1] + 1 }
    }
}

struct Directive {
    /// The first byte that the directive describes.
    offset: usize,
    file: String,
    line: u32,
    column: Option<u32>,
}

pub struct LineDirectives(Vec<Directive>);

impl LineDirectives {
    pub fn new(text: &[u8]) -> Self {
        let mut directives: Vec<Directive> = Vec::new();
        if [b"//line ", b"/*line "].iter().all(|start| memchr::memmem::find(text, *start).is_none())
        {
            return Self(directives);
        }
        for token in tokens(text).filter(|token| token.kind == TokenKind::Comment) {
            let comment = String::from_utf8_lossy(&text[token.span.range()]);
            let (start, end) = (token.span.start(), token.span.end());
            let (position, offset) = match comment.split_at_checked(7) {
                Some(("//line ", rest)) if start == 0 || text[start - 1] == b'\n' => {
                    (rest.trim_end_matches('\r'), end + 1)
                }
                Some(("/*line ", rest)) => (rest.trim_end_matches("*/"), end),
                _ => continue,
            };
            let Some((before, last)) = split_number(position) else { continue };
            let (file, line, column) = match split_number(before) {
                Some(("", line)) => {
                    (directives.last().map_or("", |previous| &previous.file), line, Some(last))
                }
                Some((file, line)) => (file, line, Some(last)),
                None => (before, last, None),
            };
            directives.push(Directive { offset, file: file.to_owned(), line, column });
        }
        Self(directives)
    }

    /// The restated place of `offset`, if a directive covers it. An empty name means the file
    /// itself, and column 0 that the directive gave none.
    pub fn restate(&self, lines: &LineIndex, offset: usize) -> Option<(&str, LineColumn)> {
        let directive = &self.0[self.0.partition_point(|d| d.offset <= offset).checked_sub(1)?];
        let (from, at) = (lines.locate(directive.offset), lines.locate(offset));
        let column = match directive.column {
            None => 0,
            Some(column) if at.line == from.line => column.saturating_add(at.column - from.column),
            Some(_) => at.column,
        };
        Some((
            &directive.file,
            LineColumn { line: directive.line.saturating_add(at.line - from.line), column },
        ))
    }
}

fn split_number(text: &str) -> Option<(&str, u32)> {
    let (before, digits) = text.rsplit_once(':')?;
    Some((before, digits.parse().ok().filter(|&number| number > 0)?))
}
