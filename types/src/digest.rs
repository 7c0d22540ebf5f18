//! Export digests: hashes of what a package offers to its importers.
//!
//! A digest covers the exported declarations and all that their types reach, methods included.
//! It holds no position, body, file name or id, so it is the same on every machine.

use std::fmt;
use std::io::Write as _;

use gosift_syntax::internal::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constant::Const;
use crate::db::{Db, Keyed, PackageId, PackageInput, Store};
use crate::decl::{DeclId, DeclKey, DeclKind, Def, Resolved, methods, package_scope, resolved};
use crate::reads::{at_home, spell_decl};
use crate::ty::{Site, Ty, TyKind};

/// A hash that is the same on every machine, such as that of a package's exports.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digest([u8; 32]);

impl Digest {
    /// The hash of some bytes.
    pub fn of(bytes: &[u8]) -> Self {
        Self(blake3::hash(bytes).into())
    }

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

/// As hex digits where people may read it, and otherwise as bytes.
impl serde::Serialize for Digest {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() { out.collect_str(self) } else { out.serialize_bytes(&self.0) }
    }
}

impl<'de> serde::Deserialize<'de> for Digest {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        if !input.is_human_readable() {
            return serde_bytes::deserialize(input).map(Self);
        }
        let hash = blake3::Hash::from_hex(String::deserialize(input)?);
        hash.map(|hash| Self(hash.into())).map_err(serde::de::Error::custom)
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
    shallow_digest(db, package.key(db))
}

/// Also covers the declarations of other packages that the exports reach, and no others.
pub fn deep_digest(db: &dyn Db, package: PackageId) -> Digest {
    /// Re-runs when the package's scope changes, or the record of a declaration that it covers.
    #[salsa::tracked(returns(copy))]
    fn deep_digest(db: &dyn Db, package: PackageInput) -> Digest {
        digest(db, package, |_| true)
    }
    deep_digest(db, package.key(db))
}

fn digest(db: &dyn Db, package: PackageInput, covers: impl Fn(DeclId) -> bool) -> Digest {
    let _home = at_home(db, package.id(db));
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
    let _home = at_home(db, decl.package(store));
    let (kind, mut types) = (decl.data(store).kind, TypeHasher::new(store));
    let mut out = format!("{kind:?} {}\n", decl.label(store)).into_bytes();
    types.write_resolved(&mut out, resolved(db, decl));
    if kind == DeclKind::Type {
        let methods = methods(db, decl).iter().map(|(_, method)| *method);
        types.mentions.extend(methods.filter(|method| method.is_visible(db, None)));
    }
    Record { hash: Digest::of(&out), mentions: types.mentions }
}

/// Hashes types by how they are written, with names in place of ids.
pub(crate) struct TypeHasher<'db> {
    store: &'db Store,
    /// Where each field and named type is declared counts too.
    with_sites: bool,
    mentions: Vec<DeclId>,
    hashes: FxHashMap<Ty, Digest>,
}

impl<'db> TypeHasher<'db> {
    fn new(store: &'db Store) -> Self {
        Self { store, with_sites: false, mentions: Vec::new(), hashes: FxHashMap::default() }
    }

    pub(crate) fn with_sites(store: &'db Store) -> Self {
        Self { with_sites: true, ..Self::new(store) }
    }

    pub(crate) fn write_resolved(&mut self, out: &mut Vec<u8>, resolved: &Resolved) {
        let Def { ty, params, constraints } = resolved.def;
        for ty in [ty, params, constraints].into_iter().chain(resolved.receiver) {
            out.extend_from_slice(&self.hash(ty).0);
        }
        match &resolved.value {
            None => {}
            Some(Const::Text(text)) => out.extend_from_slice(&[b"text ", text.bytes()].concat()),
            Some(value) if let Some((real, imaginary)) = value.as_parts() => {
                _ = write!(out, "{} {}", real.exact(), imaginary.exact());
            }
            Some(other) => _ = write!(out, "{other:?}"),
        }
    }

    fn hash(&mut self, ty: Ty) -> Digest {
        if let Some(&known) = self.hashes.get(&ty) {
            return known;
        }
        let (kind, mut out) = (self.store.types.kind(ty), Vec::with_capacity(128));
        self.write_constructor(&mut out, kind);
        kind.for_each_part(|part| out.extend_from_slice(&with_stack(|| self.hash(part)).0));
        *self.hashes.entry(ty).or_insert(Digest::of(&out))
    }

    fn write_site(&self, out: &mut Vec<u8>, site: Site) {
        if self.with_sites {
            write_words(out, &[site.unit.package(self.store).path(self.store)]);
            spell_decl(out, self.store, site.unit);
            out.extend_from_slice(&site.ordinal.to_le_bytes());
        }
    }

    /// All that a type says besides its parts.
    fn write_constructor(&mut self, out: &mut Vec<u8>, kind: &TyKind) {
        let store = self.store;
        let text = |name| store.names.text(name);
        let flag = |is_set: bool| if is_set { "+" } else { "" };
        match kind {
            TyKind::Named(named) | TyKind::Alias(named, _) => {
                let unit = named.site.unit;
                self.mentions.extend((unit != DeclId::UNIVERSE).then_some(unit));
                let path = unit.package(store).path(store);
                write_words(out, &["named", path, text(named.name), flag(named.is_generic)]);
                self.write_site(out, named.site);
            }
            TyKind::Param(param) => {
                write_words(out, &["param", &param.index.to_string(), text(param.name)]);
                self.write_site(out, param.owner);
            }
            TyKind::Func(signature) => {
                write_words(out, &["func", flag(signature.variadic)]);
                signature.names.iter().for_each(|name| write_words(out, &[name.map_or("", text)]));
                out.extend_from_slice(&self.hash(signature.type_params).0);
            }
            TyKind::Struct(fields) => {
                write_words(out, &["struct"]);
                for field in fields {
                    let path = field.id.package().path(store);
                    write_words(out, &[path, text(field.id.name), flag(field.embedded)]);
                    out.extend_from_slice(&(field.tag.len() as u64).to_le_bytes());
                    out.extend_from_slice(&field.tag);
                    self.write_site(out, field.site);
                }
            }
            TyKind::Interface(interface) => {
                write_words(out, &["interface", flag(interface.implicit)]);
                for method in &interface.methods {
                    write_words(out, &[method.id.package().path(store), text(method.id.name)]);
                    self.write_site(out, method.site);
                }
            }
            TyKind::Union(terms) => {
                write_words(out, &["union"]);
                out.extend(terms.iter().map(|term| u8::from(term.tilde)));
            }
            TyKind::Array(length, _) => _ = write!(out, "array {length} "),
            TyKind::Chan(direction, _) => _ = write!(out, "chan {direction:?} "),
            TyKind::Pointer(_) => write_words(out, &["pointer"]),
            TyKind::Slice(_) => write_words(out, &["slice"]),
            TyKind::Map(..) => write_words(out, &["map"]),
            TyKind::Tuple(_) => write_words(out, &["tuple"]),
            TyKind::Invalid | TyKind::Basic(_) | TyKind::BasicAlias(_) | TyKind::Infer(_) => {
                _ = write!(out, "{kind:?}");
            }
        }
    }
}

fn write_words(out: &mut Vec<u8>, words: &[&str]) {
    for word in words {
        out.extend_from_slice(word.as_bytes());
        out.push(0);
    }
}
