//! Simple statements, `if`, and jumps.

use gosift_engine::prelude::*;

use super::{Builder, with_stack};
use crate::cfg;
use crate::ssa::Timing;
use crate::ssa::ir::{BlockId, Id};
use crate::ssa::op::Code;

/// A loop, switch or select, as the branch statements inside it see it.
pub(super) struct Target<'a> {
    label: Option<&'a str>,
    exit: BlockId,
    /// Where `continue` goes in a loop, and `fallthrough` in a switch.
    next: Option<BlockId>,
    is_loop: bool,
}

impl<'a> Builder<'_, 'a> {
    pub(super) fn statement(&mut self, node: Node<'a>) {
        with_stack(|| match Shape::of(node) {
            Shape::BlockStmt(block) => self.statements(block.stmts()),
            Shape::GenDecl(declaration) => declaration.specs().for_each(|spec| self.var_spec(spec)),
            Shape::AssignStmt(assignment) => self.assignment(assignment),
            Shape::IncDecStmt(statement) => {
                let operator = if node.operator() == Some(TokenKind::Inc) {
                    TokenKind::Add
                } else {
                    TokenKind::Sub
                };
                self.update(node, statement.operand(), operator, None);
            }
            Shape::ExprStmt(statement) => self.expression_statement(statement.expr()),
            Shape::SendStmt(send) => {
                let (channel, value) = self.send_operands(send);
                self.effect(Code::Send { channel, value }, node);
            }
            Shape::GoStmt(statement) => self.later(statement.call(), Timing::Go),
            Shape::DeferStmt(statement) => self.later(statement.call(), Timing::Defer),
            Shape::ReturnStmt(_) => self.return_statement(node),
            Shape::LabeledStmt(labeled) => {
                if labeled.label().identifier() != Some("_") {
                    let block = self.label(labeled.label());
                    self.fall_into(block, node);
                }
                self.statement(labeled.stmt());
            }
            Shape::BranchStmt(branch) => self.branch_statement(branch),
            Shape::IfStmt(statement) => self.if_statement(statement),
            Shape::ForStmt(statement) => self.for_statement(statement),
            Shape::RangeStmt(statement) => self.range_statement(statement),
            Shape::SwitchStmt(statement) => self.switch(statement),
            Shape::TypeSwitchStmt(statement) => self.type_switch(statement),
            Shape::SelectStmt(statement) => self.select(statement),
            _ => {}
        });
    }

    pub(super) fn statements(&mut self, nodes: impl IntoIterator<Item = Node<'a>>) {
        nodes.into_iter().for_each(|node| self.statement(node));
    }

    fn expression_statement(&mut self, node: Node<'a>) {
        self.value(node);
        if node
            .unparen()
            .cast::<CallExpr>()
            .is_some_and(|call| cfg::never_returns_in_any_build(self.pass, call))
        {
            self.terminate(Code::Unreachable, &[], node);
        }
    }

    fn later(&mut self, node: Node<'a>, timing: Timing) {
        if let Some(call) = node.unparen().cast::<CallExpr>() {
            let value = self.call(call, timing);
            self.record(node, value);
        }
    }

    pub(super) fn send_operands(&mut self, send: SendStmt<'a>) -> (Id, Id) {
        let channel = self.value(send.channel());
        (channel, self.value_as(send.value(), self.element_type(channel)))
    }

    fn if_statement(&mut self, mut statement: IfStmt<'a>) {
        let done = self.new_block();
        // All branches of an `else if` chain meet in one block.
        loop {
            self.statements(statement.init());
            let then = self.new_block();
            let otherwise = statement.otherwise().map(|node| (node, self.new_block()));
            self.branch(statement.condition(), [then, otherwise.map_or(done, |(_, block)| block)]);
            self.current = then;
            self.statement(*statement.body());
            self.fall_into(done, *statement);
            let Some((node, block)) = otherwise else { return };
            self.current = block;
            let Some(next) = node.cast::<IfStmt>() else {
                self.statement(node);
                return self.fall_into(done, *statement);
            };
            statement = next;
        }
    }

    fn label(&mut self, name: Ident<'a>) -> BlockId {
        let fresh = self.new_block();
        *self.labels.entry(name.identifier().unwrap_or_default()).or_insert(fresh)
    }

    /// Builds the body of a loop, or of a clause of `statement`.
    pub(super) fn inside(
        &mut self,
        statement: Node<'a>,
        exit: BlockId,
        next: Option<BlockId>,
        body: impl IntoIterator<Item = Node<'a>>,
    ) {
        let label = statement
            .parent()
            .and_then(|parent| parent.cast::<LabeledStmt>()?.label().identifier());
        let is_loop = matches!(statement.kind(), NodeKind::ForStmt | NodeKind::RangeStmt);
        self.targets.push(Target { label, exit, next, is_loop });
        self.statements(body);
        self.targets.pop();
    }

    fn branch_statement(&mut self, branch: BranchStmt<'a>) {
        let label = branch.label().and_then(|label| label.identifier());
        let mut targets =
            self.targets.iter().rev().filter(|target| label.is_none() || target.label == label);
        let to = match branch.operator() {
            Some(TokenKind::Break) => targets.next().map(|target| target.exit),
            Some(TokenKind::Continue) => {
                targets.find(|target| target.is_loop).and_then(|target| target.next)
            }
            Some(TokenKind::Fallthrough) => targets.next().and_then(|target| target.next),
            _ => branch.label().map(|label| self.label(label)),
        };
        if let Some(to) = to {
            self.jump(to, *branch);
        }
    }
}
