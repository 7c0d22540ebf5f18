//! The whole file as a rowan tree, with every comment and blank.
//!
//! It is assembled from the same pieces that the checker parses, so the two cannot disagree.

use std::iter::Peekable;

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::ast::{NodeKind, Role, SourceFile, TreeNode};
use crate::encoding::MAX_FILE_SIZE;
use crate::lexer::{Token, tokens};
use crate::name::Names;
use crate::outline::{Outline, Piece};
use crate::parser::{Bodies, Parsed, parse_piece};
use crate::{Span, SyntaxError, TokenKind};

/// Go, for rowan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum GoLanguage {}

/// A node of the lossless tree.
pub type SyntaxNode = rowan::SyntaxNode<GoLanguage>;

/// A token of the lossless tree.
pub type SyntaxToken = rowan::SyntaxToken<GoLanguage>;

/// The kind of a node or token of the lossless tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SyntaxKind {
    /// A node, and what it is to its parent.
    Node(NodeKind, Role),
    /// A token.
    Token(TokenKind),
    /// The token that is its parent's [operator](TreeNode::operator).
    Operator(TokenKind),
}

const TOKEN: u8 = 0xFF;
const OPERATOR: u8 = 0xFE;

impl rowan::Language for GoLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        let [high, low] = raw.0.to_be_bytes();
        match high {
            TOKEN => SyntaxKind::Token(TokenKind::ALL[usize::from(low)]),
            OPERATOR => SyntaxKind::Operator(TokenKind::ALL[usize::from(low)]),
            _ => SyntaxKind::Node(NodeKind::ALL[usize::from(low)], Role::ALL[usize::from(high)]),
        }
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(u16::from_be_bytes(match kind {
            SyntaxKind::Node(kind, role) => [role as u8, kind as u8],
            SyntaxKind::Token(kind) => [TOKEN, kind as u8],
            SyntaxKind::Operator(kind) => [OPERATOR, kind as u8],
        }))
    }
}

impl TreeNode for SyntaxNode {
    fn kind(&self) -> NodeKind {
        if let SyntaxKind::Node(kind, _) = SyntaxNode::kind(self) {
            kind
        } else {
            NodeKind::BadExpr
        }
    }

    fn role(&self) -> Role {
        if let SyntaxKind::Node(_, role) = SyntaxNode::kind(self) { role } else { Role::None }
    }

    fn operator(&self) -> Option<TokenKind> {
        self.children_with_tokens().find_map(|child| match child.kind() {
            SyntaxKind::Operator(kind) => Some(kind),
            _ => None,
        })
    }

    fn parent(&self) -> Option<Self> {
        SyntaxNode::parent(self)
    }

    fn first_child(&self) -> Option<Self> {
        SyntaxNode::first_child(self)
    }

    fn next_sibling(&self) -> Option<Self> {
        SyntaxNode::next_sibling(self)
    }
}

/// A parsed file.
///
/// Rowan holds only UTF-8, so each byte that is not appears in the tree's text as U+001A.
/// Offsets stay those of the input.
#[derive(Debug)]
pub struct SyntaxTree {
    green: GreenNode,
    errors: Vec<SyntaxError>,
    replaced: Vec<(u32, u8)>,
    /// The text past the limit on file size.
    excess: Vec<u8>,
}

impl SyntaxTree {
    /// The file's node.
    pub fn root(&self) -> SourceFile<SyntaxNode> {
        SourceFile(SyntaxNode::new_root(self.green.clone()))
    }

    /// The errors, in source order.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The input, byte for byte.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.root().text().to_string().into_bytes();
        for &(offset, byte) in &self.replaced {
            bytes[offset as usize] = byte;
        }
        bytes.extend_from_slice(&self.excess);
        bytes
    }
}

impl Drop for SyntaxTree {
    /// Rowan frees a tree recursively, which a long operator chain would turn into a stack
    /// overflow. Holding on to the children makes each release shallow.
    fn drop(&mut self) {
        let empty = GreenNode::new(self.green.kind(), []);
        let mut pending = vec![std::mem::replace(&mut self.green, empty)];
        while let Some(node) = pending.pop() {
            pending
                .extend(node.children().filter_map(NodeOrToken::into_node).map(ToOwned::to_owned));
        }
    }
}

/// Parses a Go source file. It never fails: errors are listed in the result.
pub fn parse(input: &[u8]) -> SyntaxTree {
    let names = Names::default();
    let outline = Outline::new(input, &names);
    let (input, excess) = input.split_at(if input.len() > MAX_FILE_SIZE { 0 } else { input.len() });
    let mut text = String::with_capacity(input.len());
    let mut replaced = Vec::new();
    for chunk in input.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            replaced.push((text.len() as u32, byte));
            text.push('\u{1A}');
        }
    }

    let mut errors = outline.errors.clone();
    let mut assembler = Assembler {
        text: &text,
        tokens: tokens(input).peekable(),
        open: Vec::new(),
        finished: Vec::new(),
    };
    assembler.open(NodeKind::SourceFile, Role::None, None, Span::new(0, input.len()), 0);
    let mut groups = outline.groups.iter().peekable();
    for piece in &outline.pieces {
        while let Some(group) = groups.next_if(|group| group.span.start < piece.span.start) {
            assembler.open(NodeKind::GenDecl, Role::Decls, Some(group.keyword), group.span, 1);
        }
        let parsed = parse_piece(piece.kind, &input[piece.span.range()], Bodies::Parse, &names);
        assembler.piece(piece, &parsed);
        if !outline.misencoded {
            errors.extend(parsed.errors.iter().map(|error| piece.locate_error(input, error)));
        }
    }
    for group in groups {
        assembler.open(NodeKind::GenDecl, Role::Decls, Some(group.keyword), group.span, 1);
    }
    assembler.close_to_depth(1);
    let green = assembler.close();
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span.start);
    SyntaxTree { green, errors, replaced, excess: excess.to_vec() }
}

/// Merges nodes, given in preorder with their spans, with the tokens of the text. Rowan's own
/// builder hashes subtrees recursively, which a long operator chain overflows.
struct Assembler<'a, I: Iterator<Item = Token>> {
    text: &'a str,
    tokens: Peekable<I>,
    open: Vec<OpenNode>,
    /// The children so far of all open nodes.
    finished: Vec<NodeOrToken<GreenNode, GreenToken>>,
}

struct OpenNode {
    kind: SyntaxKind,
    end: u32,
    first_child: usize,
    /// Until that token has come.
    operator: Option<TokenKind>,
}

impl<I: Iterator<Item = Token>> Assembler<'_, I> {
    fn piece(&mut self, piece: &Piece, parsed: &Parsed) {
        let root = parsed.tree.root();
        let (root_role, root_depth) =
            if root.kind().is_spec() { (Role::Specs, 2) } else { (Role::Decls, 1) };
        let mut depths = Vec::with_capacity(parsed.spans.len());
        for (node, span) in root.subtree().zip(&parsed.spans) {
            let (role, depth) = match node.parent() {
                Some(parent) => (node.role(), depths[parent.id().index()] + 1),
                None => (root_role, root_depth),
            };
            depths.push(depth);
            self.open(node.kind(), role, node.operator(), span.shifted(piece.span.start()), depth);
        }
    }

    fn open(
        &mut self,
        kind: NodeKind,
        role: Role,
        operator: Option<TokenKind>,
        span: Span,
        depth: usize,
    ) {
        self.close_to_depth(depth);
        self.tokens_before(span.start);
        let kind = SyntaxKind::Node(kind, role);
        self.open.push(OpenNode {
            kind,
            end: span.end,
            first_child: self.finished.len(),
            operator,
        });
    }

    fn close_to_depth(&mut self, depth: usize) {
        while self.open.len() > depth {
            let node = self.close();
            self.finished.push(node.into());
        }
    }

    fn close(&mut self) -> GreenNode {
        let last = self.open.len() - 1;
        self.tokens_before(self.open[last].end);
        let node = self.open.remove(last);
        GreenNode::new(raw(node.kind), self.finished.drain(node.first_child..))
    }

    fn tokens_before(&mut self, offset: u32) {
        while let Some(token) = self.tokens.next_if(|token| token.span.start < offset) {
            let operator =
                self.open.last_mut().and_then(|node| node.operator.take_if(|op| *op == token.kind));
            let kind = operator.map_or(SyntaxKind::Token(token.kind), SyntaxKind::Operator);
            self.finished.push(GreenToken::new(raw(kind), &self.text[token.span.range()]).into());
        }
    }
}

fn raw(kind: SyntaxKind) -> rowan::SyntaxKind {
    <GoLanguage as rowan::Language>::kind_to_raw(kind)
}
