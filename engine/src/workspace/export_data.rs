//! Export data: all that the importers of a package need, so that they can be analysed without
//! the source of any dependency.
//!
//! `go vet` gives a unit the data of its direct imports only, so the data is deep: it has the
//! package's exports, the declarations of any package that they reach, and the facts about those.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use gosift_types::Digest;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::HostError;
use crate::load::{Description, Loader, Module, Origin};

pub(crate) const FORMAT: &[u8] =
    concat!("gosift ", env!("CARGO_PKG_VERSION"), " export data 2\n").as_bytes();

/// The folder in which the files of imported packages seem to lie.
pub(crate) const FOLDER: &str = "gosift-export-data";

/// By import path. It is ordered throughout, so equal contents are equal bytes.
pub(crate) type Packages = BTreeMap<String, Package>;

/// By their spelled questions, as JSON; or why there is none.
pub(crate) type Facts = BTreeMap<Box<[u8]>, Result<String, String>>;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Package {
    pub(crate) name: String,
    /// Its path, version and `go` line.
    pub(crate) module: Option<(String, Option<String>, Option<String>)>,
    pub(crate) is_standard: bool,
    /// What each import path means.
    pub(crate) imports: BTreeMap<String, String>,
    pub(crate) files: BTreeMap<String, File>,
    pub(crate) facts: Facts,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct File {
    pub(crate) language: u16,
    pub(crate) imports: BTreeSet<String>,
    pub(crate) declarations: BTreeSet<String>,
}

/// The facts of the packages that come from export data, by path. None is derived for those.
pub(crate) struct ImportedFacts {
    pub(crate) digest: Digest,
    packages: FxHashMap<String, Facts>,
}

impl Default for ImportedFacts {
    fn default() -> Self {
        Self { digest: Digest::of(&[]), packages: FxHashMap::default() }
    }
}

impl ImportedFacts {
    pub(crate) fn of(&self, package: &str) -> Option<&Facts> {
        self.packages.get(package)
    }
}

pub(crate) struct Imported {
    /// With the imported packages among its described ones.
    pub(crate) loader: Loader,
    pub(crate) facts: ImportedFacts,
}

impl Imported {
    pub(crate) fn unpack(mut loader: Loader) -> Result<Self, HostError> {
        let (mut all, mut facts) = (Packages::new(), ImportedFacts::default());
        for data in std::mem::take(&mut loader.export_data) {
            let contents = data
                .strip_prefix(FORMAT)
                .and_then(|rest| postcard::from_bytes::<Packages>(rest).ok());
            facts.digest =
                Digest::of(&[*facts.digest.as_bytes(), *Digest::of(&data).as_bytes()].concat());
            for (path, package) in contents.ok_or(HostError::ExportData)? {
                all.entry(path).or_default().absorb(package);
            }
        }
        let root = loader.absolute(Path::new("/")).join(FOLDER);
        let mut descriptions = Vec::new();
        for (number, (path, mut package)) in all.into_iter().enumerate() {
            facts.packages.insert(path.clone(), std::mem::take(&mut package.facts));
            let files = package
                .sources()
                .map(|(name, text)| (root.join(number.to_string()).join(name), text));
            let (paths, texts): (Vec<_>, Vec<_>) = files.unzip();
            loader = paths
                .iter()
                .zip(texts)
                .fold(loader, |loader, (path, text)| loader.overlay(path, text.into_bytes()));
            descriptions.push(package.describe(path).files(paths));
        }
        let loader =
            if descriptions.is_empty() { loader } else { loader.also_described(descriptions) };
        Ok(Self { loader, facts })
    }
}

impl Package {
    /// Each import carries the part of a package that it reaches.
    fn absorb(&mut self, other: Self) {
        (self.name, self.module, self.is_standard) = (other.name, other.module, other.is_standard);
        self.imports.extend(other.imports);
        self.facts.extend(other.facts);
        for (name, file) in other.files {
            let own = self.files.entry(name).or_default();
            own.language = file.language;
            own.imports.extend(file.imports);
            own.declarations.extend(file.declarations);
        }
    }

    fn sources(&self) -> impl Iterator<Item = (&str, String)> {
        let name = &self.name;
        let source = move |file: &File| {
            let lines = file.imports.iter().chain(&file.declarations).flat_map(|line| [line, "\n"]);
            format!(
                "//go:build go1.{}\n\npackage {name}\n{}",
                file.language,
                String::from_iter(lines)
            )
        };
        // It keeps the package's imports, whichever of its declarations are reached.
        let imports = self.imports.keys().map(|path| format!("import _ {path:?}\n"));
        let anchor =
            ("gosift imports.go", format!("package {name}\n{}", String::from_iter(imports)));
        self.files.iter().map(move |(name, file)| (&**name, source(file))).chain([anchor])
    }

    fn describe(self, path: String) -> Description {
        let origin = if self.is_standard { Origin::Toolchain } else { Origin::ModuleCache };
        let package = Description::new(path).dependency().origin(origin);
        let package = self
            .imports
            .into_iter()
            .fold(package, |package, (written, path)| package.import(written, path));
        let module = |(path, version, go): (_, Option<_>, Option<_>)| {
            let module = version.into_iter().fold(Module::new(path), Module::with_version);
            go.into_iter().fold(module, Module::with_go_version)
        };
        self.module.map(module).into_iter().fold(package, Description::module)
    }
}
