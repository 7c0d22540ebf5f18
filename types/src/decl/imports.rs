//! The names that a file's imports declare.

use gosift_syntax::ast::{ImportSpec, TreeNode};
use gosift_syntax::internal::{Bodies, Name, PieceKind, parse_piece, unquote_string};

use super::file::header_index;
use crate::db::{Db, FileId, FileInput, FileRole, PackageId};
use crate::query;
use crate::reads::{Question, firewall};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ImportTarget {
    Package(PackageId),
    Unsafe(PackageId),
    /// `"C"`, whose members are in the file of cgo's declarations, or else have unknown types.
    C,
    /// The loader or the parser has said why.
    Unresolved,
}

impl ImportTarget {
    pub(crate) fn package(self) -> Option<PackageId> {
        match self {
            Self::Package(package) | Self::Unsafe(package) => Some(package),
            Self::C | Self::Unresolved => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ImportName {
    Named(Name),
    Dot,
    /// An unresolved import without a name of its own, which may declare any name.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Import {
    pub(crate) name: ImportName,
    pub(crate) target: ImportTarget,
}

query!(
    /// One entry for each import spec, in source order.
    #[query(key = FileInput, within = Question::FileImports(file))]
    pub(crate) fn file_imports(db: &dyn Db, file: FileId) -> Vec<Import> {
        let store = db.store();
        let known = file.package(store).imports(db, file.in_test(store));
        let target_of = |path: &[u8]| {
            let found = known.binary_search_by(|(known, _)| known.as_bytes().cmp(path)).ok();
            match (path, found.and_then(|at| known[at].1)) {
                (b"C", _) => ImportTarget::C,
                // The package itself need not import it.
                (b"unsafe", _) if file.role(store) == FileRole::Cgo => {
                    ImportTarget::Unsafe(file.package(store))
                }
                (b"unsafe", Some(package)) => ImportTarget::Unsafe(package),
                (_, Some(package)) => ImportTarget::Package(package),
                (_, None) => ImportTarget::Unresolved,
            }
        };
        let (index, text) = header_index(db, file);
        let pieces = index.outline.pieces.iter().filter(|piece| piece.kind == PieceKind::Import);
        let imports = pieces.filter_map(|piece| {
            let tree =
                parse_piece(piece.kind, &text[piece.span.range()], Bodies::Parse, &store.names)
                    .tree;
            let spec = tree.root().cast::<ImportSpec<_>>()?;
            let target = target_of(&unquote_string(spec.path().literal()).unwrap_or_default());
            let name = match (spec.name(), target.package()) {
                _ if spec.operator().is_some() => ImportName::Dot,
                (Some(name), _) => ImportName::Named(name.ident_name()),
                (None, Some(package)) => ImportName::Named(package.name(db)),
                (None, None) if target == ImportTarget::C => ImportName::Named(Name::C),
                (None, None) => ImportName::Unknown,
            };
            Some(Import { name, target })
        });
        imports.collect()
    }
);

firewall!(
    /// Changes only when the import of `C` comes or goes.
    #[query(key = FileInput, within = Question::FileImports(file))]
    pub(crate) fn imports_c(db: &dyn Db, file: FileId) -> bool {
        file_imports(db, file).iter().any(|import| import.target == ImportTarget::C)
    }
);
