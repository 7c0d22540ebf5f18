//! The tree that the checker and the analyzers read: one piece of a file, as an array.
//!
//! Nodes stand in preorder, so a subtree is a range and a walk is a loop. The tree holds no
//! offset, comment or white space: two texts that differ only in those give equal trees.

use crate::TokenKind;
use crate::ast::{NodeKind, Role, TreeNode};
use crate::name::Name;

/// A node's place in its tree. The root is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeData {
    pub(crate) kind: NodeKind,
    pub(crate) role: Role,
    pub(crate) operator: Option<TokenKind>,
    pub(crate) is_last_child: bool,
    /// A name, a literal's number or an ordinal, by the kind.
    pub(crate) payload: u32,
    /// Just past the last descendant.
    pub(crate) end: u32,
    pub(crate) parent: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FlatTree {
    pub(crate) nodes: Box<[NodeData]>,
    pub(crate) literal_text: Box<[u8]>,
    pub(crate) literal_ends: Box<[u32]>,
    pub(crate) has_errors: bool,
}

impl FlatTree {
    #[inline]
    pub fn root(&self) -> FlatNode<'_> {
        self.node(NodeId(0))
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> FlatNode<'_> {
        FlatNode { tree: self, id }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn has_errors(&self) -> bool {
        self.has_errors
    }
}

#[derive(Clone, Copy)]
pub struct FlatNode<'a> {
    tree: &'a FlatTree,
    id: NodeId,
}

impl<'a> FlatNode<'a> {
    #[inline]
    fn data(self) -> &'a NodeData {
        &self.tree.nodes[self.id.index()]
    }

    #[inline]
    pub fn id(self) -> NodeId {
        self.id
    }

    #[inline]
    pub fn tree(self) -> &'a FlatTree {
        self.tree
    }

    /// The node and its descendants, in source order.
    #[inline]
    pub fn subtree(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (self.id.0..self.data().end).map(move |id| self.tree.node(NodeId(id)))
    }

    /// The first id past this node's subtree.
    #[inline]
    pub fn end(self) -> NodeId {
        NodeId(self.data().end)
    }

    #[inline]
    pub fn contains(self, id: NodeId) -> bool {
        self.id <= id && id < self.end()
    }

    /// An identifier's name; `_` for any other node.
    #[inline]
    pub fn ident_name(self) -> Name {
        if self.data().kind == NodeKind::Ident { Name(self.data().payload) } else { Name::BLANK }
    }

    /// A basic literal's text, quotes included; empty for any other node.
    pub fn literal(self) -> &'a [u8] {
        if self.data().kind != NodeKind::BasicLit {
            return &[];
        }
        let (ends, index) = (&self.tree.literal_ends, self.data().payload as usize);
        let start = index.checked_sub(1).map_or(0, |previous| ends[previous]);
        &self.tree.literal_text[start as usize..ends[index] as usize]
    }

    /// A number that tells a local type spec, or the first name of a field, from all others in
    /// the piece; further names count on from it. Unlike an id it is the same whether or not
    /// bodies were skipped. A spec that is the root has 0.
    pub fn ordinal(self) -> u32 {
        self.data().payload
    }
}

impl TreeNode for FlatNode<'_> {
    #[inline]
    fn kind(&self) -> NodeKind {
        self.data().kind
    }

    #[inline]
    fn role(&self) -> Role {
        self.data().role
    }

    #[inline]
    fn operator(&self) -> Option<TokenKind> {
        self.data().operator
    }

    #[inline]
    fn parent(&self) -> Option<Self> {
        (self.id.0 != 0).then(|| self.tree.node(NodeId(self.data().parent)))
    }

    #[inline]
    fn first_child(&self) -> Option<Self> {
        let next = self.id.0 + 1;
        (next < self.data().end).then(|| self.tree.node(NodeId(next)))
    }

    #[inline]
    fn next_sibling(&self) -> Option<Self> {
        (!self.data().is_last_child).then(|| self.tree.node(self.end()))
    }
}
