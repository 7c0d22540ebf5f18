//! Making a workspace the input of a database.

use gosift_types::internal::{Db, ImportMap, PackageId, PackageSpec, Platform, Store};
use salsa::Durability;

use super::Database;
use crate::workspace::{Imports, PackageEntry, Workspace};

impl Workspace {
    /// Writes only the inputs that differ, so all that is still true stays computed.
    pub(crate) fn install(&self, db: &mut Database) {
        self.install_some(db, 0..self.packages.len());
    }

    /// Installs a workspace that differs only in these packages from the one that `db` has.
    pub(crate) fn install_some(&self, db: &mut Database, changed: impl Iterator<Item = usize>) {
        let ids: Vec<_> =
            (0..self.packages.len()).map(|at| self.package_id(db.store(), at)).collect();
        for (package, id) in changed.map(|at| (&self.packages[at], ids[at])) {
            // What is rarely edited need not be revalidated after an edit of something else.
            let durability = if package.is_local { Durability::MEDIUM } else { Durability::HIGH };
            let spec = package.spec(db.store(), id, &self.platform, |at| ids[at]);
            for (file, id) in package.files.iter().zip(spec.files.iter().chain(&spec.other_files)) {
                id.define(db, file.text.clone(), file.dialect, durability);
            }
            id.define(db, spec, durability);
        }
        db.set_workspace(self);
    }

    /// For a frozen database, in which most packages are never needed.
    pub(crate) fn install_one(&self, db: &dyn Db, id: PackageId) {
        let store = db.store();
        let Some(package) = self.with_id(store, id).map(|index| &self.packages[index]) else {
            return;
        };
        let spec = package.spec(store, id, &self.platform, |at| self.package_id(store, at));
        for (file, id) in package.files.iter().zip(spec.files.iter().chain(&spec.other_files)) {
            id.create(db, file.text.clone(), file.dialect, Durability::NEVER_CHANGE);
        }
        id.create(db, spec, Durability::NEVER_CHANGE);
    }
}

impl PackageEntry {
    fn spec(
        &self,
        store: &Store,
        id: PackageId,
        platform: &Platform,
        id_of: impl Fn(usize) -> PackageId,
    ) -> PackageSpec {
        let map = |imports: &Imports| -> ImportMap {
            imports.iter().map(|(path, target)| (path.clone(), target.map(&id_of))).collect()
        };
        let ids = |is_go| {
            self.files
                .iter()
                .filter(|file| file.role.is_checked() == is_go)
                .map(|file| file.id(store, id))
                .collect()
        };
        PackageSpec {
            name: store.names.intern(self.name.as_bytes()),
            files: ids(true),
            other_files: ids(false),
            imports: map(&self.imports),
            test_imports: map(&self.test_imports),
            has_foreign_code: self.has_foreign_code,
            about: self.about.clone(),
            platform: platform.clone(),
        }
    }
}
