//! The table of all types. Nothing here looks at a declaration, so nothing here can go stale.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU32, Ordering};

use gosift_syntax::internal::{InternTable, Name, with_stack};
use rustc_hash::FxBuildHasher;

use super::{Basic, Interface, MemberName, Method, Named, Signature, Site, Ty, TyKind};
use crate::db::PackageId;
use crate::decl::DeclId;

/// What occurs somewhere in the spelling of a type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(u8);

impl Flags {
    pub(crate) const INVALID: Self = Self(1);
    pub(crate) const PARAM: Self = Self(2);
    pub(crate) const INFER: Self = Self(4);
    /// An interface with embedded elements, whose identity is that of its type set.
    pub(crate) const EMBEDDING: Self = Self(8);
    /// A type declared inside a function.
    pub(crate) const LOCAL: Self = Self(16);
    /// An interface literal of any kind.
    pub(crate) const INTERFACE: Self = Self(32);
    pub(crate) const VARIABLE: Self = Self(Self::PARAM.0 | Self::INFER.0);
}

struct Entry {
    kind: TyKind,
    flags: Flags,
    depth: u16,
    canonical: AtomicU32,
}

const UNSET: u32 = u32::MAX;

pub(crate) struct Types(InternTable<Entry>);

const FIRST: u32 = Basic::ALL.len() as u32;

impl Ty {
    pub(crate) const BYTE: Self = Self(FIRST);
    pub(crate) const RUNE: Self = Self(FIRST + 1);
    pub(crate) const INVALID: Self = Self(FIRST + 2);
    /// The empty tuple.
    pub(crate) const EMPTY: Self = Self(FIRST + 3);
    pub(crate) const EMPTY_INTERFACE: Self = Self(FIRST + 4);
    pub(crate) const ANY: Self = Self(FIRST + 5);
    pub(crate) const ERROR: Self = Self(FIRST + 6);
    pub(crate) const COMPARABLE: Self = Self(FIRST + 7);
    /// The underlying type of `comparable`: an interface that embeds it.
    pub(crate) const COMPARABLE_INTERFACE: Self = Self(FIRST + 8);
    pub(crate) const BYTE_SLICE: Self = Self(FIRST + 9);
    pub(crate) const ERROR_INTERFACE: Self = Self(FIRST + 12);

    /// Types up to here have no parts and are their own underlying types.
    #[inline]
    pub(crate) fn is_atom(self) -> bool {
        self.0 <= Self::EMPTY_INTERFACE.0
    }
}

impl Default for Types {
    fn default() -> Self {
        let types = Self(InternTable::default());
        let predeclared = |name, ordinal| Named {
            site: Site { unit: DeclId::UNIVERSE, ordinal },
            name,
            args: Ty::EMPTY,
            is_generic: false,
        };
        for &basic in Basic::ALL {
            types.intern(TyKind::Basic(basic));
        }
        for (expected, kind) in [
            (Ty::BYTE, TyKind::BasicAlias(Basic::Uint8)),
            (Ty::RUNE, TyKind::BasicAlias(Basic::Int32)),
            (Ty::INVALID, TyKind::Invalid),
            (Ty::EMPTY, TyKind::Tuple(Box::default())),
            (Ty::EMPTY_INTERFACE, TyKind::Interface(Interface::default())),
            (Ty::ANY, TyKind::Alias(predeclared(Name::ANY, 1), Ty::EMPTY_INTERFACE)),
            (Ty::ERROR, TyKind::Named(predeclared(Name::ERROR, 2))),
            (Ty::COMPARABLE, TyKind::Named(predeclared(Name::COMPARABLE, 3))),
            (
                Ty::COMPARABLE_INTERFACE,
                TyKind::Interface(Interface {
                    embeds: [Ty::COMPARABLE].into(),
                    ..Interface::default()
                }),
            ),
            (Ty::BYTE_SLICE, TyKind::Slice(Ty::BYTE)),
        ] {
            assert_eq!(types.intern(kind), expected);
        }
        let signature = types.intern(TyKind::Func(Signature::plain(
            Ty::EMPTY,
            types.tuple(&[Ty::STRING]),
            false,
        )));
        let id = MemberName::new(Name::ERROR_METHOD, PackageId::UNIVERSE);
        let methods =
            [Method { id, signature, site: Site { unit: DeclId::UNIVERSE, ordinal: 4 } }].into();
        assert_eq!(
            types.intern(TyKind::Interface(Interface { methods, ..Interface::default() })),
            Ty::ERROR_INTERFACE
        );
        types
    }
}

impl Types {
    pub(crate) fn intern(&self, kind: TyKind) -> Ty {
        let hash = match &kind {
            TyKind::Tuple(parts) => FxBuildHasher.hash_one(&parts[..]),
            _ => FxBuildHasher.hash_one(&kind),
        };
        match self.0.find(hash, |entry| entry.kind == kind) {
            Some((id, _)) => Ty(id),
            None => self.insert(hash, kind),
        }
    }

    pub(crate) fn tuple(&self, parts: &[Ty]) -> Ty {
        if parts.is_empty() {
            return Ty::EMPTY;
        }
        let hash = FxBuildHasher.hash_one(parts);
        match self
            .0
            .find(hash, |entry| matches!(&entry.kind, TyKind::Tuple(own) if **own == *parts))
        {
            Some((id, _)) => Ty(id),
            None => self.insert(hash, TyKind::Tuple(parts.into())),
        }
    }

    fn insert(&self, hash: u64, kind: TyKind) -> Ty {
        let mut flags = match &kind {
            TyKind::Invalid => Flags::INVALID,
            TyKind::Param(_) => Flags::PARAM,
            TyKind::Infer(_) => Flags::INFER,
            TyKind::Interface(interface) if !interface.embeds.is_empty() => {
                Flags(Flags::EMBEDDING.0 | Flags::INTERFACE.0)
            }
            TyKind::Interface(_) => Flags::INTERFACE,
            TyKind::Named(named)
                if named.site.ordinal != 0 && named.site.unit != DeclId::UNIVERSE =>
            {
                Flags::LOCAL
            }
            _ => Flags::default(),
        };
        let mut depth = 0;
        kind.for_each_part(|part| {
            let part = self.0.get(part.0);
            flags.0 |= part.flags.0;
            depth = part.depth.max(depth);
        });
        let depth = depth.saturating_add(u16::from(!matches!(kind, TyKind::Tuple(_))));
        let entry = Entry { kind, flags, depth, canonical: AtomicU32::new(UNSET) };
        Ty(self.0.insert(hash, entry, |a, b| a.kind == b.kind).0)
    }

    #[inline]
    pub(crate) fn kind(&self, ty: Ty) -> &TyKind {
        &self.0.get(ty.0).kind
    }

    /// Whether any of `flags` applies.
    #[inline]
    pub(crate) fn has(&self, ty: Ty, flags: Flags) -> bool {
        self.0.get(ty.0).flags.0 & flags.0 != 0
    }

    /// How deeply the spelling of the type nests.
    pub(crate) fn depth(&self, ty: Ty) -> u16 {
        self.0.get(ty.0).depth
    }

    /// The type without anything that identity ignores, embedded interfaces apart.
    #[inline]
    pub(crate) fn canonical(&self, ty: Ty) -> Ty {
        let entry = self.0.get(ty.0);
        match entry.canonical.load(Ordering::Acquire) {
            UNSET => {
                let canonical = with_stack(|| self.strip(&entry.kind));
                entry.canonical.store(canonical.0, Ordering::Release);
                canonical
            }
            known => Ty(known),
        }
    }

    fn strip(&self, kind: &TyKind) -> Ty {
        let mut plain = match *kind {
            TyKind::BasicAlias(basic) => return Ty::basic(basic),
            TyKind::Alias(_, target) => return self.canonical(target),
            _ => kind.map_parts(|part| self.canonical(part)),
        };
        match &mut plain {
            TyKind::Func(signature) => signature.names = Box::default(),
            TyKind::Struct(fields) => {
                fields.iter_mut().for_each(|field| field.site = Site::NOWHERE)
            }
            TyKind::Interface(interface) => {
                interface.implicit = false;
                interface.methods.iter_mut().for_each(|method| method.site = Site::NOWHERE);
            }
            _ => {}
        }
        self.intern(plain)
    }
}
