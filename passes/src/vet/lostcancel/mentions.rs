//! Where a function mentions its variables, found once for all its contexts.
//!
//! Positions are indices of nodes, and each list of them is sorted.

use std::borrow::Cow;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use super::{CONSTRUCTORS, binding};
use crate::shared::expressions::end_index;

#[derive(Default)]
pub(super) struct Mentions<'a> {
    uses: FxHashMap<Object<'a>, Vec<usize>>,
    /// A `return` without values uses the named results.
    bare_returns: Vec<usize>,
    /// The last statement that stores a cancel function in each variable.
    last_bindings: FxHashMap<Object<'a>, usize>,
    /// The return and branch statements.
    jumps: Vec<usize>,
    /// By block and variable, the last simple statement of the block that uses the variable.
    plain_uses: FxHashMap<(Node<'a>, Object<'a>), usize>,
}

impl Shared for Mentions<'static> {
    type Output<'a> = Mentions<'a>;

    fn compute<'a>(_: &mut Pass<'a>, function: Node<'a>) -> Mentions<'a> {
        let mut found = Mentions::default();
        // The last simple statement so far, and the end of the last function literal.
        let (mut simple, mut literal_end) = (None::<Node<'a>>, 0);
        for node in function.descendants().skip(1) {
            let is_own = node.index() >= literal_end;
            match node.kind() {
                NodeKind::FuncLit if is_own => literal_end = end_index(node),
                NodeKind::ReturnStmt | NodeKind::BranchStmt if is_own => found.add_jump(node),
                NodeKind::ExprStmt
                | NodeKind::DeferStmt
                | NodeKind::GoStmt
                | NodeKind::AssignStmt
                    if is_own && node.role() == Role::Stmts =>
                {
                    simple = Some(node)
                }
                NodeKind::CallExpr if is_own => found.add_binding(node),
                _ => {}
            }
            let Some(variable) = node.used_object().filter(|it| it.is_variable()) else { continue };
            found.uses.entry(variable).or_default().push(node.index());
            if let Some(statement) = simple.filter(|statement| statement.contains(node))
                && let Some(block) = statement.parent()
            {
                found.plain_uses.insert((block, variable), statement.index());
            }
        }
        found
    }
}

impl<'a> Mentions<'a> {
    fn add_jump(&mut self, jump: Node<'a>) {
        self.jumps.push(jump.index());
        if jump.kind() == NodeKind::ReturnStmt && jump.first_child().is_none() {
            self.bare_returns.push(jump.index());
        }
    }

    fn add_binding(&mut self, call: Node<'a>) {
        if let Some((statement, name)) = call.cast().and_then(binding)
            && call.callee().is_some_and(|callee| CONSTRUCTORS.contains(&&*callee.full_name()))
            && let Some(variable) = name.object()
        {
            self.last_bindings.insert(variable, statement.index());
        }
    }

    pub(super) fn uses(&self, variable: Object<'a>) -> Cow<'_, [usize]> {
        let named = self.uses.get(&variable).map_or(&[][..], Vec::as_slice);
        if variable.kind() != ObjectKind::Result {
            return named.into();
        }
        let mut all = [named, &self.bare_returns].concat();
        all.sort_unstable();
        all.into()
    }

    pub(super) fn is_bound_after(&self, variable: Object<'a>, statement: Node<'a>) -> bool {
        self.last_bindings.get(&variable).is_some_and(|&last| last > statement.index())
    }

    /// Whether a later statement of the same block uses the variable, with no jump between them.
    pub(super) fn is_surely_used(&self, variable: Object<'a>, statement: Node<'a>) -> bool {
        let later = statement.parent().and_then(|block| self.plain_uses.get(&(block, variable)));
        let next_jump = self.jumps.get(self.jumps.partition_point(|&it| it < statement.index()));
        later.is_some_and(|&at| at > statement.index() && next_jump.is_none_or(|&jump| jump > at))
    }
}
