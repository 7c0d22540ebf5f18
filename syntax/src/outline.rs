//! Splitting a file into pieces that can each be parsed from their own text.
//!
//! A piece is the package clause, a function, or one spec of a declaration. Bracketed text is
//! skipped, not read. A bracket left open costs only its own piece, which then ends before the
//! next line that starts with a declaration keyword.

use crate::brackets::{self, GiveUp};
use crate::lexer::{Lexer, Token};
use crate::name::{Name, Names};
use crate::{Span, SyntaxError, TokenKind, encoding};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PieceKind {
    Package,
    Import,
    Const,
    Var,
    Type,
    Func,
    /// Text at the top level that starts no declaration.
    Junk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Receiver {
    pub base: Name,
    pub pointer: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    /// Without the keyword, for a spec.
    pub span: Span,
    /// The spec's place in its group.
    pub iota: u32,
    /// For a constant spec of names alone, the piece whose expressions it repeats.
    pub repeats: Option<u32>,
    pub receiver: Option<Receiver>,
    /// There is a `=` outside brackets, which makes a type spec an alias.
    pub assigns: bool,
    names: (u32, u32),
}

impl Piece {
    /// An error from parsing this piece, with its place in `file`. Running out of text is shown
    /// at what comes next, since that is where the missing token was due.
    pub fn locate_error(&self, file: &[u8], error: &SyntaxError) -> SyntaxError {
        let mut span = error.span.shifted(self.span.start());
        if error.at_end {
            let mut lexer = Lexer::new(file);
            lexer.resume(self.span.end(), TokenKind::Whitespace);
            let next = lexer.next();
            span = if next.kind == TokenKind::Eof {
                Span::new(self.span.end(), self.span.end())
            } else {
                next.span
            };
        }
        SyntaxError::new(span, error.message.clone())
    }
}

/// An `import`, `const`, `var` or `type` declaration, with or without parentheses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    pub(crate) keyword: TokenKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub pieces: Vec<Piece>,
    pub(crate) groups: Vec<Group>,
    /// The errors between pieces. Those inside show when a piece is parsed.
    pub errors: Vec<SyntaxError>,
    /// The file has forbidden bytes. `errors` says so, and any other error would be an echo.
    pub misencoded: bool,
    /// Nothing could be read, so the file may declare anything.
    pub unreadable: bool,
    names: Vec<Name>,
}

impl Outline {
    /// Where each `import`, `const`, `var` and `type` declaration lies.
    pub fn declarations_of_specs(&self) -> impl Iterator<Item = Span> {
        self.groups.iter().map(|group| group.span)
    }

    /// Where the keyword of a spec's declaration starts.
    pub fn keyword_of(&self, spec: &Piece) -> Option<usize> {
        let after = self.groups.partition_point(|group| group.span.start() < spec.span.start());
        let group = self.groups[..after].last()?;
        (spec.span.end() <= group.span.end()).then_some(group.span.start())
    }

    pub fn new(text: &[u8], names: &Names) -> Self {
        if let Some(error) = encoding::unreadable(text) {
            return Self {
                errors: vec![error],
                misencoded: true,
                unreadable: true,
                ..Self::default()
            };
        }
        let mut lexer = Lexer::new(text);
        if text.starts_with(encoding::BOM) {
            lexer.resume(encoding::BOM.len(), TokenKind::Whitespace);
        }
        let token = lexer.next();
        let mut splitter = Splitter {
            text,
            names,
            lexer,
            token,
            end: 0,
            broken_until: 0,
            assigns: false,
            outline: Self::default(),
        };
        splitter.file();
        let mut outline = splitter.outline;
        if let Some(error) = encoding::forbidden_byte(text) {
            outline.errors = vec![error];
            outline.misencoded = true;
        }
        outline
    }

    /// The names that a piece declares. A declaration without one gets `_`.
    pub fn names(&self, piece: &Piece) -> &[Name] {
        &self.names[piece.names.0 as usize..piece.names.1 as usize]
    }
}

struct Splitter<'a> {
    text: &'a [u8],
    names: &'a Names,
    lexer: Lexer<'a>,
    token: Token,
    /// The end of the last token taken.
    end: usize,
    /// How far a failed search for a closing bracket went. Searches that start before it give
    /// up early, which keeps many open brackets from costing quadratic time.
    broken_until: usize,
    assigns: bool,
    outline: Outline,
}

impl Splitter<'_> {
    fn file(&mut self) {
        use TokenKind::*;
        if self.token.kind == Package {
            self.piece(PieceKind::Package, false);
            self.eat(Semicolon);
        } else {
            self.error("a Go file starts with a package clause");
        }
        let mut past_imports = false;
        loop {
            let keyword = self.token.kind;
            match keyword {
                Eof => return,
                Import => {
                    if past_imports {
                        self.error("imports must come before other declarations");
                    }
                    self.group(PieceKind::Import);
                }
                Const => self.group(PieceKind::Const),
                Var => self.group(PieceKind::Var),
                Type => self.group(PieceKind::Type),
                Func => drop(self.piece(PieceKind::Func, false)),
                _ => self.junk(),
            }
            past_imports |= matches!(keyword, Const | Var | Type | Func);
            self.eat(Semicolon);
        }
    }

    fn group(&mut self, kind: PieceKind) {
        use TokenKind::*;
        let keyword = self.token;
        self.bump();
        if self.eat(LParen) {
            let mut repeated = None;
            for iota in 0.. {
                if self.eat(RParen) {
                    if !matches!(self.token.kind, Semicolon | Eof) {
                        self.error("expected a new line after the declaration");
                    }
                    break;
                }
                if matches!(self.token.kind, Eof | Func | Const | Var | Type | Import) {
                    self.error(&format!("expected ')' to close the {} declaration", keyword.kind));
                    break;
                }
                let index = self.outline.pieces.len();
                let Extent { only_names, closed } = self.piece(kind, true);
                let piece = &mut self.outline.pieces[index];
                if kind == PieceKind::Const {
                    piece.iota = iota;
                    if only_names {
                        piece.repeats = repeated;
                    } else {
                        repeated = Some(index as u32);
                    }
                }
                if !closed {
                    break;
                }
                self.eat(Semicolon);
            }
        } else {
            self.piece(kind, false);
        }
        let span = Span::new(keyword.span.start(), self.end);
        self.outline.groups.push(Group { keyword: keyword.kind, span });
    }

    fn piece(&mut self, kind: PieceKind, grouped: bool) -> Extent {
        let (first, end_before) = (self.token.span.start(), self.end);
        let names_start = self.outline.names.len();
        let mut receiver = None;
        match kind {
            PieceKind::Package => self.bump(),
            PieceKind::Func => {
                self.bump();
                receiver = self.receiver_and_name();
            }
            PieceKind::Type => drop(self.name()),
            PieceKind::Const | PieceKind::Var => while self.name() && self.eat(TokenKind::Comma) {},
            PieceKind::Import | PieceKind::Junk => {}
        }
        if self.outline.names.len() == names_start
            && !matches!(kind, PieceKind::Package | PieceKind::Import)
        {
            self.outline.names.push(Name::BLANK);
        }
        let names_end = self.end;
        let closed = self.rest_of_piece(grouped);
        let start = if self.end == end_before { self.end } else { first };
        self.push(kind, start, names_start, receiver);
        Extent { only_names: self.end == names_end, closed }
    }

    fn push(
        &mut self,
        kind: PieceKind,
        start: usize,
        names_start: usize,
        receiver: Option<Receiver>,
    ) {
        let names = (names_start as u32, self.outline.names.len() as u32);
        let span = Span::new(start, self.end);
        let assigns = std::mem::take(&mut self.assigns);
        self.outline.pieces.push(Piece {
            kind,
            span,
            iota: 0,
            repeats: None,
            receiver,
            assigns,
            names,
        });
    }

    fn receiver_and_name(&mut self) -> Option<Receiver> {
        use TokenKind::*;
        if self.token.kind != LParen {
            self.name();
            return None;
        }
        let mut receiver = Receiver { base: Name::BLANK, pointer: false };
        let mut ahead = self.lexer;
        let (mut parens, mut squares) = (1, 0);
        while parens > 0 {
            let token = ahead.next();
            match token.kind {
                LParen => parens += 1,
                RParen => parens -= 1,
                LBracket => squares += 1,
                RBracket => squares -= 1,
                Mul if squares == 0 => receiver.pointer = true,
                Ident if squares == 0 => receiver.base = self.intern(token),
                Eof | Semicolon | Func => return Some(receiver),
                _ => {}
            }
        }
        let name = ahead.next();
        if name.kind == Ident {
            self.outline.names.push(self.intern(name));
        }
        Some(receiver)
    }

    /// Takes tokens up to the piece's end. False if a bracket was left open.
    fn rest_of_piece(&mut self, grouped: bool) -> bool {
        use TokenKind::*;
        loop {
            let start = self.token.span.start();
            match self.token.kind {
                Eof | Semicolon => return true,
                RParen if grouped => return true,
                // The line before ended in an operator, so the piece's parser will object.
                Const | Var | Type | Import | Func
                    if self.at_line_start()
                        && (self.token.kind != Func
                            || brackets::declares(&self.text[start..], GiveUp::AtFunction)) =>
                {
                    return false;
                }
                LParen | LBracket | LBrace => {
                    let give_up = if start < self.broken_until {
                        GiveUp::AtDeclaration
                    } else {
                        GiveUp::AtFunction
                    };
                    match brackets::skip(self.text, start, give_up) {
                        Ok(end) => {
                            self.lexer.resume(end, RBrace);
                            self.end = end;
                            self.token = self.lexer.next();
                        }
                        Err(reached) => {
                            self.broken_until = self.broken_until.max(reached);
                            self.skip_to_declaration();
                            return false;
                        }
                    }
                }
                kind => {
                    self.assigns |= kind == Assign;
                    self.bump();
                }
            }
        }
    }

    fn junk(&mut self) {
        let start = self.token.span.start();
        self.end = start;
        self.skip_to_declaration();
        self.push(PieceKind::Junk, start, self.outline.names.len(), None);
    }

    fn skip_to_declaration(&mut self) {
        use TokenKind::*;
        self.bump();
        while self.token.kind != Eof
            && !(matches!(self.token.kind, Func | Const | Var | Type | Import)
                && self.at_line_start())
        {
            self.bump();
        }
    }

    fn at_line_start(&self) -> bool {
        self.text[..self.token.span.start()].ends_with(b"\n")
    }

    fn name(&mut self) -> bool {
        let found = self.token.kind == TokenKind::Ident;
        if found {
            self.outline.names.push(self.intern(self.token));
            self.bump();
        }
        found
    }

    fn intern(&self, token: Token) -> Name {
        self.names.intern(&self.text[token.span.range()])
    }

    fn bump(&mut self) {
        self.end = self.end.max(self.token.span.end());
        self.token = self.lexer.next();
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.bump();
        }
        found
    }

    fn error(&mut self, message: &str) {
        self.outline.errors.push(SyntaxError::new(self.token.span, message));
    }
}

struct Extent {
    only_names: bool,
    closed: bool,
}
