//! Comments and their groups, found from the tokens alone.
//!
//! Groups are those of Go's parser: comments with no token or blank line between them. Those that
//! follow code on its line are a group of their own.

use gosift_engine::prelude::*;
use gosift_engine::syntax::{Token, tokens};

use super::lines::{Line, line_ends, line_start, lines_of, text_of};

/// One comment, with its markers.
#[derive(Clone, Copy)]
pub(crate) struct Remark<'a> {
    pub(crate) start: usize,
    pub(crate) text: &'a str,
}

impl<'a> Remark<'a> {
    pub(crate) fn span(self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }

    pub(crate) fn is_block(self) -> bool {
        self.text.starts_with("/*")
    }

    /// Its lines, without the markers.
    pub(crate) fn lines(self) -> impl Iterator<Item = Line<'a>> {
        let body = &self.text[2..];
        let body = body.strip_suffix("*/").filter(|_| self.is_block()).unwrap_or(body);
        lines_of(body, self.start + 2)
    }

    /// Whether it is for a tool, as `//go:embed` is, and so no part of any documentation.
    pub(crate) fn is_directive(self) -> bool {
        let Some(body) = self.text.strip_prefix("//") else { return false };
        let is_plain = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit();
        let has_tool = body.split_once(':').is_some_and(|(tool, rest)| {
            !tool.is_empty()
                && tool.bytes().all(is_plain)
                && rest.bytes().next().is_some_and(is_plain)
        });
        has_tool || ["line ", "extern ", "export "].iter().any(|start| body.starts_with(start))
    }
}

/// The brackets that a comment stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nesting {
    None,
    /// The outermost are the parentheses of an `import`, `const`, `var` or `type` declaration.
    DeclarationGroup,
    Other,
}

pub(crate) struct Group<'a> {
    /// There is at least one.
    pub(crate) comments: Vec<Remark<'a>>,
    /// Whether code precedes it on its first line.
    pub(crate) follows_code: bool,
    /// The token on the next line, whose doc comment it is.
    pub(crate) documents: Option<Token>,
    pub(crate) nesting: Nesting,
}

impl<'a> Group<'a> {
    pub(crate) fn span(&self) -> Span {
        Span::new(self.comments[0].start, self.comments[self.comments.len() - 1].span().end())
    }

    /// Its lines as documentation has them: without markers, directives, the space after `//`,
    /// space at their ends, and blank lines at either end.
    pub(crate) fn prose(&self) -> Vec<Line<'a>> {
        let mut prose = Vec::new();
        for comment in self.comments.iter().filter(|comment| !comment.is_directive()) {
            for line in comment.lines() {
                let line = line.strip_prefix(" ").filter(|_| !comment.is_block()).unwrap_or(line);
                let text = line.text.trim_end();
                if !text.is_empty() || !prose.is_empty() {
                    prose.push(Line { text, ..line });
                }
            }
        }
        while prose.pop_if(|line| line.text.is_empty()).is_some() {}
        prose
    }
}

fn remark(text: &str, token: Token) -> Option<Remark<'_>> {
    let own = text.get(token.span().range()).filter(|_| token.kind() == TokenKind::Comment)?;
    Some(Remark { start: token.span().start(), text: own.trim_end_matches('\r') })
}

/// The comments of a file.
pub(crate) fn remarks(file: File<'_>) -> impl Iterator<Item = Remark<'_>> {
    let text = text_of(file);
    tokens(text.as_bytes()).filter_map(|token| remark(text, token))
}

/// The groups of comments in a file.
pub(crate) fn groups(file: File<'_>) -> Vec<Group<'_>> {
    use TokenKind::*;
    let text = text_of(file);
    let mut groups: Vec<Group<'_>> = Vec::new();
    let (mut depth, mut nesting) = (0_usize, Nesting::None);
    let mut previous: Option<Token> = None;
    for &token in if text.is_empty() { &[] } else { file.tokens() } {
        let previous_kind = previous.map(Token::kind);
        let gap = previous.map_or(0, |it| it.span().end())..token.span().start();
        let lines_between = || line_ends(&text.as_bytes()[gap.clone()]);
        let open = groups.last_mut().filter(|_| previous_kind == Some(Comment));
        previous = Some(token);
        if let Some(comment) = remark(text, token) {
            match open {
                Some(group) if lines_between() <= usize::from(!group.follows_code) => {
                    group.comments.push(comment);
                }
                _ => groups.push(Group {
                    comments: vec![comment],
                    follows_code: previous_kind.is_some() && lines_between() == 0,
                    documents: None,
                    nesting,
                }),
            }
            continue;
        }
        if let Some(group) = open.filter(|group| !group.follows_code && lines_between() == 1) {
            group.documents = Some(token);
        }
        match token.kind() {
            LParen | LBracket | LBrace => depth += 1,
            RParen | RBracket | RBrace => depth = depth.saturating_sub(1),
            _ => continue,
        }
        nesting = match (depth, nesting, previous_kind) {
            (0, ..) => Nesting::None,
            (_, Nesting::None, Some(Import | Const | Var | Type)) => Nesting::DeclarationGroup,
            (_, Nesting::None, _) => Nesting::Other,
            _ => nesting,
        };
    }
    groups
}

/// Whether `directive` is one of the line comments right above a declaration. This reads the
/// file's text.
pub(crate) fn has_directive(declaration: Declaration<'_>, directive: &str) -> bool {
    let text = declaration.file().text();
    let above = &text[..line_start(text, declaration.node().span().start())];
    let lines = above.rsplit(|&byte| byte == b'\n').skip(1).map(<[u8]>::trim_ascii);
    lines.take_while(|line| line.starts_with(b"//")).any(|line| line == directive.as_bytes())
}
