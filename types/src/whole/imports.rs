//! Imports that are unused, or whose names clash.

use gosift_syntax::internal::{Name, PieceKind};
use rustc_hash::FxHashMap;

use crate::db::{Db, FileId};
use crate::decl::{
    DeclId, Import, ImportName, ImportTarget, file_imports, file_index, package_scope,
};
use crate::error::{ErrorCode, Place, TypeError};

/// `used` is `None` where a syntax error may hide a use.
pub(super) fn errors(db: &dyn Db, file: FileId, used: Option<&Vec<Import>>) -> Vec<TypeError> {
    let store = db.store();
    let (scope, tests_of) = (package_scope(db, file.package(store)), file.sees_tests_of(store));
    let pieces =
        file_index(db, file).outline.pieces.iter().filter(|piece| piece.kind == PieceKind::Import);
    let mut declared: FxHashMap<Name, Place> = FxHashMap::default();
    let mut errors = Vec::new();
    for (import, piece) in file_imports(db, file).iter().zip(pieces) {
        let place = Place::Span(file, piece.span);
        let mut names = match (import.name, import.target) {
            (ImportName::Named(name), _) if !name.is_blank() => vec![name],
            (ImportName::Dot, ImportTarget::Package(package)) => {
                let is_offered = |name: &Name, decl: &DeclId| {
                    name.is_exported() && decl.is_visible(db, tests_of)
                };
                package_scope(db, package)
                    .names
                    .iter()
                    .filter(|(name, decl)| is_offered(name, decl))
                    .map(|(name, _)| *name)
                    .collect()
            }
            _ => Vec::new(),
        };
        names.sort_by_key(|&name| store.names.text(name));
        let before = errors.len();
        for name in names {
            let text = store.names.text(name);
            let first = *declared.entry(name).or_insert(place);
            let clash = |at, other, message| TypeError {
                related: vec![(other, "the other one is here".to_owned())],
                ..TypeError::new(ErrorCode::Redeclared, at, message)
            };
            if name == Name::INIT {
                errors.push(TypeError::new(
                    ErrorCode::InvalidDeclaration,
                    place,
                    "init can only be declared as a function".to_owned(),
                ));
            } else if first != place {
                errors.push(clash(place, first, format!("{text} redeclared in this file")));
            } else if let Some(&decl) = scope.names.get(&name) {
                errors.push(clash(
                    Place::Name(decl),
                    place,
                    format!("{text} is declared both in this package and by an import"),
                ));
            }
        }
        let is_unused = used.is_some_and(|used| !used.contains(import))
            && import.name != ImportName::Named(Name::BLANK);
        if let Some(package) =
            import.target.package().filter(|_| is_unused && errors.len() == before)
        {
            let alias = match import.name {
                ImportName::Named(name) if name != package.input(store).name(db) => {
                    format!(" as {}", store.names.text(name))
                }
                _ => String::new(),
            };
            errors.push(TypeError::new(
                ErrorCode::UnusedImport,
                place,
                format!("{:?} imported{alias} and not used", package.path(store)),
            ));
        }
        if import.target == ImportTarget::C && import.name != ImportName::Named(Name::C) {
            errors.push(TypeError::new(
                ErrorCode::InvalidDeclaration,
                place,
                "import \"C\" cannot be renamed".to_owned(),
            ));
        }
    }
    errors
}
