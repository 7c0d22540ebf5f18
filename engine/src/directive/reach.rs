//! Which lines a directive covers.
//!
//! Both peers decide that from the syntax nodes around the comment. Only the declarations next to
//! a directive are parsed for it, and they need not be valid.

use std::ops::RangeInclusive;

use gosift_syntax::ast::{NodeKind, Role, TreeNode};
use gosift_syntax::internal::{Bodies, FlatNode, LineIndex, Names, Outline, Piece, parse_piece};
use gosift_syntax::{Span, TokenKind, tokens};

pub(super) const WHOLE_FILE: RangeInclusive<u32> = 1..=u32::MAX;

/// Comments with neither code nor an empty line between them.
#[derive(Clone, Copy)]
pub(super) struct CommentGroup {
    pub(super) span: Span,
    /// Whether code ends on its first line or on the line above.
    pub(super) is_near_code: bool,
}

/// Where a syntax node lies.
struct Extent {
    span: Span,
    kind: NodeKind,
    /// The statement that started last, up to and including this node.
    latest_statement: Option<usize>,
    /// For a statement, the one that encloses it.
    outer_statement: Option<usize>,
}

/// The nodes of a file, each before its children. Far from any directive, children are left out.
pub(super) struct Layout<'a> {
    text: &'a [u8],
    lines: &'a LineIndex,
    nodes: Vec<Extent>,
}

/// Declarations, specs, fields and clauses count as statements here.
fn is_statement(kind: NodeKind) -> bool {
    !kind.is_expr() && kind != NodeKind::FieldList
}

impl<'a> Layout<'a> {
    /// `directives` are the offsets of the comments that will be asked about, in order.
    pub(super) fn new(text: &'a [u8], lines: &'a LineIndex, directives: &[usize]) -> Self {
        let names = Names::default();
        let outline = Outline::new(text, &names);
        let mut layout = Self { text, lines, nodes: Vec::new() };
        let mut declarations = outline.declarations_of_specs().peekable();
        for (index, piece) in outline.pieces.iter().enumerate() {
            while let Some(span) = declarations.next_if(|span| span.start() < piece.span.start()) {
                layout.push(NodeKind::GenDecl, span);
            }
            let from = index.checked_sub(1).map_or(0, |before| outline.pieces[before].span.start());
            let to = outline.pieces.get(index + 1).map_or(text.len(), |after| after.span.end());
            let first = directives.get(directives.partition_point(|&offset| offset < from));
            if first.is_some_and(|&offset| offset < to) {
                layout.push_tree(piece, &names);
            } else {
                layout.push(NodeKind::BadDecl, piece.span);
            }
        }
        for span in declarations {
            layout.push(NodeKind::GenDecl, span);
        }
        layout
    }

    fn push_tree(&mut self, piece: &Piece, names: &Names) {
        let parsed = parse_piece(piece.kind, &self.text[piece.span.range()], Bodies::Parse, names);
        let span_of = |node: FlatNode<'_>| {
            let (own, start) = (parsed.spans[node.id().index()], piece.span.start());
            Span::new(start + own.start(), start + own.end())
        };
        for node in parsed.tree.root().subtree() {
            // Go's tree has a block around the clauses of a switch, which starts at its brace.
            if node.role() == Role::Clauses
                && let Some(switch) = node.parent()
                && switch.child(Role::Clauses).is_some_and(|first| first.id() == node.id())
            {
                let header = switch.child_nodes().take_while(|child| child.id() != node.id());
                let from =
                    header.last().map_or(span_of(switch).start(), |last| span_of(last).end());
                let between = self.text.get(from..span_of(node).start()).unwrap_or_default();
                if let Some(brace) = tokens(between).find(|one| one.kind() == TokenKind::LBrace) {
                    let start = from + brace.span().start();
                    self.push(NodeKind::BlockStmt, Span::new(start, span_of(switch).end()));
                }
            }
            self.push(node.kind(), span_of(node));
        }
    }

    fn push(&mut self, kind: NodeKind, span: Span) {
        let mut latest_statement = self.nodes.last().and_then(|last| last.latest_statement);
        let mut outer_statement = None;
        if is_statement(kind) {
            outer_statement = self
                .statements_around(latest_statement)
                .find(|&index| self.nodes[index].span.end() > span.start());
            latest_statement = Some(self.nodes.len());
        }
        self.nodes.push(Extent { span, kind, latest_statement, outer_statement });
    }

    /// A statement, and then those that enclose it.
    fn statements_around(&self, innermost: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(innermost, |&index| self.nodes[index].outer_statement)
    }

    fn line(&self, offset: usize) -> u32 {
        self.lines.locate(offset).line
    }

    /// The index of the first node that starts at `offset` or later.
    fn first_from(&self, offset: usize) -> usize {
        self.nodes.partition_point(|node| node.span.start() < offset)
    }

    /// For `//lint:ignore`: the first line of the node that go/ast's comment map gives the group.
    ///
    /// That is what ends on the group's first line, or on the line above if an empty line follows
    /// the group; a whole statement comes before its last part. Otherwise it is the next node,
    /// and at the end of the file the last.
    pub(super) fn attached_line(&self, group: CommentGroup) -> u32 {
        let (first_line, last_line) = (self.line(group.span.start()), self.line(group.span.end()));
        let (before, after) = self.nodes.split_at(self.first_from(group.span.end()));
        let next_line = after.first().map(|next| self.line(next.span.start()));
        let is_set_apart = next_line.is_none_or(|line| line > last_line + 1);
        let has_ended = |node: &&Extent| node.span.end() <= group.span.start();
        let is_attached = |node: &&Extent| {
            let end_line = self.line(node.span.end());
            end_line == first_line || (end_line + 1 == first_line && is_set_apart)
        };
        let previous = before.last().filter(|_| group.is_near_code);
        let statements = self.statements_around(previous.and_then(|node| node.latest_statement));
        let statement = statements.map(|index| &self.nodes[index]).take_while(has_ended).last();
        let attached =
            statement.filter(is_attached).or(previous.filter(has_ended).filter(is_attached));
        let node = attached.or(after.first()).or(before.last());
        node.map_or(first_line, |node| self.line(node.span.start()))
    }

    /// For `//nolint`: the group's lines, and those of a node that starts right below its start.
    pub(super) fn covered_lines(&self, group: CommentGroup) -> RangeInclusive<u32> {
        let start = self.lines.locate(group.span.start());
        let last_line = self.line(group.span.end());
        let line_end = memchr::memchr(b'\n', &self.text[group.span.end()..]);
        let below = line_end.map(|rest| group.span.end() + rest + start.column as usize);
        let node = below.and_then(|offset| {
            let node = self.nodes.get(self.first_from(offset))?;
            (node.span.start() == offset && self.line(offset) == last_line + 1).then_some(node)
        });
        match node {
            Some(node) if node.kind == NodeKind::PackageClause => WHOLE_FILE,
            Some(node) => start.line..=self.line(node.span.end()),
            None => start.line..=last_line,
        }
    }
}
