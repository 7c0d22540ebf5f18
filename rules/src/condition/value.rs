//! Numbers and texts that conditions compare, and that messages and fixes show.

use std::cmp::Ordering;
use std::fmt;

use gosift_engine::prelude::*;

use super::compile::find;
use super::types::TypePattern;
use crate::error::{Result, suggestion};
use crate::pattern::{LiteralValue, Matcher};
use crate::scope::{FlagKind, Scope, Slot};
use crate::snippet::{Tree, string_value};

/// What kind of datum a value gives, as far as that is known beforehand.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    Bool,
    Number,
    Text,
    /// The value of a constant.
    Any,
}

impl Sort {
    pub(super) fn unite(self, other: Self, at: &Tree) -> Result<Self> {
        let describe = |sort| match sort {
            Self::Bool => "a boolean",
            Self::Number => "a number",
            _ => "a text",
        };
        match (self, other) {
            (Self::Any, known) | (known, Self::Any) => Ok(known),
            _ if self == other => Ok(self),
            _ => Err(at.error(format!("{} does not go with {}", describe(self), describe(other)))),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Datum {
    Bool(bool),
    Int(i128),
    Float(f64),
    Text(String),
}

type OfNode = for<'a> fn(Node<'a>) -> Option<String>;
type OfTexts = fn(&str, &str) -> String;

pub(crate) struct Value {
    form: Form,
    sort: Sort,
}

enum Form {
    Literal(Datum),
    Text(Slot),
    Constant(Slot),
    Count(Slot),
    Lines(Slot),
    Uses(Slot, Option<Slot>),
    OfNode(Slot, OfNode),
    OfPlace(OfNode),
    Size(TypePattern),
    TypeName(TypePattern),
    Length(Box<Value>),
    OfTexts(OfTexts, Vec<Value>),
    Arithmetic(Box<Value>, TokenKind, Box<Value>),
    BoolFlag(Flag<bool>),
    IntFlag(Flag<i64>),
    TextFlag(Flag<String>),
}

const OF_NODE: &[(&str, OfNode)] = &[
    ("name", |node| Some(node.child(Role::Selector).unwrap_or(node).identifier()?.to_owned())),
    ("fullName", |node| Some(node.object()?.full_name())),
    ("packageOf", |node| Some(node.object()?.package()?.path().to_owned())),
];

const OF_PLACE: &[(&str, OfNode)] = &[
    ("fileName", |node| Some(file_name(node))),
    ("filePath", |node| Some(file_path(node))),
    ("function", |node| {
        let function = node.declaration().node().cast::<FuncDecl>();
        Some(function.and_then(|it| it.name().identifier()).unwrap_or_default().to_owned())
    }),
    ("packageName", |node| Some(node.declaration().file().package().name().to_owned())),
    ("packagePath", |node| Some(node.declaration().file().package().path().to_owned())),
];

/// With the number of their arguments.
const OF_TEXTS: &[(&str, (usize, OfTexts))] = &[
    ("lower", (1, |text, _| text.to_lowercase())),
    ("upper", (1, |text, _| text.to_uppercase())),
    ("quote", (1, |text, _| quote(text))),
    ("trimPrefix", (2, |text, prefix| text.strip_prefix(prefix).unwrap_or(text).to_owned())),
    ("trimSuffix", (2, |text, suffix| text.strip_suffix(suffix).unwrap_or(text).to_owned())),
];

const USAGE: &[(&str, &str)] = &[
    ("count", "$list"),
    ("flag", "\"name\""),
    ("len", "text"),
    ("lines", "$x"),
    ("size", "$x"),
    ("text", "$x"),
    ("typeOf", "$x"),
    ("uses", "$x, $code"),
    ("value", "$x"),
];

pub(super) fn function_names<'a>() -> impl Iterator<Item = &'a str> {
    let plain = OF_NODE.iter().chain(OF_PLACE).map(|entry| entry.0);
    plain.chain(OF_TEXTS.iter().map(|entry| entry.0)).chain(USAGE.iter().map(|entry| entry.0))
}

impl Value {
    pub(super) fn boolean(value: bool) -> Self {
        Self { form: Form::Literal(Datum::Bool(value)), sort: Sort::Bool }
    }

    pub(super) fn file_path() -> Self {
        Self { form: Form::OfPlace(|node| Some(file_path(node))), sort: Sort::Text }
    }

    pub(super) fn sort(&self) -> Sort {
        self.sort
    }

    pub(crate) fn compile(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        use TokenKind::{Add, Mul, Quo, Rem, Shl, Sub};
        let tree = tree.unparen();
        let (form, sort) = match (tree.kind, tree.operator, &tree.children[..]) {
            (NodeKind::Ident, ..) if matches!(&*tree.text, "true" | "false") => {
                return Ok(Self::boolean(tree.text == "true"));
            }
            (NodeKind::BasicLit, Some(kind), _) => match LiteralValue::of(kind, &tree.text) {
                Some(LiteralValue::Int(value)) => (Form::Literal(Datum::Int(value)), Sort::Number),
                Some(LiteralValue::Float(value)) => {
                    (Form::Literal(Datum::Float(value)), Sort::Number)
                }
                Some(LiteralValue::Bytes(_)) => {
                    (Form::Literal(Datum::Text(string_value(tree)?)), Sort::Text)
                }
                None => return Err(tree.error("a condition cannot use this number")),
            },
            (NodeKind::UnaryExpr, Some(Sub), [operand]) => {
                let zero = Self { form: Form::Literal(Datum::Int(0)), sort: Sort::Number };
                Self::arithmetic(zero, Sub, Self::compile(operand, scope)?, tree)?
            }
            (
                NodeKind::BinaryExpr,
                Some(operator @ (Add | Sub | Mul | Quo | Rem | Shl)),
                [a, b],
            ) => Self::arithmetic(
                Self::compile(a, scope)?,
                operator,
                Self::compile(b, scope)?,
                tree,
            )?,
            (NodeKind::CallExpr, None, [function, args @ ..]) if function.name().is_some() => {
                Self::call(&function.text, args, tree, scope)?
            }
            _ if tree.hole().is_some() => {
                let hole = &tree.text;
                return Err(
                    tree.error(format!("write value({hole}), text({hole}) or name({hole})"))
                );
            }
            _ => return Err(tree.error("expected a value, such as 1, \"a\" or value($x)")),
        };
        Ok(Self { form, sort })
    }

    fn arithmetic(left: Self, operator: TokenKind, right: Self, at: &Tree) -> Result<(Form, Sort)> {
        let mut sort = left.sort.unite(right.sort, at)?;
        if operator != TokenKind::Add || sort == Sort::Bool {
            sort = sort.unite(Sort::Number, at)?;
        }
        Ok((Form::Arithmetic(Box::new(left), operator, Box::new(right)), sort))
    }

    fn call(name: &str, args: &[Tree], call: &Tree, scope: &mut Scope) -> Result<(Form, Sort)> {
        let usage = |parameters: &str| call.error(format!("write {name}({parameters})"));
        let mut text = |tree: &Tree| {
            let value = Self::compile(tree, scope)?;
            value.sort.unite(Sort::Text, tree).map(|_| value)
        };
        if let Some((count, function)) = find(OF_TEXTS, name) {
            if args.len() != count {
                return Err(usage(&vec!["text"; count].join(", ")));
            }
            return Ok((
                Form::OfTexts(function, args.iter().map(text).collect::<Result<_>>()?),
                Sort::Text,
            ));
        }
        if let Some(function) = find(OF_NODE, name) {
            let [hole] = args else { return Err(usage("$x")) };
            return Ok((Form::OfNode(scope.read_node(hole)?, function), Sort::Text));
        }
        if let Some(function) = find(OF_PLACE, name) {
            return if args.is_empty() {
                Ok((Form::OfPlace(function), Sort::Text))
            } else {
                Err(usage(""))
            };
        }
        Ok(match (name, args) {
            ("len", [inner]) => (Form::Length(Box::new(text(inner)?)), Sort::Number),
            ("text", [hole]) => (Form::Text(scope.read_code(hole)?.0), Sort::Text),
            ("value", [hole]) => (Form::Constant(scope.read_node(hole)?), Sort::Any),
            ("count", [hole]) => (Form::Count(scope.read_code(hole)?.0), Sort::Number),
            ("lines", [hole]) => (Form::Lines(scope.read_code(hole)?.0), Sort::Number),
            ("uses", [hole]) => (Form::Uses(scope.read_node(hole)?, None), Sort::Number),
            ("uses", [hole, code]) => {
                (Form::Uses(scope.read_node(hole)?, Some(scope.read_code(code)?.0)), Sort::Number)
            }
            ("size", [ty]) => (Form::Size(TypePattern::compile_known(ty, scope)?), Sort::Number),
            ("typeOf", [ty]) => {
                (Form::TypeName(TypePattern::compile_known(ty, scope)?), Sort::Text)
            }
            ("flag", [flag]) => Self::flag(flag, scope)?,
            _ => {
                let hint = suggestion(name, function_names());
                let unknown = || call.error(format!("no function {name} gives a value{hint}"));
                return Err(find(USAGE, name).map_or_else(unknown, usage));
            }
        })
    }

    fn flag(tree: &Tree, scope: &Scope) -> Result<(Form, Sort)> {
        let name = string_value(tree)?;
        match scope.flags.iter().find(|(own, _)| *own == name).map(|(_, kind)| kind) {
            Some(FlagKind::Bool) => Ok((Form::BoolFlag(Flag::owned(name, "", "")), Sort::Bool)),
            Some(FlagKind::Int) => Ok((Form::IntFlag(Flag::owned(name, "", "")), Sort::Number)),
            Some(FlagKind::Text) => Ok((Form::TextFlag(Flag::owned(name, "", "")), Sort::Text)),
            None => {
                let hint = suggestion(&name, scope.flags.iter().map(|(own, _)| &**own));
                Err(tree.error(format!("the rule has no flag {name:?}{hint}")))
            }
        }
    }

    /// The hole, if it is `value($x)`.
    pub(super) fn constant_hole(&self) -> Option<Slot> {
        if let Form::Constant(slot) = self.form { Some(slot) } else { None }
    }

    /// The type whose name it is, if it is `typeOf(...)`.
    pub(crate) fn as_type<'a>(&self, matcher: &Matcher<'_, 'a>) -> Option<Type<'a>> {
        if let Form::TypeName(ty) = &self.form { matcher.known_type(ty) } else { None }
    }

    /// `None` where there is no such thing, such as the value of a variable.
    pub(crate) fn evaluate(&self, matcher: &Matcher<'_, '_>) -> Option<Datum> {
        let bindings = &matcher.bindings;
        let count = |count: usize| Datum::Int(count as i128);
        Some(match &self.form {
            Form::Literal(datum) => datum.clone(),
            Form::Text(slot) => Datum::Text(bindings.get(*slot)?.text()),
            Form::Constant(slot) => {
                let node = bindings.node(*slot)?;
                // A name that is being declared or selected is no expression.
                let declared = || node.category().is_none().then(|| node.object()?.constant())?;
                Datum::of_constant(node.constant().or_else(declared)?)?
            }
            Form::Count(slot) => count(bindings.nodes(*slot).count()),
            Form::Lines(slot) => count(bindings.get(*slot)?.text().lines().count()),
            Form::Uses(slot, within) => count(matcher.occurrences(*slot, *within).count()),
            Form::OfNode(slot, function) => Datum::Text(function(bindings.node(*slot)?)?),
            Form::OfPlace(function) => Datum::Text(function(matcher.start)?),
            Form::Size(ty) => Datum::Int(matcher.known_type(ty)?.size()?.into()),
            Form::TypeName(ty) => Datum::Text(matcher.known_type(ty)?.to_string()),
            Form::Length(text) => count(text.evaluate(matcher)?.as_text()?.len()),
            Form::OfTexts(function, args) => {
                let first = args.first()?.evaluate(matcher)?;
                let last = args.last()?.evaluate(matcher)?;
                Datum::Text(function(first.as_text()?, last.as_text()?))
            }
            Form::Arithmetic(left, operator, right) => {
                left.evaluate(matcher)?.combine(*operator, right.evaluate(matcher)?)?
            }
            Form::BoolFlag(flag) => Datum::Bool(*matcher.pass.flag(flag)),
            Form::IntFlag(flag) => Datum::Int((*matcher.pass.flag(flag)).into()),
            Form::TextFlag(flag) => Datum::Text(matcher.pass.flag(flag).clone()),
        })
    }
}

impl Datum {
    fn of_constant(value: Constant<'_>) -> Option<Self> {
        match value.kind() {
            ConstantKind::Bool => value.as_bool().map(Self::Bool),
            ConstantKind::String => value.as_str().map(|text| Self::Text(text.to_owned())),
            _ => value.as_int().map(Self::Int).or_else(|| value.as_float().map(Self::Float)),
        }
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    fn as_float(&self) -> Option<f64> {
        match *self {
            Self::Int(value) => Some(value as f64),
            Self::Float(value) => Some(value),
            _ => None,
        }
    }

    /// Data of different sorts stand in no relation, not even `!=`.
    pub(super) fn compares(&self, operator: TokenKind, other: &Self) -> bool {
        let order = match (self, other) {
            (Self::Bool(one), Self::Bool(other)) => Some(one.cmp(other)),
            (Self::Int(one), Self::Int(other)) => Some(one.cmp(other)),
            (Self::Text(one), Self::Text(other)) => Some(one.cmp(other)),
            _ => self.as_float().zip(other.as_float()).and_then(|(a, b)| a.partial_cmp(&b)),
        };
        order.is_some_and(match operator {
            TokenKind::Eq => Ordering::is_eq,
            TokenKind::NotEq => Ordering::is_ne,
            TokenKind::Less => Ordering::is_lt,
            TokenKind::LessEq => Ordering::is_le,
            TokenKind::Greater => Ordering::is_gt,
            _ => Ordering::is_ge,
        })
    }

    fn combine(self, operator: TokenKind, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Text(one), Self::Text(other)) if operator == TokenKind::Add => {
                Some(Self::Text(one + &other))
            }
            (Self::Int(one), Self::Int(other)) => Some(Self::Int(match operator {
                TokenKind::Add => one.checked_add(other)?,
                TokenKind::Sub => one.checked_sub(other)?,
                TokenKind::Mul => one.checked_mul(other)?,
                TokenKind::Quo => one.checked_div(other)?,
                TokenKind::Rem => one.checked_rem(other)?,
                _ => one.checked_mul(2i128.checked_pow(other.try_into().ok()?)?)?,
            })),
            (one, other) => {
                let (one, other) = one.as_float().zip(other.as_float())?;
                Some(Self::Float(match operator {
                    TokenKind::Add => one + other,
                    TokenKind::Sub => one - other,
                    TokenKind::Mul => one * other,
                    TokenKind::Quo => one / other,
                    _ => return None,
                }))
            }
        }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Float(value) => value.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

fn file_name(node: Node<'_>) -> String {
    let name = node.declaration().file().path().file_name();
    name.unwrap_or_default().to_string_lossy().into_owned()
}

/// From the root of the module. It comes from the import path, because checkouts share a cache.
fn file_path(node: Node<'_>) -> String {
    let package = node.declaration().file().package();
    let path = match package.under_test() {
        Some(tested) => tested.path(),
        None => package.path(),
    };
    let inside = package.module().and_then(|module| path.strip_prefix(&module.path));
    match inside.filter(|rest| rest.is_empty() || rest.starts_with('/')).unwrap_or(path) {
        "" => file_name(node),
        folder => format!("{}/{}", folder.trim_start_matches('/'), file_name(node)),
    }
}

/// As a Go string literal.
fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(c.escape_default()),
            _ if c.is_control() || c == '\u{FEFF}' => {
                quoted.push_str(&format!("\\u{:04x}", c as u32))
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
