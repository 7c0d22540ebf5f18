//! From the text of a condition to its compiled form, with every mistake that can be seen in it.

use gosift_engine::prelude::*;
use regex::RegexBuilder;

use super::names::Name;
use super::predicates::{KINDS, NODE_TESTS, OBJECTS, PLACE_TESTS, TYPE_TESTS};
use super::types::TypePattern;
use super::value::{self, Sort};
use super::{Condition, Region, Relation, Value};
use crate::error::{Result, suggestion};
use crate::pattern::{ALL_KINDS, Code};
use crate::scope::{Holds, Scope, minor_version};
use crate::snippet::{self, Tree, string_value};

const MAX_REGEXP_BYTES: usize = 1 << 20;

/// The functions that are not in a table of `predicates`, with their parameters.
const USAGE: &[(&str, &str)] = &[
    ("all", "$list, condition"),
    ("any", "$list, condition"),
    ("assignable", "$x, Type"),
    ("calls", "$x, name, ..."),
    ("contains", "$x, `pattern`, ..."),
    ("convertible", "$x, Type"),
    ("earlier", "`pattern`, ..."),
    ("hasComments", "$x"),
    ("hasMember", "$x, \"Name\""),
    ("implements", "$x, Interface"),
    ("imports", "\"path\""),
    ("inside", "`pattern`, ..."),
    ("is", "$x, Type"),
    ("kind", "$x, \"kind\", ..."),
    ("later", "`pattern`, ..."),
    ("matches", "$x, `pattern`, ..."),
    ("modified", "$x, $code"),
    ("next", "`pattern`, ..."),
    ("object", "$x, \"kind\", ..."),
    ("parent", "`pattern`, ..."),
    ("path", "\"glob\", ..."),
    ("previous", "`pattern`, ..."),
    ("refers", "$x, name, ..."),
    ("regexp", "text, \"expression\""),
    ("same", "$x, $y"),
    ("since", "\"1.21\""),
    ("syntax", "$x, \"NodeKind\", ..."),
    ("usedLater", "$x"),
];

impl Condition {
    pub(crate) fn parse(text: &str, scope: &mut Scope) -> Result<Self> {
        Self::compile(&snippet::parse_expression(text)?, scope)
    }

    fn compile(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        let bound = scope.bound;
        Ok(match Self::expression(tree.unparen(), scope)? {
            search @ (Self::Any(_) | Self::Found(..) | Self::Is(..)) if scope.bound == bound => {
                Self::Once(Box::new(search))
            }
            other => other,
        })
    }

    fn expression(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        let bound = scope.bound;
        match (tree.kind, tree.operator, &tree.children[..]) {
            (NodeKind::BinaryExpr, Some(TokenKind::LogicalAnd), [left, right]) => {
                Ok(Self::All(vec![Self::compile(left, scope)?, Self::compile(right, scope)?]))
            }
            (NodeKind::BinaryExpr, Some(TokenKind::LogicalOr), sides) => {
                each_alone(sides, scope, Self::compile).map(Self::Any)
            }
            (NodeKind::UnaryExpr, Some(TokenKind::Not), [operand]) => {
                let operand = Self::compile(operand, scope)?;
                scope.bound = bound;
                Ok(Self::Not(Box::new(operand)))
            }
            (NodeKind::BinaryExpr, Some(operator), [left, right]) if operator.is_comparison() => {
                let (left, right) = (Value::compile(left, scope)?, Value::compile(right, scope)?);
                left.sort().unite(right.sort(), tree)?;
                Ok(Self::Compare(left, operator, right))
            }
            (NodeKind::CallExpr, None, [function, args @ ..]) if function.name().is_some() => {
                Self::call(&function.text, args, tree, scope)
            }
            _ => Err(tree.error("expected a condition, such as is($x, string) or value($x) > 0")),
        }
    }

    fn call(name: &str, args: &[Tree], call: &Tree, scope: &mut Scope) -> Result<Self> {
        let usage = |parameters| call.error(format!("write {name}({parameters})"));
        if let Some(test) = find(NODE_TESTS, name) {
            let [hole] = args else { return Err(usage("$x")) };
            return Ok(Self::Test(scope.read_code(hole)?.0, test));
        }
        if let Some(test) = find(TYPE_TESTS, name) {
            let [subject] = args else { return Err(usage("$x")) };
            return Ok(Self::TypeTest(TypePattern::compile_known(subject, scope)?, vec![test]));
        }
        if let Some(test) = find(PLACE_TESTS, name) {
            return if args.is_empty() { Ok(Self::Place(test)) } else { Err(usage("")) };
        }
        let Some(parameters) = find(USAGE, name) else {
            return Self::value_as_condition(name, call, scope);
        };
        let patterns = |trees, scope: &mut Scope| each_alone(trees, scope, inner_pattern);
        Ok(match (name, args) {
            ("all" | "any", [list, condition]) => Self::for_elements(name, list, condition, scope)?,
            ("is", [subject, wanted]) => Self::Is(
                TypePattern::compile_known(subject, scope)?,
                TypePattern::compile(wanted, scope)?,
            ),
            ("assignable" | "convertible" | "implements", [subject, target]) => {
                let subject = TypePattern::compile_known(subject, scope)?;
                let (relation, target) = match name {
                    "assignable" => {
                        (Relation::Assignable, TypePattern::compile_target(target, scope)?)
                    }
                    "convertible" => {
                        (Relation::Convertible, TypePattern::compile_target(target, scope)?)
                    }
                    _ => (Relation::Implements, TypePattern::compile_interface(target, scope)?),
                };
                Self::Relation(subject, relation, target)
            }
            ("kind", [subject, kinds @ ..]) if !kinds.is_empty() => {
                Self::TypeTest(TypePattern::compile_known(subject, scope)?, choices(kinds, KINDS)?)
            }
            ("hasMember", [subject, member]) => {
                Self::HasMember(TypePattern::compile_known(subject, scope)?, string_value(member)?)
            }
            ("object", [hole, kinds @ ..]) if !kinds.is_empty() => {
                Self::Object(scope.read_node(hole)?, choices(kinds, OBJECTS)?)
            }
            ("syntax", [hole, kinds @ ..]) if !kinds.is_empty() => {
                let names = Vec::from_iter(ALL_KINDS.iter().map(|kind| format!("{kind:?}")));
                let table =
                    Vec::from_iter(names.iter().map(String::as_str).zip(ALL_KINDS.iter().copied()));
                Self::Syntax(scope.read_node(hole)?, choices(kinds, &table)?)
            }
            ("refers" | "calls", [hole, names @ ..]) if !names.is_empty() => {
                let names = names.iter().map(|name| Name::compile(name, scope));
                let names = names.collect::<Result<_>>()?;
                let condition = if name == "calls" { Self::Calls } else { Self::Refers };
                condition(scope.read_node(hole)?, names)
            }
            ("same", [one, other]) => Self::Same(scope.read_node(one)?, scope.read_node(other)?),
            ("hasComments", [hole]) => Self::HasComments(scope.read_code(hole)?.0),
            ("modified", [hole]) => Self::Modified(scope.read_node(hole)?, None),
            ("modified", [hole, code]) => {
                Self::Modified(scope.read_node(hole)?, Some(scope.read_code(code)?.0))
            }
            ("usedLater", [hole]) => Self::UsedLater(scope.read_node(hole)?),
            ("matches", [hole, rest @ ..]) if !rest.is_empty() => {
                Self::Found(Region::At(scope.read_node(hole)?), patterns(rest, scope)?)
            }
            ("contains", [hole, rest @ ..]) if !rest.is_empty() => {
                Self::Found(Region::Within(scope.read_code(hole)?.0), patterns(rest, scope)?)
            }
            ("parent", [_, ..]) => Self::Found(Region::Parent, patterns(args, scope)?),
            ("inside", [_, ..]) => Self::Found(Region::Ancestors, patterns(args, scope)?),
            ("previous", [_, ..]) => Self::Found(Region::PreviousStatement, patterns(args, scope)?),
            ("next", [_, ..]) => Self::Found(Region::NextStatement, patterns(args, scope)?),
            ("earlier", [_, ..]) => Self::Found(Region::EarlierStatements, patterns(args, scope)?),
            ("later", [_, ..]) => Self::Found(Region::LaterStatements, patterns(args, scope)?),
            ("regexp", [text, expression]) => {
                let value = Value::compile(text, scope)?;
                value.sort().unite(Sort::Text, text)?;
                Self::regexp(value, &string_value(expression)?, expression)?
            }
            ("path", [_, ..]) => {
                let globs = args.iter().map(glob_as_regexp).collect::<Result<Vec<_>>>()?;
                Self::regexp(Value::file_path(), &globs.join("|"), call)?
            }
            ("since", [version]) => {
                let minor = minor_version(&string_value(version)?);
                Self::Since(minor.ok_or_else(|| usage(parameters))?)
            }
            ("imports", [path]) => Self::Imports(string_value(path)?),
            _ => return Err(usage(parameters)),
        })
    }

    /// A flag or a constant that is a boolean.
    fn value_as_condition(name: &str, call: &Tree, scope: &mut Scope) -> Result<Self> {
        if !value::function_names().any(|own| own == name) {
            let tests = NODE_TESTS.iter().chain(PLACE_TESTS).map(|test| test.0);
            let all = tests.chain(TYPE_TESTS.iter().map(|test| test.0));
            let all = all.chain(USAGE.iter().map(|usage| usage.0)).chain(value::function_names());
            return Err(call.error(format!("there is no function {name}{}", suggestion(name, all))));
        }
        let value = Value::compile(call, scope)?;
        if !matches!(value.sort(), Sort::Bool | Sort::Any) {
            return Err(
                call.error(format!("{name}() is not a condition; compare it with something"))
            );
        }
        Ok(Self::Compare(value, TokenKind::Eq, Value::boolean(true)))
    }

    fn for_elements(name: &str, list: &Tree, condition: &Tree, scope: &mut Scope) -> Result<Self> {
        let (slot, Holds::List) = scope.read_code(list)? else {
            return Err(list.error(format!("{name}() needs a hole that was written with $*")));
        };
        let bound = scope.bound;
        scope.holes[slot].1 = Holds::Node;
        let condition = Box::new(Self::compile(condition, scope)?);
        (scope.holes[slot].1, scope.bound) = (Holds::List, bound);
        Ok(if name == "all" {
            Self::ForAll(slot, condition)
        } else {
            Self::ForAny(slot, condition)
        })
    }

    fn regexp(value: Value, expression: &str, at: &Tree) -> Result<Self> {
        match RegexBuilder::new(expression).size_limit(MAX_REGEXP_BYTES).build() {
            Ok(regex) => Ok(Self::Regexp(value, regex)),
            Err(error) => {
                // The lines before the last draw the expression.
                let text = error.to_string();
                let reason = text.lines().last().unwrap_or_default().trim_start_matches("error: ");
                Err(at.error(format!("bad regular expression: {reason}")))
            }
        }
    }
}

/// Compiles alternatives. Afterwards, only the holes that all of them bind are bound.
pub(super) fn each_alone<T>(
    trees: &[Tree],
    scope: &mut Scope,
    compile: fn(&Tree, &mut Scope) -> Result<T>,
) -> Result<Vec<T>> {
    let (before, mut by_all, mut compiled) = (scope.bound, u64::MAX, Vec::new());
    for tree in trees {
        scope.bound = before;
        compiled.push(compile(tree, scope)?);
        by_all &= scope.bound;
    }
    scope.bound = by_all;
    Ok(compiled)
}

fn inner_pattern(tree: &Tree, scope: &mut Scope) -> Result<Code> {
    Code::compile(&string_value(tree)?, scope).map_err(|error| error.starting_at(tree.line))
}

pub(super) fn find<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(own, _)| *own == name).map(|(_, value)| *value)
}

fn choices<T: Copy>(trees: &[Tree], table: &[(&str, T)]) -> Result<Vec<T>> {
    let choose = |tree: &Tree| {
        let name = string_value(tree)?;
        find(table, &name).ok_or_else(|| {
            let names = Vec::from_iter(table.iter().map(|(name, _)| *name));
            let mut hint = suggestion(&name, names.iter().copied());
            if hint.is_empty() {
                hint = format!("; there are {}", names.join(", "));
            }
            tree.error(format!("{name:?} is not a kind{hint}"))
        })
    };
    trees.iter().map(choose).collect()
}

/// As `exclude` in gosift.toml: without a `/` it matches at any depth, and a folder's name takes
/// in all that is below it.
fn glob_as_regexp(tree: &Tree) -> Result<String> {
    let glob = string_value(tree)?;
    if glob.is_empty() || glob.contains(['\\', '?', '[', '!']) {
        return Err(tree.error(format!("{glob:?} is not a pattern; use only /, * and **")));
    }
    let glob = glob.trim_end_matches('/');
    let mut expression = if glob.contains('/') { "^" } else { "^(.*/)?" }.to_owned();
    for step in glob.split('/').filter(|step| !matches!(*step, "" | ".")) {
        if step == "**" {
            expression.push_str("(.*/)?");
        } else {
            expression.push_str(&Vec::from_iter(step.split('*').map(regex::escape)).join("[^/]*"));
            expression.push_str("(/|$)");
        }
    }
    Ok(expression)
}
