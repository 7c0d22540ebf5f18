//! The engine's line map, in the protocol's types.

use std::ops;
use std::sync::Arc;

use gosift_engine::{Encoding, LineColumn, LineMap};
use lsp_types::{Position, Range};

pub(super) struct Lines(LineMap);

impl Lines {
    pub(super) fn new(text: Arc<[u8]>, encoding: Encoding) -> Self {
        Self(LineMap::new(text, encoding))
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let LineColumn { line, column } = self.0.position(offset);
        Position { line, character: column }
    }

    pub(super) fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        self.0.offset(LineColumn { line, column: character })
    }

    /// The ends may come in either order.
    pub(super) fn bytes(&self, range: Range) -> ops::Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }
}
