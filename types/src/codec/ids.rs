//! [`Storable`] for ids, and for the places and objects that are made of them.

use gosift_syntax::Span;
use gosift_syntax::internal::{Name, NodeId, Receiver};
use la_arena::RawIdx;

use super::symbols::Symbol;
use super::{Decoder, Encoder, Storable, storable_enum};
use crate::db::{FileId, FileRole, PackageId};
use crate::decl::{Binding, DeclData, DeclId, DeclKind, Import, ImportName, ImportTarget};
use crate::error::{ErrorCode, Part, Place, TypeError};
use crate::model::Identity;
use crate::ty::{Param, Site, Ty, TyKind};
use crate::unit::LocalId;
use crate::{ObjectKey, storable_struct};

impl Storable for Name {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.bytes(out.store.names.text(*self));
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Some(input.db.store().names.intern(input.bytes()?))
    }
}

impl Storable for PackageId {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&(*self != out.home));
        if *self != out.home {
            out.bytes(self.path(out.store));
            out.put(&self.under_test(out.store));
        }
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        if !input.take::<bool>()? {
            return Some(input.home);
        }
        let path = str::from_utf8(input.bytes()?).ok()?;
        Some(Self::new(input.db.store(), path, input.take()?))
    }
}

/// Export data makes a test file an ordinary one, so those two roles are one here.
fn role_number(role: FileRole) -> u8 {
    match role {
        FileRole::Source | FileRole::Test => 0,
        FileRole::Other => 1,
        FileRole::Ignored => 2,
        FileRole::Cgo => 3,
    }
}

/// It decodes only if its package still has the file.
impl Storable for FileId {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.symbol(Symbol::File(*self), |out| {
            out.put(&self.package(out.store));
            out.bytes(self.name(out.store).as_encoded_bytes());
            out.put(&role_number(self.role(out.store)));
        });
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let symbol = input.symbol(|input| {
            let (package, name) = (input.take::<PackageId>()?, input.bytes()?);
            let file = package.file_named(input.db, name)?;
            (input.take::<u8>()? == role_number(file.role(input.db.store())))
                .then_some(Symbol::File(file))
        });
        if let Symbol::File(file) = symbol? { Some(file) } else { None }
    }
}

impl Storable for DeclId {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.symbol(Symbol::Decl(*self), |out| {
            let DeclData { file, kind, receiver, name, repetition, .. } = *self.data(out.store);
            out.put(&(file, kind));
            out.put(&(receiver, (name, repetition)));
        });
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let symbol = input.symbol(|input| {
            let (file, kind): (FileId, _) = input.take()?;
            let (receiver, (name, repetition)) = input.take()?;
            let store = input.db.store();
            let (package, in_test) = (file.package(store), file.in_test(store));
            let data = DeclData { file, package, in_test, kind, receiver, name, repetition };
            Some(Symbol::Decl(Self(store.decls.intern(data))))
        });
        if let Symbol::Decl(decl) = symbol? { Some(decl) } else { None }
    }
}

/// Only type parameters decode; no other type is ever stored.
impl Storable for Ty {
    fn encode(&self, out: &mut Encoder<'_>) {
        let kind = out.store.types.kind(*self);
        out.put(&if let TyKind::Param(param) = kind { Some(*param) } else { None });
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let param = input.take::<Option<Param>>()??;
        Some(input.db.store().types.intern(TyKind::Param(param)))
    }
}

impl Storable for NodeId {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.0);
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        input.take().map(Self)
    }
}

impl Storable for LocalId {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.into_raw().into_u32());
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Some(Self::from_raw(RawIdx::from_u32(input.take()?)))
    }
}

impl Storable for Span {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&(self.start(), self.end()));
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Some(Self::new(input.take()?, input.take()?))
    }
}

impl Storable for ErrorCode {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&(*self as usize));
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Self::ALL.get(input.take::<usize>()?).copied()
    }
}

impl Storable for ObjectKey {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.identity);
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let identity: Identity = input.take()?;
        Some(Self { identity, owner: identity.declaration()? })
    }
}

storable_struct!(Receiver { base, pointer });
storable_struct!(Site { unit, ordinal });
storable_struct!(Param { owner, index, name });
storable_struct!(Import { name, target });
storable_struct!(TypeError { code, place, message, related });
storable_enum!(DeclKind { 0 => Const, 1 => Var, 2 => Type, 3 => Alias, 4 => Func, });
storable_enum!(ImportName { 0 => Named(name), 1 => Dot, 2 => Unknown, });
storable_enum!(ImportTarget { 0 => Package(id), 1 => Unsafe(id), 2 => C, 3 => Unresolved, });
storable_enum!(Identity {
    0 => Decl(decl),
    1 => Local(unit, local),
    2 => Member(site),
    3 => Other(name, package),
});
storable_enum!(Binding {
    0 => Decl(decl),
    1 => Import(import),
    2 => Dotted(import, decl),
    3 => Absent,
    4 => Uncertain,
    5 => MaybePackage,
});
storable_enum!(Part {
    0 => Whole,
    1 => Close,
    2 => Before,
    3 => After,
    4 => NextToken,
    5 => Through(last),
    6 => Inside(span),
});
storable_enum!(Place {
    0 => Node(unit, node, part),
    1 => Name(decl),
    2 => Member(unit, ordinal),
    3 => Span(file, span),
});
