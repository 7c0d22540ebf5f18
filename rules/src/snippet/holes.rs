//! Turning Go with holes into plain Go, which the ordinary parser can read.
//!
//! A hole becomes an identifier of the same length. Where the grammar wants more than an
//! identifier, a *repair* supplies the rest, and `tree` removes it again.

use std::ops::Range;

use gosift_engine::syntax::{TokenKind, tokens};

use crate::error::{PatternError, Result, line_at};

/// What was put round a hole to make it parse.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repair {
    /// `else $x` became `else {$x}`.
    Block,
    /// `defer $x` became `defer $x()`.
    Call,
    /// `switch { $*x }` became `switch { case _: $*x }`.
    Clause,
    /// `func(a int, $*x)` became `func(a int, $*x _)`.
    Parameter,
}

impl Repair {
    fn around(self) -> (&'static str, &'static str) {
        match self {
            Self::Block => ("{", "}"),
            Self::Call => ("", "()"),
            Self::Clause => ("case _:", ""),
            Self::Parameter => ("", " _"),
        }
    }
}

pub(super) struct Site {
    pub(super) span: Range<usize>,
    pub(super) repair: Option<Repair>,
    token_before: Option<TokenKind>,
}

/// A text, and the holes in it.
pub(super) struct Holes<'t> {
    pub(super) text: &'t str,
    pub(super) sites: Vec<Site>,
    /// What stands in front of the text in the Go file that is made of it.
    prefix: &'static str,
}

/// The length of the hole at the start of `text`, if there is one.
pub(crate) fn hole_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('$')?;
    if rest.starts_with('$') {
        return Some(2);
    }
    if rest.starts_with('{') {
        let mut depth = 0;
        let closing = tokens(rest.as_bytes()).find(|token| {
            depth += i32::from(token.kind() == TokenKind::LBrace);
            depth -= i32::from(token.kind() == TokenKind::RBrace);
            depth == 0
        });
        return Some(1 + closing?.span().end());
    }
    let name = rest.strip_prefix('*').unwrap_or(rest);
    let length = name.bytes().take_while(|&b| b.is_ascii_alphanumeric() || b == b'_').count();
    let is_name = length > 0 && !name.starts_with(|first: char| first.is_ascii_digit());
    is_name.then_some(text.len() - name.len() + length)
}

impl<'t> Holes<'t> {
    pub(super) fn find(text: &'t str, prefix: &'static str) -> Result<Self> {
        let (mut sites, mut done, mut token_before) = (Vec::<Site>::new(), 0, None);
        let bytes = text.as_bytes();
        'lexing: loop {
            for token in tokens(&bytes[done..]) {
                let start = done + token.span().start();
                if token.kind() == TokenKind::Illegal && bytes[start] == b'$' {
                    let error = |message| PatternError::new(line_at(bytes, start), message);
                    let end = start
                        + hole_length(&text[start..])
                            .ok_or_else(|| error("a hole is written $name, $_ or $*name"))?;
                    let is_word = |c: char| c.is_alphanumeric() || c == '_';
                    let follows_hole = sites.last().is_some_and(|last| last.span.end == start);
                    if follows_hole
                        || text[..start].ends_with(is_word)
                        || text[end..].starts_with(is_word)
                    {
                        return Err(error("a hole cannot be part of a name"));
                    }
                    sites.push(Site { span: start..end, repair: None, token_before });
                    (done, token_before) = (end, Some(TokenKind::Ident));
                    continue 'lexing;
                }
                if !matches!(token.kind(), TokenKind::Whitespace | TokenKind::Comment) {
                    token_before = Some(token.kind());
                }
            }
            return Ok(Self { text, sites, prefix });
        }
    }

    /// The prefix and the text, with an identifier for each hole.
    pub(super) fn to_go(&self) -> String {
        let (mut go, mut done) = (self.prefix.to_owned(), 0);
        for site in &self.sites {
            let (before, after) = site.repair.map_or(("", ""), Repair::around);
            go.extend([&self.text[done..site.span.start], before]);
            go.extend(std::iter::repeat_n('_', site.span.len()));
            go.push_str(after);
            done = site.span.end;
        }
        go + &self.text[done..]
    }

    /// The offset in the text for one in [`to_go`](Self::to_go).
    pub(super) fn original(&self, offset: usize) -> usize {
        let mut offset = offset.saturating_sub(self.prefix.len());
        for site in &self.sites {
            let Some((before, after)) = site.repair.map(Repair::around) else { continue };
            for (at, added) in [(site.span.start, before), (site.span.end, after)] {
                if offset > at {
                    offset = offset.saturating_sub(added.len()).max(at);
                }
            }
        }
        offset.min(self.text.len())
    }

    pub(super) fn at(&self, start: usize) -> Option<&Site> {
        let index = self.sites.binary_search_by_key(&start, |site| site.span.start);
        Some(&self.sites[index.ok()?])
    }

    /// Repairs the hole that explains a syntax error at this offset of the text, if one does.
    pub(super) fn repair(&mut self, error: usize) -> bool {
        for site in self.sites.iter_mut().filter(|site| site.repair.is_none()) {
            let is_list = self.text[site.span.clone()].starts_with("$*");
            let is_at = site.span.start == error;
            let is_after =
                self.text.get(site.span.end..error).is_some_and(|gap| gap.trim().is_empty());
            site.repair = match site.token_before {
                Some(TokenKind::Else) if is_at => Some(Repair::Block),
                Some(TokenKind::Go | TokenKind::Defer) if is_after => Some(Repair::Call),
                Some(TokenKind::LBrace) if is_at && is_list => Some(Repair::Clause),
                Some(TokenKind::Comma | TokenKind::LBracket) if is_after && is_list => {
                    Some(Repair::Parameter)
                }
                _ => continue,
            };
            return true;
        }
        false
    }
}
