//! The examples in a rule, and the Go files that they stand for.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use gosift_engine::ast::{NodeKind, Role, TreeNode};
use gosift_engine::syntax::{self, SyntaxNode, TokenKind, tokens};

use super::document::{Entry, Text};
use super::rule::go_version;
use crate::error::Result;
use crate::scope::Scope;
use crate::snippet::significant_tokens;

#[derive(Clone)]
pub(super) struct Example {
    pub(super) is_wrong: bool,
    pub(super) code: Text,
    /// What the fixes are to make of it.
    pub(super) fixed: Option<Text>,
    /// Where it is taken to be, from the root of the module.
    pub(super) file: String,
    pub(super) go: Option<u16>,
    /// Has the packages that it may use without importing them.
    scope: Scope,
}

/// An example as a whole file.
pub(super) struct Source {
    pub(super) text: String,
    /// How many lines come before the example's own.
    pub(super) added_lines: u32,
}

impl Example {
    pub(super) fn all_of(rule: Entry<'_>, scope: &Scope, go: Option<u16>) -> Result<Vec<Self>> {
        let entries = ["wrong", "right"].into_iter().filter_map(|key| rule.get(key));
        entries.flat_map(Entry::items).map(|entry| Self::read(entry, scope, go)).collect()
    }

    fn read(entry: Entry<'_>, scope: &Scope, go: Option<u16>) -> Result<Self> {
        let is_wrong = entry.key == "wrong";
        let mut code = entry;
        if entry.value().is_table() {
            entry
                .check_keys(&[&["code", "file", "go"], if is_wrong { &["fixed"] } else { &[] }])?;
            code = entry.get("code").ok_or_else(|| entry.error("`code` is missing"))?;
        }
        let mut file = "example.go".to_owned();
        if let Some(entry) = entry.get("file") {
            file = entry.text()?.text;
            let is_inside =
                Path::new(&file).components().all(|part| matches!(part, Component::Normal(_)));
            if !is_inside || !file.ends_with(".go") {
                return Err(
                    entry.error("expected a path such as \"a_test.go\" or \"internal/a.go\"")
                );
            }
        }
        Ok(Self {
            is_wrong,
            code: code.text()?,
            fixed: entry.optional_text("fixed")?,
            file,
            go: go_version(entry.get("go"))?.or(go),
            scope: scope.clone(),
        })
    }

    /// Supplies what `code` lacks: a package clause, imports, and a function round statements.
    pub(super) fn source(&self, code: &str) -> Source {
        let first = significant_tokens(code).next();
        if first == Some(TokenKind::Package) {
            return Source { text: format!("{code}\n"), added_lines: 0 };
        }
        let parse = |body: &str| syntax::parse(format!("package example\n{body}").as_bytes());
        let mut body = format!("{code}\n");
        let is_declarations = first == Some(TokenKind::Import) || parse(&body).errors().is_empty();
        let as_statements = format!("func _() {{\n{body}}}\n");
        let is_wrapped = !is_declarations
            && (first != Some(TokenKind::Func) || parse(&as_statements).errors().is_empty());
        if is_wrapped {
            body = as_statements;
        }
        let mut header = "package example\n".to_owned();
        for name in unknown_qualifiers(&parse(&body).root()) {
            if let Some(path) =
                self.scope.package_named(&name).ok().and_then(|package| package.path)
            {
                header.push_str(&format!("import {name} \"{path}\"\n"));
            }
        }
        let added_lines = header.lines().count() as u32 + u32::from(is_wrapped);
        Source { text: header + &body, added_lines }
    }
}

/// The names in front of a dot that the file neither declares nor imports.
fn unknown_qualifiers(root: &SyntaxNode) -> BTreeSet<String> {
    let (mut used, mut known) = (BTreeSet::new(), BTreeSet::new());
    for node in root.descendants() {
        let Some(parent) = node.parent() else { continue };
        let defines = || parent.operator() == Some(TokenKind::Define);
        let text = || node.text().to_string();
        match (TreeNode::kind(&node), node.role()) {
            (NodeKind::Ident, Role::Operand)
                if TreeNode::kind(&parent) == NodeKind::SelectorExpr =>
            {
                used.insert(text());
            }
            (NodeKind::Ident, Role::Name | Role::Names) => _ = known.insert(text()),
            (NodeKind::Ident, Role::Targets | Role::Key | Role::Value) if defines() => {
                _ = known.insert(text())
            }
            (NodeKind::BasicLit, Role::Path) if parent.child(Role::Name).is_none() => {
                known.insert(
                    crate::stdlib::last_element(text().trim_matches(['"', '`'])).to_owned(),
                );
            }
            _ => {}
        }
    }
    &used - &known
}

/// What follows the package clause and the imports of a file.
pub(super) fn declarations(text: &str) -> &str {
    let is_header = |node: &SyntaxNode| {
        TreeNode::kind(node) == NodeKind::PackageClause
            || node.operator() == Some(TokenKind::Import)
    };
    let last = syntax::parse(text.as_bytes())
        .root()
        .decls()
        .take_while(is_header)
        .last()
        .map(|node| node.text_range().end());
    text.get(last.map_or(0, usize::from)..).unwrap_or(text).trim()
}

/// Whether two texts differ only in layout.
pub(super) fn has_same_tokens(one: &str, other: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &[u8]> {
        let all = tokens(text.as_bytes());
        let kept = all
            .filter(|token| !matches!(token.kind(), TokenKind::Whitespace | TokenKind::Semicolon));
        kept.map(|token| text.as_bytes()[token.span().range()].trim_ascii())
    }
    words(one).eq(words(other))
}
