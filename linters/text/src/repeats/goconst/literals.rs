//! The literals of a declaration that count, and the constants that it declares.

use gosift_engine::FlagValue;
use gosift_engine::prelude::*;
use gosift_engine::syntax::internal::unquote_string;
use gosift_engine::types::storable_struct;

use super::{
    EVALUATE, EXCLUDED, FUNCTIONS, IGNORE_CALLS, IGNORE_KEYS, IGNORED, LENGTH, MAX, MIN, NUMBERS,
};

/// A kind of place at which a literal counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Assignment,
    Binary,
    Case,
    Return,
    Call,
    CompositeLit,
}

impl FlagValue for Context {
    fn parse(text: &str) -> Result<Self, String> {
        match &*text.to_ascii_lowercase() {
            "assignment" => Ok(Self::Assignment),
            "binary" => Ok(Self::Binary),
            "case" => Ok(Self::Case),
            "return" => Ok(Self::Return),
            "call" => Ok(Self::Call),
            "compositelit" => Ok(Self::CompositeLit),
            _ => Err("expected Assignment, Binary, Case, Return, Call or CompositeLit".to_owned()),
        }
    }
}

#[derive(PartialEq)]
pub(super) struct NamedValue {
    pub(super) name: Box<str>,
    pub(super) value: Box<str>,
    pub(super) at: Location,
}

#[derive(Default, PartialEq)]
pub(super) struct Literals {
    /// The value of a string, or a number as it is written.
    pub(super) uses: Vec<(Box<str>, Location)>,
    pub(super) constants: Vec<NamedValue>,
}

storable_struct!(NamedValue { name, value, at });
storable_struct!(Literals { uses, constants });

impl Summary for Literals {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let mut found = Self::default();
        for node in declaration.node().descendants() {
            match Shape::of(node) {
                Shape::BasicLit(_) if counts(pass, node) => {
                    let value = literal_value(pass, node)
                        .filter(|it| is_wanted(pass, it) && is_in_range(pass, it));
                    found.uses.extend(value.map(|value| (value.into(), node.into())));
                }
                Shape::ConstSpec(spec) => {
                    let mut expressions = spec.values();
                    for name in spec.names() {
                        let written = expressions.next().and_then(|it| literal_value(pass, it));
                        let value = written
                            .or_else(|| evaluated(pass, *name))
                            .filter(|it| is_wanted(pass, it));
                        found.constants.extend(value.map(|value| NamedValue {
                            name: name.identifier().unwrap_or_default().into(),
                            value: value.into(),
                            at: name.into(),
                        }));
                    }
                }
                _ => {}
            }
        }
        found
    }
}

fn counts(pass: &Pass<'_>, literal: Node<'_>) -> bool {
    let Some(parent) = literal.parent() else { return false };
    let context = match parent.kind() {
        NodeKind::AssignStmt => Context::Assignment,
        NodeKind::BinaryExpr
            if matches!(parent.operator(), Some(TokenKind::Eq | TokenKind::NotEq)) =>
        {
            Context::Binary
        }
        NodeKind::CaseClause => Context::Case,
        NodeKind::ReturnStmt => Context::Return,
        NodeKind::CallExpr if is_ignored_call(pass, parent) => return false,
        NodeKind::CallExpr if !*pass.flag(&IGNORE_CALLS) => return true,
        NodeKind::CallExpr => Context::Call,
        NodeKind::KeyValueExpr if literal.role() == Role::Key && *pass.flag(&IGNORE_KEYS) => {
            return false;
        }
        NodeKind::CompositeLit | NodeKind::KeyValueExpr => Context::CompositeLit,
        _ => return false,
    };
    !pass.flag(&EXCLUDED).contains(&context)
}

fn is_ignored_call(pass: &Pass<'_>, call: Node<'_>) -> bool {
    let names = pass.flag(&FUNCTIONS);
    !names.is_empty() && call.child(Role::Fun).is_some_and(|it| names.contains(&it.to_string()))
}

fn literal_value(pass: &Pass<'_>, node: Node<'_>) -> Option<String> {
    let written = node.literal()?;
    let bytes = match node.operator()? {
        TokenKind::String => unquote_string(written)?,
        TokenKind::Int | TokenKind::Float if *pass.flag(&NUMBERS) => written.to_vec(),
        _ => return None,
    };
    // Bytes that are not UTF-8 are read as Latin-1, so that they stay apart and keep their count.
    let mut value = String::new();
    for chunk in bytes.utf8_chunks() {
        value += chunk.valid();
        value.extend(chunk.invalid().iter().copied().map(char::from));
    }
    Some(value)
}

/// The value of the constant that `name` declares, which may repeat the expression above it.
fn evaluated(pass: &Pass<'_>, name: Node<'_>) -> Option<String> {
    let constant = name.defined_object().filter(|_| *pass.flag(&EVALUATE))?.constant()?;
    match constant.kind() {
        ConstantKind::String => constant.as_str().map(str::to_owned),
        ConstantKind::Integer | ConstantKind::Float | ConstantKind::Complex
            if *pass.flag(&NUMBERS) =>
        {
            Some(constant.to_string())
        }
        _ => None,
    }
}

fn is_wanted(pass: &Pass<'_>, value: &str) -> bool {
    !value.is_empty()
        && value.chars().count() as i64 >= *pass.flag(&LENGTH)
        && !pass.flag(&IGNORED).iter().any(|pattern| pattern.is_match(value))
}

/// The limits also apply to a string that reads as a whole number.
fn is_in_range(pass: &Pass<'_>, value: &str) -> bool {
    let (min, max) = (*pass.flag(&MIN), *pass.flag(&MAX));
    whole_number(value).is_none_or(|it| (min == 0 || it >= min) && (max == 0 || it <= max))
}

/// The value of an integer literal, which may have a sign.
fn whole_number(text: &str) -> Option<i64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !unsigned.starts_with(|it: char| it.is_ascii_digit()) || unsigned.contains(['+', '-']) {
        return None;
    }
    let digits = unsigned.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (if digits.starts_with('0') { 8 } else { 10 }, &*digits),
    };
    let size = i128::from_str_radix(digits, radix).ok()?;
    i64::try_from(if text.starts_with('-') { -size } else { size }).ok()
}
