//! The keys of pairs, attributes and groups.

use gosift_engine::prelude::*;

use super::settings::{ALLOWED_KEYS, FORBIDDEN_KEYS, KEY_CASE, KeyCase, NO_RAW_KEYS};
use crate::shared::operands::{initial_value, is_string, string_literal_or_name};
use crate::shared::words::words;

pub(super) fn check<'a>(pass: &mut Pass<'a>, key: Node<'a>) {
    let is_named_constant = key.object().is_some_and(|it| it.kind() == ObjectKind::Const);
    if *pass.flag(&NO_RAW_KEYS) && !is_named_constant {
        pass.report(
            key.child(Role::Selector).unwrap_or(key),
            format!("the raw key {key} should be a named constant"),
        );
    }
    let allowed = pass.flag(&ALLOWED_KEYS);
    let Some(text) = string_literal_or_name(key) else {
        // A literal that is not UTF-8 can be none of them.
        if !allowed.is_empty() && key.literal().is_some() && is_string(key) {
            pass.report(key, format!("the key {key} is not among the allowed ones"));
        }
        return;
    };
    // golangci-lint knows the value of a constant only from a spec's first literal, in this file.
    let is_beyond_peer = || {
        let definition = key.object().and_then(Object::definition);
        definition.is_some_and(|name| {
            name.declaration().file() != key.declaration().file()
                || name.previous_sibling().is_some()
                || initial_value(name).and_then(Node::literal).is_none()
        })
    };
    if !allowed.is_empty() && !allowed.iter().any(|it| it == text) {
        pass.report(key, format!("the key {text:?} is not among the allowed ones"))
            .beyond_peer(is_beyond_peer());
    }
    if pass.flag(&FORBIDDEN_KEYS).iter().any(|it| it == text) {
        pass.report(key, format!("the key {text:?} is forbidden")).beyond_peer(is_beyond_peer());
    }
    let (case, wanted) = match pass.flag(&KEY_CASE) {
        KeyCase::Unchecked => return,
        KeyCase::Snake => ("snake_case", words(text).join("_")),
        KeyCase::Kebab => ("kebab-case", words(text).join("-")),
        KeyCase::Camel => ("camelCase", joined_by_capitals(text, 1)),
        KeyCase::Pascal => ("PascalCase", joined_by_capitals(text, 0)),
    };
    if wanted != text {
        let report = pass
            .report(key, format!("the key {text:?} is not written in {case}"))
            .beyond_peer(is_beyond_peer());
        let needs_escape =
            wanted.contains(|it: char| it.is_control() || matches!(it, '"' | '\\' | '\u{feff}'));
        if key.literal().is_some() && !needs_escape {
            report.fix(
                Fix::new(format!("Write the key in {case}")).replace(key, format!("\"{wanted}\"")),
            );
        }
    }
}

/// The words without separators, each capitalized from the one with the index `first`.
fn joined_by_capitals(key: &str, first: usize) -> String {
    let mut joined = String::new();
    for (index, word) in words(key).iter().enumerate() {
        let mut letters = word.chars();
        if index >= first {
            joined.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        }
        joined.extend(letters);
    }
    joined
}
