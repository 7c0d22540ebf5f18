//! Package scopes, and the questions about one name that shield their readers from the rest.
//!
//! A package and its test variant are one scope. Declarations of test files are in it too, and
//! whoever is not a test ignores them.

use std::borrow::Cow;

use gosift_syntax::internal::Name;
use rustc_hash::FxHashMap;
use salsa::Durability;

use super::file::{FileDecls, durable_decls, header_index};
use super::imports::Import;
use super::{
    DeclData, DeclId, DeclKey, DeclKind, ImportName, ImportTarget, file_decls, file_imports,
    type_shape,
};
use crate::db::{Db, FileId, FileRole, PackageId, PackageInput};
use crate::reads::{Question, firewall};
use crate::{query, universe};

#[derive(Default, PartialEq)]
pub(crate) struct PackageScope {
    pub(crate) names: FxHashMap<Name, DeclId>,
    methods: FxHashMap<DeclId, Vec<DeclId>>,
    /// Each later declaration of a name, with the one that holds it.
    pub(crate) duplicates: Vec<(DeclId, DeclId)>,
    /// A file could not be read, so an absent name proves nothing.
    incomplete: bool,
}

/// Other packages may read its `names` and nothing else.
pub(crate) fn package_scope(db: &dyn Db, package: PackageId) -> &PackageScope {
    let with_drafts = (!db.store().frozen).then(|| draft_scope(db, package).as_ref()).flatten();
    with_drafts.unwrap_or_else(|| durable_scope(db, package))
}

query!(
    /// Lacks the names that only drafts have. Re-runs when a file's durable declarations change.
    #[query(key = PackageInput, within = Question::Names(package))]
    pub(super) fn durable_scope(db: &dyn Db, package: PackageId) -> PackageScope {
        scope_of(db, package.files(db).iter().map(|&file| durable_decls(db, file)))
    }
);

query!(
    /// `None` unless a draft adds declarations. Re-runs when an open file's declarations change.
    #[query(key = PackageInput, within = Question::Names(package))]
    fn draft_scope(db: &dyn Db, package: PackageId) -> Option<PackageScope> {
        let files = || package.files(db).iter().copied();
        let adds_any =
            |file: FileId| file.has_draft(db) && file_decls(db, file) != durable_decls(db, file);
        files().any(adds_any).then(|| scope_of(db, files().map(|file| file_decls(db, file))))
    }
);

fn scope_of<'db>(
    db: &'db dyn Db,
    files: impl Iterator<Item = Cow<'db, FileDecls>>,
) -> PackageScope {
    let store = db.store();
    let mut scope = PackageScope::default();
    let mut all_methods = Vec::new();
    for declared in files {
        scope.incomplete |= declared.unreadable;
        for &decl in &declared.decls {
            let data = decl.data(store);
            match data.receiver {
                _ if data.name.is_blank() => {}
                Some(receiver) => all_methods.push((receiver.base, decl)),
                None if data.name == Name::INIT => {}
                None => scope.duplicates.extend(claim(&mut scope.names, data.name, decl)),
            }
        }
    }
    let mut taken = FxHashMap::default();
    for (base, method) in all_methods {
        let Some(owner) = scope.defined_type(db, base) else { continue };
        match claim(&mut taken, (owner, method.data(store).name), method) {
            Some(duplicate) => scope.duplicates.push(duplicate),
            None => scope.methods.entry(owner).or_default().push(method),
        }
    }
    scope
}

fn claim<K: std::hash::Hash + Eq>(
    holders: &mut FxHashMap<K, DeclId>,
    key: K,
    decl: DeclId,
) -> Option<(DeclId, DeclId)> {
    let holder = *holders.entry(key).or_insert(decl);
    (holder != decl).then_some((decl, holder))
}

impl PackageScope {
    /// The type that a receiver's name stands for, through aliases.
    fn defined_type(&self, db: &dyn Db, mut name: Name) -> Option<DeclId> {
        // More steps than names means that the aliases form a cycle.
        for _ in 0..self.names.len() {
            let decl = *self.names.get(&name)?;
            match decl.data(db.store()).kind {
                DeclKind::Type => return Some(decl),
                DeclKind::Alias => name = type_shape(db, decl).alias_of?,
                _ => return None,
            }
        }
        None
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum NameQuery {
    InFile(FileId, Name),
    InPackage(PackageId, Name),
}

#[salsa::input]
pub(crate) struct NameKey {
    #[returns(copy)]
    query: NameQuery,
}

impl NameQuery {
    fn question(self) -> Question {
        match self {
            Self::InFile(file, name) => Question::Binding(file, name),
            Self::InPackage(package, name) => Question::Name(package, name),
        }
    }

    fn key(self, db: &dyn Db) -> NameKey {
        let store = db.store();
        *store.name_queries.handle(store.name_queries.intern(self)).get_or_init(|| {
            let key = NameKey::builder(self).durability(Durability::NEVER_CHANGE).new(db);
            store.label(key, || match self {
                Self::InFile(file, name) => {
                    format!("{} in {}", store.names.text(name), file.label(store))
                }
                Self::InPackage(package, name) => {
                    format!("{} in {}", store.names.text(name), package.path(store))
                }
            })
        })
    }

    fn of_key(db: &dyn Db, key: NameKey) -> Self {
        key.query(db)
    }
}

/// What a name means outside any function, before the universe is consulted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Decl(DeclId),
    Import(Import),
    /// An exported name of a package imported with a dot; `None` for one of `unsafe`.
    Dotted(Import, Option<DeclId>),
    Absent,
    /// Absent, but something that failed to load may declare it.
    Uncertain,
    /// Absent, but it may be the name of a package that failed to load.
    MaybePackage,
}

firewall!(
    /// Changes only when this one name changes its meaning.
    #[query(key = NameKey, within = query.question())]
    fn name_lookup(db: &dyn Db, query: NameQuery) -> Binding {
        match query {
            NameQuery::InPackage(package, name) => in_package(db, package, name),
            NameQuery::InFile(file, name) => in_file(db, file, name),
        }
    }
);

fn in_package(db: &dyn Db, package: PackageId, name: Name) -> Binding {
    let (store, mut scope) = (db.store(), durable_scope(db, package));
    if !store.frozen && !scope.names.contains_key(&name) && store.claims.is_claimed(package, name) {
        scope = package_scope(db, package);
    }
    match scope.names.get(&name) {
        Some(&decl) => Binding::Decl(decl),
        None if scope.incomplete => Binding::Uncertain,
        None => Binding::Absent,
    }
}

fn visible(db: &dyn Db, binding: Binding, tests_of: Option<PackageId>) -> Binding {
    match binding {
        Binding::Decl(decl) if !decl.is_visible(db, tests_of) => Binding::Absent,
        _ => binding,
    }
}

fn in_file(db: &dyn Db, file: FileId, name: Name) -> Binding {
    let store = db.store();
    let tests_of = file.sees_tests_of(store);
    let mut absent = Binding::Absent;
    for &import in file_imports(db, file) {
        match (import.name, import.target) {
            (ImportName::Named(own), _) if own == name => return Binding::Import(import),
            (ImportName::Unknown, _) if absent == Binding::Absent => absent = Binding::MaybePackage,
            (ImportName::Dot, _) if !name.is_exported() => {}
            (ImportName::Dot, ImportTarget::Package(package)) => {
                match member(db, package, name, tests_of) {
                    Binding::Decl(decl) => return Binding::Dotted(import, Some(decl)),
                    Binding::Uncertain => absent = Binding::Uncertain,
                    _ => {}
                }
            }
            (ImportName::Dot, ImportTarget::Unsafe(_))
                if universe::in_unsafe(store.names.text(name)).is_some() =>
            {
                return Binding::Dotted(import, None);
            }
            (ImportName::Dot, ImportTarget::C | ImportTarget::Unresolved) => {
                absent = Binding::Uncertain
            }
            _ => {}
        }
    }
    if file.role(store) == FileRole::Cgo {
        return in_cgo_file(db, file, name).map_or(absent, Binding::Decl);
    }
    match visible(db, in_package(db, file.package(store), name), tests_of) {
        Binding::Absent => absent,
        found => found,
    }
}

/// cgo's declarations are a scope of their own, which the package reaches only through `C`.
fn in_cgo_file(db: &dyn Db, file: FileId, name: Name) -> Option<DeclId> {
    use DeclKind::{Alias, Const, Func, Type, Var};
    let (store, (index, _)) = (db.store(), header_index(db, file));
    let package = file.package(store);
    let of_kind = |kind| {
        let data =
            DeclData { file, package, in_test: false, kind, receiver: None, name, repetition: 0 };
        DeclId(store.decls.intern(data))
    };
    let is_from_cgo = store.names.text(name).starts_with("_C");
    let kinds = [Type, Alias, Func, Const, Var].into_iter().filter(|_| is_from_cgo);
    kinds.map(of_kind).find(|&decl| index.find(decl).is_some())
}

/// What an unqualified name means in a file.
pub(crate) fn binding(db: &dyn Db, file: FileId, name: Name) -> Binding {
    *name_lookup(db, NameQuery::InFile(file, name))
}

/// What `package.name` means to someone who sees the tests of `tests_of`.
pub(crate) fn member(
    db: &dyn Db,
    package: PackageId,
    name: Name,
    tests_of: Option<PackageId>,
) -> Binding {
    visible(db, *name_lookup(db, NameQuery::InPackage(package, name)), tests_of)
}

impl DeclId {
    pub(crate) fn is_visible(self, db: &dyn Db, tests_of: Option<PackageId>) -> bool {
        let data = self.data(db.store());
        !data.in_test
            || tests_of == Some(data.package)
            || data.package.under_test(db.store()).is_some()
    }
}

query!(
    /// The methods declared on a type, in source order, with their names.
    /// Changes when the type gains or loses a method.
    #[query(key = DeclKey, within = Question::Methods(owner))]
    pub(crate) fn methods(db: &dyn Db, owner: DeclId) -> Vec<(Name, DeclId)> {
        let store = db.store();
        let DeclData { package, name, .. } = *owner.data(store);
        let mut scope = durable_scope(db, package);
        if !scope.names.contains_key(&name) {
            scope = package_scope(db, package);
        }
        let declared = scope.methods.get(&owner);
        declared.into_iter().flatten().map(|&method| (method.data(store).name, method)).collect()
    }
);
