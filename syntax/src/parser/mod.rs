//! A recursive-descent parser from the text of one piece to a [`FlatTree`].
//!
//! It accepts a little more than Go where the checker can explain the mistake better. After an
//! error it stays quiet until a statement has parsed cleanly, so one mistake gives one error.

mod builder;
mod decl;
mod expr;
mod stmt;
mod types;

use crate::ast::{NodeKind, Role};
use crate::brackets::{self, GiveUp};
use crate::flat::FlatTree;
use crate::internal::with_stack;
use crate::lexer::{Lexer, Token};
use crate::name::Names;
use crate::outline::PieceKind;
use crate::{Span, SyntaxError, TokenKind, literal};
use builder::{Builder, Mark};

/// How deep brackets, blocks and prefix operators may nest.
pub(crate) const MAX_NESTING: u32 = 10_000;

/// Whether to parse what a declaration's type cannot depend on: function bodies, and the
/// elements of composite literals other than `[...]T{}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bodies {
    Parse,
    Skip,
}

pub struct Parsed {
    pub tree: FlatTree,
    /// By node id, relative to the piece.
    pub spans: Vec<Span>,
    pub errors: Vec<SyntaxError>,
}

pub fn parse_piece(kind: PieceKind, text: &[u8], bodies: Bodies, names: &Names) -> Parsed {
    let mut parser = Parser::new(text, bodies, names);
    parser.piece(kind);
    parser.finish()
}

/// A `SourceFile` that spans all of `file`, with only the package clause and imports below it.
pub fn parse_head(file: &[u8], names: &Names) -> Parsed {
    let text = file.strip_prefix(crate::encoding::BOM).unwrap_or(file);
    let mut parser = Parser::new(text, Bodies::Skip, names);
    parser.head();
    let mut parsed = parser.finish();
    parsed.spans.iter_mut().for_each(|span| *span = span.shifted(file.len() - text.len()));
    parsed.spans[0] = Span::new(0, file.len());
    parsed
}

/// Parses a file in one descent, as a reference for the splitter.
#[cfg(test)]
pub(crate) fn parse_unsplit(text: &[u8], names: &Names) -> Parsed {
    let mut parser = Parser::new(text, Bodies::Parse, names);
    parser.unsplit_file();
    parser.finish()
}

struct Parser<'a> {
    text: &'a [u8],
    names: &'a Names,
    bodies: Bodies,
    lexer: Lexer<'a>,
    token: Token,
    /// The end of the last token taken.
    end: u32,
    out: Builder,
    errors: Vec<SyntaxError>,
    /// Counts errors, the unreported ones too.
    faults: u32,
    quiet: bool,
    nesting: u32,
    /// In the header of an `if`, `for` or `switch`, where `T {` starts the block.
    in_header: bool,
    /// Inside text that [`Bodies::Skip`] would skip.
    in_body: bool,
    speculating: bool,
    /// The next ordinals outside and inside bodies.
    ordinals: [u32; 2],
}

impl<'a> Parser<'a> {
    fn new(text: &'a [u8], bodies: Bodies, names: &'a Names) -> Self {
        let mut lexer = Lexer::new(text);
        let token = lexer.next();
        let expected_nodes = if bodies == Bodies::Parse { text.len().min(1 << 20) / 5 } else { 0 };
        Self {
            text,
            names,
            bodies,
            lexer,
            token,
            end: 0,
            out: Builder::with_capacity(expected_nodes + 24),
            errors: Vec::new(),
            faults: 0,
            quiet: false,
            nesting: 0,
            in_header: false,
            in_body: false,
            speculating: false,
            ordinals: [1, 1 << 31],
        }
    }

    fn finish(self) -> Parsed {
        let (tree, spans) = self.out.into_preorder(self.faults > 0);
        Parsed { tree, spans, errors: self.errors }
    }

    #[inline]
    fn at(&self, kind: TokenKind) -> bool {
        self.token.kind == kind
    }

    fn peek(&self) -> TokenKind {
        let mut ahead = self.lexer;
        ahead.next().kind
    }

    fn token_text(&self) -> &'a [u8] {
        &self.text[self.token.span.range()]
    }

    fn bump(&mut self) {
        self.end = self.token.span.end;
        self.token = self.lexer.next();
    }

    #[inline]
    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    #[inline]
    fn expect(&mut self, kind: TokenKind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("'{kind}'"));
        }
        found
    }

    #[cold]
    fn expected(&mut self, what: &str) {
        // Whatever went wrong earlier is the likely reason for running out of text.
        self.quiet |= self.at(TokenKind::Eof) && !self.errors.is_empty();
        if self.at_conflict_marker() {
            self.quiet = self.errors.last().is_some_and(|last| last.span == self.token.span);
            return self.error(self.token.span, "merge conflict marker");
        }
        let text = self.token_text();
        let found = match self.token.kind {
            _ if self.quiet => String::new(),
            TokenKind::Illegal => return self.error(self.token.span, &literal::illegal(text)),

            TokenKind::Eof => {
                return self.error(self.token.span, &format!("expected {what} before this"));
            }
            TokenKind::Semicolon if text.is_empty() => "the end of the line".to_owned(),
            kind if kind.is_literal() => kind.to_string(),
            _ => format!("'{}'", String::from_utf8_lossy(&text[..text.len().min(64)])),
        };
        self.error(self.token.span, &format!("expected {what}, found {found}"));
    }

    fn at_conflict_marker(&self) -> bool {
        let rest = &self.text[self.token.span.start()..];
        [b"<<<<<<<", b"=======", b">>>>>>>"].iter().any(|marker| rest.starts_with(*marker))
    }

    #[cold]
    fn error(&mut self, span: Span, message: &str) {
        self.faults += 1;
        if !std::mem::replace(&mut self.quiet, true) {
            let at_end = self.at(TokenKind::Eof) && span == self.token.span;
            self.errors.push(SyntaxError { at_end, ..SyntaxError::new(span, message) });
        }
    }

    /// Objects to the node just finished.
    fn reject_last(&mut self, message: &str) {
        self.error(self.out.last().span, message);
    }

    #[inline]
    fn mark(&self) -> Mark {
        // A node that turns out empty must not start past its parent's end.
        let start = if self.at(TokenKind::Eof) { self.end } else { self.token.span.start };
        Mark { node: self.out.len(), start }
    }

    /// Wraps the nodes since `mark` in a new one.
    #[inline]
    fn node(&mut self, mark: Mark, kind: NodeKind) {
        self.node_with(mark, kind, None, 0);
    }

    #[inline]
    fn node_with(&mut self, mark: Mark, kind: NodeKind, operator: Option<TokenKind>, payload: u32) {
        let span = Span { start: mark.start.min(self.end), end: self.end };
        self.out.push(mark, kind, operator, payload, span);
    }

    /// Parses one node and gives it a role.
    #[inline]
    fn child(&mut self, role: Role, parse: impl FnOnce(&mut Self)) {
        parse(self);
        self.out.set_role(role);
    }

    /// Stands in for an expression or type that is not there.
    fn missing(&mut self, what: &str) {
        self.expected(what);
        let mark = self.mark();
        self.eat(TokenKind::Illegal);
        self.node(mark, NodeKind::BadExpr);
    }

    /// Parses one node a level deeper. Past the limit the rest of the piece is given up.
    #[inline]
    fn nested(&mut self, instead: NodeKind, parse: impl FnOnce(&mut Self)) {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let mark = self.mark();
            self.abandon(&format!("nesting is deeper than the limit of {MAX_NESTING}"));
            self.node(mark, instead);
        } else if self.nesting % 16 == 1 {
            with_stack(|| parse(self));
        } else {
            parse(self);
        }
        self.nesting -= 1;
    }

    #[cold]
    fn abandon(&mut self, message: &str) {
        self.error(self.token.span, message);
        self.lexer.resume(self.text.len(), TokenKind::Eof);
        self.end = self.text.len() as u32;
        self.token = self.lexer.next();
    }

    /// Parses between brackets, where composite literals are unambiguous again.
    #[inline]
    fn bracketed(&mut self, parse: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.in_header, false);
        parse(self);
        self.in_header = outer;
    }

    /// Parses the braces at the current token, or skips them if bodies are not wanted.
    fn body(&mut self, parse: impl FnOnce(&mut Self)) {
        if self.bodies == Bodies::Skip && self.at(TokenKind::LBrace) {
            let end = brackets::skip(self.text, self.token.span.start(), GiveUp::AtFunction)
                .unwrap_or(self.text.len());
            self.lexer.resume(end, TokenKind::RBrace);
            self.end = end as u32;
            self.token = self.lexer.next();
            return;
        }
        let outer = std::mem::replace(&mut self.in_body, true);
        self.bracketed(parse);
        self.in_body = outer;
    }

    fn take_ordinals(&mut self, count: u32) -> u32 {
        let next = &mut self.ordinals[usize::from(self.in_body)];
        std::mem::replace(next, *next + count)
    }

    /// Parses ahead to answer a question, then forgets what it parsed. `None` inside another
    /// such attempt, since nested ones would take exponential time.
    fn speculate(&mut self, ask: impl FnOnce(&mut Self) -> bool) -> Option<bool> {
        if self.speculating {
            return None;
        }
        let mut scout = Parser::new(self.text, Bodies::Skip, self.names);
        (scout.lexer, scout.token, scout.end) = (self.lexer, self.token, self.end);
        (scout.nesting, scout.speculating) = (self.nesting, true);
        Some(ask(&mut scout))
    }

    /// Parses `item, item, ...` and the closing bracket; the opening one has been taken.
    fn comma_list(&mut self, close: TokenKind, mut item: impl FnMut(&mut Self)) {
        while !self.at(close) && !self.at(TokenKind::Eof) {
            item(self);
            if !self.eat(TokenKind::Comma) && !self.at(close) {
                self.expected(&format!("',' or '{close}'"));
                // A forgotten comma at the end of the last line is the common case.
                if self.at(TokenKind::Semicolon) && self.peek() == close {
                    self.bump();
                }
                self.skip_to_end_of(Some(close));
                if !self.eat(TokenKind::Comma) {
                    break;
                }
            }
        }
        self.expect(close);
    }

    /// Skips to the end of the statement, or of the list item if `list` closes one.
    fn skip_to_end_of(&mut self, list: Option<TokenKind>) {
        use TokenKind::*;
        let (mut braces, mut others) = (0u32, 0u32);
        loop {
            match self.token.kind {
                Eof => return,
                Semicolon | RBrace if braces == 0 => return,
                Comma | RParen | RBracket if list.is_some() && braces + others == 0 => return,
                LBrace => braces += 1,
                RBrace => braces -= 1,
                LParen | LBracket => others += 1,
                RParen | RBracket => others = others.saturating_sub(1),
                _ => {}
            }
            self.bump();
        }
    }

    /// Takes the semicolon after an item of a list that `close` ends.
    #[inline]
    fn end_item(&mut self, close: TokenKind) {
        if !self.eat(TokenKind::Semicolon) && !self.at(close) {
            self.expected("the end of the line");
            self.skip_to_end_of(None);
            self.eat(TokenKind::Semicolon);
        }
    }
}
