//! Assignments, variable declarations and returns.

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use super::{Builder, Ids, Place};
use crate::ssa::Const;
use crate::ssa::ir::Id;
use crate::ssa::op::Code;

pub(super) type Places<'a> = SmallVec<[(Place<'a>, Node<'a>); 2]>;

impl<'a> Builder<'_, 'a> {
    pub(super) fn places(&mut self, targets: impl Iterator<Item = Node<'a>>) -> Places<'a> {
        targets.map(|target| (self.place(target), target)).collect()
    }

    /// The `count` values on the right of an assignment or in a return.
    fn right_side(&mut self, statement: Node<'a>, count: usize) -> Ids {
        let nodes = statement.child_nodes().filter(|child| child.role() == Role::Values);
        match (nodes.clone().next(), nodes.clone().nth(1)) {
            (Some(only), None) if count > 1 => self.several(only, count),
            _ => nodes.map(|node| self.value(node)).collect(),
        }
    }

    fn assign_all(&mut self, statement: Node<'a>, targets: impl Iterator<Item = Node<'a>>) {
        let places = self.places(targets);
        let values = self.right_side(statement, places.len());
        for ((place, target), value) in places.into_iter().zip(values) {
            self.assign(place, value, target);
        }
    }

    pub(super) fn assignment(&mut self, statement: AssignStmt<'a>) {
        let operator = statement.operator().and_then(TokenKind::assigned_operator);
        match (operator, statement.targets().next()) {
            (Some(operator), Some(target)) => {
                self.update(*statement, target, operator, statement.values().next())
            }
            _ => self.assign_all(*statement, statement.targets()),
        }
    }

    /// `target op= amount`, where the amount is one unless it is given.
    pub(super) fn update(
        &mut self,
        statement: Node<'a>,
        target: Node<'a>,
        operator: TokenKind,
        amount: Option<Node<'a>>,
    ) {
        let place = self.place(target);
        let old = self.fetch(place, target);
        let ty = self.ty(old);
        let amount = match amount {
            Some(amount) => self.right_operand(operator, amount),
            None => self.constant(Const::number(1, ty), ty, statement),
        };
        let new = self.binary(old, operator, amount, ty, statement);
        self.assign(place, new, target);
    }

    pub(super) fn var_spec(&mut self, node: Node<'a>) {
        let Some(spec) = node.cast::<VarSpec>() else { return };
        if spec.values().next().is_some() {
            return self.assign_all(node, spec.names().map(|name| *name));
        }
        for name in spec.names() {
            if let Place::New(variable) = self.place(*name) {
                self.declare(variable, *name, None);
            }
        }
    }

    /// `node` is the statement, or the function if that runs off its end.
    pub(super) fn return_statement(&mut self, node: Node<'a>) {
        let results = self.results.clone();
        let mut values = self.right_side(node, results.len());
        for (value, &(result, _)) in values.iter_mut().zip(&results) {
            *value = self.convert(*value, self.type_of_object(result), node);
        }
        let are_named = results.iter().any(|(_, name)| name.kind() == NodeKind::Ident);
        if are_named {
            for (&value, &(result, _)) in values.iter().zip(&results) {
                let place = self.place_of(result, node);
                self.assign(place, value, node);
            }
        }
        if self.has_defer {
            self.effect(Code::RunDefers, node);
        }
        if are_named { self.leave_with_result_variables(node) } else { self.leave(&values, node) }
    }

    /// Returns what the named results hold, and zero for results without names.
    pub(super) fn leave_with_result_variables(&mut self, node: Node<'a>) {
        let mut values = Ids::new();
        for (result, name) in self.results.clone() {
            values.push(if name.kind() == NodeKind::Ident {
                let operand = self.variable(result, node);
                self.load(operand, node)
            } else {
                self.zero(self.type_of_object(result), node)
            });
        }
        self.leave(&values, node);
    }

    pub(super) fn leave(&mut self, values: &[Id], node: Node<'a>) {
        let code = Code::Return { results: self.list(values) };
        self.terminate(code, &[], node);
    }
}
