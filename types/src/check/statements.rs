//! Statements, apart from assignments, switches and range loops.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{
    BranchStmt, CallExpr, ForStmt, IfStmt, LabeledStmt, NodeKind, Role, Shape, TreeNode,
};
use gosift_syntax::internal::with_stack;

use super::{Checker, Code, Node};
use crate::ty::{ChanDir, Class};
use crate::unit::Mode;

impl<'a> Checker<'a> {
    pub(super) fn statements(&mut self, statements: impl IntoIterator<Item = Node<'a>>) {
        for statement in statements {
            with_stack(|| self.statement(statement));
        }
    }

    fn statement(&mut self, node: Node<'a>) -> Option<()> {
        match Shape::of(node) {
            Shape::AssignStmt(statement) => self.assignment(statement),
            Shape::ExprStmt(statement) => {
                self.expression_statement(statement.expr(), "is not used")?
            }
            Shape::ReturnStmt(statement) => self.return_statement(statement),
            Shape::IfStmt(statement) => {
                self.in_scope(node, |checker| checker.if_statement(statement))
            }
            Shape::BlockStmt(block) => {
                self.in_scope(node, |checker| checker.statements(block.stmts()))
            }
            Shape::GenDecl(decl) => self.local_declaration(decl),
            Shape::ForStmt(statement) => {
                self.breakable(node, |checker| checker.for_statement(statement))
            }
            Shape::RangeStmt(statement) => {
                self.breakable(node, |checker| checker.range_statement(statement))
            }
            Shape::SwitchStmt(statement) => {
                self.breakable(node, |checker| checker.expression_switch(statement))
            }
            Shape::TypeSwitchStmt(statement) => {
                self.breakable(node, |checker| checker.type_switch(statement))
            }
            Shape::SelectStmt(statement) => {
                self.breakable(node, |checker| checker.select(statement))
            }
            Shape::BranchStmt(statement) => self.branch(statement),
            Shape::GoStmt(statement) => {
                self.expression_statement(statement.call(), "would be discarded by go")?
            }
            Shape::DeferStmt(statement) => {
                self.expression_statement(statement.call(), "would be discarded by defer")?
            }
            Shape::LabeledStmt(statement) => {
                self.function.has_labels = true;
                self.statements([statement.stmt()]);
            }
            Shape::IncDecStmt(statement) => {
                let x = self.value(statement.operand())?;
                if !self.cx.all(x.ty, Class::NUMERIC) {
                    return self.reject(
                        &x,
                        Code::InvalidOperation,
                        &format!("operator {} not defined on {{}}", node.operator()?),
                    );
                }
                self.require_target(&x)?;
            }
            Shape::SendStmt(statement) => match self
                .value(statement.channel())
                .and_then(|x| self.channel_element(&x, ChanDir::Send))
            {
                Some(element) => drop(self.assign_element(statement.value(), element, "send")),
                None => self.salvage(node),
            },
            _ => {}
        }
        Some(())
    }

    /// Only a receive, or a call of what can have an effect, may stand as a statement.
    fn expression_statement(&mut self, node: Node<'a>, problem: &str) -> Option<()> {
        let (x, inner) = (self.evaluate(node).valid()?, node.unparen());
        let has_effect = match inner.cast::<CallExpr<_>>().map(|call| self.info(call.fun()).mode) {
            Some(Mode::Builtin(builtin)) => builtin.has_effect(),
            Some(mode) => mode != Mode::Type,
            None => {
                inner.kind() == NodeKind::UnaryExpr && inner.operator() == Some(TokenKind::Arrow)
            }
        };
        if has_effect {
            return Some(());
        }
        let x = self.single_value(x)?;
        self.reject(&x, Code::UnusedValue, &format!("{{}} {problem}"))
    }

    fn condition(&mut self, node: Node<'a>) {
        if let Some(x) = self.value(node).filter(|x| !self.cx.all(x.ty, Class::BOOLEAN)) {
            self.reject::<()>(&x, Code::InvalidStatement, "condition {} is not a boolean");
        }
    }

    fn if_statement(&mut self, statement: IfStmt<Node<'a>>) {
        self.statements(statement.init());
        self.condition(statement.condition());
        self.statements(std::iter::once(*statement.body()).chain(statement.otherwise()));
    }

    fn for_statement(&mut self, statement: ForStmt<Node<'a>>) {
        self.statements(statement.init());
        if let Some(condition) = statement.condition() {
            self.condition(condition);
        }
        if let Some(post) = statement.post() {
            let locals = self.locals.len();
            self.statements([post]);
            if post.operator() == Some(TokenKind::Define) {
                self.error(
                    post,
                    Code::InvalidStatement,
                    "the post statement of a for loop cannot declare variables",
                );
                self.locals.values_mut().skip(locals).for_each(|local| local.used = true);
            }
        }
        self.statements([*statement.body()]);
    }

    fn breakable(&mut self, node: Node<'a>, check: impl FnOnce(&mut Self)) {
        self.function.breakable.push(node.id());
        self.in_scope(node, check);
        self.function.breakable.pop();
    }

    fn branch(&mut self, statement: BranchStmt<Node<'a>>) {
        let (node, label) = (*statement, statement.label().map(|label| label.ident_name()));
        self.function.has_labels |= label.is_some();
        let is_named = |target: &Node<'a>| {
            let own = target.parent().and_then(|parent| parent.cast::<LabeledStmt<_>>());
            label.is_none_or(|label| own.is_some_and(|own| own.label().ident_name() == label))
        };
        let mut targets =
            self.function.breakable.iter().rev().map(|&id| self.tree.node(id)).filter(is_named);
        let problem = match node.operator() {
            Some(TokenKind::Break) => match targets.next() {
                Some(target) => return self.function.broken.extend([target.id()]),
                None => "break is not in a loop, switch, or select",
            },
            Some(TokenKind::Continue) if !targets.any(is_loop) => "continue is not in a loop",
            Some(TokenKind::Fallthrough) => match fallthrough_problem(node) {
                Some(problem) => problem,
                None => return,
            },
            _ => return,
        };
        // With a label, the check of labels says more.
        if label.is_none() {
            self.error(node, Code::InvalidBranch, problem);
        }
    }
}

pub(super) fn is_loop(node: Node<'_>) -> bool {
    matches!(node.kind(), NodeKind::ForStmt | NodeKind::RangeStmt)
}

/// The statement with all of its labels.
pub(super) fn with_labels(mut node: Node<'_>) -> Node<'_> {
    while let Some(labeled) = node.parent().filter(|parent| parent.kind() == NodeKind::LabeledStmt)
    {
        node = labeled;
    }
    node
}

fn fallthrough_problem(node: Node<'_>) -> Option<&'static str> {
    let statement = with_labels(node);
    let is_last = std::iter::successors(statement.next_sibling(), TreeNode::next_sibling)
        .all(|next| next.kind() == NodeKind::EmptyStmt);
    let clause = statement.parent().filter(|parent| {
        parent.kind() == NodeKind::CaseClause && is_last && statement.role() == Role::Stmts
    });
    match clause.and_then(|clause| Some((clause.parent()?.kind(), clause.next_sibling()))) {
        Some((NodeKind::SwitchStmt, Some(_))) => None,
        Some((NodeKind::SwitchStmt, None)) => Some("the last case has nothing to fall through to"),
        Some(_) => Some("a type switch cannot fall through"),
        None => Some("fallthrough must be the last statement of a case"),
    }
}
