//! Export digests: hashes of what a package offers to its importers.
//!
//! A digest covers the exported declarations and all that their types reach, methods included.
//! It holds no position, body, file name or id, so it is the same on every machine.

use std::fmt;

use gosift_syntax::internal::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constant::Const;
use crate::db::{Db, Keyed, PackageId, PackageInput};
use crate::decl::{DeclId, DeclKey, DeclKind, methods, package_scope, resolved};
use crate::ty::{MemberName, Ty, TyKind};

/// A hash of a package's exports.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digest([u8; 32]);

impl Digest {
    /// The hash itself.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Covers the package's own declarations; those of others count only by name.
pub fn shallow_digest(db: &dyn Db, package: PackageId) -> Digest {
    /// Re-runs when the package's scope changes, or the record of a declaration that it covers.
    #[salsa::tracked(returns(copy))]
    fn shallow_digest(db: &dyn Db, package: PackageInput) -> Digest {
        digest(db, package, |decl| decl.package(db.store()) == package.id(db))
    }
    shallow_digest(db, package.input(db.store()))
}

/// Also covers the declarations of other packages that the exports reach, and no others.
pub fn deep_digest(db: &dyn Db, package: PackageId) -> Digest {
    /// Re-runs when the package's scope changes, or the record of a declaration that it covers.
    #[salsa::tracked(returns(copy))]
    fn deep_digest(db: &dyn Db, package: PackageInput) -> Digest {
        digest(db, package, |_| true)
    }
    deep_digest(db, package.input(db.store()))
}

fn digest(db: &dyn Db, package: PackageInput, covers: impl Fn(DeclId) -> bool) -> Digest {
    let exports = package_scope(db, package.id(db))
        .names
        .iter()
        .filter(|(name, decl)| name.is_exported() && decl.is_visible(db, None));
    let mut pending: Vec<DeclId> = exports.map(|(_, decl)| *decl).collect();
    // The scope's order follows the order of interning; that of the reads must not.
    pending.sort_by_key(|decl| db.store().names.text(decl.data(db.store()).name));
    let mut seen: FxHashSet<DeclId> = pending.iter().copied().collect();
    let mut hashes = Vec::new();
    while let Some(decl) = pending.pop() {
        let record = export_record(db, decl.key(db));
        hashes.push(record.hash);
        pending.extend(record.mentions.iter().filter(|&&next| covers(next) && seen.insert(next)));
    }
    hashes.sort_unstable();
    let mut hasher = blake3::Hasher::new();
    hasher.update(db.store().names.text(package.name(db)).as_bytes());
    hashes.iter().for_each(|hash| _ = hasher.update(&hash.0));
    Digest(hasher.finalize().into())
}

#[derive(PartialEq)]
struct Record {
    hash: Digest,
    mentions: Vec<DeclId>,
}

/// Re-runs when the declaration's type or value changes, or the list of its methods.
#[salsa::tracked]
fn export_record(db: &dyn Db, key: DeclKey) -> Record {
    let (store, decl) = (db.store(), key.id(db));
    let (data, resolved) = (decl.data(store), resolved(db, decl));
    let mut writer = Writer { db, mentions: Vec::new(), hashes: FxHashMap::default() };
    let mut hasher = blake3::Hasher::new();
    hasher.update(format!("{:?} {}\n", data.kind, decl.label(store)).as_bytes());
    for ty in [resolved.def.ty, resolved.def.params, resolved.def.constraints]
        .into_iter()
        .chain(resolved.receiver)
    {
        hasher.update(&writer.hash(ty).0);
    }
    match &resolved.value {
        Some(Const::Text(text)) => hasher.update(text.bytes()),
        Some(value) if let Some((real, imaginary)) = value.as_parts() => {
            hasher.update(format!("{} {}", real.exact(), imaginary.exact()).as_bytes())
        }
        other => hasher.update(format!("{other:?}").as_bytes()),
    };
    if data.kind == DeclKind::Type {
        writer.mentions.extend(
            methods(db, decl)
                .iter()
                .map(|(_, method)| *method)
                .filter(|method| method.is_visible(db, None)),
        );
    }
    Record { hash: Digest(hasher.finalize().into()), mentions: writer.mentions }
}

struct Writer<'db> {
    db: &'db dyn Db,
    mentions: Vec<DeclId>,
    hashes: FxHashMap<Ty, Digest>,
}

impl Writer<'_> {
    fn hash(&mut self, ty: Ty) -> Digest {
        if let Some(&known) = self.hashes.get(&ty) {
            return known;
        }
        let kind = self.db.store().types.kind(ty);
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.constructor(kind).as_bytes());
        kind.for_each_part(|part| _ = hasher.update(&with_stack(|| self.hash(part)).0));
        *self.hashes.entry(ty).or_insert(Digest(hasher.finalize().into()))
    }

    /// All that a type says besides its parts.
    fn constructor(&mut self, kind: &TyKind) -> String {
        let store = self.db.store();
        let member = |id: MemberName| (id.package().path(store), store.names.text(id.name));
        match kind {
            TyKind::Named(named) | TyKind::Alias(named, _) => {
                self.mentions
                    .extend((named.site.unit != DeclId::UNIVERSE).then_some(named.site.unit));
                format!(
                    "named {} {}",
                    named.site.unit.package(store).path(store),
                    store.names.text(named.name)
                )
            }
            TyKind::Param(param) => {
                format!("param {} {}", param.index, store.names.text(param.name))
            }
            TyKind::Func(signature) => {
                let names: Vec<_> = signature
                    .names
                    .iter()
                    .map(|name| name.map(|name| store.names.text(name)))
                    .collect();
                format!("func {} {names:?}", signature.variadic)
            }
            TyKind::Struct(fields) => format!(
                "struct {:?}",
                Vec::from_iter(fields.iter().map(|f| (member(f.id), f.embedded, &f.tag)))
            ),
            TyKind::Interface(interface) => format!(
                "interface {:?}",
                Vec::from_iter(interface.methods.iter().map(|m| member(m.id)))
            ),
            TyKind::Union(terms) => {
                format!("union {:?}", Vec::from_iter(terms.iter().map(|term| term.tilde)))
            }
            TyKind::Array(length, _) => format!("array {length}"),
            TyKind::Chan(direction, _) => format!("chan {direction:?}"),
            TyKind::Pointer(_) => "pointer".to_owned(),
            TyKind::Slice(_) => "slice".to_owned(),
            TyKind::Map(..) => "map".to_owned(),
            TyKind::Tuple(_) => "tuple".to_owned(),
            TyKind::Invalid | TyKind::Basic(_) | TyKind::BasicAlias(_) | TyKind::Infer(_) => {
                format!("{kind:?}")
            }
        }
    }
}
