//! Go syntax: a lexer, an error-tolerant parser, a lossless tree and a typed AST.
//!
//! Any bytes give a tree, and [`SyntaxTree::to_bytes`] gives those bytes back. Its nodes are
//! those of `rowan`, whose version is therefore part of this API.
//!
//! ```
//! use gosift_syntax::ast::{FuncDecl, TreeNode};
//!
//! let tree = gosift_syntax::parse(b"package p\n\nfunc Hello() {}\n");
//! let function = tree.root().decls().find_map(|decl| decl.cast::<FuncDecl<_>>()).unwrap();
//! assert_eq!(function.name().text(), "Hello");
//! assert!(tree.errors().is_empty());
//! ```

pub mod ast;
mod brackets;
mod encoding;
mod error;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod flat;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod intern;
mod lexer;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod lines;
mod literal;
mod lossless;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod name;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod outline;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod parser;
#[cfg(test)]
mod tests;
mod token;

pub use ast::{NodeKind, Role};
pub use error::{Span, SyntaxError};
pub use lexer::{Token, tokens};
pub use lossless::{GoLanguage, SyntaxKind, SyntaxNode, SyntaxToken, SyntaxTree, parse};
pub use token::TokenKind;

/// What the other gosift crates build on. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::encoding::{unreadable, without_bom};
    pub use crate::flat::{FlatNode, FlatTree, NodeId};
    pub use crate::intern::InternTable;
    pub use crate::lines::{LineColumn, LineDirectives, LineIndex};
    pub use crate::literal::{unquote_rune, unquote_string};
    pub use crate::lossless::{PieceTree, assemble};
    pub use crate::name::{Name, Names};
    pub use crate::outline::{Outline, Piece, PieceKind, Receiver};
    pub use crate::parser::{Bodies, Parsed, parse_head, parse_piece};

    /// Whether a line that ends with such a token gets a semicolon.
    pub fn ends_statement(kind: crate::TokenKind) -> bool {
        kind.ends_statement()
    }

    /// Runs `work`, on a new stretch of stack if this one is nearly used up. Every recursion
    /// whose depth follows the input goes through here.
    #[inline]
    pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
        stacker::maybe_grow(256 * 1024, 8 * 1024 * 1024, work)
    }
}
