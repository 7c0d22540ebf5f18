//! The digests of one declaration.

use gosift_syntax::internal::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Digest;
use crate::codec::{Encoder, encode};
use crate::constant::Const;
use crate::db::{Db, PackageId};
use crate::decl::{DeclId, DeclKey, DeclKind, Def, Resolved, methods, resolved};
use crate::query;
use crate::reads::{Answer, Question};
use crate::ty::{Field, Interface, MemberName, Method, Named, Param, Signature, Site, Ty, TyKind};

#[derive(PartialEq)]
pub struct DeclarationDigest {
    /// Covers the declaration's name, type and value. Other declarations count only by name.
    pub shallow: Digest,
    /// That digest, joined with where the types and fields in it are declared, since stored results
    /// point at those places.
    pub(crate) answer: Answer,
    /// The units that declare the types which it names.
    mentions: Vec<DeclId>,
}

query!(
    /// Re-runs when the declaration's type or value changes.
    #[query(key = DeclKey, within = Question::Type(decl))]
    pub fn declaration_digest(db: &dyn Db, decl: DeclId) -> DeclarationDigest {
        let (store, resolved) = (db.store(), resolved(db, decl));
        let mut writer = TypeWriter::default();
        let shallow = Digest::of(&encode(store, PackageId::UNIVERSE, None, |out| {
            let data = decl.data(store);
            out.put(&(data.package, data.kind));
            out.put(&(data.receiver, data.name));
            writer.resolved(out, resolved);
        }));
        let placed = encode(store, decl.package(store), None, |out| {
            out.bytes(&shallow.as_bytes()[..16]);
            out.put(&resolved.blame);
            // Nearly all sites are in the unit of the site before.
            for run in writer.sites.chunk_by(|a, b| a.unit == b.unit) {
                out.put(&(Some(run[0].unit).filter(|&unit| unit != decl), run.len()));
                run.iter().for_each(|site| out.put(&site.ordinal));
            }
        });
        DeclarationDigest { shallow, answer: Answer::of(&placed), mentions: writer.mentions }
    }
);

query!(
    /// Also covers all that the declaration's type reaches, methods included, in any package.
    /// Re-runs when one of their digests changes.
    #[query(key = DeclKey, within = Question::Anything(decl.package(db.store())))]
    pub fn deep_digest(db: &dyn Db, decl: DeclId) -> Digest {
        let own = declaration_digest(db, decl).shallow;
        join_reached(db, own.as_bytes(), vec![decl], |_| true)
    }
);

/// Joins the shallow digests of `roots` and of what they reach through declarations that `covers`.
pub(super) fn join_reached(
    db: &dyn Db,
    label: &[u8],
    roots: Vec<DeclId>,
    covers: impl Fn(DeclId) -> bool,
) -> Digest {
    let mut seen = FxHashSet::from_iter(roots.iter().copied());
    let (mut pending, mut digests) = (roots, Vec::new());
    while let Some(decl) = pending.pop() {
        let digest = declaration_digest(db, decl);
        digests.push(digest.shallow);
        let is_type = decl.data(db.store()).kind == DeclKind::Type;
        let methods = is_type.then(|| methods(db, decl)).into_iter().flatten();
        let methods = methods.map(|(_, method)| method).filter(|one| one.is_visible(db, None));
        let reached = digest.mentions.iter().chain(methods);
        pending.extend(reached.filter(|&&next| covers(next) && seen.insert(next)));
    }
    digests.sort_unstable();
    let digests = digests.iter().flat_map(Digest::as_bytes);
    Digest::of(&Vec::from_iter(label.iter().chain(digests).copied()))
}

/// Writes types as they are spelled, with names in place of ids. Each struct is taken apart whole,
/// so that a new field cannot be forgotten.
#[derive(Default)]
struct TypeWriter {
    /// A type that occurs again is written as its number here, since aliases can nest exponentially.
    written: FxHashMap<Ty, usize>,
    sites: Vec<Site>,
    mentions: Vec<DeclId>,
}

impl TypeWriter {
    fn resolved(&mut self, out: &mut Encoder<'_>, resolved: &Resolved) {
        let Resolved { def: Def { ty, params, constraints }, value, receiver, blame: _, cyclic } =
            resolved;
        out.put(&(*cyclic, receiver.is_some()));
        for &ty in [ty, params, constraints].into_iter().chain(receiver) {
            self.ty(out, ty);
        }
        match value {
            None => {}
            Some(Const::Bool(value)) => out.put(&(0u8, *value)),
            Some(Const::Text(text)) => {
                out.put(&1u8);
                out.bytes(text.bytes());
            }
            Some(value) => {
                let parts = value.as_parts();
                let exact = parts.map(|(real, imaginary)| (real.exact(), imaginary.exact()));
                out.put(&(2u8, exact));
            }
        }
    }

    fn ty(&mut self, out: &mut Encoder<'_>, ty: Ty) {
        let kind = out.store.types.kind(ty);
        if !ty.is_atom() {
            let next = self.written.len();
            let number = *self.written.entry(ty).or_insert(next);
            if number != next {
                return out.put(&(0u8, number));
            }
        }
        self.constructor(out, kind);
        with_stack(|| kind.for_each_part(|part| self.ty(out, part)));
    }

    /// All that a type says besides its parts.
    fn constructor(&mut self, out: &mut Encoder<'_>, kind: &TyKind) {
        let member = |out: &mut Encoder<'_>, id: &MemberName| out.put(&(id.package(), id.name));
        match kind {
            TyKind::Invalid => out.put(&1u8),
            TyKind::Basic(basic) => out.put(&(2u8, *basic as u8)),
            TyKind::BasicAlias(basic) => out.put(&(3u8, *basic as u8)),
            TyKind::Named(named) | TyKind::Alias(named, _) => {
                let Named { site, name, args: _, is_generic } = *named;
                out.put(&(4u8, matches!(kind, TyKind::Alias(..))));
                out.put(&(site.unit.package(out.store), (name, is_generic)));
                self.sites.push(site);
                self.mentions.extend((site.unit != DeclId::UNIVERSE).then_some(site.unit));
            }
            &TyKind::Param(Param { owner, index, name }) => {
                out.put(&(5u8, (index, name)));
                self.sites.push(owner);
            }
            TyKind::Infer(number) => out.put(&(6u8, *number)),
            TyKind::Pointer(_) => out.put(&7u8),
            TyKind::Slice(_) => out.put(&8u8),
            TyKind::Array(length, _) => out.put(&(9u8, *length)),
            TyKind::Map(..) => out.put(&10u8),
            TyKind::Chan(direction, _) => out.put(&(11u8, *direction as u8)),
            TyKind::Func(signature) => {
                let Signature {
                    variadic,
                    type_params,
                    names,
                    params: _,
                    results: _,
                    constraints: _,
                } = signature;
                out.put(&(12u8, *variadic));
                out.list(names);
                self.ty(out, *type_params);
            }
            TyKind::Struct(fields) => {
                out.put(&(13u8, fields.len()));
                for Field { id, ty: _, embedded, tag, site } in fields {
                    member(out, id);
                    out.put(embedded);
                    out.bytes(tag);
                    self.sites.push(*site);
                }
            }
            TyKind::Interface(Interface { methods, embeds, implicit }) => {
                out.put(&(14u8, *implicit));
                out.put(&(methods.len(), embeds.len()));
                for Method { id, signature: _, site } in methods {
                    member(out, id);
                    self.sites.push(*site);
                }
            }
            TyKind::Union(terms) => {
                out.put(&(15u8, terms.len()));
                terms.iter().for_each(|term| out.put(&term.tilde));
            }
            TyKind::Tuple(parts) => out.put(&(16u8, parts.len())),
        }
    }
}
