//! Terminating statements.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{CallExpr, NodeKind, Role, Shape, TreeNode};
use gosift_syntax::internal::with_stack;

use super::{Checker, Node};
use crate::unit::Mode;
use crate::universe::Builtin;

impl<'a> Checker<'a> {
    /// Whether control cannot run past the end of a statement that has been checked.
    pub(super) fn terminates(&self, node: Node<'a>) -> bool {
        let is_unbroken = !self.function.broken.contains(&node.id());
        let mut clauses = node.child_nodes().filter(|child| child.role() == Role::Clauses);
        with_stack(|| match Shape::of(node) {
            Shape::ReturnStmt(_) => true,
            Shape::BranchStmt(_) => {
                matches!(node.operator(), Some(TokenKind::Goto | TokenKind::Fallthrough))
            }
            Shape::ExprStmt(statement) => {
                let call = statement.expr().unparen().cast::<CallExpr<_>>();
                call.is_some_and(|call| self.info(call.fun()).mode == Mode::Builtin(Builtin::Panic))
            }
            Shape::LabeledStmt(statement) => self.terminates(statement.stmt()),
            Shape::BlockStmt(_) | Shape::CaseClause(_) | Shape::CommClause(_) => {
                let statements = node.child_nodes().filter(|child| {
                    child.role() == Role::Stmts && child.kind() != NodeKind::EmptyStmt
                });
                statements.last().is_some_and(|last| self.terminates(last))
            }
            Shape::IfStmt(statement) => {
                self.terminates(*statement.body())
                    && statement.otherwise().is_some_and(|other| self.terminates(other))
            }
            Shape::ForStmt(statement) => is_unbroken && statement.condition().is_none(),
            Shape::SelectStmt(_) => is_unbroken && clauses.all(|clause| self.terminates(clause)),
            Shape::SwitchStmt(_) | Shape::TypeSwitchStmt(_) => {
                let has_default =
                    clauses.clone().any(|clause| clause.operator() == Some(TokenKind::Default));
                is_unbroken && has_default && clauses.all(|clause| self.terminates(clause))
            }
            _ => false,
        })
    }
}
