//! Matching a pattern against checked code.
//!
//! Each function takes what is left to do as `next`, and returns whether all of that succeeded.
//! So a condition that fails makes a list hole try another length. On failure the bindings are as
//! they were before.
//!
//! Parts without named holes are matched once and never revisited, which keeps `$*_` linear. Any
//! other search is cut off by [`MAX_STEPS`].

use std::cell::Cell;

use gosift_engine::prelude::*;

use super::anchor::is_instantiation;
use super::binding::{Binding, Bindings, expression_of, is_same_code};
use super::shape::{Code, Form, Item, Layout};
use crate::scope::{Slot, WHOLE};

/// The work that one attempt at one place may take.
const MAX_STEPS: usize = 5_000_000;
const NODES_PER_STEP: usize = 8;
/// No kind of node has children in more roles.
const MAX_ROLES: usize = 5;

pub(crate) struct Matcher<'p, 'a> {
    pub(crate) pass: &'p Pass<'a>,
    /// Where the match starts.
    pub(crate) start: Node<'a>,
    pub(crate) bindings: Bindings<'a>,
    steps: Cell<usize>,
    /// The statement that follows a sequence which has just matched.
    after_sequence: Option<Node<'a>>,
}

pub(crate) type Next<'n, 'p, 'a> = &'n mut dyn FnMut(&mut Matcher<'p, 'a>) -> bool;

/// What the end of a list of nodes is like.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// The pattern must take all the nodes.
    Closed,
    /// The same, and the last node has a `...` that only a list hole can take.
    Spread,
    /// The pattern may stop anywhere.
    Open,
}

/// The next node of the same list.
#[inline]
fn following(node: Node<'_>) -> Option<Node<'_>> {
    node.next_sibling().filter(|next| next.role() == node.role())
}

#[inline]
pub(crate) fn nth_of_list(mut node: Node<'_>, index: usize) -> Option<Node<'_>> {
    for _ in 0..index {
        node = following(node)?;
    }
    Some(node)
}

fn list_from(first: Option<Node<'_>>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(first, |&node| following(node))
}

impl<'p, 'a> Matcher<'p, 'a> {
    pub(crate) fn new(pass: &'p Pass<'a>, start: Node<'a>) -> Self {
        Self {
            pass,
            start,
            bindings: Bindings::default(),
            steps: Cell::new(0),
            after_sequence: None,
        }
    }

    #[inline]
    pub(crate) fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
        if self.steps.get() > MAX_STEPS {
            self.give_up();
        }
    }

    /// For a plain walk over so many nodes.
    pub(crate) fn spend_on(&self, nodes: usize) {
        self.spend(nodes / NODES_PER_STEP);
    }

    #[cold]
    fn give_up(&self) -> ! {
        self.pass.fail(format!(
            "its pattern takes more than the limit of {MAX_STEPS} steps at one place; \
             write $*_ for the lists that need no name"
        ))
    }

    /// Matches a rule's own pattern, and binds `$$`.
    pub(crate) fn outermost(&mut self, code: &Code, next: Next<'_, 'p, 'a>) -> bool {
        let start = self.start;
        // The code inside parentheses, and the selector that a name is part of, get their own turn.
        if start.kind() == NodeKind::ParenExpr || start.role() == Role::Selector {
            return false;
        }
        self.code(code, start, &mut |this| {
            let whole = if code.0.len() == 1 {
                Binding::Node(start)
            } else {
                let taken =
                    list_from(Some(start)).take_while(|&one| Some(one) != this.after_sequence);
                Binding::List(Some(start), taken.count())
            };
            this.with(WHOLE, whole, next)
        })
    }

    pub(crate) fn code(&mut self, code: &Code, start: Node<'a>, next: Next<'_, 'p, 'a>) -> bool {
        match &code.0[..] {
            [item] => self.item(item, start, next),
            items => start.role() == Role::Stmts && self.items(items, Some(start), End::Open, next),
        }
    }

    /// Goes on with `value` in `slot`, which is empty.
    pub(crate) fn with(&mut self, slot: Slot, value: Binding<'a>, next: Next<'_, 'p, 'a>) -> bool {
        let before = self.bindings.bound;
        self.bindings.set(slot, value);
        let matched = next(self);
        if !matched {
            self.bindings.bound = before;
        }
        matched
    }

    fn hole(&mut self, slot: Option<Slot>, node: Node<'a>, next: Next<'_, 'p, 'a>) -> bool {
        let Some(slot) = slot else { return next(self) };
        match self.bindings.node(slot) {
            None => self.with(slot, Binding::Node(node), next),
            Some(whole) if slot == WHOLE => whole == expression_of(node) && next(self),
            Some(earlier) => self.is_same(earlier, node) && next(self),
        }
    }

    pub(crate) fn is_same(&self, one: Node<'a>, other: Node<'a>) -> bool {
        self.spend_on(one.descendants().len().min(other.descendants().len()));
        is_same_code(one, other)
    }

    fn item(&mut self, item: &Item, node: Node<'a>, next: Next<'_, 'p, 'a>) -> bool {
        self.spend(1);
        let node = node.unparen();
        let last_name = || node.cast::<SelectorExpr>().map_or(node, |one| *one.selector());
        let matches = match &item.form {
            Form::One(slot) => return !is_package_name(node) && self.hole(*slot, node, next),
            Form::AnyMember(package, slot) => {
                return package.member_at(node).is_some() && self.hole(*slot, last_name(), next);
            }
            Form::Node(layout) if item.has_holes => return self.node(layout, node, next),
            Form::Node(layout) => self.node(layout, node, &mut |_| true),
            Form::Many(_) => false,
            Form::Spelled(name) => node.identifier() == Some(name),
            Form::Predeclared(name) => {
                node.identifier() == Some(name) && node.object().is_some_and(is_predeclared)
            }
            Form::Member(package, name) => {
                last_name().identifier() == Some(name) && package.member_at(node).is_some()
            }
            Form::Literal(literal) => literal.matches(node),
        };
        matches && next(self)
    }

    fn node(&mut self, layout: &Layout, node: Node<'a>, next: Next<'_, 'p, 'a>) -> bool {
        let kind = node.kind();
        if kind != layout.kind && Some(kind) != layout.other_kind
            || layout.operator.is_some_and(|operator| operator != node.operator())
        {
            return false;
        }
        // One pass finds where each list starts, and most code that cannot match fails in it.
        let mut firsts = [None; MAX_ROLES];
        let (mut role, mut count) = (Role::None, 0);
        for child in node.child_nodes() {
            count += 1;
            if child.role() == role {
                continue;
            }
            role = child.role();
            match layout.parts.iter().position(|(own, _)| *own == role) {
                Some(index) => firsts[index] = Some(child),
                None if layout.free.contains(&role) => {}
                None => return false,
            }
        }
        self.spend_on(count);
        self.parts(layout, &layout.parts, &firsts, Some(node), next)
    }

    /// `firsts` has the first child for each part. Without a `parent`, there are none.
    fn parts(
        &mut self,
        layout: &Layout,
        parts: &[(Role, Vec<Item>)],
        firsts: &[Option<Node<'a>>],
        parent: Option<Node<'a>>,
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        let (Some(((role, items), rest)), [first, others @ ..]) = (parts.split_first(), firsts)
        else {
            return next(self);
        };
        let first = *first;
        let next: Next<'_, 'p, 'a> = match rest {
            [] => next,
            _ => &mut |this| this.parts(layout, rest, others, parent, next),
        };
        match (first, &items[..]) {
            // A function without results has no list of them.
            (None, [Item { form: Form::Node(list), .. }]) if list.kind == NodeKind::FieldList => {
                self.parts(list, &list.parts, &[None; MAX_ROLES], None, next)
            }
            (None, [Item { form: Form::Member(package, name), .. }]) if layout.may_elide(*role) => {
                let named = parent.and_then(Node::ty).zip(package.path.as_ref());
                named.is_some_and(|(ty, path)| ty.without_pointer().is_named(path, name))
                    && next(self)
            }
            (Some(callee), [item]) if *role == Role::Fun && is_name(item) => {
                let instance = Some(callee.unparen()).filter(|&callee| is_instantiation(callee));
                self.item(item, instance.and_then(|one| one.first_child()).unwrap_or(callee), next)
            }
            // The commonest case needs none of the care that lists take.
            (Some(node), [item]) if !item.is_list() && layout.operator.is_some() => {
                following(node).is_none() && self.item(item, node, next)
            }
            _ => {
                let is_spread = *role == Role::Args
                    && layout.operator.is_none()
                    && parent.is_some_and(|call| call.operator().is_some());
                self.items(items, first, if is_spread { End::Spread } else { End::Closed }, next)
            }
        }
    }

    fn items(
        &mut self,
        items: &[Item],
        first: Option<Node<'a>>,
        end: End,
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        let Some((item, rest)) = items.split_first() else {
            if end == End::Open {
                self.after_sequence = first;
            }
            return (end == End::Open || first.is_none()) && next(self);
        };
        if let Form::Many(slot) = item.form {
            return self.list_hole(slot, rest, first, end, next);
        }
        let Some(node) = first else { return false };
        let after = following(node);
        (end != End::Spread || after.is_some())
            && self.item(item, node, &mut |this| this.items(rest, after, end, next))
    }

    /// Tries the lengths that a list hole could have, the shortest first.
    fn list_hole(
        &mut self,
        slot: Option<Slot>,
        rest: &[Item],
        first: Option<Node<'a>>,
        end: End,
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        if let Some(earlier) = slot.and_then(|slot| self.bindings.get(slot)) {
            let mut nodes = list_from(first);
            let is_repeat =
                earlier.nodes().all(|own| nodes.next().is_some_and(|node| self.is_same(own, node)));
            return is_repeat && self.items(rest, nodes.next(), end, next);
        }
        if slot.is_none() && rest.is_empty() {
            return self.items(rest, None, end, next);
        }
        let next_list = rest.iter().position(Item::is_list);
        let mut length = 0;
        if next_list.is_none() && (end != End::Open || rest.is_empty()) {
            let total = list_from(first).count();
            self.spend(total);
            let Some(only_length) = total.checked_sub(rest.len()) else { return false };
            length = only_length;
        }
        // Between two `$*_`, the first place where code without holes fits is as good as any.
        let fixed = next_list.map(|index| &rest[..index]).filter(|fixed| {
            slot.is_none() && !fixed.iter().chain([&rest[fixed.len()]]).any(|item| item.has_holes)
        });
        let mut after = list_from(first).nth(length);
        loop {
            self.spend(1);
            if let Some(fixed) = fixed {
                if self.items(fixed, after, End::Open, &mut |_| true) {
                    return self.items(rest, after, end, next);
                }
            } else {
                let go_on: Next<'_, 'p, 'a> = &mut |this| this.items(rest, after, end, next);
                let matched = match slot {
                    Some(slot) => self.with(slot, Binding::List(first, length), go_on),
                    None => go_on(self),
                };
                if matched {
                    return true;
                }
            }
            let Some(taken) = after else { return false };
            (after, length) = (following(taken), length + 1);
        }
    }
}

fn is_name(item: &Item) -> bool {
    matches!(item.form, Form::Spelled(_) | Form::Member(..) | Form::AnyMember(..))
}

fn is_package_name(node: Node<'_>) -> bool {
    node.role() == Role::Operand
        && node.used_object().is_some_and(|object| object.kind() == ObjectKind::Package)
}

pub(crate) fn is_predeclared(object: Object<'_>) -> bool {
    object.package().is_none() && object.kind() != ObjectKind::Package
}
