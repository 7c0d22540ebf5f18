//! Lines, indentation and comments in the text of a file.

use std::ops::Range;

use gosift_engine::syntax::{TokenKind, tokens};

pub(super) fn line_start(text: &[u8], offset: usize) -> usize {
    memchr::memrchr(b'\n', &text[..offset]).map_or(0, |newline| newline + 1)
}

/// Just past the line's end.
pub(super) fn next_line(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |newline| offset + newline + 1)
}

/// Of the line that has this offset.
pub(super) fn indentation(text: &[u8], offset: usize) -> &str {
    let line = &text[line_start(text, offset)..];
    let length = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    str::from_utf8(&line[..length]).unwrap_or_default()
}

pub(super) fn starts_line(text: &[u8], offset: usize) -> bool {
    text[line_start(text, offset)..offset].trim_ascii().is_empty()
}

pub(super) fn ends_line(text: &[u8], offset: usize) -> bool {
    text[offset..next_line(text, offset)].trim_ascii().is_empty()
}

/// Changes how the lines after the first are indented, except inside strings and comments.
pub(super) fn reindent(code: &str, old: &str, new: &str) -> String {
    let mut changed = String::with_capacity(code.len());
    for token in tokens(code.as_bytes()) {
        let text = code.get(token.span().range()).unwrap_or_default();
        match text.rsplit_once('\n').filter(|_| token.kind() == TokenKind::Whitespace) {
            Some((breaks, indent)) => {
                changed.extend([breaks, "\n", new, indent.strip_prefix(old).unwrap_or_default()]);
            }
            None => changed.push_str(text),
        }
    }
    changed
}

/// `range` starts and ends between tokens.
pub(super) fn comments_in(text: &[u8], range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let comments = tokens(&text[range.clone()]).filter(|token| token.kind() == TokenKind::Comment);
    comments.map(move |comment| comment.span().shifted(range.start).range())
}

/// Some statements with the comments that belong to them: those on lines of their own since
/// `previous_end`, and one at the end of their last line.
pub(super) fn with_own_comments(
    text: &[u8],
    code: Range<usize>,
    previous_end: usize,
) -> Range<usize> {
    let mut above = comments_in(text, previous_end.min(code.start)..code.start);
    let start =
        above.find(|comment| starts_line(text, comment.start)).map_or(code.start, |it| it.start);
    let rest = &text[code.end..next_line(text, code.end)];
    let has_comment = rest.trim_ascii_start().starts_with(b"//");
    start..code.end + if has_comment { rest.trim_ascii_end().len() } else { 0 }
}
