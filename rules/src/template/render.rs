//! Filling the holes of a template.

use std::ops::Range;

use gosift_engine::prelude::*;

use super::imports::NewImports;
use super::layout::{ends_line, indentation, reindent, starts_line, with_own_comments};
use super::parentheses::{Parsed, Position, precedence};
use super::{Filler, Piece, Template};
use crate::pattern::{Binding, Matcher, is_predeclared};
use crate::stdlib;

/// What the templates of one fix have in common.
pub(super) struct Renderer<'m, 'p, 'a> {
    pub(super) matcher: &'m Matcher<'p, 'a>,
    pub(super) imports: NewImports,
    /// The bytes of the file that have been copied into new code.
    pub(super) copied: Vec<Range<usize>>,
}

impl<'a> Renderer<'_, '_, 'a> {
    /// The code for the place of `target`, not yet indented. `None` if a name in it would mean
    /// something else there, or a value is missing.
    pub(super) fn render(&mut self, template: &Template, target: Binding<'a>) -> Option<String> {
        let at = target.nodes().next()?;
        let version = at.declaration().file().go_version();
        let is_usable = |name: &String| {
            stdlib::predeclared_in(name).is_some_and(|since| since <= version)
                && at.scope().lookup(name).is_some_and(is_predeclared)
        };
        if !template.predeclared.iter().all(is_usable) || hides_a_name(template, target) {
            return None;
        }
        let (mut code, mut done) = (String::new(), 0);
        for (range, piece) in &template.pieces {
            code.push_str(template.text.get(done..range.start).unwrap_or_default());
            done = range.end;
            match piece {
                Piece::Package(package, member) => {
                    code.push_str(&self.imports.prefix(package, member.as_deref(), at)?);
                }
                Piece::Filler(filler, position) => {
                    let source = template.text.as_bytes();
                    let has_own_line = starts_line(source, range.start)
                        && ends_line(source, range.end)
                        && template.text.contains('\n');
                    let (text, precedence) = self.filler(filler, has_own_line, at)?;
                    if text.is_empty() {
                        done += close_gap(&mut code, &template.text[done..], has_own_line);
                        continue;
                    }
                    let text = reindent(&text, "", indentation(code.as_bytes(), code.len()));
                    code.push_str(&match precedence {
                        Some(precedence) => position.fit(text, precedence, code.bytes().last()),
                        None => text,
                    });
                }
            }
        }
        code.push_str(template.text.get(done..).unwrap_or_default());
        Some(code.trim().to_owned())
    }

    /// With its precedence, if it is one expression.
    fn filler(
        &mut self,
        filler: &Filler,
        has_own_line: bool,
        at: Node<'a>,
    ) -> Option<(String, Option<u8>)> {
        let bindings = &self.matcher.bindings;
        let text = match filler {
            Filler::Hole(slot) => match bindings.get(*slot)? {
                Binding::Type(ty) => self.imports.type_text(ty, at)?,
                Binding::List(_, 0) => return Some((String::new(), None)),
                code @ Binding::Node(node) if node.kind().is_expr() => {
                    return Some((self.copy(code, false)?, Some(precedence(&node))));
                }
                code => return Some((self.copy(code, has_own_line)?, None)),
            },
            Filler::Negation(slot) => {
                let node = bindings.node(*slot)?;
                let (text, span) = (negation(node), node.span());
                let operand =
                    node.child(Role::Operand).filter(|_| node.operator() == Some(TokenKind::Not));
                self.copied.push(operand.map_or(span, |operand| operand.unparen().span()).range());
                reindent(&text, indentation(node.declaration().file().text(), span.start()), "")
            }
            Filler::Value(value) => match value.as_type(self.matcher) {
                Some(ty) => self.imports.type_text(ty, at)?,
                None => value.evaluate(self.matcher)?.to_string(),
            },
        };
        match Parsed::of(&text) {
            Some(Parsed::Expression(precedence)) => Some((text, Some(precedence))),
            _ => Some((text, None)),
        }
    }

    /// The text of a hole, with its first line's indentation taken off the others. Statements that
    /// get lines of their own take their comments along.
    fn copy(&mut self, code: Binding<'a>, has_own_line: bool) -> Option<String> {
        let first = code.nodes().next()?;
        let (text, mut range) = (first.declaration().file().text(), code.span()?.range());
        if has_own_line && first.role() == Role::Stmts {
            let opening = first.parent()?.span().start();
            let previous_end = first.previous_sibling().map_or(opening, |node| node.span().end());
            let whole = self.matcher.bindings.get(crate::scope::WHOLE)?.span()?;
            let wider = with_own_comments(text, range.clone(), previous_end);
            // A comment outside the match stays where it is.
            if whole.start() <= wider.start {
                range.start = wider.start;
            }
            if wider.end <= whole.end() {
                range.end = wider.end;
            }
        }
        let copy = str::from_utf8(text.get(range.clone())?).ok()?;
        let copy = reindent(copy, indentation(text, range.start), "");
        self.copied.push(range);
        Some(copy)
    }
}

/// Whether a name that the template declares is in use where the new declaration would reach.
fn hides_a_name(template: &Template, target: Binding<'_>) -> bool {
    if template.introduced.is_empty() {
        return false;
    }
    let is_introduced = |name: &str| template.introduced.iter().any(|own| own == name);
    let mut nodes = target.nodes().flat_map(Node::descendants);
    nodes.any(|node| node.role() != Role::Selector && node.identifier().is_some_and(is_introduced))
}

/// Removes the punctuation that an empty list leaves over. Returns how much of the template's
/// `rest` goes with it.
fn close_gap(code: &mut String, rest: &str, has_own_line: bool) -> usize {
    let after_separator = rest.trim_start_matches(' ').strip_prefix([',', ';']);
    if let Some(after) = after_separator {
        return rest.len() - after.trim_start_matches(' ').len();
    }
    let before = code.trim_end();
    let kept = match has_own_line {
        true => Some(before),
        false => before.strip_suffix([',', ';']).or(before.strip_suffix(" else")),
    };
    code.truncate(kept.map_or(code.len(), str::len));
    0
}

/// The opposite of a condition, as simply as it can be said.
pub(super) fn negation(node: Node<'_>) -> String {
    let text = |node| Binding::Node(node).text();
    let is_float =
        |node: Node<'_>| node.ty().is_none_or(|ty| ty.as_basic().is_none_or(Basic::is_float));
    match Shape::of(node) {
        Shape::UnaryExpr(unary) if unary.operator() == Some(TokenKind::Not) => {
            return text(unary.operand().unparen());
        }
        Shape::Ident(_) if node.object().is_some_and(is_predeclared) => {
            return (node.identifier() != Some("true")).to_string();
        }
        Shape::BinaryExpr(binary) => {
            let opposite = match binary.operator() {
                Some(TokenKind::Eq) => Some("!="),
                Some(TokenKind::NotEq) => Some("=="),
                // With a NaN, both `a < b` and `a >= b` are false.
                _ if is_float(binary.left()) => None,
                Some(TokenKind::Less) => Some(">="),
                Some(TokenKind::LessEq) => Some(">"),
                Some(TokenKind::Greater) => Some("<="),
                Some(TokenKind::GreaterEq) => Some("<"),
                _ => None,
            };
            if let Some(opposite) = opposite {
                let (file, span) = (node.declaration().file(), node.span());
                let operator = file.locate(binary.left().next_token()).1;
                let source = file.text();
                let parts = [
                    &source[span.start()..operator.start()],
                    opposite.as_bytes(),
                    &source[operator.end()..span.end()],
                ];
                return String::from_utf8_lossy(&parts.concat()).into_owned();
            }
        }
        _ => {}
    }
    format!("!{}", Position::OPERAND_OF_UNARY.fit(text(node), precedence(&node), None))
}
