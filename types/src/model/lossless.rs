//! Between checked nodes and the nodes of the lossless tree.
//!
//! Both come from one parser, so a declaration has the same shape in each. A node is found by its
//! bytes, or if it has none, by its rank among its parent's children.

use gosift_syntax::ast::TreeNode;
use gosift_syntax::internal::NodeId;
use gosift_syntax::{SyntaxNode, SyntaxTree};

use super::{Declaration, File, Node};
use crate::decl::{file_index, file_tree};
use crate::error::{Part, Place};

impl<'a> File<'a> {
    /// The lossless tree, with every comment and blank. It is memoized, and shares the nodes of
    /// unedited declarations with the file's earlier trees. It costs what [`text`](Self::text) does.
    pub fn syntax(self) -> SyntaxTree {
        if !self.cx.store.frozen {
            return file_tree(self.cx.db, self.id).0.clone();
        }
        // A one-shot host memoizes no trees. This notes the read, which the kept one would not.
        self.text();
        let kept = self.cx.last_tree.take().filter(|(file, _)| *file == self.id);
        let tree = kept.map_or_else(|| file_tree(self.cx.db, self.id).0.clone(), |(_, tree)| tree);
        self.cx.last_tree.set(Some((self.id, tree.clone())));
        tree
    }

    /// The checked node for a node of this file's [`syntax`](Self::syntax), if it lies in one of
    /// the file's [`declarations`](Self::declarations).
    pub fn node_of(self, syntax: &SyntaxNode) -> Option<Node<'a>> {
        let (anchor, ranks) = anchor_of(syntax.clone(), |node| !node.text_range().is_empty());
        descend(self.node_with_bytes_of(&anchor)?, ranks)
    }

    fn node_with_bytes_of(self, syntax: &SyntaxNode) -> Option<Node<'a>> {
        let range = std::ops::Range::<usize>::from(syntax.text_range());
        let index = file_index(self.cx.db, self.id);
        let after = index.outline.pieces.partition_point(|piece| piece.span.start() <= range.start);
        let unit = index
            .unit_of_piece(after.checked_sub(1)? as u32)
            .filter(|_| self.role().is_checked())?;
        let root = Declaration { cx: self.cx, id: unit }.node();
        let span_of = |at: u32| self.cx.locate(Place::Node(unit, NodeId(at), Part::Whole)).1;
        // In preorder, nodes are sorted by their starts.
        let count = root.descendants().len() as u32;
        let (mut low, mut high) = (0, count);
        while low < high {
            let middle = low.midpoint(high);
            if span_of(middle).start() < range.start { low = middle + 1 } else { high = middle }
        }
        let starting_here = (low..count).take_while(|&at| span_of(at).start() <= range.start);
        let mut nodes = starting_here.map(|at| Node::new(self.cx, root.unit, NodeId(at)));
        nodes.find(|node| node.kind() == TreeNode::kind(syntax) && node.span().range() == range)
    }
}

impl Node<'_> {
    /// The same node in its file's lossless tree, where its tokens and comments are. It costs what
    /// [`File::text`] does. A declaration that a syntax error has left without bytes has none.
    pub fn syntax(self) -> Option<SyntaxNode> {
        let (anchor, ranks) = anchor_of(self, |node| !node.span().range().is_empty());
        let (span, kind) = (anchor.span(), anchor.kind());
        let is_same = |node: &SyntaxNode| {
            TreeNode::kind(node) == kind
                && std::ops::Range::<usize>::from(node.text_range()) == span.range()
        };
        descend(self.declaration().file().syntax().nodes_around(span).find(is_same)?, ranks)
    }
}

/// The nearest node from `node` upwards that has bytes, and the ranks on the way up to it.
fn anchor_of<N: TreeNode + PartialEq>(
    mut node: N,
    has_bytes: impl Fn(&N) -> bool,
) -> (N, Vec<usize>) {
    let mut ranks = Vec::new();
    while !has_bytes(&node)
        && let Some(parent) = node.parent()
    {
        ranks.push(parent.child_nodes().take_while(|child| *child != node).count());
        node = parent;
    }
    (node, ranks)
}

fn descend<N: TreeNode>(anchor: N, ranks: Vec<usize>) -> Option<N> {
    ranks.into_iter().rev().try_fold(anchor, |node, rank| node.child_nodes().nth(rank))
}
