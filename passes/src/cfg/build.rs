//! Turning a body into blocks.
//!
//! A compound statement makes the blocks that its parts start in and lead to, and queues the parts.
//! Nothing recurses, however deep the statements nest.

use std::collections::VecDeque;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use super::{Block, BlockId, Exit, call_of, is_panic};

pub(super) fn blocks(body: Option<BlockStmt<'_>>) -> Vec<Block<'_>> {
    let mut builder = Builder::default();
    let start = builder.new_block();
    let first = body.and_then(|body| body.first_child());
    builder.pending.push_back(List { first, start, exit: Exit::End, targets: Targets::default() });
    while let Some(list) = builder.pending.pop_front() {
        let mut open = Some(list.start);
        for statement in std::iter::successors(list.first, TreeNode::next_sibling) {
            open = builder.statement(open, statement, list.targets);
        }
        if let Some(last) = open {
            builder.close(last, list.exit);
        }
    }
    builder.blocks
}

/// A statement and its later siblings, waiting to be added to the block `start`.
struct List<'a> {
    first: Option<Node<'a>>,
    start: BlockId,
    exit: Exit<'a>,
    targets: Targets,
}

/// Where branch statements lead.
#[derive(Clone, Copy, Default)]
struct Targets {
    on_break: Option<BlockId>,
    on_continue: Option<BlockId>,
    on_fallthrough: Option<BlockId>,
}

#[derive(Default)]
struct Builder<'a> {
    blocks: Vec<Block<'a>>,
    pending: VecDeque<List<'a>>,
    label_starts: FxHashMap<&'a str, BlockId>,
    label_targets: FxHashMap<&'a str, Targets>,
}

impl<'a> Builder<'a> {
    fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block { nodes: Vec::new(), exit: Exit::Stop });
        BlockId(self.blocks.len() - 1)
    }

    fn add(&mut self, at: BlockId, nodes: impl IntoIterator<Item = Node<'a>>) {
        self.blocks[at.0].nodes.extend(nodes);
    }

    fn close(&mut self, at: BlockId, exit: Exit<'a>) {
        self.blocks[at.0].exit = exit;
    }

    fn queue(&mut self, first: Option<Node<'a>>, start: BlockId, next: BlockId, targets: Targets) {
        self.pending.push_back(List { first, start, exit: Exit::Jump(next), targets });
    }

    /// Ends `at` with a choice between `then` and a new block, which it returns.
    fn branch(&mut self, at: BlockId, then: BlockId) -> BlockId {
        let otherwise = self.new_block();
        self.close(at, Exit::Branch(then, otherwise));
        otherwise
    }

    fn label_start(&mut self, label: Ident<'a>) -> BlockId {
        let name = label.identifier().unwrap_or_default();
        self.label_starts.get(name).copied().unwrap_or_else(|| {
            let start = self.new_block();
            self.label_starts.insert(name, start);
            start
        })
    }

    /// Lets branch statements that name the label of `statement` find its targets.
    fn name_targets(&mut self, statement: Node<'a>, targets: Targets) {
        let labeled = statement.parent().and_then(|parent| parent.cast::<LabeledStmt>());
        self.label_targets.extend(labeled.and_then(|it| Some((it.label().identifier()?, targets))));
    }

    /// Adds a statement to the open block, if there is one, and returns the one that is open after.
    fn statement(
        &mut self,
        mut open: Option<BlockId>,
        mut statement: Node<'a>,
        targets: Targets,
    ) -> Option<BlockId> {
        while let Some(labeled) = statement.cast::<LabeledStmt>() {
            let start = self.label_start(labeled.label());
            if let Some(at) = open {
                self.close(at, Exit::Jump(start));
            }
            (open, statement) = (Some(start), labeled.stmt());
        }
        let at = open.unwrap_or_else(|| self.new_block());
        match Shape::of(statement) {
            Shape::EmptyStmt(_) | Shape::BadStmt(_) => {}
            Shape::GenDecl(group) => {
                self.add(at, group.specs().filter(|spec| spec.kind() == NodeKind::VarSpec));
            }
            Shape::ReturnStmt(leave) => {
                self.add(at, [statement]);
                self.close(at, Exit::Return(leave));
                return None;
            }
            Shape::BranchStmt(jump) => {
                let exit = self.target(jump, targets).map_or(Exit::Stop, Exit::Jump);
                self.close(at, exit);
                return None;
            }
            Shape::BlockStmt(block) => {
                let after = self.new_block();
                self.queue(block.first_child(), at, after, targets);
                return Some(after);
            }
            Shape::IfStmt(choice) => return Some(self.if_chain(at, choice, targets)),
            Shape::ForStmt(_) | Shape::RangeStmt(_) => return Some(self.repeat(at, statement)),
            Shape::SwitchStmt(_) | Shape::TypeSwitchStmt(_) | Shape::SelectStmt(_) => {
                return Some(self.cases(at, statement, targets));
            }
            _ => {
                self.add(at, [statement]);
                if call_of(statement).is_some_and(is_panic) {
                    return None;
                }
            }
        }
        Some(at)
    }

    fn target(&mut self, jump: BranchStmt<'a>, mut targets: Targets) -> Option<BlockId> {
        if jump.operator() == Some(TokenKind::Goto) {
            return Some(self.label_start(jump.label()?));
        }
        if let Some(label) = jump.label() {
            targets = *self.label_targets.get(label.identifier()?)?;
        }
        match jump.operator()? {
            TokenKind::Break => targets.on_break,
            TokenKind::Continue => targets.on_continue,
            _ => targets.on_fallthrough,
        }
    }

    fn if_chain(&mut self, mut at: BlockId, mut choice: IfStmt<'a>, targets: Targets) -> BlockId {
        let after = self.new_block();
        loop {
            self.add(at, choice.init().into_iter().chain([choice.condition()]));
            let then = self.new_block();
            self.queue(choice.body().first_child(), then, after, targets);
            let Some(otherwise) = choice.otherwise() else {
                self.close(at, Exit::Branch(then, after));
                return after;
            };
            at = self.branch(at, then);
            let Some(next) = otherwise.cast() else {
                self.queue(otherwise.first_child(), at, after, targets);
                return after;
            };
            choice = next;
        }
    }

    fn repeat(&mut self, at: BlockId, statement: Node<'a>) -> BlockId {
        let part = |role| statement.child(role);
        let (head, body, after) = (self.new_block(), self.new_block(), self.new_block());
        let before = [Role::Init, Role::Operand, Role::Key, Role::Value];
        self.add(at, before.into_iter().filter_map(part));
        self.close(at, Exit::Jump(head));
        self.add(head, part(Role::Condition));
        let can_end = statement.kind() == NodeKind::RangeStmt || part(Role::Condition).is_some();
        self.close(head, if can_end { Exit::Branch(body, after) } else { Exit::Jump(body) });
        let again = part(Role::Post).map_or(head, |post| {
            let again = self.new_block();
            self.add(again, [post]);
            self.close(again, Exit::Jump(head));
            again
        });
        let targets =
            Targets { on_break: Some(after), on_continue: Some(again), on_fallthrough: None };
        self.name_targets(statement, targets);
        self.queue(part(Role::Body).and_then(|body| body.first_child()), body, again, targets);
        after
    }

    /// Tries the cases of a `switch` or `select` in order, and then the default.
    fn cases(&mut self, mut at: BlockId, statement: Node<'a>, outer: Targets) -> BlockId {
        let clauses = statement.child_nodes().filter(|child| child.role() == Role::Clauses);
        let header = [Role::Init, Role::Tag, Role::Guard];
        self.add(at, header.into_iter().filter_map(|role| statement.child(role)));
        // A `select` evaluates the operands of all its cases before it chooses one.
        self.add(at, clauses.clone().filter_map(|clause| clause.child(Role::Comm)));
        let after = self.new_block();
        let targets = Targets { on_break: Some(after), ..outer };
        self.name_targets(statement, targets);

        let bodies: Vec<_> = clauses.map(|clause| (clause, self.new_block())).collect();
        let mut unmatched = (statement.kind() != NodeKind::SelectStmt).then_some(after);
        for (index, &(clause, body)) in bodies.iter().enumerate() {
            let on_fallthrough = bodies.get(index + 1).map(|&(_, next)| next);
            self.queue(
                clause.child(Role::Stmts),
                body,
                after,
                Targets { on_fallthrough, ..targets },
            );
            match clause.cast::<CaseClause>() {
                _ if clause.operator() == Some(TokenKind::Default) => unmatched = Some(body),
                Some(case) if statement.kind() == NodeKind::SwitchStmt => {
                    for value in case.values() {
                        self.add(at, [value]);
                        at = self.branch(at, body);
                    }
                }
                _ => at = self.branch(at, body),
            }
        }
        self.close(at, unmatched.map_or(Exit::Stop, Exit::Jump));
        after
    }
}
