//! Index and slice expressions.

use gosift_syntax::ast::{IndexExpr, SliceExpr};

use super::{Checker, Code, Node, Operand};
use crate::constant::Const;
use crate::ty::{Basic, Class, Ty, TyKind};
use crate::unit::Mode;

/// What indexing a value of one type gives.
#[derive(Clone, Copy)]
struct Indexing {
    key: Option<Ty>,
    element: Ty,
    length: Option<u64>,
    addressable: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn index(&mut self, index: IndexExpr<Node<'a>>) -> Option<Operand<'a>> {
        let (cx, node) = (self.cx, *index);
        let x = self.evaluate(index.operand());
        if x.mode == Mode::Type {
            return Some(Operand::new(node, Mode::Type, self.type_instance(index, x.ty)?));
        }
        let x = self.single_value(x)?;
        if cx.is_generic(x.ty) {
            return self.function_instance(index, &x);
        }
        let Some(indexing) = self.indexing(&x) else {
            return self.reject(&x, Code::InvalidIndex, "cannot index {}");
        };
        let mut indices = index.indices();
        let first = indices.next()?;
        if let Some(second) = indices.next() {
            return self.fail(second, Code::InvalidIndex, "more than one index");
        }
        let mode = match indexing.key {
            _ if indexing.addressable => Mode::Variable,
            Some(_) => Mode::MapIndex,
            None => Mode::Value,
        };
        match indexing.key {
            Some(key) => drop(self.assign_element(first, key, "map index")),
            None => drop(self.index_value(first, indexing.length)),
        }
        Some(Operand::new(node, mode, indexing.element))
    }

    /// All the types of a type parameter must be indexed alike.
    fn indexing(&self, x: &Operand<'a>) -> Option<Indexing> {
        let cx = self.cx;
        let mut shared: Option<Indexing> = None;
        let agree = cx.each_term(x.ty, |ty| {
            let Some(own) = self.indexing_of(x, ty) else { return false };
            let shared = shared.get_or_insert(own);
            shared.length = shared.length.min(own.length);
            shared.addressable &= own.addressable;
            let same_keys =
                shared.key.zip(own.key).map_or(shared.key == own.key, |(a, b)| cx.identical(a, b));
            same_keys && cx.identical(shared.element, own.element)
        });
        shared.filter(|_| agree)
    }

    fn indexing_of(&self, x: &Operand<'a>, ty: Ty) -> Option<Indexing> {
        let sequence =
            |element, length, addressable| Indexing { key: None, element, length, addressable };
        Some(match *self.cx.under_kind(ty) {
            TyKind::Slice(element) => sequence(element, None, true),
            TyKind::Map(key, element) => {
                Indexing { key: Some(key), element, length: None, addressable: false }
            }
            TyKind::Array(length, element) => {
                sequence(element, Some(length), x.mode == Mode::Variable)
            }
            TyKind::Pointer(base)
                if let TyKind::Array(length, element) = *self.cx.under_kind(base) =>
            {
                sequence(element, Some(length), true)
            }
            TyKind::Basic(basic) if basic.is_string() => {
                sequence(Ty::BYTE, constant_length(x), false)
            }
            _ => return None,
        })
    }

    /// Checks an index or size, which if constant must be below `limit`. Gives its value if known.
    pub(super) fn index_value(
        &mut self,
        node: Node<'a>,
        limit: Option<u64>,
    ) -> Option<Option<u64>> {
        let mut x = self.value(node)?;
        self.require_index(&mut x, "index")?;
        let Some(value) = x.value.as_i64().filter(|_| x.is_constant()).map(i64::unsigned_abs)
        else {
            return Some(None);
        };
        match limit {
            Some(limit) if value >= limit => self.fail(
                node,
                Code::InvalidIndex,
                format!("index {value} out of bounds [0:{limit}]"),
            ),
            _ => Some(Some(value)),
        }
    }

    pub(super) fn require_index(&mut self, x: &mut Operand<'a>, noun: &str) -> Option<()> {
        self.require_integer(x, noun)?;
        if x.is_constant() && x.value.is_negative() {
            return self.reject(
                x,
                Code::InvalidIndex,
                &format!("{noun} {{}} must not be negative"),
            );
        }
        Some(())
    }

    pub(super) fn require_integer(&mut self, x: &mut Operand<'a>, noun: &str) -> Option<()> {
        self.convert_untyped(x, Ty::INT)?;
        if !self.cx.all(x.ty, Class::INTEGER) {
            return self.reject(x, Code::InvalidIndex, &format!("{noun} {{}} must be an integer"));
        }
        if x.is_constant() && self.represent(&x.value, Basic::Int).is_err() {
            return self.reject(x, Code::Unrepresentable, &format!("{noun} {{}} overflows int"));
        }
        Some(())
    }

    pub(super) fn slice(&mut self, slice: SliceExpr<Node<'a>>) -> Option<Operand<'a>> {
        let cx = self.cx;
        let x = self.value(slice.operand())?;
        let core = cx
            .core(x.ty)
            .or_else(|| cx.each_term(x.ty, |ty| cx.is_string_or_bytes(ty)).then_some(Ty::STRING));
        let slice_of = |element| cx.intern(TyKind::Slice(element));
        let (ty, length) = match *cx.kind(core.unwrap_or(Ty::EMPTY)) {
            TyKind::Slice(_) => (x.ty, None),
            TyKind::Basic(basic) if basic.is_string() => match slice.max() {
                Some(max) => {
                    return self.fail(
                        max,
                        Code::InvalidIndex,
                        "a string has no capacity to give a third index for",
                    );
                }
                None => (x.ty.defaulted(), constant_length(&x)),
            },
            TyKind::Array(length, element) if x.mode == Mode::Variable => {
                (slice_of(element), Some(length))
            }
            TyKind::Array(..) => {
                return self.reject(
                    &x,
                    Code::InvalidIndex,
                    "cannot slice {}, which has no address",
                );
            }
            TyKind::Pointer(base) if let TyKind::Array(length, element) = *cx.under_kind(base) => {
                (slice_of(element), Some(length))
            }
            _ => return self.reject(&x, Code::InvalidIndex, "cannot slice {}"),
        };
        let mut highest = 0;
        for node in [slice.low(), slice.high(), slice.max()].into_iter().flatten() {
            match self.index_value(node, length.map(|length| length + 1)).flatten() {
                Some(value) if value < highest => self.error(
                    node,
                    Code::InvalidIndex,
                    format!("slice indices are out of order: {highest} > {value}"),
                ),
                Some(value) => highest = value,
                None => {}
            }
        }
        Some(Operand::value(*slice, ty))
    }
}

fn constant_length(x: &Operand<'_>) -> Option<u64> {
    match &x.value {
        Const::Text(text) if x.is_constant() => Some(text.len() as u64),
        _ => None,
    }
}
