//! Composite literals.

use gosift_syntax::ast::{ArrayType, CompositeLit, KeyValueExpr, NodeKind, TreeNode};
use gosift_syntax::internal::{NodeId, with_stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assignments::Context;
use super::{Checker, Code, Node, Operand};
use crate::constant::Const;
use crate::ty::{Field, Found, Lookup, Member, Ty, TyKind};
use crate::unit::{Obj, Progress};

type Literal<'a> = CompositeLit<Node<'a>>;

/// The earlier keys of a struct literal with their index paths, by the first index of those.
type SeenKeys<'a> = FxHashMap<u32, SmallVec<[(SmallVec<[u32; 4]>, Node<'a>); 1]>>;

/// The constants among keys or cases, with where each first stood.
pub(super) type SeenConstants = FxHashMap<(Const, Ty), NodeId>;

impl<'a> Checker<'a> {
    /// `implied` is the type that an enclosing literal gives to one that names none.
    pub(super) fn composite_literal(
        &mut self,
        literal: Literal<'a>,
        implied: Option<Ty>,
    ) -> Option<Operand<'a>> {
        let (cx, node) = (self.cx, *literal);
        let (ty, base) = match (literal.ty(), implied) {
            (Some(written), _)
                if let Some(array) = written
                    .cast::<ArrayType<_>>()
                    .filter(|array| array.length().kind() == NodeKind::Ellipsis) =>
            {
                let element = self.value_type(array.element());
                let length = self.indexed_elements(literal, element, None);
                return Some(Operand::value(
                    node,
                    self.record_type(written, cx.intern(TyKind::Array(length, element))),
                ));
            }
            (Some(written), _) => {
                let ty = self.ty(written);
                (ty, ty)
            }
            (None, Some(ty)) => (ty, cx.core(ty).and_then(|core| cx.pointee(core)).unwrap_or(ty)),
            (None, None) => {
                return self.fail(
                    node,
                    Code::InvalidLiteral,
                    "composite literal needs a type here",
                );
            }
        };
        if self.resolving {
            return Some(Operand::value(node, ty));
        }
        let core = cx.core(base).unwrap_or(Ty::EMPTY);
        match *cx.kind(core) {
            TyKind::Struct(_) => self.struct_elements(literal, base, core),
            TyKind::Slice(element) => _ = self.indexed_elements(literal, element, None),
            TyKind::Array(length, element) => {
                self.indexed_elements(literal, element, Some(length));
            }
            TyKind::Map(key, element) => self.map_elements(literal, key, element),
            _ => {
                return self.fail(
                    node,
                    Code::InvalidLiteral,
                    format!("type {} has no composite literals", self.show(ty)),
                );
            }
        }
        Some(Operand::value(node, ty))
    }

    fn element(&mut self, node: Node<'a>, ty: Ty, context: &'static str) -> Option<Operand<'a>> {
        match node.cast::<CompositeLit<_>>() {
            Some(literal) if literal.ty().is_none() => {
                let result = with_stack(|| self.composite_literal(literal, Some(ty)));
                let x = self.conclude(node, result);
                self.assign(x, Some(ty), Context::In(context))
            }
            _ => self.assign_element(node, ty, context),
        }
    }

    fn struct_elements(&mut self, literal: Literal<'a>, ty: Ty, core: Ty) {
        let is_keyed = |element: &Node<'a>| element.kind() == NodeKind::KeyValueExpr;
        let Some(first) = literal.elements().next() else { return };
        if let Some(other) =
            literal.elements().find(|element| is_keyed(element) != is_keyed(&first))
        {
            // A first element that alone lacks its key is the odd one out.
            let odd = if literal.elements().skip(1).all(|element| is_keyed(&element))
                && literal.elements().count() > 2
            {
                first
            } else {
                other
            };
            self.error(
                odd,
                Code::InvalidLiteral,
                "struct literal mixes field: value elements with plain values",
            );
        } else if is_keyed(&first) {
            let mut seen = SeenKeys::default();
            for pair in literal.elements().filter_map(|element| element.cast::<KeyValueExpr<_>>()) {
                match self.struct_key(pair.key(), ty, core, &mut seen) {
                    Some(field) => drop(self.assign_element(pair.value(), field, "struct literal")),
                    None => self.salvage(*pair),
                }
            }
            return;
        } else if self.positional_fields(literal, ty, self.cx.fields(core)).is_some() {
            return;
        }
        self.salvage(*literal);
    }

    fn positional_fields(&mut self, literal: Literal<'a>, ty: Ty, fields: &[Field]) -> Option<()> {
        let mut fields = fields.iter();
        for element in literal.elements() {
            let Some(field) = fields.next() else {
                return self.fail(
                    element,
                    Code::CountMismatch,
                    format!("too many values in struct literal of type {}", self.show(ty)),
                );
            };
            if field.id != self.member_name(field.id.name) {
                let message = format!(
                    "type {} does not export its field {}",
                    self.show(ty),
                    self.cx.text(field.id.name)
                );
                return self.fail(element, Code::Unexported, message);
            }
            self.assign_element(element, field.ty, "struct literal");
        }
        if fields.next().is_some() {
            self.error_at_close(
                *literal,
                Code::CountMismatch,
                format!("too few values in struct literal of type {}", self.show(ty)),
            );
        }
        Some(())
    }

    /// The type of the field that `key` names.
    fn struct_key(
        &mut self,
        key: Node<'a>,
        ty: Ty,
        core: Ty,
        seen: &mut SeenKeys<'a>,
    ) -> Option<Ty> {
        let cx = self.cx;
        if key.kind() != NodeKind::Ident {
            self.info_mut(key).progress = Progress::Done;
            return self.fail(
                key,
                Code::InvalidLiteral,
                format!("{} is not a field name", self.text(key)),
            );
        }
        let (member, index, mut path, indirect) = match cx
            .lookup(core, self.member_name(key.ident_name()))
        {
            Lookup::Found(Found { member: member @ Member::Field(_, index), path, indirect }) => {
                (member, index, path, indirect)
            }
            Lookup::Unknown => return None,
            _ => {
                let (code, reason) = self.why_missing(ty, key, "field");
                return self.fail(key, code, format!("unknown field in struct literal: {reason}"));
            }
        };
        self.record_use(key, Obj::Member(member));
        if !path.is_empty() && !self.require(27, key, "a promoted field in a struct literal") {
            return None;
        }
        if indirect {
            return self.fail(
                key,
                Code::InvalidLiteral,
                format!("field {} lies behind an embedded pointer", self.text(key)),
            );
        }
        path.push(index);
        let seen = seen.entry(path[0]).or_default();
        if let Some((other, first)) =
            seen.iter().find(|(other, _)| other.iter().zip(&path).all(|(a, b)| a == b))
        {
            let message = match other.len() == path.len() {
                true => format!("duplicate field {} in struct literal", self.text(key)),
                false => format!(
                    "fields {} and {} overlap in struct literal",
                    self.text(*first),
                    self.text(key)
                ),
            };
            self.error_with_first(key, self.place(*first), Code::Duplicate, message);
        } else {
            seen.push((path, key));
        }
        Some(cx.member_type(member))
    }

    /// Checks the elements of an array or slice, and returns the length that they need.
    fn indexed_elements(
        &mut self,
        literal: Literal<'a>,
        element_type: Ty,
        length: Option<u64>,
    ) -> u64 {
        let has_keys = literal.elements().any(|element| element.kind() == NodeKind::KeyValueExpr);
        let mut seen = FxHashMap::default();
        // After a bad key the positions are unknown until the next good one.
        let (mut next, mut needed) = (Some(0u64), 0);
        for element in literal.elements() {
            let pair = element.cast::<KeyValueExpr<_>>();
            if let Some(pair) = pair {
                next = self.constant_index(pair.key(), length);
            } else if let Some(length) =
                length.filter(|&length| next.is_some_and(|next| next >= length))
            {
                next = self.fail(
                    element,
                    Code::InvalidIndex,
                    format!("too many elements for an array of length {length}"),
                );
            }
            if let Some(index) = next {
                if has_keys && let Some(first) = seen.insert(index, element) {
                    self.error_with_first(
                        element,
                        self.place(first),
                        Code::Duplicate,
                        format!("duplicate index {index} in array or slice literal"),
                    );
                }
                next = Some(index + 1);
                needed = needed.max(index + 1);
            }
            if !self.resolving {
                self.element(
                    pair.map_or(element, |pair| pair.value()),
                    element_type,
                    "array or slice literal",
                );
            }
        }
        needed
    }

    fn constant_index(&mut self, key: Node<'a>, length: Option<u64>) -> Option<u64> {
        let index = self.index_value(key, length)?;
        if self.info(key).mode != crate::unit::Mode::Constant {
            return self.fail(
                key,
                Code::NotConstant,
                format!("index {} must be a constant", self.text(key)),
            );
        }
        index
    }

    fn map_elements(&mut self, literal: Literal<'a>, key_type: Ty, element_type: Ty) {
        let mut seen = SeenConstants::default();
        for element in literal.elements() {
            let Some(pair) = element.cast::<KeyValueExpr<_>>() else {
                self.error(element, Code::InvalidLiteral, "missing key in map literal");
                self.element(element, Ty::INVALID, "map literal");
                continue;
            };
            if let Some(key) = self.element(pair.key(), key_type, "map literal") {
                self.require_distinct(&key, &mut seen, "key", "map literal");
            }
            self.element(pair.value(), element_type, "map literal");
        }
    }

    pub(super) fn require_distinct(
        &mut self,
        x: &Operand<'a>,
        seen: &mut SeenConstants,
        noun: &str,
        place: &str,
    ) {
        if x.is_constant()
            && !x.value.is_unknown()
            && let Some(first) =
                seen.insert((x.value.clone(), self.cx.store.types.canonical(x.ty)), x.node.id())
        {
            let first = self.place(self.tree.node(first));
            self.error_with_first(
                x.node,
                first,
                Code::Duplicate,
                format!("duplicate {noun} {} in {place}", self.text(x.node)),
            );
        }
    }
}
