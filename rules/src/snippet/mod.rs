//! Parsing a piece of Go that has holes. Patterns, conditions and fixes are all such snippets.

mod holes;
mod tree;

use gosift_engine::ast::{NodeKind, Role, TreeNode};
use gosift_engine::syntax::internal::unquote_string;
use gosift_engine::syntax::{self, SyntaxNode, TokenKind, tokens};

use crate::error::{PatternError, Result, line_at};
use holes::Holes;
pub(crate) use holes::hole_length;
pub(crate) use tree::{Hole, Tree};

const MAX_BYTES: usize = 8 << 10;
/// Each costs another parse.
const MAX_REPAIRS: usize = 32;

/// The rest of a Go file, round a snippet.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) before: &'static str,
    pub(crate) after: &'static str,
    /// The way from the file's one function down to the parent of the snippet's nodes.
    path: Option<&'static [Role]>,
}

impl Frame {
    const FILE: Self = Self { before: "package p\n", after: "\n", path: None };
    const BODY: Self =
        Self { before: "package p\nfunc _() { ", after: "\n}\n", path: Some(&[Role::Body]) };
    const SWITCH: Self = Self {
        before: "package p\nfunc _() { switch { ",
        after: "\n}}\n",
        path: Some(&[Role::Body, Role::Stmts]),
    };
    const SELECT: Self = Self { before: "package p\nfunc _() { select { ", ..Self::SWITCH };

    /// Those that may fit, the likeliest first.
    pub(crate) fn candidates(text: &str) -> &'static [Self] {
        match significant_tokens(text).next() {
            Some(TokenKind::Func) => &[Self::FILE, Self::BODY],
            Some(TokenKind::Case) if is_communication(text) => &[Self::SELECT, Self::SWITCH],
            Some(TokenKind::Case | TokenKind::Default) => &[Self::SWITCH, Self::SELECT],
            _ => &[Self::BODY],
        }
    }

    /// The snippet's nodes. `None` if it has closed a bracket of the frame.
    pub(crate) fn contents(self, file: &syntax::SyntaxTree) -> Option<Vec<SyntaxNode>> {
        let declarations = Vec::from_iter(file.root().decls().skip(1));
        let Some(path) = self.path else { return Some(declarations) };
        let [mut parent] = <[_; 1]>::try_from(declarations).ok()?;
        for &role in path {
            parent = parent.child(role).filter(|node| node.next_sibling().is_none())?;
        }
        Some(parent.children().collect())
    }
}

/// Whether a clause sends or receives. A type such as `<-chan T` does neither.
fn is_communication(clause: &str) -> bool {
    let head = || significant_tokens(clause).take_while(|&kind| kind != TokenKind::Colon);
    head().any(|kind| kind == TokenKind::Arrow) && head().all(|kind| kind != TokenKind::Chan)
}

pub(crate) fn significant_tokens(text: &str) -> impl Iterator<Item = TokenKind> {
    let kinds = tokens(text.as_bytes()).map(|token| token.kind());
    kinds.filter(|kind| !matches!(kind, TokenKind::Whitespace | TokenKind::Comment))
}

/// One expression or type, a function, or any number of statements or clauses.
pub(crate) fn parse(text: &str) -> Result<Vec<Tree>> {
    if text.len() > MAX_BYTES {
        let message = format!("the text is longer than the limit of {} KiB", MAX_BYTES >> 10);
        return Err(PatternError::new(1, message));
    }
    if matches!(significant_tokens(text).next(), Some(TokenKind::Import | TokenKind::Package)) {
        let message = "imports and package clauses belong to no declaration, and cannot be matched";
        return Err(PatternError::new(1, message));
    }
    // The frame in which the parser came furthest is the one that was meant.
    let mut furthest = (0, PatternError::new(1, "this is not Go"));
    for &frame in Frame::candidates(text) {
        match parse_in(frame, Holes::find(text, frame.before)?) {
            Ok(trees) => return Ok(without_statement(trees, text)),
            Err(failure) if failure.0 >= furthest.0 => furthest = failure,
            Err(_) => {}
        }
    }
    Err(furthest.1)
}

pub(crate) fn parse_expression(text: &str) -> Result<Tree> {
    match <[_; 1]>::try_from(parse(text)?) {
        Ok([tree]) if tree.kind.is_expr() => Ok(tree),
        _ => Err(PatternError::new(1, "expected one expression")),
    }
}

/// The value of a string literal.
pub(crate) fn string_value(tree: &Tree) -> Result<String> {
    let literal = Some(tree).filter(|tree| tree.operator == Some(TokenKind::String));
    let value = literal.and_then(|literal| unquote_string(literal.text.as_bytes()));
    let value = value.and_then(|bytes| String::from_utf8(bytes).ok());
    value.ok_or_else(|| tree.error("expected a string in quotes or backquotes"))
}

/// A lone expression is not a statement, unless a semicolon says so.
fn without_statement(mut trees: Vec<Tree>, text: &str) -> Vec<Tree> {
    if let [only] = &mut trees[..]
        && only.kind == NodeKind::ExprStmt
        && significant_tokens(text).last() != Some(TokenKind::Semicolon)
    {
        return std::mem::take(&mut only.children);
    }
    trees
}

/// An error comes with its offset.
fn parse_in(frame: Frame, mut holes: Holes<'_>) -> Result<Vec<Tree>, (usize, PatternError)> {
    let text = holes.text;
    let failure = |offset, message: String| {
        (offset, PatternError::new(line_at(text.as_bytes(), offset), message))
    };
    let mut repairs = 0;
    let file = loop {
        let file = syntax::parse((holes.to_go() + frame.after).as_bytes());
        let Some(error) = file.errors().first() else { break file };
        let offset = holes.original(error.span().start());
        if holes.repair(offset) {
            repairs += 1;
            if repairs > MAX_REPAIRS {
                let message = format!(
                    "more than {MAX_REPAIRS} holes stand for clauses, parameters, calls or else branches"
                );
                return Err(failure(offset, message));
            }
            continue;
        }
        let message = match holes.at(offset) {
            Some(site) => {
                let placeholder = format!("'{}'", "_".repeat(site.span.len()));
                error.message().replace(&placeholder, &text[site.span.clone()])
            }
            None if offset >= text.trim_end().len() => {
                let wanted = error.message().split(", found").next().unwrap_or_default();
                format!("the code ends too early: {}", wanted.trim_end_matches(" before this"))
            }
            None => error.message().to_owned(),
        };
        return Err(failure(offset, message));
    };
    let nodes =
        frame.contents(&file).ok_or_else(|| failure(0, "the braces do not pair up".to_owned()))?;
    let mut trees = Vec::new();
    for node in &nodes {
        Tree::push(&mut trees, node, &holes, 0).map_err(|error| (text.len(), error))?;
    }
    Ok(trees)
}
