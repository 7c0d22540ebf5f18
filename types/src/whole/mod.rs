//! The errors of a file: those of its units, and those that only the whole file or package shows.

mod cycles;
mod imports;
mod instantiation;

use gosift_syntax::SyntaxError;
use gosift_syntax::ast::{PackageClause, TreeNode};
use gosift_syntax::internal::{Bodies, PieceKind, parse_piece};

use crate::db::{Db, FileId, PackageId};
use crate::decl::{DeclId, file_index, file_units, package_scope};
use crate::error::{ErrorCode, Place, TypeError};
use crate::locate::Locator;
use crate::unit::{Summary, check_summary};

#[derive(Default)]
pub struct FileErrors {
    pub errors: Vec<TypeError>,
    /// Units of other packages whose errors left a type in this file unknown.
    pub blamed: Vec<DeclId>,
}

/// Reads the file's text, so it belongs in a query that runs after every edit of the file.
pub fn file_errors(db: &dyn Db, file: FileId) -> FileErrors {
    let store = db.store();
    let mut errors = errors_between_units(db, file);
    let mut blamed = Vec::new();
    let mut used_imports = Vec::new();
    let (mut all_parsed, mut has_cycle) = (errors.is_empty(), false);
    let mut locator = Locator::new(db);
    for unit in file_units(db, file) {
        let summary = check_summary(db, unit);
        errors.extend(unit_errors(db, unit, &summary, &mut locator));
        errors.extend(instantiation::endless(db, unit, &summary));

        all_parsed &= !summary.unparsable;
        has_cycle |= summary.cyclic;
        extend_distinct(&mut blamed, &summary.blamed);
        extend_distinct(&mut used_imports, &summary.imports);
    }
    errors.extend(imports::errors(db, file, all_parsed.then_some(&used_imports)));

    let package = file.package(store);
    for &(later, first) in
        package_scope(db, package).duplicates.iter().filter(|(later, _)| later.file(store) == file)
    {
        let message = format!("{} redeclared in this package", later.local_name(store));
        errors.push(TypeError::clash(
            ErrorCode::Redeclared,
            Place::Name(later),
            Place::Name(first),
            message,
        ));
    }
    let cyclic = if has_cycle { &cycles::declaration_cycles(db, package)[..] } else { &[] };
    let of_package = cycles::initialization_cycles(db, package)
        .iter()
        .chain(cyclic)
        .chain(cycles::containment_cycles(db, package))
        .chain(imports::import_clashes(db, package));
    errors.extend(of_package.filter(|error| error.place.file(store) == file).cloned());
    FileErrors { errors, blamed }
}

/// The errors about a package's types that contain each other.
pub fn containment_errors(db: &dyn Db, package: PackageId) -> &Vec<TypeError> {
    cycles::containment_cycles(db, package)
}

/// The errors that may have left a declaration of a dependency without its type.
pub fn declaration_errors(db: &dyn Db, decl: DeclId) -> Vec<TypeError> {
    let unit = decl.unit(db);
    let mut errors = errors_between_units(db, unit.file(db.store()));
    let summary = check_summary(db, unit);
    errors.extend(unit_errors(db, unit, &summary, &mut Locator::new(db)));
    if summary.cyclic {
        errors.extend_from_slice(cycles::declaration_cycles(db, unit.package(db.store())));
    }
    errors
}

fn unit_errors(
    db: &dyn Db,
    unit: DeclId,
    summary: &Summary,
    locator: &mut Locator<'_>,
) -> Vec<TypeError> {
    let mut errors = summary.errors.clone();
    let file = unit.file(db.store());
    if summary.unparsable
        && !file_index(db, file).outline.misencoded
        && let Some(piece) = file_index(db, file).piece(unit)
        && let Some((_, parsed)) = locator.parsed(unit)
    {
        let text = file.text(db);
        errors.extend(
            parsed.errors.iter().map(|error| syntax_error(file, &piece.locate_error(text, error))),
        );
    }
    errors
}

/// Syntax errors in the package clause, the imports and text that belongs to no declaration.
fn errors_between_units(db: &dyn Db, file: FileId) -> Vec<TypeError> {
    let (outline, text) = (&file_index(db, file).outline, file.text(db));
    let mut errors: Vec<_> = outline.errors.iter().map(|error| syntax_error(file, error)).collect();
    let pieces = outline.pieces.iter().filter(|piece| {
        matches!(piece.kind, PieceKind::Package | PieceKind::Import | PieceKind::Junk)
    });
    for piece in pieces.filter(|_| !outline.misencoded) {
        let parsed =
            parse_piece(piece.kind, &text[piece.span.range()], Bodies::Parse, &db.store().names);
        let starts_here = |error: &SyntaxError| error.span().start() == piece.span.start();
        let own = parsed.errors.iter().filter(|_| !outline.errors.iter().any(starts_here));
        errors.extend(own.map(|error| syntax_error(file, &piece.locate_error(text, error))));
        if parsed.errors.is_empty()
            && parsed
                .tree
                .root()
                .cast::<PackageClause<_>>()
                .is_some_and(|clause| clause.name().ident_name().is_blank())
        {
            errors.push(TypeError::new(
                ErrorCode::InvalidDeclaration,
                Place::Span(file, piece.span),
                "a package cannot be named _".to_owned(),
            ));
        }
    }
    errors
}

fn syntax_error(file: FileId, error: &SyntaxError) -> TypeError {
    TypeError::new(
        ErrorCode::Syntax,
        Place::Span(file, error.span()),
        format!("syntax error: {error}"),
    )
}

fn extend_distinct<T: Copy + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(*item);
        }
    }
}
