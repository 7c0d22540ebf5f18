//! The whole file as a rowan tree, with every comment and blank.
//!
//! It is assembled from the same pieces that the checker parses, so the two cannot disagree.
//! The green nodes of a piece depend on its own bytes alone, so trees can share them.

use std::iter::Peekable;
use std::sync::Arc;

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::ast::{NodeKind, Role, SourceFile, TreeNode};
use crate::encoding::MAX_FILE_SIZE;
use crate::lexer::{Token, tokens};
use crate::name::Names;
use crate::outline::{Group, Outline, PieceKind};
use crate::parser::{Bodies, parse_piece};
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

type Element = NodeOrToken<GreenNode, GreenToken>;

/// The offset and value of each byte that is not UTF-8.
type Replaced = Vec<(u32, u8)>;

/// A parsed file. Cloning it is cheap.
///
/// Rowan holds only UTF-8, so each byte that is not appears in the tree's text as U+001A.
/// Offsets stay those of the input.
#[derive(Clone, Debug)]
pub struct SyntaxTree(Arc<FileData>);

#[derive(Debug)]
struct FileData {
    green: GreenNode,
    /// They outlive `green`, so that freeing it does not recurse into them.
    _pieces: Vec<PieceTree>,
    errors: Vec<SyntaxError>,
    replaced: Replaced,
    /// The text past the limit on file size.
    excess: Vec<u8>,
}

impl SyntaxTree {
    /// The file's node.
    pub fn root(&self) -> SourceFile<SyntaxNode> {
        SourceFile(SyntaxNode::new_root(self.0.green.clone()))
    }

    /// The errors, in source order.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.0.errors
    }

    /// The input, byte for byte.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.root().text().to_string().into_bytes();
        for &(offset, byte) in &self.0.replaced {
            bytes[offset as usize] = byte;
        }
        bytes.extend_from_slice(&self.0.excess);
        bytes
    }

    /// The token, comment or white space that has the byte at `offset`.
    pub fn token_at(&self, offset: usize) -> Option<SyntaxToken> {
        let start = TextSize::try_from(offset).ok().filter(|&at| at < self.0.green.text_len())?;
        self.root().covering_element(TextRange::at(start, 1.into())).into_token()
    }

    /// The nodes that have all of these bytes, from the innermost to the file's.
    pub fn nodes_around(&self, span: Span) -> impl Iterator<Item = SyntaxNode> + use<> {
        let clamp = |offset: u32| TextSize::from(offset).min(self.0.green.text_len());
        let range = TextRange::new(clamp(span.start), clamp(span.end.max(span.start)));
        self.root().covering_element(range).ancestors()
    }
}

/// The green nodes of one piece. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct PieceTree(Arc<PieceData>);

#[derive(Debug)]
struct PieceData {
    /// Its node, among any tokens that the node does not cover.
    elements: Vec<Element>,
    is_spec: bool,
    errors: Vec<SyntaxError>,
    replaced: Replaced,
}

impl PieceTree {
    /// Parses the bytes of a piece.
    pub fn new(kind: PieceKind, bytes: &[u8], names: &Names) -> Self {
        let parsed = parse_piece(kind, bytes, Bodies::Parse, names);
        let (text, replaced) = as_utf8(bytes);
        let mut builder = PieceBuilder {
            text: &text,
            tokens: tokens(bytes).peekable(),
            open: Vec::new(),
            finished: Vec::new(),
        };
        let root = parsed.tree.root();
        let is_spec = root.kind().is_spec();
        let mut depths = Vec::with_capacity(parsed.spans.len());
        for (node, &span) in root.subtree().zip(&parsed.spans) {
            let (role, depth) = match node.parent() {
                Some(parent) => (node.role(), depths[parent.id().index()] + 1),
                None => (if is_spec { Role::Specs } else { Role::Decls }, 0),
            };
            depths.push(depth);
            builder.close_to_depth(depth);
            builder.open(SyntaxKind::Node(node.kind(), role), node.operator(), span);
        }
        builder.close_to_depth(0);
        builder.take_tokens_before(u32::MAX);
        Self(Arc::new(PieceData {
            elements: builder.finished,
            is_spec,
            errors: parsed.errors,
            replaced,
        }))
    }
}

impl Drop for PieceData {
    /// Rowan frees a tree recursively, which a long operator chain would turn into a stack
    /// overflow. Holding on to the children makes each release shallow.
    fn drop(&mut self) {
        let mut pending =
            Vec::from_iter(self.elements.drain(..).filter_map(NodeOrToken::into_node));
        while let Some(node) = pending.pop() {
            pending
                .extend(node.children().filter_map(NodeOrToken::into_node).map(ToOwned::to_owned));
        }
    }
}

/// Parses a Go source file. It never fails: errors are listed in the result.
pub fn parse(input: &[u8]) -> SyntaxTree {
    let names = Names::default();
    assemble(input, &Outline::new(input, &names), &names, |_| None)
}

/// Builds a file's tree round its pieces. `known` may have the piece with a given index at hand.
pub fn assemble(
    input: &[u8],
    outline: &Outline,
    names: &Names,
    known: impl Fn(u32) -> Option<PieceTree>,
) -> SyntaxTree {
    let (input, excess) = input.split_at(if input.len() > MAX_FILE_SIZE { 0 } else { input.len() });
    let mut file =
        FileBuilder { input, offset: 0, children: Vec::new(), group: None, replaced: Vec::new() };
    let (mut errors, mut pieces) =
        (outline.errors.clone(), Vec::with_capacity(outline.pieces.len()));
    let mut groups = outline.groups.iter().peekable();
    for (index, piece) in (0..).zip(&outline.pieces) {
        while let Some(group) = groups.next_if(|group| group.span.start < piece.span.start) {
            file.open_group(group);
        }
        let tree = known(index)
            .unwrap_or_else(|| PieceTree::new(piece.kind, &input[piece.span.range()], names));
        file.add_piece(piece.span, &tree.0);
        if !outline.misencoded {
            errors.extend(tree.0.errors.iter().map(|error| piece.locate_error(input, error)));
        }
        pieces.push(tree);
    }
    for group in groups {
        file.open_group(group);
    }
    file.close_group();
    file.add_tokens_until(input.len());
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span.start);
    let green =
        GreenNode::new(raw(SyntaxKind::Node(NodeKind::SourceFile, Role::None)), file.children);
    SyntaxTree(Arc::new(FileData {
        green,
        _pieces: pieces,
        errors,
        replaced: file.replaced,
        excess: excess.to_vec(),
    }))
}

/// Lexes what lies between the pieces, and gathers specs into their declarations.
struct FileBuilder<'a> {
    input: &'a [u8],
    /// How much of the input is in `children`.
    offset: usize,
    children: Vec<Element>,
    /// The open declaration, and the index of its first child.
    group: Option<(&'a Group, usize)>,
    replaced: Replaced,
}

impl<'a> FileBuilder<'a> {
    fn open_group(&mut self, group: &'a Group) {
        self.close_group();
        self.add_tokens_until(group.span.start());
        self.group = Some((group, self.children.len()));
    }

    fn close_group(&mut self) {
        let Some((group, first_child)) = self.group else { return };
        self.add_tokens_until(group.span.end());
        let kind = SyntaxKind::Node(NodeKind::GenDecl, Role::Decls);
        let node = GreenNode::new(raw(kind), self.children.drain(first_child..));
        self.children.push(node.into());
        self.group = None;
    }

    fn add_piece(&mut self, span: Span, piece: &PieceData) {
        if !piece.is_spec {
            self.close_group();
        }
        self.add_tokens_until(span.start());
        self.children.extend(piece.elements.iter().cloned());
        self.advance(span.end(), &piece.replaced);
    }

    fn add_tokens_until(&mut self, end: usize) {
        let Some(bytes) = self.input.get(self.offset..end) else { return };
        let (text, replaced) = as_utf8(bytes);
        for token in tokens(bytes) {
            let is_keyword =
                self.group.is_some_and(|(_, first_child)| first_child == self.children.len());
            let kind = if is_keyword {
                SyntaxKind::Operator(token.kind)
            } else {
                SyntaxKind::Token(token.kind)
            };
            self.children.push(GreenToken::new(raw(kind), &text[token.span.range()]).into());
        }
        self.advance(end, &replaced);
    }

    fn advance(&mut self, end: usize, replaced: &Replaced) {
        self.replaced.extend(replaced.iter().map(|&(at, byte)| (at + self.offset as u32, byte)));
        self.offset = end;
    }
}

fn as_utf8(bytes: &[u8]) -> (String, Replaced) {
    let (mut text, mut replaced) = (String::with_capacity(bytes.len()), Vec::new());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            replaced.push((text.len() as u32, byte));
            text.push('\u{1A}');
        }
    }
    (text, replaced)
}

/// Merges a piece's nodes, given in preorder with their spans, with its tokens. Rowan's own
/// builder hashes subtrees recursively, which a long operator chain overflows.
struct PieceBuilder<'a, I: Iterator<Item = Token>> {
    text: &'a str,
    tokens: Peekable<I>,
    open: Vec<OpenNode>,
    /// The children so far of all open nodes.
    finished: Vec<Element>,
}

struct OpenNode {
    kind: SyntaxKind,
    end: u32,
    first_child: usize,
    /// Until that token has come.
    operator: Option<TokenKind>,
}

impl<I: Iterator<Item = Token>> PieceBuilder<'_, I> {
    fn open(&mut self, kind: SyntaxKind, operator: Option<TokenKind>, span: Span) {
        self.take_tokens_before(span.start);
        self.open.push(OpenNode {
            kind,
            end: span.end,
            first_child: self.finished.len(),
            operator,
        });
    }

    fn close_to_depth(&mut self, depth: usize) {
        while let Some(&OpenNode { kind, end, first_child, .. }) = self.open[depth..].last() {
            self.take_tokens_before(end);
            self.open.pop();
            let node = GreenNode::new(raw(kind), self.finished.drain(first_child..));
            self.finished.push(node.into());
        }
    }

    fn take_tokens_before(&mut self, offset: u32) {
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
