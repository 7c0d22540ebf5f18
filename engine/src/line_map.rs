//! Between byte offsets and the positions that editors count in.

use std::sync::Arc;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Bytes.
    Utf8,
    /// UTF-16 code units, as in JavaScript, Java and by default the Language Server Protocol.
    #[default]
    Utf16,
    /// Characters.
    Utf32,
}

impl Encoding {
    fn width(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

/// A position in an editor. Unlike in a [`Position`](crate::Position), both numbers start at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(clippy::exhaustive_structs, reason = "a position is these two numbers")]
pub struct LineColumn {
    /// The line.
    pub line: u32,
    /// The column, in the units of an [`Encoding`].
    pub column: u32,
}

/// A text with its lines. To an editor, unlike to Go, a lone carriage return ends a line.
#[derive(Clone, Debug)]
pub struct LineMap {
    text: Arc<[u8]>,
    starts: Vec<usize>,
    encoding: Encoding,
}

impl LineMap {
    /// Finds the lines of a text. Bytes that are not UTF-8 count as U+FFFD.
    pub fn new(text: impl Into<Arc<[u8]>>, encoding: Encoding) -> Self {
        let text = text.into();
        let is_end = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
        let ends = memchr::memchr2_iter(b'\n', b'\r', &text).filter(is_end);
        let starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        Self { text, starts, encoding }
    }

    /// The position of a byte. An offset past the end of the text is taken for that end.
    pub fn position(&self, offset: usize) -> LineColumn {
        let offset = offset.min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = String::from_utf8_lossy(&self.text[self.starts[line]..offset]);
        let column = before.chars().map(|c| self.encoding.width(c)).sum();
        LineColumn { line: line as u32, column }
    }

    /// The offset of a position. What lies past the end of its line or of the text is taken for
    /// that end, and what lies inside a character for its start.
    pub fn offset(&self, position: LineColumn) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let rest = &self.text[start..];
        let line = &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        let (mut offset, mut left) = (start, position.column);
        for chunk in line.utf8_chunks() {
            let invalid = (!chunk.invalid().is_empty())
                .then_some((char::REPLACEMENT_CHARACTER, chunk.invalid().len()));
            for (c, size) in chunk.valid().chars().map(|c| (c, c.len_utf8())).chain(invalid) {
                let Some(rest) = left.checked_sub(self.encoding.width(c)) else { return offset };
                offset += size;
                left = rest;
            }
        }
        offset
    }
}
