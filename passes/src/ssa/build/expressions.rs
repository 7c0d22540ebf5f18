//! Expressions that compute values: operators, conversions and conditions.

use gosift_engine::prelude::*;

use super::places::Operand;
use super::{Builder, Ids, with_stack};
use crate::ssa::ir::{BlockId, Id};
use crate::ssa::op::Code;
use crate::ssa::shapes::{holds_array, tuple_part};
use crate::ssa::{Const, Timing};

fn is_logical(node: Node<'_>) -> bool {
    matches!(node.operator(), Some(TokenKind::LogicalAnd | TokenKind::LogicalOr))
        && node.category() != Some(Category::Constant)
}

/// Whether a conversion between these types leaves the value as it is.
fn keeps_value<'a>(from: Type<'a>, to: Type<'a>) -> bool {
    let (Some(from), Some(to)) = (from.core(), to.core()) else { return false };
    match (from.kind(), to.kind()) {
        (TypeKind::Basic(from), TypeKind::Basic(to)) => from == to,
        (TypeKind::Unknown, _) => false,
        (from, to) => std::mem::discriminant(&from) == std::mem::discriminant(&to),
    }
}

impl<'a> Builder<'_, 'a> {
    pub(super) fn value(&mut self, node: Node<'a>) -> Id {
        let operand = self.operand(node);
        self.loaded_as(operand, node)
    }

    /// Loads the operand that `node` evaluated to.
    pub(super) fn loaded_as(&mut self, operand: Operand, node: Node<'a>) -> Id {
        let value = self.load(operand, node.unparen());
        self.record(node, value);
        value
    }

    pub(super) fn value_as(&mut self, node: Node<'a>, ty: Type<'a>) -> Id {
        let value = self.value(node);
        self.convert(value, ty, node)
    }

    pub(super) fn first_value(
        &mut self,
        mut nodes: impl Iterator<Item = Node<'a>>,
        parent: Node<'a>,
    ) -> Id {
        match nodes.next() {
            Some(node) => self.value(node),
            None => self.unknown(&[], parent),
        }
    }

    /// Evaluates an expression that denotes no variable and has no parentheses around it.
    pub(super) fn compute(&mut self, node: Node<'a>) -> Id {
        let ty = self.type_of(node);
        if let Some(value) = node.constant().and_then(|value| Const::of(value, ty)) {
            return self.constant(value, ty, node);
        }
        match Shape::of(node) {
            _ if node.is_nil() => self.constant(Const::Nil, ty, node),
            _ if node.category() == Some(Category::Constant) => self.unknown(&[], node),
            Shape::CallExpr(call) => self.call(call, Timing::Now),
            Shape::BinaryExpr(binary) if is_logical(node) => self.logical(binary, ty),
            Shape::FuncLit(_) => self.closure(node),
            _ if !node.is_value() => self.opaque(node),
            Shape::BinaryExpr(binary) if let Some(operator) = node.operator() => {
                let (left, right) =
                    (self.value(binary.left()), self.right_operand(operator, binary.right()));
                self.binary(left, operator, right, ty, node)
            }
            Shape::UnaryExpr(unary) => self.unary(unary, ty),
            Shape::SliceExpr(slice) => self.slice(slice, ty),
            Shape::CompositeLit(literal) => self.composite(literal, ty),
            Shape::TypeAssertExpr(assertion) => self.assertion(assertion, false),
            _ => self.function_value(node),
        }
    }

    pub(super) fn unknown(&mut self, operands: &[Id], node: Node<'a>) -> Id {
        let code = Code::Unknown { operands: self.list(operands) };
        self.emit(code, self.types.unknown, node)
    }

    /// Evaluates the parts of an expression that has no type, because it involves C.
    pub(super) fn opaque(&mut self, node: Node<'a>) -> Id {
        let may_refer = matches!(
            node.kind(),
            NodeKind::SelectorExpr | NodeKind::IndexExpr | NodeKind::SliceExpr
        ) || node.operator() == Some(TokenKind::And);
        let mut operands = Ids::new();
        for part in node.child_nodes() {
            if part.is_type()
                || (part.kind() == NodeKind::Ident
                    && !part.is_value()
                    && !part.object().is_some_and(Object::is_variable))
            {
                continue;
            }
            operands.push(match self.operand(part) {
                Operand::At(address) if may_refer => address,
                operand => {
                    let value = self.load(operand, part);
                    self.settled(value)
                }
            });
        }
        self.unknown(&operands, node)
    }

    /// Gives a type to a `nil` whose context has none to offer.
    pub(super) fn settled(&mut self, value: Id) -> Id {
        self.adopt_nil(value, self.types.unknown);
        value
    }

    /// Each `nil` in the source is a value of its own, so it can take the type that is asked for.
    fn adopt_nil(&mut self, value: Id, ty: Type<'a>) -> bool {
        let instruction = &mut self.function.instructions[value as usize];
        let is_nil = instruction.ty.as_basic() == Some(Basic::UntypedNil);
        if is_nil {
            instruction.ty = ty;
        }
        is_nil
    }

    /// An implicit or explicit conversion.
    pub(super) fn convert(&mut self, value: Id, to: Type<'a>, node: Node<'a>) -> Id {
        let from = self.ty(value);
        if from == to || self.adopt_nil(value, to) {
            return value;
        }
        let code = match to.as_interface() {
            _ if matches!(from.underlying().kind(), TypeKind::Unknown) => Code::Convert { value },
            Some(_) if from.as_interface().is_none() => Code::MakeInterface { value },
            _ if keeps_value(from, to) => Code::Retype { value },
            _ => Code::Convert { value },
        };
        self.emit(code, to, node)
    }

    /// The count of a shift may be written as any whole number, such as `2.0`.
    pub(super) fn right_operand(&mut self, operator: TokenKind, node: Node<'a>) -> Id {
        let is_count = matches!(operator, TokenKind::Shl | TokenKind::Shr);
        match self.type_of(node).as_basic() {
            Some(basic) if is_count && !basic.is_integer() => {
                self.number_as(node, self.pass.types().basic(Basic::Uint))
            }
            _ => self.value(node),
        }
    }

    /// A constant takes the numeric type directly, as its default type might not convert to that.
    pub(super) fn number_as(&mut self, node: Node<'a>, ty: Type<'a>) -> Id {
        let Some(value) = node.constant().and_then(|value| Const::of(value, ty)) else {
            return self.value_as(node, ty);
        };
        let value = self.constant(value, ty, node);
        self.record(node, value);
        value
    }

    pub(super) fn binary(
        &mut self,
        mut left: Id,
        operator: TokenKind,
        mut right: Id,
        ty: Type<'a>,
        node: Node<'a>,
    ) -> Id {
        let (left_type, right_type) = (self.ty(left), self.ty(right));
        if !operator.is_comparison() {
            left = self.convert(left, ty, node);
            if !matches!(operator, TokenKind::Shl | TokenKind::Shr) {
                right = self.convert(right, ty, node);
            }
        } else if left_type != right_type
            && !self.adopt_nil(left, right_type)
            && !self.adopt_nil(right, left_type)
        {
            if right_type.is_assignable_to(left_type) {
                right = self.convert(right, left_type, node);
            } else {
                left = self.convert(left, right_type, node);
            }
        }
        self.emit(Code::Binary { left, operator, right }, ty, node)
    }

    fn unary(&mut self, unary: UnaryExpr<'a>, ty: Type<'a>) -> Id {
        let (node, inner) = (*unary, unary.operand());
        match node.operator() {
            Some(TokenKind::And) if inner.unparen().kind() == NodeKind::CompositeLit => {
                let value = self.value(inner);
                self.allocate(self.ty(value), Some(value), true, node)
            }
            Some(TokenKind::And) => {
                let operand = self.operand(inner);
                let address = self.address(operand, node);
                self.convert(address, ty, node)
            }
            Some(TokenKind::Arrow) => self.receive(unary, false),
            Some(operator) => {
                let operand = self.value_as(inner, ty);
                self.emit(Code::Unary { operator, operand }, ty, node)
            }
            None => self.opaque(node),
        }
    }

    fn slice(&mut self, slice: SliceExpr<'a>, ty: Type<'a>) -> Id {
        let operand = self.operand(slice.operand());
        let base = match holds_array(self.type_of_operand(operand)) {
            true => self.address(operand, *slice),
            false => self.loaded_as(operand, slice.operand()),
        };
        let [low, high, max] = [slice.low(), slice.high(), slice.max()]
            .map(|bound| bound.map(|bound| self.value(bound)));
        self.emit(Code::Slice { base, low, high, max }, ty, *slice)
    }

    fn closure(&mut self, node: Node<'a>) -> Id {
        let mut bindings = Ids::new();
        for &variable in self.variables.captured_by(node) {
            let operand = self.variable(variable, node);
            bindings.push(self.address(operand, node));
        }
        let code = Code::Closure { bindings: self.list(&bindings) };
        self.emit(code, self.type_of(node), node)
    }

    pub(super) fn with_ok(&self, ty: Type<'a>, has_ok: bool) -> Type<'a> {
        if has_ok { self.pass.types().tuple(&[ty, self.types.bool]) } else { ty }
    }

    fn receive(&mut self, unary: UnaryExpr<'a>, has_ok: bool) -> Id {
        let channel = self.value(unary.operand());
        let ty = self.with_ok(self.element_type(channel), has_ok);
        self.emit(Code::Receive { channel, has_ok }, ty, *unary)
    }

    fn assertion(&mut self, assertion: TypeAssertExpr<'a>, has_ok: bool) -> Id {
        let value = self.value(assertion.operand());
        self.assert_type(value, self.known(assertion.ty().and_then(Node::ty)), has_ok, *assertion)
    }

    pub(super) fn assert_type(
        &mut self,
        value: Id,
        ty: Type<'a>,
        has_ok: bool,
        node: Node<'a>,
    ) -> Id {
        let target = self.function.types.len() as u32;
        self.function.types.push(ty);
        self.emit(Code::TypeAssert { value, target, has_ok }, self.with_ok(ty, has_ok), node)
    }

    pub(super) fn extract(&mut self, tuple: Id, index: usize, node: Node<'a>) -> Id {
        let ty = self.known(tuple_part(self.ty(tuple), index));
        self.emit(Code::Extract { tuple, index: index as u32 }, ty, node)
    }

    /// Evaluates a call or comma-ok expression that gives `count` values.
    pub(super) fn several(&mut self, node: Node<'a>, count: usize) -> Ids {
        let node = node.unparen();
        let tuple = match Shape::of(node) {
            Shape::IndexExpr(index) if node.has_ok() => self.lookup(index, true),
            Shape::UnaryExpr(unary) if node.has_ok() => self.receive(unary, true),
            Shape::TypeAssertExpr(assertion) if node.has_ok() => self.assertion(assertion, true),
            _ => self.compute(node),
        };
        self.record(node, tuple);
        (0..count).map(|index| self.extract(tuple, index, node)).collect()
    }

    fn logical(&mut self, binary: BinaryExpr<'a>, ty: Type<'a>) -> Id {
        let (node, is_or) = (*binary, binary.operator() == Some(TokenKind::LogicalOr));
        let result = self.new_slot(ty, node);
        let decided = self.constant(Const::Bool(is_or), ty, node);
        self.write(result, decided);
        let [right, done] = self.new_blocks();
        self.branch(binary.left(), if is_or { [done, right] } else { [right, done] });
        self.current = right;
        let value = self.value_as(binary.right(), ty);
        self.write(result, value);
        self.fall_into(done, node);
        self.read(result)
    }

    /// Goes to `yes` if the condition holds, and else to `no`.
    pub(super) fn branch(&mut self, condition: Node<'a>, [yes, no]: [BlockId; 2]) {
        let node = condition.unparen();
        with_stack(|| match Shape::of(node) {
            Shape::BinaryExpr(binary) if is_logical(node) => {
                let right = self.new_block();
                let is_or = node.operator() == Some(TokenKind::LogicalOr);
                self.branch(binary.left(), if is_or { [yes, right] } else { [right, no] });
                self.current = right;
                self.branch(binary.right(), [yes, no]);
            }
            Shape::UnaryExpr(not) if node.operator() == Some(TokenKind::Not) => {
                self.branch(not.operand(), [no, yes])
            }
            _ => {
                let condition = self.value(node);
                self.terminate(Code::If { condition }, &[yes, no], node);
            }
        });
    }
}
