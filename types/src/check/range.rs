//! `for` statements with a range clause.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{NodeKind, RangeStmt, TreeNode};

use super::assignments::Context;
use super::{Checker, Code, Node, Operand};
use crate::ty::{ChanDir, Class, Signature, Ty, TyKind};
use crate::unit::LocalKind;

const RANGE_CLAUSE: Context<'static> = Context::In("range clause");

/// The types of the values that each iteration yields.
type Yields = [Option<Ty>; 2];

impl<'a> Checker<'a> {
    pub(super) fn range_statement(&mut self, statement: RangeStmt<Node<'a>>) {
        let x = self.value(statement.operand());
        let yields = x.as_ref().and_then(|x| self.yields(x));
        let counter = x.clone().filter(|x| self.cx.is(x.ty, Class::INTEGER));
        let declares = statement.operator() == Some(TokenKind::Define);
        let mut has_new_name = false;
        for (index, node) in [statement.key(), statement.value()].into_iter().flatten().enumerate()
        {
            let yielded = match (yields, &x) {
                (Some(yields), Some(x)) => yields[index].or_else(|| {
                    let allowed = if yields[0].is_some() { "one variable" } else { "no variables" };
                    self.fail(
                        node,
                        Code::CountMismatch,
                        format!("range over {} permits {allowed}", self.describe(x)),
                    )
                }),
                _ => None,
            };
            let value = yielded.map(|ty| counter.clone().unwrap_or(Operand::value(node, ty)));
            if !declares {
                let target = self.target(node);
                let assigned = value.and_then(|value| self.assign(value, target, RANGE_CLAUSE));
                if let Some(assigned) =
                    assigned.filter(|x| counter.is_some() && !self.cx.is(x.ty, Class::INTEGER))
                {
                    self.error(
                        node,
                        Code::IncompatibleType,
                        format!("cannot count with a variable of type {}", self.show(assigned.ty)),
                    );
                }
            } else if node.kind() == NodeKind::Ident {
                has_new_name |= !node.ident_name().is_blank();
                let ty = value
                    .and_then(|value| self.assign(value, None, RANGE_CLAUSE))
                    .map_or(Ty::INVALID, |x| x.ty);
                self.declare(node, LocalKind::Var, ty, statement.body().id());
            } else {
                has_new_name = true;
                self.evaluate(node);
                self.error(
                    node,
                    Code::InvalidTarget,
                    format!(
                        "{} is not a name, so it cannot stand on the left side of :=",
                        self.text(node)
                    ),
                );
            }
        }
        match (statement.key(), counter) {
            (Some(key), _) if declares && !has_new_name => {
                self.error(key, Code::InvalidStatement, "no new variables on left side of :=")
            }
            (None, Some(counter)) => drop(self.assign(counter, None, RANGE_CLAUSE)),
            _ => {}
        }
        self.statements([*statement.body()]);
    }

    fn yields(&mut self, x: &Operand<'a>) -> Option<Yields> {
        let cx = self.cx;
        let core = cx.core(x.ty).unwrap_or(Ty::EMPTY);
        Some(match cx.kind(core) {
            TyKind::Slice(element) | TyKind::Array(_, element) => [Some(Ty::INT), Some(*element)],
            TyKind::Pointer(base) if let TyKind::Array(_, element) = cx.under_kind(*base) => [Some(Ty::INT), Some(*element)],
            TyKind::Map(key, element) => [Some(*key), Some(*element)],
            TyKind::Chan(..) => [Some(self.channel_element(x, ChanDir::Receive)?), None],
            TyKind::Func(iterator) if let Some(yields) = self.iterator_yields(iterator) => {
                self.require(23, x.node, "range over a function").then_some(yields)?
            }
            TyKind::Func(_) => return self.reject(x, Code::InvalidStatement, "cannot range over {}; an iterator is a func(yield func(...) bool) with at most two values"),
            _ if cx.is(core, Class::STRING) => [Some(Ty::INT), Some(Ty::RUNE)],
            _ if cx.is(core, Class::INTEGER) => self.require(22, x.node, "range over an integer").then_some([Some(x.ty), None])?,
            _ => return self.reject(x, Code::InvalidStatement, "cannot range over {}"),
        })
    }

    fn iterator_yields(&self, iterator: &Signature) -> Option<Yields> {
        let cx = self.cx;
        let (&[callback], Ty::EMPTY) = (cx.list(iterator.params), iterator.results) else {
            return None;
        };
        let callback = cx.signature(cx.core(callback)?)?;
        let values = cx.list(callback.params);
        let returns_bool =
            matches!(cx.list(callback.results), &[result] if cx.identical(result, Ty::BOOL));
        (returns_bool && values.len() <= 2)
            .then(|| [values.first().copied(), values.get(1).copied()])
    }
}
