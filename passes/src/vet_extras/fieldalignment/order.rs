//! Which structs the package's own code needs in the order that they have.

use gosift_engine::prelude::*;
use gosift_engine::types::storable_struct;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shared::type_walk::TypeWalk;

/// The names of a struct's fields, in order. Structs that can stand for each other share it.
pub(super) type Order = Vec<Box<str>>;

#[derive(Default, PartialEq)]
pub(super) struct Structs {
    /// The struct types that the declaration writes, each with whether it defines a type.
    written: Vec<(Order, bool)>,
    /// Likewise, those that it meets in what it uses of other packages.
    foreign: Vec<(Order, bool)>,
    /// Those of literals without keys, and of conversions.
    relied_on: Vec<Order>,
}

storable_struct!(Structs { written, foreign, relied_on });

pub(super) fn order_of(ty: Type<'_>) -> Option<Order> {
    let fields = ty.core()?.without_pointer().as_struct()?.fields();
    Some(fields.map(|field| field.name().into()).collect())
}

fn defines_a_type(node: Node<'_>) -> bool {
    let spec = node.parent().and_then(|parent| parent.cast::<TypeSpec>());
    spec.is_some_and(|spec| spec.operator().is_none())
}

impl Summary for Structs {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let (mut structs, mut foreign) = (Self::default(), TypeWalk::default());
        for node in declaration.node().descendants() {
            let order = || node.ty().and_then(order_of);
            match Shape::of(node) {
                Shape::StructType(_) => {
                    structs.written.extend(order().map(|order| (order, defines_a_type(node))));
                }
                Shape::CompositeLit(literal) if is_unkeyed(literal) => {
                    structs.relied_on.extend(order());
                    let fields = node.ty().and_then(|ty| ty.without_pointer().as_struct());
                    let fields = fields.into_iter().flat_map(|it| it.fields());
                    foreign.extend(fields.filter_map(|field| foreign_type(pass, field)));
                }
                Shape::CallExpr(call) if converts_a_struct(call) => {
                    structs.relied_on.extend(order());
                }
                _ => foreign.extend(node.used_object().and_then(|it| foreign_type(pass, it))),
            }
        }
        structs.foreign = structs_within(foreign);
        structs.relied_on.sort();
        structs.relied_on.dedup();
        structs
    }
}

fn is_unkeyed(literal: CompositeLit<'_>) -> bool {
    literal.elements().next().is_some_and(|first| first.kind() != NodeKind::KeyValueExpr)
}

fn converts_a_struct(call: CallExpr<'_>) -> bool {
    let is_other_struct = |from| Some(from) != call.ty() && order_of(from).is_some();
    call.fun().is_type() && call.args().filter_map(Node::ty).any(is_other_struct)
}

fn foreign_type<'a>(pass: &Pass<'a>, object: Object<'a>) -> Option<Type<'a>> {
    object.ty().filter(|_| object.package().is_some_and(|owner| owner != pass.package()))
}

/// The structs that values of these types are, hold, take or give. The fields of a defined struct
/// are left out, since code that reaches one uses that field.
fn structs_within(mut walk: TypeWalk<Type<'_>>) -> Vec<(Order, bool)> {
    let mut found = Vec::new();
    while let Some(ty) = walk.pop() {
        match ty.underlying().kind() {
            TypeKind::Struct(fields) => {
                found.extend(order_of(ty).map(|order| (order, ty.as_named().is_some())));
                if ty.as_named().is_none() {
                    walk.push_fields(fields);
                }
            }
            TypeKind::Func(signature) => {
                walk.extend(signature.params().chain(signature.results()).map(|it| it.ty));
            }
            TypeKind::Map(key, element) => walk.extend([key, element]),
            TypeKind::Param(_) => walk.extend(ty.terms().into_iter().flatten().map(|it| it.ty)),
            _ => walk.extend(ty.pointee().or(ty.element())),
        }
    }
    found.sort();
    found.dedup();
    found
}

/// What the whole package needs.
#[derive(Default)]
pub(super) struct Constraints<'a> {
    relied_on: FxHashSet<&'a Order>,
    /// How many struct types have each order, by whether they define a type.
    counts: FxHashMap<(&'a Order, bool), usize>,
}

impl<'a> Constraints<'a> {
    pub(super) fn add(&mut self, structs: &'a Structs) {
        self.relied_on.extend(&structs.relied_on);
        for (order, is_defined) in structs.written.iter().chain(&structs.foreign) {
            *self.counts.entry((order, *is_defined)).or_default() += 1;
        }
    }

    /// An unnamed struct type is identical or assignable to any other with the same fields, so
    /// neither of two such can change alone.
    pub(super) fn allow_reordering(&self, order: &Order) -> bool {
        let count = |is_defined| self.counts.get(&(order, is_defined)).copied().unwrap_or(0);
        let (defined, unnamed) = (count(true), count(false));
        let has_twin = unnamed > 0 && defined + unnamed > 1;
        !has_twin && !self.relied_on.contains(order)
    }
}
