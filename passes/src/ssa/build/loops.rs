//! `for` statements. A range over a function is a loop like the others, not a closure, so its
//! body shares variables, `defer` and `return` with the function around it.

use gosift_engine::prelude::*;

use super::places::Operand;
use super::{Builder, Place, SlotId, Storage};
use crate::ssa::ir::Id;
use crate::ssa::op::Code;
use crate::ssa::shapes::shape;
use crate::ssa::{Const, Timing};

/// What a range clause draws from.
#[derive(Clone, Copy)]
enum Source<'a> {
    /// An integer, array or slice. The elements are those of `base`, if they are wanted.
    Counted {
        counter: SlotId,
        limit: Id,
        base: Option<(Id, Type<'a>)>,
    },
    Channel(Id),
    /// A string, map or function, with the type of its `Next`.
    Iterated(Id, Type<'a>),
}

fn is_wanted(target: &Node<'_>) -> bool {
    target.unparen().identifier() != Some("_")
}

impl<'a> Builder<'_, 'a> {
    fn has_variables_per_iteration(&self) -> bool {
        self.function.node.declaration().file().go_version() >= 22
    }

    pub(super) fn for_statement(&mut self, statement: ForStmt<'a>) {
        let node = *statement;
        self.statements(statement.init());
        let [head, next, done] = self.new_blocks();
        self.fall_into(head, node);
        if let Some(condition) = statement.condition() {
            let body = self.new_block();
            self.branch(condition, [body, done]);
            self.current = body;
        }
        self.inside(node, done, Some(next), [*statement.body()]);
        self.fall_into(next, node);
        if let Some(init) = statement.init().and_then(|init| init.cast::<AssignStmt>()) {
            init.targets().for_each(|target| self.renew(target));
        }
        self.statements(statement.post());
        self.fall_into(head, node);
        self.current = done;
    }

    /// Gives the next iteration its own copy of a loop variable, where anyone could tell.
    fn renew(&mut self, name: Node<'a>) {
        if let Some(&(slot, Storage::Escaping)) =
            name.defined_object().and_then(|variable| self.locals.get(&variable))
            && self.has_variables_per_iteration()
        {
            let old = Operand::At(self.read(slot));
            let value = self.load(old, name);
            let address = self.allocate(self.ty(value), Some(value), true, name);
            self.write(slot, address);
        }
    }

    pub(super) fn range_statement(&mut self, statement: RangeStmt<'a>) {
        let (node, over) = (*statement, statement.operand());
        let targets = [statement.key(), statement.value()].map(|target| target.filter(is_wanted));
        let source = self.range_source(over, targets[1].is_some());
        let mut shared = [None; 2];
        for (shared, name) in shared.iter_mut().zip(targets) {
            if let Some((name, variable)) =
                name.and_then(|name| Some((name, name.defined_object()?)))
                && !self.has_variables_per_iteration()
            {
                self.declare(variable, name, None);
                *shared = Some(variable);
            }
        }

        let [head, body, next, done] = self.new_blocks();
        self.fall_into(head, node);
        let (condition, state) = self.advance(source, over);
        self.terminate(Code::If { condition }, &[body, done], node);
        self.current = body;
        let mut assignments = smallvec::SmallVec::<[(Place<'a>, Id, Node<'a>); 2]>::new();
        for (position, target) in targets.into_iter().enumerate() {
            let Some(target) = target else { continue };
            let value = self.yielded(source, state, position, over);
            let place = match shared[position] {
                Some(variable) => self.place_of(variable, target),
                None => self.place(target),
            };
            assignments.push((place, value, target));
        }
        assignments
            .into_iter()
            .for_each(|(place, value, target)| self.assign(place, value, target));
        self.inside(node, done, Some(next), [*statement.body()]);
        self.fall_into(next, node);
        if let Source::Counted { counter, .. } = source {
            let ty = self.ty(state);
            let one = self.constant(Const::Int(1), ty, node);
            let following = self.binary(state, TokenKind::Add, one, ty, node);
            self.write(counter, following);
        }
        self.fall_into(head, node);
        self.current = done;
    }

    fn range_source(&mut self, over: Node<'a>, wants_elements: bool) -> Source<'a> {
        let (int, core) = (self.types.int, shape(self.type_of(over)));
        if let TypeKind::Array(length, element) =
            core.pointee().map_or(core, Type::underlying).kind()
        {
            let base = if wants_elements {
                Some((self.value(over), element))
            } else {
                // Without a call or receive in it, the operand is not even evaluated.
                let mut parts =
                    over.walk(|part| part.kind() != NodeKind::FuncLit && part.constant().is_none());
                let calls = |part: Node<'_>| {
                    part.cast::<CallExpr>()
                        .is_some_and(|call| !call.fun().is_type() && part.constant().is_none())
                };
                if parts.any(|part| calls(part) || part.operator() == Some(TokenKind::Arrow)) {
                    self.operand(over);
                }
                None
            };
            let limit = self.constant(Const::Int(length.into()), int, over);
            return self.counted(limit, base, over);
        }
        let value = self.value(over);
        let yields = match core.kind() {
            TypeKind::Basic(basic) if basic.is_integer() => return self.counted(value, None, over),
            TypeKind::Slice(element) => {
                let code = Code::Builtin {
                    builtin: Builtin::Len,
                    args: self.list(&[value]),
                    timing: Timing::Now,
                };
                let limit = self.emit(code, int, over);
                return self.counted(limit, Some((value, element)), over);
            }
            TypeKind::Chan(..) => return Source::Channel(value),
            TypeKind::Basic(_) => vec![int, self.pass.types().basic(Basic::Int32)],
            TypeKind::Map(key, element) => vec![key, element],
            TypeKind::Func(iterator)
                if let Some(callback) =
                    iterator.params().next().and_then(|param| shape(param.ty).as_signature()) =>
            {
                callback.params().map(|param| param.ty).collect()
            }
            _ => vec![self.types.unknown; 2],
        };
        let step = self.pass.types().tuple(&[&[self.types.bool], &yields[..]].concat());
        Source::Iterated(self.emit(Code::Range { over: value }, self.ty(value), over), step)
    }

    fn counted(&mut self, limit: Id, base: Option<(Id, Type<'a>)>, over: Node<'a>) -> Source<'a> {
        let ty = self.ty(limit);
        let counter = self.new_slot(ty, over);
        let start = self.constant(Const::Int(0), ty, over);
        self.write(counter, start);
        Source::Counted { counter, limit, base }
    }

    /// Whether there is another iteration, and the counter or tuple that its values come from.
    fn advance(&mut self, source: Source<'a>, over: Node<'a>) -> (Id, Id) {
        match source {
            Source::Counted { counter, limit, .. } => {
                let index = self.read(counter);
                (self.binary(index, TokenKind::Less, limit, self.types.bool, over), index)
            }
            Source::Channel(channel) => {
                let pair = self.emit(
                    Code::Receive { channel, has_ok: true },
                    self.with_ok(self.element_type(channel), true),
                    over,
                );
                (self.extract(pair, 1, over), pair)
            }
            Source::Iterated(range, ty) => {
                let tuple = self.emit(Code::Next { range }, ty, over);
                (self.extract(tuple, 0, over), tuple)
            }
        }
    }

    fn yielded(&mut self, source: Source<'a>, state: Id, position: usize, over: Node<'a>) -> Id {
        match source {
            Source::Counted { base: Some((base, element)), .. } if position == 1 => {
                if let TypeKind::Array(..) = shape(self.ty(base)).kind() {
                    return self.emit(Code::Index { base, index: state }, element, over);
                }
                let address =
                    self.emit(Code::IndexAddr { base, index: state }, element.pointer_to(), over);
                self.load(Operand::At(address), over)
            }
            Source::Counted { .. } => state,
            Source::Channel(_) => self.extract(state, 0, over),
            Source::Iterated(..) => self.extract(state, position + 1, over),
        }
    }
}
