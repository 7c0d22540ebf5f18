//! Comments, in the groups in which Go's parser has them.

use std::borrow::Cow;

use gosift_engine::prelude::*;

/// Comments with no code and no blank line between them. One that follows code on its line is not
/// joined by those on the next lines.
pub(crate) struct CommentGroup {
    pub(crate) comments: Vec<Span>,
    /// Where the token that it documents starts: the first of the next line.
    pub(crate) documents: Option<usize>,
    follows_code: bool,
}

impl CommentGroup {
    /// Its runs of `//` comments, and each `/* */` comment on its own.
    pub(crate) fn runs(&self, text: &[u8]) -> impl Iterator<Item = &[Span]> {
        self.comments.chunk_by(move |&one, &next| is_line(text, one) && is_line(text, next))
    }
}

pub(crate) fn is_line(text: &[u8], comment: Span) -> bool {
    text[comment.range()].starts_with(b"//")
}

/// With its markers, and without a line end.
pub(crate) fn comment_text(text: &[u8], comment: Span) -> Cow<'_, str> {
    let bytes = &text[comment.range()];
    String::from_utf8_lossy(bytes.strip_suffix(b"\r").unwrap_or(bytes))
}

/// A comment, or one of its lines, without markers and the space around them.
pub(crate) fn content(comment: &str) -> &str {
    let comment = comment.strip_prefix("//").or(comment.strip_prefix("/*")).unwrap_or(comment);
    comment.strip_suffix("*/").unwrap_or(comment).trim()
}

/// The groups of a file, in source order.
pub(crate) fn comment_groups(file: File<'_>) -> impl Iterator<Item = CommentGroup> {
    let (text, mut tokens) = (file.text(), file.tokens().iter().peekable());
    let (mut is_after_code, mut previous_end) = (false, 0);
    std::iter::from_fn(move || {
        let mut open: Option<CommentGroup> = None;
        while let Some(token) = tokens.peek() {
            let span = token.span();
            let gap = &text[previous_end..span.start()];
            let line_ends = || gap.iter().filter(|&&byte| byte == b'\n').count();
            match (token.kind(), &mut open) {
                (TokenKind::Comment, None) => {
                    let follows_code = is_after_code && line_ends() == 0;
                    open =
                        Some(CommentGroup { comments: vec![span], documents: None, follows_code });
                }
                (TokenKind::Comment, Some(group)) => {
                    if line_ends() > usize::from(!group.follows_code) {
                        break;
                    }
                    group.comments.push(span);
                }
                (_, None) => is_after_code = true,
                (_, Some(group)) => {
                    group.documents =
                        (line_ends() == 1 && !group.follows_code).then_some(span.start());
                    break;
                }
            }
            previous_end = span.end();
            tokens.next();
        }
        open
    })
}

/// Calls `visit` with each [run](CommentGroup::runs) of a file's comments.
pub(crate) fn for_each_run(file: File<'_>, mut visit: impl FnMut(&[Span])) {
    for group in comment_groups(file) {
        group.runs(file.text()).for_each(&mut visit);
    }
}
