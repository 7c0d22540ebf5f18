//! The compiled form of a pattern's code.

use gosift_engine::prelude::*;
use gosift_engine::syntax::internal::{unquote_rune, unquote_string};

use crate::error::{PatternError, Result};
use crate::scope::{Holds, Qualifier, Scope, Slot, WHOLE};
use crate::snippet::{self, Hole, Tree};
use crate::stdlib;

/// One node, or two or more statements in a row.
pub(crate) struct Code(pub(crate) Vec<Item>);

pub(crate) struct Item {
    pub(crate) form: Form,
    /// It has a named hole, so the way in which it matches can matter later.
    pub(crate) has_holes: bool,
}

pub(crate) enum Form {
    /// `$x`, or without a slot `$_`.
    One(Option<Slot>),
    /// `$*x`, or without a slot `$*_`.
    Many(Option<Slot>),
    /// Any identifier that is spelled so.
    Spelled(String),
    Predeclared(String),
    /// `time.Now`
    Member(Qualifier, String),
    /// `time.$f`
    AnyMember(Qualifier, Option<Slot>),
    Literal(Literal),
    Node(Layout),
}

pub(crate) struct Literal {
    pub(crate) kind: TokenKind,
    pub(crate) text: String,
    pub(crate) value: Option<LiteralValue>,
}

pub(crate) enum LiteralValue {
    Int(i128),
    Float(f64),
    Bytes(Vec<u8>),
}

/// A node's kind, operator and children.
pub(crate) struct Layout {
    pub(crate) kind: NodeKind,
    /// `for $*_` is also a range loop, and `default:` also a clause of a select.
    pub(crate) other_kind: Option<NodeKind>,
    /// `None` allows any.
    pub(crate) operator: Option<Option<TokenKind>>,
    /// The children by role. The code may have no others, except in the `free` roles.
    pub(crate) parts: Vec<(Role, Vec<Item>)>,
    pub(crate) free: &'static [Role],
}

impl Code {
    /// The pattern of a rule, as opposed to one inside a condition. It binds `$$`.
    pub(crate) fn compile_outermost(text: &str, scope: &mut Scope) -> Result<Self> {
        scope.holes = vec![("$".to_owned(), Holds::Node)];
        scope.bound = 0;
        let code = Self::compile(text, scope)?;
        scope.holes[WHOLE].1 = if code.0.len() > 1 { Holds::List } else { Holds::Node };
        scope.bound |= 1 << WHOLE;
        Ok(code)
    }

    pub(crate) fn compile(text: &str, scope: &mut Scope) -> Result<Self> {
        let trees = snippet::parse(text)?;
        scope.declare_names_of(&trees);
        let items = match &trees[..] {
            [] => return Err(PatternError::new(1, "the pattern is empty")),
            [first, ..] if first.is_list_hole() => {
                return Err(first.error(
                    "a pattern cannot start with a list; statements match anywhere in a block",
                ));
            }
            // A spec also matches at package level and inside a group.
            [only] if only.kind == NodeKind::GenDecl && only.children.len() == 1 => &only.children,
            [first, second, ..] if first.role != Role::Stmts => {
                return Err(second.error("a pattern has one function or one clause"));
            }
            trees => trees,
        };
        Ok(Self(items.iter().map(|tree| Item::compile(tree, scope)).collect::<Result<_>>()?))
    }

    /// Words that stand in the text of any code that matches.
    pub(crate) fn required_words(&self) -> Vec<String> {
        let (mut words, mut pending) = (Vec::new(), Vec::from_iter(&self.0));
        while let Some(item) = pending.pop() {
            match &item.form {
                Form::Spelled(name) | Form::Predeclared(name) | Form::Member(_, name) => {
                    words.push(name.clone());
                }
                Form::Node(layout) => {
                    words.extend(layout.keyword().map(str::to_owned));
                    let written = layout.parts.iter().filter(|(role, _)| !layout.may_elide(*role));
                    pending.extend(written.flat_map(|(_, items)| items));
                }
                _ => {}
            }
        }
        words
    }
}

impl Item {
    fn compile(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        let (role, tree) = (tree.role, tree.unparen());
        let form = if tree.hole().is_some() {
            let slot = bind(tree, scope)?;
            if tree.is_list_hole() { Form::Many(slot) } else { Form::One(slot) }
        } else if let Some(name) = tree.name() {
            let is_own_name =
                matches!(role, Role::Selector | Role::Key | Role::Label | Role::Name | Role::Names)
                    || scope.declared.iter().any(|own| own == name);
            match stdlib::predeclared_in(name) {
                Some(_) if !is_own_name => Form::Predeclared(name.to_owned()),
                _ => Form::Spelled(name.to_owned()),
            }
        } else if let Some(qualifier) = scope.qualifier(tree)? {
            let member = tree.part(Role::Selector)?;
            match member.name() {
                Some(name) => Form::Member(qualifier, name.to_owned()),
                None if member.is_list_hole() => return Err(member.error(NO_LIST_HERE)),
                None => Form::AnyMember(qualifier, bind(member, scope)?),
            }
        } else if let (NodeKind::BasicLit, Some(kind)) = (tree.kind, tree.operator) {
            let value = LiteralValue::of(kind, &tree.text);
            Form::Literal(Literal { kind, text: tree.text.clone(), value })
        } else {
            Form::Node(Layout::compile(tree, scope)?)
        };
        let has_holes = match &form {
            Form::One(slot) | Form::Many(slot) | Form::AnyMember(_, slot) => slot.is_some(),
            Form::Node(layout) => {
                layout.parts.iter().flat_map(|(_, items)| items).any(|item| item.has_holes)
            }
            _ => false,
        };
        Ok(Self { form, has_holes })
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.form, Form::Many(_))
    }
}

const NO_LIST_HERE: &str = "only one name can stand here, so write $name";

fn bind(tree: &Tree, scope: &mut Scope) -> Result<Option<Slot>> {
    match tree.hole() {
        Some(Hole::One("_") | Hole::Many("_")) => Ok(None),
        Some(Hole::One("$")) if scope.bound_hole("$").is_none() => {
            Err(tree.error("$$ is the whole match, so it cannot be a part of it"))
        }
        Some(Hole::One(name)) => scope.bind(name, Holds::Node, tree).map(Some),
        Some(Hole::Many(name)) => scope.bind(name, Holds::List, tree).map(Some),
        _ => Err(tree.error("${...} can be used only in a message or a fix")),
    }
}

impl Layout {
    fn compile(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        let is_anything = |role| tree.child(role).and_then(Tree::hole) == Some(Hole::Many("_"));
        let lacks = |role| tree.child(role).is_none();
        let is_any_loop = tree.kind == NodeKind::ForStmt
            && is_anything(Role::Condition)
            && tree.children.len() == 2;
        let free: &[Role] = match tree.kind {
            _ if is_any_loop => {
                &[Role::Init, Role::Condition, Role::Post, Role::Key, Role::Value, Role::Operand]
            }
            NodeKind::IfStmt if is_anything(Role::Condition) && lacks(Role::Init) => {
                &[Role::Init, Role::Condition]
            }
            NodeKind::SwitchStmt if is_anything(Role::Tag) && lacks(Role::Init) => {
                &[Role::Init, Role::Tag]
            }
            NodeKind::RangeStmt if is_anything(Role::Key) && lacks(Role::Value) => {
                &[Role::Key, Role::Value]
            }
            NodeKind::FuncDecl => &[Role::TypeParams, Role::Body],
            NodeKind::TypeSpec => &[Role::TypeParams],
            NodeKind::Field => &[Role::Tag],
            _ => &[],
        };
        let ends_with_list = tree.children.last().is_some_and(Tree::is_list_hole);
        let has_any_operator = match tree.kind {
            NodeKind::CallExpr => ends_with_list && tree.operator.is_none(),
            NodeKind::ForStmt | NodeKind::RangeStmt => !free.is_empty(),
            _ => false,
        };
        let mut parts = Vec::<(Role, Vec<Item>)>::new();
        for child in &tree.children {
            let item = Item::compile(child, scope)?;
            match parts.last_mut() {
                _ if free.contains(&child.role) && item.is_list() => {}
                Some((role, items)) if *role == child.role => items.push(item),
                _ => parts.push((child.role, vec![item])),
            }
        }
        let operator = (!has_any_operator).then_some(tree.operator);
        let other_kind = match (tree.kind, tree.operator) {
            _ if is_any_loop => Some(NodeKind::RangeStmt),
            (NodeKind::CaseClause, Some(TokenKind::Default)) => Some(NodeKind::CommClause),
            _ => None,
        };
        Ok(Self { kind: tree.kind, other_kind, operator, parts, free })
    }

    /// Whether the code may leave this part out, as `[]T{{1}}` does the type of its element.
    pub(crate) fn may_elide(&self, role: Role) -> bool {
        self.kind == NodeKind::CompositeLit && role == Role::Ty
    }

    fn keyword(&self) -> Option<&'static str> {
        Some(match self.kind {
            NodeKind::DeferStmt => "defer",
            NodeKind::GoStmt => "go",
            NodeKind::RangeStmt => "range",
            NodeKind::ForStmt => "for",
            NodeKind::SelectStmt => "select",
            NodeKind::SwitchStmt | NodeKind::TypeSwitchStmt => "switch",
            NodeKind::MapType => "map",
            NodeKind::StructType => "struct",
            NodeKind::InterfaceType => "interface",
            NodeKind::BinaryExpr
            | NodeKind::AssignStmt
            | NodeKind::BranchStmt
            | NodeKind::IncDecStmt => self.operator??.text(),
            _ => return None,
        })
    }
}

impl LiteralValue {
    /// `None` for an imaginary number, and one that is too large.
    pub(crate) fn of(kind: TokenKind, text: &str) -> Option<Self> {
        let digits = text.replace('_', "").to_ascii_lowercase();
        match kind {
            TokenKind::String => unquote_string(text.as_bytes()).map(Self::Bytes),
            TokenKind::Rune => unquote_rune(text.as_bytes()).ok().map(|c| Self::Int(c as i128)),
            TokenKind::Float => digits.parse().ok().map(Self::Float),
            TokenKind::Int => {
                let (radix, digits) = match digits.split_at_checked(2) {
                    Some(("0x", rest)) => (16, rest),
                    Some(("0o", rest)) => (8, rest),
                    Some(("0b", rest)) => (2, rest),
                    _ if digits.starts_with('0') => (8, &*digits),
                    _ => (10, &*digits),
                };
                i128::from_str_radix(digits, radix).ok().map(Self::Int)
            }
            _ => None,
        }
    }
}

impl Literal {
    /// A literal matches another of its kind that has its value: `0x10` matches `16`.
    pub(crate) fn matches(&self, node: Node<'_>) -> bool {
        let Some(text) = node.literal().filter(|_| node.operator() == Some(self.kind)) else {
            return false;
        };
        text == self.text.as_bytes()
            || match (&self.value, node.constant()) {
                (Some(LiteralValue::Int(own)), Some(value)) => value.as_int() == Some(*own),
                (Some(LiteralValue::Float(own)), Some(value)) => value.as_float() == Some(*own),
                (Some(LiteralValue::Bytes(own)), Some(value)) => value.as_bytes() == Some(own),
                _ => false,
            }
    }
}
