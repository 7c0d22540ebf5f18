//! The typed AST: one view for each kind of node, over any [`TreeNode`].
//!
//! The same views serve the lossless tree and the typed trees that analyzers get. An accessor
//! for a required child always has an answer, because the parser puts a `Bad` node or an empty
//! `_` where the text lacks one.

use crate::TokenKind;

/// A node of a Go syntax tree.
pub trait TreeNode: Clone {
    /// What the node is.
    fn kind(&self) -> NodeKind;

    /// What the node is to its parent.
    fn role(&self) -> Role;

    /// The token that the grammar labels `op`: an operator, a keyword or a kind of literal.
    fn operator(&self) -> Option<TokenKind>;

    /// The enclosing node.
    fn parent(&self) -> Option<Self>;

    /// The first child node.
    fn first_child(&self) -> Option<Self>;

    /// The next node with the same parent.
    fn next_sibling(&self) -> Option<Self>;

    /// The typed view `V`, if the node is of its kind.
    #[inline]
    fn cast<V: View<Self>>(&self) -> Option<V> {
        V::of(self.clone())
    }

    /// The child nodes, in source order.
    #[inline]
    fn child_nodes(&self) -> Children<Self> {
        Children { next: self.first_child(), role: None }
    }

    /// The first child that plays `role`.
    #[inline]
    fn child(&self, role: Role) -> Option<Self> {
        Children::playing(self, role).next()
    }

    /// The expression inside any parentheses.
    #[inline]
    fn unparen(&self) -> Self {
        let mut node = self.clone();
        while let Some(inner) = node.cast::<ParenExpr<Self>>() {
            node = inner.operand();
        }
        node
    }
}

/// A typed view of a node `N`.
pub trait View<N>: Sized {
    /// The view, if `node` is of its kind.
    fn of(node: N) -> Option<Self>;
}

/// Some of a node's children, in source order.
#[derive(Clone, Debug)]
pub struct Children<N> {
    next: Option<N>,
    role: Option<Role>,
}

impl<N: TreeNode> Children<N> {
    #[inline]
    fn playing(parent: &N, role: Role) -> Self {
        Self { next: parent.first_child(), role: Some(role) }
    }
}

impl<N: TreeNode> Iterator for Children<N> {
    type Item = N;

    #[inline]
    fn next(&mut self) -> Option<N> {
        loop {
            let node = self.next.take()?;
            self.next = node.next_sibling();
            if self.role.is_none_or(|role| role == node.role()) {
                return Some(node);
            }
        }
    }
}

macro_rules! roles {
    ($($role:ident,)*) => {
        /// What a node is to its parent. Each role is named after the accessor that finds it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Role {
            /// A root, or text that the grammar has no place for.
            None,
            $(#[doc = stringify!($role)] $role,)*
        }

        impl Role {
            pub(crate) const ALL: &[Self] = &[Self::None, $(Self::$role,)*];
        }
    };
}

macro_rules! accessor {
    ($name:ident required $role:ident $($view:ident)?) => {
        #[doc = concat!("The `", stringify!($name), "` child.")]
        #[inline]
        pub fn $name(&self) -> accessor!(@type $($view)?) {
            let child = self.0.child(Role::$role).expect("the parser supplies required children");
            $(let child = $view(child);)?
            child
        }
    };
    ($name:ident optional $role:ident $($view:ident)?) => {
        #[doc = concat!("The `", stringify!($name), "` child, if there is one.")]
        #[inline]
        pub fn $name(&self) -> Option<accessor!(@type $($view)?)> {
            self.0.child(Role::$role)$(.map($view))?
        }
    };
    ($name:ident list $role:ident $($view:ident)?) => {
        #[doc = concat!("The `", stringify!($name), "` children.")]
        #[inline]
        pub fn $name(&self) -> impl Iterator<Item = accessor!(@type $($view)?)> + Clone + use<N> {
            super::Children::playing(&self.0, Role::$role)$(.map($view))?
        }
    };
    (@type) => { N };
    (@type $view:ident) => { $view<N> };
}

macro_rules! nodes {
    ($(#[$doc:meta] $node:ident { $($name:ident: $arity:ident($role:ident $(, $view:ident)?),)* })*) => {
        /// The kind of a node.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum NodeKind { $(#[$doc] $node,)* }

        impl NodeKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$node,)*];

            /// The children that the grammar allows: role, arity and kind.
            #[cfg(test)]
            pub(crate) fn shape(self) -> Vec<(Role, &'static str, Option<Self>)> {
                match self {
                    $(Self::$node => vec![$((Role::$role, stringify!($arity), None $(.or(Some(Self::$view)))?),)*],)*
                }
            }
        }

        $(
            #[$doc]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct $node<N>(pub(crate) N);

            impl<N: super::TreeNode> $node<N> {
                $(accessor!($name $arity $role $($view)?);)*

                /// The untyped node.
                #[inline]
                pub fn node(&self) -> N {
                    self.0.clone()
                }
            }

            impl<N: super::TreeNode> super::View<N> for $node<N> {
                #[inline]
                fn of(node: N) -> Option<Self> {
                    (node.kind() == NodeKind::$node).then_some(Self(node))
                }
            }

            impl<N> std::ops::Deref for $node<N> {
                type Target = N;

                #[inline]
                fn deref(&self) -> &N {
                    &self.0
                }
            }
        )*

        /// A node as the view of its kind, for matching on.
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub enum Shape<N> { $(#[$doc] $node($node<N>),)* }

        impl<N: super::TreeNode> Shape<N> {
            /// The view that fits `node`.
            #[inline]
            pub fn of(node: N) -> Self {
                match node.kind() { $(NodeKind::$node => Self::$node($node(node)),)* }
            }
        }
    };
}

macro_rules! kind_sets {
    ($($test:ident = $($kind:ident)|*;)*) => {
        impl NodeKind {
            $(
                #[doc = concat!("Whether this is one of:", $(" `", stringify!($kind), "`",)* ".")]
                pub fn $test(self) -> bool {
                    matches!(self, $(Self::$kind)|*)
                }
            )*
        }
    };
}

mod generated;

pub use generated::*;
