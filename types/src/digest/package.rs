//! The digests of a package, which are built from those of its declarations.

use super::Digest;
use super::declaration::join_reached;
use crate::db::{Db, PackageId, PackageInput};
use crate::decl::{DeclId, package_scope};
use crate::query;
use crate::reads::Question;

query!(
    /// Covers the exports and what they reach in the package; other packages count only by name.
    /// Re-runs when the package's scope changes, or the digest of a declaration that it covers.
    #[query(key = PackageInput, within = Question::Anything(package))]
    pub fn package_shallow_digest(db: &dyn Db, package: PackageId) -> Digest {
        of_exports(db, package, |decl| decl.package(db.store()) == package)
    }
);

query!(
    /// Also covers the declarations of other packages that the exports reach, and no others.
    #[query(key = PackageInput, within = Question::Anything(package))]
    pub fn package_deep_digest(db: &dyn Db, package: PackageId) -> Digest {
        of_exports(db, package, |_| true)
    }
);

fn of_exports(db: &dyn Db, package: PackageId, covers: impl Fn(DeclId) -> bool) -> Digest {
    let (store, names) = (db.store(), &package_scope(db, package).names);
    let exports =
        names.iter().filter(|(name, decl)| name.is_exported() && decl.is_visible(db, None));
    let mut exports = Vec::from_iter(exports.map(|(_, decl)| *decl));
    // The scope's order follows the order of interning; that of the reads must not.
    exports.sort_by_key(|decl| store.names.text(decl.data(store).name));
    join_reached(db, store.names.text(package.name(db)).as_bytes(), exports, covers)
}
