//! Answers, as digests that are equal in any two processes that would give the same answer.

use super::Question;
use crate::codec::{Encoder, encode, storable_enum};
use crate::db::{Db, Dialect, FileId, Module, Platform, Provenance};
use crate::decl::comments::{self, Directive, Layout, Target};
use crate::decl::{self, FileDecls, TypeShape, file_index};
use crate::digest::declaration_digest;
use crate::{Digest, storable_struct};

/// A short digest. It is only ever compared with another answer to the same question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer(pub [u8; 8]);

impl Answer {
    /// The answer about what is not there.
    pub const GONE: Self = Self([0; 8]);

    /// For the many small answers, which a cryptographic hash would take too long over.
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self(twox_hash::XxHash3_64::oneshot(bytes).to_le_bytes())
    }
}

impl From<Digest> for Answer {
    fn from(digest: Digest) -> Self {
        Self(std::array::from_fn(|index| digest.as_bytes()[index]))
    }
}

impl Platform {
    /// The answer to a [spelled](Question::spelled) question, if that is about the platform.
    pub fn answer(&self, spelled: &[u8]) -> Option<Answer> {
        match spelled {
            Question::OS => Some(self.os_answer()),
            Question::ARCH => Some(self.arch_answer()),
            Question::WORD_SIZE => Some(self.word_answer()),
            _ => None,
        }
    }

    fn os_answer(&self) -> Answer {
        Answer::of(self.goos.as_bytes())
    }

    fn arch_answer(&self) -> Answer {
        Answer::of(self.goarch.as_bytes())
    }

    fn word_answer(&self) -> Answer {
        Answer::of(&[self.word_size])
    }
}

/// Whether what the question is about is still there.
pub fn has_subject(db: &dyn Db, question: Question) -> bool {
    use Question::*;
    let has_file = |file: FileId| file.package(db.store()).has_file(db, file);
    let decl = match question {
        Type(decl)
        | Shape(decl)
        | Unit(decl)
        | Methods(decl)
        | Source(decl)
        | Docs(decl)
        | Body(decl)
        | StoredBody(decl)
        | StoredReports(decl)
        | Reports(decl, _)
        | Summary(decl, _) => decl,
        ObjectFact(object, _) => object.owner,
        Text(file)
        | Dialect(file)
        | Declarations(file)
        | Pragmas(file)
        | Layout(file)
        | Generated(file)
        | FileDoc(file)
        | FileImports(file)
        | Binding(file, _)
        | FileReports(file) => return has_file(file),
        Os(_) | Arch(_) | WordSize(_) => return true,
        Anything(_) | Selected(_) | About(_) | Imports(_) | Files(_) | Names(_) | Name(..)
        | PackageFact(..) | Containment(_) | PackageReports(..) => return true,
    };
    let file = decl.file(db.store());
    has_file(file) && file_index(db, file).find(decl).is_some()
}

/// Whether the question is about a declaration that is defined in terms of itself.
pub fn is_cyclic(db: &dyn Db, question: Question) -> bool {
    matches!(question, Question::Type(decl) if decl::resolved(db, decl).cyclic)
}

/// `None` for the questions that have no digest, or that only the engine can answer. The caller
/// comes to depend on the same queries as one that read the thing itself.
pub fn answer(db: &dyn Db, question: Question) -> Option<Answer> {
    let store = db.store();
    let hash = |write: &dyn Fn(&mut Encoder<'_>)| {
        Answer::of(&encode(store, question.package(store), None, write))
    };
    Some(match question {
        Question::Type(decl) => {
            decl::resolved(db, decl);
            declaration_digest(db, decl).answer
        }
        Question::Text(file) => file.contents(db).digest().into(),
        Question::About(package) => hash(&|out| {
            out.put(&(package.name(db), package.has_foreign_code(db)));
            out.put(package.about(db));
        }),
        Question::Os(package) => package.platform(db, Question::Os).os_answer(),
        Question::Arch(package) => package.platform(db, Question::Arch).arch_answer(),
        Question::WordSize(package) => package.platform(db, Question::WordSize).word_answer(),
        Question::Imports(package) => hash(&|out| {
            out.put(package.imports(db, false));
            out.put(package.imports(db, true));
        }),
        Question::Files(package) => hash(&|out| {
            out.list(package.files(db));
            out.list(package.other_files(db));
        }),
        Question::Names(package) => hash(&|out| {
            let mut all = Vec::from_iter(&decl::package_scope(db, package).names);
            all.sort_by_key(|(name, _)| store.names.text(**name));
            all.into_iter().for_each(|(_, decl)| out.put(decl));
        }),
        Question::Name(package, name) => {
            hash(&|out| out.put(&decl::member(db, package, name, Some(package))))
        }
        Question::Dialect(file) => hash(&|out| out.put(&file.dialect(db))),
        Question::Declarations(file) => hash(&|out| out.put(&*decl::file_decls(db, file))),
        Question::Pragmas(file) => hash(&|out| out.list(&comments::file_directives(db, file))),
        Question::Layout(file) => hash(&|out| out.put(&*comments::file_layout(db, file))),
        Question::Generated(file) => hash(&|out| out.put(&*comments::file_is_generated(db, file))),
        Question::FileDoc(file) => hash(&|out| out.put(&*comments::file_doc(db, file))),
        Question::Source(unit) => hash(&|out| decl::declaration_text(db, unit).encode(out)),
        Question::Docs(decl) => hash(&|out| out.list(&comments::declaration_docs(db, decl))),
        Question::Shape(decl) => hash(&|out| out.put(decl::type_shape(db, decl))),
        Question::Unit(decl) => hash(&|out| out.put(&*decl::declaration_place(db, decl))),
        Question::Methods(decl) => hash(&|out| out.list(decl::methods(db, decl))),
        Question::FileImports(file) => hash(&|out| out.list(decl::file_imports(db, file))),
        Question::Binding(file, name) => hash(&|out| out.put(&decl::binding(db, file, name))),
        Question::Anything(_)
        | Question::Selected(_)
        | Question::ObjectFact(..)
        | Question::PackageFact(..)
        | Question::Body(_)
        | Question::StoredBody(_)
        | Question::StoredReports(_)
        | Question::Containment(_)
        | Question::Reports(..)
        | Question::Summary(..)
        | Question::FileReports(_)
        | Question::PackageReports(..) => return None,
    })
}

storable_struct!(Provenance { module, toolchain, is_standard, options });
storable_struct!(Module { path, version, go_version, local_replacement });
storable_struct!(Dialect { language, toolchain });
storable_struct!(FileDecls { decls, units, unreadable });
storable_struct!(Directive { text, target });
storable_struct!(Layout { constant_blocks, has_stray_text });
storable_struct!(TypeShape { type_params, alias_of });
storable_enum!(Target { 0 => Names(names), 1 => Inside(unit, names), });
