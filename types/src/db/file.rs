//! Files: their ids, and their texts as inputs.

use std::path::Path;

use salsa::{Durability, Setter};

use super::{Db, PackageId, Store, defined, update};
use crate::decl::fits_durable_text;
use crate::reads::{Question, note};
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub(crate) u32);

#[derive(PartialEq, Eq, Hash)]
pub(super) struct FileData {
    package: PackageId,
    path: Box<Path>,
    /// What tells it from the package's other files, wherever they all are.
    name: Box<std::ffi::OsStr>,
    role: FileRole,
}

/// What a file is to its package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileRole {
    /// Go code of the package proper.
    Source,
    /// Go code in a `_test.go` file.
    Test,
    /// Assembly, C or the like that is part of the build.
    Other,
    /// A file of any language that the build constraints leave out.
    Ignored,
    /// What cgo declares for the package's uses of `C`. It is not on disk and is not analysed.
    Cgo,
}

impl FileRole {
    /// Whether the file is Go that gets type-checked.
    pub fn is_checked(self) -> bool {
        matches!(self, Self::Source | Self::Test)
    }
}

/// Which Go a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// The minor number of the language version.
    pub language: u16,
    /// The toolchain's minor version; some rules changed without regard to `language`.
    pub toolchain: u16,
}

#[salsa::input]
pub struct FileInput {
    #[returns(copy)]
    id: FileId,
    /// For an open file, its durable text: an earlier one, which may lack new declarations and have
    /// other bodies.
    text: Text,
    /// The present text of an open file. It is the least durable input, so an edit of a body leaves
    /// all that read only `text` valid without a look.
    draft: Option<Text>,
    #[returns(copy)]
    dialect: Dialect,
}

impl FileId {
    pub fn new(
        store: &Store,
        package: PackageId,
        path: &Path,
        name: &std::ffi::OsStr,
        role: FileRole,
    ) -> Self {
        Self(store.files.intern(FileData { package, path: path.into(), name: name.into(), role }))
    }

    #[inline]
    pub fn package(self, store: &Store) -> PackageId {
        store.files.get(self.0).package
    }

    pub fn path(self, store: &Store) -> &Path {
        &store.files.get(self.0).path
    }

    #[inline]
    pub fn in_test(self, store: &Store) -> bool {
        self.role(store) == FileRole::Test
    }

    #[inline]
    pub fn role(self, store: &Store) -> FileRole {
        store.files.get(self.0).role
    }

    /// The package whose test declarations this file can see. Assembly can implement those too.
    pub(crate) fn sees_tests_of(self, store: &Store) -> Option<PackageId> {
        let package = self.package(store);
        let is_built_alone = matches!(self.role(store), FileRole::Source | FileRole::Cgo);
        (!is_built_alone).then(|| package.under_test(store).unwrap_or(package))
    }

    pub fn name(self, store: &Store) -> &std::ffi::OsStr {
        &store.files.get(self.0).name
    }

    #[inline]
    fn input(self, db: &dyn Db, question: Question) -> FileInput {
        note(db, question);
        self.key(db)
    }

    /// Whether it is open, so that its [`header_text`](Self::header_text) may be an earlier one.
    pub(crate) fn has_draft(self, db: &dyn Db) -> bool {
        self.input(db, Question::Text(self)).draft(db).is_some()
    }

    /// The durable text.
    pub(crate) fn header_text(self, db: &dyn Db) -> &[u8] {
        self.input(db, Question::Text(self)).text(db).bytes()
    }

    pub(crate) fn contents(self, db: &dyn Db) -> &Text {
        let input = self.input(db, Question::Text(self));
        input.draft(db).as_ref().unwrap_or_else(|| input.text(db))
    }

    pub fn text(self, db: &dyn Db) -> &[u8] {
        self.contents(db).bytes()
    }

    pub(crate) fn dialect(self, db: &dyn Db) -> Dialect {
        self.input(db, Question::Dialect(self)).dialect(db)
    }

    pub fn label(self, store: &Store) -> String {
        let name = self.path(store).file_name().unwrap_or_default().to_string_lossy();
        format!("{}/{name}", self.package(store).path(store))
    }

    pub fn set_text(self, db: &mut dyn Db, text: Text) {
        if *self.contents(db) == text {
            return;
        }
        let (input, is_open) = (self.key(db), self.has_draft(db));
        let needs_durable = !is_open || !fits_durable_text(db, self, text.bytes());
        if is_open {
            input.set_draft(db).to(Some(text));
        } else {
            input.set_text(db).to(text);
        }
        if needs_durable {
            self.package(db.store()).make_drafts_durable(db);
        }
    }

    /// Salsa keeps no memo whose durability drops, so the file's bodies are checked once more.
    pub fn open(self, db: &mut dyn Db) {
        let input = self.key(db);
        if input.draft(db).is_none() {
            let text = input.text(db).clone();
            input.set_draft(db).with_durability(Durability::LOW).to(Some(text));
        }
    }

    /// Defines it, unless it is defined already.
    pub fn create(self, db: &dyn Db, text: Text, dialect: Dialect, durability: Durability) {
        let store = db.store();
        store.files.handle(self.0).get_or_init(|| {
            let input = FileInput::builder(self, text, None, dialect)
                .durability(durability.max(Durability::HIGH));
            let input = input
                .text_durability(durability)
                .draft_durability(durability)
                .id_durability(Durability::NEVER_CHANGE)
                .new(db);
            store.label(input, || self.label(store))
        });
    }

    pub fn define(self, db: &mut dyn Db, text: Text, dialect: Dialect, durability: Durability) {
        let Some(&input) = db.store().files.handle(self.0).get() else {
            return self.create(db, text, dialect, durability);
        };
        self.set_text(db, text);
        update!(db, input: dialect set_dialect = dialect)
    }
}

/// For [`query!`](crate::query), which notes the question that goes with a key.
impl FileId {
    #[inline]
    pub fn key(self, db: &dyn Db) -> FileInput {
        defined(db, db.store().files.handle(self.0), || self.package(db.store()))
    }

    pub fn of_key(db: &dyn Db, key: FileInput) -> Self {
        key.id(db)
    }
}

impl PackageId {
    pub(super) fn make_drafts_durable(self, db: &mut dyn Db) {
        let Some(listing) = self.listing(db) else { return };
        for &file in &listing.files {
            let input = file.key(db);
            if let Some(draft) = input.draft(db).clone() {
                update!(db, input: text set_text = draft.clone());
            }
        }
    }
}
