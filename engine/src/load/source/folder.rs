//! Sorts a folder's files into those of the package, its tests and the rest.
//!
//! A file is opened at most once, and not at all if its name settles the matter.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::constraint;
use super::embed::{Embed, EmbedChecker};
use super::header::{Declarations, Spanned};
use super::index::{Scan, Sources};
use crate::load::described::Described;
use crate::load::file_system::{Entry, EntryKind, FileSystem};
use crate::load::resolve::Location;
use crate::load::setup::target::Target;
use crate::load::{Origin, Problem, SourceFile};

/// How much of a folder is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::load) enum Detail {
    Dependency,
    Root,
    RootWithTests,
}

/// The first place where a group of files imports a path.
#[derive(Debug)]
pub(in crate::load) struct ImportSite {
    pub(in crate::load) path: Arc<str>,
    /// An index into the group's files.
    pub(in crate::load) file: usize,
    pub(in crate::load) range: Range<usize>,
}

/// Files that are compiled together, and their imports sorted by path.
#[derive(Debug, Default)]
pub(in crate::load) struct Group {
    pub(in crate::load) files: Vec<SourceFile>,
    pub(in crate::load) imports: Vec<ImportSite>,
}

pub(in crate::load) const PACKAGE: usize = 0;
pub(in crate::load) const TESTS: usize = 1;
pub(in crate::load) const EXTERNAL_TESTS: usize = 2;

#[derive(Debug, Default)]
pub(in crate::load) struct Folder {
    pub(in crate::load) name: String,
    /// Indexed by [`PACKAGE`], [`TESTS`] and [`EXTERNAL_TESTS`].
    pub(in crate::load) groups: [Group; 3],
    /// Whether the build takes any Go file, be it a test that was not asked for.
    pub(in crate::load) is_package: bool,
    pub(in crate::load) other_files: Vec<PathBuf>,
    pub(in crate::load) has_non_go_sources: bool,
    pub(in crate::load) ignored_files: Vec<PathBuf>,
    pub(in crate::load) problems: Vec<Problem>,
    embeds: Vec<Embed>,
}

/// What a file is, going by its name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Go,
    Test,
    /// Assembly, headers and Fortran, which are listed even with cgo off.
    Foreign,
    /// C and its relatives, which vanish with cgo off.
    CgoSource,
    /// Assembly for the C compiler, which only a package that uses cgo takes.
    CgoAssembly,
    /// A compiled object, which has no comments to read.
    Object,
}

impl Role {
    fn of(name: &str) -> Option<Self> {
        let (stem, extension) = name.rsplit_once('.')?;
        Some(match extension {
            "go" if stem.ends_with("_test") => Self::Test,
            "go" => Self::Go,
            "s" | "h" | "hh" | "hpp" | "hxx" | "f" | "F" | "for" | "f90" => Self::Foreign,
            "c" | "cc" | "cpp" | "cxx" | "m" | "swig" | "swigcxx" => Self::CgoSource,
            "S" | "sx" => Self::CgoAssembly,
            "syso" => Self::Object,
            _ => return None,
        })
    }
}

/// Whether a file of this name is source code in any language of a build.
pub(in crate::load) fn is_source_name(name: &str) -> bool {
    Role::of(name).is_some()
}

struct Candidate {
    path: PathBuf,
    role: Role,
    kind: EntryKind,
    is_dependency: bool,
}

struct GoFile {
    source: SourceFile,
    is_test: bool,
    package: Option<(String, Range<usize>)>,
    imports: Vec<(Arc<str>, Range<usize>)>,
    embeds: Vec<(String, Range<usize>)>,
    /// Where the file imports `"C"`.
    cgo: Option<Range<usize>>,
}

pub(in crate::load) struct FolderReader<'a> {
    pub(in crate::load) files: &'a FileSystem,
    pub(in crate::load) target: &'a Target,
    pub(in crate::load) sources: &'a Sources,
    pub(in crate::load) described: Option<&'a Described>,
}

impl FolderReader<'_> {
    pub(in crate::load) fn read(&self, location: &Location, detail: Detail) -> Folder {
        let Some(package) = self.described.and_then(|described| described.get(&location.path))
        else {
            let mut folder = self.read_folder(&location.dir, detail);
            // What was published has built, and its files cannot go.
            if location.origin == Origin::Local || detail != Detail::Dependency {
                self.check_embeds(&location.dir, &mut folder);
            }
            return folder;
        };
        let mut folder = Folder::default();
        let mut read =
            |paths, obey| self.read_go_files(&self.named(paths, detail), obey, &mut folder);
        let mut go_files = read(&package.files, false);
        let (uncompiled, for_other_targets): (Vec<_>, Vec<_>) =
            package.uncompiled_files.iter().cloned().partition(|path| {
                self.target
                    .accepts_file_name(&path.file_name().unwrap_or_default().to_string_lossy())
            });
        // We check what cgo would translate, and not its output. Of the other sources that are not
        // compiled, build constraints decide only if the driver has named none that is.
        let (cgo_files, left_out): (Vec<_>, Vec<_>) = read(&uncompiled, true)
            .into_iter()
            .partition(|file| file.cgo.is_some() || package.files.is_empty());
        if cgo_files.is_empty() {
            go_files.extend(read(&package.derived_files, false));
        }
        go_files.extend(cgo_files);
        go_files.sort_by(|a, b| a.source.path.file_name().cmp(&b.source.path.file_name()));
        folder.ignored_files.extend(for_other_targets);
        folder.ignored_files.extend(left_out.into_iter().map(|file| file.source.path));
        folder.add_go_files(&location.dir, go_files, detail);
        folder.has_non_go_sources = !package.other_files.is_empty();
        if detail == Detail::Dependency {
            folder.ignored_files.clear();
        } else {
            folder.other_files.extend_from_slice(&package.other_files);
            folder.ignored_files.extend_from_slice(&package.ignored_files);
            folder.ignored_files.sort_by(|a, b| (a.file_name(), a).cmp(&(b.file_name(), b)));
            folder.ignored_files.dedup();
        }
        folder
    }

    fn check_embeds(&self, dir: &Path, folder: &mut Folder) {
        if !folder.embeds.is_empty() {
            let follows_links = self.target.embeds_links;
            let sources = folder.groups.iter().flat_map(|group| &group.files).map(SourceFile::path);
            let checker = EmbedChecker { files: self.files, dir, follows_links };
            folder.problems.extend(checker.problems(&folder.embeds, sources));
        }
    }

    fn read_folder(&self, dir: &Path, detail: Detail) -> Folder {
        let listing = self.files.list(dir);
        let mut folder = Folder::default();
        if let Some(error) = &listing.error {
            folder.problems.push(unreadable(dir, error));
        }
        let (mut go, mut tests, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for entry @ Entry { name, kind, .. } in &listing.entries {
            let text = name.to_string_lossy();
            let is_hidden = entry.is_folder() || text.starts_with(['.', '_']);
            let Some(role) = Role::of(&text).filter(|_| !is_hidden) else { continue };
            if role == Role::Test && detail == Detail::Dependency {
                continue;
            }
            if !self.target.accepts_file_name(&text) {
                folder.ignored_files.extend((detail != Detail::Dependency).then(|| dir.join(name)));
                continue;
            }
            let list = match role {
                Role::Test if detail == Detail::Root => &mut tests,
                Role::Go | Role::Test => &mut go,
                _ => &mut others,
            };
            list.push(Candidate {
                path: dir.join(name),
                role,
                kind: *kind,
                is_dependency: detail == Detail::Dependency,
            });
        }

        let mut go_files = self.read_go_files(&go, true, &mut folder);
        if go_files.is_empty() {
            // Tests alone make a package too, even when they are not wanted.
            go_files = self.read_go_files(&tests, true, &mut folder);
        }
        let uses_cgo = go_files.iter().any(|file| file.cgo.is_some());
        folder.add_go_files(dir, go_files, detail);
        self.add_other_files(others, uses_cgo, detail, &mut folder);
        if detail == Detail::Dependency {
            folder.ignored_files.clear();
        }
        folder.ignored_files.sort();
        folder
    }

    /// The package made of exactly `paths`, whatever their constraints say.
    pub(in crate::load) fn read_named(
        &self,
        dir: &Path,
        paths: &[PathBuf],
        detail: Detail,
    ) -> Folder {
        let mut folder = Folder::default();
        let go_files = self.read_go_files(&self.named(paths, detail), false, &mut folder);
        folder.add_go_files(dir, go_files, detail);
        self.check_embeds(dir, &mut folder);
        folder
    }

    fn named(&self, paths: &[PathBuf], detail: Detail) -> Vec<Candidate> {
        let candidate = |path: &PathBuf| {
            let is_test = path.as_os_str().as_encoded_bytes().ends_with(b"_test.go");
            let role = if is_test { Role::Test } else { Role::Go };
            let kind =
                if self.files.is_file(path) { EntryKind::File } else { EntryKind::Irregular };
            Candidate {
                path: path.clone(),
                role,
                kind,
                is_dependency: detail == Detail::Dependency,
            }
        };
        paths.iter().map(candidate).collect()
    }

    /// Why a folder with Go files yields none to build.
    pub(in crate::load) fn why_empty(&self) -> String {
        let Target { os, arch, cgo, .. } = self.target;
        format!(
            "no Go file is built for {os}/{arch} with cgo {}; check the build constraints and tags",
            if *cgo { "on" } else { "off" }
        )
    }

    fn read_go_files(&self, all: &[Candidate], obey: bool, folder: &mut Folder) -> Vec<GoFile> {
        let read: Vec<_> =
            all.par_iter().with_min_len(8).map(|file| self.read_go_file(file, obey)).collect();
        let mut selected = Vec::with_capacity(all.len());
        for (candidate, outcome) in all.iter().zip(read) {
            match outcome {
                Ok(Some(file)) => selected.push(file),
                Ok(None) => folder.ignored_files.push(candidate.path.clone()),
                Err(problem) => folder.problems.push(problem),
            }
        }
        selected
    }

    /// What `take` makes of a file, unless its constraints exclude it and are to be obeyed.
    fn read_source<R>(
        &self,
        file: &Candidate,
        obey: bool,
        take: impl FnOnce(SourceFile, Declarations<'_>) -> Option<R>,
    ) -> Result<Option<R>, Problem> {
        let path = &file.path;
        let select = |Scan { constraints, declarations, unreadable }: Scan<'_>, text| {
            let verdict = constraint::decide(&constraints, &|tag| self.target.has_tag(tag))
                .map_err(|bad| {
                    Problem::new("invalid-build-constraint", bad.message).at(path, bad.range)
                })?;
            let source = SourceFile {
                path: path.clone(),
                text,
                unreadable,
                uses_cgo: declarations.imports.iter().any(|import| import.text == "C"),
                language_version: verdict.least_minor,
            };
            Ok((verdict.holds || !obey).then(|| take(source, declarations)).flatten())
        };
        let scanned = self.sources.scan(self.files, (path, file.kind), file.is_dependency, select);
        scanned.map_err(|error| unreadable(path, &error))?
    }

    fn read_go_file(&self, file: &Candidate, obey: bool) -> Result<Option<GoFile>, Problem> {
        self.read_source(file, obey, |source, found| {
            let is_test = file.role == Role::Test;
            let own = |piece: Spanned<'_>| (piece.text.into_owned(), piece.range);
            let cgo =
                found.imports.iter().find(|import| import.text == "C").map(|c| c.range.clone());
            let package = found.package.map(own);
            let imports = found.imports.into_iter().filter(|import| import.text != "C");
            let imports = imports.map(|import| (Arc::from(&*import.text), import.range)).collect();
            let embeds = found.embeds.into_iter().map(own).collect();
            let is_left_out = package.as_ref().is_some_and(|(name, _)| name == "documentation")
                || (cgo.is_some() && obey && !is_test && !self.target.cgo);
            (!is_left_out).then_some(GoFile { source, is_test, package, imports, embeds, cgo })
        })
    }

    fn add_other_files(
        &self,
        all: Vec<Candidate>,
        uses_cgo: bool,
        detail: Detail,
        to: &mut Folder,
    ) {
        for file in all {
            let is_selected = match file.role {
                Role::Object => Ok(true),
                Role::CgoAssembly if !uses_cgo => Ok(false),
                _ => self.read_source(&file, true, |_, _| Some(())).map(|source| source.is_some()),
            };
            match is_selected {
                Ok(true) if file.role == Role::CgoSource && !self.target.cgo => {}
                Ok(true) => {
                    to.has_non_go_sources = true;
                    if detail == Detail::Dependency {
                        return;
                    }
                    to.other_files.push(file.path);
                }
                // `go` takes a malformed constraint outside Go files for one that does not hold.
                Err(problem) if problem.range().is_none() => to.problems.push(problem),
                Ok(false) | Err(_) => to.ignored_files.push(file.path),
            }
        }
    }
}

impl Folder {
    pub(in crate::load) fn has_embeds(&self) -> bool {
        !self.embeds.is_empty()
    }

    fn add_go_files(&mut self, dir: &Path, files: Vec<GoFile>, detail: Detail) {
        self.is_package = !files.is_empty();
        self.name = package_name(dir, &files);
        let mut has_stray = false;
        for file in files {
            let path = &file.source.path;
            let group = match &file.package {
                Some((name, _))
                    if file.is_test && name.strip_suffix("_test") == Some(&self.name) =>
                {
                    EXTERNAL_TESTS
                }
                Some((name, range)) if *name != self.name => {
                    if !has_stray {
                        has_stray = true;
                        let message = format!(
                            "this file is in package {name}, but its folder holds package {}; \
                             give the files one package name or move them to separate folders",
                            self.name
                        );
                        let problem = Problem::new("multiple-packages", message);
                        self.problems.push(problem.at(path, range.clone()));
                    }
                    // Checking it with the others would bury the one error under false ones.
                    self.ignored_files.push(file.source.path);
                    continue;
                }
                _ if file.is_test => TESTS,
                _ => PACKAGE,
            };
            if file.is_test && detail != Detail::RootWithTests {
                continue;
            }
            if let Some(range) = file.cgo.filter(|_| file.is_test) {
                let message = "a test file cannot use cgo; move that code to a non-test file";
                self.problems.push(Problem::new("cgo-in-test", message).at(path, range));
            }
            let embed = |(pattern, range)| Embed { pattern, file: path.clone(), range };
            self.embeds.extend(file.embeds.into_iter().map(embed));
            let Group { files, imports } = &mut self.groups[group];
            let site = |(path, range)| ImportSite { path, file: files.len(), range };
            imports.extend(file.imports.into_iter().map(site));
            files.push(file.source);
        }
        for group in &mut self.groups {
            group.imports.sort_by(|a, b| a.path.cmp(&b.path));
            group.imports.dedup_by(|later, first| later.path == first.path);
        }
    }
}

/// The name that most files agree on. Tests decide only where there is nothing else; a tie goes to
/// the folder's own name, then to the first file.
fn package_name(dir: &Path, files: &[GoFile]) -> String {
    let folder_name = dir.file_name().unwrap_or_default().to_string_lossy();
    let mut votes = BTreeMap::new();
    for (position, file) in files.iter().enumerate() {
        let Some((name, _)) = &file.package else { continue };
        let name = name.strip_suffix("_test").filter(|_| file.is_test).unwrap_or(name);
        let (sources, tests, _) = votes.entry(name).or_insert((0, 0, position));
        *(if file.is_test { tests } else { sources }) += 1;
    }
    let winner = votes.into_iter().max_by_key(|&(name, (sources, tests, first))| {
        (sources, if sources == 0 { tests } else { 0 }, name == folder_name, Reverse(first))
    });
    winner.map_or(&*folder_name, |(name, _)| name).to_owned()
}

pub(in crate::load) fn unreadable(path: &Path, error: &std::io::Error) -> Problem {
    let message = format!("cannot read {}: {error}; repair or remove it", path.display());
    Problem::new("unreadable-file", message).in_file(path)
}
