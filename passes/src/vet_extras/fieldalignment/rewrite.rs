//! Writing a struct type with its fields in another order. Tags and comments move with them.

use gosift_engine::prelude::*;
use gosift_engine::syntax::tokens;

/// `order` gives the ranks that the fields have in the source.
pub(super) fn reordered(
    node: StructType<'_>,
    order: impl Iterator<Item = usize>,
) -> Option<String> {
    let (source, whole) = (node.declaration().file().text(), node.span());
    let text = |start: usize, end: usize| str::from_utf8(source.get(start..end)?).ok();
    let spans: Vec<_> = node.fields().map(|field| field.span()).collect();
    let starts = spans.iter().map(|span| span.start()).chain([whole.end()]);
    let ends = [whole.start()].into_iter().chain(spans.iter().map(|span| span.end()));
    let gaps = ends.zip(starts).map(|(start, end)| Some(Gap::new(text(start, end)?)));
    let gaps = gaps.collect::<Option<Vec<_>>>()?;
    let (first, last) = (gaps.first()?, gaps.last()?);

    let line = memchr::memrchr(b'\n', source.get(..whole.start())?).map_or(0, |at| at + 1);
    let depth = source[line..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let indent = text(line, line + depth)?;
    let is_one_line = !text(whole.start(), whole.end())?.contains('\n');
    let separator = if is_one_line { " ".to_owned() } else { format!("\n{indent}\t") };

    let mut result = format!("struct{}{{{}", if is_one_line { "" } else { " " }, first.trailing);
    for (rank, index) in order.enumerate() {
        if is_one_line && rank > 0 {
            result.push(';');
        }
        let field = text(spans.get(index)?.start(), spans.get(index)?.end())?;
        for piece in gaps.get(index)?.leading.iter().chain([&field]) {
            result.extend([&separator, *piece]);
        }
        result.push_str(&gaps.get(index + 1)?.trailing);
    }
    last.leading.iter().for_each(|comment| result.extend([&separator, *comment]));
    result.extend(if is_one_line { [" ", "", "}"] } else { ["\n", indent, "}"] });
    Some(result)
}

/// The comments between two fields, or between a field and a brace.
#[derive(Default)]
struct Gap<'a> {
    /// Those on the line of what comes before, each with the space in front of it.
    trailing: String,
    leading: Vec<&'a str>,
}

impl<'a> Gap<'a> {
    fn new(text: &'a str) -> Self {
        let (mut gap, mut is_same_line, mut space) = (Self::default(), true, " ");
        for token in tokens(text.as_bytes()) {
            let piece = text.get(token.span().range()).unwrap_or_default();
            match token.kind() {
                TokenKind::Comment if is_same_line => {
                    gap.trailing.extend([space, piece.trim_end()])
                }
                TokenKind::Comment => gap.leading.push(piece.trim_end()),
                TokenKind::Whitespace if piece.contains('\n') => is_same_line = false,
                TokenKind::Whitespace => space = piece,
                _ => {}
            }
        }
        gap
    }
}
