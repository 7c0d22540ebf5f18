//! The comments that Go shows as the reason for a retraction.

use gosift_engine::syntax::Span;

/// Reads the text between the directives of a `go.mod`, each byte once.
pub(super) struct Retractions<'t> {
    text: &'t [u8],
    /// The start of the line after the last directive.
    offset: usize,
    /// In a block, whether a comment above it says something.
    block: Option<bool>,
}

impl<'t> Retractions<'t> {
    pub(super) fn new(text: &'t [u8]) -> Self {
        Self { text, offset: 0, block: None }
    }

    /// Moves on to the next directive, and says whether a comment explains it. One of its own
    /// counts, above or beside it, and otherwise that of its block.
    pub(super) fn advance_to(&mut self, directive: Span) -> bool {
        // `None` while nothing stands above the coming line.
        let mut above = None;
        let mut is_first_in_block = false;
        let before = &self.text[self.offset..directive.start()];
        let lines = before.split_inclusive(|&byte| byte == b'\n');
        for line in lines.filter(|line| line.ends_with(b"\n")) {
            match split_comment(line) {
                ([], Some(has_words)) => above = Some(has_words || above == Some(true)),
                ([], None) if self.block.is_none() => above = None,
                // Within a block, an empty line parts an entry from the block's comment.
                ([], None) if !is_first_in_block => above = above.or(Some(false)),
                ([], None) => {}
                ([.., b'('], _) => {
                    self.block = Some(above.take() == Some(true));
                    is_first_in_block = true;
                }
                _ => (self.block, above) = (None, None),
            }
        }
        let rest = &self.text[directive.end()..];
        let length = memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
        self.offset = directive.end() + length;
        match (above, split_comment(&rest[..length]).1) {
            (None, None) => self.block == Some(true),
            (above, beside) => above == Some(true) || beside == Some(true),
        }
    }
}

/// The code of a line, and if it has a comment, whether that has any words.
fn split_comment(line: &[u8]) -> (&[u8], Option<bool>) {
    match memchr::memmem::find(line, b"//") {
        Some(at) => (line[..at].trim_ascii(), Some(!line[at + 2..].trim_ascii().is_empty())),
        None => (line.trim_ascii(), None),
    }
}
