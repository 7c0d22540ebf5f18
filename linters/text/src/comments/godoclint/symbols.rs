//! The package-level names of a file, and the comments that document them.

use gosift_engine::prelude::*;
use gosift_engine::syntax::SyntaxNode;

use super::doc_comment::Doc;
use crate::shared::comments::Group;
use crate::shared::lines::{Line, text_of};
use crate::shared::top_level::{declarations, is_grouped, names, span_of};

pub(super) struct Symbol<'a> {
    pub(super) name: Line<'a>,
    /// For a method, the receiver's type is exported too.
    pub(super) is_exported: bool,
    /// Whether its spec declares other names too.
    pub(super) shares_spec: bool,
    /// The index of its doc comment.
    pub(super) doc: Option<usize>,
    /// Whether its group has a doc comment, or a comment follows it on its line.
    pub(super) has_other_comment: bool,
}

pub(super) struct Documentation<'a> {
    pub(super) package: Option<Doc<'a>>,
    /// Those of declarations and specs, each with whether it is about an exported name.
    pub(super) docs: Vec<(Doc<'a>, bool)>,
    pub(super) symbols: Vec<Symbol<'a>>,
}

/// The doc comment of the token at `offset`.
pub(super) fn doc_at<'a>(groups: &[Group<'a>], offset: usize) -> Option<Doc<'a>> {
    let group = groups[..groups.partition_point(|group| group.span().start() < offset)].last()?;
    group.documents.filter(|token| token.span().start() == offset).map(|_| Doc::of(group))
}

fn is_exported(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl<'a> Documentation<'a> {
    pub(super) fn of(file: File<'a>, groups: &[Group<'a>]) -> Self {
        let package = file.package_clause().and_then(|clause| doc_at(groups, clause.start()));
        let mut found = Self { package, docs: Vec::new(), symbols: Vec::new() };
        let text = text_of(file);
        let line_of = |node: SyntaxNode| {
            let span = span_of(&node);
            Line { start: span.start(), text: text.get(span.range()).unwrap_or_default() }
        };
        for (keyword, declaration) in declarations(file) {
            let specs = match keyword {
                TokenKind::Import => continue,
                TokenKind::Func => vec![declaration.clone()],
                _ => declaration.child_nodes().collect(),
            };
            if specs.is_empty() {
                continue;
            }
            let exports =
                |spec: &SyntaxNode| names(spec).any(|name| is_exported(line_of(name).text));
            let outer = found.add_doc(groups, &declaration, specs.iter().any(exports));
            let is_group = is_grouped(&declaration);
            let has_group_doc = outer.is_some_and(|it| !found.docs[it].0.lines.is_empty());
            let owner = receiver_type(&declaration).map(line_of);
            for spec in &specs {
                let doc = if is_group { found.add_doc(groups, spec, exports(spec)) } else { outer };
                let has_trailing =
                    keyword != TokenKind::Func && has_trailing_comment(text, groups, spec);
                let shares_spec = names(spec).nth(1).is_some();
                for name in names(spec).map(line_of).filter(|name| name.text != "_") {
                    found.symbols.push(Symbol {
                        name,
                        is_exported: is_exported(name.text)
                            && owner.is_none_or(|it| is_exported(it.text)),
                        shares_spec,
                        doc,
                        has_other_comment: has_group_doc || has_trailing,
                    });
                }
            }
        }
        found
    }

    fn add_doc(&mut self, groups: &[Group<'a>], node: &SyntaxNode, exports: bool) -> Option<usize> {
        self.docs.push((doc_at(groups, span_of(node).start())?, exports));
        Some(self.docs.len() - 1)
    }
}

/// The name of the type whose method `declaration` is.
fn receiver_type(declaration: &SyntaxNode) -> Option<SyntaxNode> {
    let ty = declaration.child(Role::Receiver)?.child(Role::Fields)?.child(Role::Ty)?;
    ty.descendants().find(|node| TreeNode::kind(node) == NodeKind::Ident)
}

/// An empty comment or a directive says nothing, and so does not count.
fn has_trailing_comment(text: &str, groups: &[Group<'_>], spec: &SyntaxNode) -> bool {
    let rest = text.get(span_of(spec).end()..).unwrap_or_default().trim_start_matches([' ', '\t']);
    let found = groups.binary_search_by_key(&(text.len() - rest.len()), |it| it.span().start());
    found.is_ok_and(|index| !groups[index].prose().is_empty())
}
