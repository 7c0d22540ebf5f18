//! The context in which questions about types are answered.
//!
//! It belongs to one run of one query. What it caches was read from the database during that
//! run, so the dependencies are on record.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use elsa::FrozenMap;
use gosift_syntax::internal::Name;
use rustc_hash::{FxBuildHasher, FxHashMap};
use triomphe::Arc;

use super::sizes::Layout;
use super::type_set::TypeSet;
use super::{Basic, Flags, Named, Param, Signature, Site, Ty, TyKind};
use crate::db::{Db, Dialect, FileId, PackageId, Store};
use crate::decl::{self, DeclId, Def, Resolved};
use crate::locate::Parses;
use crate::unit::{self, Unit};

/// How many generic instances one declaration may need. A few lines can ask for endlessly many.
pub(crate) const MAX_INSTANCES: u32 = 100_000;

pub struct Cx<'db> {
    pub db: &'db dyn Db,
    pub store: &'db Store,
    pub(crate) package: PackageId,
    /// The package whose test declarations are visible.
    pub(crate) tests_of: Option<PackageId>,
    pub(crate) dialect: Dialect,
    /// The unit being checked, whose local types are in `local_defs` and not in the database.
    checking: Option<DeclId>,
    /// By ordinal; `None` while the declaration is being resolved.
    pub(crate) local_defs: RefCell<FxHashMap<u32, Option<Def>>>,
    /// A local type was needed to resolve itself.
    pub(crate) met_local_cycle: Cell<bool>,
    /// Units whose errors have made a type seen here incomplete.
    pub(crate) blamed: RefCell<Vec<DeclId>>,
    /// Past [`MAX_INSTANCES`], further instances are invalid.
    pub(crate) instances: Cell<u32>,
    recent_defs: [Cell<Option<(DeclId, Def)>>; 32],
    underlying: Cache<Ty, Ty>,
    pub(super) satisfied: Cache<(Ty, Ty), ()>,
    pub(super) comparable: Cache<(Ty, bool), bool>,
    pub(super) layouts: Cache<Ty, Layout>,
    pub(super) type_sets: FrozenMap<Ty, Box<TypeSet>, FxBuildHasher>,
    /// The interfaces whose type sets are being computed.
    pub(super) open_interfaces: RefCell<Vec<Ty>>,
    units: FrozenMap<DeclId, Box<Arc<Unit>>, FxBuildHasher>,
    pub(crate) parses: RefCell<Parses>,
    pub(crate) tokens: FrozenMap<FileId, Vec<gosift_syntax::Token>, FxBuildHasher>,
    pub(crate) last_tree: Cell<Option<(FileId, gosift_syntax::SyntaxTree)>>,
}

pub(super) struct Cache<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Hash + Eq, V: Copy> Cache<K, V> {
    #[inline]
    pub(super) fn get(&self, key: K) -> Option<V> {
        self.0.borrow().get(&key).copied()
    }

    pub(super) fn set(&self, key: K, value: V) -> V {
        self.0.borrow_mut().insert(key, value);
        value
    }
}

impl<'db> Cx<'db> {
    /// A context that sees what `file` sees.
    pub fn new(db: &'db dyn Db, file: FileId) -> Self {
        let store = db.store();
        Self {
            db,
            store,
            package: file.package(store),
            tests_of: file.sees_tests_of(store),
            dialect: file.dialect(db),
            checking: None,
            local_defs: RefCell::default(),
            met_local_cycle: Cell::new(false),
            blamed: RefCell::default(),
            instances: Cell::new(0),
            recent_defs: Default::default(),
            underlying: Cache::default(),
            satisfied: Cache::default(),
            comparable: Cache::default(),
            layouts: Cache::default(),
            type_sets: FrozenMap::default(),
            open_interfaces: RefCell::default(),
            units: FrozenMap::default(),
            parses: RefCell::default(),
            tokens: FrozenMap::default(),
            last_tree: Cell::default(),
        }
    }

    pub(crate) fn for_checking(db: &'db dyn Db, unit: DeclId) -> Self {
        Self { checking: Some(unit), ..Self::new(db, unit.file(db.store())) }
    }

    #[inline]
    pub(crate) fn kind(&self, ty: Ty) -> &'db TyKind {
        self.store.types.kind(ty)
    }

    #[inline]
    pub(crate) fn intern(&self, kind: TyKind) -> Ty {
        self.store.types.intern(kind)
    }

    #[inline]
    pub(crate) fn has(&self, ty: Ty, flags: Flags) -> bool {
        self.store.types.has(ty, flags)
    }

    pub(crate) fn tuple(&self, parts: &[Ty]) -> Ty {
        self.store.types.tuple(parts)
    }

    /// The members of a tuple; none for any other type.
    #[inline]
    pub(crate) fn list(&self, tuple: Ty) -> &'db [Ty] {
        if let TyKind::Tuple(parts) = self.kind(tuple) { parts } else { &[] }
    }

    pub(crate) fn text(&self, name: Name) -> &'db str {
        self.store.names.text(name)
    }

    pub(crate) fn resolved(&self, decl: DeclId) -> &'db Resolved {
        let resolved = decl::resolved(self.db, decl);
        if let Some(blamed) = resolved.blame.filter(|blamed| !self.blamed.borrow().contains(blamed))
        {
            self.blamed.borrow_mut().push(blamed);
        }
        resolved
    }

    /// The types of [`resolved`](Self::resolved). Most declarations are asked for many times in a row.
    #[inline]
    pub(crate) fn def_of(&self, decl: DeclId) -> Def {
        let slot = &self.recent_defs[decl.0 as usize % self.recent_defs.len()];
        if let Some((_, def)) = slot.get().filter(|(known, _)| *known == decl) {
            return def;
        }
        let resolved = self.resolved(decl);
        // `resolved` must see a broken one each time, to note who is to blame.
        slot.set(resolved.blame.is_none().then_some((decl, resolved.def)));
        resolved.def
    }

    /// The checked form of a unit, kept alive for as long as this context.
    pub(crate) fn unit(&self, unit: DeclId) -> &Unit {
        self.units
            .get(&unit)
            .unwrap_or_else(|| self.units.insert(unit, Box::new(unit::checked(self.db, unit))))
    }

    /// Whether this context has looked into `unit` and found it to have errors.
    pub fn met_errors_in(&self, unit: DeclId) -> bool {
        self.units.get(&unit).is_some_and(|unit| unit.has_errors)
    }

    pub(crate) fn def(&self, site: Site) -> Def {
        if site.unit == DeclId::UNIVERSE {
            return Def::plain(match self.kind(Ty::ERROR) {
                TyKind::Named(error) if error.site == site => Ty::ERROR_INTERFACE,
                _ => Ty::COMPARABLE_INTERFACE,
            });
        }
        let local = match site.ordinal {
            0 => return self.def_of(site.unit),
            ordinal if self.checking == Some(site.unit) => {
                self.local_defs.borrow().get(&ordinal).copied().flatten()
            }
            ordinal => self.unit(site.unit).local_defs.get(&ordinal).copied().flatten(),
        };
        local.unwrap_or_else(|| {
            self.met_local_cycle.set(true);
            Def::INVALID
        })
    }

    #[inline]
    pub(crate) fn unalias(&self, mut ty: Ty) -> Ty {
        while let TyKind::Alias(_, target) = self.kind(ty) {
            ty = *target;
        }
        ty
    }

    /// The underlying type, except that a type parameter stays itself.
    #[inline]
    pub(crate) fn under(&self, ty: Ty) -> Ty {
        if ty.is_atom() {
            return ty;
        }
        let ty = self.unalias(ty);
        match self.kind(ty) {
            TyKind::Named(named) => {
                self.underlying.get(ty).unwrap_or_else(|| self.expand(ty, named))
            }
            _ => ty,
        }
    }

    fn expand(&self, ty: Ty, named: &Named) -> Ty {
        if named.args != Ty::EMPTY {
            self.instances.update(|count| count.saturating_add(1));
            if self.instances.get() > MAX_INSTANCES {
                return Ty::INVALID;
            }
        }
        let def = self.def(named.site);
        self.underlying
            .set(ty, self.substitute(def.ty, self.list(def.params), self.list(named.args)))
    }

    #[inline]
    pub(crate) fn under_kind(&self, ty: Ty) -> &'db TyKind {
        self.kind(self.under(ty))
    }

    #[inline]
    pub(crate) fn basic(&self, ty: Ty) -> Option<Basic> {
        self.under(ty).as_basic()
    }

    pub(crate) fn named(&self, ty: Ty) -> Option<&'db Named> {
        if let TyKind::Named(named) = self.kind(self.unalias(ty)) { Some(named) } else { None }
    }

    #[inline]
    pub(crate) fn param(&self, ty: Ty) -> Option<Param> {
        if ty.is_atom() {
            return None;
        }
        if let TyKind::Param(param) = self.kind(self.unalias(ty)) { Some(*param) } else { None }
    }

    #[inline]
    pub(crate) fn is_param(&self, ty: Ty) -> bool {
        self.param(ty).is_some()
    }

    pub(crate) fn signature(&self, ty: Ty) -> Option<&'db Signature> {
        if let TyKind::Func(signature) = self.under_kind(ty) { Some(signature) } else { None }
    }

    /// What a pointer type, named or not, points to.
    pub(crate) fn pointee(&self, ty: Ty) -> Option<Ty> {
        if let TyKind::Pointer(base) = self.under_kind(ty) { Some(*base) } else { None }
    }

    pub(crate) fn pointer_to(&self, ty: Ty) -> Ty {
        self.intern(TyKind::Pointer(ty))
    }

    pub(crate) fn constraint(&self, param: Param) -> Ty {
        self.list(self.def(param.owner).constraints)
            .get(param.index as usize)
            .copied()
            .unwrap_or(Ty::INVALID)
    }
}
