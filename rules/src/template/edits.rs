//! From templates to the edits of a fix.

use std::ops::Range;

use gosift_engine::prelude::*;

use super::Template;
use super::imports::NewImports;
use super::layout::{
    comments_in, ends_line, indentation, line_start, next_line, reindent, starts_line,
};
use super::parentheses::{Parsed, Position};
use super::render::Renderer;
use crate::pattern::{Binding, Matcher};
use crate::scope::Slot;

/// The holes to replace, each with its new code. Mostly that is `$$` alone.
pub(crate) struct Edits(pub(crate) Vec<(Slot, Template)>);

struct Replacement<'a> {
    /// The first node that goes.
    node: Node<'a>,
    range: Range<usize>,
    text: String,
}

impl Edits {
    /// `None` if the new code would not be right at this place. Without a title, the fix is
    /// named after its new code.
    pub(crate) fn render(&self, matcher: &Matcher<'_, '_>, title: Option<String>) -> Option<Fix> {
        let file = matcher.start.declaration().file();
        let mut renderer = Renderer { matcher, imports: NewImports::default(), copied: Vec::new() };
        let mut replacements = Vec::new();
        for (slot, template) in &self.0 {
            let target = matcher.bindings.get(*slot)?;
            replacements.push(place(renderer.render(template, target)?, target)?);
        }
        replacements.sort_by_key(|replacement| replacement.range.start);
        let overlap = replacements.windows(2).any(|pair| pair[0].range.end > pair[1].range.start);
        let changes_nothing =
            replacements.iter().all(|one| file.text()[one.range.clone()] == *one.text.as_bytes());
        if overlap || changes_nothing {
            return None;
        }
        let mut insertions = renderer.imports.insertions(file)?;
        insertions
            .extend(replacements.iter().filter_map(|one| lost_comments(one, &renderer.copied)));
        let at = |range: Range<usize>| file.at(Span::new(range.start, range.end));
        let mut fix = Fix::new(title.unwrap_or_else(|| usual_title(&replacements)));
        for (offset, text) in insertions {
            fix = fix.replace(at(offset..offset), text);
        }
        Some(replacements.into_iter().fold(fix, |fix, one| fix.replace(at(one.range), one.text)))
    }
}

fn usual_title(replacements: &[Replacement<'_>]) -> String {
    match replacements {
        [only] if only.text.is_empty() => "Remove it".to_owned(),
        [only] if only.text.len() <= 60 && !only.text.contains('\n') => {
            format!("Write `{}`", only.text)
        }
        _ => "Rewrite it".to_owned(),
    }
}

/// Fits new code into the place of `target`, unless code of its kind cannot stand there.
fn place<'a>(mut code: String, mut target: Binding<'a>) -> Option<Replacement<'a>> {
    let (mut node, parsed) = (target.nodes().next()?, Parsed::of(&code)?);
    let text = node.declaration().file().text();
    let is_whole_statement = |outer: &Node<'_>| outer.kind() == NodeKind::ExprStmt;
    match parsed {
        Parsed::Expression(precedence) if node.kind().is_expr() => {
            let before = node.span().start().checked_sub(1).map(|offset| text[offset]);
            code = Position::of(node).fit(code, precedence, before);
        }
        // `key: value` reads as a labelled statement.
        Parsed::One(NodeKind::LabeledStmt) if node.role() == Role::Elements => {}
        _ if node.kind().is_expr() => {
            let outer = node.ancestors().find(|outer| outer.kind() != NodeKind::ParenExpr);
            node = outer.filter(is_whole_statement)?;
            target = Binding::Node(node);
        }
        // A spec's keyword lies outside it, and may be shared with others.
        _ if node.kind().is_spec() => match spec_of(&code, node.kind()) {
            Some(spec) if parsed == Parsed::One(NodeKind::GenDecl) => code = spec.to_owned(),
            _ => {
                node = node.parent().filter(|group| group.child_nodes().count() == 1)?;
                target = Binding::Node(node);
            }
        },
        _ => {}
    }
    let fits = match (node.role(), parsed) {
        (Role::Stmts | Role::Clauses | Role::None, _) => true,
        (Role::Body, _) => parsed == Parsed::One(NodeKind::BlockStmt),
        (Role::Otherwise, _) => {
            matches!(parsed, Parsed::One(NodeKind::BlockStmt | NodeKind::IfStmt))
        }
        _ => parsed != Parsed::Statements,
    };
    let mut range = target.span().filter(|_| fits)?.range();
    if code.is_empty() && starts_line(text, range.start) {
        range = match ends_line(text, range.end) {
            true => line_start(text, range.start)..next_line(text, range.end),
            false => range.start..text.len() - text[range.end..].trim_ascii_start().len(),
        };
    }
    Some(Replacement { node, text: reindent(&code, "", indentation(text, range.start)), range })
}

/// The `x = 1` of `var x = 1`, if the keyword is that of this kind of spec.
fn spec_of(declaration: &str, kind: NodeKind) -> Option<&str> {
    let keyword = match kind {
        NodeKind::VarSpec => "var ",
        NodeKind::ConstSpec => "const ",
        _ => "type ",
    };
    declaration.strip_prefix(keyword).map(str::trim_start).filter(|spec| !spec.starts_with('('))
}

/// The comments that a replacement would drop, as lines to insert above it. A line break is safe
/// only where there is one already, so they go above the nearest node that starts its line.
fn lost_comments(
    replacement: &Replacement<'_>,
    copied: &[Range<usize>],
) -> Option<(usize, String)> {
    let Replacement { node, range, .. } = replacement;
    let text = node.declaration().file().text();
    let is_lost = |comment: &Range<usize>| !copied.iter().any(|kept| kept.contains(&comment.start));
    let lost = Vec::from_iter(comments_in(text, range.clone()).filter(is_lost));
    lost.first()?;
    let mut starts = [*node].into_iter().chain(node.ancestors()).map(|outer| outer.span().start());
    let start = starts.find(|&start| starts_line(text, start));
    let start = start.unwrap_or_else(|| node.declaration().node().span().start());
    let line = |comment: Range<usize>| {
        format!(
            "{}{}\n",
            indentation(text, start),
            String::from_utf8_lossy(&text[comment]).trim_end()
        )
    };
    Some((line_start(text, start), lost.into_iter().map(line).collect()))
}
