//! The fields that a function sets in values of one struct type.

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Const, Function, Op, Value};
use rustc_hash::FxHashMap;

/// One struct, with all that is stored in its fields, in the order of the code.
pub(super) struct Instance<'f, 'a> {
    /// The literal that it starts as, or else the pointer to it.
    pub(super) origin: Value<'f, 'a>,
    stores: Vec<FieldStore<'f, 'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct FieldStore<'f, 'a> {
    name: &'a str,
    pub(super) value: Value<'f, 'a>,
    /// The key in a literal, or the selector that is assigned to.
    pub(super) node: Node<'a>,
}

impl<'f, 'a> Instance<'f, 'a> {
    pub(super) fn last(&self, field: &str) -> Option<FieldStore<'f, 'a>> {
        self.stores.iter().rfind(|store| store.name == field).copied()
    }

    /// The constants that a field is given, in order.
    pub(super) fn constants(&self, field: &str) -> impl Iterator<Item = Const<'a>> {
        let stores = self.stores.iter().filter(move |store| store.name == field);
        stores.filter_map(|store| store.value.constant())
    }

    pub(super) fn constant(&self, field: &str) -> Option<Const<'a>> {
        self.last(field)?.value.constant()
    }
}

/// Whether a function has a literal of the type `path.name`, or assigns to a field of one.
pub(super) fn sets_fields(function: Node<'_>, path: &str, name: &str) -> bool {
    gosift_passes::internal::locals::own_nodes(function).any(|node| {
        let owner = match Shape::of(node) {
            Shape::CompositeLit(_) => node,
            Shape::SelectorExpr(selector) if node.role() == Role::Targets => selector.operand(),
            _ => return false,
        };
        owner.ty().is_some_and(|ty| ty.without_pointer().is_named(path, name))
    })
}

pub(super) fn instances<'f, 'a>(
    function: &'f Function<'a>,
    path: &str,
    name: &str,
) -> Vec<Instance<'f, 'a>> {
    let field_name = |owner: Value<'f, 'a>, index| {
        let ty = Some(owner.ty().without_pointer()).filter(|ty| ty.is_named(path, name))?;
        Some(ty.as_struct()?.field(index)?.name())
    };
    let (mut found, mut positions) = (Vec::<Instance<'f, 'a>>::new(), FxHashMap::default());
    for instruction in function.values() {
        let (origin, stores) = match instruction.op() {
            Op::Composite { keys, values, .. } => {
                let stores = values.enumerate().filter_map(|(position, value)| {
                    let key = keys.get(position);
                    let index = match key.and_then(Value::constant) {
                        Some(Const::Int(index)) => index as usize,
                        _ => position,
                    };
                    let node = key.unwrap_or(value).node();
                    Some(FieldStore { name: field_name(instruction, index)?, value, node })
                });
                (instruction, Vec::from_iter(stores))
            }
            Op::Store { address, value, .. } => {
                let Op::FieldAddr { base, index, .. } = address.op() else {
                    if let Some(&position) = positions.get(&value) {
                        positions.insert(address, position);
                    }
                    continue;
                };
                let Some(name) = field_name(base, index) else { continue };
                // A captured variable is loaded anew for each use.
                let base = if let Op::Load { address, .. } = base.op() { address } else { base };
                (base, vec![FieldStore { name, value, node: address.node() }])
            }
            _ => continue,
        };
        if !stores.is_empty() {
            let position = *positions.entry(origin).or_insert(found.len());
            if position == found.len() {
                found.push(Instance { origin, stores: Vec::new() });
            }
            found[position].stores.extend(stores);
        }
    }
    found
}

/// The value for a key of a struct literal.
pub(super) fn keyed<'a>(literal: CompositeLit<'a>, field: &str) -> Option<Node<'a>> {
    let mut pairs = literal.elements().filter_map(|element| element.cast::<KeyValueExpr>());
    pairs.find(|pair| pair.key().identifier() == Some(field)).map(|pair| pair.value())
}
