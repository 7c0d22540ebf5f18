//! Between byte offsets and the protocol's positions.

use std::ops;

use serde::{Deserialize, Serialize};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(super) const NAMED: [(&str, Self); 3] =
        [("utf-8", Self::Utf8), ("utf-32", Self::Utf32), ("utf-16", Self::Utf16)];

    fn width(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Position {
    pub(super) line: u32,
    character: u32,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Range {
    start: Position,
    end: Position,
}

impl Range {
    pub(super) fn of_line(line: u32) -> Self {
        Self {
            start: Position { line, character: 0 },
            end: Position { line: line + 1, character: 0 },
        }
    }
}

/// A text with its lines. To the protocol, unlike to Go, a lone carriage return ends one.
pub(super) struct Lines<T> {
    text: T,
    starts: Vec<usize>,
    encoding: Encoding,
}

impl<T: AsRef<[u8]>> Lines<T> {
    pub(super) fn new(text: T, encoding: Encoding) -> Self {
        let bytes = text.as_ref();
        let is_end = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(is_end);
        Self { starts: [0].into_iter().chain(ends.map(|at| at + 1)).collect(), text, encoding }
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.as_ref().len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = String::from_utf8_lossy(&self.text.as_ref()[self.starts[line]..offset]);
        Position {
            line: line as u32,
            character: before.chars().map(|c| self.encoding.width(c)).sum(),
        }
    }

    pub(super) fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// What lies past the end of its line or of the text is taken for that end, and what lies
    /// inside a character for its start.
    pub(super) fn offset(&self, position: Position) -> usize {
        let text = self.text.as_ref();
        let Some(&start) = self.starts.get(position.line as usize) else { return text.len() };
        let line =
            text[start..].split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        let (mut offset, mut left) = (start, position.character);
        for chunk in line.utf8_chunks() {
            let invalid = (!chunk.invalid().is_empty())
                .then_some((char::REPLACEMENT_CHARACTER, chunk.invalid().len()));
            for (c, size) in chunk.valid().chars().map(|c| (c, c.len_utf8())).chain(invalid) {
                let Some(rest) = left.checked_sub(self.encoding.width(c)) else { return offset };
                (offset, left) = (offset + size, rest);
            }
        }
        offset
    }

    pub(super) fn bytes(&self, range: Range) -> ops::Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }
}
