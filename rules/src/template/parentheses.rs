//! When code that is put into other code needs parentheses.

use gosift_engine::prelude::*;
use gosift_engine::syntax;

use crate::snippet::Frame;

/// Above those of the binary operators.
const UNARY: u8 = 6;
const PRIMARY: u8 = 7;

/// What a place demands of the expression that stands in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    least_precedence: u8,
    /// Between the keyword and the brace of an `if`, `for` or `switch`, and in no bracket.
    is_in_header: bool,
}

impl Position {
    pub(super) const OPERAND_OF_UNARY: Self = Self { least_precedence: UNARY, is_in_header: false };

    pub(super) fn of(node: Node<'_>) -> Self {
        let mut way_up = [node].into_iter().chain(node.ancestors()).zip(node.ancestors());
        let header = way_up.find_map(|(child, parent)| opens_header(parent.kind(), child.role()));
        let demanded =
            |parent: Node<'_>| least_precedence(parent.kind(), parent.operator(), node.role());
        Self {
            least_precedence: node.parent().map_or(0, demanded),
            is_in_header: header == Some(true),
        }
    }

    /// That of a child of the node which has this position.
    pub(super) fn of_child(self, kind: NodeKind, operator: Option<TokenKind>, role: Role) -> Self {
        Self {
            least_precedence: least_precedence(kind, operator, role),
            is_in_header: opens_header(kind, role).unwrap_or(self.is_in_header),
        }
    }

    /// The text of an expression, made to stand here, right after the byte `before`.
    pub(super) fn fit(self, text: String, precedence: u8, before: Option<u8>) -> String {
        let pair = [before.unwrap_or(b' '), text.bytes().next().unwrap_or(b' ')];
        let makes_other_token =
            matches!(&pair, b"--" | b"++" | b"&&" | b"&^" | b"<-" | b"<<" | b"/*");
        // There, the brace of `T{}` would be taken for that of the block.
        let breaks_header =
            || text.contains('{') && Parsed::of(&format!("switch {text} {{}}")).is_none();
        if precedence < self.least_precedence
            || makes_other_token
            || self.is_in_header && breaks_header()
        {
            format!("({text})")
        } else if pair.iter().all(|byte| byte.is_ascii_alphanumeric()) {
            format!(" {text}")
        } else {
            text
        }
    }
}

pub(super) fn precedence(node: &impl TreeNode) -> u8 {
    match node.kind() {
        NodeKind::BinaryExpr => node.operator().map_or(0, TokenKind::precedence),
        NodeKind::UnaryExpr
        | NodeKind::StarExpr
        | NodeKind::FuncType
        | NodeKind::ChanType
        | NodeKind::SendChanType
        | NodeKind::RecvChanType => UNARY,
        _ => PRIMARY,
    }
}

fn least_precedence(parent: NodeKind, operator: Option<TokenKind>, role: Role) -> u8 {
    match (parent, operator, role) {
        // These two are associative, whatever their operands are.
        (NodeKind::BinaryExpr, Some(op @ (TokenKind::LogicalAnd | TokenKind::LogicalOr)), _)
        | (NodeKind::BinaryExpr, Some(op), Role::Left) => op.precedence(),
        (NodeKind::BinaryExpr, Some(op), _) => op.precedence() + 1,
        (NodeKind::UnaryExpr | NodeKind::StarExpr, ..) => UNARY,
        (NodeKind::ParenExpr | NodeKind::RangeStmt | NodeKind::IncDecStmt, ..) => 0,
        (_, _, Role::Operand | Role::Fun) => PRIMARY,
        _ => 0,
    }
}

/// Whether a child in this role is in a header; `None` if it is wherever its parent is.
fn opens_header(parent: NodeKind, role: Role) -> Option<bool> {
    use NodeKind::{ForStmt, IfStmt, ParenExpr, RangeStmt, SwitchStmt, TypeSwitchStmt};
    match (parent, role) {
        (ParenExpr, _) | (_, Role::Body | Role::Otherwise | Role::Clauses | Role::Stmts) => {
            Some(false)
        }
        (_, Role::Args | Role::Indices | Role::Elements) => Some(false),
        (IfStmt | ForStmt | RangeStmt | SwitchStmt | TypeSwitchStmt, _) => Some(true),
        _ => None,
    }
}

/// What a text without holes turns out to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parsed {
    /// With its precedence.
    Expression(u8),
    One(NodeKind),
    /// No statement, or several.
    Statements,
}

impl Parsed {
    /// `None` if it is not Go.
    pub(super) fn of(text: &str) -> Option<Self> {
        Frame::candidates(text).iter().find_map(|frame| {
            let file = syntax::parse([frame.before, text, frame.after].concat().as_bytes());
            let nodes = frame.contents(&file).filter(|_| file.errors().is_empty())?;
            let [only] = &nodes[..] else { return Some(Self::Statements) };
            Some(match TreeNode::kind(only) {
                NodeKind::ExprStmt => Self::Expression(precedence(&only.first_child()?)),
                kind => Self::One(kind),
            })
        })
    }
}
