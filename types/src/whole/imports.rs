//! Imports that are unused, or whose names clash.

use gosift_syntax::internal::{Name, PieceKind};
use rustc_hash::FxHashMap;

use crate::db::{Db, FileId, PackageId, PackageInput};
use crate::decl::{
    DeclId, Import, ImportName, ImportTarget, file_imports, file_index, package_scope,
};
use crate::error::{ErrorCode, Place, TypeError};
use crate::query;
use crate::reads::Question;

/// The names that an import declares in its file, sorted.
fn declared_names(db: &dyn Db, file: FileId, import: Import) -> Vec<Name> {
    match (import.name, import.target) {
        (ImportName::Named(name), _) if !name.is_blank() => vec![name],
        (ImportName::Dot, ImportTarget::Package(package)) => {
            let tests_of = file.sees_tests_of(db.store());
            let members = package_scope(db, package).names.iter();
            let offered =
                members.filter(|(name, decl)| name.is_exported() && decl.is_visible(db, tests_of));
            let mut names: Vec<Name> = offered.map(|(name, _)| *name).collect();
            names.sort_by_key(|&name| db.store().names.text(name));
            names
        }
        _ => Vec::new(),
    }
}

fn places(db: &dyn Db, file: FileId) -> impl Iterator<Item = Place> {
    let pieces = file_index(db, file).outline.pieces.iter();
    pieces
        .filter(|piece| piece.kind == PieceKind::Import)
        .map(move |piece| Place::Span(file, piece.span))
}

/// `used` is `None` where a syntax error may hide a use.
pub(super) fn errors(db: &dyn Db, file: FileId, used: Option<&Vec<Import>>) -> Vec<TypeError> {
    let store = db.store();
    let mut declared: FxHashMap<Name, Place> = FxHashMap::default();
    let error_of = |(&import, place): (&Import, Place)| {
        let invalid = |message: &str| {
            Some(TypeError::new(ErrorCode::InvalidDeclaration, place, message.to_owned()))
        };
        if import.name == ImportName::Named(Name::INIT) {
            return invalid("init can only be declared as a function");
        }
        if import.target == ImportTarget::C && import.name != ImportName::Named(Name::C) {
            return invalid("import \"C\" cannot be renamed");
        }
        // A file may have many preambles, each with its own import of C.
        let package = import.target.package()?;
        for name in declared_names(db, file, import) {
            let first = *declared.entry(name).or_insert(place);
            if first != place {
                return Some(TypeError::clash(
                    ErrorCode::Redeclared,
                    place,
                    first,
                    format!("{} redeclared in this file", store.names.text(name)),
                ));
            }
        }
        let alias = match import.name {
            _ if used?.contains(&import) => return None,
            ImportName::Named(Name::BLANK) => return None,
            ImportName::Named(name) if name != package.name(db) => {
                format!(" as {}", store.names.text(name))
            }
            _ => String::new(),
        };
        Some(TypeError::new(
            ErrorCode::UnusedImport,
            place,
            format!("{:?} imported{alias} and not used", package.path(store)),
        ))
    };
    file_imports(db, file).iter().zip(places(db, file)).filter_map(error_of).collect()
}

query!(
    /// Package-level declarations whose names some file of the package imports.
    /// Re-runs when a file's imports or declarations change, or the text of one that clashes.
    #[query(key = PackageInput, within = Question::Anything(package))]
    pub(super) fn import_clashes(db: &dyn Db, package: PackageId) -> Vec<TypeError> {
        let scope = package_scope(db, package);
        let mut errors = Vec::new();
        for &file in package.files(db) {
            for (index, &import) in file_imports(db, file).iter().enumerate() {
                for name in declared_names(db, file, import) {
                    let is_new = |decl: &&DeclId| {
                        errors.iter().all(|error: &TypeError| error.place != Place::Name(**decl))
                    };
                    let Some(&decl) = scope.names.get(&name).filter(is_new) else { continue };
                    let message = format!(
                        "{} is declared both in this package and by an import",
                        db.store().names.text(name)
                    );
                    errors.extend(places(db, file).nth(index).map(|import| {
                        TypeError::clash(ErrorCode::Redeclared, Place::Name(decl), import, message)
                    }));
                }
            }
        }
        errors
    }
);
