//! Where in the engine's one walk a pattern is tried.
//!
//! Trying a pattern at every node of its kind would make each rule cost something at each call.
//! So it waits for its rarest part, usually a name, and climbs from there to where it would start.
//! That part has a fixed place in the pattern, so each match is reached exactly once.

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use super::matcher::nth_of_list;
use super::shape::{Code, Form, Item, Layout};

#[derive(Clone)]
pub(crate) enum Trigger {
    Identifier(String),
    Operator(NodeKind, TokenKind),
    Kinds(Vec<NodeKind>),
}

/// From a child up to its parent.
#[derive(Clone, Copy)]
struct Step {
    parent: NodeKind,
    role: Role,
    index: usize,
}

#[derive(Clone)]
pub(crate) struct Anchor {
    pub(crate) trigger: Trigger,
    /// The trigger is the last name of `package.Name`, or all of it after a dot import.
    is_member: bool,
    /// From the top of the pattern downwards.
    path: SmallVec<[Step; 2]>,
    /// How many of the pattern's statements come before the one that has it.
    statements_before: usize,
    /// About how many nodes in ten thousand set it off.
    frequency: u32,
}

macro_rules! all_kinds {
    ($($kind:ident $_method:ident,)*) => {
        pub(crate) const ALL_KINDS: &[NodeKind] = &[$(NodeKind::$kind,)*];
    };
}

gosift_engine::syntax::for_each_node!(all_kinds);

impl Anchor {
    pub(crate) fn of(code: &Code) -> Self {
        // A pattern that has nothing but holes is tried everywhere.
        let is_sequence = code.0.len() > 1;
        let is_start = |kind: &NodeKind| if is_sequence { kind.is_stmt() } else { kind.is_expr() };
        let mut best = Self {
            trigger: Trigger::Kinds(ALL_KINDS.iter().copied().filter(is_start).collect()),
            is_member: false,
            path: SmallVec::new(),
            statements_before: 0,
            frequency: u32::MAX,
        };
        for (index, item) in code.0.iter().take_while(|item| !item.is_list()).enumerate() {
            best.consider(item, &mut Vec::new(), index);
        }
        best
    }

    fn consider(&mut self, item: &Item, path: &mut Vec<Step>, statements_before: usize) {
        if let Some((frequency, trigger)) = trigger_of(&item.form)
            && frequency < self.frequency
        {
            let is_member = matches!(item.form, Form::Member(..));
            *self =
                Self { trigger, is_member, path: path[..].into(), statements_before, frequency };
        }
        let Form::Node(layout @ Layout { other_kind: None, .. }) = &item.form else { return };
        for (role, items) in layout.parts.iter().filter(|(role, _)| !layout.may_elide(*role)) {
            for (index, item) in items.iter().take_while(|item| !item.is_list()).enumerate() {
                path.push(Step { parent: layout.kind, role: *role, index });
                self.consider(item, path, statements_before);
                path.pop();
            }
        }
    }

    /// Where the pattern would start, if `node` were its anchor.
    #[inline]
    pub(crate) fn start<'a>(&self, node: Node<'a>) -> Option<Node<'a>> {
        let is_at_top = !self.is_member && self.path.is_empty() && self.statements_before == 0;
        if is_at_top { Some(node) } else { self.climb(node) }
    }

    fn climb<'a>(&self, mut node: Node<'a>) -> Option<Node<'a>> {
        if self.is_member && node.role() == Role::Selector {
            node = node.parent()?;
        }
        for step in self.path.iter().rev() {
            let mut parent = node.parent()?;
            while parent.kind() == NodeKind::ParenExpr
                || step.role == Role::Fun
                    && node.role() == Role::Operand
                    && is_instantiation(parent)
            {
                (node, parent) = (parent, parent.parent()?);
            }
            if parent.kind() != step.parent || node.role() != step.role {
                return None;
            }
            if nth_of_list(parent.child(step.role)?, step.index)? != node {
                return None;
            }
            node = parent;
        }
        (0..self.statements_before).try_fold(node, |node, _| node.previous_sibling())
    }
}

/// Whether this is a generic function with its type arguments.
pub(crate) fn is_instantiation(node: Node<'_>) -> bool {
    node.cast::<IndexExpr>()
        .is_some_and(|index| !node.is_type() && index.indices().all(Node::is_type))
}

/// With its frequency. The numbers need only put the triggers in a sensible order.
fn trigger_of(form: &Form) -> Option<(u32, Trigger)> {
    let name = |frequency, name: &String| Some((frequency, Trigger::Identifier(name.clone())));
    match form {
        Form::Member(_, member) => name(1, member),
        Form::Spelled(text) | Form::Predeclared(text) => match &**text {
            "err" | "nil" | "string" | "_" => name(150, text),
            "len" | "int" | "error" | "true" | "false" | "byte" | "bool" | "append" => {
                name(30, text)
            }
            _ => name(3, text),
        },
        Form::AnyMember(..) => {
            Some((6000, Trigger::Kinds(vec![NodeKind::SelectorExpr, NodeKind::Ident])))
        }
        Form::Literal(literal) => Some((450, Trigger::Operator(NodeKind::BasicLit, literal.kind))),
        Form::Node(Layout { kind, other_kind: Some(other), .. }) => {
            Some((35, Trigger::Kinds(vec![*kind, *other])))
        }
        // The code may lack a list that the pattern has.
        Form::Node(Layout { kind: NodeKind::FieldList, .. }) => None,
        Form::Node(Layout { kind, operator: Some(Some(operator)), .. }) => {
            let frequency = match operator {
                TokenKind::Assign | TokenKind::Define => 200,
                TokenKind::Eq | TokenKind::NotEq | TokenKind::And | TokenKind::Case => 80,
                TokenKind::Add | TokenKind::Not | TokenKind::LogicalAnd => 25,
                _ => 10,
            };
            Some((frequency, Trigger::Operator(*kind, *operator)))
        }
        Form::Node(Layout { kind, .. }) => {
            let frequency = match kind {
                NodeKind::SelectorExpr => 900,
                NodeKind::CallExpr => 600,
                NodeKind::BlockStmt | NodeKind::Field | NodeKind::KeyValueExpr => 300,
                NodeKind::ExprStmt | NodeKind::IfStmt | NodeKind::ReturnStmt => 160,
                NodeKind::CompositeLit | NodeKind::StarExpr | NodeKind::FuncType => 120,
                NodeKind::FuncDecl | NodeKind::IndexExpr | NodeKind::SliceType => 60,
                NodeKind::RangeStmt | NodeKind::FuncLit | NodeKind::VarSpec => 25,
                _ => 10,
            };
            Some((frequency, Trigger::Kinds(vec![*kind])))
        }
        Form::One(_) | Form::Many(_) => None,
    }
}
