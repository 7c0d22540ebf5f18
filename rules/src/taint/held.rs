//! Where in a value the taint lies.
//!
//! A [`Part`](super::graph::Part) tells the fields of the outermost struct apart. Programs also keep
//! much of their state in a few large objects, and one tainted string deep inside must not taint it
//! all. So each flow remembers the innermost field that it was stored in, and only a read of that
//! field takes it out again. The fields in between are not kept, which keeps summaries finite.

use std::hash::BuildHasher;

use gosift_engine::prelude::*;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::graph::Origin;
use super::label::Input;

const MOST_FIELDS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Field {
    /// A hash of its name and that of its declaration. Two fields with one hash count as one.
    id: u32,
    /// Whether its type can hold no struct.
    is_leaf: bool,
    is_standard: bool,
}

/// A type, and then what it points to or has as elements, a few times over.
pub(super) fn layers(ty: Type<'_>) -> impl Iterator<Item = Type<'_>> {
    std::iter::successors(Some(ty), |ty| ty.pointee().or(ty.element())).take(4)
}

/// Whether the struct among the [`layers`] has too many fields to tell apart. Work grows with the
/// product of the fields that a function reads and its size.
pub(super) fn is_wide(ty: Type<'_>) -> bool {
    layers(ty).find_map(Type::as_struct).is_some_and(|it| it.fields().len() > MOST_FIELDS)
}

impl Field {
    /// Stands for all the fields that the standard library's functions know of: their own.
    const STANDARD: Self = Self { id: 0, is_leaf: true, is_standard: true };

    /// A field of the struct that is among the [`layers`] of `owner`.
    pub(super) fn of(owner: Type<'_>, index: usize) -> Option<Self> {
        let field = layers(owner).find_map(Type::as_struct)?.field(index)?;
        let declaration = field.declaration().map(|it| it.object().name());
        let is_leaf = layers(field.ty()?).any(|ty| ty.as_basic().is_some());
        let name = if is_wide(owner) { "" } else { field.name() };
        let is_standard = field.package().is_some_and(Package::is_standard);
        Some(Self { id: FxBuildHasher.hash_one((declaration, name)) as u32, is_leaf, is_standard })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Held {
    /// Whether it is an input or a piece of one, so that the caller knows where the taint lies.
    is_input: bool,
    field: Option<Field>,
}

impl Held {
    pub(super) const AS_GIVEN: Self = Self { is_input: true, field: None };
    pub(super) const THROUGHOUT: Self = Self { is_input: false, field: None };
}

/// A flow, as it is in one value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Taint {
    pub(super) origin: Origin,
    pub(super) held: Held,
}

impl Taint {
    pub(super) fn new(origin: Origin) -> Self {
        let is_input = matches!(origin, Origin::Input(_));
        Self { origin, held: Held { is_input, field: None } }
    }
}

impl Input {
    /// The change that a callee makes to what is given for this input, which has the type `ty`.
    pub(super) fn change(self, ty: Type<'_>, then: Held) -> Change {
        Change { reads: [self.field.and_then(|index| Field::of(ty, index)), self.leaf], then }
    }
}

/// What a step does: it reads some fields, and then puts the value somewhere.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) reads: [Option<Field>; 2],
    pub(super) then: Held,
}

impl Change {
    pub(super) const NONE: Self = Self { reads: [None; 2], then: Held::AS_GIVEN };
    /// That of a function which makes one value of all the fields, as `fmt.Sprint` does.
    pub(super) const MIX: Self = Self { then: Held::THROUGHOUT, ..Self::NONE };

    /// That of a function which is not looked into, and cannot name the program's fields.
    pub(super) const OPAQUE: Self = Self { reads: [Some(Field::STANDARD), None], ..Self::MIX };

    /// What a function that is not looked into is taken to do with its inputs.
    pub(super) fn by(function: Object<'_>) -> Self {
        let package = function.package().map(Package::path).unwrap_or_default();
        match package.split('/').next().unwrap_or_default() {
            "cmp" | "container" | "iter" | "maps" | "slices" | "sync" => Self::NONE,
            "encoding" | "fmt" | "html" | "text" => Self::MIX,
            _ if function.name().starts_with("Marshal") => Self::MIX,
            _ => Self::OPAQUE,
        }
    }

    pub(super) fn read(field: Option<Field>) -> Self {
        Self { reads: [field, None], ..Self::NONE }
    }

    pub(super) fn and_store(self, field: Option<Field>) -> Self {
        Self { then: Held { field: self.then.field.or(field), ..self.then }, ..self }
    }

    /// `None` if the taint lies in another field than is read.
    pub(super) fn apply(self, taint: &Taint) -> Option<Taint> {
        let Taint { mut origin, mut held } = taint.clone();
        for field in self.reads.into_iter().flatten() {
            match (held.field, &mut origin) {
                (Some(own), _) if own == field || (field == Field::STANDARD && own.is_standard) => {
                    held.field = None
                }
                (Some(_), _) if field.is_leaf => return None,
                (None, Origin::Input(input)) if held.is_input && field.is_leaf => {
                    input.leaf = Some(field);
                    held = Held::THROUGHOUT;
                }
                _ => {}
            }
        }
        if !self.then.is_input {
            held = Held::THROUGHOUT;
        }
        held.field = held.field.or(self.then.field);
        Some(Taint { origin, held })
    }
}
