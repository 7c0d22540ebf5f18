//! Collects nodes in postorder, the order in which a parser finishes them.

use crate::ast::{NodeKind, Role};
use crate::flat::{FlatTree, NodeData};
use crate::{Span, TokenKind};

/// Where a node began: its first descendant and its first byte.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) node: u32,
    pub(super) start: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Draft {
    pub(super) kind: NodeKind,
    pub(super) role: Role,
    pub(super) operator: Option<TokenKind>,
    payload: u32,
    /// The first node of the subtree.
    first: u32,
    pub(super) span: Span,
}

pub(super) struct Builder {
    nodes: Vec<Draft>,
    literal_text: Vec<u8>,
    literal_ends: Vec<u32>,
}

impl Builder {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(nodes),
            literal_text: Vec::new(),
            literal_ends: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    #[inline]
    pub(super) fn push(
        &mut self,
        mark: Mark,
        kind: NodeKind,
        operator: Option<TokenKind>,
        payload: u32,
        span: Span,
    ) {
        self.nodes.push(Draft {
            kind,
            role: Role::None,
            operator,
            payload,
            first: mark.node,
            span,
        });
    }

    pub(super) fn add_literal(&mut self, text: &[u8]) -> u32 {
        self.literal_text.extend_from_slice(text);
        self.literal_ends.push(self.literal_text.len() as u32);
        self.literal_ends.len() as u32 - 1
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> &Draft {
        &self.nodes[index as usize]
    }

    #[inline]
    pub(super) fn last(&self) -> &Draft {
        self.get(self.len() - 1)
    }

    /// Drops the last node and keeps its children.
    pub(super) fn unwrap_last(&mut self) {
        self.nodes.pop();
    }

    #[inline]
    pub(super) fn set_role(&mut self, role: Role) {
        self.set_role_of(self.len() - 1, role);
    }

    #[inline]
    pub(super) fn set_role_of(&mut self, index: u32, role: Role) {
        self.nodes[index as usize].role = role;
    }

    /// The outermost nodes in `from..to`, last first.
    pub(super) fn roots(&self, from: u32, mut to: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let root = (to > from).then(|| to - 1)?;
            to = self.get(root).first;
            Some(root)
        })
    }

    /// A node's children, last first.
    pub(super) fn children(&self, index: u32) -> impl Iterator<Item = u32> {
        self.roots(self.get(index).first, index)
    }

    /// Gives a role to every outermost node since `mark`.
    pub(super) fn set_roles(&mut self, mark: Mark, role: Role) {
        let mut to = self.len();
        while to > mark.node {
            self.set_role_of(to - 1, role);
            to = self.get(to - 1).first;
        }
    }

    /// In preorder a node comes after the nodes before its subtree and after its ancestors.
    pub(super) fn into_preorder(self, has_errors: bool) -> (FlatTree, Vec<Span>) {
        let blank = NodeData {
            kind: NodeKind::BadExpr,
            role: Role::None,
            operator: None,
            is_last_child: true,
            payload: 0,
            end: 0,
            parent: 0,
        };
        let mut nodes = vec![blank; self.nodes.len()];
        let mut spans = vec![Span::default(); self.nodes.len()];
        // The ancestors of the node at hand: first descendant, new id and new end.
        let mut ancestors: Vec<(u32, u32, u32)> = Vec::with_capacity(32);
        for (index, draft) in self.nodes.iter().enumerate().rev() {
            let index = index as u32;
            while ancestors.last().is_some_and(|&(first, ..)| first > index) {
                ancestors.pop();
            }
            let id = draft.first + ancestors.len() as u32;
            let end = id + index - draft.first + 1;
            let (_, parent, parent_end) = ancestors.last().copied().unwrap_or((0, 0, end));
            let Draft { kind, role, operator, payload, .. } = *draft;
            nodes[id as usize] = NodeData {
                kind,
                role,
                operator,
                is_last_child: end == parent_end,
                payload,
                end,
                parent,
            };
            spans[id as usize] = draft.span;
            if draft.first < index {
                ancestors.push((draft.first, id, end));
            }
        }
        let tree = FlatTree {
            nodes: nodes.into(),
            literal_text: self.literal_text.into(),
            literal_ends: self.literal_ends.into(),
            has_errors,
        };
        (tree, spans)
    }
}
