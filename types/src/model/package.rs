//! Packages and their files.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::Path;

use gosift_syntax::internal::PieceKind;
use gosift_syntax::{Span, Token, TokenKind, tokens};

use super::{Cx, Declaration, Location, Object};
use crate::db::{FileId, FileRole, Module, PackageId, Provenance};
use crate::decl::{self, Binding, ImportName, file_decls, file_imports, file_index, package_scope};
use crate::error::Place;
use crate::reads::Question;
use crate::unit::Obj;
use crate::universe;

/// A package. It includes its own test files only for code that can see them.
#[derive(Clone, Copy)]
pub struct Package<'a> {
    pub(super) cx: Cx<'a>,
    pub(super) id: PackageId,
}

impl<'a> Package<'a> {
    fn about(self) -> &'a Provenance {
        self.id.about(self.cx.db)
    }

    pub(super) fn sees_tests(self) -> bool {
        self.cx.tests_of == Some(self.id) || self.id.under_test(self.cx.store).is_some()
    }

    /// The import path; that of an external test package ends in `_test`.
    pub fn path(self) -> &'a str {
        self.id.path(self.cx.store)
    }

    /// The name in its package clauses.
    pub fn name(self) -> &'a str {
        self.cx.text(self.id.name(self.cx.db))
    }

    /// The module that it belongs to.
    pub fn module(self) -> Option<&'a Module> {
        self.about().module.as_ref()
    }

    /// Whether it comes with the toolchain.
    pub fn is_standard(self) -> bool {
        self.about().is_standard
    }

    /// The list that a `staticcheck.conf` gives it under `key`, such as `initialisms`. An item
    /// `inherit` stands for the analyzer's own default.
    pub fn staticcheck_option(self, key: &str) -> Option<&'a [String]> {
        self.about().options.iter().find(|(own, _)| own == key).map(|(_, list)| &**list)
    }

    /// Whether its build has assembly, C or other sources that are not Go.
    pub fn has_non_go_sources(self) -> bool {
        self.id.has_foreign_code(self.cx.db)
    }

    /// The operating system that it is built for.
    pub fn goos(self) -> &'a str {
        &self.id.platform(self.cx.db, Question::Os).goos
    }

    /// The architecture that it is built for.
    pub fn goarch(self) -> &'a str {
        &self.id.platform(self.cx.db, Question::Arch).goarch
    }

    /// The version of the toolchain that builds it, such as `go1.26.8`.
    pub fn toolchain_version(self) -> &'a str {
        &self.about().toolchain
    }

    /// For an external test package, the package that it tests.
    pub fn under_test(self) -> Option<Self> {
        Some(Self { id: self.id.under_test(self.cx.store)?, ..self })
    }

    /// The packages that it imports directly, sorted by path.
    pub fn imports(self) -> Vec<Self> {
        let (id, db) = (self.id, self.cx.db);
        let test_imports = if self.sees_tests() { &id.imports(db, true)[..] } else { &[] };
        let mut imports: Vec<_> = id
            .imports(db, false)
            .iter()
            .chain(test_imports)
            .filter_map(|(_, id)| Some(Self { id: (*id)?, ..self }))
            .collect();
        imports.sort_by_key(|package| package.path());
        imports.dedup();
        imports
    }

    /// The packages that it imports directly or not, sorted by path.
    pub fn dependencies(self) -> Vec<Self> {
        let mut found = rustc_hash::FxHashSet::default();
        let mut pending = self.imports();
        while let Some(package) = pending.pop() {
            if found.insert(package.id) {
                pending.extend(package.imports());
            }
        }
        let mut found: Vec<_> = found.into_iter().map(|id| Self { id, ..self }).collect();
        found.sort_by_key(|package| package.path());
        found
    }

    /// Its Go files, sorted by name, with any test files last.
    pub fn files(self) -> impl Iterator<Item = File<'a>> {
        let (cx, sees_tests) = (self.cx, self.sees_tests());
        self.id
            .files(cx.db)
            .iter()
            .filter(move |id| sees_tests || !id.in_test(cx.store))
            .map(move |&id| File { cx, id })
    }

    /// Its assembly and C files and those that the build leaves out. They are read only for
    /// packages being analysed, and only if an analyzer has asked for other files.
    pub fn other_files(self) -> impl Iterator<Item = File<'a>> {
        let files = self.id.other_files(self.cx.db).iter().map(move |&id| File { cx: self.cx, id });
        files.filter(|file| file.role() != FileRole::Cgo)
    }

    /// The package-level object with this name.
    pub fn lookup(self, name: &str) -> Option<Object<'a>> {
        let cx = self.cx;
        match decl::member(cx.db, self.id, cx.store.names.intern(name.as_bytes()), cx.tests_of) {
            _ if self.path() == "unsafe" => Some(Object::global(cx, universe::in_unsafe(name)?)),
            Binding::Decl(decl) => Some(Object::global(cx, Obj::Decl(decl))),
            _ => None,
        }
    }

    /// All package-level objects, sorted by name. Whoever asks runs again when one is added.
    pub fn members(self) -> Vec<Object<'a>> {
        let cx = self.cx;
        let visible = package_scope(cx.db, self.id)
            .names
            .values()
            .filter(|decl| decl.is_visible(cx.db, cx.tests_of));
        let mut members: Vec<_> =
            visible.map(|&decl| Object::global(cx, Obj::Decl(decl))).collect();
        members.sort_by_key(|object| object.name());
        members
    }
}

/// A file of a package.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(super) cx: Cx<'a>,
    pub(super) id: FileId,
}

/// One import spec.
#[derive(Clone, Copy, Debug)]
pub struct Import<'a> {
    file: File<'a>,
    index: usize,
    /// The name that it declares, which may be `_` or `.`; empty if that is not known.
    pub name: &'a str,
    /// The package; `None` for `C` and for one that could not be loaded.
    pub package: Option<Package<'a>>,
}

impl Import<'_> {
    /// Where the spec stands. It costs what [`File::text`] does.
    pub fn location(self) -> Location {
        let pieces = file_index(self.file.cx.db, self.file.id).outline.pieces.iter();
        let spec = pieces.filter(|piece| piece.kind == PieceKind::Import).nth(self.index);
        self.file.at(spec.map(|piece| piece.span).unwrap_or_default())
    }
}

/// A comment of a Go file.
#[derive(Clone, Copy, Debug)]
pub struct Comment<'a> {
    file: File<'a>,
    span: Span,
}

impl<'a> Comment<'a> {
    /// The file that it stands in.
    pub fn file(self) -> File<'a> {
        self.file
    }

    /// Its bytes in that file.
    pub fn span(self) -> Span {
        self.span
    }

    /// Its text, with the `//` or `/* */` and without a line end.
    pub fn text(self) -> std::borrow::Cow<'a, str> {
        let text = &self.file.text()[self.span.range()];
        String::from_utf8_lossy(text.strip_suffix(b"\r").unwrap_or(text))
    }
}

impl<'a> File<'a> {
    /// The absolute path.
    pub fn path(self) -> &'a Path {
        self.id.path(self.cx.store)
    }

    /// The package that it belongs to.
    pub fn package(self) -> Package<'a> {
        Package { cx: self.cx, id: self.id.package(self.cx.store) }
    }

    /// What it is to that package.
    pub fn role(self) -> FileRole {
        self.id.role(self.cx.store)
    }

    /// The minor number of its language version: 21 for Go 1.21.
    pub fn go_version(self) -> u16 {
        self.id.dialect(self.cx.db).language
    }

    /// Its imports, in source order.
    pub fn imports(self) -> impl Iterator<Item = Import<'a>> {
        let cx = self.cx;
        let imports =
            if self.role().is_checked() { &file_imports(cx.db, self.id)[..] } else { &[] };
        imports.iter().enumerate().map(move |(index, import)| {
            let name = match import.name {
                ImportName::Named(name) => cx.text(name),
                ImportName::Dot => ".",
                ImportName::Unknown => "",
            };
            Import {
                file: self,
                index,
                name,
                package: import.target.package().map(|id| Package { cx, id }),
            }
        })
    }

    /// Whether it imports `C`.
    pub fn uses_cgo(self) -> bool {
        self.role().is_checked() && *decl::imports_c(self.cx.db, self.id)
    }

    /// Its functions and package-level specs, in source order; none unless it is type-checked.
    pub fn declarations(self) -> Vec<Declaration<'a>> {
        let cx = self.cx;
        if !self.role().is_checked() {
            return Vec::new();
        }
        file_decls(cx.db, self.id).units.iter().map(|&id| Declaration { cx, id }).collect()
    }

    /// What `name` means in this file outside any function.
    pub fn lookup(self, name: &str) -> Option<Object<'a>> {
        let (cx, interned) = (self.cx, self.cx.store.names.intern(name.as_bytes()));
        let obj = match decl::binding(cx.db, self.id, interned) {
            Binding::Decl(decl) | Binding::Dotted(_, Some(decl)) => Obj::Decl(decl),
            Binding::Dotted(_, None) => universe::in_unsafe(name)?,
            Binding::Import(import) => Obj::Import(interned, import.target),
            _ => universe::predeclared(interned, name)?,
        };
        Some(Object::global(cx, obj))
    }

    /// Its bytes. An analyzer that reads them runs again after every edit of the file; so it does
    /// with any of the methods below.
    pub fn text(self) -> &'a [u8] {
        self.id.text(self.cx.db)
    }

    /// The location of some of its bytes.
    pub fn at(self, span: Span) -> Location {
        let length = self.text().len();
        Location(Place::Span(self.id, Span::new(span.start().min(length), span.end().min(length))))
    }

    /// Its comments, found by reading it as Go.
    pub fn comments(self) -> impl Iterator<Item = Comment<'a>> {
        // Whoever wants only the first few should not pay for all the tokens.
        let known = self.cx.tokens.get(&self.id);
        let read = known.is_none().then(|| tokens(self.text()));
        let all = known.into_iter().flatten().copied().chain(read.into_iter().flatten());
        all.filter(|token| token.kind() == TokenKind::Comment)
            .map(move |token| Comment { file: self, span: token.span() })
    }

    /// Its tokens and comments, without the space between them. All analyzers' functions for one
    /// file share them.
    pub fn tokens(self) -> &'a [Token] {
        self.cx.tokens.get(&self.id).unwrap_or_else(|| {
            let all = tokens(self.text()).filter(|token| token.kind() != TokenKind::Whitespace);
            self.cx.tokens.insert(self.id, all.collect())
        })
    }

    /// The bytes of its package clause.
    pub fn package_clause(self) -> Option<Span> {
        let first = file_index(self.cx.db, self.id).outline.pieces.first()?;
        (first.kind == PieceKind::Package).then_some(first.span)
    }

    /// The innermost node that covers the byte at `offset`.
    pub fn node_at(self, offset: usize) -> Option<super::Node<'a>> {
        let index = file_index(self.cx.db, self.id);
        let covers = |span: Span| span.range().contains(&offset);
        let declaration = self.declarations().into_iter().find(|declaration| {
            index.piece(declaration.id).is_some_and(|piece| covers(piece.span))
        })?;
        declaration
            .node()
            .walk(|node| covers(node.span()))
            .filter(|node| covers(node.span()))
            .last()
    }

    /// The file and bytes of any location.
    pub fn locate(self, location: Location) -> (File<'a>, Span) {
        let (id, span) = self.cx.locate(location.0);
        (File { id, ..self }, span)
    }
}

macro_rules! by_id {
    ($($handle:ident),*) => {$(
        impl PartialEq for $handle<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id
            }
        }

        impl Eq for $handle<'_> {}

        impl Hash for $handle<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }

        impl fmt::Debug for $handle<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({:?})", stringify!($handle), self.path())
            }
        }
    )*};
}

by_id!(Package, File);
