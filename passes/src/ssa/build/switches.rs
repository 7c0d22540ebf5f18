//! Switches, which become chains of tests, and `select`.

use gosift_engine::prelude::*;

use super::{Builder, Ids};
use crate::ssa::Const;
use crate::ssa::ir::{BlockId, Id};
use crate::ssa::op::Code;

fn is_default(clause: Node<'_>) -> bool {
    clause.operator() == Some(TokenKind::Default)
}

impl<'a> Builder<'_, 'a> {
    pub(super) fn switch(&mut self, statement: SwitchStmt<'a>) {
        let node = *statement;
        self.statements(statement.init());
        let tag = statement.tag().map(|tag| self.value(tag));
        tag.into_iter().for_each(|tag| self.discard_without_cases(tag, node));
        let clauses = Vec::from_iter(statement.clauses().map(|clause| (clause, self.new_block())));
        for &(clause, body) in &clauses {
            for case in clause.values() {
                let next = self.new_block();
                // A missing tag is `true`, which an interface can be compared with.
                let is_interface = self.type_of(case).as_interface().is_some();
                let implied = || {
                    is_interface.then(|| self.constant(Const::Bool(true), self.types.bool, case))
                };
                match tag.or_else(implied) {
                    Some(tag) => {
                        let condition = self.equals(tag, case);
                        self.terminate(Code::If { condition }, &[body, next], case);
                    }
                    None => self.branch(case, [body, next]),
                }
                self.current = next;
            }
        }
        let done = self.after_last_case(node, &clauses);
        for (position, &(clause, body)) in clauses.iter().enumerate() {
            self.current = body;
            self.inside(
                node,
                done,
                clauses.get(position + 1).map(|&(_, next)| next),
                clause.stmts(),
            );
            self.fall_into(done, *clause);
        }
        self.current = done;
    }

    fn discard_without_cases(&mut self, value: Id, switch: Node<'a>) {
        if switch.child_nodes().filter(|child| child.role() == Role::Clauses).all(is_default) {
            self.effect(Code::Discard { value }, switch);
        }
    }

    fn equals(&mut self, tag: Id, case: Node<'a>) -> Id {
        let value = self.value(case);
        self.binary(tag, TokenKind::Eq, value, self.types.bool, case)
    }

    /// Goes to the default clause or else past the switch, and returns the block past it.
    fn after_last_case(
        &mut self,
        switch: Node<'a>,
        clauses: &[(CaseClause<'a>, BlockId)],
    ) -> BlockId {
        let done = self.new_block();
        let default = clauses.iter().find(|(clause, _)| is_default(**clause));
        self.fall_into(default.map_or(done, |&(_, body)| body), switch);
        done
    }

    pub(super) fn type_switch(&mut self, statement: TypeSwitchStmt<'a>) {
        let node = *statement;
        self.statements(statement.init());
        let subject = self.value(statement.guard().operand());
        self.discard_without_cases(subject, node);
        let clauses = Vec::from_iter(statement.clauses().map(|clause| (clause, self.new_block())));
        // For each clause that lists exactly one type, the assertion of that type.
        let mut assertions = vec![None; clauses.len()];
        for (&(clause, body), assertion) in clauses.iter().zip(&mut assertions) {
            for (position, case) in clause.values().enumerate() {
                let pair = (!case.is_nil())
                    .then(|| self.assert_type(subject, self.type_of(case), true, case));
                let condition = match pair {
                    Some(pair) => self.extract(pair, 1, case),
                    None => self.equals(subject, case),
                };
                *assertion = pair.filter(|_| position == 0);
                let next = self.new_block();
                self.terminate(Code::If { condition }, &[body, next], case);
                self.current = next;
            }
        }
        let done = self.after_last_case(node, &clauses);
        // Where there is none, looking for it goes through all clauses.
        let name = statement.name();
        for ((clause, body), assertion) in clauses.into_iter().zip(assertions) {
            self.current = body;
            if let (Some(variable), Some(name)) = (clause.implicit_object(), name) {
                let value = assertion.map_or(subject, |pair| self.extract(pair, 0, *clause));
                let value = self.convert(value, self.type_of_object(variable), *clause);
                self.declare(variable, *name, Some(value));
            }
            self.inside(node, done, None, clause.stmts());
            self.fall_into(done, *clause);
        }
        self.current = done;
    }

    pub(super) fn select(&mut self, statement: SelectStmt<'a>) {
        let node = *statement;
        let mut clauses = Vec::from_iter(statement.clauses());
        clauses.sort_by_key(|clause| is_default(**clause));
        let cases: Ids =
            clauses.iter().filter_map(|clause| Some(self.case(clause.comm()?))).collect();
        let bodies = Vec::from_iter(clauses.iter().map(|_| self.new_block()));
        let code =
            Code::Select { cases: self.list(&cases), has_default: cases.len() < clauses.len() };
        self.terminate(code, &bodies, node);
        let done = self.new_block();
        for (position, (clause, body)) in clauses.into_iter().zip(bodies).enumerate() {
            self.current = body;
            if let Some((assignment, &case)) =
                clause.comm().and_then(|comm| comm.cast::<AssignStmt>()).zip(cases.get(position))
                && let Code::Case { channel, .. } = self.function.instructions[case as usize].code
            {
                let pair = self.emit(
                    Code::Received { case },
                    self.with_ok(self.element_type(channel), true),
                    *assignment,
                );
                for (index, (place, target)) in
                    self.places(assignment.targets()).into_iter().enumerate()
                {
                    let value = self.extract(pair, index, *assignment);
                    self.assign(place, value, target);
                }
            }
            self.inside(node, done, None, clause.stmts());
            self.fall_into(done, *clause);
        }
        self.current = done;
    }

    fn case(&mut self, communication: Node<'a>) -> Id {
        let (channel, send) = match communication.cast::<SendStmt>() {
            Some(send) => {
                let (channel, value) = self.send_operands(send);
                (channel, Some(value))
            }
            None => {
                let receive = communication
                    .child_nodes()
                    .last()
                    .and_then(|last| last.unparen().cast::<UnaryExpr>());
                (
                    self.first_value(
                        receive.map(|receive| receive.operand()).into_iter(),
                        communication,
                    ),
                    None,
                )
            }
        };
        self.effect(Code::Case { channel, send }, communication)
    }
}
