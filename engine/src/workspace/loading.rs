//! From the loader's package graph to a workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_syntax::Span;
use gosift_types::FileRole;
use gosift_types::internal::{Dialect, LATEST_GO, Platform, Provenance, Text, new_module};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::export_data::Imported;
use super::{FileEntry, Imports, PackageEntry, Reloader, Workspace, package_key};
use crate::load::{Import, Loader, Origin, Package, PackageGraph, Problem, SourceFile};
use crate::staticcheck::{Conf, ConfReader};
use crate::{Finding, HostError};

#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) other_files: bool,
    pub(crate) staticcheck_conf: bool,
    pub(crate) module_files: bool,
}

type Read<'a> = &'a (dyn Fn(&Path) -> std::io::Result<Text> + Sync);

pub(crate) fn load(loader: Loader, wanted: Wanted) -> Result<Workspace, HostError> {
    Ok(load_for_edits(loader, wanted, false)?.0)
}

/// There is a reloader if edits are expected, and this kind of load allows one.
pub(crate) fn load_for_edits(
    loader: Loader,
    wanted: Wanted,
    expects_edits: bool,
) -> Result<(Workspace, Option<Reloader>), HostError> {
    let Imported { loader, facts } = Imported::unpack(loader)?;
    // Only a full load asks for cgo's declarations.
    let relinks = expects_edits && !loader.types_c;
    let ((mut graph, relinker), read) = (loader.load_with_relinker(relinks)?, loader.reader());
    let word_size = if matches!(graph.goarch(), "386" | "arm" | "mips" | "mipsle") { 4 } else { 8 };
    let mut footprint = std::mem::take(&mut graph.footprint);
    let mut workspace = Workspace {
        warnings: graph.warnings().to_vec(),
        goroot: graph.goroot().to_owned(),
        imported_facts: Arc::new(facts),
        has_spoiled: Arc::clone(&loader.sources.has_spoiled),
        problems: graph_problems(&graph, &loader, &read),
        module_files: if wanted.module_files { module_files(&graph, &read) } else { Vec::new() },
        platform: Platform { goos: graph.goos().into(), goarch: graph.goarch().into(), word_size },
        filing: loader.filing(&graph),
        unbuilt_patterns: graph.unbuilt_patterns.clone(),
        types_c: loader.types_c,
        ..Workspace::default()
    };
    let maker = Maker::new(&graph, wanted, &read);
    let made: Vec<_> =
        graph.packages().par_iter().enumerate().map(|(at, one)| maker.entries(at, one)).collect();
    let mut confs = ConfReader::new(&read);
    let (mut package_problems, mut conf_problems) = (FxHashMap::default(), Vec::new());
    for (package, (entries, problems)) in graph.packages().iter().zip(made) {
        for mut entry in entries {
            if wanted.staticcheck_conf && entry.is_root {
                let Conf { checks, options } = confs.conf_in(&entry.dir, &mut conf_problems);
                (entry.checks, entry.about.options) = (checks, options);
            }
            workspace.push(entry);
        }
        if !problems.is_empty() {
            workspace.problems.extend_from_slice(&problems);
            package_problems.insert(package.path().to_owned(), problems);
        }
    }
    workspace.problems.extend_from_slice(&conf_problems);
    footprint.extend(confs.consulted());
    if loader.types_c {
        footprint.extend(workspace.add_cgo_files(&graph, &loader.sources.cgo));
    }
    workspace.footprint = Arc::new(footprint);
    rayon::spawn(|| drop(graph));
    let reloader = |relinker| Reloader { relinker, wanted, package_problems, conf_problems };
    Ok((workspace, relinker.map(reloader)))
}

fn module_files(graph: &PackageGraph, read: Read<'_>) -> Vec<(String, PathBuf, Text)> {
    let mut seen = FxHashSet::default();
    let file_of = |package: &Package| {
        let module = package.module().filter(|module| module.is_main())?;
        let depth = package.path().strip_prefix(module.path())?.matches('/').count();
        let path = package.dir().ancestors().nth(depth)?.join("go.mod");
        let text = seen.insert(path.clone()).then(|| read(&path))?.ok()?;
        Some((module.path().to_owned(), path, text))
    };
    graph.packages().iter().filter_map(file_of).collect()
}

pub(super) fn graph_problems(
    graph: &PackageGraph,
    loader: &Loader,
    read: Read<'_>,
) -> Vec<Finding> {
    let finding = |found: &Problem| {
        let file = found.file().map_or_else(|| loader.absolute(Path::new("")), Path::to_owned);
        let text = read(&file).map(|text| text.borrowed()).unwrap_or_default();
        let range = found.range().unwrap_or_default();
        let span = Span::new(range.start.min(text.len()), range.end.min(text.len()));
        Finding::problem(found.code(), &file, &text, span, found.message())
    };
    graph.problems().iter().map(finding).collect()
}

/// Makes the entries of a graph's packages.
pub(super) struct Maker<'a> {
    graph: &'a PackageGraph,
    positions: Vec<usize>,
    wanted: Wanted,
    read: Read<'a>,
}

impl<'a> Maker<'a> {
    pub(super) fn new(graph: &'a PackageGraph, wanted: Wanted, read: Read<'a>) -> Self {
        // An external test comes right after its package.
        let mut next = 0;
        let position = |package: &Package| {
            let own = next;
            next += 1 + usize::from(!package.external_test_files().is_empty());
            own
        };
        Self { graph, positions: graph.packages().iter().map(position).collect(), wanted, read }
    }

    /// The index in the workspace of the package that has this index in the graph.
    pub(super) fn position(&self, index: usize) -> usize {
        self.positions[index]
    }

    pub(super) fn target(&self, import: &Import) -> Option<usize> {
        import.target().map(|index| self.position(index.as_usize()))
    }

    pub(super) fn entries(
        &self,
        index: usize,
        package: &Package,
    ) -> (Vec<PackageEntry>, Vec<Finding>) {
        let mut problems = Vec::new();
        let mut problem = |code, path: &Path, message: &str| {
            problems.push(Finding::problem(code, path, &[], Span::default(), message));
        };
        // Nobody else would say why the names of such a dependency are unknown.
        for file in package.files().iter().filter(|_| !package.is_root()) {
            file.unreadable.iter().for_each(|why| problem("syntax", file.path(), why));
        }
        let go_files = |files: &[SourceFile], role| -> Vec<_> {
            let entry = |file: &SourceFile| {
                self.file(package, file.path(), role, file.text.clone(), file.language_version())
            };
            files.iter().map(entry).collect()
        };
        let mut files = go_files(package.files(), FileRole::Source);
        files.extend(go_files(package.test_files(), FileRole::Test));
        let others = [
            (package.other_files(), FileRole::Other),
            (package.ignored_files(), FileRole::Ignored),
        ];
        for (paths, role) in others.into_iter().filter(|_| self.wanted.other_files) {
            for path in paths {
                match (self.read)(path) {
                    Ok(text) => files.push(self.file(package, path, role, text, None)),
                    Err(error) => {
                        problem("unreadable-file", path, &format!("cannot read the file: {error}"))
                    }
                }
            }
        }
        let mut entries = vec![PackageEntry {
            imports: self.imports(package.imports()),
            test_imports: self.imports(package.test_imports()),
            ..self.entry(package, "", files)
        }];
        if !package.external_test_files().is_empty() {
            entries.push(PackageEntry {
                under_test: Some(self.positions[index]),
                test_imports: self.imports(package.external_test_imports()),
                ..self.entry(
                    package,
                    "_test",
                    go_files(package.external_test_files(), FileRole::Test),
                )
            });
        }
        (entries, problems)
    }

    fn entry(&self, package: &Package, suffix: &str, mut files: Vec<FileEntry>) -> PackageEntry {
        // A build system may gather a package from several folders.
        let is_scattered = files.iter().any(|file| {
            file.path.as_os_str().len() != package.dir().as_os_str().len() + 1 + file.name.len()
                || !file
                    .path
                    .as_os_str()
                    .as_encoded_bytes()
                    .starts_with(package.dir().as_os_str().as_encoded_bytes())
        });
        let mut names = FxHashSet::default();
        for file in files.iter_mut().filter(|_| is_scattered) {
            while !names.insert(file.name.clone()) {
                file.name.push("'");
            }
        }
        let path = format!("{}{suffix}", package.path());
        let module = package.module();
        PackageEntry {
            key: package_key(&path, !suffix.is_empty()),
            path,
            under_test: None,
            name: format!("{}{suffix}", package.name()),
            dir: package.dir().to_owned(),
            is_root: package.is_root(),
            is_local: package.is_root()
                || (package.origin() == Origin::Local
                    && module.is_none_or(|module| module.is_main())),
            is_editable: package.is_root() || package.origin() == Origin::Local,
            files,
            imports: Vec::new(),
            test_imports: Vec::new(),
            has_foreign_code: package.has_non_go_sources(),
            uses_cgo: suffix.is_empty() && package.uses_cgo(),
            about: Provenance {
                module: module.map(|module| {
                    let mut own = new_module(module.path(), module.version(), module.go_version());
                    own.local_replacement = module.local_replacement().map(str::to_owned);
                    own
                }),
                toolchain: self.graph.toolchain_version().into(),

                is_standard: package.origin() == Origin::Toolchain,
                options: Vec::new(),
            },
            checks: None,
            digest: Default::default(),
        }
    }

    fn imports(&self, imports: &[Import]) -> Imports {
        imports.iter().map(|import| (import.path().into(), self.target(import))).collect()
    }

    fn file(
        &self,
        package: &Package,
        path: &Path,
        role: FileRole,
        text: Text,
        own_version: Option<u16>,
    ) -> FileEntry {
        let toolchain = self.graph.toolchain_minor();
        // A build constraint cannot take a file back past the release that gave it that power.
        let language = own_version
            .map(|version| version.max(21))
            .or(package.language_version())
            .unwrap_or(toolchain)
            .min(LATEST_GO);

        FileEntry {
            path: path.to_owned(),
            name: path.file_name().unwrap_or_default().to_owned(),
            role,
            text,
            dialect: Dialect { language, toolchain: toolchain.max(language) },
        }
    }
}
