//! Removing the imports whose last use a fix has taken away.

use std::ops::Range;

use gosift_syntax::internal::{Names, Outline, PieceKind};
use gosift_syntax::{TokenKind, tokens};

use super::edits::splice;

fn import_specs(text: &[u8]) -> Vec<Range<usize>> {
    let pieces = Outline::new(text, &Names::default()).pieces;
    pieces
        .iter()
        .filter(|piece| piece.kind == PieceKind::Import)
        .map(|piece| piece.span.range())
        .collect()
}

/// Whether `name.` occurs other than after a dot. A local of that name counts too, which at worst
/// keeps an import.
fn is_qualifier(text: &[u8], name: &str) -> bool {
    let mut last = [(TokenKind::Eof, false); 2];
    tokens(text)
        .filter(|token| !matches!(token.kind(), TokenKind::Whitespace | TokenKind::Comment))
        .any(|token| {
            let found = token.kind() == TokenKind::Dot && last[1].1 && last[0].0 != TokenKind::Dot;
            last = [last[1], (token.kind(), text[token.span().range()] == *name.as_bytes())];
            found
        })
}

/// `names` are those that the imports of `before` declare.
pub(super) fn without_orphans(before: &[u8], names: &[String], mut after: Vec<u8>) -> Vec<u8> {
    for (spec, name) in import_specs(before).into_iter().zip(names).filter(|(_, name)| *name != "C")
    {
        if !is_qualifier(&after, name)
            && is_qualifier(before, name)
            && let Some(own) = import_specs(&after)
                .into_iter()
                .find(|own| after[own.clone()] == before[spec.clone()])
        {
            after = splice(&after, [(with_surroundings(&after, own), String::new())]);
        }
    }
    after
}

/// What goes with an import spec: its lines, or its whole declaration if it is the only one.
fn with_surroundings(text: &[u8], spec: Range<usize>) -> Range<usize> {
    let (head, tail) = (text[..spec.start].trim_ascii_end(), &text[spec.end..]);
    let rest_of_line = tail.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let comment =
        if rest_of_line.trim_ascii_start().starts_with(b"//") { rest_of_line.len() } else { 0 };
    let closed = tail[comment..].trim_ascii_start().strip_prefix(b")");
    let opened = head.strip_suffix(b"(").map(<[u8]>::trim_ascii_end);
    let (start, end) = match (
        head.strip_suffix(b"import"),
        opened.and_then(|head| head.strip_suffix(b"import")).zip(closed),
    ) {
        (Some(head), _) => (head.len(), spec.end + comment),
        (_, Some((head, rest))) => (head.len(), text.len() - rest.len()),
        _ => (spec.start, spec.end + comment),
    };
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r');
    let line_start = start - text[..start].iter().rev().take_while(is_space).count();
    let line_end = |from: usize| {
        let end = from + text[from..].iter().take_while(is_space).count();
        (text.get(end) == Some(&b'\n')).then_some(end + 1)
    };
    match line_end(end).filter(|_| text[..line_start].ends_with(b"\n")) {
        // Two blank lines would be left in a row.
        Some(end)
            if text[..line_start].trim_ascii_end().len() + 2
                <= line_start - usize::from(text[..line_start].ends_with(b"\r\n")) =>
        {
            line_start..line_end(end).unwrap_or(end)
        }
        Some(end) => line_start..end,
        None => start..end + usize::from(text.get(end) == Some(&b';')),
    }
}
