//! Selectors: finding a field or method through any depth of embedding.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Cx, Field, MemberName, Method, Site, Ty, TyKind};
use crate::decl::{self, DeclId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Member {
    /// Of a struct type, by index.
    Field(Ty, u32),
    /// Declared on the given named type.
    Method(DeclId, Ty),
    /// Of an interface or type parameter, by index in its type set.
    Abstract(Ty, u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) member: Member,
    /// The embedded fields on the way.
    pub(crate) path: SmallVec<[u32; 4]>,
    /// A pointer is followed on the way.
    pub(crate) indirect: bool,
}

pub(crate) enum Lookup {
    Found(Found),
    Ambiguous,
    Missing,
    /// Missing, but part of the type is invalid.
    Unknown,
}

/// An embedded type to search.
#[derive(Clone)]
struct Candidate {
    ty: Ty,
    path: SmallVec<[u32; 4]>,
    indirect: bool,
    /// It is reached in more than one way at this depth.
    repeated: bool,
}

impl<'db> Cx<'db> {
    /// What `x.name` selects for an `x` of type `ty`, whether or not `x` is addressable.
    pub(crate) fn lookup(&self, ty: Ty, id: MemberName) -> Lookup {
        if id.name.is_blank() {
            return Lookup::Missing;
        }
        let (base, indirect) = self.pointee(ty).map_or((ty, false), |base| (base, true));
        if indirect && matches!(self.under_kind(base), TyKind::Interface(_) | TyKind::Param(_)) {
            return Lookup::Missing;
        }
        let found = match self.own_member(base, id) {
            Some(member) => Lookup::Found(Found { member, path: SmallVec::new(), indirect }),
            None => self.promoted(base, indirect, id),
        };
        match found {
            // A defined pointer type reaches fields but has no methods.
            Lookup::Found(Found { member: Member::Method(..) | Member::Abstract(..), .. })
                if indirect && self.named(ty).is_some() =>
            {
                Lookup::Missing
            }
            found => found,
        }
    }

    fn own_member(&self, ty: Ty, id: MemberName) -> Option<Member> {
        let under = self.under(ty);
        match self.kind(under) {
            TyKind::Struct(fields)
                if let Some(index) = fields.iter().position(|field| field.id == id) =>
            {
                Some(Member::Field(under, index as u32))
            }
            TyKind::Interface(_) | TyKind::Param(_) => {
                let index = self.type_set(ty).methods.iter().position(|method| method.id == id)?;
                Some(Member::Abstract(ty, index as u32))
            }
            _ => {
                let owner = self.method_owner(ty)?;
                let &(_, method) =
                    decl::methods(self.db, owner).iter().find(|(name, _)| *name == id.name)?;
                let usable = MemberName::new(id.name, owner.package(self.store)) == id
                    && method.is_visible(self.db, self.tests_of);
                usable.then(|| Member::Method(method, self.unalias(ty)))
            }
        }
    }

    /// The declaration that a type's methods belong to; only package-level types have any.
    pub(crate) fn method_owner(&self, ty: Ty) -> Option<DeclId> {
        self.named(ty)
            .map(|named| named.site)
            .filter(|site| site.ordinal == 0)
            .map(|site| site.unit)
    }

    /// Searches breadth first, since the shallowest member wins if it is alone at its depth.
    fn promoted(&self, ty: Ty, indirect: bool, id: MemberName) -> Lookup {
        let mut outcome = Lookup::Missing;
        self.search_embedded(ty, indirect, |level| {
            for candidate in level {
                if self.is_incomplete(candidate.ty) && matches!(outcome, Lookup::Missing) {
                    outcome = Lookup::Unknown;
                }
                let Some(member) = self.own_member(candidate.ty, id) else { continue };
                outcome = match outcome {
                    Lookup::Missing | Lookup::Unknown if !candidate.repeated => {
                        Lookup::Found(Found {
                            member,
                            path: candidate.path.clone(),
                            indirect: candidate.indirect,
                        })
                    }
                    _ => Lookup::Ambiguous,
                };
            }
            matches!(outcome, Lookup::Missing | Lookup::Unknown)
        });
        if matches!(outcome, Lookup::Missing) && self.is_incomplete(ty) {
            Lookup::Unknown
        } else {
            outcome
        }
    }

    /// Shows `visit` the embedded types depth by depth, for as long as it asks for more.
    fn search_embedded(&self, ty: Ty, indirect: bool, mut visit: impl FnMut(&[Candidate]) -> bool) {
        let mut level: SmallVec<[Candidate; 2]> = SmallVec::new();
        level.push(Candidate { ty, path: SmallVec::new(), indirect, repeated: false });
        // By declaration, not by instance: all instances have the same names, and there may be
        // no end to them.
        let mut seen: FxHashSet<Site> = FxHashSet::default();
        loop {
            let mut next: SmallVec<[Candidate; 2]> = SmallVec::new();
            let mut places: FxHashMap<Ty, usize> = FxHashMap::default();
            for outer in &level {
                let TyKind::Struct(fields) = self.under_kind(outer.ty) else { continue };
                for (index, field) in fields.iter().enumerate().filter(|(_, field)| field.embedded)
                {
                    let (ty, pointer) = match *self.kind(self.unalias(field.ty)) {
                        TyKind::Pointer(base) => (base, true),
                        _ => (field.ty, false),
                    };
                    if self.named(ty).is_some_and(|named| seen.contains(&named.site)) {
                        continue;
                    }
                    let place = *places.entry(self.store.types.canonical(ty)).or_insert(next.len());
                    if let Some(earlier) = next.get_mut(place) {
                        earlier.repeated = true;
                    } else {
                        let path = outer.path.iter().copied().chain([index as u32]).collect();
                        next.push(Candidate {
                            ty,
                            path,
                            indirect: outer.indirect || pointer,
                            repeated: outer.repeated,
                        });
                    }
                }
            }
            if next.is_empty() || !visit(&next) {
                return;
            }
            seen.extend(
                next.iter()
                    .filter_map(|candidate| self.named(candidate.ty))
                    .map(|named| named.site),
            );
            level = next;
        }
    }

    /// The names of all fields and methods of a type, promoted ones included, with repeats.
    pub(crate) fn member_names(&self, ty: Ty) -> Vec<MemberName> {
        let mut names = Vec::new();
        let mut add = |ty: Ty| {
            match self.under_kind(ty) {
                TyKind::Struct(fields) => names.extend(fields.iter().map(|field| field.id)),
                TyKind::Interface(_) | TyKind::Param(_) => {
                    names.extend(self.type_set(ty).methods.iter().map(|method| method.id))
                }
                _ => {}
            }
            if let Some(owner) = self.method_owner(ty) {
                let package = owner.package(self.store);
                names.extend(
                    decl::methods(self.db, owner)
                        .iter()
                        .map(|&(name, _)| MemberName::new(name, package)),
                );
            }
        };
        let base = self.pointee(ty).unwrap_or(ty);
        add(base);
        self.search_embedded(base, false, |level| {
            level.iter().for_each(|candidate| add(candidate.ty));
            true
        });
        names
    }

    /// The fields of a struct type; none for any other.
    pub(crate) fn fields(&self, ty: Ty) -> &'db [Field] {
        if let TyKind::Struct(fields) = self.under_kind(ty) { fields } else { &[] }
    }

    pub(crate) fn abstract_method(&self, ty: Ty, index: u32) -> Method {
        self.type_set(ty).methods[index as usize]
    }

    pub(crate) fn member_type(&self, member: Member) -> Ty {
        match member {
            Member::Field(owner, index) => self.fields(owner)[index as usize].ty,
            Member::Abstract(owner, index) => self.abstract_method(owner, index).signature,
            Member::Method(method, receiver) => {
                let def = self.def_of(method);
                self.substitute(
                    def.ty,
                    self.list(def.params),
                    self.named(receiver).map_or(&[], |named| self.list(named.args)),
                )
            }
        }
    }

    /// Whether it is a method that only a pointer, or something addressable, can reach.
    pub(crate) fn needs_address(&self, found: &Found) -> bool {
        let Member::Method(method, _) = found.member else { return false };
        !found.indirect && self.has_pointer_receiver(method)
    }

    pub(crate) fn has_pointer_receiver(&self, method: DeclId) -> bool {
        // The declaration may name a pointer through an alias.
        method.data(self.store).receiver.is_some_and(|receiver| receiver.pointer)
            || self
                .resolved(method)
                .receiver
                .is_some_and(|ty| matches!(self.kind(self.unalias(ty)), TyKind::Pointer(_)))
    }
}
