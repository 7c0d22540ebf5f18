//! From the loader's package graph to the inputs of the database.
//!
//! Only inputs that differ are written, so loading again keeps all that is still true.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_syntax::Span;
use gosift_syntax::internal::{LineIndex, unreadable};
use gosift_types::FileRole;
use gosift_types::internal::{
    Db, Dialect, FileId, ImportMap, LATEST_GO, PackageId, PackageSpec, Provenance, new_module,
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Durability;

use crate::load::{Import, LoadError, Loader, Origin, Package, PackageGraph, SourceFile};
use crate::run::Database;
use crate::{Finding, Range};

/// The shape of the workspace, which snapshots share.
#[derive(Default)]
pub(super) struct Workspace {
    /// The files to report on, dependencies first.
    pub(super) root_files: Vec<FileId>,
    pub(super) root_packages: FxHashSet<PackageId>,
    pub(super) files: FxHashMap<PathBuf, FileId>,
    pub(super) packages: FxHashMap<String, PackageId>,
    pub(super) problems: Vec<Finding>,
    pub(super) warnings: Vec<String>,
}

type OtherFile = (PathBuf, FileRole, Arc<[u8]>);

/// All that has been read from disk.
pub(super) struct Loaded {
    graph: PackageGraph,
    /// For each package.
    other_files: Vec<Vec<OtherFile>>,
    problems: Vec<Finding>,
}

fn problem(code: &str, file: &Path, text: &[u8], span: Span, message: String) -> Finding {
    Finding::error(code, Range::new(file, &LineIndex::new(text), span), message)
}

impl Loaded {
    pub(super) fn new(loader: &Loader, wants_other_files: bool) -> Result<Self, LoadError> {
        let (graph, read) = (loader.load()?, loader.reader());
        let mut problems = Vec::new();
        for found in graph.problems() {
            let file = found.file().map_or_else(|| loader.absolute(Path::new("")), Path::to_owned);
            let span =
                found.range().map_or(Span::default(), |range| Span::new(range.start, range.end));
            problems.push(problem(
                found.code(),
                &file,
                &read(&file).unwrap_or_default(),
                span,
                found.message().to_owned(),
            ));
        }
        // Nobody else would say why the names of such a dependency are unknown.
        for file in
            graph.packages().iter().filter(|package| !package.is_root()).flat_map(Package::files)
        {
            problems.extend(
                unreadable(file.contents()).map(|error| {
                    problem("syntax", file.path(), &[], error.span(), error.to_string())
                }),
            );
        }
        let read_others = |package: &Package| {
            let listed = [
                (package.other_files(), FileRole::Other),
                (package.ignored_files(), FileRole::Ignored),
            ];
            let paths = listed
                .into_iter()
                .filter(|_| wants_other_files && package.is_root())
                .flat_map(|(paths, role)| paths.iter().map(move |path| (path, role)));
            paths.map(|(path, role)| (path.clone(), role, read(path))).collect::<Vec<_>>()
        };
        let mut other_files = Vec::new();
        for files in graph.packages().par_iter().map(read_others).collect::<Vec<_>>() {
            let readable = files.into_iter().filter_map(|(path, role, text)| {
                let text = text.map_err(|error| {
                    problems.push(problem(
                        "unreadable-file",
                        &path,
                        &[],
                        Span::default(),
                        format!("cannot read the file: {error}"),
                    ))
                });
                Some((path, role, text.ok()?))
            });
            other_files.push(readable.collect());
        }
        Ok(Self { graph, other_files, problems })
    }

    pub(super) fn install(self, db: &mut Database) -> Workspace {
        let Self { graph, other_files, problems } = self;
        let ids: Vec<_> = graph
            .packages()
            .iter()
            .map(|package| PackageId::new(db.store(), package.path(), None))
            .collect();
        let workspace =
            Workspace { problems, warnings: graph.warnings().to_vec(), ..Workspace::default() };
        let mut installer = Installer { db, graph: &graph, ids: &ids, workspace };
        for ((package, &id), other_files) in graph.packages().iter().zip(&ids).zip(other_files) {
            installer.package(package, id, other_files);
        }
        installer.db.set_root_files(&installer.workspace.root_files);
        installer.workspace
    }
}

struct Installer<'a> {
    db: &'a mut Database,
    graph: &'a PackageGraph,
    ids: &'a [PackageId],
    workspace: Workspace,
}

impl Installer<'_> {
    fn package(&mut self, package: &Package, id: PackageId, other_files: Vec<OtherFile>) {
        let mut files = self.go_files(package, id, package.files(), FileRole::Source);
        files.extend(self.go_files(package, id, package.test_files(), FileRole::Test));
        let other_files = other_files
            .into_iter()
            .map(|(path, role, text)| self.file(package, id, &path, role, text, None))
            .collect();
        let spec = PackageSpec {
            files: files.into(),
            other_files,
            imports: self.import_map(package.imports()),
            test_imports: self.import_map(package.test_imports()),
            ..self.spec(package, package.name())
        };
        self.define(package, id, spec);
        if !package.external_test_files().is_empty() {
            let id = PackageId::new(self.db.store(), &format!("{}_test", package.path()), Some(id));
            let spec = PackageSpec {
                files: self
                    .go_files(package, id, package.external_test_files(), FileRole::Test)
                    .into(),
                test_imports: self.import_map(package.external_test_imports()),
                ..self.spec(package, &format!("{}_test", package.name()))
            };
            self.define(package, id, spec);
        }
    }

    fn spec(&self, package: &Package, name: &str) -> PackageSpec {
        let is_standard = package.origin() == Origin::Toolchain;
        PackageSpec {
            name: self.db.store().names.intern(name.as_bytes()),
            files: Box::default(),
            other_files: Box::default(),
            imports: ImportMap::default(),
            test_imports: ImportMap::default(),

            has_foreign_code: package.has_non_go_sources(),
            about: Provenance {
                module: package
                    .module()
                    .map(|module| new_module(module.path(), module.version(), module.go_version())),
                toolchain: self.graph.toolchain_version().into(),
                goos: self.graph.goos().into(),
                goarch: self.graph.goarch().into(),
                is_standard,
            },
        }
    }

    fn define(&mut self, package: &Package, id: PackageId, spec: PackageSpec) {
        let durability = self.durability(package, Durability::MEDIUM);
        id.define(self.db, spec, durability);
        self.workspace.packages.entry(id.path(self.db.store()).to_owned()).or_insert(id);
        self.workspace.root_packages.extend(package.is_root().then_some(id));
    }

    /// What is rarely edited need not be revalidated after an edit of something else.
    fn durability(&self, package: &Package, if_local: Durability) -> Durability {
        self.db.durability(if package.is_root() || package.origin() == Origin::Local {
            if_local
        } else {
            Durability::HIGH
        })
    }

    fn import_map(&self, imports: &[Import]) -> ImportMap {
        let mut map: Vec<_> = imports
            .iter()
            .map(|import| {
                (Box::from(import.path()), import.target().map(|index| self.ids[index.as_usize()]))
            })
            .collect();
        map.sort_by(|a: &(Box<str>, _), b| a.0.cmp(&b.0));
        map.into()
    }

    fn go_files(
        &mut self,
        package: &Package,
        id: PackageId,
        files: &[SourceFile],
        role: FileRole,
    ) -> Vec<FileId> {
        files
            .iter()
            .map(|file| {
                self.file(
                    package,
                    id,
                    file.path(),
                    role,
                    Arc::clone(file.contents()),
                    file.language_version(),
                )
            })
            .collect()
    }

    fn file(
        &mut self,
        package: &Package,
        id: PackageId,
        path: &Path,
        role: FileRole,
        text: Arc<[u8]>,
        own_version: Option<u16>,
    ) -> FileId {
        let toolchain = self.graph.toolchain_minor();
        // A build constraint cannot take a file back past the release that gave it that power.
        let language = own_version
            .map(|version| version.max(21))
            .or(package.language_version())
            .unwrap_or(toolchain)
            .min(LATEST_GO);
        let word_size =
            if matches!(self.graph.goarch(), "386" | "arm" | "mips" | "mipsle") { 4 } else { 8 };
        let (file, durability) = (
            FileId::new(self.db.store(), id, path, role),
            self.durability(package, Durability::LOW),
        );
        file.define(
            self.db,
            text,
            Dialect { language, toolchain: toolchain.max(language), word_size },
            durability,
        );
        self.workspace.files.insert(path.to_owned(), file);
        self.workspace.root_files.extend(package.is_root().then_some(file));
        file
    }
}
