//! What a fix removes along with a statement.

use gosift_engine::prelude::*;

/// The statement, with its lines if nothing else is on them. It reads the file's text.
pub(crate) fn with_its_lines(statement: Node<'_>) -> Location {
    let (file, span) = (statement.declaration().file(), statement.span());
    let before = file.text().get(..span.start()).unwrap_or_default();
    let after = file.text().get(span.end()..).unwrap_or_default();
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r');
    let indent = before.iter().rev().take_while(is_blank).count();
    let padding = after.iter().take_while(is_blank).count();
    if before[..before.len() - indent].ends_with(b"\n") && after[padding..].starts_with(b"\n") {
        file.at(Span::new(span.start() - indent, span.end() + padding + 1))
    } else {
        statement.into()
    }
}
