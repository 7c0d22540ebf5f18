//! Labels, and the statements that name them.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{BranchStmt, LabeledStmt, NodeKind, Role, Shape, TreeNode};
use gosift_syntax::internal::{Name, NodeId};
use rustc_hash::FxHashMap;

use super::statements::{is_loop, with_labels};
use super::{Checker, Code, Node};
use crate::error::TypeError;
use crate::ty::Ty;
use crate::unit::{Local, LocalId, LocalKind, Obj};

#[derive(Clone, Copy)]
struct Label<'a> {
    statement: LabeledStmt<Node<'a>>,
    local: LocalId,
    /// The last variable declaration before it in its block.
    follows: Option<Node<'a>>,
}

impl<'a> Checker<'a> {
    pub(super) fn check_labels(&mut self, body: Node<'a>) {
        let mut labels: FxHashMap<Name, Label<'a>> = FxHashMap::default();
        let mut last_declaration: FxHashMap<NodeId, Node<'a>> = FxHashMap::default();
        let (mut branches, mut in_order) = (Vec::new(), Vec::new());
        let mut next = body.id();
        while next < body.end() {
            let node = self.tree.node(next);
            // Expressions hold no statements but those of function literals, which have their own.
            next = if node.kind().is_expr() { node.end() } else { NodeId(next.0 + 1) };
            let block = || {
                with_labels(node)
                    .parent()
                    .filter(|_| with_labels(node).role() == Role::Stmts)
                    .map(|block| block.id())
            };
            match (Shape::of(node), node.operator()) {
                (Shape::AssignStmt(_), Some(TokenKind::Define))
                | (Shape::GenDecl(_), Some(TokenKind::Var)) => {
                    last_declaration.extend(block().map(|block| (block, node)));
                }
                (Shape::BranchStmt(branch), _) => branches.push(branch),
                (Shape::LabeledStmt(statement), _)
                    if !statement.label().ident_name().is_blank() =>
                {
                    let (ident, follows) = (
                        statement.label().node(),
                        block().and_then(|block| last_declaration.get(&block).copied()),
                    );
                    let name = ident.ident_name();
                    let (kind, scope) = (LocalKind::Label, body.id());
                    let local = self.locals.alloc(Local {
                        name,
                        kind,
                        ty: Ty::INVALID,
                        value: None,
                        node: ident.id(),
                        scope,
                        visible_from: scope,
                        used: false,
                    });
                    self.record_definition(ident, Obj::Local(local));
                    let first = *labels.entry(name).or_insert(Label { statement, local, follows });
                    if first.local == local {
                        in_order.push((ident, local));
                    } else {
                        self.error_with_first(
                            ident,
                            self.place(*first.statement.label()),
                            Code::Redeclared,
                            format!("label {} is declared twice", self.text(ident)),
                        );
                    }
                }
                _ => {}
            }
        }
        for branch in branches {
            let Some(ident) = branch.label().map(|label| *label) else { continue };
            match labels.get(&ident.ident_name()) {
                Some(&label) => self.check_branch(branch, ident, label),
                None => self.error(
                    ident,
                    Code::Undefined,
                    format!("label {} is not declared in this function", self.text(ident)),
                ),
            }
        }
        for (ident, local) in in_order {
            if !self.locals[local].used {
                self.error(
                    ident,
                    Code::UnusedLabel,
                    format!("label {} declared and not used", self.text(ident)),
                );
            }
        }
    }

    fn check_branch(&mut self, branch: BranchStmt<Node<'a>>, ident: Node<'a>, label: Label<'a>) {
        let was_used = std::mem::replace(&mut self.locals[label.local].used, true);
        self.record_use(ident, Obj::Local(label.local));
        let (target, name) = (label.statement.stmt(), self.text(ident));
        let is_breakable = is_loop(target)
            || matches!(
                target.kind(),
                NodeKind::SwitchStmt | NodeKind::TypeSwitchStmt | NodeKind::SelectStmt
            );
        let fits = if branch.operator() == Some(TokenKind::Break) {
            is_breakable
        } else {
            is_loop(target)
        };
        if !fits
            && !was_used
            && target.contains(branch.id())
            && branch.operator() != Some(TokenKind::Goto)
        {
            // The label serves only this branch, and stands on the wrong statement for it.
            let keyword = branch.operator().map_or("", TokenKind::text);
            let mut error = TypeError::new(
                Code::InvalidBranch,
                self.place(*label.statement.label()),
                format!("label {name} is on a statement that {keyword} cannot refer to"),
            );
            error.related.push((self.place(*branch), format!("the {keyword} is here")));
            return self.report(error);
        }
        let problem = match branch.operator() {
            Some(TokenKind::Break) if !is_breakable || !target.contains(branch.id()) => {
                format!("{name} does not label an enclosing loop, switch or select")
            }
            Some(TokenKind::Continue) if !is_loop(target) || !target.contains(branch.id()) => {
                format!("{name} does not label an enclosing loop")
            }
            Some(TokenKind::Goto)
                if with_labels(*label.statement)
                    .parent()
                    .is_some_and(|block| !block.contains(branch.id())) =>
            {
                format!("goto {name} jumps into a block")
            }
            Some(TokenKind::Goto)
                if let Some(skipped) =
                    label.follows.filter(|declaration| branch.id() < declaration.id()) =>
            {
                return self.error_with_first(
                    ident,
                    self.place(skipped),
                    Code::InvalidBranch,
                    format!("goto {name} jumps over a variable declaration"),
                );
            }
            _ => return,
        };
        self.error(ident, Code::InvalidBranch, problem);
    }
}
