//! The main modules: the one that encloses the starting folder, or those that `go.work` uses.
//!
//! Only their files may replace or exclude modules, and any fault in them is a [`LoadError`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::directive::SyntaxError;
use super::manifest::{Dialect, Manifest, ModuleVersion, Replace, Replacement};
use crate::load::file_system::{FileSystem, absolute};
use crate::load::setup::environment::{Environment, require_absolute};
use crate::load::setup::flags::Flags;
use crate::load::setup::toolchain::Wishes;
use crate::load::version::GoVersion;
use crate::load::{LoadError, Module};

/// A parsed `go.mod` or `go.work` file.
pub(in crate::load) struct ManifestFile {
    /// The folder that the file governs. With `-modfile` the file lies elsewhere.
    pub(in crate::load) dir: PathBuf,
    pub(in crate::load) path: PathBuf,
    pub(in crate::load) manifest: Manifest,
    text: Arc<[u8]>,
}

impl ManifestFile {
    fn read(
        files: &FileSystem,
        dir: &Path,
        path: PathBuf,
        as_: Dialect,
    ) -> Result<Self, LoadError> {
        let bytes = files.read(&path).map_err(|error| LoadError::unreadable(&path, error))?;
        match Manifest::parse(&bytes, as_) {
            Ok(manifest) => Ok(Self { dir: dir.to_owned(), path, manifest, text: bytes }),
            Err(SyntaxError { line, message }) => Err(LoadError::Manifest { path, line, message }),
        }
    }

    fn error(&self, line: usize, message: String) -> LoadError {
        LoadError::Manifest { path: self.path.clone(), line, message }
    }
}

pub(in crate::load) struct MainModule {
    pub(in crate::load) file: ManifestFile,
    pub(in crate::load) module: Arc<Module>,
}

/// Where a module's files are after replacement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Folder(PathBuf),
    Cache(ModuleVersion),
}

/// A module path, and the version that is replaced unless all are.
pub(super) type Replaced = (String, Option<String>);

#[derive(Default)]
pub(in crate::load) struct Workspace {
    pub(in crate::load) work: Option<ManifestFile>,
    /// Empty outside any module.
    pub(in crate::load) mains: Vec<MainModule>,
    /// A wildcard that starts in a main module stays in it.
    pub(in crate::load) skips_nested_modules: bool,
    replacements: FxHashMap<Replaced, Source>,
}

impl Workspace {
    /// With `for_files`, a `go.work` file that does not use the enclosing module is passed over.
    pub(in crate::load) fn find(
        files: &FileSystem,
        env: &Environment,
        flags: &Flags,
        dir: &Path,
        for_files: bool,
    ) -> Result<Self, LoadError> {
        let go_mod = files.find_upwards(dir, "go.mod");
        let module_dir = go_mod.as_deref().and_then(Path::parent);
        let go_work = match env.get_os("GOWORK") {
            Some(value) if value == "off" => None,
            Some(path) if path != "auto" => Some(require_absolute("GOWORK", path.as_ref())?),
            _ => files.find_upwards(dir, "go.work"),
        };
        let mut workspace = Self::default();
        if let Some(path) = go_work {
            if flags.mod_file.is_some() {
                let message = "-modfile cannot be used with go.work; remove it or set GOWORK=off";
                return Err(LoadError::setting("GOFLAGS", message));
            }
            workspace.use_modules(files, path)?;
            let is_unused = |dir| workspace.mains.iter().all(|main| main.file.dir != dir);
            if for_files && module_dir.is_some_and(is_unused) {
                workspace = Self::default();
            }
        }
        if let Some(dir) = module_dir.filter(|_| workspace.work.is_none()) {
            let path = flags.mod_file.clone().unwrap_or_else(|| dir.join("go.mod"));
            workspace.add_main(ManifestFile::read(files, dir, path, Dialect::MainModule)?);
        }
        workspace.replacements = workspace.gather_replacements()?;
        Ok(workspace)
    }

    fn use_modules(&mut self, files: &FileSystem, path: PathBuf) -> Result<(), LoadError> {
        let work = ManifestFile::read(files, &absolute(&path, ".."), path, Dialect::Workspace)?;
        for (written, place) in &work.manifest.uses {
            let dir = absolute(&work.dir, written);
            let go_mod = dir.join("go.mod");
            if !files.is_file(&go_mod) {
                let message = format!("{written} has no go.mod; correct or remove this `use`");
                return Err(work.error(place.line, message));
            }
            let file = ManifestFile::read(files, &dir, go_mod, Dialect::MainModule)?;
            let module = &file.manifest.module;
            if self.main(module).is_some() {
                let message = format!("module {module} is used twice; remove one `use`");
                return Err(work.error(place.line, message));
            }
            self.add_main(file);
        }
        self.work = Some(work);
        Ok(())
    }

    fn add_main(&mut self, file: ManifestFile) {
        let Manifest { module, go, .. } = &file.manifest;
        let module = Module { go_version: go.clone(), ..Module::new(module) };
        self.mains.push(MainModule { file, module: Arc::new(module) });
    }

    /// Those of `go.work` override those of its modules, which must agree among themselves.
    fn gather_replacements(&self) -> Result<FxHashMap<Replaced, Source>, LoadError> {
        let overriding = self.work.as_ref().map(replacements_in).unwrap_or_default();
        let mut all = FxHashMap::default();
        for MainModule { file, .. } in &self.mains {
            let own = replacements_in(file);
            for replace in &file.manifest.replaces {
                let key = (replace.path.clone(), replace.version.clone());
                let is_moot = overriding.contains_key(&key)
                    || overriding.contains_key(&(replace.path.clone(), None));
                let Some(source) = own.get(&key).filter(|_| !is_moot) else { continue };
                let differs = all.insert(key, source.clone()).is_some_and(|other| other != *source);
                if differs && self.main(&replace.path).is_none() {
                    let message = format!(
                        "another module of the workspace replaces {} differently; \
                         settle it with a `replace` in go.work",
                        replace.path
                    );
                    return Err(file.error(replace.place.line, message));
                }
            }
        }
        all.extend(overriding);
        Ok(all)
    }

    pub(in crate::load) fn main(&self, path: &str) -> Option<&MainModule> {
        self.mains.iter().find(|main| main.module.path == path)
    }

    /// The file whose `go` line and `vendor` folder count for the whole workspace.
    pub(super) fn top(&self) -> Option<&ManifestFile> {
        self.work.as_ref().or(self.mains.first().map(|main| &main.file))
    }

    fn files(&self) -> impl Iterator<Item = &ManifestFile> {
        self.work.iter().chain(self.mains.iter().map(|main| &main.file))
    }

    /// Whether its files still say what they said.
    pub(in crate::load) fn is_current(&self, files: &FileSystem) -> bool {
        self.files().all(|file| files.read(&file.path).is_ok_and(|text| text == file.text))
    }

    pub(in crate::load) fn wishes(&self) -> Wishes<'_> {
        let go_lines = self.files().filter_map(|file| file.manifest.go.as_deref());
        Wishes {
            go: go_lines.max_by_key(|line| GoVersion::parse(line)),
            toolchain: self.top().and_then(|top| top.manifest.toolchain.as_deref()),
        }
    }

    pub(in crate::load) fn unknown_directive(&self) -> Option<LoadError> {
        self.files().find_map(|file| {
            let SyntaxError { line, message } = file.manifest.unknown.clone()?;
            Some(file.error(line, message))
        })
    }

    pub(super) fn is_excluded(&self, module: &ModuleVersion) -> bool {
        self.mains.iter().any(|main| main.file.manifest.excludes.contains(module))
    }

    pub(super) fn replacements(&self) -> &FxHashMap<Replaced, Source> {
        &self.replacements
    }

    pub(super) fn replacement(&self, module: &ModuleVersion) -> Option<&Source> {
        let find = |version| self.replacements.get(&(module.path.clone(), version));
        find(Some(module.version.clone())).or_else(|| find(None))
    }

    pub(super) fn source(&self, module: &ModuleVersion) -> Source {
        self.replacement(module).cloned().unwrap_or_else(|| Source::Cache(module.clone()))
    }
}

impl Source {
    pub(super) fn new(dir: &Path, replacement: &Replacement) -> Self {
        match replacement {
            Replacement::Folder(folder) => Self::Folder(absolute(dir, folder)),
            Replacement::Module(module) => Self::Cache(module.clone()),
        }
    }
}

fn replacements_in(file: &ManifestFile) -> FxHashMap<Replaced, Source> {
    let entry = |replace: &Replace| {
        ((replace.path.clone(), replace.version.clone()), Source::new(&file.dir, &replace.with))
    };
    file.manifest.replaces.iter().map(entry).collect()
}
