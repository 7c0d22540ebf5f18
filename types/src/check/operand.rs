//! The result of evaluating an expression.

use super::Node;
use crate::constant::Const;
use crate::ty::Ty;
use crate::unit::Mode;

#[derive(Clone)]
pub(super) struct Operand<'a> {
    pub(super) node: Node<'a>,
    pub(super) mode: Mode,
    pub(super) ty: Ty,
    /// Meaningful only for a constant.
    pub(super) value: Const,
}

pub(super) type Operands<'a> = smallvec::SmallVec<[Operand<'a>; 4]>;

impl<'a> Operand<'a> {
    #[inline]
    pub(super) fn new(node: Node<'a>, mode: Mode, ty: Ty) -> Self {
        Self { node, mode, ty, value: Const::Unknown }
    }

    #[inline]
    pub(super) fn value(node: Node<'a>, ty: Ty) -> Self {
        Self::new(node, Mode::Value, ty)
    }

    #[inline]
    pub(super) fn constant(node: Node<'a>, ty: Ty, value: Const) -> Self {
        Self { node, mode: Mode::Constant, ty, value }
    }

    pub(super) fn invalid(node: Node<'a>) -> Self {
        Self::new(node, Mode::Invalid, Ty::INVALID)
    }

    pub(super) fn void(node: Node<'a>) -> Self {
        Self::new(node, Mode::Void, Ty::EMPTY)
    }

    #[inline]
    pub(super) fn is_invalid(&self) -> bool {
        self.mode == Mode::Invalid
    }

    #[inline]
    pub(super) fn is_constant(&self) -> bool {
        self.mode == Mode::Constant
    }

    pub(super) fn is_nil(&self) -> bool {
        self.ty == Ty::UNTYPED_NIL
    }

    pub(super) fn invalidate(&mut self) {
        *self = Self::invalid(self.node);
    }

    /// The operand, unless it is invalid.
    #[inline]
    pub(super) fn valid(self) -> Option<Self> {
        (!self.is_invalid()).then_some(self)
    }
}
