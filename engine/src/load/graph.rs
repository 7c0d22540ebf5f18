//! The loader's result. It is immutable, and the same for the same files on any number of threads.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_types::internal::Text;

use super::source::folder::{EXTERNAL_TESTS, Folder, PACKAGE, TESTS};
use super::version::{GoVersion, NEWEST_KNOWN_MINOR};
use super::{Cgo, Footprint, Problem};

/// The packages that the patterns match, and all that they import.
#[derive(Clone, Debug)]
pub struct PackageGraph {
    pub(super) packages: Vec<Package>,
    pub(super) goos: String,
    pub(super) goarch: String,
    pub(super) goroot: PathBuf,
    pub(super) toolchain_version: String,
    pub(super) problems: Vec<Problem>,
    pub(super) warnings: Vec<String>,
    pub(super) used_go_command: bool,
    pub(crate) footprint: Footprint,
    /// With several targets, the patterns of whose packages this one builds none.
    pub(crate) unbuilt_patterns: Vec<String>,
    /// How to ask for the types of `C`, if they are wanted and the `go` command builds the packages.
    pub(crate) cgo: Option<Cgo>,
}

impl PackageGraph {
    /// Every package, each after the targets of its [`imports`](Package::imports).
    pub fn packages(&self) -> &[Package] {
        &self.packages
    }

    /// The package at `index`.
    ///
    /// # Panics
    /// May panic if `index` comes from another graph.
    pub fn package(&self, index: PackageIndex) -> &Package {
        &self.packages[index.0]
    }

    /// The target operating system, such as `linux`.
    pub fn goos(&self) -> &str {
        &self.goos
    }

    /// The target architecture, such as `amd64`.
    pub fn goarch(&self) -> &str {
        &self.goarch
    }

    /// The folder of the selected toolchain.
    pub fn goroot(&self) -> &Path {
        &self.goroot
    }

    /// The name of the selected toolchain, such as `go1.26.8`.
    pub fn toolchain_version(&self) -> &str {
        &self.toolchain_version
    }

    pub(crate) fn toolchain_minor(&self) -> u16 {
        GoVersion::of_toolchain(&self.toolchain_version)
            .map_or(NEWEST_KNOWN_MINOR, GoVersion::minor)
    }

    /// What is wrong with the packages, dependencies included, ordered by file and position.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Reasons why the result is a best effort, such as a Go version that is too new.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the `go` command had to be started.
    pub fn used_go_command(&self) -> bool {
        self.used_go_command
    }
}

/// Identifies a package within one [`PackageGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PackageIndex(pub(super) usize);

impl PackageIndex {
    /// The package's position in [`PackageGraph::packages`].
    pub fn as_usize(self) -> usize {
        self.0
    }
}

/// Where a package's files live, which tells how likely they are to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The standard library and `cmd`, with what they vendor.
    Toolchain,
    /// A downloaded module, which is read-only.
    ModuleCache,
    /// A main module, its `vendor` folder, a folder named by `replace`, or GOPATH.
    Local,
}

/// The Go files of one folder, tests included.
#[derive(Clone, Debug)]
pub struct Package {
    pub(super) path: String,
    pub(super) dir: PathBuf,
    pub(super) is_root: bool,
    pub(super) origin: Origin,
    pub(super) module: Option<Arc<Module>>,
    pub(super) language_version: Option<u16>,
    pub(super) folder: Arc<Folder>,
    /// Parallel to the folder's groups of files.
    pub(super) imports: [Vec<Import>; 3],
    /// Its files are those of the graph that this one was relinked from.
    pub(crate) is_reused: bool,
}

impl Package {
    /// The import path, unique in the graph. Files given as patterns are `command-line-arguments`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name in the package clause; the folder's name if no file has a readable clause.
    pub fn name(&self) -> &str {
        &self.folder.name
    }

    /// The absolute path of the folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Whether a pattern matches the package.
    pub fn is_root(&self) -> bool {
        self.is_root
    }

    /// Where the files live.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The module that provides the package. The toolchain and GOPATH have none.
    pub fn module(&self) -> Option<&Module> {
        self.module.as_deref()
    }

    /// The `N` of the compiler's `-lang=go1.N`, or `None` for the toolchain's own version.
    pub fn language_version(&self) -> Option<u16> {
        self.language_version
    }

    /// The Go files of the build, those that use cgo included, sorted by name.
    pub fn files(&self) -> &[SourceFile] {
        &self.folder.groups[PACKAGE].files
    }

    /// The `_test.go` files in the package itself. Only for roots, with tests on.
    pub fn test_files(&self) -> &[SourceFile] {
        &self.folder.groups[TESTS].files
    }

    /// The `_test.go` files of the package `name_test`. Only for roots, with tests on.
    pub fn external_test_files(&self) -> &[SourceFile] {
        &self.folder.groups[EXTERNAL_TESTS].files
    }

    /// The assembly, C and other non-Go files of the build, sorted by name. Only for roots.
    pub fn other_files(&self) -> &[PathBuf] {
        &self.folder.other_files
    }

    pub(crate) fn uses_cgo(&self) -> bool {
        self.files().iter().any(|file| file.uses_cgo)
    }

    /// Whether the build has any non-Go file. Known for dependencies too.
    pub fn has_non_go_sources(&self) -> bool {
        self.folder.has_non_go_sources
    }

    /// The Go and non-Go files that the build leaves out, sorted by name. Only for roots.
    pub fn ignored_files(&self) -> &[PathBuf] {
        &self.folder.ignored_files
    }

    /// What [`files`](Self::files) import: each path once, sorted, without `"C"`.
    pub fn imports(&self) -> &[Import] {
        &self.imports[PACKAGE]
    }

    /// What [`test_files`](Self::test_files) import, in the same form.
    pub fn test_imports(&self) -> &[Import] {
        &self.imports[TESTS]
    }

    /// What [`external_test_files`](Self::external_test_files) import, in the same form.
    pub fn external_test_imports(&self) -> &[Import] {
        &self.imports[EXTERNAL_TESTS]
    }
}

/// A module that provides packages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    pub(super) path: String,
    pub(super) version: Option<String>,
    pub(super) go_version: Option<String>,
    pub(super) local_replacement: Option<String>,
}

impl Module {
    /// A main module without a `go` line, for a [`Description`](super::Description).
    pub fn new(path: impl Into<String>) -> Self {
        Self { path: path.into(), version: None, go_version: None, local_replacement: None }
    }

    /// Makes it a dependency of this version.
    #[must_use]
    pub fn with_version(self, version: impl Into<String>) -> Self {
        Self { version: Some(version.into()), ..self }
    }

    /// Gives it a `go` line, such as `1.22.3`.
    #[must_use]
    pub fn with_go_version(self, version: impl Into<String>) -> Self {
        Self { go_version: Some(version.into()), ..self }
    }

    /// The module path, before any `replace`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The selected version, before any `replace`. A main module has none.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The version on the module's `go` line, such as `1.22.3`.
    pub fn go_version(&self) -> Option<&str> {
        self.go_version.as_deref()
    }

    /// If a `replace` directive puts a folder in its place, the module path that the `go.mod`
    /// there declares, or an empty one.
    pub fn local_replacement(&self) -> Option<&str> {
        self.local_replacement.as_deref()
    }

    /// Whether this is the module being worked on, or one that `go.work` uses.
    pub fn is_main(&self) -> bool {
        self.version.is_none()
    }
}

/// An edge of the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub(super) path: Arc<str>,
    pub(super) target: Option<PackageIndex>,
}

impl Import {
    /// The import path as written, without quotes.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The imported package. `None` if there is none or the import closes a cycle; the graph then
    /// has a [`Problem`] for that cause.
    pub fn target(&self) -> Option<PackageIndex> {
        self.target
    }
}

/// A Go file and its contents at the time of loading.
#[derive(Clone)]
pub struct SourceFile {
    pub(super) path: PathBuf,
    pub(crate) text: Text,
    /// Why nothing in it can be parsed.
    pub(crate) unreadable: Option<String>,
    pub(super) uses_cgo: bool,
    pub(super) language_version: Option<u16>,
}

impl SourceFile {
    /// The absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Every byte of the file or of its overlay, unchanged.
    pub fn contents(&self) -> &Arc<[u8]> {
        self.text.bytes()
    }

    /// The least `N` for which the file's `//go:build` line can hold with Go 1.`N`, if it sets one.
    pub fn language_version(&self) -> Option<u16> {
        self.language_version
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SourceFile").field("path", &self.path).finish_non_exhaustive()
    }
}
