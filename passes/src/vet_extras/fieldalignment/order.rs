//! Which structs the package's own code needs in the order that they have.

use gosift_engine::prelude::*;

/// The names of a struct's fields, in order. Structs that can stand for each other share it.
pub(super) type Order = Vec<Box<str>>;

#[derive(Default, PartialEq)]
pub(super) struct Structs {
    pub(super) spells_any: bool,
    /// Those of literals without keys, and of conversions.
    pub(super) relied_on: Vec<Order>,
}

pub(super) fn order_of(ty: Type<'_>) -> Option<Order> {
    let fields = ty.core()?.without_pointer().as_struct()?.fields();
    Some(fields.map(|field| field.name().into()).collect())
}

impl Summary for Structs {
    fn of<'a>(_: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let mut structs = Self::default();
        for node in declaration.node().descendants() {
            let relies = match Shape::of(node) {
                Shape::CompositeLit(literal) => literal
                    .elements()
                    .next()
                    .is_some_and(|first| first.kind() != NodeKind::KeyValueExpr),
                Shape::CallExpr(call) => {
                    call.fun().is_type()
                        && call.args().any(|from| {
                            from.ty() != node.ty() && from.ty().and_then(order_of).is_some()
                        })
                }
                _ => false,
            };
            structs.spells_any |= node.kind() == NodeKind::StructType;
            structs.relied_on.extend(node.ty().filter(|_| relies).and_then(order_of));
        }
        structs.relied_on.sort();
        structs.relied_on.dedup();
        structs
    }
}
