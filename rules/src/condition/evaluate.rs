//! Deciding a condition for the holes as they are bound.

use std::iter::successors;

use gosift_engine::prelude::*;
use gosift_engine::syntax::tokens;

use super::predicates::is_written;
use super::{Condition, Region};
use crate::pattern::{Binding, Code, Matcher, Next, expression_of, is_same_code};
use crate::scope::{Slot, WHOLE};

impl<'p, 'a> Matcher<'p, 'a> {
    pub(crate) fn all(&mut self, conditions: &[Condition], next: Next<'_, 'p, 'a>) -> bool {
        let Some((first, rest)) = conditions.split_first() else { return next(self) };
        match rest {
            [] => self.holds(first, next),
            _ => self.holds(first, &mut |this| this.all(rest, next)),
        }
    }

    fn holds(&mut self, condition: &Condition, next: Next<'_, 'p, 'a>) -> bool {
        self.spend(1);
        match condition {
            Condition::All(conditions) => self.all(conditions, next),
            Condition::Any(conditions) => conditions.iter().any(|one| self.holds(one, next)),
            Condition::Is(subject, wanted) => {
                self.known_type(subject).is_some_and(|ty| self.type_matches(wanted, ty, next))
            }
            Condition::Relation(subject, relation, target) => self
                .known_type(subject)
                .is_some_and(|ty| self.type_relates(ty, *relation, target, next)),
            Condition::Found(region, patterns) => self.found(*region, patterns, next),
            _ => self.decide(condition) == Some(true) && next(self),
        }
    }

    /// Whether a condition holds, without keeping what it binds.
    fn holds_apart(&mut self, condition: &Condition) -> bool {
        let before = self.bindings.bound;
        let holds = self.holds(condition, &mut |_| true);
        self.bindings.bound = before;
        holds
    }

    fn holds_for(&mut self, slot: Slot, element: Node<'a>, condition: &Condition) -> bool {
        let Some(list) = self.bindings.get(slot) else { return false };
        self.bindings.set(slot, Binding::Node(element.unparen()));
        let holds = self.holds_apart(condition);
        self.bindings.set(slot, list);
        holds
    }

    /// For a condition that binds nothing. `None` if what it asks about does not exist.
    fn decide(&mut self, condition: &Condition) -> Option<bool> {
        let start = self.start;
        let file = || start.declaration().file();
        Some(match condition {
            Condition::Not(inner) => !self.holds_apart(inner),
            Condition::Once(inner) => self.holds_apart(inner),
            Condition::ForAll(slot, inner) => {
                self.bindings.nodes(*slot).all(|element| self.holds_for(*slot, element, inner))
            }
            Condition::ForAny(slot, inner) => {
                self.bindings.nodes(*slot).any(|element| self.holds_for(*slot, element, inner))
            }
            Condition::Compare(left, operator, right) => {
                left.evaluate(self)?.compares(*operator, &right.evaluate(self)?)
            }
            Condition::Regexp(value, regex) => regex.is_match(value.evaluate(self)?.as_text()?),
            Condition::Test(slot, test) => {
                self.bindings.nodes(*slot).map(expression_of).all(|node| {
                    self.spend_on(node.descendants().len());
                    test(node)
                })
            }
            Condition::Place(test) => test(self.start),
            Condition::HasComments(slot) => {
                let text = file().text().get(self.bindings.get(*slot)?.span()?.range())?;
                tokens(text).any(|token| token.kind() == TokenKind::Comment)
            }
            Condition::Syntax(slot, kinds) => {
                let written = self.bindings.nodes(*slot).next()?;
                kinds.contains(&written.kind()) || kinds.contains(&expression_of(written).kind())
            }
            Condition::Object(slot, tests) => {
                let object = self.bindings.node(*slot)?.object()?;
                tests.iter().any(|test| test(object))
            }
            Condition::Refers(slot, names) => {
                let node = self.bindings.node(*slot)?;
                names.iter().any(|name| name.is_at(node))
            }
            Condition::Calls(slot, names) => {
                let callee = self.bindings.node(*slot)?.cast::<CallExpr>()?.fun().unparen();
                let generic =
                    callee.cast::<IndexExpr>().filter(|it| it.indices().all(Node::is_type));
                let callee = generic.map_or(callee, |index| index.operand());
                names.iter().any(|name| name.is_at(callee))
            }
            Condition::Same(one, other) => {
                self.is_same(self.bindings.node(*one)?, self.bindings.node(*other)?)
            }
            Condition::Modified(slot, within) => self.occurrences(*slot, *within).any(is_written),
            Condition::UsedLater(slot) => {
                let last = self.bindings.nodes(WHOLE).last()?.descendants().next_back()?;
                self.occurrences(*slot, None).any(|node| node.index() > last.index())
            }
            Condition::TypeTest(subject, tests) => {
                let ty = self.known_type(subject)?;
                tests.iter().any(|test| test(ty))
            }
            Condition::HasMember(subject, name) => self.known_type(subject)?.member(name).is_some(),
            Condition::Since(minor) => file().go_version() >= *minor,
            Condition::Imports(path) => {
                file().imports().any(|import| import.package.is_some_and(|it| it.path() == path))
            }
            Condition::All(_)
            | Condition::Any(_)
            | Condition::Is(..)
            | Condition::Relation(..)
            | Condition::Found(..) => self.holds_apart(condition),
        })
    }

    /// The places that use the code in `slot`: in the code of `within`, or in the declaration.
    pub(super) fn occurrences(
        &self,
        slot: Slot,
        within: Option<Slot>,
    ) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let whole = Binding::Node(self.start.declaration().node());
        let region = within.map_or(Some(whole), |within| self.bindings.get(within));
        let nodes = region.into_iter().flat_map(Binding::nodes);
        self.spend_on(nodes.clone().map(|node| node.descendants().len()).sum());
        let wanted = self.bindings.node(slot);
        let is_use = move |node: &Node<'a>| {
            wanted.is_some_and(|wanted| match wanted.kind() {
                kind if kind != node.kind() => false,
                NodeKind::Ident => node.used_object().is_some_and(|it| Some(it) == wanted.object()),
                _ => is_same_code(wanted, *node),
            })
        };
        nodes.flat_map(Node::descendants).filter(is_use)
    }

    fn found(&mut self, region: Region, patterns: &[Code], next: Next<'_, 'p, 'a>) -> bool {
        let whole = self.bindings.get(WHOLE).and_then(Binding::ends);
        let (first, last) = whole.unwrap_or((self.start, self.start));
        let earlier = || statements_from(first, Node::previous_sibling);
        let later = || statements_from(last, |node| node.next_sibling());
        let mut outer = first.ancestors().filter(|node| node.kind() != NodeKind::ParenExpr);
        let hole = match region {
            Region::At(slot) | Region::Within(slot) => self.bindings.get(slot),
            _ => None,
        };
        let in_hole = hole.into_iter().flat_map(Binding::nodes);
        let mut try_at = |node: Node<'a>| {
            node.kind() != NodeKind::ParenExpr
                && patterns.iter().any(|pattern| self.code(pattern, node, next))
        };
        // A statement that is only a call matches a pattern for that call.
        let with_expression = |node: Node<'a>| {
            let expression = Some(expression_of(node)).filter(|&inner| inner != node);
            [node].into_iter().chain(expression)
        };
        match region {
            Region::At(_) => in_hole.flat_map(with_expression).any(try_at),
            Region::Within(_) => in_hole.flat_map(code_in).any(try_at),
            Region::Parent => outer.next().is_some_and(&mut try_at),
            Region::Ancestors => outer.any(try_at),
            Region::PreviousStatement => earlier().take(1).flat_map(with_expression).any(try_at),
            Region::NextStatement => later().take(1).flat_map(with_expression).any(try_at),
            Region::EarlierStatements => earlier().flat_map(code_in).any(try_at),
            Region::LaterStatements => later().flat_map(code_in).any(try_at),
        }
    }
}

/// The name after a dot is part of its selector, and no piece of code by itself.
fn code_in(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.descendants().filter(|node| node.role() != Role::Selector)
}

/// The other statements of the block, in one direction from the one that `node` is in.
fn statements_from<'a>(
    node: Node<'a>,
    step: fn(Node<'a>) -> Option<Node<'a>>,
) -> impl Iterator<Item = Node<'a>> {
    let own = [node].into_iter().chain(node.ancestors()).find(|node| node.role() == Role::Stmts);
    successors(own, move |&node| step(node)).skip(1).take_while(|node| node.role() == Role::Stmts)
}
