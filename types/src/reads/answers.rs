//! Answers, as hashes that are equal in any two processes that would give the same answer.

use super::Question;
use super::spelling::spell_decl;
use crate::Digest;
use crate::db::{Db, FileId};
use crate::decl::{self, Binding, DeclId, ImportName, file_index};
use crate::digest::TypeHasher;

/// Good for one revision.
pub struct Answerer<'db> {
    db: &'db dyn Db,
    types: TypeHasher<'db>,
}

impl<'db> Answerer<'db> {
    pub fn new(db: &'db dyn Db) -> Self {
        Self { db, types: TypeHasher::with_sites(db.store()) }
    }

    /// Whether what the question is about is still there.
    pub fn has_subject(&self, question: Question) -> bool {
        let db = self.db;
        let has_file = |file: FileId| file.package(db.store()).all_files(db).any(|own| own == file);
        let decl = match question {
            Question::Type(decl)
            | Question::Shape(decl)
            | Question::Unit(decl)
            | Question::Methods(decl) => decl,
            Question::ObjectFact(_, object) => object.owner,
            Question::Text(file) | Question::Binding(file, _) => return has_file(file),
            _ => return true,
        };
        let file = decl.file(db.store());
        has_file(file) && file_index(db, file).find(decl).is_some()
    }

    /// `None` for the questions that only the engine can answer.
    pub fn answer(&mut self, question: Question) -> Option<Digest> {
        let (db, store, mut out) = (self.db, self.db.store(), Vec::with_capacity(128));
        let mut decls = |decls: &mut dyn Iterator<Item = DeclId>| {
            for decl in decls {
                out.extend_from_slice(decl.package(store).path(store).as_bytes());
                out.push(0);
                spell_decl(&mut out, store, decl);
            }
        };
        let mut binding = |binding| match binding {
            Binding::Decl(decl) | Binding::Dotted(_, Some(decl)) => {
                decls(&mut [decl].into_iter());
                String::new()
            }
            Binding::Import(import) | Binding::Dotted(import, None) => {
                let path = import.target.package().map(|package| package.path(store));
                format!("{path:?} {}", import.name == ImportName::Dot)
            }
            Binding::Absent | Binding::Uncertain | Binding::MaybePackage => format!("{binding:?}"),
        };
        let rest = match question {
            Question::Name(package, name) => {
                binding(decl::member(db, package, name, Some(package)))
            }
            Question::Binding(file, name) => binding(decl::binding(db, file, name)),
            Question::Names(package) => {
                let mut all = Vec::from_iter(decl::package_scope(db, package).names.iter());
                all.sort_by_key(|(name, _)| store.names.text(**name));
                decls(&mut all.into_iter().map(|(_, decl)| *decl));
                String::new()
            }
            Question::Type(decl) => {
                let resolved = decl::resolved(db, decl);
                decls(&mut resolved.blame.into_iter());
                out.push(resolved.cyclic.into());
                self.types.write_resolved(&mut out, resolved);
                String::new()
            }
            Question::Shape(decl) => {
                let shape = decl::type_shape(db, decl);
                format!(
                    "{} {:?}",
                    shape.type_params,
                    shape.alias_of.map(|name| store.names.text(name))
                )
            }
            Question::Unit(decl) => {
                decls(&mut [decl.unit(db)].into_iter());
                String::new()
            }
            Question::Methods(decl) => {
                decls(&mut decl::methods(db, decl).iter().map(|(_, method)| *method));
                String::new()
            }
            Question::About(package) => {
                let (name, about) = (store.names.text(package.name(db)), package.about(db));
                format!("{name} {} {about:?}", package.has_foreign_code(db))
            }
            Question::Imports(package) => {
                let paths = [false, true].map(|of_tests| {
                    let targets = package.imports(db, of_tests).iter();
                    Vec::from_iter(targets.map(|(_, target)| target.map(|id| id.path(store))))
                });
                format!("{paths:?}")
            }
            Question::Text(file) => {
                format!("{} {:?}", file.contents(db).digest(), file.dialect(db))
            }
            Question::ObjectFact(..)
            | Question::PackageFact(..)
            | Question::Selected(_)
            | Question::Anything(_) => return None,
        };
        out.extend_from_slice(rest.as_bytes());
        Some(Digest::of(&out))
    }
}
