//! Expressions that may denote variables: names, selectors, indices and indirections.

use gosift_engine::prelude::*;

use super::{Builder, SlotId, Storage, with_stack};
use crate::ssa::ir::Id;
use crate::ssa::op::Code;
use crate::ssa::shapes::{field_type, holds_array, pointee, shape};

/// An evaluated operand. One in memory is not loaded until it is known which part is wanted.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Value(Id),
    At(Id),
}

/// The evaluated target of an assignment.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Blank,
    /// A variable that the assignment declares.
    New(Object<'a>),
    Slot(SlotId),
    Memory(Id),
    Map {
        map: Id,
        key: Id,
    },
    /// Somewhere that C hides.
    Unknown(Id),
}

impl<'a> Builder<'_, 'a> {
    pub(super) fn operand(&mut self, node: Node<'a>) -> Operand {
        let node = node.unparen();
        with_stack(|| match Shape::of(node) {
            Shape::Ident(_)
                if let Some(variable) = node.object().filter(|object| object.is_variable()) =>
            {
                self.variable(variable, node)
            }
            _ if !node.is_value() || node.category() == Some(Category::Constant) => {
                Operand::Value(self.compute(node))
            }
            Shape::SelectorExpr(selector) => match selector.object() {
                Some(member) if member.is_variable() => self.variable(member, node),
                Some(member) if member.kind() == ObjectKind::Field => {
                    self.selected_field(selector, member)
                }
                _ => Operand::Value(self.compute(node)),
            },
            Shape::IndexExpr(index)
                if index.operand().ty().is_none_or(|ty| ty.as_signature().is_none()) =>
            {
                self.element(index)
            }
            Shape::StarExpr(star) => Operand::At(self.value(star.operand())),
            _ => Operand::Value(self.compute(node)),
        })
    }

    pub(super) fn load(&mut self, operand: Operand, node: Node<'a>) -> Id {
        match operand {
            Operand::Value(value) => value,
            Operand::At(address) => {
                self.emit(Code::Load { address }, self.type_of_operand(operand), node)
            }
        }
    }

    /// Only C can hide that an operand is in memory.
    pub(super) fn address(&mut self, operand: Operand, node: Node<'a>) -> Id {
        match operand {
            Operand::At(address) => address,
            Operand::Value(value) => self.unknown(&[value], node),
        }
    }

    pub(super) fn type_of_operand(&self, operand: Operand) -> Type<'a> {
        match operand {
            Operand::Value(value) => self.ty(value),
            Operand::At(address) => self.known(pointee(self.ty(address))),
        }
    }

    pub(super) fn variable(&mut self, variable: Object<'a>, node: Node<'a>) -> Operand {
        match self.locals.get(&variable) {
            Some(&(slot, Storage::Lifted)) => Operand::Value(self.read(slot)),
            Some(&(slot, _)) => Operand::At(self.read(slot)),
            None if variable.is_package_level() => {
                let code = Code::Global { variable: self.object(variable) };
                Operand::At(self.emit(code, self.type_of_object(variable).pointer_to(), node))
            }
            None => Operand::Value(self.unknown(&[], node)),
        }
    }

    fn selected_field(&mut self, selector: SelectorExpr<'a>, field: Object<'a>) -> Operand {
        let mut base = self.operand(selector.operand());
        let (ty, index) = (self.type_of_operand(base), field.field_index().unwrap_or_default());
        let is_direct = pointee(ty)
            .unwrap_or(ty)
            .as_struct()
            .is_some_and(|fields| fields.field(index) == Some(field));
        if !is_direct {
            base = self.through_embedded(base, selector);
        }
        self.field(base, index, *selector)
    }

    /// Goes from the operand of a selector to the embedded field that declares the member.
    pub(super) fn through_embedded(
        &mut self,
        base: Operand,
        selector: SelectorExpr<'a>,
    ) -> Operand {
        let path = selector.selection().map(|selection| selection.path).unwrap_or_default();
        path.into_iter().fold(base, |base, index| self.field(base, index, *selector))
    }

    fn field(&mut self, mut base: Operand, index: usize, node: Node<'a>) -> Operand {
        if pointee(self.type_of_operand(base)).is_some() {
            base = Operand::At(self.load(base, node));
        }
        let (ty, index) = (self.known(field_type(self.type_of_operand(base), index)), index as u32);
        match base {
            Operand::Value(base) => {
                Operand::Value(self.emit(Code::Field { base, index }, ty, node))
            }
            Operand::At(base) => {
                Operand::At(self.emit(Code::FieldAddr { base, index }, ty.pointer_to(), node))
            }
        }
    }

    fn element(&mut self, expression: IndexExpr<'a>) -> Operand {
        let (node, container) = (*expression, expression.operand());
        if node.category() == Some(Category::MapElement) {
            return Operand::Value(self.lookup(expression, false));
        }
        let base = self.operand(container);
        let is_inline = holds_array(self.type_of_operand(base));
        let (base, by_address) = match base {
            Operand::At(address) if is_inline && node.is_addressable() => (address, true),
            _ => (self.loaded_as(base, container), !is_inline && node.is_addressable()),
        };
        let index = self.first_value(expression.indices(), node);
        let ty = self.type_of(node);
        match by_address {
            true => Operand::At(self.emit(Code::IndexAddr { base, index }, ty.pointer_to(), node)),
            false => Operand::Value(self.emit(Code::Index { base, index }, ty, node)),
        }
    }

    fn map_and_key(&mut self, expression: IndexExpr<'a>) -> (Id, Id) {
        let map = self.value(expression.operand());
        let key = self.first_value(expression.indices(), *expression);
        match shape(self.ty(map)).kind() {
            TypeKind::Map(ty, _) => (map, self.convert(key, ty, *expression)),
            _ => (map, key),
        }
    }

    pub(super) fn lookup(&mut self, expression: IndexExpr<'a>, has_ok: bool) -> Id {
        let (map, key) = self.map_and_key(expression);
        let ty = self.with_ok(self.element_type(map), has_ok);
        self.emit(Code::Lookup { map, key, has_ok }, ty, *expression)
    }

    pub(super) fn element_type(&self, container: Id) -> Type<'a> {
        self.known(shape(self.ty(container)).element())
    }

    pub(super) fn place(&mut self, target: Node<'a>) -> Place<'a> {
        let node = target.unparen();
        match Shape::of(node) {
            Shape::Ident(_) => match node.object() {
                _ if node.identifier() == Some("_") => Place::Blank,
                Some(variable) if node.used_object().is_none() && !variable.is_package_level() => {
                    Place::New(variable)
                }
                Some(variable) => self.place_of(variable, node),
                None => Place::Blank,
            },
            Shape::IndexExpr(index) if node.category() == Some(Category::MapElement) => {
                let (map, key) = self.map_and_key(index);
                Place::Map { map, key }
            }
            _ => match self.operand(node) {
                Operand::At(address) => Place::Memory(address),
                Operand::Value(value) => Place::Unknown(value),
            },
        }
    }

    pub(super) fn place_of(&mut self, variable: Object<'a>, node: Node<'a>) -> Place<'a> {
        if let Some(&(slot, Storage::Lifted)) = self.locals.get(&variable) {
            return Place::Slot(slot);
        }
        let operand = self.variable(variable, node);
        Place::Memory(self.address(operand, node))
    }

    pub(super) fn fetch(&mut self, place: Place<'a>, node: Node<'a>) -> Id {
        match place {
            Place::Slot(slot) => self.read(slot),
            Place::Memory(address) => self.load(Operand::At(address), node),
            Place::Map { map, key } => {
                self.emit(Code::Lookup { map, key, has_ok: false }, self.element_type(map), node)
            }
            Place::Unknown(value) => value,
            Place::Blank | Place::New(_) => self.unknown(&[], node),
        }
    }

    /// Converts `value` to the type of the place, and puts it there.
    pub(super) fn assign(&mut self, place: Place<'a>, value: Id, node: Node<'a>) {
        let ty = match place {
            Place::Blank => node.ty().unwrap_or(self.ty(value)),
            Place::New(variable) => self.type_of_object(variable),
            Place::Slot(slot) => self.slots[slot as usize].ty,
            Place::Memory(address) => self.type_of_operand(Operand::At(address)),
            Place::Map { map, .. } => self.element_type(map),
            Place::Unknown(_) => self.types.unknown,
        };
        let value = self.convert(value, ty, node);
        if node.is_value() || node.kind() == NodeKind::Ident {
            self.record(node, value);
        }
        match place {
            Place::Blank => _ = self.effect(Code::Discard { value }, node),
            Place::New(variable) => self.declare(variable, node, Some(value)),
            Place::Slot(slot) => self.write(slot, value),
            Place::Memory(address) => _ = self.effect(Code::Store { address, value }, node),
            Place::Map { map, key } => _ = self.effect(Code::MapUpdate { map, key, value }, node),
            Place::Unknown(target) => _ = self.unknown(&[target, value], node),
        }
    }
}
