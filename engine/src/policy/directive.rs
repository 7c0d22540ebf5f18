//! Comments that suppress findings, with the syntax and reach that their own tools give them.
//!
//! Reach is worked out from tokens, so it needs no tree and holds in a file that does not parse.

use std::ops::RangeInclusive;
use std::path::Path;

use gosift_syntax::internal::{LineIndex, ends_statement};
use gosift_syntax::{Span, TokenKind, tokens};
use memchr::memmem;
use serde::{Deserialize, Serialize};

use crate::Range;

/// A comment that suppresses findings.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Directive {
    /// Where the comment is.
    pub range: Range,
    /// Its syntax.
    pub kind: DirectiveKind,
    /// The checks or linters that it names, as written. A bare `//nolint` has none, and means all.
    pub names: Vec<String>,
    /// The reason given. One of staticcheck's that lacks it suppresses nothing.
    pub reason: Option<String>,
    /// The first line that it covers.
    pub first_line: u32,
    /// The last.
    pub last_line: u32,
}

/// The kinds of [`Directive`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DirectiveKind {
    /// staticcheck's `//lint:ignore CHECKS reason`.
    Ignore,
    /// staticcheck's `//lint:file-ignore CHECKS reason`.
    FileIgnore,
    /// golangci-lint's `//nolint:LINTERS // reason`.
    Nolint,
}

const WHOLE_FILE: RangeInclusive<u32> = 1..=u32::MAX;

/// A token other than white space.
#[derive(Clone, Copy)]
struct Word {
    kind: TokenKind,
    span: Span,
    line: u32,
    column: u32,
    last_line: u32,
    /// Where the statement or element that it is part of starts.
    start_line: u32,
    /// The last line of what it starts.
    end_line: u32,
}

impl Directive {
    pub(crate) fn all_in(path: &Path, text: &[u8]) -> Vec<Self> {
        if memmem::find(text, b"//lint:").is_none() && memmem::find(text, b"nolint").is_none() {
            return Vec::new();
        }
        let lines = LineIndex::new(text);
        let words = words(text, &lines);
        let mut found = Vec::new();
        let mut before = None;
        let mut rest = &words[..];
        while let Some(first) = rest.first() {
            if first.kind != TokenKind::Comment {
                (before, rest) = (Some(first), &rest[1..]);
                continue;
            }
            // A comment behind code is a group by itself.
            let is_trailing = before.is_some_and(|before: &Word| before.last_line == first.line);
            let continues = |pair: &[Word]| {
                pair[1].kind == TokenKind::Comment
                    && pair[1].line <= pair[0].last_line + u32::from(!is_trailing)
            };
            let (group, after) =
                rest.split_at(1 + rest.windows(2).take_while(|pair| continues(pair)).count());
            let mut place = None;
            for comment in group {
                let Some((kind, names, reason)) =
                    parse(&String::from_utf8_lossy(&text[comment.span.range()]))
                else {
                    continue;
                };
                let next = *place.get_or_insert_with(|| {
                    after.iter().find(|word| word.kind != TokenKind::Comment)
                });
                let (first_line, last_line) = reach(kind, before, group, next).into_inner();
                found.push(Self {
                    range: Range::new(path, &lines, comment.span),
                    kind,
                    names,
                    reason,
                    first_line,
                    last_line,
                });
            }
            rest = after;
        }
        found
    }

    pub(super) fn is_malformed(&self) -> bool {
        self.kind != DirectiveKind::Nolint && self.reason.is_none()
    }
}

fn parse(comment: &str) -> Option<(DirectiveKind, Vec<String>, Option<String>)> {
    let list = |names: &str| {
        names.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect()
    };
    let given = |reason: &str| Some(reason.trim().to_owned()).filter(|reason| !reason.is_empty());
    let comment = comment.trim_end();
    if let Some(rest) = comment.strip_prefix("//lint:") {
        let mut fields = rest.splitn(3, [' ', '\t']);
        let kind = match fields.next()? {
            "ignore" => DirectiveKind::Ignore,
            "file-ignore" => DirectiveKind::FileIgnore,
            _ => return None,
        };
        return Some((
            kind,
            list(fields.next().unwrap_or_default()),
            fields.next().and_then(given),
        ));
    }
    let rest = comment.strip_prefix("//")?.trim_start_matches(['/', ' ']).strip_prefix("nolint")?;
    let (names, reason) = rest.split_once("//").unwrap_or((rest, ""));
    match names.strip_prefix(':') {
        Some(names) => Some((DirectiveKind::Nolint, list(names), given(reason))),
        None => (rest.is_empty() || rest.starts_with(' '))
            .then(|| (DirectiveKind::Nolint, Vec::new(), given(reason))),
    }
}

fn reach(
    kind: DirectiveKind,
    before: Option<&Word>,
    group: &[Word],
    next: Option<&Word>,
) -> RangeInclusive<u32> {
    let (first, last) = (&group[0], &group[group.len() - 1]);
    match kind {
        DirectiveKind::FileIgnore => WHOLE_FILE,
        // The first line of the code to which Go's own rules attach the comment.
        DirectiveKind::Ignore => {
            let is_end = |word: &&Word| {
                !matches!(
                    word.kind,
                    TokenKind::LBrace | TokenKind::LParen | TokenKind::LBracket | TokenKind::Colon
                )
            };
            let is_apart =
                next.is_none_or(|next| next.line > last.last_line + 1 || closes(next.kind));
            let is_attached = |word: &&Word| {
                word.last_line == first.line || (word.last_line + 1 == first.line && is_apart)
            };
            let line = before.filter(is_end).filter(is_attached).map(|word| word.start_line);
            let line = line.or(next.map(|next| next.line)).unwrap_or(first.line);
            line..=line
        }
        // Its own lines, and all of what starts right below it in the same column.
        DirectiveKind::Nolint => match next
            .filter(|next| next.line == last.last_line + 1 && next.column == first.column)
        {
            Some(next) if next.kind == TokenKind::Package => WHOLE_FILE,
            Some(next) => first.line..=next.end_line,
            None => first.line..=last.last_line,
        },
    }
}

fn closes(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::RBrace | TokenKind::RParen | TokenKind::RBracket)
}

/// What is under way inside one pair of brackets, by the indexes of the words that started it.
#[derive(Default)]
struct Level {
    statement: Option<usize>,
    clause: Option<usize>,
}

fn words(text: &[u8], lines: &LineIndex) -> Vec<Word> {
    let (mut words, mut outer, mut level) = (Vec::<Word>::new(), Vec::new(), Level::default());
    let mut previous: Option<Word> = None;
    for token in tokens(text).filter(|token| token.kind() != TokenKind::Whitespace) {
        let (kind, span, index) = (token.kind(), token.span(), words.len());
        let start = lines.locate(span.start());
        let is_long = matches!(kind, TokenKind::Comment | TokenKind::String);
        let last_line = if is_long { lines.locate(span.end()).line } else { start.line };
        let line = start.line;
        words.push(Word {
            kind,
            span,
            line,
            column: start.column,
            last_line,
            start_line: line,
            end_line: last_line,
        });
        if kind == TokenKind::Comment {
            continue;
        }
        let ends = |word: &Word| {
            ends_statement(word.kind)
                || matches!(word.kind, TokenKind::Comma | TokenKind::Colon | TokenKind::Semicolon)
        };
        let starts_clause = matches!(kind, TokenKind::Case | TokenKind::Default);
        if let Some(previous) = previous {
            let is_over = closes(kind) || (previous.last_line < line && ends(&previous));
            let finished = [
                level.statement.take_if(|_| is_over),
                level.clause.take_if(|_| closes(kind) || starts_clause),
            ];
            finished
                .into_iter()
                .flatten()
                .for_each(|start| words[start].end_line = previous.last_line);
        }
        if closes(kind) {
            level = outer.pop().unwrap_or_default();
        }
        level.clause = level.clause.or(starts_clause.then_some(index));
        words[index].start_line = words[*level.statement.get_or_insert(index)].line;
        if matches!(kind, TokenKind::LBrace | TokenKind::LParen | TokenKind::LBracket) {
            outer.push(std::mem::take(&mut level));
        }
        previous = Some(words[index]);
    }
    for start in
        outer.into_iter().chain([level]).flat_map(|level| [level.statement, level.clause]).flatten()
    {
        words[start].end_line = previous.map_or(0, |word| word.last_line);
    }
    words
}
