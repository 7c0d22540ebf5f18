//! Folding and selection ranges, from the lossless tree.

use std::ops::Range;
use std::path::Path;

use gosift_engine::syntax::ast::TreeNode;
use gosift_engine::syntax::{
    NodeKind, Span, SyntaxKind, SyntaxNode, SyntaxToken, SyntaxTree, TokenKind,
};
use lsp_types::{FoldingRange, FoldingRangeKind, Position, SelectionRange};
use serde::Deserialize;
use serde_json::{Value, json};

use super::view::View;
use super::wire::Failure;

/// Clients bound the depth of the JSON that they read, so of more selections than these the middle
/// ones are left out.
const INNER_SELECTIONS: usize = 56;
const OUTER_SELECTIONS: usize = 8;

fn kind_of(token: &SyntaxToken) -> Option<TokenKind> {
    match token.kind() {
        SyntaxKind::Token(kind) | SyntaxKind::Operator(kind) => Some(kind),
        _ => None,
    }
}

/// Folds are whole lines, and leave a closing bracket in view.
pub(super) fn folding_ranges(view: &View, path: &Path, _: &Value) -> Result<Value, Failure> {
    let Some(tree) = view.snapshot.syntax_tree(path)? else { return Ok(Value::Null) };
    let mut folds = Folds::default();
    for token in tree.root().descendants_with_tokens().filter_map(|element| element.into_token()) {
        folds.take(&token);
    }
    folds.end_comments();
    let mut folds = folds.finished;
    // An editor has one fold for a line, and it should be the widest.
    folds.sort_by_key(|fold| (fold.start_line, std::cmp::Reverse(fold.end_line)));
    folds.dedup_by_key(|fold| fold.start_line);
    Ok(json!(folds))
}

#[derive(Default)]
struct Folds {
    line: u32,
    last_byte: u8,
    /// The line on which the last token ends, white space and comments aside.
    last_code_line: Option<u32>,
    /// The open brackets and `case` clauses: their nodes, and the lines on which they start.
    open: Vec<(SyntaxNode, u32)>,
    /// The first and last line of the comments since the last blank line or code.
    comments: Option<(u32, u32)>,
    finished: Vec<FoldingRange>,
}

impl Folds {
    fn take(&mut self, token: &SyntaxToken) {
        let (start, text) = (self.line, token.text());
        // To the protocol, a lone carriage return ends a line too.
        for byte in text.bytes() {
            self.line += u32::from(byte == b'\r' || (byte == b'\n' && self.last_byte != b'\r'));
            self.last_byte = byte;
        }
        let (Some(kind), Some(parent)) = (kind_of(token), token.parent()) else { return };
        match kind {
            TokenKind::Whitespace => return,
            TokenKind::Comment if self.last_code_line == Some(start) => return,
            TokenKind::Comment => {
                if self.comments.is_some_and(|(_, last)| start > last + 1) {
                    self.end_comments();
                }
                let last = self.line - u32::from(text.ends_with('\r'));
                self.comments = Some((self.comments.map_or(start, |(first, _)| first), last));
                return;
            }
            _ => self.end_comments(),
        }
        let offset = token.text_range().start();
        while let Some((node, first)) =
            self.open.pop_if(|(node, _)| node.text_range().end() <= offset)
        {
            // Any other has a bracket that was never closed.
            if matches!(TreeNode::kind(&node), NodeKind::CaseClause | NodeKind::CommClause) {
                self.add(first, self.last_code_line.unwrap_or(first), None);
            }
        }
        match kind {
            TokenKind::LParen
            | TokenKind::LBracket
            | TokenKind::LBrace
            | TokenKind::Case
            | TokenKind::Default => {
                self.open.push((parent, start));
            }
            TokenKind::RParen | TokenKind::RBracket | TokenKind::RBrace => {
                if let Some((node, first)) = self.open.pop_if(|(node, _)| *node == parent) {
                    let is_import = TreeNode::kind(&node) == NodeKind::GenDecl
                        && node.operator() == Some(TokenKind::Import);
                    self.add(
                        first,
                        start.saturating_sub(1),
                        is_import.then_some(FoldingRangeKind::Imports),
                    );
                }
            }
            TokenKind::String => self.add(start, self.line.saturating_sub(1), None),
            _ => {}
        }
        self.last_code_line = Some(self.line);
    }

    fn end_comments(&mut self) {
        if let Some((first, last)) = self.comments.take() {
            self.add(first, last, Some(FoldingRangeKind::Comment));
        }
    }

    fn add(&mut self, start_line: u32, end_line: u32, kind: Option<FoldingRangeKind>) {
        if start_line < end_line {
            self.finished.push(FoldingRange {
                start_line,
                end_line,
                kind,
                ..FoldingRange::default()
            });
        }
    }
}

pub(super) fn selection_ranges(view: &View, path: &Path, params: &Value) -> Result<Value, Failure> {
    let positions = Vec::<Position>::deserialize(&params["positions"])?;
    let Some(tree) = view.snapshot.syntax_tree(path)? else { return Ok(Value::Null) };
    let lines = view.lines(path);
    let chain = |position| {
        let outermost_first = selections(&tree, lines.offset(position)).into_iter().rev();
        let nest = |parent: Option<_>, bytes| {
            Some(SelectionRange { range: lines.range(bytes), parent: parent.map(Box::new) })
        };
        outermost_first.fold(None, nest).unwrap_or_default()
    };
    Ok(json!(Vec::from_iter(positions.into_iter().map(chain))))
}

/// Ever larger ranges of bytes round a cursor.
fn selections(tree: &SyntaxTree, offset: usize) -> Vec<Range<usize>> {
    let rank = |token: &SyntaxToken| match kind_of(token) {
        Some(TokenKind::Whitespace) => 0,
        Some(TokenKind::Ident) => 2,
        _ => 1,
    };
    // The cursor is between two bytes. Of two tokens that rank alike, the later one wins.
    let touching = [offset.checked_sub(1), Some(offset)].into_iter().flatten();
    let token = touching.filter_map(|offset| tree.token_at(offset)).max_by_key(rank);
    let bytes: Range<usize> = token.as_ref().map_or(0..0, |token| token.text_range().into());
    let nodes = tree.nodes_around(Span::new(bytes.start, bytes.end));
    let mut ranges = Vec::from_iter(token.filter(|token| rank(token) > 0).map(|_| bytes));
    ranges.extend(nodes.map(|node| Range::from(node.text_range())));
    ranges.dedup();
    if ranges.len() > INNER_SELECTIONS + OUTER_SELECTIONS {
        ranges.drain(INNER_SELECTIONS..ranges.len() - OUTER_SELECTIONS);
    }
    ranges
}
