//! Hashes of function types, by which methods and calls are matched without the type checker.

use std::hash::{DefaultHasher, Hash, Hasher};

use gosift_types::{Object, Signature, Type, TypeKind, storable_struct};
use serde::{Deserialize, Serialize};

use super::part::hash_of;

/// Inference can build a type whose spelling is exponentially long.
const MAX_PARTS: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct SignatureKey {
    /// Covers the numbers of parameters and results, and a method's name.
    pub(crate) outline: u64,
    /// Covers their types, unless one depends on a type parameter or is unknown.
    types: Option<u64>,
}

storable_struct!(SignatureKey { outline, types });

impl SignatureKey {
    pub(crate) fn of_method(method: Object<'_>) -> Option<Self> {
        let key = Self::of_function(method.signature()?);
        let package = method.package().filter(|_| !method.is_exported()).map(|it| it.path());
        Some(Self { outline: hash_of((key.outline, method.name(), package)), ..key })
    }

    pub(crate) fn of_function(signature: Signature<'_>) -> Self {
        let outline =
            (signature.params().len(), signature.results().len(), signature.is_variadic());
        let mut speller = Speller { hasher: DefaultHasher::new(), parts: 0 };
        let types = speller.add(signature.ty()).map(|()| speller.hasher.finish());
        Self { outline: hash_of(outline), types }
    }

    /// Whether the two may be the same, for some type arguments.
    pub(crate) fn matches(self, other: Self) -> bool {
        self.outline == other.outline && self.types.zip(other.types).is_none_or(|(a, b)| a == b)
    }

    /// One key for two instances of a generic method.
    pub(crate) fn joined(self, other: Self) -> Self {
        Self { types: self.types.filter(|_| self == other), ..self }
    }

    /// The keys of a type's methods, or those of its pointer.
    pub(crate) fn of_method_set(ty: Type<'_>) -> Vec<(Object<'_>, Self)> {
        let has_pointer_methods = ty.as_interface().is_none() && ty.pointee().is_none();
        let methods = if has_pointer_methods { ty.pointer_to() } else { ty }.method_set();
        methods.into_iter().filter_map(|method| Some((method, Self::of_method(method)?))).collect()
    }

    /// Whether `own` has a match for each of `wanted`.
    pub(crate) fn covers(own: &[Self], wanted: &[Self]) -> bool {
        let mut sorted = own.to_vec();
        sorted.sort_unstable();
        wanted.iter().all(|&key| {
            let at = sorted.binary_search_by_key(&key.outline, |one| one.outline);
            at.is_ok_and(|at| sorted[at].matches(key))
        })
    }
}

struct Speller {
    hasher: DefaultHasher,
    parts: u32,
}

impl Speller {
    fn add_all<'a>(&mut self, types: impl ExactSizeIterator<Item = Type<'a>>) -> Option<()> {
        types.len().hash(&mut self.hasher);
        types.into_iter().try_for_each(|ty| self.add(ty))
    }

    /// `None` if the type has no definite spelling.
    fn add(&mut self, ty: Type<'_>) -> Option<()> {
        self.parts = Some(self.parts + 1).filter(|&parts| parts < MAX_PARTS)?;
        let kind = ty.kind();
        std::mem::discriminant(&kind).hash(&mut self.hasher);
        match kind {
            TypeKind::Basic(basic) => basic.name().hash(&mut self.hasher),
            TypeKind::Named(named) => {
                (named.package().map(|it| it.path()), named.name()).hash(&mut self.hasher);
                self.add_all(named.type_args())?;
            }
            TypeKind::Pointer(part) | TypeKind::Slice(part) => self.add(part)?,
            TypeKind::Array(length, element) => {
                length.hash(&mut self.hasher);
                self.add(element)?;
            }
            TypeKind::Map(key, element) => self.add_all([key, element].into_iter())?,
            TypeKind::Chan(direction, element) => {
                (direction as u8).hash(&mut self.hasher);
                self.add(element)?;
            }
            TypeKind::Func(signature) => {
                signature.is_variadic().hash(&mut self.hasher);
                self.add_all(signature.params().map(|it| it.ty))?;
                self.add_all(signature.results().map(|it| it.ty))?;
            }
            TypeKind::Struct(fields) => self.add_members(fields.fields())?,
            TypeKind::Interface(interface) => self.add_members(interface.methods())?,
            _ => return None,
        }
        Some(())
    }

    fn add_members<'a>(
        &mut self,
        members: impl ExactSizeIterator<Item = Object<'a>>,
    ) -> Option<()> {
        members.len().hash(&mut self.hasher);
        for member in members {
            member.name().hash(&mut self.hasher);
            self.add(member.ty()?)?;
        }
        Some(())
    }
}
