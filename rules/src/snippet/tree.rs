//! The tree of a snippet. Unlike the parser's, it has holes wherever they were written.

use std::ops::Range;

use gosift_engine::ast::{NodeKind, Role, TreeNode};
use gosift_engine::syntax::{SyntaxNode, TokenKind};

use super::holes::{Holes, Repair};
use crate::error::{PatternError, Result, line_at};

/// Everything that walks a snippet recurses, so its depth is bounded here.
const MAX_DEPTH: usize = 100;

pub(crate) struct Tree {
    pub(crate) kind: NodeKind,
    pub(crate) role: Role,
    pub(crate) operator: Option<TokenKind>,
    /// Of an identifier, a hole or a literal; otherwise empty.
    pub(crate) text: String,
    pub(crate) span: Range<usize>,
    pub(crate) line: u32,
    pub(crate) children: Vec<Tree>,
    repair: Option<Repair>,
}

/// A hole as it is written. The name of `$$` is `$`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hole<'t> {
    One(&'t str),
    Many(&'t str),
    /// `${text}`
    Computed(&'t str),
}

impl<'t> Hole<'t> {
    pub(crate) fn of(text: &'t str) -> Option<Self> {
        let rest = text.strip_prefix('$')?;
        let computed = rest.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let many = rest.strip_prefix('*').map(Self::Many);
        Some(computed.map(Self::Computed).or(many).unwrap_or(Self::One(rest)))
    }
}

impl Tree {
    pub(crate) fn hole(&self) -> Option<Hole<'_>> {
        Hole::of(&self.text).filter(|_| self.kind == NodeKind::Ident)
    }

    pub(crate) fn is_list_hole(&self) -> bool {
        matches!(self.hole(), Some(Hole::Many(_)))
    }

    /// The text of an identifier that is not a hole.
    pub(crate) fn name(&self) -> Option<&str> {
        (self.kind == NodeKind::Ident && self.hole().is_none()).then_some(&*self.text)
    }

    pub(crate) fn child(&self, role: Role) -> Option<&Self> {
        self.playing(role).next()
    }

    /// A child that the grammar demands.
    pub(crate) fn part(&self, role: Role) -> Result<&Self> {
        self.child(role).ok_or_else(|| self.error("a part is missing here"))
    }

    pub(crate) fn playing(&self, role: Role) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.role == role)
    }

    pub(crate) fn unparen(&self) -> &Self {
        match &self.children[..] {
            [inner] if self.kind == NodeKind::ParenExpr => inner.unparen(),
            _ => self,
        }
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> PatternError {
        PatternError::new(self.line, message)
    }

    /// The names that it and the nodes below it declare.
    pub(crate) fn declared_names<'t>(&'t self, names: &mut Vec<&'t str>) {
        let defines = self.operator == Some(TokenKind::Define);
        for child in &self.children {
            let is_target = matches!(child.role, Role::Targets | Role::Key | Role::Value);
            if matches!(child.role, Role::Name | Role::Names) || (defines && is_target) {
                names.extend(child.name().filter(|name| *name != "_"));
            }
            child.declared_names(names);
        }
    }

    /// Appends what `node` stands for: one tree, or several where holes were lifted out of it.
    pub(super) fn push(
        out: &mut Vec<Self>,
        node: &SyntaxNode,
        holes: &Holes<'_>,
        depth: usize,
    ) -> Result<()> {
        let range = node.text_range();
        let span = holes.original(range.start().into())..holes.original(range.end().into());
        let line = line_at(holes.text.as_bytes(), span.start);
        if depth > MAX_DEPTH {
            let message = format!("the code nests deeper than the limit of {MAX_DEPTH}");
            return Err(PatternError::new(line, message));
        }
        let mut children = Vec::new();
        for child in node.children() {
            Self::push(&mut children, &child, holes, depth + 1)?;
        }
        let (kind, role) = (TreeNode::kind(node), node.role());
        let is_leaf = matches!(kind, NodeKind::Ident | NodeKind::BasicLit);
        let text = if is_leaf { holes.text.get(span.clone()).unwrap_or_default() } else { "" };
        // A name that a repair supplied has no text of its own.
        if kind == NodeKind::EmptyStmt || (is_leaf && text.is_empty()) {
            return Ok(());
        }
        let tree = Self {
            kind,
            role,
            operator: node.operator(),
            repair: holes.at(span.start).and_then(|site| site.repair).filter(|_| is_leaf),
            text: text.to_owned(),
            span,
            line,
            children,
        };
        tree.lift_holes(out);
        Ok(())
    }

    /// The parser wraps a name in a statement or a field, but a hole there stands for all of it.
    fn lift_holes(mut self, out: &mut Vec<Self>) {
        let role = self.role;
        let lift = |hole: Self| Self { role, ..hole };
        let has_repair = |repair| self.children.iter().any(|child| child.repair == Some(repair));
        let is_only_holes =
            !self.children.is_empty() && self.children.iter().all(|one| one.hole().is_some());
        let is_wrapper = match self.kind {
            NodeKind::ExprStmt => is_only_holes,
            NodeKind::Field => {
                is_only_holes && (self.children.len() == 1 || has_repair(Repair::Parameter))
            }
            NodeKind::BlockStmt => has_repair(Repair::Block),
            NodeKind::CallExpr => has_repair(Repair::Call),
            NodeKind::CaseClause | NodeKind::CommClause => has_repair(Repair::Clause),
            _ => false,
        };
        if is_wrapper {
            let parts = self.children.into_iter();
            let parts =
                parts.filter(|part| part.kind != NodeKind::ExprStmt || !part.children.is_empty());
            out.extend(parts.map(lift));
            return;
        }
        // In `($_, $*_, a int)`, the holes stand for parameters and not for names.
        if self.kind == NodeKind::Field {
            let earlier_names = self.playing(Role::Names).count().saturating_sub(1);
            let holes =
                self.children[..earlier_names].iter().take_while(|name| name.hole().is_some());
            if let Some((last, _)) =
                holes.enumerate().filter(|(_, hole)| hole.is_list_hole()).last()
            {
                out.extend(self.children.drain(..=last).map(lift));
            }
        }
        match (self.kind, &self.children[..]) {
            // In `case 1: $*_; $*_`, the second hole stands for further clauses.
            (NodeKind::CaseClause | NodeKind::CommClause, [.., first, second])
                if first.role == Role::Stmts && first.is_list_hole() && second.is_list_hole() =>
            {
                let rest = self.children.pop().map(lift);
                out.push(self);
                out.extend(rest);
            }
            _ => out.push(self),
        }
    }
}
