//! Composite literals. They are values; only `&` puts one in memory.

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use super::{Builder, Ids, with_stack};
use crate::shared::fields::field_path;
use crate::ssa::Const;
use crate::ssa::ir::Id;
use crate::ssa::op::Code;
use crate::ssa::shapes::{field_type, pointee, shape};

/// The value of a keyed field, with the indices that lead to it through embedded structs.
struct Keyed<'a> {
    path: SmallVec<[usize; 4]>,
    value: Id,
    key: Node<'a>,
}

impl<'a> Builder<'_, 'a> {
    pub(super) fn composite(&mut self, literal: CompositeLit<'a>, ty: Type<'a>) -> Id {
        let node = *literal;
        // Inside another literal, `{...}` may be short for `&T{...}`.
        if let Some(base) = pointee(ty).filter(|_| literal.ty().is_none()) {
            let value = self.elements(literal, base);
            let address = self.allocate(base, Some(value), true, node);
            return self.convert(address, ty, node);
        }
        self.elements(literal, ty)
    }

    fn elements(&mut self, literal: CompositeLit<'a>, ty: Type<'a>) -> Id {
        let node = *literal;
        let pairs = literal.elements().filter_map(|element| element.cast::<KeyValueExpr>());
        let has_keys = pairs.clone().next().is_some();
        let (mut keys, mut values) = (Ids::new(), Ids::new());
        match shape(ty).kind() {
            TypeKind::Struct(_) | TypeKind::Array(..) if literal.elements().next().is_none() => {
                return self.zero(ty, node);
            }
            TypeKind::Struct(_) if has_keys => return self.keyed_struct(literal, ty),
            TypeKind::Struct(fields) => {
                for (element, field) in literal.elements().zip(fields.fields()) {
                    values.push(self.value_as(element, self.type_of_object(field)));
                }
            }
            TypeKind::Map(key, element) => {
                for pair in pairs {
                    keys.push(self.value_as(pair.key(), key));
                    values.push(self.value_as(pair.value(), element));
                }
            }
            TypeKind::Array(_, element_type) | TypeKind::Slice(element_type) => {
                // The position is unknown after a key that is a constant of C.
                let mut position = Some(0);
                for element in literal.elements() {
                    let pair = element.cast::<KeyValueExpr>();
                    position = pair.map_or(position, |pair| pair.key().constant()?.as_int());
                    match position {
                        _ if !has_keys => {}
                        Some(position) => {
                            keys.push(self.constant(Const::Int(position), self.types.int, element))
                        }
                        None => keys.push(self.unknown(&[], element)),
                    }
                    values.push(
                        self.value_as(pair.map_or(element, |pair| pair.value()), element_type),
                    );
                    position = position.map(|position| position.saturating_add(1));
                }
            }
            _ => return self.opaque(node),
        }
        self.assemble(&keys, &values, ty, node)
    }

    fn keyed_struct(&mut self, literal: CompositeLit<'a>, ty: Type<'a>) -> Id {
        let pairs = literal.elements().filter_map(|element| element.cast::<KeyValueExpr>());
        let field_of = |pair: KeyValueExpr<'a>| {
            let field = pair.key().object()?;
            Some((pair, field, field_path(shape(ty), field)?))
        };
        let Some(pairs) = pairs.map(field_of).collect::<Option<Vec<_>>>() else {
            return self.opaque(*literal);
        };
        let mut fields = Vec::with_capacity(pairs.len());
        for (pair, field, path) in pairs {
            fields.push(Keyed {
                path,
                value: self.value_as(pair.value(), self.type_of_object(field)),
                key: pair.key(),
            });
        }
        fields.sort_by(|a, b| a.path.cmp(&b.path));
        self.nest(&fields, 0, ty, *literal)
    }

    /// The struct at this depth of the paths. Promoted fields make up their embedded struct.
    fn nest(&mut self, fields: &[Keyed<'a>], depth: usize, ty: Type<'a>, node: Node<'a>) -> Id {
        let (mut keys, mut values) = (Ids::new(), Ids::new());
        for group in fields.chunk_by(|a, b| a.path.get(depth) == b.path.get(depth)) {
            let Keyed { path, value, key } = &group[0];
            keys.push(self.constant(Const::Int(path[depth] as i128), self.types.int, *key));
            values.push(match path.len() == depth + 1 {
                true => *value,
                false => with_stack(|| {
                    self.nest(group, depth + 1, self.known(field_type(ty, path[depth])), node)
                }),
            });
        }
        self.assemble(&keys, &values, ty, node)
    }

    pub(super) fn assemble(
        &mut self,
        keys: &[Id],
        values: &[Id],
        ty: Type<'a>,
        node: Node<'a>,
    ) -> Id {
        let code = Code::Composite { keys: self.list(keys), values: self.list(values) };
        self.emit(code, ty, node)
    }
}
