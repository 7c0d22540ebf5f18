//! How much dead code a fix can remove, so that the function still compiles.

use std::ops::Range;

use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shared::expressions::end_index;
use crate::shared::removal::{required_use, with_their_lines};

/// Consecutive statements that can never run.
pub(super) struct Stretch<'a> {
    /// The statement before them, which control does not get past.
    pub(super) barrier: Node<'a>,
    pub(super) first: Node<'a>,
    pub(super) last: Node<'a>,
}

/// A fix for each stretch, if it has one. Any choice of them can be applied together.
///
/// It removes the first statement if the others can do without it, and otherwise all of them.
pub(super) fn fixes<'a>(function: Node<'a>, stretches: &[Stretch<'a>]) -> Vec<Option<Fix>> {
    if stretches.is_empty() {
        return Vec::new();
    }
    let mentions = Mentions::of(function, stretches);
    let mut fixes = Vec::with_capacity(stretches.len());
    // Code up to here has been judged with an earlier stretch, or is removed by its fix.
    let mut judged_until = 0;
    for &Stretch { first, last, .. } in stretches {
        if first.index() < judged_until {
            fixes.push(None);
            continue;
        }
        let end = [first, last].into_iter().find(|&end| mentions.allow_removing(first, end));
        judged_until = end_index(end.unwrap_or(last));
        fixes.push(end.map(|end| {
            let title = if end == first { "Remove the statement" } else { "Remove the statements" };
            Fix::new(title).remove(with_their_lines(first, end))
        }));
    }
    fixes
}

/// Where a function mentions local objects. Positions are indices of nodes.
struct Mentions<'a> {
    extents: FxHashMap<Object<'a>, Range<usize>>,
    /// The variables and labels that have a use outside all the dead code.
    used_by_live_code: FxHashSet<Object<'a>>,
}

impl<'a> Mentions<'a> {
    fn of(function: Node<'a>, stretches: &[Stretch<'a>]) -> Self {
        let mut extents = FxHashMap::<_, Range<usize>>::default();
        let mut used_by_live_code = FxHashSet::default();
        let (mut stretches, mut dead_until) = (stretches.iter().peekable(), 0);
        for node in function.descendants() {
            if let Some(stretch) = stretches.next_if(|stretch| stretch.first == node) {
                dead_until = end_index(stretch.last).max(dead_until);
            }
            if let Some(object) = node.used_object() {
                extents.entry(object).or_insert(node.index()..0).end = node.index() + 1;
            }
            if node.index() >= dead_until {
                used_by_live_code.extend(required_use(node));
            }
        }
        Self { extents, used_by_live_code }
    }

    /// Whether the statements declare nothing that other code names, and take away no last use.
    fn allow_removing(&self, first: Node<'a>, last: Node<'a>) -> bool {
        let removed = first.index()..end_index(last);
        let is_named_outside = |object: Object<'a>| {
            let extent = self.extents.get(&object);
            extent.is_some_and(|extent| extent.start < removed.start || extent.end > removed.end)
        };
        let loses_its_use = |object: Object<'a>| {
            let goes_too = object.definition().is_some_and(|it| removed.contains(&it.index()));
            let is_clause_variable =
                object.scope_node().is_some_and(|it| removed.contains(&it.index()));
            !goes_too && !is_clause_variable && !self.used_by_live_code.contains(&object)
        };
        let statements = std::iter::successors(Some(first), TreeNode::next_sibling);
        let mut nodes =
            statements.take_while(|it| it.index() <= last.index()).flat_map(Node::descendants);
        !nodes.any(|node| {
            node.defined_object().is_some_and(is_named_outside)
                || required_use(node).is_some_and(loses_its_use)
        })
    }
}
